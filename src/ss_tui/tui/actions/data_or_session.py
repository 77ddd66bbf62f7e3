"""Telling last season's data from a session, for a file that could be either."""

import os
from pathlib import Path

DATA_ENDINGS = (".csv", ".tsv", ".txt", ".inp", ".dat", ".ch", ".gz", ".xlsx", ".xlsm", ".xls", ".ods")


def is_data(path: Path) -> bool:
    """Asked of a file that does not open as a session. One named like data gets the data reader's own complaint."""
    from ss_tui.histories.files import holds_histories, is_session

    if os.path.isfile(path) and path.suffix.casefold() in DATA_ENDINGS:
        return not is_session(path)
    return holds_histories(path)

"""Adding studies to a session file, new or existing."""

import os
from collections.abc import Iterable
from dataclasses import replace
from itertools import count
from pathlib import Path

from ss_tui.session.files import open_session, save_session
from ss_tui.study.study import Study, title_of


def add_to_session(path: Path, studies: Iterable[Study]) -> tuple[list[Study], Path | None]:
    """Returns them under the names that they took, since none replaces another, and any backup that was made."""
    session = open_session(path)[0] if os.path.isfile(path) and os.path.getsize(path) else []
    already = len(session)
    for study in studies:
        taken, title = set(map(title_of, session)), title_of(study)
        if title in taken:
            study = replace(study, name=next(name for n in count(2) if (name := f"{title} {n}") not in taken))
        session.append(study)
    return session[already:], save_session(path, session).backup

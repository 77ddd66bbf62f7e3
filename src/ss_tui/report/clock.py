"""The date that a report bears."""

import os
from datetime import UTC, datetime

from ss_tui.errors import InputError, quoted


def report_time() -> datetime:
    """Now or, for repeatable files, SOURCE_DATE_EPOCH (reproducible-builds.org/specs/source-date-epoch)."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH", "")
    if not fixed:
        return datetime.now().astimezone()
    try:
        return datetime.fromtimestamp(int(fixed), UTC)
    except (ValueError, OverflowError, OSError):
        raise InputError(
            f"SOURCE_DATE_EPOCH is {quoted(fixed)}. Set it to a whole number of seconds since 1970, or unset it."
        ) from None

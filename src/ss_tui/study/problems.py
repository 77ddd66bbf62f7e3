"""What stands in the way of a study."""

from collections.abc import Iterable
from typing import NamedTuple

from ss_tui.study.study import Table


class Problem(NamedTuple):
    table: Table | None
    key: str
    message: str
    suggestion: str = ""
    """What was probably meant, as it would be typed: a value or, where the key is unknown, a key."""
    suggested_table: Table | None = None
    """Where that key belongs, if it is not here."""


def summary(problems: Iterable[Problem]) -> str:
    messages = list(dict.fromkeys(problem.message for problem in problems))
    if len(messages) > 4:
        messages[4:] = [f"({len(messages) - 4} more will show once these are mended.)"]
    return " ".join(messages)

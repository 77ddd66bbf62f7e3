"""A message for the line above the keys."""

from typing import NamedTuple


class Notice(NamedTuple):
    text: str = ""
    tone: str = ""
    until: float = 0.0
    """It goes at the first key after this time."""

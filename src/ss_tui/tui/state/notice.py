"""A message for the line above the keys."""

from typing import NamedTuple

LINGER = 3.0
"""Seconds for which a message that comes unasked outlasts any key."""


class Notice(NamedTuple):
    text: str = ""
    tone: str = ""
    until: float = 0.0
    """It goes at the first key after this time."""

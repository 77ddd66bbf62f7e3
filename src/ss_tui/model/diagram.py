"""A study's picture as data: lanes of animals that pass a row of stops.

Labels name inputs in braces, as in "S1 {S1}", which both fills in the value and ties the label to the input.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

Mark = Literal["none", "point", "site", "main site", "dam", "net"]


class Stop(NamedTuple):
    title: str
    mark: Mark = "none"
    tag: str = ""
    notes: Sequence[str] = ()
    key: str = ""
    """Its key in a study's table of sites, if the user may name it."""


RELEASE_SITE = "release"
RELEASE_STOP = Stop("Release", key=RELEASE_SITE)


class Lane(NamedTuple):
    label: str
    legs: Sequence[str]
    """One label for each step from a stop to the next."""
    start: int = 0
    dead: bool = False
    forks: bool = False
    """Splits from the lane above instead of starting with a release."""
    merges: bool = False
    """Ends by joining the lane below."""
    uncounted: Sequence[int] = ()
    key: str = ""
    """As a stop's, for a route that the user may name."""


class Diagram(NamedTuple):
    stops: Sequence[Stop]
    lanes: Sequence[Lane]

"""Where a file could be read in several ways. The app asks from a list, and the command line names the flag."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ss_tui.histories.choices import Sites
from ss_tui.remedies import DataError, Remark


class Answer(NamedTuple):
    label: str
    changes: Mapping[str, Any] = {}
    """To the fields of Choices."""
    detail: str = ""
    follow_up: "Question | None" = None


class Question(NamedTuple):
    text: str
    answers: Sequence[Answer]
    first_rows: Sequence[Sequence[str]] = ()
    """Of the file, its header first, where they help to answer."""
    reason: str = ""


class Doubt(DataError):
    def __init__(self, question: Question, by_flag: str, text: str = "") -> None:
        """`text` stands in for a question that makes sense only above its answers."""
        super().__init__(text or question.text, by_flag)
        self.question = question


class SiteOffer(NamedTuple):
    """The sites that there are to choose from."""

    animals: Mapping[str, int] = {}
    """The number seen at each, in river order as far as we know it."""
    arrays: Mapping[str, Sequence[str]] = {}
    """For each, such as CBAR*, that stands for several of the others: their names."""
    doubtful: Mapping[str, int] = {}
    """Those that we left out on purpose, and that pooling must not bring back."""


class Guess(NamedTuple):
    offer: SiteOffer
    sites: Sites
    remarks: Sequence[Remark] = ()
    implied_release: bool = False
    """If so, the first of the sites stands for it."""
    lacks_tag_list: bool = False
    release_column: str = ""
    """The column that tells release sites apart, if there were several."""
    releases: Mapping[str, int] = {}


class SitesNeeded(DataError):
    """The file does not say which of its sites matter, or their order."""

    def __init__(self, text: str, by_flag: str, guess: Guess) -> None:
        super().__init__(text, by_flag)
        self.guess = guess

"""Everyday studies to start from. Each is a session file in this folder, with a line and search words in the index."""

import tomllib
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ss_tui.errors import InputError, folded, quoted, suggestion

if TYPE_CHECKING:
    from ss_tui.study.study import Study

_FOLDER = Path(__file__).parent


class Starter(NamedTuple):
    name: str
    title: str
    line: str
    words: str

    def study(self) -> "Study":
        """With its inputs marked as examples."""
        from ss_tui.session.format import loads
        from ss_tui.study.study import marked_as_examples

        (study,) = loads((_FOLDER / f"{self.name}.toml").read_text("utf-8"))
        return marked_as_examples(study, study.inputs)


class Question(NamedTuple):
    title: str
    line: str
    starters: list[Starter]


@cache
def questions() -> list[Question]:
    return [
        Question(entry["title"], entry["line"], [Starter(name, **rest) for name, rest in entry["starters"].items()])
        for entry in _index()["question"]
    ]


def catalogue() -> list[Starter]:
    return [starter for question in questions() for starter in question.starters]


def lookup(name: str) -> Starter | None:
    return next((starter for starter in catalogue() if folded(starter.name) == folded(name)), None)


def find_unless_design(name: str) -> Starter | None:
    """For a name that may be either. One that is neither is refused, with the nearest of both kinds."""
    from ss_tui.model import designs

    if designs.lookup(name):
        return None
    if starter := lookup(name):
        return starter
    known = [*designs.NAMES, *(starter.name for starter in catalogue())]
    raise InputError(f"There is no design or starter {quoted(name)}. {suggestion(name, known)}")


def not_offered() -> dict[str, str]:
    """Kinds of study that no design covers, each with its search words."""
    return dict(_index()["not-offered"])


@cache
def _index() -> dict[str, Any]:
    return tomllib.loads((_FOLDER / "index.toml").read_text("utf-8"))

"""What a user may say about how to read a file, and the doubts that ask for it."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ss_tui.errors import InputError, quoted

Sites: TypeAlias = tuple[tuple[str, ...], ...]
"""In river order. Sites in the same inner tuple are merged into one."""


class Choices(NamedTuple):
    """Each has the name of its flag."""

    sites: Sites = ()
    by: str = ""
    groups: int | None = None
    """How many of the columns after a history are counts."""
    pool: bool = False
    release: str = ""
    """Either "first" or "implied"."""
    above_one: str = ""
    """Either "seen" or "removed"."""
    sheet: str = ""
    id: str = ""
    where: str = ""
    when: str = ""
    every: str = ""
    tags: Path | None = None


class Doubt(InputError):
    """The file can be read in several ways. The app asks `question`, and the command line adds the flag."""

    def __init__(self, question: str, remedy: str, choice: str, answers: Mapping[Any, str]) -> None:
        super().__init__(f"{question} {remedy}")
        self.question = question
        self.choice = choice
        """The field of Choices that settles it."""
        self.answers = answers
        """The values that it may take, each in plain words."""


class SitesNeeded(InputError):
    """The file does not say which of its sites matter, or their order."""

    def __init__(self, message: str, animals: Mapping[str, int], guess: Sites) -> None:
        super().__init__(message)
        self.animals = animals
        """The number seen at every site, in our best guess at river order."""
        self.guess = guess


def choices_of(sites: str | Sequence[str] | None = None, **others: Any) -> Choices:
    """From flags or keywords, where None is one that was not given."""
    given = {name: value for name, value in others.items() if value is not None}
    return checked(Choices(parse_sites(sites or ()), **given))


def checked(choices: Choices) -> Choices:
    for name, allowed in (("release", ("first", "implied")), ("above_one", ("seen", "removed"))):
        if getattr(choices, name) not in ("", *allowed):
            raise InputError(f"{name} must be {' or '.join(allowed)}, not {quoted(str(getattr(choices, name)))}.")
    if choices.groups is not None and (not isinstance(choices.groups, int) or choices.groups < 0):
        raise InputError(f"groups must be a whole number, not {quoted(str(choices.groups))}.")
    if choices.by and choices.pool:
        raise InputError("Give --by or --pool, not both.")
    return choices


def parse_sites(sites: str | Sequence[str | Sequence[str]]) -> Sites:
    """From "A,B+C", from ["A", "B+C"] or, for names that hold those signs, from ["A", ["B", "C"]]."""
    parsed = []
    for together in sites.split(",") if isinstance(sites, str) else sites:
        names = together.split("+") if isinstance(together, str) else together
        parsed.append(tuple(str(name).strip() for name in names))
    seen = set()
    for name in (name for together in parsed for name in together or ("",)):
        if not name:
            raise InputError("A name in --sites is empty. Write them as A,B+C,D, where + merges B and C.")
        if name.casefold() in seen:
            raise InputError(f"{quoted(name)} is in --sites twice. Remove one.")
        seen.add(name.casefold())
    return tuple(parsed)


def sites_text(sites: Sites) -> str:
    return ",".join("+".join(together) for together in sites)

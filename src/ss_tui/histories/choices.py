"""What a user may say about how to read a file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ss_tui.errors import InputError, listed, quoted

Sites: TypeAlias = tuple[tuple[str, ...], ...]
"""In river order. Sites in the same inner tuple are merged into one."""

PERIODS = ("year", "month", "week", "day")
_ALLOWED = {"release": ("first", "implied"), "above_one": ("seen", "removed"), "every": PERIODS}


class Choices(NamedTuple):
    """Each but the last has the name of its flag."""

    sites: Sites = ()
    by: str = ""
    groups: int | None = None
    """How many of the columns after a history are counts."""
    pool: bool = False
    release: str = ""
    above_one: str = ""
    sheet: str = ""
    id: str = ""
    where: str = ""
    when: str = ""
    every: str = ""
    tags: Path | None = None
    has_control: bool = False
    """Whether the groups are to be compared, so that a guess should hold only the sites that all of them pass."""


def choices_of(sites: str | Sequence[str] | None = None, **others: Any) -> Choices:
    """From flags or keywords, where None is one that was not given."""
    given = {name: value for name, value in others.items() if value is not None}
    choices = Choices(parse_sites(sites or ()), **given)
    for name, allowed in _ALLOWED.items():
        if getattr(choices, name) not in ("", *allowed):
            raise InputError(f"{name} must be {listed(allowed, 'or')}, not {quoted(str(getattr(choices, name)))}.")
    for name in ("by", "sheet", "id", "where", "when"):
        if not isinstance(getattr(choices, name), str):
            raise InputError(f"{name} must be a name in quotes, not {quoted(str(getattr(choices, name)))}.")
    if choices.groups is not None and (not isinstance(choices.groups, int) or choices.groups < 0):
        raise InputError(f"groups must be a whole number, not {quoted(str(choices.groups))}.")
    if choices.by and choices.pool:
        raise InputError("Give --by or --pool, not both.")
    if choices.where and (choices.when or choices.every):
        raise InputError(
            "Give --where for animals that pass sites, or --when and --every for occasions, not both. "
            "With --where, the column of times is found by itself."
        )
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
    return ",".join("+".join(map(without_signs, together)) for together in sites)


def without_signs(name: str) -> str:
    """As a name can be written in a list of sites."""
    return name.replace(",", "_").replace("+", "_")

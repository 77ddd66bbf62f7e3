"""Which of a file's sites a name in the user's list stands for."""

from collections.abc import Sequence
from functools import lru_cache

from ss_tui.errors import folded, quoted
from ss_tui.histories.choices import Sites, without_signs
from ss_tui.remedies import DataError

WILDCARD, THROUGH = "*", ".."


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    return folded(name.replace(".", " "))


def matches(name: str, known: Sequence[str]) -> list[int]:
    """One site by its name, all that start alike (CBAR*), or all from one to another (3..7). None if it is unknown."""
    if (position := _position(name, known)) is not None:
        return [position]
    if name.endswith(WILDCARD):
        start = _typed(name.removesuffix(WILDCARD))
        return [i for i, site in enumerate(known) if _typed(site).startswith(start)]
    first, last = (_position(end.strip(), known) for end in name.partition(THROUGH)[::2])
    return [] if first is None or last is None else list(range(min(first, last), max(first, last) + 1))


def positions(sites: Sites, known: Sequence[str]) -> list[list[int]]:
    """Those of the known sites that make each of the chosen ones."""
    taken: dict[int, str] = {}
    chosen = []
    for together in sites:
        members = {position: name for name in together for position in matches(name, known)}
        if twice := [position for position in members if position in taken]:
            raise DataError(
                f"The site {quoted(known[twice[0]])} is listed twice: as {taken[twice[0]]} and as {members[twice[0]]}.",
                "Spell out one of them in --sites.",
            )
        taken |= members
        chosen.append(list(members))
    return chosen


def _position(name: str, known: Sequence[str]) -> int | None:
    if name in known:
        return known.index(name)
    for spell in (_typed,) if THROUGH in name else (_typed, lambda text: plain_name(without_signs(text))):
        spelled = list(map(spell, known))
        if spell(name) in spelled:
            return spelled.index(spell(name))
    return None


def _typed(name: str) -> str:
    return without_signs(name).casefold()

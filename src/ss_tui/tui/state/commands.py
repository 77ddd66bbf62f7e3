"""Keys as data. One list feeds the key handler, the footer, the palette and the help."""

from collections.abc import Callable
from typing import NamedTuple

_SPELLINGS = {"escape": "esc", "delete": "del"}


class Command(NamedTuple):
    keys: str
    """Separated by spaces. The first is the one shown."""
    label: str
    run: Callable[[], object]
    hint: str = ""
    """Its word in the footer, if it has a place there."""
    was: str = ""
    """The key that it had in an earlier release, by which saved preferences still name it."""

    @property
    def key(self) -> str:
        key = next(iter(self.keys.split()), "")
        return _SPELLINGS.get(key, key)


def character_of(key: str) -> str:
    """What a key types, if anything."""
    return " " if key == "space" else key if len(key) == 1 else ""


def movement(key: str, page: int, total: int) -> int | None:
    """How far a key moves in a list."""
    return {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -total, "end": total}.get(key)

"""Which key does what: j and k, and the user's own choices in the preferences."""

import re
from collections.abc import Callable, Iterable, Mapping
from copy import copy

from ss_tui.errors import quoted
from ss_tui.tui.state.commands import Command

_NAMED = r"up|down|left|right|home|end|pageup|pagedown|tab|shift\+tab|space|backspace|delete|enter|escape"
_USUAL = re.compile(rf"\S|{_NAMED}|ctrl\+[a-z]|f1|f2")
_SPARE = re.compile(r"insert|f[3-9]|f1[0-2]")
# These type numbers or lead out of any screen, or are sent as another key.
_RESERVED = re.compile(r"[0-9.,]|enter|escape|ctrl\+[chijm]")
_SPELLINGS = {"escape": "esc", "delete": "del"}
_ALIASES = {"j": "down", "k": "up"}
_BY_NAME = {"data": "d"}
"""Keys that had another job in an earlier release, which their letter still stands for in the preferences."""


class Keymap:
    """`chosen` gives a new key for each usual one. A usual key works as before, unless it was given another job."""

    def __init__(self, chosen: object = None) -> None:
        self._usual_keys: dict[str, str] = {}
        self.problem = ""
        if isinstance(chosen, Mapping):
            for usual, new in chosen.items():
                self._add(_spelled_out(usual), _spelled_out(new))
        elif chosen:
            self.problem = 'In preferences.json, "keys" must be a table, such as {"r": "f5"}.'

    def among(self, commands: Callable[[], Iterable[Command]]) -> "Keymap":
        """For one screen. Where a command's usual key has changed, the user's key follows the command."""
        if not self._usual_keys:
            return self
        moved = _BY_NAME | {command.was: command.keys.split()[0] for command in commands() if command.was}
        local = copy(self)
        local._usual_keys = {new: moved.get(usual, usual) for new, usual in self._usual_keys.items()}
        return local

    def meaning(self, key: str, is_typing: bool) -> str:
        """The usual key that this one stands for, or nothing. While text is typed, its keys are left as they are."""
        if is_typing and not (key.startswith("ctrl+") or re.fullmatch(r"f\d+", key)):
            return key if _USUAL.fullmatch(key) else ""
        if key in self._usual_keys:
            return self._usual_keys[key]
        return _ALIASES.get(key, key) if _USUAL.fullmatch(key) else ""

    def shown(self, keys: str) -> str:
        """The key to show for a command: the first of its own that still leads to it, as the user has named it."""
        new_keys = {usual: new for new, usual in self._usual_keys.items()}
        for key in keys.split():
            if key in new_keys or key not in self._usual_keys:
                new = new_keys.get(key, key)
                return _SPELLINGS.get(new, new)
        return ""

    def _add(self, usual: str, new: str) -> None:
        if not (_USUAL.fullmatch(usual) or usual in _BY_NAME):
            self.problem = f"In preferences.json, {quoted(usual)} is not one of our keys. ? lists them."
        elif not (_USUAL.fullmatch(new) or _SPARE.fullmatch(new)) or _RESERVED.fullmatch(new):
            self.problem = (
                f"In preferences.json, {quoted(new)} cannot stand for {usual}. Use a letter, ctrl+k or f5, say."
            )
        elif new in self._usual_keys:
            self.problem = f"In preferences.json, {new} is given two jobs. Keep one."
        else:
            self._usual_keys[new] = usual


def _spelled_out(key: object) -> str:
    text = str(key) if len(str(key)) == 1 else str(key).lower()
    return next((name for name, short in _SPELLINGS.items() if short == text), text)

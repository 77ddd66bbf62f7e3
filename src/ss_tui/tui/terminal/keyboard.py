"""From a terminal's bytes to keys and pastes, however a slow link has cut them up or run them together."""

import codecs
import re
from typing import NamedTuple, TypeAlias

from ss_tui.tui.terminal.key_names import is_keypad, name_character, name_sequence

SEQUENCE_WAIT = 0.6
"""Seconds that an unfinished sequence waits for its rest: half a second's lag, and a margin."""
PASTE_WAIT, LONGEST_PASTE = 2.0, 15.0
"""A paste is given up after this long a silence, or this long in all."""

_ESC, _PASTE_START, _PASTE_END = "\x1b", "\x1b[200~", "\x1b[201~"
_SEQUENCE = re.compile(
    r"\x1b(?: \[M... | \[\[[A-E] | \[[A-DE-IOPQSZa-d~] | \[[0-9]+\$ "
    r"| \[(?:[?>=0-9;][0-9:;]*|<[-0-9;]+)\$?[@-~] | O[0-9]?[A-Za-z] )",
    re.VERBOSE | re.DOTALL,
)
_UNFINISHED = re.compile(
    r"\x1b{1,2}(?: \[M.{0,2} | \[\[ | \[(?:[?>=]?[0-9:;]{0,200}|<[-0-9;]{0,40})\$? | O[0-9]? )?", re.VERBOSE | re.DOTALL
)
_MOUSE_OR_STATUS = re.compile(r"\x1b\[(?:[<?].*|48;.*t)")


class Keystroke(NamedTuple):
    key: str
    with_escape: bool = False
    """An Esc came right before it in the same read: that is Alt, or two keys on a laggy link."""


class Typing(NamedTuple):
    """The keys of one read."""

    keystrokes: list[Keystroke]


class Paste(NamedTuple):
    text: str
    is_whole: bool = True


class Report(NamedTuple):
    """The mouse, the window's size, or an answer to a question that Textual asked."""

    sequence: str


class PossibleEscape(NamedTuple):
    """A lone Esc has come. The next input is that key, unless it turns out to begin a sequence."""


Input: TypeAlias = Typing | Paste | Report | PossibleEscape


class Keyboard:
    def __init__(self, putty_keypad: bool = False) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
        self._putty_keypad = putty_keypad
        self._unread = ""
        self._escape_came_alone = self._after_return = self._paste_was_given_up = False
        self._paste_began: float | None = None
        self._last_read = 0.0

    def feed(self, data: bytes, now: float) -> list[Input]:
        # A byte that is not UTF-8 is most likely Latin-1, as PuTTY sends it.
        text = re.sub("[\udc80-\udcff]", lambda stray: chr(ord(stray[0]) - 0xDC00), self._decoder.decode(data))
        self._escape_came_alone = self._unread == _ESC
        self._unread, self._last_read = self._unread + text, now
        if self._paste_was_given_up and _PASTE_END in self._unread and _PASTE_START not in self._unread:
            self._unread, self._paste_was_given_up = self._unread.partition(_PASTE_END)[2], False
        inputs = self._take(may_wait=True)
        if self._unread == _ESC and self._paste_began is None:
            inputs.append(PossibleEscape())
        return inputs

    def tick(self, now: float) -> list[Input]:
        """Whatever has waited long enough."""
        silence = now - self._last_read
        if self._paste_began is None:
            return self._take(may_wait=False) if silence >= SEQUENCE_WAIT else []
        if silence < PASTE_WAIT and now - self._paste_began < LONGEST_PASTE:
            return []
        self._unread, self._paste_began, self._paste_was_given_up = "", None, True
        return [Paste("", is_whole=False)]

    def _take(self, may_wait: bool) -> list[Input]:
        inputs: list[Input] = []
        text, at, with_escape = self._unread, 0, False
        while at < len(text):
            if self._paste_began is not None:
                if (end := text.find(_PASTE_END, at)) < 0:
                    break
                inputs.append(Paste(text[at:end].replace("\0", "")))
                at, self._paste_began = end + len(_PASTE_END), None
            elif sequence := _SEQUENCE.match(text, at):
                self._add_sequence(inputs, sequence[0], with_escape)
                at, with_escape = sequence.end(), False
            elif may_wait and self._is_unfinished(text, at):
                break
            elif self._joins_next_key(text, at):
                at, with_escape = at + 1, True
            else:
                is_second_half = text[at] == "\n" and self._after_return
                _add_keys(inputs, [] if is_second_half else [name_character(text[at])], with_escape)
                self._after_return = text[at] == "\r"
                at, with_escape = at + 1, False
        self._unread = text[at:]
        return inputs

    def _is_unfinished(self, text: str, at: int) -> bool:
        """Of two Escs alone, the first is surely the key."""
        return bool(_UNFINISHED.fullmatch(text, at)) and text[at:] != _ESC + _ESC

    def _joins_next_key(self, text: str, at: int) -> bool:
        if text[at] != _ESC or at + 1 == len(text) or (at == 0 and self._escape_came_alone):
            return False
        if text[at + 1] != _ESC:
            return bool(name_character(text[at + 1]))
        sequence = _SEQUENCE.match(text, at + 1)
        return bool(sequence and name_sequence(sequence[0]))

    def _add_sequence(self, inputs: list[Input], sequence: str, with_escape: bool) -> None:
        if sequence == _PASTE_START:
            self._paste_began, self._paste_was_given_up = self._last_read, False
        elif _MOUSE_OR_STATUS.fullmatch(sequence):
            inputs.append(Report(sequence))
        else:
            self._putty_keypad |= is_keypad(sequence)
            _add_keys(inputs, name_sequence(sequence, self._putty_keypad), with_escape)


def _add_keys(inputs: list[Input], keys: list[str], with_escape: bool) -> None:
    """With no keys it still adds a Typing, which tells the app that a possible Esc was none."""
    if not (inputs and isinstance(typing := inputs[-1], Typing)):
        typing = Typing([])
        inputs.append(typing)
    typing.keystrokes.extend(Keystroke(key, with_escape) for key in keys if key)

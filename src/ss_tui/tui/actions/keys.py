"""What keys and pastes come to, where a slow link or a terminal leaves them in doubt."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ss_tui.errors import InputError
from ss_tui.tui.state.commands import character_of
from ss_tui.tui.terminal.keyboard import Keystroke, Paste
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.layer import Layer

_DISCARDING = ("w", "q", "x", "X", "f", "backspace", "delete", "ctrl+c", "ctrl+q")
"""The keys that close, clear or overwrite something."""
_TWO_WORDS = re.compile(r"[ \"'(“]*([^\W\d_]+)(?:['’-][^\W\d_]+)*[,.:;]? +([^\W\d_]+)")


class KeyHandler:
    def __init__(self, front: Callable[[], Layer]) -> None:
        self._front = front

    def steps(self, keystrokes: Sequence[Keystroke]) -> Iterator[Action]:
        """The keys of one read. Each step is to be performed before the next is asked for."""
        is_prose = _starts_with_words(keystrokes)
        is_burst = sum(keystroke.key == "enter" for keystroke in keystrokes) > 1
        for i, (key, with_escape) in enumerate(keystrokes):
            starts_line = i == 0 or keystrokes[i - 1].key == "enter"
            if is_prose and starts_line and not self._front().is_typing() and _starts_with_words(keystrokes[i:]):
                yield partial(_refuse, "That looked like pasted words, which would have run as commands: ignored.")
                return
            if with_escape and self._would_discard(key):
                yield partial(_refuse, f"Esc and {key} came together, as Alt+{key} does, and were ignored.")
                continue
            if with_escape:
                yield partial(self._press, "escape")
            yield partial(self._press, key, is_burst)

    def paste(self, paste: Paste) -> None:
        if not paste.is_whole:
            raise InputError("The paste never ended, so none of it was used. Paste it again.")
        if not self._front().is_covered():
            self._front().paste(paste.text)

    def _press(self, key: str, in_burst: bool = False) -> None:
        front = self._front()
        front.in_burst = in_burst
        if meaning := front.keymap.meaning(key, front.is_typing()):
            front.press(meaning)

    def _would_discard(self, key: str) -> bool:
        meaning = self._front().keymap.meaning(key, is_typing=False)
        return meaning in _DISCARDING or self._front().keeps_text_from(meaning)


def _starts_with_words(keystrokes: Sequence[Keystroke]) -> bool:
    """Two single letters around a space are more likely keys typed ahead."""
    text = "".join("\n" if with_escape else character_of(key) or "\n" for key, with_escape in keystrokes[:80])
    words = _TWO_WORDS.match(text)
    return bool(words and len(words[1] + words[2]) > 2)


def _refuse(message: str) -> None:
    raise InputError(message)

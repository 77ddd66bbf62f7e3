"""One line of text being typed, in a cell or a prompt."""

from ss_tui.report.lettering import Lettering, Line, Span, printable, width_of
from ss_tui.tui.state.commands import character_of

_LONGEST = 20_000


class Editor:
    def __init__(self, text: str = "", selected: bool = False) -> None:
        self.text, self.caret = text, len(text)
        self.selected = selected and bool(text)
        """While the text is selected, typing replaces it."""

    def insert(self, text: str) -> None:
        if self.selected:
            self.text, self.caret, self.selected = "", 0, False
        text = printable(text)[: max(_LONGEST - len(self.text), 0)]
        self.text = self.text[: self.caret] + text + self.text[self.caret :]
        self.caret += len(text)

    def press(self, key: str) -> bool:
        moves = {"left": self.caret - 1, "right": self.caret + 1, "home": 0, "end": len(self.text)}
        cuts = {
            "backspace": (self.caret - 1, self.caret),
            "delete": (self.caret, self.caret + 1),
            "ctrl+u": (0, len(self.text)),
        }
        if character := character_of(key):
            self.insert(character)
        elif key in moves:
            self.caret = max(0, min(moves[key], len(self.text)))
        elif key in cuts:
            start, end = cuts[key]
            self.caret = max(start, 0)
            self.text = self.text[: self.caret] + self.text[end:]
        else:
            return False
        self.selected = False
        return True

    def spans(self, lettering: Lettering, width: int) -> Line:
        if self.selected:
            text = lettering.clip(self.text, width, keep_end=True)
            return [Span(text, "cursor"), Span(" " * (width - width_of(text)), "editing")]
        under = lettering.spell(self.text[self.caret : self.caret + 1]) or " "
        before = lettering.clip(self.text[: self.caret], width - width_of(under), keep_end=True)
        after = lettering.fit(self.text[self.caret + 1 :], width - width_of(before + under))
        return [Span(before, "editing"), Span(under, "cursor"), Span(after, "editing")]

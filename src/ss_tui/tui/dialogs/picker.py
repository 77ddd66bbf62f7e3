"""A list to search and pick from."""

from collections.abc import Sequence
from functools import partial

from ss_tui.report.lettering import Span
from ss_tui.tui.dialogs.dialog import CANCEL_KEYS, Dialog
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item, Menu


class Picker(Dialog):
    """Typing narrows the list."""

    def __init__(self, planner: Shell, title: str, items: Sequence[Item], start: str = "") -> None:
        super().__init__(planner, title, "enter chooses   esc cancels")
        self._items = [item._replace(run=partial(self.close_and, item.run)) for item in items if item.run]
        self._editor, self._menu = Editor(), Menu(self._items, start)

    def press(self, key: str) -> None:
        if key in CANCEL_KEYS:
            self.cancel()
        elif key == "enter":
            self._menu.choose()
        elif not self._menu.press(key) and self._editor.press(key):
            self._narrow()

    def is_typing(self) -> bool:
        return True

    def paste(self, text: str) -> None:
        self._editor.insert(text)
        self._narrow()

    def turn_wheel(self, direction: int) -> None:
        self._menu.move(direction)

    def content_height(self, width: int) -> int:
        return min(len(self._items), 16) + 2

    def paint(self, frame: Frame) -> None:
        frame.row(Span(" Search ", "faint"), *self._editor.spans(frame.lettering, frame.width - 9))
        frame.rule()
        self._menu.paint(frame)
        if not self._menu.items:
            frame.say("Nothing matches.", "faint")

    def _narrow(self) -> None:
        typed = self._editor.text.casefold().strip()

        def rank(item: Item) -> tuple[bool, bool, bool]:
            label = item.label.casefold()
            return typed not in (label, item.detail.casefold()), not label.startswith(typed), typed not in label

        matches = (
            item
            for item in self._items
            if all(word in f"{item.label} {item.detail}".casefold() for word in typed.split())
        )
        self._menu = Menu(sorted(matches, key=rank) if typed else self._items)

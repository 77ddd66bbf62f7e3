"""A list of the files that can be opened, to move in."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.report.lettering import Span
from ss_tui.tui.dialogs.dialog import CANCEL_KEYS, Dialog
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item, Menu

Listing = Callable[[str], Sequence[tuple[str, str]]]
"""A folder's entries, each a name and what it is. The name of a folder ends in a separator."""

_ROWS = 14


class FilePicker(Dialog):
    """Typing narrows the list, or gives a path. If `accept` raises an InputError, the list stays, with the reason."""

    def __init__(self, planner: Shell, title: str, listing: Listing, accept: Callable[[str], object]) -> None:
        super().__init__(planner, title, "enter opens   tab completes   esc cancels")
        self._listing, self._accept = listing, accept
        self._listed: dict[str, Sequence[tuple[str, str]]] = {}
        self._menu, self._error = Menu([]), ""
        self._go_to("")

    def press(self, key: str) -> None:
        item = self._menu.item
        if key in CANCEL_KEYS:
            self.cancel()
        elif key == "enter" and item:
            self._menu.choose()
        elif key == "enter" and self._editor.text.strip():
            self._choose(self._editor.text.strip())
        elif key == "tab" and item:
            self._go_to(os.path.join(os.path.dirname(self._editor.text), item.label))
        elif not self._menu.press(key) and self._editor.press(key):
            self._narrow()

    def is_typing(self) -> bool:
        return True

    def paste(self, text: str) -> None:
        self._editor.insert(text.strip())
        self._narrow()

    def turn_wheel(self, direction: int) -> None:
        self._menu.move(direction)

    def content_height(self, width: int) -> int:
        return _ROWS + 2

    def paint(self, frame: Frame) -> None:
        frame.row(Span(" Name ", "faint"), *self._editor.spans(frame.lettering, frame.width - 7))
        if self._error:
            frame.say(f"! {self._error}", "error")
        frame.rule()
        self._menu.paint(frame)
        if not self._menu.items:
            frame.say("No session or file of data here has that name.", "faint")

    def _go_to(self, text: str) -> None:
        self._editor = Editor(text)
        self._narrow()

    def _narrow(self) -> None:
        folder, typed = os.path.split(self._editor.text.strip())
        if folder not in self._listed:
            self._listed[folder] = self._listing(os.path.expanduser(folder))
        entries = [(name, kind) for name, kind in self._listed[folder] if typed.casefold() in name.casefold()]
        # A file that is named in full can be opened, whatever it seems to be.
        if typed not in dict(entries) and os.path.isfile(os.path.expanduser(os.path.join(folder, typed))):
            entries.append((typed, ""))
        if typed:
            entries.sort(key=lambda e: (e[0] != typed, Path(e[0]).stem != typed, not e[0].startswith(typed)))
        self._menu.show([Item(name, partial(self._choose, os.path.join(folder, name)), kind) for name, kind in entries])
        self._error = ""

    def _choose(self, path: str) -> None:
        if os.path.isdir(os.path.expanduser(path)):
            folder = os.path.normpath(path)
            self._go_to("" if folder == os.curdir else os.path.join(folder, ""))
            return
        try:
            self.close_and(partial(self._accept, path))
        except InputError as error:
            again = FilePicker(self.planner, self._title, self._listing, self._accept)
            again._go_to(path)
            again._error = str(error)
            self.planner.show(again)

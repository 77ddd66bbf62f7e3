"""Picking a file of last season's data: one in this folder, our example, or any by its path."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.histories.example import EXAMPLE
from ss_tui.session.atomic import expanded
from ss_tui.tui.actions.data_or_session import DATA_ENDINGS
from ss_tui.tui.dialogs.path_prompt import PathPrompt
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item

_TITLE = "Start from last season's data"
_EXAMPLE = "An example"
_MOST_FILES = 500


class _FilePicker(Picker):
    """What is typed is a search until it shows itself to be a path."""

    def __init__(self, planner: Shell, items: list[Item], start: str, ask_for_path: Callable[[str], None]) -> None:
        super().__init__(planner, _TITLE, items, start)
        self._ask_for_path = ask_for_path

    def press(self, key: str) -> None:
        if key == "enter" and not self._menu.items:
            self.close_and(partial(self._ask_for_path, self._editor.text))
        else:
            super().press(key)
            self._follow_path()

    def paste(self, text: str) -> None:
        super().paste(text.strip())
        self._follow_path()

    def _follow_path(self) -> None:
        if any(sign in self._editor.text for sign in ("/", os.sep, "~")):
            self.close_and(partial(self._ask_for_path, self._editor.text))


def ask_for_tag_list(planner: Shell, then: Callable[[Path], None]) -> None:
    def accept(text: str) -> None:
        if not os.path.isfile(path := expanded(text)):
            raise InputError("Type the name of a file." if os.path.isdir(path) else "There is no such file.")
        then(path)

    planner.show(PathPrompt(planner, "The list of the animals that you released", "", accept))


def choose_data_file(planner: Shell, then: Callable[[Path], None]) -> None:
    def accept(text: str) -> None:
        if not text.strip() or not os.path.exists(path := expanded(text)):
            raise InputError("There is no such file or folder.")
        then(path)

    def ask_for_path(text: str = "") -> None:
        prompt = PathPrompt(planner, _TITLE, text, accept)
        prompt.editor.selected = False
        planner.show(prompt)

    here = _files_here()
    items = [
        Item("A file in another folder", ask_for_path, "or a folder of receivers' files"),
        Item(_EXAMPLE, partial(then, EXAMPLE), "600 simulated smolts, past four sites"),
        *(Item(name, partial(then, Path(name))) for name in here),
    ]
    if len(here) > 1:
        items.append(Item("All the files here", partial(then, Path()), "as one, where each receiver gives its own"))
    planner.show(_FilePicker(planner, items, here[0] if here else _EXAMPLE, ask_for_path))


def _files_here() -> list[str]:
    """The newest first."""
    with suppress(OSError), os.scandir() as entries:
        found = [entry for entry in entries if entry.name.lower().endswith(DATA_ENDINGS) and entry.is_file()]
        return [entry.name for entry in sorted(found, key=lambda entry: -entry.stat().st_mtime)][:_MOST_FILES]
    return []

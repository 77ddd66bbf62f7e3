"""The first screen: what the program is for, and where to start."""

import os
from collections.abc import Iterable
from functools import partial
from importlib.resources import files

from textual.containers import Horizontal
from textual.widget import Widget

from ss_tui.model import designs
from ss_tui.report.blocks import Block
from ss_tui.report.pages.design import design_blocks
from ss_tui.session.format import loads
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.screens.view import Planner, View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.catalogue import design_items
from ss_tui.tui.widgets.menu import Item, Menu
from ss_tui.tui.widgets.reader import Reader

_PREVIEW_FROM = 156


class WelcomeScreen(View):
    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        recent = [path for path in planner.preferences.recent if os.path.isfile(path)]
        items = [
            Item("Recent sessions and examples" if recent else "Example"),
            *(Item(path.name, partial(planner.files.open_path, path), str(path.parent)) for path in recent),
            Item("McNary Dam 2014", self._open_example, "A real acoustic-tag study, to explore"),
            *design_items(self.workspace.add),
        ]
        self._menu = Menu(items, "" if recent else "Single release")
        self._reader = Reader()
        self._preview = Canvas(self._paint_preview, "preview", self._reader.scroll)

    def is_obsolete(self) -> bool:
        return bool(self.workspace.tabs)

    def body(self) -> Iterable[Widget]:
        yield Horizontal(Canvas(self._paint_menu, "choices", self._menu.move), self._preview)

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._preview, width >= _PREVIEW_FROM)

    def navigate(self, key: str) -> bool:
        return self._menu.press(key)

    def commands(self) -> list[Command]:
        return [
            Command("enter", "Start the highlighted study", self._menu.choose, "start"),
            *self.planner.files.commands(open_hint="open a session"),
            *undo_commands(self.planner),
        ]

    def hint(self) -> str:
        return "? shows the highlighted design's diagram and assumptions"

    def help_blocks(self) -> Iterable[Block]:
        item = self._menu.item
        return design_blocks(designs.find(item.design)) if item and item.design else ()

    def _open_example(self) -> None:
        for study in loads(files("ss_tui").joinpath("examples/mcnary-2014.toml").read_text("utf-8")):
            self.workspace.add(study)

    def _paint_menu(self, frame: Frame) -> None:
        roomy = frame.height > 28
        frame.lines += [[]] * roomy
        frame.say("How many animals do you need to tag?", "strong")
        frame.say("Choose a design. It opens with example values for you to replace.")
        frame.lines += [[]] * roomy
        self._menu.paint(frame)

    def _paint_preview(self, frame: Frame) -> None:
        frame.row()
        self._reader.paint(frame, self._menu.item, self.help_blocks)

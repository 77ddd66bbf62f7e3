"""The first screen: what the program is for, and where to start."""

import os
from collections.abc import Iterable, Sequence
from functools import partial
from importlib.resources import files

from textual.containers import Horizontal
from textual.widget import Widget

from ss_tui.report.blocks import Block
from ss_tui.session.format import loads
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.screens.view import Planner, View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.catalogue import Catalogue
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.reader import Reader

_PREVIEW_FROM = 156


class WelcomeScreen(View):
    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        recent = [path for path in planner.preferences.recent if os.path.isfile(path)]
        others = [
            Item(
                "Start from last season's data",
                partial(planner.files.open_data, None),
                "PTAGIS, MARK, ATLAS or a table",
            ),
            Item("Look at a real study", self._open_example, "Acoustic tags at McNary Dam, 2014"),
        ]
        others += [
            item._replace(label="Have back discarded work", detail=item.label)
            for item in planner.files.recovering.discarded_items()[:1]
        ]
        if recent:
            others += [Item(""), Item("Or go on with a recent session")]
            others += [Item(path.name, partial(planner.files.open_path, path), str(path.parent)) for path in recent]
        self._catalogue = Catalogue(self.workspace.add, others, start=recent[0].name if recent else "")
        self._reader = Reader()
        self._preview = Canvas(self._paint_preview, "preview", self._reader.scroll)

    def is_obsolete(self) -> bool:
        return bool(self.workspace.tabs)

    def body(self) -> Iterable[Widget]:
        yield Horizontal(Canvas(self._paint_menu, "choices", self._catalogue.menu.move), self._preview)

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._preview, width >= _PREVIEW_FROM)

    def navigate(self, key: str) -> bool:
        if key in ("left", "escape") and not self.is_typing():
            self._catalogue.fold()
        elif key == "right" and self._catalogue.question and not self.is_typing():
            self._catalogue.unfold(self._catalogue.question)
        else:
            return self._catalogue.press(key)
        return True

    def is_typing(self) -> bool:
        return self._catalogue.is_searching

    def paste(self, text: str) -> None:
        self._catalogue.paste(text)

    def commands(self) -> list[Command]:
        return [
            Command("enter", "Choose what is highlighted", self._catalogue.menu.choose, self._catalogue.enter_hint),
            Command("/", "Search the designs", self._catalogue.start_search, "search"),
            *self.planner.files.commands(open_hint="open a session"),
            *undo_commands(self.planner),
        ]

    def footer(self) -> Sequence[Command]:
        return self._catalogue.search_keys() if self.is_typing() else super().footer()

    def hint(self) -> str:
        item = self._catalogue.menu.item
        if self.is_typing():
            return ""
        if item and item.design:
            return "It opens with example values to replace. ? shows its diagram."
        return "Not sure? Press / and type a word, such as balloon, PIT or banding."

    def help_blocks(self) -> Iterable[Block]:
        return self._catalogue.help_blocks()

    def _open_example(self) -> None:
        for study in loads(files("ss_tui").joinpath("examples/mcnary-2014.toml").read_text("utf-8")):
            self.workspace.add(study)

    def _paint_menu(self, frame: Frame) -> None:
        is_roomy = frame.height > 18
        if is_roomy:
            frame.row()
        frame.say("How many animals do you need to tag?", "strong")
        frame.say("Start with what the study is to find out.")
        if is_roomy:
            frame.row()
        self._catalogue.paint(frame)

    def _paint_preview(self, frame: Frame) -> None:
        frame.row()
        self._reader.paint(frame, self._catalogue.menu.item, self.help_blocks)


class NewStudyScreen(WelcomeScreen):
    """The same list, over the open studies."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._tabs_before = self.workspace.tabs

    def is_obsolete(self) -> bool:
        return self.workspace.tabs != self._tabs_before

    def navigate(self, key: str) -> bool:
        if key == "escape" and not self.is_typing():
            self.planner.back()
            return True
        return super().navigate(key)

"""The first screen: what the program is for, and where to start. It shows before the model is loaded."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.containers import Horizontal
from textual.widget import Widget

from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.screens.view import Planner, View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.catalogue import Catalogue
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.reader import Reader

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block

_PREVIEW_FROM = 156


class WelcomeScreen(View):
    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        from_data = partial(planner.files.open_data, None)
        others = [
            Item("Start from last season's data", from_data, "PTAGIS, MARK, receivers or an example"),
            Item("Look at a real study", self._open_example, "Acoustic tags at McNary Dam, 2014"),
        ]
        recent, discarded = self._recent(), self._discarded()
        if recent or discarded:
            others += [Item(""), Item("Or go on with earlier work"), *discarded, *recent]
        self._catalogue = Catalogue(self.workspace.add, others, start=recent[0].label if recent else "")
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
        return self._catalogue.press(key)

    def is_typing(self) -> bool:
        return self._catalogue.is_searching

    def paste(self, text: str) -> None:
        self._catalogue.paste(text)

    def commands(self) -> list[Command]:
        return [
            Command("enter", "Choose what is highlighted", self._catalogue.menu.choose, self._catalogue.enter_hint),
            Command("/", "Search the studies and designs", self._catalogue.start_search, "search"),
            *self._file_commands(),
        ]

    def footer(self) -> Sequence[Command]:
        return self._catalogue.search_keys() if self.is_typing() else super().footer()

    def hint(self) -> str:
        item = self._catalogue.menu.item
        if self.is_typing():
            return ""
        if item and item.subject:
            return f"It opens with example values to replace. {self.key_for('?')} shows its diagram."
        return f"Not sure? Press {self.key_for('/')} and type a word, such as ladder, collar or PIT."

    def help_blocks(self) -> Iterable[Block]:
        from ss_tui.report.pages.design import named_blocks, question_blocks

        item, question = self._catalogue.menu.item, self._catalogue.question
        if question:
            return question_blocks(question)
        return named_blocks(item.subject) if item and item.subject else ()

    def _file_commands(self) -> list[Command]:
        return [*self.planner.files.commands(open_hint="open a session"), *undo_commands(self.planner)]

    def _recent(self) -> list[Item]:
        paths = [path for path in self.planner.preferences.recent if os.path.isfile(path)]
        return [Item(path.name, partial(self.planner.files.open_path, path), str(path.parent)) for path in paths]

    def _discarded(self) -> list[Item]:
        latest = self.planner.files.recovering.discarded_items()[:1]
        return [Item("Have back discarded work", item.run, f"{item.label}, {item.detail}") for item in latest]

    def _open_example(self) -> None:
        from importlib.resources import files

        from ss_tui.session.format import loads

        for study in loads(files("ss_tui").joinpath("examples/mcnary-2014.toml").read_text("utf-8")):
            self.workspace.add(study)

    def _paint_menu(self, frame: Frame) -> None:
        is_roomy = frame.height > 18
        if is_roomy:
            frame.row()
        frame.say("How many animals do you need to tag?", "strong")
        frame.say("Start with the study that is most like yours.")
        if is_roomy:
            frame.row()
        self._catalogue.paint(frame)

    def _paint_preview(self, frame: Frame) -> None:
        item = self._catalogue.menu.item
        if item and self.planner.has_model:
            frame.row()
            self._reader.paint(frame, item.label, self.help_blocks)


class NewStudyScreen(WelcomeScreen):
    """The same list, over the open studies."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._tabs_before = self.workspace.tabs

    def is_obsolete(self) -> bool:
        return self.workspace.tabs != self._tabs_before

    def caption(self) -> str:
        return "New study"

    def closes_on_escape(self) -> bool:
        return not (self._catalogue.is_open or self.is_covered())

    def all_commands(self) -> list[Command]:
        commands = [c._replace(hint="") if c.hint == "quit" else c for c in super().all_commands()]
        return [*commands, Command("escape", "Go back", self.planner.back, "back")]

    def _file_commands(self) -> list[Command]:
        return self.planner.files.commands()

    def _recent(self) -> list[Item]:
        return []

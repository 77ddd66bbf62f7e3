"""What the study screen and the target screen share: a sheet, and the keys that edit it."""

from collections.abc import Iterable, Sequence
from functools import partial

from ss_tui.model import designs
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.study.checking import Problem
from ss_tui.study.study import Study, dropped_errors_note
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.view import Planner, View
from ss_tui.tui.state.cells import FOLD, NAME, Cell, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.filling import Filling
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.state.rows import advice_for
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.sheet import Sheet

_SMALL_SHARE = 0.1


class SheetView(View):
    sheet_name = ""
    options_group = ""
    """What is unfolded to show all of the sheet's options."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.sheet = Sheet(self.sheet_name, self)
        self._grid: tuple[object, Grid] = (None, Grid([]))

    def rows(self) -> list[Row]:
        return []

    def problems(self) -> Sequence[Problem]:
        return self.workspace.checked.problems

    def rows_version(self) -> object:
        return self.workspace.study, self.workspace.bookmarks.unfolded

    def finish(self, study: Study) -> Study:
        return study

    def change(self, study: Study, label: str) -> None:
        if note := dropped_errors_note(self.workspace.study, study) or _one_percent_note(self.workspace.study, study):
            self.warn(note)
        self.workspace.change(study, label)

    def warn(self, text: str) -> None:
        self.planner.say(text, "warning")

    def navigate(self, key: str) -> bool:
        return self.sheet.press(key)

    def is_typing(self) -> bool:
        return self.sheet.editor is not None

    def paste(self, text: str) -> None:
        self.report(self.sheet.paste(text))

    def report(self, filling: Filling | None) -> None:
        if filling:
            self.planner.say(filling.summary(), "warning" if filling.left_over else "")

    def keeps_text_from(self, key: str) -> bool:
        """An open cell gives way only to what a user would follow Esc with: a number, a move or a command."""
        if self.sheet.editor is None or self.sheet.editor.selected:
            return False
        is_command = any(key in command.keys.split() for command in self.all_commands())
        is_name = self.sheet.cell is not None and self.sheet.cell.part == NAME
        return is_name or (key.isalpha() and len(key) == 1 and not is_command)

    def preview_escape(self, shown: bool) -> None:
        self.sheet.hides_editor = shown

    def draft(self) -> Study | None:
        return self.sheet.draft()

    def leave_cell(self) -> None:
        self.sheet.commit()

    def sheet_commands(self) -> list[Command]:
        return [
            Command("enter", "Edit the cell (or just type a number)", self.sheet.open, "edit"),
            Command("M", "More options: unfold them, or fold them away", self.toggle_options),
            Command("+ =", "Nudge the value up", partial(self.sheet.nudge, 1)),
            Command("- _", "Nudge the value down", partial(self.sheet.nudge, -1)),
            Command("y", "Accept the suggestion, or keep the example value", self.sheet.accept),
        ]

    def footer(self) -> Sequence[Command]:
        if self.sheet.editor and not self.sheet.hides_editor:
            return [
                Command("enter", "", self.sheet.commit, "accept"),
                Command("escape", "", lambda: None, "cancel"),
            ]
        if suggestion := self.sheet.suggestion():
            return [Command("y", "", self.sheet.accept, f"use {suggestion.text}"), *super().footer()]
        return super().footer()

    def run_command(self, command: Command) -> None:
        if command.key == "esc" and self.sheet.editor:
            self.sheet.press("escape")
        else:
            super().run_command(command)

    def help_blocks(self) -> Iterable[Block]:
        design, cell = designs.lookup(self.workspace.study.design), self.sheet.cell
        if design and cell and cell.part != FOLD:
            yield Heading("Site names" if cell.part == NAME else f"{cell.key}: {cell.meaning}")
            yield Paragraph(advice_for(design, cell))

    def grid(self) -> Grid:
        if (version := (self.rows_version(),)) != self._grid[0]:
            self._grid = version, Grid(self.rows())
        return self._grid[1]

    def toggle_options(self) -> None:
        """The cursor goes to the first of the new rows at the foot of the sheet, where "More" was."""
        bookmarks, before = self.workspace.bookmarks, [cell.place for cell in self.grid().cells if cell.part != FOLD]
        was_unfolded, bookmarks.unfolded = bookmarks.unfolded, bookmarks.unfolded | {self.options_group}
        cells = [cell for cell in self.grid().cells if cell.part != FOLD]
        if new := [cell for cell in cells if cell.place not in before]:
            end = max((i for i, cell in enumerate(cells) if cell.place in before), default=0)
            self.sheet.go(next((cell for cell in cells[end:] if cell in new), new[0]))
        elif was_unfolded:
            bookmarks.unfolded = frozenset()
        else:
            self.planner.say("Every option has a value, and is shown.")

    def choose(self, cell: Cell) -> None:
        items = [
            Item(label, partial(self.sheet.enter, cell, value), "" if value in (label, None) else str(value))
            for value, label in cell.choices
        ]
        self.planner.show(Picker(self.planner, self.grid().row_of(cell).label, items, cell.text))


def _one_percent_note(before: Study, after: Study) -> str:
    """Someone who types 1 over a small share probably means 1%."""
    for name, value in after.inputs.items():
        was = before.inputs.get(name)
        if value == 1 and isinstance(was, float) and 0 < was <= _SMALL_SHARE:
            return f"{name} is now 1, which means 100%. For 1%, type 1%."
    return ""

"""What the study screen and the target screen share: a sheet, and the keys that edit it."""

from collections.abc import Iterable, Sequence
from functools import partial

from ss_tui.model import designs
from ss_tui.model.design import Parameter, Test
from ss_tui.model.fields import Input
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.study.study import Study
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.view import Planner, View
from ss_tui.tui.state.cells import Cell, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.rows import advice_for
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.sheet import Sheet


class SheetView(View):
    sheet_name = ""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.sheet = Sheet(self.sheet_name, self.workspace, self._cached_rows, self._choose, self.finish)
        self._rows: tuple[object, list[Row]] = (None, [])

    def rows(self) -> list[Row]:
        return []

    def rows_version(self) -> object:
        return self.workspace.study

    def finish(self, study: Study) -> Study:
        return study

    def navigate(self, key: str) -> bool:
        return self.sheet.press(key)

    def is_typing(self) -> bool:
        return self.sheet.editor is not None

    def paste(self, text: str) -> None:
        self.sheet.paste(text)

    def draft(self) -> Study | None:
        return self.sheet.draft()

    def leave_cell(self) -> None:
        self.sheet.commit()

    def sheet_commands(self) -> list[Command]:
        return [
            Command("enter", "Edit the cell (or just type a number)", self.sheet.open, "edit"),
            Command("+ =", "Nudge the value up", partial(self.sheet.nudge, 1)),
            Command("- _", "Nudge the value down", partial(self.sheet.nudge, -1)),
        ]

    def footer(self) -> Sequence[Command]:
        if self.sheet.editor:
            return [
                Command("enter", "", self.sheet.commit, "accept"),
                Command("escape", "", lambda: None, "cancel"),
            ]
        return super().footer()

    def run_command(self, command: Command) -> None:
        if command.key == "esc" and self.sheet.editor:
            self.sheet.press("escape")
        else:
            super().run_command(command)

    def help_blocks(self) -> Iterable[Block]:
        design, cell = designs.lookup(self.workspace.study.design), self.sheet.cell
        if design and cell:
            yield Heading(f"{cell.key}: {cell.meaning}")
            yield Paragraph(advice_for(design, cell))

    def _cached_rows(self) -> list[Row]:
        if (version := (self.rows_version(),)) != self._rows[0]:
            self._rows = version, self.rows()
        return self._rows[1]

    def _choose(self, cell: Cell) -> None:
        plan = self.workspace.checked.plan
        described: list[Input | Parameter | Test] = (
            [*plan.fields.values(), *plan.parameters.values(), *plan.tests.values()] if plan else []
        )
        meanings = {entry.name: entry.meaning for entry in described}
        items = [
            Item(label, partial(self.sheet.enter, cell, value), meanings.get(label, ""))
            for value, label in cell.choices
        ]
        self.planner.show(Picker(self.planner, cell.key.capitalize(), items, cell.text))

"""What can be done to the inputs as a whole: fill down, allow for losses, and name or change the sites."""

from collections.abc import Callable

from ss_tui.model import designs
from ss_tui.model.fields import Input
from ss_tui.study.study import usable_config
from ss_tui.tui.actions.sites import SiteActions
from ss_tui.tui.state.cells import NAME
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.folding import CONDITIONS, SITE_NAMES
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.state.rows import site_rows
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.sheet import Sheet


class GridActions:
    def __init__(self, planner: Shell, sheet: Sheet, grid: Callable[[], Grid]) -> None:
        self._planner, self._workspace = planner, planner.workspace
        self._sheet, self._grid = sheet, grid
        self._sites = SiteActions(planner, sheet)

    def commands(self) -> list[Command]:
        commands = [Command("f", "Fill down: give the rest of this block this value", self._fill_down)]
        if self._conditions():
            commands.append(Command("L", "Losses: allow for lost tags, no-shows or schools", self._open_conditions))
        if self._has_sites():
            commands.append(Command("s", "Name the sites", self._name_sites))
        return commands + self._sites.commands()

    def hints(self) -> dict[str, str]:
        return {"s": "name sites"} if self._has_sites() else {}

    def _has_sites(self) -> bool:
        design = designs.lookup(self._workspace.study.design)
        return bool(design and site_rows(design, self._workspace.study))

    def _conditions(self) -> list[Input]:
        design = designs.lookup(self._workspace.study.design)
        fields = design.inputs_by_name(usable_config(design, self._workspace.study)) if design else {}
        return [field for field in fields.values() if field.is_field_condition]

    def _fill_down(self) -> None:
        if filling := self._sheet.fill_down():
            self._planner.say(f"{filling.summary()} u undoes that.")

    def _open_conditions(self) -> None:
        self._workspace.bookmarks.unfolded |= {CONDITIONS}
        first = min(self._conditions(), key=lambda field: field.extra).name
        self._sheet.go(next(cell for cell in self._grid().cells if cell.place == ("inputs", first, "")))

    def _name_sites(self) -> None:
        self._workspace.bookmarks.unfolded |= {SITE_NAMES}
        self._sheet.go(next(cell for cell in self._grid().cells if cell.part == NAME))
        self._sheet.open()

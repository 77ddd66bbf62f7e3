"""What can be done to the inputs as a whole: fill down, unfold the options, and name or change the sites."""

from collections.abc import Callable

from ss_tui.model import designs
from ss_tui.tui.actions.sites import SiteActions
from ss_tui.tui.state.cells import NAME
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.state.rows import EXTRAS, SITES, has_extras, site_rows
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.sheet import Sheet


class GridActions:
    def __init__(self, planner: Shell, sheet: Sheet, grid: Callable[[], Grid]) -> None:
        self._planner, self._workspace = planner, planner.workspace
        self._sheet, self._grid = sheet, grid
        self._sites = SiteActions(planner, sheet)

    def commands(self) -> list[Command]:
        commands = [Command("f", "Fill down: give the rest of this block this value", self._fill_down)]
        if self._has_sites():
            commands.append(Command("s", "Name the sites", self._name_sites))
        commands += self._sites.commands()
        if self._has_extras():
            commands.append(Command("M", "More options: unfold them, or fold them away", self._toggle_extras))
        return commands

    def hints(self) -> dict[str, str]:
        """Words for the keys that lead to what is folded away."""
        hints = {"s": "name sites"} if self._has_sites() else {}
        if self._has_extras():
            hints["M"] = "fewer options" if EXTRAS in self._workspace.bookmarks.unfolded else "more options"
        return hints

    def _has_sites(self) -> bool:
        design = designs.lookup(self._workspace.study.design)
        return bool(design and site_rows(design, self._workspace.study))

    def _has_extras(self) -> bool:
        design = designs.lookup(self._workspace.study.design)
        return bool(design and has_extras(design, self._workspace.study))

    def _fill_down(self) -> None:
        if filling := self._sheet.fill_down():
            self._planner.say(f"{filling.summary()} u undoes that.")

    def _name_sites(self) -> None:
        self._workspace.bookmarks.unfolded |= {SITES}
        self._sheet.go(next(cell for cell in self._grid().cells if cell.part == NAME))
        self._sheet.open()

    def _toggle_extras(self) -> None:
        before = {cell.place for cell in self._grid().cells}
        self._workspace.bookmarks.unfolded ^= {EXTRAS}
        if EXTRAS not in self._workspace.bookmarks.unfolded:
            self._planner.say("Folded away the options that have no value.")
        elif new := [cell for cell in self._grid().cells if cell.place not in before]:
            self._sheet.go(new[0])
            self._planner.say("More options are shown. Faint values hold until you type over them.")
        else:
            self._planner.say("Every option has a value, and is shown.")

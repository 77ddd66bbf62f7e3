"""The keys that lead from a study to its other screens, each imported when first opened, for a quick launch."""

from ss_tui.errors import InputError
from ss_tui.study.checking import summary
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command


class StudyCommands:
    def __init__(self, planner: Planner) -> None:
        self._planner, self._workspace = planner, planner.workspace

    def commands(self) -> list[Command]:
        return [
            Command("r", "Results: table, curves and expected counts", self._results, "results"),
            Command("t", "Target: how many animals, power, cheapest mix", self._target, "target"),
            Command("m", "Simulate: will the formula hold?", self._simulate, "simulate"),
            Command("e", "Export, copy or print", self._export, "export"),
            *self._planner.files.commands(save_hint="save"),
            *undo_commands(self._planner, "undo"),
            Command(
                "g", "Which guess matters (sensitivity), and what a second array is worth", self._sensitivity, "guesses"
            ),
            Command("c", "Compare the open studies", self._compare, "compare"),
            Command("p", "Parameter to show", lambda: pick_parameter(self._planner, self._plan()), "parameter"),
        ]

    def _plan(self, whole: bool = False) -> Plan:
        problems, plan = self._workspace.checked
        if plan is None or (whole and problems):
            raise InputError(f"Mend this first: {summary(problems[:1])}")
        return plan

    def _results(self) -> None:
        from ss_tui.tui.screens.curves import open_results

        open_results(self._planner, self._plan())

    def _target(self) -> None:
        from ss_tui.tui.screens.target import TargetScreen

        self._plan()
        self._planner.show(TargetScreen(self._planner))

    def _simulate(self) -> None:
        from ss_tui.tui.screens.simulation import open_simulation

        open_simulation(self._planner, self._plan())

    def _sensitivity(self) -> None:
        from ss_tui.tui.screens.sensitivity import open_sensitivity

        open_sensitivity(self._planner, self._plan())

    def _compare(self) -> None:
        from ss_tui.tui.screens.comparison import ComparisonScreen

        self._planner.show(ComparisonScreen(self._planner))

    def _export(self) -> None:
        from ss_tui.tui.actions.exports import ExportActions

        ExportActions(self._planner, self._plan(whole=True)).offer()

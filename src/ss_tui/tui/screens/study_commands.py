"""The keys that lead from a study to its other screens, each imported when first opened, for a quick launch."""

from ss_tui.errors import InputError
from ss_tui.study.checking import summary
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.actions.recommending import Recommender
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command


class StudyCommands:
    def __init__(self, planner: Planner, recommender: Recommender) -> None:
        self._planner, self._workspace, self._recommender = planner, planner.workspace, recommender

    def commands(self) -> list[Command]:
        return [
            Command("t", "How many? Set the target: a margin, a level, power or a budget", self._target, "how many?"),
            Command("a", "Apply the recommended numbers to the study", self._apply),
            Command("r", "Results: table, curves and expected counts", self._results, "curve"),
            Command("e", "Report: export, copy or print", self._export, "report"),
            Command("m", "Simulate: will the formula hold?", self._simulate),
            *self._planner.files.commands(save_hint="save"),
            *undo_commands(self._planner),
            Command("g", "Which guess matters (sensitivity), and what a second array is worth", self._sensitivity),
            Command("c", "Compare the open studies", self._compare),
            Command("p", "Parameter to show", lambda: pick_parameter(self._planner, self._plan())),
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
        from ss_tui.tui.screens.target import open_target

        open_target(self._planner, self._plan(), self._recommender)

    def _apply(self) -> None:
        self._recommender.once_checked(self._recommender.apply)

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

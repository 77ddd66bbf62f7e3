"""Will it hold? The study, simulated."""

from collections.abc import Iterable
from functools import partial

from ss_tui.planning.simulating.simulation import Simulation, simulate
from ss_tui.report.blocks import Block
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.pages.simulation import all_outcomes_blocks, simulation_blocks, simulation_page
from ss_tui.study.listing import listed_parameters
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.screens.answer_page import AnswerPage
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command


def open_simulation(planner: Planner, plan: Plan) -> None:
    planner.workspace.set_checks({"runs": plan.checks.runs, "seed": plan.checks.seed})
    planner.show(SimulationScreen(planner))


class SimulationScreen(AnswerPage[Simulation]):
    heading = "Will it hold?"
    about = (
        "The formula assumes that plenty of animals are seen. Here the whole study is run thousands of times with "
        "random fates, and each run is analysed as you would analyse real data. If the spread of the estimates "
        "(SD) is close to the formula's SE, and about 95% of the intervals hold the truth, you can plan on it."
    )

    def request_answers(self) -> None:
        plan = self.plan.including(self.workspace.parameter(self.plan))
        self.work_on((plan.study, listed_parameters(plan)), partial(simulate, plan))

    def blocks(self) -> Iterable[Block]:
        yield from simulation_blocks(self.answer, self.workspace.parameter(self.plan))
        yield from all_outcomes_blocks(self.answer)

    def commands(self) -> list[Command]:
        return [
            Command(
                "m",
                "Simulate again with the next seed",
                lambda: self.workspace.set_checks({"seed": self.plan.checks.seed + 1}),
                "again",
            ),
            Command("n", "Number of runs", partial(self.ask_for, "runs"), "runs"),
            Command("s", "Seed", partial(self.ask_for, "seed"), "seed"),
            self.parameter_command(),
            Command("e", "Export, copy or print", self._export, "export"),
        ]

    def waiting(self) -> str:
        return f"Simulating {self.plan.checks.runs:,} studies."

    def _export(self) -> None:
        answer = self.answer
        blocks = partial(simulation_page, answer, self.workspace.parameter(self.plan))
        ExportActions(
            self.planner,
            self.plan,
            results_export("simulation", lambda: [records.simulation_record(answer)], blocks),
        ).offer()

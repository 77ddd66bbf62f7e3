"""The screens that check a plan: simulation, sensitivity, and comparison with the other studies."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar

from ss_tui.errors import InputError
from ss_tui.planning.comparison import Entry, entry, sharing_a_range
from ss_tui.planning.sensitivity import Sensitivity, sensitivity
from ss_tui.planning.simulation import Simulation, simulate
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.graph import comparison_graph
from ss_tui.report.lettering import Span
from ss_tui.report.pages.comparison import comparison_blocks
from ss_tui.report.pages.sensitivity import sensitivity_blocks, sensitivity_page
from ss_tui.report.pages.simulation import all_outcomes_blocks, simulation_blocks, simulation_page
from ss_tui.study.checking import check, summary
from ss_tui.study.options import CHECKS
from ss_tui.study.parsing import parse_number
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.studies import pick_parameter
from ss_tui.tui.screens.dialogs import Prompt
from ss_tui.tui.screens.page import Page
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.widgets.canvas import Frame

if TYPE_CHECKING:
    from ss_tui.tui.app import PlannerApp

T = TypeVar("T")
_PROGRESS_STEPS = 50


class AnswerPage(Page, Generic[T]):
    """A page whose content a worker finds."""

    heading = about = ""

    def __init__(self, planner: "PlannerApp") -> None:
        super().__init__(planner)
        self.live: Live[T] = Live(planner.jobs)

    @property
    def plan(self) -> Plan:
        assert self.workspace.checked.plan
        return self.workspace.checked.plan

    @property
    def answer(self) -> T:
        if self.live.value is None:
            raise InputError(self.live.error or "The answer is still being worked out.")
        return self.live.value

    def blocks(self) -> Iterable[Block]:
        return ()

    def caption(self) -> str:
        return f"{self.heading}  {title_of(self.workspace.study)}"

    def help_blocks(self) -> Iterable[Block]:
        return Heading(self.heading), Paragraph(self.about)

    def paint(self, frame: Frame) -> None:
        if self.live.value is not None:
            self.reader.paint(frame, (self.workspace.study, self.workspace.bookmarks.parameter), self.blocks)
        elif self.live.error:
            frame.say(self.live.error, "error")
        else:
            self.paint_waiting(frame)

    def paint_waiting(self, frame: Frame) -> None:
        frame.say("Working...", "faint")

    def on_unmount(self) -> None:
        self.live.drop()

    def ask_for(self, key: str) -> None:
        option = CHECKS[key]

        def accept(text: str) -> None:
            try:
                self.workspace.set_checks({key: parse_number(text, option.kind)})
            except InputError as error:
                raise InputError(f"{option.label} {error}") from None

        advice = f"{option.meaning.capitalize()}: {option.kind.allowed}."
        self.planner.show(Prompt(self.planner, option.label, str(getattr(self.plan.checks, key)), accept, advice))

    def parameter_command(self) -> Command:
        return Command("p", "Parameter to show", lambda: pick_parameter(self.planner, self.plan), "parameter")


class SimulationScreen(AnswerPage[Simulation]):
    heading = "Will it hold?"
    about = (
        "The formula assumes that plenty of animals are seen. Here the whole study is run thousands of times with "
        "random fates, and each run is analysed as you would analyse real data. If the spread of the estimates "
        "(SD) is close to the formula's SE, and about 95% of the intervals hold the truth, you can plan on it."
    )
    _steps_done = 0

    def request_answers(self) -> None:
        self.live.ask(self.plan.study, partial(self._simulate, self.plan))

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

    def paint_waiting(self, frame: Frame) -> None:
        frame.say(f"Simulating {self.plan.checks.runs:,} studies. Esc cancels.")
        done = self._steps_done
        frame.row(
            Span(" " + "█" * done, "accent"),
            Span("·" * (_PROGRESS_STEPS - done), "rule"),
            Span(f" {done / _PROGRESS_STEPS:.0%}"),
        )

    def _simulate(self, plan: Plan) -> Simulation:
        def progress(done: float) -> None:
            self.live.raise_if_superseded(plan.study)
            if (steps := int(done * _PROGRESS_STEPS)) != self._steps_done:
                self._steps_done = steps
                self.planner.jobs.deliver(lambda: None)

        return simulate(plan, progress)

    def _export(self) -> None:
        answer = self.answer
        blocks = partial(simulation_page, answer, self.workspace.parameter(self.plan))
        ExportActions(
            self.planner,
            self.plan,
            results_export("simulation", lambda: [records.simulation_record(answer)], blocks),
        ).offer()


class SensitivityScreen(AnswerPage[Sensitivity]):
    heading = "Which guess matters?"
    about = (
        "Your planning values are guesses. Each is moved down and up in turn, and the longest bar marks the one "
        "that changes the standard error most: it is the one worth a pilot study. The pessimistic case takes "
        "them all at their worse end together."
    )

    def request_answers(self) -> None:
        parameter = self.workspace.parameter(self.plan)
        self.live.ask((self.plan.study, parameter), partial(sensitivity, self.plan, parameter))

    def blocks(self) -> Iterable[Block]:
        return sensitivity_blocks(self.answer)

    def commands(self) -> list[Command]:
        return [
            Command("m", "Margin: how wrong a guess may be", partial(self.ask_for, "margin"), "margin"),
            self.parameter_command(),
            Command("e", "Export, copy or print", self._export, "export"),
        ]

    def _export(self) -> None:
        answer = self.answer
        blocks = partial(sensitivity_page, answer)
        ExportActions(
            self.planner,
            self.plan,
            results_export("sensitivity", lambda: [records.sensitivity_record(answer)], blocks),
        ).offer()


class ComparisonScreen(AnswerPage[tuple[list[Entry], list[Block]]]):
    heading = "Compare"
    about = (
        "Each open study is shown for its target's parameter, or its main one. Studies with a range on the same "
        "input share a graph. To compare at equal precision, give each the same target (t) and apply it."
    )

    def caption(self) -> str:
        return "The open studies compared"

    def request_answers(self) -> None:
        self.live.ask(self.workspace.studies, partial(_compare, self.workspace.studies))

    def blocks(self) -> Iterable[Block]:
        return self.answer[1]

    def commands(self) -> list[Command]:
        return [Command("e", "Export, copy or print", self._export, "export")]

    def _export(self) -> None:
        entries, blocks = self.answer
        if not entries:
            raise InputError("No study is complete, so there is nothing to export.")
        groups = sharing_a_range([entry.plan for entry in entries])
        table = results_export("comparison", lambda: map(records.comparison_record, entries), lambda: blocks)
        plan = self.workspace.checked.plan or entries[0].plan
        ExportActions(self.planner, plan, table, partial(comparison_graph, groups[0]) if groups else None).offer()


def _compare(studies: Sequence[Study]) -> tuple[list[Entry], list[Block]]:
    checked = [check(study) for study in studies]
    entries = [entry(plan) for _, plan in checked if plan]
    left_out = [
        f"{title_of(study)} is left out: {summary(c.problems)}"
        for study, c in zip(studies, checked, strict=True)
        if not c.plan
    ]
    blocks = [*comparison_blocks(entries), Bullets(left_out, "warning")]
    if len(studies) == 1:
        blocks.append(
            Paragraph(
                "To have something to compare it with, go back and press n for a new study or d for a copy.",
                "faint",
            )
        )
    return entries, blocks

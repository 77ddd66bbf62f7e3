"""The table of every parameter, above the warnings, the expected counts and the inputs."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.model.parts import HasTests
from ss_tui.numbers import exact
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.solving.solution import applied
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.pages.study import (
    counts_blocks,
    inputs_blocks,
    parameters_table,
    remarks_blocks,
    tests_blocks,
    wider_models_blocks,
)
from ss_tui.study.checking import check, summary
from ss_tui.study.listing import listed_parameters
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.screens.page import TextPage
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.reader import Reader
from ss_tui.tui.widgets.table import ResultsTable


class Results(NamedTuple):
    analysis: Analysis
    details: list[Block]


def plan_with(plan: Plan, setting: Mapping[str, float]) -> Plan:
    """As if one row of its range had been typed into the study."""
    problems, at_row = check(applied(plan, setting))
    if at_row is None:
        raise InputError(f"There is no result in this row. {summary(problems[:1])}")
    return at_row.including(*plan.also)


def results_of(whole: Plan, setting: Mapping[str, float], parameter: str) -> Results:
    """It runs in a worker."""
    plan = plan_with(whole, setting)
    analysis = analyse(plan)
    details = [
        *remarks_blocks(analysis),
        *tests_blocks(analysis),
        *wider_models_blocks(plan, parameter),
        *counts_blocks(analysis),
        *inputs_blocks(analysis),
    ]
    return Results(analysis, details)


class AnalysisView(Subview):
    """What the two results screens share."""

    def __init__(self, planner: Planner, plan: Plan) -> None:
        super().__init__(planner)
        self.plan = plan.including(*plan.focus.featured)
        self._has_wider_models = isinstance(plan.design, HasTests) and bool(
            plan.design.wider_models(plan.config, plan.values())
        )
        self.live: Live[Results] = Live(planner.jobs)
        self.reader = Reader()
        self.details = Canvas(self._paint_details, "details", lambda direction: self.reader.scroll(3 * direction))
        self.table = ResultsTable(lambda row: self.details.act(partial(self.select_row, row)))

    @property
    def parameter(self) -> str:
        return self.workspace.parameter(self.plan)

    def select_row(self, row: int) -> None: ...

    def chosen_setting(self) -> Mapping[str, float]:
        """The values of the row of the range that the results are for."""
        raise NotImplementedError

    def titled(self, subject: str) -> str:
        name, value = next(iter(self.chosen_setting().items()))
        return f"{subject} at {name} = {exact(value)}  {self.plan.title}"

    def request_answers(self) -> None:
        if self.parameter not in listed_parameters(self.plan):
            self.plan = self.plan.including(self.parameter)
        # Only the table of wider models depends on which of the listed parameters is chosen.
        subject = self.parameter if self._has_wider_models else ""
        setting = self.chosen_setting()
        self.live.ask((self.plan.also, subject, setting), partial(results_of, self.plan, setting, self.parameter))

    def choose_parameter(self) -> None:
        pick_parameter(self.planner, self.plan)

    def show_details(self) -> None:
        if self.live.error:
            raise InputError(self.live.error)
        details = (self.live.value or results_of(self.plan, self.chosen_setting(), self.parameter)).details
        self.planner.show(TextPage(self.planner, self.titled("Inputs and expected counts"), lambda: details))

    def _paint_details(self, frame: Frame) -> None:
        frame.rule()
        if results := self.live.value:
            self.reader.paint(frame, (self.plan.also, self.parameter, self.chosen_setting()), lambda: results.details)
        else:
            frame.say(self.live.error or "Working...", "error" if self.live.error else "faint")


class ResultsScreen(AnalysisView):
    def __init__(self, planner: Planner, plan: Plan, setting: Mapping[str, float]) -> None:
        super().__init__(planner, plan)
        self._setting = setting

    def chosen_setting(self) -> Mapping[str, float]:
        return self._setting

    def caption(self) -> str:
        return self.titled("All parameters")

    def hint(self) -> str:
        return "Esc goes back to the curve, for the highlighted parameter."

    def body(self) -> Iterable[Widget]:
        return self.table, self.details

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        names, results = self._names, self.live.value
        self.place(self.table, height=min(len(names) + 1, (height - 3) // 2))
        if results:
            table = partial(parameters_table, results.analysis)
            row = names.index(self.parameter) if self.parameter in names else 0
            self.table.show((tuple(names), width), table, self.planner.look.lettering, row)

    def select_row(self, row: int) -> None:
        self.workspace.bookmarks.parameter = self._names[max(0, min(row, len(self._names) - 1))]

    def navigate(self, key: str) -> bool:
        """Up and down run through the table, and on into the page below it."""
        if key in ("up", "down") and not self.reader.top and self.parameter in self._names:
            row = self._names.index(self.parameter) + (1 if key == "down" else -1)
            if 0 <= row < len(self._names):
                self.select_row(row)
                return True
        return self.reader.press(key)

    def commands(self) -> list[Command]:
        return [
            Command("pagedown", "Scroll the counts and inputs", lambda: self.reader.press("pagedown"), "scroll"),
            Command("i", "Inputs, expected counts and warnings, on a whole page", self.show_details, "inputs"),
            Command("p", "Parameter to show", self.choose_parameter, "parameter"),
            Command("e", "Export, copy or print", self._export, "export"),
            Command("a", "Back to the curve", self.back),
        ]

    def _export(self) -> None:
        ExportActions(self.planner, plan_with(self.plan, self._setting)).offer()

    @property
    def _names(self) -> list[str]:
        return list(self.live.value.analysis.precision) if self.live.value else listed_parameters(self.plan)

    def help_blocks(self) -> Iterable[Block]:
        yield Heading("Results")
        yield Paragraph(
            "Each row is something that the study will estimate, with the precision to expect. Check the expected "
            "counts against past seasons: if they look wrong, so is one of the inputs."
        )

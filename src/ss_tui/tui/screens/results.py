"""The results screen for a study without a range: every parameter, the expected counts and the inputs."""

from collections.abc import Iterable
from functools import partial

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.pages.study import counts_blocks, inputs_blocks, parameters_table, remarks_blocks, tests_blocks
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.screens.page import TextPage
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.commands import Command, movement
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.reader import Reader
from ss_tui.tui.widgets.table import ResultsTable


def details_blocks(analysis: Analysis) -> Iterable[Block]:
    yield from remarks_blocks(analysis)
    yield from tests_blocks(analysis)
    yield from counts_blocks(analysis)
    yield from inputs_blocks(analysis)


class AnalysisView(Subview):
    """What the two results screens share."""

    def __init__(self, planner: Planner, plan: Plan) -> None:
        super().__init__(planner)
        self.plan = plan
        self.live: Live[Analysis] = Live(planner.jobs)
        self.reader = Reader()
        self.details = Canvas(self._paint_details, "details", lambda direction: self.reader.scroll(3 * direction))
        self.table = ResultsTable(lambda row: self.details.act(partial(self.select_row, row)))

    @property
    def parameter(self) -> str:
        return self.workspace.parameter(self.plan)

    def select_row(self, row: int) -> None: ...

    def request_answers(self) -> None:
        self.live.ask((self.plan.study, self.plan.sweep), partial(analyse, self.plan))

    def choose_parameter(self) -> None:
        pick_parameter(self.planner, self.plan)

    def show_details(self) -> None:
        if self.live.error:
            raise InputError(self.live.error)
        blocks = partial(details_blocks, self.live.value or analyse(self.plan))
        self.planner.show(TextPage(self.planner, f"Inputs and expected counts  {self.plan.title}", blocks))

    def _paint_details(self, frame: Frame) -> None:
        frame.rule()
        if analysis := self.live.value:
            self.reader.paint(frame, analysis.plan.sweep, partial(details_blocks, analysis))
        else:
            frame.say(self.live.error or "Working...", "error" if self.live.error else "faint")


class ResultsScreen(AnalysisView):
    def caption(self) -> str:
        return f"Results  {self.plan.title}"

    def hint(self) -> str:
        return "For a curve, go back and give one input a Max."

    def body(self) -> Iterable[Widget]:
        return self.table, self.details

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        names, analysis = list(self.plan.parameters), self.live.value
        self.place(self.table, height=min(len(names) + 1, (height - 3) // 2))
        table = partial(parameters_table, analysis) if analysis else None
        self.table.show((bool(analysis), width), table, self.planner.look.lettering, names.index(self.parameter))

    def select_row(self, row: int) -> None:
        names = list(self.plan.parameters)
        self.workspace.bookmarks.parameter = names[max(0, min(row, len(names) - 1))]

    def navigate(self, key: str) -> bool:
        """Up and down run through the table, and on into the page below it."""
        names = list(self.plan.parameters)
        row = names.index(self.parameter)
        if key in ("up", "down") and not self.reader.top and 0 <= row + (step := movement(key, 0, 0) or 0) < len(names):
            self.select_row(row + step)
            return True
        return self.reader.press(key)

    def commands(self) -> list[Command]:
        return [
            Command("pagedown", "Scroll the counts and inputs", lambda: self.reader.press("pagedown"), "scroll"),
            Command("i", "Inputs, expected counts and warnings, on a whole page", self.show_details, "inputs"),
            Command("p", "Parameter to show", self.choose_parameter, "parameter"),
            Command("e", "Export, copy or print", lambda: ExportActions(self.planner, self.plan).offer(), "export"),
        ]

    def help_blocks(self) -> Iterable[Block]:
        yield Heading("Results")
        yield Paragraph(
            "Each row is something that the study will estimate, with the precision to expect. Check the expected "
            "counts against past seasons: if they look wrong, so is one of the inputs."
        )

"""The main screen: tabs, diagram, inputs and the live answer."""

from collections.abc import Iterable, Mapping
from functools import partial

from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from ss_tui.model import designs
from ss_tui.model.field import CLUSTERING, LOSS, USABLE
from ss_tui.numbers import Num
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.report.blocks import Block, Heading, Picture
from ss_tui.report.graph import Graph, curve_of
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.picture import study_picture
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study.checking import Problem
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of, usable_config
from ss_tui.tui.actions.grid import GridActions
from ss_tui.tui.actions.recommending import Recommender
from ss_tui.tui.actions.tabs import TabActions
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.screens.study_commands import StudyCommands
from ss_tui.tui.screens.study_layout import share_rows
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.cells import MAX, NAME, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.folding import ALL_OPTIONS
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.rows import study_rows
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.answer import AnswerPainter, Keys, answer_heights, live_analysis, paint_problems
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame
from ss_tui.tui.widgets.chart import ChartCache
from ss_tui.tui.widgets.diagram import DiagramPane, rows_needed
from ss_tui.tui.widgets.sidebar import Sidebar
from ss_tui.tui.widgets.tabs import paint_tabs

_SIDEBAR_FROM = 105
_CURVE_FROM = 140
_WORTH_FILLING = 3
_FIELD_HINTS = {
    USABLE.kind: "Only losses that you see: .85*.95 if 15% never come and 5% die in holding.",
    CLUSTERING.kind: "At 2, two are worth one. ? says how to guess it; MARK calls it c-hat.",
    LOSS.kind: "This looks like death: survival reads low unless some tags are held back.",
}


class StudyScreen(SheetView):
    sheet_name, options_group = "inputs", ALL_OPTIONS

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._recommender = Recommender(planner)
        self._study_commands, self._tabs = StudyCommands(planner, self._recommender), TabActions(planner)
        self._grid_actions = GridActions(planner, self.sheet, self.grid)
        self._answer: Live[Analysis] = Live(planner.jobs)
        self._curve: Live[Graph] = Live(planner.jobs)
        self._charts, self._diagram = ChartCache(), DiagramPane()
        self._pictured: tuple[object, Picture | None] = (None, None)
        self._sidebar = Sidebar(self._open_study)
        self._diagram_canvas = Canvas(self._paint_diagram, "diagram", self._diagram.scroll)
        self._curve_canvas = Canvas(self._paint_curve, "curve")
        self._answer_canvas = Canvas(self._paint_answer, "answer")

    def is_obsolete(self) -> bool:
        return not self.workspace.tabs

    def on_unmount(self) -> None:
        self._recommender.stop()

    def body(self) -> Iterable[Widget]:
        middle = Horizontal(Canvas(self.sheet.paint, "sheet", self.sheet.move), self._curve_canvas, id="middle")
        study = Vertical(Canvas(self._paint_tabs, "tabs"), self._diagram_canvas, middle, self._answer_canvas)
        yield Horizontal(self._sidebar.canvas, study)

    def request_answers(self) -> None:
        study, plan = self.workspace.study, self.workspace.checked.plan
        if plan is None:
            self._answer.drop()
            self._curve.drop()
            self._recommender.stop()
            return
        parameter, plan = self.workspace.parameter(plan), self.workspace.with_shown(plan)
        self._answer.ask((study, parameter), partial(live_analysis, plan))
        self._recommender.request()
        if self.planner.size.width >= _CURVE_FROM and self.is_mounted:
            self._curve.ask((study, parameter), partial(_curve, plan, parameter), wait=self._charts.chart is not None)
        else:
            self._curve.drop()

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._sidebar.canvas, width >= _SIDEBAR_FROM)
        self.place(self._curve_canvas, width >= _CURVE_FROM)
        picture, is_refused = self._picture(), any(p.table in ("config", "inputs") for p in self.problems())
        needed = rows_needed(picture) if picture else 0
        diagram, answer = share_rows(
            height, needed, self.grid(), answer_heights(self.workspace.study, height), is_refused
        )
        self.place(self._diagram_canvas, bool(picture), height=diagram)
        self.place(self._answer_canvas, height=answer)

    def rows(self) -> list[Row]:
        workspace = self.workspace
        return study_rows(workspace.study, self.problems(), self._derived(), workspace.bookmarks.unfolded)

    def problems(self) -> list[Problem]:
        """A standard error is typed in its input's cell, and is refused there."""
        study, problems = self.workspace.study, self.workspace.checked.problems
        return [
            Problem("inputs", p.key, p.message) if p.table == "errors" and p.key in study.inputs else p
            for p in problems
        ]

    def rows_version(self) -> object:
        return super().rows_version(), bool(self._derived())

    def navigate(self, key: str) -> bool:
        if key == "escape":
            self._recommender.stop_waiting()
        return super().navigate(key)

    def commands(self) -> list[Command]:
        edit, *others = self.sheet_commands()
        if designs.lookup(self.workspace.study.design) is None:
            edit = Command("enter", "Choose the study's design", self._tabs.choose_design, "choose a design")
        return [
            edit,
            *self._study_commands.commands(),
            *self._grid_actions.commands(),
            *self._tabs.commands(),
            Command("n", "New study", self.planner.new_study),
            *others,
        ]

    def hint(self) -> str:
        cell = self.sheet.cell
        if cell and cell.part == MAX:
            return "An upper end makes the input a range, which the curve then follows."
        if cell and cell.part == NAME:
            return self._naming_hint()
        if cell and self.grid().row_of(cell).tabular:
            return f"{capitalised(cell.meaning)}  {cell.key}{'  (~ example)' if cell.is_example else ''}"
        if cell and cell.includes_survival:
            return "No study can tell these two apart. Type survival*detection, as in .88*.2."
        if cell and cell.kind in _FIELD_HINTS:
            return _FIELD_HINTS[cell.kind]
        hints = {"u": "undo", "D": "duplicate"}
        if cell and cell.table == "inputs" and len(self.grid().rest_of_block(cell)) > _WORTH_FILLING:
            hints = {"u": "undo", "f": "fill down"}
        hints |= {"m": "simulate", "g": "guesses"}
        if len(self.workspace.tabs) > 1:
            hints |= {"[ ]": "switch", "c": "compare"}
        return self.key_hints(hints | self._grid_actions.hints())

    def help_blocks(self) -> Iterable[Block]:
        from ss_tui.report.pages.design import assumptions_blocks
        from ss_tui.report.pages.notes import notes_blocks

        study = self.workspace.study
        yield from super().help_blocks()
        if study.notes:
            yield Heading("Your notes")
            yield from notes_blocks(study.notes)
        if design := designs.lookup(study.design):
            yield Heading(design.title)
            yield from assumptions_blocks(design, usable_config(design, study), study)

    def _naming_hint(self) -> str:
        if self.sheet.editor:
            return "Type a name. Enter goes on to the next site, and Esc stops."
        labels = {"I": "insert a site", "X": "remove a site"}
        offered = [command.key for command in self._grid_actions.commands()]
        return self.key_hints({"enter": "rename"} | {key: labels[key] for key in labels if key in offered})

    def _derived(self) -> Mapping[str, Num]:
        answer = self._answer.value
        return answer.derived if answer and answer.plan.study == self.workspace.study else {}

    def _picture(self) -> Picture | None:
        study = self.workspace.study
        if (version := self.rows_version()) != self._pictured[0]:
            design = designs.lookup(study.design)
            picture = study_picture(design, study, shown_inputs(design, study, self._derived())) if design else None
            self._pictured = version, picture
        return self._pictured[1]

    def _open_study(self, study: Study) -> None:
        self.leave_cell()
        self.workspace.add(study)

    def _paint_tabs(self, frame: Frame) -> None:
        def select(index: int, then: Action = lambda: None) -> None:
            self.leave_cell()
            self.workspace.select(index)
            then()

        offer_actions = partial(select, then=self._tabs.offer_tab_actions)
        close, new = (partial(select, self.workspace.index, act) for act in (self._tabs.close, self.planner.new_study))
        paint_tabs(frame, self.workspace, select, offer_actions, close, new, self.key_for)

    def _paint_diagram(self, frame: Frame) -> None:
        if picture := self._picture():
            cell = self.sheet.cell
            self._diagram.paint(frame, picture, cell.key if cell else "")

    def _paint_curve(self, frame: Frame) -> None:
        graph = self._curve.value
        frame.rule(capitalised(graph.title.removeprefix(f"{title_of(self.workspace.study)}: ")) if graph else "")
        if graph:
            frame.rows(self._charts.get(graph, frame.width - 2, frame.height - 1, frame.look).lines())

    def _paint_answer(self, frame: Frame) -> None:
        plan = self.workspace.checked.plan
        if plan is None:
            paint_problems(frame, self.problems(), self.sheet.cell)
        elif analysis := self._answer.value:
            keys = Keys(*map(self.key_for, "atpL"))
            AnswerPainter(frame, analysis, self.workspace.parameter(plan), keys).paint(self._recommender)
        else:
            frame.rule("Answer")
            frame.say(self._answer.error or "Working...", "error" if self._answer.error else "faint")


def _curve(plan: Plan, parameter: str) -> Graph:
    plotting.preload()
    return curve_of(plan, parameter)

"""The main screen: tabs, diagram, inputs and the live answer."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual import events
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from ss_tui.model import designs
from ss_tui.numbers import Num
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.report.blocks import Block, Heading, Paragraph, Picture
from ss_tui.report.graph import Graph, graph_of, views
from ss_tui.report.lettering import Span
from ss_tui.report.pages.design import assumptions_blocks, design_blocks
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of, usable_config
from ss_tui.tui.actions.studies import StudyActions
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.state.cells import MAX, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.rows import study_rows
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.answer import paint_answer, paint_problems
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame, cropped
from ss_tui.tui.widgets.catalogue import design_items
from ss_tui.tui.widgets.chart import ChartCache
from ss_tui.tui.widgets.diagram import DiagramPane
from ss_tui.tui.widgets.menu import Menu
from ss_tui.tui.widgets.tabs import paint_tabs

if TYPE_CHECKING:
    from ss_tui.tui.app import PlannerApp

_SIDEBAR_FROM = 105
_CURVE_FROM = 140


class StudyScreen(SheetView):
    sheet_name = "inputs"

    def __init__(self, planner: "PlannerApp") -> None:
        super().__init__(planner)
        self._actions = StudyActions(planner)
        self._answer: Live[Analysis] = Live(planner.jobs)
        self._curve: Live[Graph] = Live(planner.jobs)
        self._charts, self._diagram = ChartCache(), DiagramPane()
        self._pictured: tuple[object, Picture | None] = (None, None)
        self._in_sidebar = False
        self._sidebar_canvas = Canvas(self._paint_sidebar, "sidebar", lambda direction: self._sidebar.move(direction))
        self._diagram_canvas = Canvas(self._paint_diagram, "diagram", self._diagram.scroll)
        self._curve_canvas = Canvas(self._paint_curve, "curve")
        self._answer_canvas = Canvas(self._paint_answer, "answer")

    @cached_property
    def _sidebar(self) -> Menu:
        def start(study: Study) -> None:
            self.leave_cell()
            self._in_sidebar = False
            self.workspace.add(study)

        design = designs.lookup(self.workspace.study.design)
        return Menu(list(design_items(start)), design.title if design else "")

    def is_obsolete(self) -> bool:
        return not self.workspace.tabs

    def body(self) -> Iterable[Widget]:
        middle = Horizontal(Canvas(self._paint_sheet, "sheet", self.sheet.move), self._curve_canvas, id="middle")
        study = Vertical(Canvas(self._paint_tabs, "tabs"), self._diagram_canvas, middle, self._answer_canvas)
        yield Horizontal(self._sidebar_canvas, study)

    def request_answers(self) -> None:
        study, plan = self.workspace.study, self.workspace.checked.plan
        self._answer.ask(study, partial(_first_point, plan) if plan else None)
        if plan and self.planner.size.width >= _CURVE_FROM and self.is_mounted:
            parameter = self.workspace.parameter(plan)
            self._curve.ask((study, parameter), partial(_curve, plan, parameter), wait=self._charts.chart is not None)
        else:
            self._curve.drop()

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._sidebar_canvas, self._in_sidebar or width >= _SIDEBAR_FROM)
        self.place(self._curve_canvas, width >= _CURVE_FROM)
        picture, design = self._picture(), designs.lookup(self.workspace.study.design)
        needed = (
            1 + len(picture.diagram.lanes) + max(len(stop.notes) for stop in picture.diagram.stops) if picture else 0
        )
        most = max((height - 12) // 2, 2)
        self.place(self._diagram_canvas, bool(picture), height=(needed if needed <= most else max(most - 1, 2)) + 1)
        config = usable_config(design, self.workspace.study) if design else {}
        wanted = 4 + len(list(design.parameters(config))) if design else 4
        self.place(
            self._answer_canvas,
            height=max(min(height // 5, wanted), 4)
            + bool(design and design.tests(usable_config(design, self.workspace.study))),
        )

    def rows(self) -> list[Row]:
        return study_rows(self.workspace.study, self.workspace.checked.problems, self._derived())

    def rows_version(self) -> object:
        return self.workspace.study, bool(self._derived())

    def navigate(self, key: str) -> bool:
        if not self._in_sidebar:
            return super().navigate(key)
        if key == "enter":
            self._sidebar.choose()
        elif not self._sidebar.press(key):
            self._in_sidebar = key == "?"
            return key in ("escape", "n", "right", "tab")
        return True

    def commands(self) -> list[Command]:
        edit, *nudges = self.sheet_commands()
        new = Command("n", "New study: choose a design", self._focus_sidebar)
        if designs.lookup(self.workspace.study.design) is None:
            edit = Command("enter", "Choose the study's design", self._actions.choose_design, "choose a design")
        return [edit, *self._actions.commands(), new, *nudges]

    def footer(self) -> Sequence[Command]:
        if self._in_sidebar:
            keys = {"enter": "start this design", "?": "about it", "escape": "back"}
            return [Command(key, "", partial(self.press, key), hint) for key, hint in keys.items()]
        return super().footer()

    def hint(self) -> str:
        cell = self.sheet.cell
        if self._in_sidebar and self._sidebar.item:
            return self._sidebar.item.detail
        if cell and cell.part == MAX:
            return "A Max turns the input into a range, and r draws the curve. 0 cancels it."
        in_table = cell and any(row.tabular and cell in row.cells for row in self._cached_rows())
        if cell and in_table:
            return f"{cell.key}: {cell.meaning}"
        return "u undo   d duplicate" + "   [ ] switch   c compare" * (len(self.workspace.tabs) > 1)

    def help_blocks(self) -> Iterable[Block]:
        study = self.workspace.study
        if self._in_sidebar and self._sidebar.item:
            yield from design_blocks(designs.find(self._sidebar.item.design))
            return
        yield from super().help_blocks()
        if study.notes:
            yield from (Heading("Your notes"), Paragraph(study.notes))
        if design := designs.lookup(study.design):
            yield Heading(design.title)
            yield from assumptions_blocks(design, usable_config(design, study))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.widget and event.widget.id == "sheet":
            self._in_sidebar = False

    def _derived(self) -> Mapping[str, Num]:
        answer = self._answer.value
        return answer.derived if answer and answer.plan.study == self.workspace.study else {}

    def _picture(self) -> Picture | None:
        study = self.workspace.study
        if (version := self.rows_version()) != self._pictured[0]:
            design = designs.lookup(study.design)
            texts = shown_inputs(design, study, self._derived()) if design else {}
            self._pictured = (
                version,
                Picture(design.diagram(usable_config(design, study)), texts) if design else None,
            )
        return self._pictured[1]

    def _focus_sidebar(self) -> None:
        self.leave_cell()
        self._in_sidebar = True

    def _paint_sidebar(self, frame: Frame) -> None:
        frame.width -= 1
        self._sidebar.paint(frame, self._in_sidebar, details=False)
        frame.lines = [[*cropped(line, frame.width), Span("│", "rule")] for line in frame.lines + [[]] * frame.height]
        frame.width += 1

    def _paint_tabs(self, frame: Frame) -> None:
        def select(index: int, then: Action = lambda: None) -> None:
            self.leave_cell()
            self.workspace.select(index)
            then()

        close = partial(select, self.workspace.index, self._actions.close)
        paint_tabs(
            frame,
            self.workspace,
            select,
            partial(select, then=self._actions.offer_tab_actions),
            close,
            self._focus_sidebar,
        )

    def _paint_sheet(self, frame: Frame) -> None:
        self.sheet.paint(frame, focused=not self._in_sidebar)

    def _paint_diagram(self, frame: Frame) -> None:
        if picture := self._picture():
            cell = self.sheet.cell
            self._diagram.paint(frame, picture, cell.key if cell else "")

    def _paint_curve(self, frame: Frame) -> None:
        if graph := self._curve.value:
            frame.say(graph.title.removeprefix(f"{title_of(self.workspace.study)}: "), "heading")
            frame.rows(self._charts.get(graph, frame.width - 2, frame.height - len(frame.lines), frame.look).lines())

    def _paint_answer(self, frame: Frame) -> None:
        (problems, plan), cell = self.workspace.checked, self.sheet.cell
        if plan is None:
            paint_problems(frame, problems, cell.key if cell else "")
        elif analysis := self._answer.value:
            paint_answer(frame, analysis, self.workspace.parameter(plan), problems)
        else:
            frame.rule("Answer")
            frame.say(self._answer.error or "Working...", "error" if self._answer.error else "faint")


def _first_point(plan: Plan) -> Analysis:
    return analyse(plan._replace(sweep=plan.sweep and plan.sweep._replace(points=plan.sweep.points[:1])))


def _curve(plan: Plan, parameter: str) -> Graph:
    plotting.preload()
    return graph_of(analyse(plan.with_sweep()), parameter, views(plan)[0])

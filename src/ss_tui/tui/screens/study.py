"""The main screen: tabs, diagram, inputs and the live answer."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from textual import events
from textual.containers import Horizontal, Vertical
from textual.widget import Widget

from ss_tui.model import designs
from ss_tui.numbers import Num
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.report.blocks import Block, Heading, Paragraph, Picture
from ss_tui.report.graph import Graph, curve_of
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, site_names, title_of, usable_config
from ss_tui.tui.actions.grid import GridActions
from ss_tui.tui.actions.tabs import TabActions
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.screens.study_commands import StudyCommands
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.cells import MAX, NAME, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.rows import study_rows
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.answer import answer_height, live_analysis, paint_answer, paint_problems
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame
from ss_tui.tui.widgets.chart import ChartCache
from ss_tui.tui.widgets.diagram import DiagramPane
from ss_tui.tui.widgets.sidebar import Sidebar
from ss_tui.tui.widgets.tabs import paint_tabs

_SIDEBAR_FROM = 105
_CURVE_FROM = 140
_WORTH_FILLING = 3


class StudyScreen(SheetView):
    sheet_name = "inputs"

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._study_commands, self._tabs = StudyCommands(planner), TabActions(planner)
        self._grid_actions = GridActions(planner, self.sheet, self.grid)
        self._answer: Live[Analysis] = Live(planner.jobs)
        self._curve: Live[Graph] = Live(planner.jobs)
        self._charts, self._diagram = ChartCache(), DiagramPane()
        self._pictured: tuple[object, Picture | None] = (None, None)
        self._sidebar = Sidebar(self.workspace.study.design, self._open_study)
        self._diagram_canvas = Canvas(self._paint_diagram, "diagram", self._diagram.scroll)
        self._curve_canvas = Canvas(self._paint_curve, "curve")
        self._answer_canvas = Canvas(self._paint_answer, "answer")

    def is_obsolete(self) -> bool:
        return not self.workspace.tabs

    def body(self) -> Iterable[Widget]:
        middle = Horizontal(Canvas(self._paint_sheet, "sheet", self.sheet.move), self._curve_canvas, id="middle")
        study = Vertical(Canvas(self._paint_tabs, "tabs"), self._diagram_canvas, middle, self._answer_canvas)
        yield Horizontal(self._sidebar.canvas, study)

    def request_answers(self) -> None:
        study, plan = self.workspace.study, self.workspace.checked.plan
        if plan is None:
            self._answer.drop()
            self._curve.drop()
            return
        parameter, plan = self.workspace.parameter(plan), self.workspace.with_shown(plan)
        self._answer.ask((study, parameter), partial(live_analysis, plan))
        if self.planner.size.width >= _CURVE_FROM and self.is_mounted:
            self._curve.ask((study, parameter), partial(_curve, plan, parameter), wait=self._charts.chart is not None)
        else:
            self._curve.drop()

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._sidebar.canvas, self._sidebar.focused or width >= _SIDEBAR_FROM)
        self.place(self._curve_canvas, width >= _CURVE_FROM)
        picture = self._picture()
        needed = (
            1 + len(picture.diagram.lanes) + max(len(stop.notes) for stop in picture.diagram.stops) if picture else 0
        )
        most = max((height - 12) // 2, 2)
        self.place(self._diagram_canvas, bool(picture), height=(needed if needed <= most else max(most - 1, 2)) + 1)
        self.place(self._answer_canvas, height=answer_height(self.workspace.study, height))

    def rows(self) -> list[Row]:
        workspace = self.workspace
        return study_rows(workspace.study, workspace.checked.problems, self._derived(), workspace.bookmarks.unfolded)

    def rows_version(self) -> object:
        return self.workspace.study, bool(self._derived()), self.workspace.bookmarks.unfolded

    def navigate(self, key: str) -> bool:
        return self._sidebar.press(key) if self._sidebar.focused else super().navigate(key)

    def is_typing(self) -> bool:
        return self._sidebar.is_typing() if self._sidebar.focused else super().is_typing()

    def paste(self, text: str) -> None:
        if self._sidebar.focused:
            self._sidebar.paste(text)
        else:
            super().paste(text)

    def commands(self) -> list[Command]:
        edit, *nudges = self.sheet_commands()
        new = Command("n", "New study: choose a design", self._focus_sidebar)
        if designs.lookup(self.workspace.study.design) is None:
            edit = Command("enter", "Choose the study's design", self._tabs.choose_design, "choose a design")
        return [
            edit,
            *self._study_commands.commands(),
            *self._grid_actions.commands(),
            *self._tabs.commands(),
            new,
            *nudges,
        ]

    def footer(self) -> Sequence[Command]:
        return self._sidebar.footer(self.press) if self._sidebar.focused else super().footer()

    def hint(self) -> str:
        cell = self.sheet.cell
        if self._sidebar.focused:
            return self._sidebar.hint()
        if cell and cell.part == MAX:
            return "A Max makes the input a range, which the curve then follows. 0 cancels it."
        if cell and cell.part == NAME:
            return self._naming_hint()
        if cell and self.grid().row_of(cell).tabular:
            return f"{cell.key}: {cell.meaning}{'  (~ example)' if cell.is_example else ''}"
        if cell and cell.includes_survival:
            return "No study can tell these two apart. Type survival*detection, as in .88*.2."
        hints = {"u": "undo", "d": "duplicate"}
        if cell and cell.table == "inputs" and len(self.grid().rest_of_block(cell)) > _WORTH_FILLING:
            hints = {"u": "undo", "f": "fill down"}
        if self.workspace.study.target:
            hints["g"] = "guesses, arrays"
        if len(self.workspace.tabs) > 1:
            hints |= {"[ ]": "switch", "c": "compare"}
        return self.key_hints(hints | self._grid_actions.hints())

    def help_blocks(self) -> Iterable[Block]:
        from ss_tui.report.pages.design import assumptions_blocks

        study = self.workspace.study
        if self._sidebar.focused:
            yield from self._sidebar.help_blocks()
            return
        yield from super().help_blocks()
        if study.notes:
            yield from (Heading("Your notes"), Paragraph(study.notes))
        if design := designs.lookup(study.design):
            yield Heading(design.title)
            yield from assumptions_blocks(design, usable_config(design, study))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.widget and event.widget.id == "sheet":
            self._sidebar.focused = False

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
            texts = shown_inputs(design, study, self._derived()) if design else {}
            self._pictured = (
                version,
                Picture(design.diagram(usable_config(design, study)), texts, site_names(study)) if design else None,
            )
        return self._pictured[1]

    def _focus_sidebar(self) -> None:
        self.leave_cell()
        self._sidebar.focused = True

    def _open_study(self, study: Study) -> None:
        self.leave_cell()
        self.workspace.add(study)

    def _paint_tabs(self, frame: Frame) -> None:
        def select(index: int, then: Action = lambda: None) -> None:
            self.leave_cell()
            self.workspace.select(index)
            then()

        close = partial(select, self.workspace.index, self._tabs.close)
        paint_tabs(
            frame,
            self.workspace,
            select,
            partial(select, then=self._tabs.offer_tab_actions),
            close,
            self._focus_sidebar,
        )

    def _paint_sheet(self, frame: Frame) -> None:
        self.sheet.paint(frame, focused=not self._sidebar.focused)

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


def _curve(plan: Plan, parameter: str) -> Graph:
    plotting.preload()
    return curve_of(plan, parameter)

"""The results screen: curves and a table, which share one cursor. With no range, they lie around the plan."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

from textual import events
from textual.containers import Horizontal
from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.model import kinds
from ss_tui.numbers import aligned, exact, percent, significant
from ss_tui.planning.formula.analysis import analyse
from ss_tui.report.blocks import Block, Heading, Paragraph, Table
from ss_tui.report.graph import CV, PRECISION, RELATIVE, TESTS, Graph, curve_of, graph_of, subject_of, views
from ss_tui.report.lettering import Span, capitalised
from ss_tui.report.pages.study import range_table
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.parsing import parse_number
from ss_tui.study.plan import Plan, Sweep
from ss_tui.study.ranges import ranged
from ss_tui.study.scaling import setting_at, through, with_curve
from ss_tui.study.tags import totals
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.dialogs.prompt import Prompt
from ss_tui.tui.screens.results import AnalysisView, ResultsScreen
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command, movement
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.chart import ChartCache

_BOTH, _GRAPH, _TABLE = range(3)
_DETAILS_FROM = 130
_TITLE_BAR_MARGINS = 33
_MOST_RELEASES_TABLED = 3


def open_results(planner: Planner, plan: Plan) -> None:
    planner.show(CurvesScreen(planner, plan))


class Curves(NamedTuple):
    graph: Graph
    table: Table


def _curves_of(plan: Plan, parameter: str, view: str) -> Curves:
    plotting.preload()
    analysis = analyse(plan.including(parameter), with_tests=view == TESTS)
    table = range_table(analysis, None if view == TESTS else parameter)
    return Curves(graph_of(analysis, parameter, view), _with_efforts(table, plan))


def _with_efforts(table: Table, plan: Plan) -> Table:
    """Beside the first column go the inputs that move with it, if they are few, and the tags that all come to."""
    assert plan.sweep
    along, in_all = plan.sweep.along, tuple(totals(plan).round().tolist())
    columns = dict(along) if len(along) < _MOST_RELEASES_TABLED else {}
    if plan.sweep.name in plan.releases and in_all != plan.sweep.points:
        columns["In all"] = in_all
    texts = [aligned(column) for column in columns.values()]
    rows = [[first, *(column[i] for column in texts), *rest] for i, (first, *rest) in enumerate(table.rows)]
    return table._replace(headers=[table.headers[0], *columns, *table.headers[1:]], rows=rows)


class GraphCanvas(Canvas):
    """The data bar follows the mouse, a click pins it, and a drag zooms."""

    def __init__(self, owner: "CurvesScreen") -> None:
        super().__init__(owner.paint_graph, "graph", owner.step)
        self._owner = owner

    def on_mouse_move(self, event: events.MouseMove) -> None:
        self.act(partial(self._owner.point_at, event.x))

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self.capture_mouse()
        self.act(partial(self._owner.start_drag, event.x))

    def on_mouse_up(self, event: events.MouseUp) -> None:
        self.release_mouse()
        self.act(partial(self._owner.end_drag, event.x))


class CurvesScreen(AnalysisView):
    def __init__(self, planner: Planner, plan: Plan) -> None:
        super().__init__(planner, plan)
        sweep = with_curve(plan).sweep
        assert sweep
        self._sweep: Sweep = sweep
        self._cursor = sweep.points[0] if plan.sweep else plan.base[sweep.name]
        self._window = (sweep.points[0], sweep.points[-1])
        self._pin: float | None = None
        self._drag: float | None = None
        self._layout_shown, self._chosen_view = _BOTH, ""
        self._curves: Live[Curves] = Live(planner.jobs)
        self._charts = ChartCache()
        self._graph_canvas = GraphCanvas(self)
        self._lower = Horizontal(self.table, self.details, id="lower")

    @property
    def _swept(self) -> Plan:
        return self.plan._replace(sweep=self._sweep)

    @property
    def _label(self) -> str:
        return ranged(self._swept).label

    @property
    def _views(self) -> list[str]:
        return sorted(views(self.plan, self.parameter), key=lambda view: view != PRECISION)

    @property
    def _view(self) -> str:
        return self._chosen_view if self._chosen_view in self._views else self._views[0]

    def chosen_setting(self) -> Mapping[str, float]:
        return setting_at(self._sweep, self._index(self._cursor))

    def request_answers(self) -> None:
        super().request_answers()
        question = self._sweep, self.parameter, self._view
        self._curves.ask(question, partial(_curves_of, self._swept, self.parameter, self._view))

    def caption(self) -> str:
        caption = capitalised(subject_of(self.plan, self.parameter, self._view))
        has_room = len(caption) + len(self.plan.title) + _TITLE_BAR_MARGINS <= self.planner.size.width
        return f"{caption}  {self.plan.title}" if has_room else caption

    def hint(self) -> str:
        if self.live.value and (warnings := warning_texts(self.live.value.analysis)):
            return f"! (i for more) {warnings[0]}"
        hints = {"p": "parameter", "i": "inputs and counts", "v": "view"}
        if len(self._views) > 1:
            hints["m"] = "other curves"
        return f"arrows move   {self.key_hints(hints)}"

    def body(self) -> Iterable[Widget]:
        return self._graph_canvas, Canvas(self._paint_readout, "readout"), self._lower

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._graph_canvas, self._layout_shown != _TABLE)
        self.place(
            self._lower,
            self._layout_shown != _GRAPH,
            height=height - 5 if self._layout_shown == _TABLE else max((height - 9) // 3, 3),
        )
        self.place(self.details, width >= _DETAILS_FROM)
        curves = self._curves.value
        self.table.show(
            (bool(curves), self._sweep, self.parameter, self._view == TESTS),
            (lambda: curves.table) if curves else None,
            self.planner.look.lettering,
            self._index(self._cursor),
        )

    def navigate(self, key: str) -> bool:
        distance = movement({"left": "up", "right": "down"}.get(key, key), 10, len(self._sweep.points))
        if distance is not None:
            self.step(distance)
        return distance is not None

    def commands(self) -> list[Command]:
        commands = [
            Command("a", "All parameters at this row, in a table", self._show_all, "all parameters"),
            Command("g", "Go to a value", self._ask_for_value, "go to"),
            Command("space", "Pin the data bar here, or unpin it", self._toggle_pin, "pin"),
            Command("z", "Zoom: to between the pin and the bar, or around the bar", self._zoom, "zoom"),
            Command("0", "Reset the zoom", self._reset, "reset" if self._is_zoomed else ""),
            Command("e", "Export, copy or print", self._export, "export"),
            Command("v", "View: graph and table, graph, or table", self._next_layout, "view"),
            Command("p", "Parameter to show", self.choose_parameter, "parameter"),
            Command("i", "Inputs, expected counts and warnings at this row", self.show_details, "inputs"),
        ]
        if len(self._views) > 1:
            commands.append(Command("m", "Measure: the curve of another, such as power", self._next_view, was="c"))
        return commands

    def help_blocks(self) -> Iterable[Block]:
        yield Heading("Curves")
        yield Paragraph(
            "The arrow keys move the data bar along the curves and down the table together; Page Up and Page Down "
            "take ten steps. With a mouse the bar follows the pointer, a click pins it, and a drag zooms in."
        )
        yield Paragraph(
            "With no range, the curve takes all releases together from half to double, and all else stays as it is. "
            "For a curve against anything else, go back and give that input a range. The curves are the formula's: "
            "for a number that has been checked by simulation, set a target."
        )

    def select_row(self, row: int) -> None:
        self._move_to(self._sweep.points[max(0, min(row, len(self._sweep.points) - 1))])

    def step(self, distance: int) -> None:
        self.select_row(self._index(self._cursor) + distance)

    def point_at(self, screen_x: int) -> None:
        if chart := self._charts.chart:
            self._cursor = min(self._sweep.points, key=lambda x: abs(x - chart.value_at(screen_x - 1)))

    def start_drag(self, screen_x: int) -> None:
        self.point_at(screen_x)
        self._drag = self._cursor

    def end_drag(self, screen_x: int) -> None:
        self.point_at(screen_x)
        start, self._drag = self._drag, None
        if start is not None and abs(self._index(start) - self._index(self._cursor)) > 1:
            self._window = (min(start, self._cursor), max(start, self._cursor))
        elif start is not None:
            self._toggle_pin()

    def paint_graph(self, frame: Frame) -> None:
        if graph := self._graph():
            bars = {x: ("┊", "second") for x in (self._pin, self._drag) if x is not None}
            bars[self._cursor] = ("│", "strong")
            frame.rows(self._charts.get(graph, frame.width - 2, frame.height, frame.look).lines(bars))
        else:
            frame.say(self._curves.error or "Working...", "error" if self._curves.error else "faint")

    def _paint_readout(self, frame: Frame) -> None:
        graph = self._graph()
        if graph is None:
            return
        for glyph, tone, x in (("│ bar", "strong", self._cursor), ("┊ pin", "second", self._pin)):
            if x is None:
                continue
            readings = (self._reading(series.label, series.y[self._index(x)]) for series in graph.series)
            frame.row(Span(f" {glyph}  {self._label} {exact(x)}", tone), Span("   " + "   ".join(readings)))

    def _reading(self, label: str, height: float) -> str:
        if self._view in (PRECISION, RELATIVE):
            return f"±{significant(height) if self._view == PRECISION else percent(height)} ({label})"
        return f"{label} {significant(height) if self._view == CV else percent(height)}"

    def _graph(self) -> Graph | None:
        return self._curves.value.graph._replace(window=self._window) if self._curves.value else None

    @property
    def _is_zoomed(self) -> bool:
        return self._window != (self._sweep.points[0], self._sweep.points[-1])

    def _show_all(self) -> None:
        self.planner.show(ResultsScreen(self.planner, self.plan, self.chosen_setting()))

    def _index(self, x: float) -> int:
        return bisect_left(self._sweep.points, x)

    def _move_to(self, x: float) -> None:
        """The window follows a bar that leaves it."""
        low, high = map(self._index, self._window)
        shift = min(self._index(x) - low, 0) + max(self._index(x) - high, 0)
        self._cursor, self._window = x, (self._sweep.points[low + shift], self._sweep.points[high + shift])

    def _ask_for_value(self) -> None:
        name, points, _ = self._sweep
        kind = self.plan.fields[name].kind if name in self.plan.fields else kinds.COUNT
        allowed = f"from {exact(points[0])} to {exact(points[-1])}"

        def accept(text: str) -> None:
            try:
                x = parse_number(text, kind._replace(allowed=allowed, low=points[0], high=points[-1]))
            except InputError as error:
                raise InputError(f"{name} {error}", error.suggestion) from None
            # A value between two points is worked out exactly, and joins the table.
            self._sweep = through(self._swept, x)
            self._move_to(x)

        self.planner.show(Prompt(self.planner, f"Go to {self._label}", "", accept, f"Any value {allowed}."))

    def _toggle_pin(self) -> None:
        self._pin = None if self._pin == self._cursor else self._cursor

    def _zoom(self) -> None:
        points, here = self._sweep.points, self._index(self._cursor)
        if self._pin is not None and self._pin != self._cursor:
            between = (min(self._pin, self._cursor), max(self._pin, self._cursor))
            if between != self._window:
                self._window = between
                return
        low, high = map(self._index, self._window)
        size = min(max((high - low) // 2, 2), len(points) - 1)
        first = max(0, min(here - size // 2, len(points) - 1 - size))
        self._window = (points[first], points[first + size])

    def _reset(self) -> None:
        self._window = (self._sweep.points[0], self._sweep.points[-1])

    def _next_layout(self) -> None:
        self._layout_shown = (self._layout_shown + 1) % 3

    def _next_view(self) -> None:
        offered = self._views
        self._chosen_view = offered[(offered.index(self._view) + 1) % len(offered)]

    def _export(self) -> None:
        plan, parameter, view, window, pin = self._swept, self.parameter, self._view, self._window, self._pin

        def graph() -> Graph:
            return curve_of(plan, parameter, view)._replace(window=window, pin=pin)

        ExportActions(self.planner, plan, graph=graph).offer()

"""The results screen for a range: curves and a table, which share one cursor."""

from bisect import bisect_left
from collections.abc import Iterable
from functools import partial

from textual import events
from textual.containers import Horizontal
from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.numbers import exact, percent, significant
from ss_tui.planning.analysis import analyse
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.graph import PRECISION, TESTS, Graph, graph_of, views
from ss_tui.report.lettering import Span
from ss_tui.report.pages.study import range_table
from ss_tui.study.parsing import parse_number
from ss_tui.study.plan import Plan, Sweep
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.dialogs.prompt import Prompt
from ss_tui.tui.screens.results import AnalysisView, ResultsScreen
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command, movement
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.chart import ChartCache

_BOTH, _GRAPH, _TABLE = range(3)
_DETAILS_FROM = 130


def open_results(planner: Planner, plan: Plan) -> None:
    planner.show(CurvesScreen(planner, plan) if plan.sweep else ResultsScreen(planner, plan))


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
        self._cursor = self._sweep.points[0]
        self._window = (self._sweep.points[0], self._sweep.points[-1])
        self._pin: float | None = None
        self._drag: float | None = None
        self._layout_shown, self._view = _BOTH, views(plan)[0]
        self._charts = ChartCache()
        self._drawn: tuple[object, Graph] | None = None
        self._graph_canvas = GraphCanvas(self)
        self._lower = Horizontal(self.table, self.details, id="lower")

    @property
    def _sweep(self) -> Sweep:
        assert self.plan.sweep
        return self.plan.sweep

    @property
    def _label(self) -> str:
        return self.plan.fields[self._sweep.name].label

    def caption(self) -> str:
        return f"{'Power' if self._view == TESTS else self.parameter} against {self._label}  {self.plan.title}"

    def hint(self) -> str:
        warnings = self.live.value.warnings if self.live.value else ()
        keys = "arrows move   p parameter   i inputs and counts" + "   c curve" * (len(views(self.plan)) > 1)
        return f"! (i for more) {warnings[0]}" if warnings else keys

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
        analysis, subject = self.live.value, None if self._view == TESTS else self.parameter
        table = partial(range_table, analysis, subject) if analysis else None
        self.table.show(
            (bool(analysis), self._sweep, subject),
            table,
            self.planner.look.lettering,
            self._index(self._cursor),
        )

    def navigate(self, key: str) -> bool:
        distance = movement({"left": "up", "right": "down"}.get(key, key), 10, len(self._sweep.points))
        if distance is not None:
            self.step(distance)
        return distance is not None

    def commands(self) -> list[Command]:
        other_curves = Command("c", "Curve: precision, power or the chance of the standard", self._next_view, "curve")
        return [
            Command("g", "Go to a value", self._ask_for_value, "go to"),
            Command("space", "Pin the data bar here, or unpin it", self._toggle_pin, "pin"),
            Command("z", "Zoom: to between the pin and the bar, or around the bar", self._zoom, "zoom"),
            Command("0", "Reset the zoom", self._reset, "reset"),
            Command("v", "View: graph and table, graph, or table", self._next_layout, "view"),
            Command("e", "Export, copy or print", self._export, "export"),
            Command("p", "Parameter to show", self.choose_parameter, "parameter"),
            Command("i", "Inputs, expected counts and warnings", self.show_details, "inputs"),
            *[other_curves] * (len(views(self.plan)) > 1),
        ]

    def help_blocks(self) -> Iterable[Block]:
        yield Heading("Curves")
        yield Paragraph(
            "The arrow keys move the data bar along the curves and down the table together; Page Up and Page Down "
            "take ten steps. With a mouse the bar follows the pointer, a click pins it, and a drag zooms in."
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
            bars = {x: ("┊", "second") for x in (self._pin, self._drag) if x is not None} | {
                self._cursor: ("│", "strong")
            }
            frame.rows(self._charts.get(graph, frame.width - 2, frame.height, frame.look).lines(bars))
        else:
            frame.say(self.live.error or "Working...", "error" if self.live.error else "faint")

    def _paint_readout(self, frame: Frame) -> None:
        graph = self._graph()
        if graph is None:
            return
        for glyph, tone, x in (("│ bar", "strong", self._cursor), ("┊ pin", "second", self._pin)):
            if x is None:
                continue
            heights = [(series.label, series.y[self._index(x)]) for series in graph.series]
            readings = (
                f"±{significant(y)} ({label})" if self._view == PRECISION else f"{label} {percent(y)}"
                for label, y in heights
            )
            frame.row(Span(f" {glyph}  {self._label} {exact(x)}", tone), Span("   " + "   ".join(readings)))

    def _graph(self) -> Graph | None:
        if self.live.value is None:
            return None
        key = (self._sweep, self.parameter, self._view)
        if self._drawn is None or self._drawn[0] != key:
            self._drawn = key, graph_of(self.live.value, self.parameter, self._view)
        return self._drawn[1]._replace(window=self._window)

    def _index(self, x: float) -> int:
        return bisect_left(self._sweep.points, x)

    def _move_to(self, x: float) -> None:
        """The window follows a bar that leaves it."""
        low, high = map(self._index, self._window)
        shift = min(self._index(x) - low, 0) + max(self._index(x) - high, 0)
        self._cursor, self._window = x, (self._sweep.points[low + shift], self._sweep.points[high + shift])

    def _ask_for_value(self) -> None:
        points, field = self._sweep.points, self.plan.fields[self._sweep.name]
        allowed = f"from {exact(points[0])} to {exact(points[-1])}"

        def accept(text: str) -> None:
            try:
                x = parse_number(text, field.kind._replace(allowed=allowed, low=points[0], high=points[-1]))
            except InputError as error:
                raise InputError(f"{field.name} {error}") from None
            # A value between two points is worked out exactly, and joins the table.
            self.plan = self.plan._replace(sweep=self._sweep._replace(points=tuple(sorted({*points, x}))))
            self._move_to(x)

        self.planner.show(Prompt(self.planner, f"Go to {field.label}", "", accept, f"Any value {allowed}."))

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
        offered = views(self.plan)
        self._view = offered[(offered.index(self._view) + 1) % len(offered)]

    def _export(self) -> None:
        plan, parameter, view, window, pin = self.plan, self.parameter, self._view, self._window, self._pin
        ExportActions(
            self.planner,
            plan,
            graph=lambda: graph_of(analyse(plan), parameter, view)._replace(window=window, pin=pin),
        ).offer()

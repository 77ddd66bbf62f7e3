"""A graph in characters. The curves are drawn once, and the data bar and pin are laid over them."""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Line, Span, line_width, width_of
from ss_tui.report.ticks import round_steps, tick_label, ticks
from ss_tui.tui.terminal.look import Look
from ss_tui.tui.widgets.plotting import raster, why_no_curves

_MARKERS = ("*", "·", "x", "o", "+", "#", "=", "~")
_ASCII_MARKERS = ("*", ".", *_MARKERS[2:])
_TONES = ("accent", "second", "good", "warning")
_TARGET = "-"
_X_LABEL_FROM = 10


class Chart:
    def __init__(self, graph: Graph, width: int, height: int, look: Look) -> None:
        self.graph, self.look, self.width = graph, look, width
        self._markers = _ASCII_MARKERS if look.lettering.ascii else _MARKERS
        self._planned = "@" if look.lettering.ascii else "●"
        self.header = list(self._header())
        self._has_x_label = height - len(self.header) >= _X_LABEL_FROM
        self.rows = max(height - len(self.header) - (3 if self._has_x_label else 2), 2)
        self._low, self._high, self._y_ticks = _y_scale(graph, self.rows)
        self.left = max(map(len, self._y_ticks.values()), default=0) + 1
        self.columns = max(width - self.left - 1, 2)
        self._cells = [[(" ", "")] * self.columns for _ in range(self.rows)]
        if reason := why_no_curves():
            for cells, text in zip(self._cells, look.lettering.wrap(reason, self.columns - 1), strict=False):
                cells[1 : 1 + len(text)] = [(character, "warning") for character in text]
        else:
            self._draw()

    def column(self, x: float) -> int:
        return round(float(self._across(x)) * (self.columns - 1))

    def value_at(self, screen_x: int) -> float:
        low, high = self.graph.window
        return low + (high - low) * max(0, min((screen_x - self.left) / (self.columns - 1), 1))

    def lines(self, bars: dict[float, tuple[str, str]] | None = None) -> list[Line]:
        """`bars` are vertical lines behind the curves, each with its glyph and tone."""
        overlay = {self.column(x): look for x, look in (bars or {}).items() if not why_no_curves()}
        lines = list(self.header)
        for y, cells in enumerate(self._cells):
            row = [overlay[x] if x in overlay and cell[0] in (" ", _TARGET) else cell for x, cell in enumerate(cells)]
            axis = f"{self._y_ticks[y]:>{self.left - 1}}┤" if y in self._y_ticks else f"{'│':>{self.left}}"
            runs = (Span("".join(cell[0] for cell in run), tone) for tone, run in groupby(row, lambda cell: cell[1]))
            lines.append([Span(axis, "faint"), *runs])
        return lines + self._x_axis()

    def _draw(self) -> None:
        graph, look = self.graph, self.look
        if graph.target:
            self._cells[self._row(graph.target[0])] = [(_TARGET, "good")] * self.columns
        for i, series in reversed(list(enumerate(graph.series))):
            marker = self._markers[i % len(self._markers)]
            if i == 0 and not look.lettering.ascii:
                marker = "braille" if look.braille else "hd"
            heights = (series.y - self._low) / (self._high - self._low)
            rows = raster(self._across(series.x), heights, self.columns, self.rows, marker)
            for cells, drawn in zip(self._cells, rows, strict=False):
                for x, character in enumerate(drawn[: self.columns]):
                    if character not in " \u2800":
                        cells[x] = (character, _TONES[i % len(_TONES)])
        for planned, height in graph.planned_points():
            self._cells[self._row(height)][self.column(planned)] = (self._planned, "strong")

    def _across(self, x: Any) -> Any:
        low, high = self.graph.window
        return (x - low) / (high - low or 1)

    def _row(self, y: float) -> int:
        return max(0, min(round((self._high - y) / (self._high - self._low) * (self.rows - 1)), self.rows - 1))

    def _header(self) -> Iterator[Line]:
        lettering = self.look.lettering
        keys = [(self._sample(i), _TONES[i % len(_TONES)], series.label) for i, series in enumerate(self.graph.series)]
        if self.graph.target:
            keys.append((_TARGET * 2, "good", self.graph.target[1]))
        if self.graph.planned_points():
            keys.append((self._planned, "strong", self.graph.planned_label))
        line = [Span(lettering.clip(self.graph.y_label, self.width), "faint")]
        for glyphs, tone, label in keys:
            text = " " + lettering.clip(label, self.width - 6)
            if line_width(line) + 2 + width_of(glyphs + text) > self.width:
                yield line
                line = []
            line += [Span(f"  {glyphs}" if line else glyphs, tone), Span(text)]
        yield line

    def _sample(self, index: int) -> str:
        """A short stretch of a curve, for the legend."""
        if index or self.look.lettering.ascii:
            return self._markers[index % len(self._markers)] * 2
        return "⠒⠒" if self.look.braille else "▀▀"

    def _x_axis(self) -> list[Line]:
        axis, labels = ["─"] * self.columns, ""
        for x, text in ticks(*self.graph.window, self.columns // 12 + 1, self.graph.whole_x):
            column = self.column(x)
            start = min(max(self.left + column - len(text) // 2, 0), self.width - len(text))
            if start >= len(labels) and 0 <= column < self.columns:
                axis[column], labels = "┬", f"{labels:<{start}}{text} "
        rows = [f"{'└':>{self.left}}{''.join(axis)}", labels]
        if self._has_x_label:
            label = self.look.lettering.clip(self.graph.x_label, self.width)
            indent = min(self.left + (self.columns - width_of(label)) // 2, self.width - width_of(label))
            rows.append(" " * indent + label)
        return [[Span(row, "faint")] for row in rows]


def _y_scale(graph: Graph, rows: int) -> tuple[float, float, dict[int, str]]:
    """The tightest limits that put each round tick exactly on a row, and the ticks' labels by row."""
    low, high = graph.y_limits()
    least_apart = 3 if rows > 16 else 2 if rows > 5 else 1
    scales = sorted(
        (step / apart, apart, step)
        for apart in range(least_apart, max(min((rows - 1) // 2, 8), least_apart) + 1)
        for step in round_steps((high - low) / (rows - 1) * apart)
    )
    for unit, apart, step in scales:
        bottom, top = math.floor(low / unit + 1e-10), math.ceil(high / unit - 1e-10)
        if (spare := rows - 1 - (top - bottom)) >= 0:
            bottom = max(bottom - (spare if graph.shows_chances else spare // 2), 0)
            top, ceiling = bottom + rows - 1, 1 + 1e-9 if graph.shows_chances else math.inf
            marks = (i for i in range(bottom, top + 1) if i % apart == 0 and i * unit <= ceiling)
            return bottom * unit, top * unit, {top - i: tick_label(i * unit, step) for i in marks}
    return low, high, {}


class ChartCache:
    """Keeps the last chart, since a step of the data bar must not redraw the curves."""

    def __init__(self) -> None:
        self._key: object = None
        self.chart: Chart | None = None

    def get(self, graph: Graph, width: int, height: int, look: Look) -> Chart:
        # Arrays do not compare, so a graph is known by its series' identity and its window.
        key = (id(graph.series), graph.window, width, height, look)
        if self.chart is None or key != self._key:
            self._key, self.chart = key, Chart(graph, width, height, look)
        return self.chart

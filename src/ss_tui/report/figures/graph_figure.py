"""Curves and histograms, properly drawn. Lines differ in dash as well as colour, so they read in grey."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ss_tui.numbers import exact, significant
from ss_tui.report.blocks import Histogram
from ss_tui.report.figures.drawing import FAINT, INK, PALE, WATER, Drawn, drawing, encoded, shortened, wrapped
from ss_tui.report.graph import Graph
from ss_tui.report.ticks import ticks

_COLOURS = (WATER, "#c2571a", "#2d7a3e", "#6b3fa0")
_DASHES = ("solid", (0, (5, 2)), (0, (6, 2, 1, 2)), (0, (1.5, 1.5)))
_MARKERS = ("", "o")
_TITLE_SIZE = 10.5
LEGEND_ROW = 13


def graph_file(graph: Graph, kind: str, height_inches: float = 4.8) -> Drawn:
    with drawing():
        figure = Figure((7.5, height_inches), layout="constrained")
        axes = figure.add_subplot()
        draw_graph(axes, graph, 450)
        figure.legend(loc="outside lower center", ncols=legend_columns(graph), frameon=False, handlelength=3)
        return encoded(figure, kind)


def histogram_file(histogram: Histogram, kind: str) -> Drawn:
    with drawing():
        figure = Figure((6.5, 2.2), layout="constrained")
        draw_histogram(figure.add_subplot(), histogram)
        return encoded(figure, kind)


def legend_columns(graph: Graph) -> int:
    is_long = graph.pin is not None or any(len(series.label) > 12 for series in graph.series)
    return 2 if is_long or len(graph.series) > 2 else 4


def legend_rows(graph: Graph) -> int:
    marks = [graph.target is not None, graph.pin is not None, bool(graph.planned_points())]
    return math.ceil((len(graph.series) + marks.count(True)) / legend_columns(graph))


def draw_graph(axes: Axes, graph: Graph, width: float) -> None:
    """Everything but the legend, which the caller places below."""
    for i, series in enumerate(graph.series):
        label = shortened(series.label, width / 2 - 45, 9)
        lone = np.isfinite(series.y).sum() == 1
        axes.plot(
            series.x,
            series.y,
            color=_COLOURS[i % 4],
            linestyle=_DASHES[i % 4],
            linewidth=1.8,
            marker="o" if lone else _MARKERS[i // 4 % 2],
            markevery=None if lone else 10,
            markersize=4,
            # matplotlib leaves a label that starts with an underscore out of the legend.
            label=f"\u200b{label}" if label.startswith("_") else label,
        )
    if graph.target:
        axes.axhline(graph.target[0], color=INK, linewidth=1, linestyle=(0, (1, 2)), label=graph.target[1])
    if planned := graph.planned_points():
        across, heights = zip(*planned, strict=True)
        axes.plot(across, heights, "D", color=INK, markersize=5, clip_on=False, label=graph.planned_label)
    if graph.pin is not None and graph.window[0] <= graph.pin <= graph.window[1]:
        heights = tuple(series.height_at(graph.pin) for series in graph.series)
        axes.axvline(
            graph.pin,
            color=FAINT,
            linewidth=1,
            label=f"at {exact(graph.pin)}: {', '.join(map(significant, heights))}",
        )
        axes.plot([graph.pin] * len(heights), heights, "o", color=INK, markersize=4, clip_on=False)
    low, high = graph.window
    y_limits = graph.y_limits(padding=0.04)
    axes.set(xlim=(low, high) if high > low else (low - 1, low + 1), ylim=y_limits)
    _frame(axes, graph.whole_x)
    marks = ticks(*y_limits, 8)
    axes.set_yticks([y for y, _ in marks], [text for _, text in marks])
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_title("\n".join(title_lines(graph, width)), loc="left", size=_TITLE_SIZE, weight="bold")
    axes.set(xlabel=shortened(graph.x_label, width, 9), ylabel=graph.y_label)


def title_lines(graph: Graph, width: float) -> list[str]:
    """One or two."""
    first, *rest = wrapped(graph.title[:400].replace("\n", " "), width, _TITLE_SIZE, bold=True)
    return [first, shortened(" ".join(rest), width, _TITLE_SIZE, bold=True)] if rest else [first]


def draw_histogram(axes: Axes, histogram: Histogram) -> None:
    axes.stairs(histogram.counts, histogram.edges, fill=True, facecolor=PALE, edgecolor=WATER, linewidth=1)
    axes.set(xlim=(histogram.edges[0], histogram.edges[-1]), xlabel=histogram.label, ylabel="Runs")
    if histogram.planned is not None and histogram.edges[0] <= histogram.planned <= histogram.edges[-1]:
        axes.axvline(histogram.planned, color=INK, linewidth=1, linestyle="dashed", label="planned")
        axes.legend(frameon=False, loc="upper right")
    _frame(axes, whole_x=False)


def _frame(axes: Axes, whole_x: bool) -> None:
    low, high = axes.get_xlim()
    marks = ticks(low, high, 9 if high < 1e6 else 5, whole_x)
    axes.set_xticks([x for x, _ in marks], [text for _, text in marks])
    axes.spines[["top", "right"]].set_visible(False)

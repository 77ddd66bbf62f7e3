"""A laid-out diagram, properly drawn."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Circle, FancyBboxPatch, Polygon

from ss_tui.report.blocks import Picture
from ss_tui.report.diagram_layout import Layout, Node, lay_out_in_bands
from ss_tui.report.figures.drawing import FAINT, INK, PALE, WATER, Drawn, drawing, encoded, sheet, shortened
from ss_tui.report.lettering import Lettering, width_of

# One character cell, in points. It is wider than the font's digits, so what fits in cells fits when drawn.
CELL, ROW, FONT = 5.6, 21.0, 8.5
_NOTE_ROW = 12.0
_MARGIN = 18
_FIGURE_CELLS = 110


def diagram_file(picture: Picture, title: str, kind: str) -> Drawn:
    bands = lay_out_in_bands(picture, Lettering(), _FIGURE_CELLS)
    width = max(max(band.width for band in bands) * CELL, 320) + 2 * _MARGIN
    top = _MARGIN + (18.0 if title else 0.0)
    with drawing():
        figure, axes = sheet(width, top + sum(map(band_height, bands)) + _MARGIN)
        axes.text(_MARGIN, _MARGIN + 6, shortened(title, width - 2 * _MARGIN, 11, True), size=11, weight="bold")
        for band in bands:
            draw_band(axes, band, _MARGIN, top)
            top += band_height(band)
        return encoded(figure, kind)


def band_height(layout: Layout) -> float:
    return _row_centres(layout)[-1] + ROW * 0.8


def draw_band(axes: Axes, layout: Layout, left: float, top: float, scale: float = 1) -> None:
    rows = [top + centre * scale for centre in _row_centres(layout)]

    def x(cell: float) -> float:
        return left + (cell + 0.5) * CELL * scale

    def stroke(xs: Sequence[float], ys: Sequence[float], dead: bool) -> None:
        style = (0, (2, 2)) if dead else "solid"
        axes.plot(xs, ys, color=FAINT if dead else WATER, linewidth=1.5 * scale, linestyle=style, zorder=1)

    for track in layout.tracks:
        stroke([x(track.x0), x(track.x1)], [rows[track.y]] * 2, track.dead)
    for link in layout.links:
        stroke([x(link.x)] * 2, rows[link.y - 1 : link.y + 1], link.dead)
    for node in layout.nodes:
        _draw_node(axes, node, x(node.x), rows[node.y], scale)
    for label in layout.labels:
        on_track = label.text.startswith(" ")
        axes.text(
            x(label.x + width_of(label.text) * label.anchor - 0.5) - (2 if label.anchor == 1 else 0),
            rows[label.y],
            label.text.strip(),
            size=FONT * scale,
            ha="right" if label.anchor == 1 else "center",
            va="center_baseline",
            color=INK if label.inputs else FAINT,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 2} if on_track else None,
        )


def _row_centres(layout: Layout) -> list[float]:
    lanes = max(track.y for track in layout.tracks)
    return [8 + ROW * min(y, lanes + 0.9) + _NOTE_ROW * max(y - lanes - 1, 0) for y in range(layout.height)]


def _draw_node(axes: Axes, node: Node, x: float, y: float, scale: float) -> None:
    unit = 7 * scale
    if node.mark == "none":
        axes.add_patch(Circle((x, y), unit * 0.55, color=WATER, zorder=3))
        return
    if node.mark == "point":
        axes.plot([x, x], [y - unit / 2, y + unit / 2], color=WATER, linewidth=scale)
        return
    if node.mark == "dam":
        half = ROW * scale / 2
        corners = [
            (x - unit / 2, y - half),
            (x + unit / 2, y - half),
            (x + unit / 2, y + half),
            (x - unit / 2, y + half),
        ]
        axes.add_patch(Polygon(corners, facecolor="#8c8c8c", edgecolor="none", zorder=2))
        return
    is_main = node.mark == "main site"
    look: dict[str, Any] = {
        "facecolor": WATER if is_main else PALE,
        "edgecolor": WATER,
        "linewidth": scale,
        "zorder": 3,
    }
    if node.mark == "net":
        axes.add_patch(Circle((x, y), unit * 1.1, hatch=None if node.tag else "xxxxx", **look))
    else:
        axes.add_patch(
            FancyBboxPatch((x - unit, y - unit), 2 * unit, 2 * unit, f"round,pad=0,rounding_size={unit / 3}", **look)
        )
    axes.text(
        x,
        y,
        node.tag,
        size=7.5 * scale,
        ha="center",
        va="center_baseline",
        color="white" if is_main else INK,
        zorder=4,
    )

"""Blocks flowed onto the pages of a PDF."""

import io
from collections.abc import Callable, Sequence
from datetime import datetime

from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.patches import Rectangle

from ss_tui._version import __version__
from ss_tui.report.blocks import Block, Bullets, Heading, Histogram, Paragraph, Picture, Table
from ss_tui.report.diagram_layout import lay_out_in_bands
from ss_tui.report.figures import diagram_figure, graph_figure
from ss_tui.report.figures.drawing import (
    ALERT,
    FAINT,
    INK,
    WATER,
    Drawn,
    drawing,
    proofread,
    sheet,
    text_width,
    wrapped,
)
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering, printable

# US Letter, in points, with margins that also leave it whole on A4.
_WIDTH, _HEIGHT, _MARGIN = 612.0, 792.0, 56.0
_ROOM = _WIDTH - 2 * _MARGIN
_BODY, _LEADING, _CELL_GAP, _BAR = 9.0, 12.5, 12.0, 110.0
# In characters. Only a document pasted as a name is longer, and it would take minutes to set.
_LONGEST_LABEL, _LONGEST_PARAGRAPH = 400, 10_000
_APPENDIX_ROOM = 170
_GRAPH_HEIGHTS = 120, 220
_COLOURS = {"faint": FAINT, "warning": ALERT, "error": ALERT}


def pdf_file(blocks: Sequence[Block], date: datetime, progress: Callable[[float], None]) -> Drawn:
    out = io.BytesIO()
    metadata = {"CreationDate": date, "Creator": f"ss-tui {__version__}"}
    with drawing(), PdfPages(out, metadata=metadata) as pages:
        flow = _Flow(pages)
        for i, block in enumerate(blocks):
            progress(i / len(blocks))
            flow.add(block)
        flow.finish_page()
    return Drawn(out.getvalue(), flow.boxed)


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}…"


class _Flow:
    def __init__(self, pages: PdfPages) -> None:
        self.pages, self.number = pages, 0
        self.heading: Heading | None = None
        self.boxed: set[str] = set()
        self.start_page()

    def start_page(self) -> None:
        self.figure, self.axes = sheet(_WIDTH, _HEIGHT)
        self.number, self.y = self.number + 1, _MARGIN

    def finish_page(self) -> None:
        self.axes.text(_MARGIN, _HEIGHT - 32, f"ss-tui {__version__}", size=8, color=FAINT)
        self.axes.text(_WIDTH - _MARGIN, _HEIGHT - 32, str(self.number), size=8, color=FAINT, ha="right")
        self.boxed |= proofread(self.figure)
        self.figure.savefig(self.pages, format="pdf")  # type: ignore[arg-type]

    def need(self, height: float) -> bool:
        """Make room, and set any waiting heading, which so stays with what follows it. True on a new page."""
        heading, self.heading = self.heading, None
        is_full = self.y + height + (30 if heading else 0) > _HEIGHT - _MARGIN and self.y > _MARGIN
        if is_full:
            self.finish_page()
            self.start_page()
        if heading:
            self.y += 6
            self.write(heading.text, 11, WATER, bold=True)
            self.y += 3
        return is_full

    def write(self, text: str, size: float = _BODY, colour: str = INK, bold: bool = False, bullet: str = "") -> None:
        indent = 12 if bullet else 0
        lines = wrapped(_cut(text, _LONGEST_PARAGRAPH), _ROOM - indent, size, bold)
        self.need(size * 1.4 * min(len(lines), 8))
        for i, line in enumerate(lines):
            self.need(size * 1.4)
            self.y += size * 1.4
            if bullet and not i:
                self.axes.text(_MARGIN, self.y - 3, bullet, size=size, color=colour)
            self.axes.text(
                _MARGIN + indent,
                self.y - 3,
                line,
                size=size,
                color=colour,
                weight="bold" if bold else "normal",
            )

    def add(self, block: Block) -> None:
        before = self.y
        match block:
            case Heading(text, True):
                self.need(_HEIGHT if block.starts_page else _APPENDIX_ROOM)
                self.y += 14 if self.y > _MARGIN else 0
                self.write(_cut(text, _LONGEST_LABEL), 16 if block.starts_page else 14, bold=True)
            case Heading():
                if block.starts_page:
                    self.need(_HEIGHT)
                self.heading = block
            case Paragraph(text, "answer"):
                self.y += 8
                self.write(_cut(text, _LONGEST_LABEL), 18, WATER, bold=True)
            case Paragraph(text, tone) if text:
                self.write(text, colour=_COLOURS.get(tone, INK), bold=tone == "strong")
            case Bullets(items, tone):
                for item in items:
                    self.write(item, colour=_COLOURS.get(tone, INK), bullet="!" if tone == "warning" else "•")
            case Table():
                self.table(block)
            case Picture():
                self.picture(block)
            case Graph():
                self.graph(block)
            case Histogram():
                graph_figure.draw_histogram(self.inset(110, above=8, below=34), block)
        if self.y != before:
            self.y += 7

    def inset(self, height: float, above: float, below: float) -> Axes:
        self.need(above + height + below)
        self.y += above + height + below
        return self.figure.add_axes(
            ((_MARGIN + 56) / _WIDTH, 1 - (self.y - below) / _HEIGHT, (_ROOM - 76) / _WIDTH, height / _HEIGHT)
        )

    def graph(self, graph: Graph) -> None:
        columns = graph_figure.legend_columns(graph)
        above = 12 + 14 * len(graph_figure.title_lines(graph, _ROOM - 60))
        below = 44 + graph_figure.LEGEND_ROW * graph_figure.legend_rows(graph)
        # It shrinks a little rather than leave its page.
        least, most = _GRAPH_HEIGHTS
        left = _HEIGHT - _MARGIN - self.y - above - below - (31 if self.heading else 1)
        height = left if least <= left < most else most
        axes = self.inset(height, above, below)
        graph_figure.draw_graph(axes, graph, _ROOM - 60)
        axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -34 / height), ncols=columns, frameon=False, handlelength=3
        )

    def picture(self, picture: Picture) -> None:
        bands = lay_out_in_bands(picture, Lettering(), int(_ROOM / diagram_figure.CELL / 0.85))
        scale = min(1, _ROOM / ((max(band.width for band in bands) + 1) * diagram_figure.CELL))
        for band in bands:
            height = diagram_figure.band_height(band) * scale
            self.need(height)
            diagram_figure.draw_band(self.axes, band, _MARGIN, self.y, scale)
            self.y += height

    def table(self, table: Table) -> None:
        rows = [[printable(_cut(cell, _LONGEST_LABEL)) for cell in row] for row in (table.headers, *table.rows)]
        widths = [
            max(text_width(cell, _BODY, table.has_total) for cell in column) for column in zip(*rows, strict=True)
        ]
        room = _ROOM - _BAR if table.bars else _ROOM
        for column in sorted(table.text_columns, key=lambda column: -widths[column]):
            widths[column] = min(
                widths[column], max(widths[column] - (sum(widths) + _CELL_GAP * len(widths) - room), 80)
            )
        scale = min(1, room / (sum(widths) + _CELL_GAP * len(widths)))
        self.need(_LEADING * (len(rows) if len(rows) <= 14 else 4))
        for index, row in enumerate(rows):
            cells = [wrapped(cell, width, _BODY) for cell, width in zip(row, widths, strict=True)]
            if self.need(_LEADING * max(map(len, cells))):
                self.row([[head] for head in rows[0]], widths, table, scale, 0)
            self.row(cells, widths, table, scale, index)

    def row(
        self, cells: Sequence[Sequence[str]], widths: Sequence[float], table: Table, scale: float, index: int
    ) -> None:
        if not any(map(any, cells)):
            return
        x, is_total = _MARGIN, table.has_total and index == len(table.rows)
        if is_total:
            self.rule(widths, scale)
        for column, (lines, width) in enumerate(zip(cells, widths, strict=True)):
            flush_left = column in table.text_columns
            for depth, line in enumerate(filter(None, lines), 1):
                self.axes.text(
                    x if flush_left else x + width * scale,
                    self.y + _LEADING * depth - 3,
                    line,
                    size=_BODY * scale,
                    ha="left" if flush_left else "right",
                    color=INK if index else FAINT,
                    weight="bold" if is_total else "normal",
                )
            x += (width + _CELL_GAP) * scale
        if table.bars and index:
            self.axes.add_patch(
                Rectangle((x, self.y + 2.5), _BAR * table.bars[index - 1], 7.5, color=WATER, linewidth=0)
            )
        self.y += _LEADING * max(map(len, cells))
        if not index:
            self.rule(widths, scale)

    def rule(self, widths: Sequence[float], scale: float) -> None:
        length = (sum(widths) + _CELL_GAP * (len(widths) - 1)) * scale
        self.axes.plot([_MARGIN, _MARGIN + length], [self.y + 1] * 2, color=FAINT, linewidth=0.5)
        self.y += 2

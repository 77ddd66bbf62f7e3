"""Blocks as lines of text, for the screen and for files."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest

from ss_tui.numbers import amount
from ss_tui.report.blocks import Block, Bullets, Heading, Histogram, Paragraph, Picture, Table
from ss_tui.report.diagram_layout import lay_out_in_bands
from ss_tui.report.graph import Graph
from ss_tui.report.lettering import Lettering, Line, Span, to_ascii, width_of
from ss_tui.report.text.diagram import draw_text
from ss_tui.report.ticks import ticks

_GAP = 2
_NARROWEST_TEXT = 14
_BAR_WIDTH = (10, 30)


def plain_text(blocks: Iterable[Block], lettering: Lettering, width: int = 100) -> str:
    text = "".join("".join(span.text for span in line).rstrip() + "\n" for line in lines_of(blocks, lettering, width))
    return to_ascii(text) if lettering.ascii else text


def lines_of(
    blocks: Iterable[Block],
    lettering: Lettering,
    width: int,
    draw_graph: Callable[[Graph], list[Line]] | None = None,
) -> list[Line]:
    """Graphs are left out unless there is a way to draw them."""
    lines: list[Line] = []
    previous: Block | None = None
    for block in blocks:
        if isinstance(block, Graph):
            drawn = draw_graph(block) if draw_graph else []
        else:
            drawn = list(_block_lines(block, lettering, width))
        if drawn:
            follows_on = isinstance(previous, Heading) or (
                isinstance(previous, Paragraph) and previous.tone == "strong" and isinstance(block, Paragraph)
            )
            if lines and not follows_on:
                lines.append([])
            lines += drawn
            previous = block
    return lines


def _block_lines(block: Block, lettering: Lettering, width: int) -> Iterator[Line]:
    match block:
        case Heading(text, major):
            rows = lettering.wrap(text, width)
            yield from ([Span(row, "heading")] for row in rows)
            if major:
                yield [Span("═" * max(map(width_of, rows)), "rule")]
        case Paragraph(text, tone):
            yield from ([Span(row, tone)] for row in lettering.wrap(text, width) if text)
        case Bullets(items, tone):
            for item in items:
                for i, row in enumerate(lettering.wrap(item, width - 2)):
                    yield [
                        Span("  " if i else "! " if tone == "warning" else "- ", tone or "faint"),
                        Span(row, tone),
                    ]
        case Table():
            yield from _table(block, lettering, width)
        case Histogram():
            yield from _histogram(block, lettering, width)
        case Picture():
            for i, band in enumerate(lay_out_in_bands(block, lettering, min(width, 90))):
                if i:
                    yield []
                yield from draw_text(band)


def _table(table: Table, lettering: Lettering, width: int) -> Iterator[Line]:
    rows = [[lettering.spell(cell) for cell in row] for row in (table.headers, *table.rows)]
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]
    room = width - (_BAR_WIDTH[0] + _GAP if table.bars else 0)
    for column in sorted(table.text_columns, key=lambda column: -widths[column]):
        excess = sum(widths) + _GAP * (len(widths) - 1) - room
        widths[column] = min(widths[column], max(widths[column] - excess, _NARROWEST_TEXT))
    for part, columns in enumerate(_column_groups(widths, room)):
        if part:
            yield []
        bar_room = min(width - sum(widths[c] + _GAP for c in columns), _BAR_WIDTH[1])
        for index, row in enumerate(rows):
            cells = [lettering.wrap(row[c], widths[c]) if width_of(row[c]) > widths[c] else [row[c]] for c in columns]
            for depth, texts in enumerate(zip_longest(*cells, fillvalue="") if any(row) else ()):
                fitted = [
                    lettering.fit(text, widths[c], c not in table.text_columns)
                    for c, text in zip(columns, texts, strict=True)
                ]
                line = [Span((" " * _GAP).join(fitted), "" if index else "faint")]
                if table.bars and index and not (depth or part):
                    bar = ("#" if lettering.ascii else "▄") * max(round(table.bars[index - 1] * bar_room), 1)
                    line.append(Span(" " * _GAP + bar, "accent"))
                yield line


def _column_groups(widths: Sequence[int], room: int) -> list[list[int]]:
    """A table that is too wide goes on below, with its first column repeated."""
    groups = [[0]]
    for column in range(1, len(widths)):
        if len(groups[-1]) > 1 and sum(widths[c] + _GAP for c in groups[-1]) + widths[column] > room:
            groups.append([0])
        groups[-1].append(column)
    return groups


def _histogram(histogram: Histogram, lettering: Lettering, width: int) -> Iterator[Line]:
    each = max(1, min(width // len(histogram.counts), 3))
    span, tallest = each * len(histogram.counts), max(histogram.counts)
    low, high = histogram.edges[0], histogram.edges[-1]
    height = 7 if width > 100 else 4  # At 80x24 the verdict must still fit below.
    halves = [round(count / tallest * height * 2) for count in histogram.counts]

    def column(x: float) -> int:
        return min(int((x - low) / (high - low) * span), span - 1)

    planned = histogram.planned if histogram.planned is not None and low <= histogram.planned <= high else None
    key = "" if planned is None else f" (▲ planned {amount(planned)})"
    yield [Span(lettering.clip(histogram.label + key, width), "heading")]
    for level in reversed(range(height)):
        glyphs = (
            "_" if count and not (half or level) else " ▄█"[max(0, min(half - 2 * level, 2))]
            for half, count in zip(halves, histogram.counts, strict=True)
        )
        yield [Span("".join(glyph * each for glyph in glyphs), "accent")]
    axis, labels = ["─"] * span, ""
    for x, text in ticks(low, high, span // 8):
        start = column(x) - len(text) // 2
        if len(labels) <= start <= span - len(text):
            axis[column(x)], labels = "┬", f"{labels:<{start}}{text} "
    if planned is not None:
        axis[column(planned)] = "▲"
    yield [Span("".join(axis), "faint")]
    yield [Span(labels, "faint")]

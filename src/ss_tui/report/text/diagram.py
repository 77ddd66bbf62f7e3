"""A laid-out diagram in characters."""

from itertools import groupby

from ss_tui.report.diagram_layout import Layout, node_text
from ss_tui.report.lettering import Line, Span, width_of


def draw_text(layout: Layout, highlight: str = "", left: int = 0) -> list[Line]:
    cells = [[(" ", "")] * (layout.width + 1) for _ in range(layout.height)]

    def put(x: int, y: int, text: str, tone: str) -> None:
        # A wide character takes a second, empty cell, and a combining mark shares the cell before it.
        pieces: list[str] = []
        for character in text:
            if width_of(character) or not pieces:
                pieces += [character, ""][: max(width_of(character), 1)]
            else:
                pieces[-1] += character
        cells[y][x : x + len(pieces)] = [(piece, tone) for piece in pieces]

    for x0, x1, y, dead in layout.tracks:
        cells[y][x0 : x1 + 1] = [("·", "faint") if dead else ("─", "water")] * (x1 - x0 + 1)
    merges = {(link.x, link.y) for link in layout.links if not link.forks}
    for x, y, dead, forks in layout.links:
        if forks:
            runs_on = cells[y - 1][x + 1][0] != " "
            put(x, y - 1, "├" if cells[y - 1][x][0] == "└" else "┬" if runs_on else "┐", "water")
            put(x, y, "└", "faint" if dead else "water")
        else:
            put(x, y - 1, "┤" if (x, y - 1) in merges else "┐", "water")
    for x, y, mark, tag in layout.nodes:
        text = node_text(mark, tag)
        put(
            x - len(text) // 2,
            y,
            text,
            {"none": "accent", "main site": "accent", "point": "water"}.get(mark, "strong"),
        )
    for label in layout.labels:
        margin = len(label.text) - len(label.text.lstrip())
        put(label.x, label.y, label.text, "")
        tone = "cursor" if highlight in label.inputs else "" if label.inputs else "faint"
        put(label.x + margin, label.y, label.text.strip(), tone)
    return [
        [
            Span("".join(character for character, _ in run), tone)
            for tone, run in groupby(row[left:], lambda cell: cell[1])
        ]
        for row in cells
    ]

"""A scrolling page of blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ss_tui.report.lettering import Line
from ss_tui.tui.state.commands import movement
from ss_tui.tui.widgets.canvas import Frame

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block
    from ss_tui.report.graph import Graph

_WIDEST = 120


class Reader:
    def __init__(self) -> None:
        self.top, self._height = 0, 10
        self._key: object = None
        self._lines: list[Line] = []

    def press(self, key: str) -> bool:
        distance = movement("pagedown" if key == "space" else key, self._height - 1, 10**6)
        if distance is not None:
            self.scroll(distance)
        return distance is not None

    def scroll(self, distance: int) -> None:
        self.top = max(0, min(self.top + distance, len(self._lines) - self._height))

    def paint(self, frame: Frame, version: object, blocks: Callable[[], Iterable[Block]]) -> None:
        """The blocks are laid out again only when `version` or the frame's shape changes."""
        from ss_tui.report.text.lines import lines_of
        from ss_tui.tui.widgets.chart import Chart

        first_row = len(frame.lines)
        self._height, width = frame.height - first_row, min(frame.width - 3, _WIDEST)

        def draw_graph(graph: Graph) -> list[Line]:
            named = graph._replace(y_label=graph.title)
            return Chart(named, width, max(min(self._height - 12, 26), 12), frame.look).lines()

        if (key := (version, width, self._height, frame.look)) != self._key:
            self._key, self._lines = key, lines_of(blocks(), frame.lettering, width, draw_graph)
        self.scroll(0)
        frame.rows(self._lines[self.top : self.top + self._height])
        if self.top:
            frame.mark_more(first_row, "▲")
        if self.top + self._height < len(self._lines):
            frame.mark_more(frame.height - 1, "▼")

"""The designs by name beside a study, for the mouse. The keyboard reaches them through `n`."""

from collections.abc import Callable
from functools import cached_property

from ss_tui.report.lettering import Span
from ss_tui.study.study import Study
from ss_tui.tui.widgets.canvas import Button, Canvas, Frame, cropped
from ss_tui.tui.widgets.design_list import design_items
from ss_tui.tui.widgets.menu import Item


class Sidebar:
    def __init__(self, open_study: Callable[[Study], None]) -> None:
        self.canvas = Canvas(self._paint, "sidebar", self._scroll)
        self._open_study, self._top = open_study, 0

    @cached_property
    def _items(self) -> list[Item]:
        """Made when first shown, since it loads every design."""
        return design_items(self._open_study)

    def _scroll(self, direction: int) -> None:
        self._top += direction

    def _paint(self, frame: Frame) -> None:
        items = [item for item in self._items if item.run]
        room, width = frame.height - 1, frame.width - 1
        self._top = max(0, min(self._top, len(items) - room))
        frame.row(Span(" New, by design", "heading"))
        # With room to spare, a gap parts the families.
        for item in self._items if len(self._items) <= room else items[self._top : self._top + room]:
            frame.row(Button(f"  {item.label}", "faint", item.run) if item.run else Span(""))
        while len(frame.lines) < frame.height:
            frame.row()
        frame.width = width
        if self._top + room < len(items):
            frame.mark_more(room, "▼")
        frame.lines = [[*cropped(line, width), Span("│", "rule")] for line in frame.lines]
        frame.width = width + 1

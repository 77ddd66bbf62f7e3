"""A list to choose from, with headings."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ss_tui.report.lettering import Span, width_of
from ss_tui.tui.state.commands import movement
from ss_tui.tui.widgets.canvas import Action, Button, Frame, scrolled


class Item(NamedTuple):
    label: str
    run: Action | None = None
    """None for a heading."""
    detail: str = ""
    subject: str = ""
    """The name of the starter or design that it opens."""
    nested: bool = False
    """Set in, under the item that it belongs to."""
    tone: str = ""


class Menu:
    def __init__(self, items: Sequence[Item], start: str = "") -> None:
        self._top, self._height = 0, 10
        self.show(items, start)

    def show(self, items: Sequence[Item], start: str = "") -> None:
        """The cursor goes to the item with the label `start`, or else to the first."""
        self.items = items
        self._choices = [i for i, item in enumerate(items) if item.run]
        self._position = next((n for n, i in enumerate(self._choices) if items[i].label == start), 0)

    @property
    def item(self) -> Item | None:
        return self.items[self._choices[self._position]] if self._choices else None

    def press(self, key: str) -> bool:
        distance = movement(key, self._height - 1, len(self.items))
        if distance is not None:
            self.move(distance)
        return distance is not None

    def move(self, distance: int) -> None:
        self._position = max(0, min(self._position + distance, len(self._choices) - 1))

    def choose(self, index: int | None = None) -> None:
        self._position = self._position if index is None else self._choices.index(index)
        if self.item and self.item.run:
            self.item.run()

    def paint(self, frame: Frame) -> None:
        self._height, first_row = frame.height - len(frame.lines), len(frame.lines)
        current = self._choices[self._position] if self._choices else 0
        self._top = top = scrolled(self._top, current - 1, current, self._height, len(self.items))
        widths = {nested: self._label_width(frame, nested) for nested in (False, True)}
        for i, item in list(enumerate(self.items))[top : top + self._height]:
            if item.run is None:
                frame.row(Span(f" {item.label}", "heading"))
                continue
            here, choose = i == current, partial(self.choose, i)
            mark, tone = (">", "cursor") if here else (" ", item.tone)
            margin = f"   {mark}" if item.nested else f" {mark}"
            label = f" {frame.lettering.fit(item.label, widths[item.nested])} "
            detail = frame.lettering.clip(item.detail, frame.width - len(margin) - width_of(label) - 1)
            frame.row(
                Span(margin, "heading"),
                Button(label, tone, choose),
                Button(f" {detail}", "" if here else "faint", choose),
            )
        if top:
            frame.mark_more(first_row, "▲")
        if top + self._height < len(self.items):
            frame.mark_more(frame.height - 1, "▼")

    def _label_width(self, frame: Frame, nested: bool) -> int:
        items = [item for item in self.items if item.run and item.nested == nested]
        longest = max((width_of(frame.lettering.spell(item.label)) for item in items), default=0)
        longest_detail = max((width_of(item.detail) for item in items), default=0)
        if not longest_detail:
            return frame.width - 4
        room = frame.width - 4 - min(longest_detail + 1, frame.width // 2)
        return min(longest, max(room, 16))

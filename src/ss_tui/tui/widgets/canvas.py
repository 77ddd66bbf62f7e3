"""The one widget behind every region: it paints lines from state, and refreshes only those that changed.

Text reaches the terminal as segments and never meets a markup parser.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol, cast

from rich.segment import Segment
from textual import events
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from ss_tui.report.lettering import Line, Span, line_width, printable, width_of
from ss_tui.tui.terminal.look import Look

Action = Callable[[], object]
RIGHT_BUTTON = 3


class Stage(Protocol):
    """What a canvas needs of the app."""

    look: Look

    def perform_later(self, action: Action) -> None: ...


class Button(NamedTuple):
    text: str
    tone: str
    click: Action
    right_click: Action | None = None


class Frame:
    """One painting of a canvas, top to bottom."""

    def __init__(self, width: int, height: int, look: Look) -> None:
        self.width, self.height, self.look = width, height, look
        self.lettering = look.lettering
        self.lines: list[Line] = []
        self.buttons: list[tuple[int, range, Button]] = []

    def row(self, *parts: Span | Button, fill: str = "") -> None:
        line: Line = []
        for part in parts:
            span = Span(self.lettering.spell(part.text), part.tone)
            if isinstance(part, Button):
                left = line_width(line)
                self.buttons.append((len(self.lines), range(left, left + width_of(span.text)), part))
            line.append(span)
        self.lines.append([*line, Span(" " * (self.width - line_width(line)), fill)])

    def rows(self, lines: Iterable[Line], indent: int = 1) -> None:
        self.lines += ([Span(" " * indent), *line] for line in lines)

    def say(self, text: str, tone: str = "") -> None:
        self.rows([Span(row, tone)] for row in self.lettering.wrap(text, self.width - 2))

    def rule(self, title: str = "", tone: str = "faint") -> None:
        label = f" {self.lettering.clip(title, self.width - 4)} " if title else ""
        self.lines.append([Span("─" if title else "", "rule"), Span(label, tone), Span("─" * self.width, "rule")])

    def mark_more(self, y: int, label: str) -> None:
        """Say at the right-hand end of a row that there is more out of sight."""
        if 0 <= y < len(self.lines):
            self.lines[y] = [
                *cropped(self.lines[y], self.width - len(label) - 1),
                Span(f" {label}", "accent"),
            ]


def cropped(line: Line, width: int) -> Line:
    """Cut or padded to exactly this many cells."""
    result = []
    for text, tone in line:
        text = printable(text)[: max(width, 0) * 4]
        while (size := width_of(text)) > max(width, 0):
            text = text[: -max(1, (size - width) // 2)]
        if text:
            result.append(Span(text, tone))
        width -= size
    return [*result, Span(" " * width)] if width > 0 else result


def scrolled(top: int, first: int, last: int, height: int, total: int) -> int:
    """The nearest offset that shows rows `first` to `last`, or at least the last."""
    return max(0, min(max(min(top, first), last - height + 1), total - height))


class Canvas(Widget):
    def __init__(self, paint: Callable[[Frame], None], id: str, wheel: Callable[[int], object] | None = None) -> None:
        super().__init__(id=id)
        self._paint, self._wheel = paint, wheel
        self._frame: Frame | None = None

    @property
    def _stage(self) -> Stage:
        return cast(Stage, self.app)

    def redraw(self) -> None:
        old = self._frame
        if old is None or (old.width, old.height) != self.size or old.look != self._stage.look:
            # It is painted when Textual asks for its lines, and so only once before the first frame.
            self._frame = None
            self.refresh()
            return
        new = self._painted()
        if rows := [y for y, (before, now) in enumerate(zip(old.lines, new.lines, strict=True)) if before != now]:
            self.refresh(*(Region(0, y, new.width, 1) for y in rows))

    def render_line(self, y: int) -> Strip:
        frame = self._frame
        if frame is None or (frame.width, frame.height) != self.size:
            frame = self._painted()
        line = frame.lines[y] if y < len(frame.lines) else []
        return Strip([Segment(text, frame.look.style(tone)) for text, tone in line])

    def on_click(self, event: events.Click) -> None:
        for y, columns, button in self._frame.buttons if self._frame else ():
            action = button.right_click if event.button == RIGHT_BUTTON else button.click
            if y == event.y and event.x in columns and action:
                self.act(action)

    def on_mouse_scroll_up(self) -> None:
        self._turn_wheel(-1)

    def on_mouse_scroll_down(self) -> None:
        self._turn_wheel(1)

    def act(self, action: Action) -> None:
        """In turn with the keys, and only if this screen is still in front by then."""
        screen = self.screen
        self._stage.perform_later(lambda: screen is self.app.screen and action())

    def _turn_wheel(self, direction: int) -> None:
        if wheel := self._wheel:
            self.act(lambda: wheel(direction))

    def _painted(self) -> Frame:
        frame = self._frame = Frame(*self.size, self._stage.look)
        if frame.width and frame.height:
            self._paint(frame)
        blank: list[Line] = [[]] * frame.height
        frame.lines = [cropped(line, frame.width) for line in (frame.lines + blank)[: frame.height]]
        return frame

"""The box that every dialog is drawn in."""

from textual import events
from textual.app import ComposeResult

from ss_tui.report.lettering import Span
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame, cropped
from ss_tui.tui.widgets.layer import Layer, Shell

_WIDTH = 80
CANCEL_KEYS = ("escape", "ctrl+c")


class Dialog(Layer):
    def __init__(self, planner: Shell, title: str, keys: str) -> None:
        super().__init__(planner)
        self._title, self._keys = title, keys
        self._box = Canvas(self._paint_box, "dialog", self.turn_wheel)

    def paint(self, frame: Frame) -> None: ...

    def turn_wheel(self, direction: int) -> None: ...

    def closes_on_escape(self) -> bool:
        return True

    def cancel(self) -> None:
        self.planner.back()

    def close_and(self, action: Action) -> None:
        self.planner.back()
        action()

    def compose(self) -> ComposeResult:
        self.fit_to(*self.planner.size)
        yield self._box

    def content_height(self, width: int) -> int:
        trial = Frame(width, 100, self.planner.look)
        self.paint(trial)
        return len(trial.lines)

    def fit_to(self, width: int, height: int) -> None:
        self.place(self._box, height=max(min(self.content_height(max(min(width, _WIDTH) - 2, 1)) + 2, height - 2), 1))

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self._box.act(self.cancel)

    def _paint_box(self, frame: Frame) -> None:
        inner = Frame(max(frame.width - 2, 1), max(frame.height - 2, 1), frame.look)
        self.paint(inner)

        def border(corners: str, label: str, tone: str) -> None:
            middle = [
                Span("─", "accent"),
                Span(f" {frame.lettering.clip(label, inner.width - 4)} ", tone),
                Span("─" * inner.width, "accent"),
            ]
            frame.lines.append([Span(corners[0], "accent"), *cropped(middle, inner.width), Span(corners[1], "accent")])

        border("┌┐", self._title, "strong")
        for line in (inner.lines + [[]] * inner.height)[: inner.height]:
            frame.lines.append([Span("│", "accent"), *cropped(line, inner.width), Span("│", "accent")])
        border("└┘", self._keys, "faint")
        frame.buttons = [
            (y + 1, range(columns.start + 1, columns.stop + 1), button) for y, columns, button in inner.buttons
        ]

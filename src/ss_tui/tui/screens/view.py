"""What all screens share. The app hands each key straight to the one in front, so none overtakes another."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import Screen
from textual.widget import Widget

from ss_tui.report.lettering import Span, width_of
from ss_tui.study.study import Study
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Button, Canvas, Frame

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block
    from ss_tui.tui.app import PlannerApp

SMALLEST = (60, 16)
_MOST_MESSAGE_ROWS = 4


class Layer(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""

    def __init__(self, planner: "PlannerApp") -> None:
        super().__init__()
        self.planner = planner
        self.workspace = planner.workspace

    def press(self, key: str) -> None: ...

    def paste(self, text: str) -> None: ...

    def draft(self) -> Study | None:
        """The current study with whatever is half typed, for the recovery copy."""
        return None

    def is_obsolete(self) -> bool:
        return False

    def request_answers(self) -> None:
        """Ask workers for whatever the present state needs."""

    def fit_to(self, width: int, height: int) -> None:
        """Size and show the regions."""

    def redraw(self) -> None:
        if self.is_mounted:
            self.fit_to(*self.planner.size)
            for canvas in self.query(Canvas):
                canvas.redraw()

    def on_resize(self) -> None:
        self.planner.call_later(self.planner.perform, lambda: None)

    def place(self, widget: Widget, shown: bool = True, height: int | None = None) -> None:
        """Styles are set only when they change, since each change costs a layout."""
        if widget.display != shown:
            widget.display = shown
        if height is not None and (widget.styles.height is None or widget.styles.height.cells != height):
            widget.styles.height = height


class View(Layer):
    """A whole screen: a title, a body, a line for messages, and the keys."""

    def __init__(self, planner: "PlannerApp") -> None:
        super().__init__(planner)
        self._status = Canvas(self._paint_status, "status")
        self._too_small = Canvas(self._paint_too_small, "too-small")
        self._whole = Vertical(id="window")

    def body(self) -> Iterable[Widget]:
        return ()

    def caption(self) -> str:
        return ""

    def hint(self) -> str:
        return ""

    def commands(self) -> list[Command]:
        return []

    def help_blocks(self) -> Iterable["Block"]:
        return ()

    def navigate(self, key: str) -> bool:
        """Keys that move or type rather than command."""
        return False

    def leave_cell(self) -> None:
        """Enter whatever is being typed, before a command acts."""

    def footer(self) -> Sequence[Command]:
        return [command for command in self.all_commands() if command.hint]

    def all_commands(self) -> list[Command]:
        return [*self.commands(), *self.planner.commands(self)]

    def press(self, key: str) -> None:
        if not self.navigate(key) and (
            command := next((c for c in self.all_commands() if key in c.keys.split()), None)
        ):
            self.run_command(command)

    def run_command(self, command: Command) -> None:
        self.leave_cell()
        command.run()

    def compose(self) -> ComposeResult:
        self.fit_to(*self.planner.size)
        with self._whole:
            yield Canvas(self._paint_title, "title")
            yield Vertical(*self.body(), id="body")
            yield self._status
            yield Canvas(self._paint_footer, "footer")
        yield self._too_small

    def fit_to(self, width: int, height: int) -> None:
        fits = width >= SMALLEST[0] and height >= SMALLEST[1]
        self.place(self._whole, fits)
        self.place(self._too_small, not fits)
        rows = self.planner.look.lettering.wrap(self.planner.message.text, width - 4)
        self.place(self._status, height=1 if len(rows) == 1 else min(len(rows), _MOST_MESSAGE_ROWS) + 1)

    def _paint_title(self, frame: Frame) -> None:
        lettering, source = frame.lettering, self.workspace.source
        name = lettering.clip(source.path.name, 24) if source else "new session" if self.workspace.tabs else ""
        file = (
            name + " (unsaved changes)" * self.workspace.unsaved
            if not self.caption()
            else "unsaved" * self.workspace.unsaved
        )
        right = "  : commands "
        left = lettering.clip(
            self.caption() or file, frame.width - 11 - len(right) - width_of(file) * bool(self.caption())
        )
        middle = lettering.fit(file * bool(self.caption()), frame.width - 9 - width_of(left) - len(right), right=True)
        frame.row(
            Span(" ss-tui  ", "bar key"),
            Span(left, "bar strong"),
            Span(middle, "bar faint"),
            Button(right[:3], "bar key", self._open_palette),
            Button(right[3:], "bar", self._open_palette),
        )

    def _open_palette(self) -> None:
        self.leave_cell()
        self.planner.open_palette(self)

    def _paint_status(self, frame: Frame) -> None:
        message = self.planner.message
        if frame.height > 1:
            frame.rule()
            frame.say(message.text, message.tone)
        else:
            frame.rule(message.text or self.hint(), message.tone if message.text else "faint")

    def _paint_footer(self, frame: Frame) -> None:
        entries = [(command.key.replace("ctrl+", "^"), command) for command in self.footer()]
        # The last two are the ways out and to help, which always show.
        while len(entries) > 2 and sum(len(key) + len(command.hint) + 3 for key, command in entries) - 1 > frame.width:
            del entries[-3]
        parts = []
        for key, command in entries:
            click = partial(self.run_command, command)
            parts += [Button(f" {key}", "bar key", click), Button(f" {command.hint} ", "bar", click)]
        frame.row(*parts, fill="bar")

    def _paint_too_small(self, frame: Frame) -> None:
        frame.say(f"The window is too small. ss-tui needs {SMALLEST[0]}x{SMALLEST[1]}.", "warning")


class Subview(View):
    """A screen about the current study, which Esc leaves."""

    def __init__(self, planner: "PlannerApp") -> None:
        super().__init__(planner)
        self._tab_id = self.workspace.tab.id if self.workspace.tabs else None

    def is_obsolete(self) -> bool:
        return self._tab_id is not None and not (self.workspace.tabs and self.workspace.tab.id == self._tab_id)

    def back(self) -> None:
        self.planner.back()

    def all_commands(self) -> list[Command]:
        shared = [command._replace(hint="help" * (command.key == "?")) for command in self.planner.commands(self)]
        return [*self.commands(), *shared, Command("escape", "Go back", self.back, "back")]

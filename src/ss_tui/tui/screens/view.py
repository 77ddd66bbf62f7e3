"""What all screens share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Protocol

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.widget import Widget

from ss_tui.report.lettering import Lettering, Span, width_of
from ss_tui.session.state import Preferences
from ss_tui.tui.actions.files import FileActions
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.notice import Notice
from ss_tui.tui.widgets.canvas import Button, Canvas, Frame
from ss_tui.tui.widgets.layer import Layer, Shell

if TYPE_CHECKING:
    from ss_tui.report.blocks import Block

SMALLEST = (60, 16)
QUIT_KEYS = "q ctrl+q ctrl+c"
_MOST_MESSAGE_ROWS = 4


class Planner(Shell, Protocol):
    """What a whole screen may ask of the app."""

    files: FileActions
    preferences: Preferences
    message: Notice
    has_model: bool
    """False for a moment at the start, while NumPy and the designs load behind the welcome screen."""

    def commands(self, view: View) -> list[Command]: ...

    def open_palette(self, view: View) -> None: ...

    def new_study(self) -> None: ...


class View(Layer):
    """A whole screen: a title, a body, a line for messages, and the keys."""

    planner: Planner

    def __init__(self, planner: Planner) -> None:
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

    def help_blocks(self) -> Iterable[Block]:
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

    def is_covered(self) -> bool:
        width, height = self.planner.size
        return width < SMALLEST[0] or height < SMALLEST[1]

    def press(self, key: str) -> None:
        if self.is_covered():
            files = self.planner.files
            commands = [Command("ctrl+s", "", files.save), Command(QUIT_KEYS, "", files.quit)]
        elif key == "escape" and self._escape_cancels():
            commands = [Command(key, "", self.planner.errands.cancel)]
        elif self.navigate(key):
            return
        else:
            commands = self.all_commands()
        if command := next((command for command in commands if key in command.keys.split()), None):
            self.run_command(command)

    def key_for(self, keys: str) -> str:
        return self.keymap.shown(keys)

    def key_hints(self, hints: Mapping[str, str]) -> str:
        """Each key as the user has it, before its words. Where they do not all fit, the first give way."""
        parts = [f"{' '.join(map(self.key_for, keys.split()))} {hint}" for keys, hint in hints.items()]
        while len(parts) > 1 and len("   ".join(parts)) > self.planner.size.width - 4:
            del parts[0]
        return "   ".join(parts)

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
        self.place(self._whole, not self.is_covered())
        self.place(self._too_small, self.is_covered())
        rows = self.planner.look.lettering.wrap(self._notice.text, width - 4)
        self.place(self._status, height=1 if len(rows) == 1 else min(len(rows), _MOST_MESSAGE_ROWS) + 1)

    @property
    def _notice(self) -> Notice:
        return self.planner.message if self.planner.message.text else self.planner.errands.notice

    def _escape_cancels(self) -> bool:
        return self.planner.errands.can_be_cancelled and not self.is_typing()

    def _paint_title(self, frame: Frame) -> None:
        lettering, right = frame.lettering, f"  {self.key_for(': ctrl+p')} commands "
        left, middle = self._file_status(lettering), ""
        if self.caption():
            left, middle = self.caption(), "unsaved" if self.workspace.unsaved else ""
        left = lettering.clip(left, frame.width - 11 - len(right) - len(middle))
        middle = lettering.fit(middle, frame.width - 9 - width_of(left) - len(right), right=True)
        frame.row(
            Span(" ss-tui  ", "bar key"),
            Span(left, "bar strong"),
            Span(middle, "bar faint"),
            Button(right[:-10], "bar key", self._open_palette),
            Button(right[-10:], "bar", self._open_palette),
        )

    def _file_status(self, lettering: Lettering) -> str:
        name = "new session" if self.workspace.tabs else ""
        if self.workspace.source:
            name = lettering.clip(self.workspace.source.path.name, 24)
        return f"{name} (unsaved changes)" if self.workspace.unsaved else name

    def _open_palette(self) -> None:
        self.leave_cell()
        self.planner.open_palette(self)

    def _paint_status(self, frame: Frame) -> None:
        message = self._notice
        if frame.height > 1:
            frame.rule()
            frame.say(message.text, message.tone)
        else:
            frame.rule(message.text or self.hint(), message.tone if message.text else "faint")

    def _paint_footer(self, frame: Frame) -> None:
        entries = [
            (key, command) for command in self.footer() if (key := self.key_for(command.keys).replace("ctrl+", "^"))
        ]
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
        frame.say(self._notice.text or f"{self.key_for('ctrl+s')} saves, and {self.key_for(QUIT_KEYS)} quits.")


class Subview(View):
    """A screen about the current study, which Esc leaves."""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._tab_id = self.workspace.tab.id if self.workspace.tabs else None

    def is_obsolete(self) -> bool:
        return self._tab_id is not None and not (self.workspace.tabs and self.workspace.tab.id == self._tab_id)

    def closes_on_escape(self) -> bool:
        return not (self.is_typing() or self.is_covered() or self._escape_cancels())

    def back(self) -> None:
        self.planner.back()

    def all_commands(self) -> list[Command]:
        shared = [
            command if command.hint == "help" else command._replace(hint="") for command in self.planner.commands(self)
        ]
        save = Command("ctrl+s", "Save the session", self.planner.files.save)
        return [*self.commands(), save, *shared, Command("escape", "Go back", self.back, "back")]

"""A screen or a dialog. The app hands each key straight to the one in front, so none overtakes another."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

from textual.geometry import Size
from textual.screen import Screen
from textual.widget import Widget

from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.errands import Errands
from ss_tui.tui.state.jobs import Jobs
from ss_tui.tui.state.keymap import Keymap
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Canvas, Stage

if TYPE_CHECKING:
    from ss_tui.study.study import Study


class Shell(Stage, Protocol):
    """What a dialog or an action may ask of the app."""

    workspace: Workspace
    jobs: Jobs
    errands: Errands
    keymap: Keymap

    @property
    def size(self) -> Size: ...

    def show(self, layer: Layer) -> None: ...

    def back(self) -> None: ...

    def say(self, text: str, tone: str = "", linger: bool = False) -> None: ...

    def copy_to_clipboard(self, text: str) -> None: ...


class Layer(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = ""
    in_burst = False
    """Whether the key being pressed came in one read with two lines or more, which nobody types."""

    def __init__(self, planner: Shell) -> None:
        super().__init__()
        self.planner = planner
        self.workspace = planner.workspace
        self._fitted_to: Size | None = None

    @property
    def keymap(self) -> Keymap:
        return self.planner.keymap.among(self.all_commands)

    def all_commands(self) -> list[Command]:
        return []

    def press(self, key: str) -> None: ...

    def paste(self, text: str) -> None: ...

    def is_covered(self) -> bool:
        """Whether the user cannot see what a key would do."""
        return False

    def is_typing(self) -> bool:
        """Whether letters are text just now, and not commands."""
        return False

    def keeps_text_from(self, key: str) -> bool:
        """Whether Esc and this key in one read are better taken for Alt, and ignored, than lose what is typed."""
        return False

    def closes_on_escape(self) -> bool:
        return False

    def preview_escape(self, shown: bool) -> None:
        """Look as if Esc had been pressed, or stop doing so. Nothing may be lost by it."""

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
            self._fitted_to = self.planner.size
            self.fit_to(*self.planner.size)
            for canvas in self.query(Canvas):
                canvas.redraw()

    def on_resize(self) -> None:
        if self._fitted_to != self.planner.size:
            self.planner.perform_later(lambda: None)

    def place(self, widget: Widget, shown: bool = True, height: int | None = None) -> None:
        """Styles are set only when they change, since each change costs a layout."""
        if widget.display != shown:
            widget.display = shown
        if height is not None and (widget.styles.height is None or widget.styles.height.cells != height):
            widget.styles.height = height

"""The part of the app that leans on Textual's internals. Written against Textual 8.2.8."""

from collections.abc import Iterable, Sequence

from rich.color import ColorSystem
from rich.segment import Segment
from textual import events
from textual.app import App
from textual.color import Color
from textual.filter import LineFilter
from textual.theme import Theme

from ss_tui.report.lettering import to_ascii
from ss_tui.tui.terminal.keyboard import Input, Keystroke, Paste, Typing


class Received(events.Event):
    """What our own driver has read."""

    def __init__(self, received: Input) -> None:
        super().__init__()
        self.received = received


class AsciiFilter(LineFilter):
    """The last line of defence: whatever a widget draws, only ASCII is sent."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [Segment(to_ascii(text), style, control) for text, style, control in segments]


class TextualApp(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, only_ascii: bool, only_ansi_colours: bool, themes: Iterable[Theme], theme: str) -> None:
        super().__init__(ansi_color=only_ansi_colours or None)
        # GNU screen passes COLORTERM on and then drops 24-bit colour, and 256 colours cost a slow link fewer bytes.
        if self.console.color_system == "truecolor":
            self.console._color_system = ColorSystem.EIGHT_BIT
        for each in themes:
            self.register_theme(each)
        self.theme = self._styled_for = theme
        self.stylesheet.set_variables(self.get_css_variables())
        self.animation_level = "none"
        self._ascii_filters = [AsciiFilter()] if only_ascii else []

    @property
    def is_leaving(self) -> bool:
        return self._exit

    async def receive(self, received: Input) -> None: ...

    def note_crash(self, error: Exception) -> None:
        """Called once, when an error is about to end the app."""

    async def on_event(self, event: events.Event) -> None:
        """Keys are acted on by the app, one at a time, and not passed through the widgets' separate queues.

        Textual's own key and paste events come from its drivers for Windows and for tests.
        """
        if isinstance(event, Received):
            await self.receive(event.received)
        elif isinstance(event, events.Key):
            key = event.character if event.is_printable and event.key != "space" else event.key
            await self.receive(Typing([Keystroke(key or "")]))
        elif isinstance(event, events.Paste):
            await self.receive(Paste(event.text))
        elif not isinstance(event, events.AppBlur | events.AppFocus):
            await super().on_event(event)

    def refresh_css(self, animate: bool = True) -> None:
        """Setting the first theme asks for this too, which would parse every style a second time at launch."""
        if self.theme != self._styled_for:
            self._styled_for = self.theme
            super().refresh_css(animate)

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._ascii_filters]

    def _handle_exception(self, error: Exception) -> None:
        """In place of Textual's traceback: leave in good order."""
        if self._exception is None:
            self.note_crash(error)
        self._return_code, self._exception = 1, self._exception or error
        self._exception_event.set()
        self._close_messages_no_wait()

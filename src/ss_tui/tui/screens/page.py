"""A screen that is one scrolling page, and the help built on it."""

from collections.abc import Callable, Iterable

from textual.widget import Widget

from ss_tui.report.blocks import Block, Heading, Paragraph, Table
from ss_tui.tui.screens.view import Planner, Subview, View
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.reader import Reader

_GLOSSARY = (
    "SE, the standard error, is how far an estimate typically lands from the truth. ± 95% is the half-width of "
    "the 95% confidence interval, about twice the SE. Smaller is better for both."
)


class Page(Subview):
    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.reader = Reader()

    def paint(self, frame: Frame) -> None: ...

    def body(self) -> Iterable[Widget]:
        yield Canvas(self.paint, "page", lambda direction: self.reader.scroll(3 * direction))

    def navigate(self, key: str) -> bool:
        return self.reader.press(key)


class TextPage(Page):
    def __init__(self, planner: Planner, caption: str, blocks: Callable[[], Iterable[Block]]) -> None:
        super().__init__(planner)
        self._caption, self._blocks = caption, blocks

    def caption(self) -> str:
        return self._caption

    def commands(self) -> list[Command]:
        return [Command("down", "Scroll", lambda: self.reader.scroll(1), "scroll")]

    def paint(self, frame: Frame) -> None:
        self.reader.paint(frame, None, self._blocks)


class HelpPage(TextPage):
    def __init__(self, planner: Planner, subject: View) -> None:
        keys = [[key, command.label] for command in subject.all_commands() if (key := subject.key_for(command.keys))]
        blocks = [
            *subject.help_blocks(),
            Heading("Reading the answer"),
            Paragraph(_GLOSSARY),
            Heading("Keys"),
            Table(["", ""], keys, (0, 1)),
        ]
        super().__init__(planner, "Help", lambda: blocks)

    def all_commands(self) -> list[Command]:
        shared = [command for command in super().all_commands() if command.key not in ("?", "q", "esc")]
        return [*shared, Command("escape ? q", "Go back", self.back, "back")]

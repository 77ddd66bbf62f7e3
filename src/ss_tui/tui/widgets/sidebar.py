"""The list of designs beside a study."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial

from ss_tui.model import designs
from ss_tui.report.blocks import Block
from ss_tui.report.lettering import Span
from ss_tui.report.pages.design import design_blocks
from ss_tui.study.study import Study
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame, cropped
from ss_tui.tui.widgets.catalogue import design_items
from ss_tui.tui.widgets.menu import Menu


class Sidebar:
    """While it is focused, the study screen takes its keys, pastes, footer, hint and help from here."""

    def __init__(self, design_name: str, open_study: Callable[[Study], None]) -> None:
        self.focused = False
        self.canvas = Canvas(self._paint, "sidebar", lambda direction: self._menu.move(direction))
        self._design_name, self._open_study = design_name, open_study

    @cached_property
    def _menu(self) -> Menu:
        """Made when first shown, since it loads every design."""
        design = designs.lookup(self._design_name)
        return Menu(list(design_items(self._start)), design.title if design else "")

    def press(self, key: str) -> bool:
        """Returns False for a key that is the screen's to act on."""
        if key == "enter":
            self._menu.choose()
        elif key in ("escape", "n", "right", "tab"):
            self.focused = False
        elif not self._menu.press(key):
            self.focused = key == "?"
            return False
        return True

    def paste(self, text: str) -> None: ...

    def is_typing(self) -> bool:
        """Whether letters are text, and not commands."""
        return False

    def footer(self, press: Callable[[str], None]) -> list[Command]:
        hints = {"enter": "start this design", "?": "about it", "escape": "back"}
        return [Command(key, "", partial(press, key), hint) for key, hint in hints.items()]

    def hint(self) -> str:
        return self._menu.item.detail if self._menu.item else ""

    def help_blocks(self) -> Iterable[Block]:
        item = self._menu.item
        return design_blocks(designs.find(item.design)) if item and item.design else ()

    def _start(self, study: Study) -> None:
        self.focused = False
        self._open_study(study)

    def _paint(self, frame: Frame) -> None:
        frame.width -= 1
        self._menu.paint(frame, self.focused, details=False)
        frame.lines = [[*cropped(line, frame.width), Span("│", "rule")] for line in frame.lines + [[]] * frame.height]
        frame.width += 1

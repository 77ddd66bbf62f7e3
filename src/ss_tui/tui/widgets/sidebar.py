"""The list of designs beside a study."""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from ss_tui.model import designs
from ss_tui.report.blocks import Block
from ss_tui.report.lettering import Span
from ss_tui.study.study import Study
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Canvas, Frame, cropped

if TYPE_CHECKING:
    from ss_tui.tui.widgets.catalogue import Catalogue


class Sidebar:
    """While it is focused, the study screen takes its keys, pastes, footer, hint and help from here."""

    def __init__(self, design_name: str, open_study: Callable[[Study], None]) -> None:
        self._is_focused = False
        self.canvas = Canvas(self._paint, "sidebar", lambda direction: self._catalogue.menu.move(direction))
        self._design_name, self._open_study = design_name, open_study

    @property
    def focused(self) -> bool:
        return self._is_focused

    @focused.setter
    def focused(self, is_focused: bool) -> None:
        if self._is_focused and not is_focused:
            self._catalogue.end_search()
        self._is_focused = is_focused

    @cached_property
    def _catalogue(self) -> "Catalogue":
        """Made when first shown, since it loads every design."""
        from ss_tui.tui.widgets.catalogue import Catalogue

        catalogue = Catalogue(self._start, is_narrow=True)
        if design := designs.lookup(self._design_name):
            catalogue.unfold(design.family, design.title)
        return catalogue

    def press(self, key: str) -> bool:
        """Returns False for a key that is the screen's to act on."""
        if self._catalogue.press(key):
            return True
        if key == "enter":
            self._catalogue.menu.choose()
        elif key == "/":
            self._catalogue.start_search()
        elif key in ("escape", "n", "right", "tab"):
            self.focused = False
        else:
            self.focused = key in ("?", "f1")
            return False
        return True

    def paste(self, text: str) -> None:
        self._catalogue.paste(text)

    def is_typing(self) -> bool:
        """Whether letters are text, and not commands."""
        return self._catalogue.is_searching

    def footer(self, press: Callable[[str], None]) -> list[Command]:
        if self.is_typing():
            return self._catalogue.search_keys()
        hints = {"enter": self._catalogue.enter_hint, "/": "search", "?": "about it", "escape": "back"}
        return [Command(key, "", partial(press, key), hint) for key, hint in hints.items()]

    def hint(self) -> str:
        item = self._catalogue.menu.item
        return item.detail if item else ""

    def help_blocks(self) -> Iterable[Block]:
        return self._catalogue.help_blocks()

    def _start(self, study: Study) -> None:
        self.focused = False
        self._open_study(study)

    def _paint(self, frame: Frame) -> None:
        self._catalogue.unfold_all_if_they_fit(frame.height)
        frame.width -= 1
        self._catalogue.paint(frame, self.focused)
        while len(frame.lines) < frame.height:
            frame.row()
        frame.lines = [[*cropped(line, frame.width), Span("│", "rule")] for line in frame.lines]
        frame.width += 1

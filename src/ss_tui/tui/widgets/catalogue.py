"""The designs under the questions that they answer, for the welcome screen and the sidebar."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from ss_tui.model import designs
from ss_tui.model.design import (
    ABUNDANCE_QUESTION,
    DAM_QUESTION,
    GROUPS_QUESTION,
    QUESTIONS,
    RIVER_QUESTION,
    YEARS_QUESTION,
    Design,
)
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.lettering import Span
from ss_tui.study.study import Study, example_study
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.design_search import matches
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.menu import Item, Menu


class Wording(NamedTuple):
    short: str
    """For the sidebar."""
    detail: str


_WORDINGS = {
    RIVER_QUESTION: Wording("Down a river", "PIT, acoustic or radio tags, reach by reach"),
    DAM_QUESTION: Wording("Dam or turbine", "Passage survival, balloon tags, transport"),
    GROUPS_QUESTION: Wording("Do groups differ?", "Hatchery and wild, doses, sizes, ages"),
    YEARS_QUESTION: Wording("Year to year", "Yearly survival of banded or tagged animals"),
    ABUNDANCE_QUESTION: Wording("Population size", "Population size, by mark and recapture"),
}
_COMMONEST = ("Single release", "Two groups", "Closed population")


def answering(question: str) -> list[Design[Any]]:
    found = [design for design in designs.catalogue() if design.family == question]
    return sorted(found, key=lambda design: design.title not in _COMMONEST)


def design_items(open_study: Callable[[Study], object]) -> Iterator[Item]:
    for question in QUESTIONS:
        yield from (_design_item(design, open_study) for design in answering(question))


def _design_item(design: Design[Any], open_study: Callable[[Study], object]) -> Item:
    return Item(design.title, lambda: open_study(example_study(design.name)), design.summary, design.name)


class Catalogue:
    """One question is unfolded at a time, and no design is loaded until one is. A search takes the list's place."""

    def __init__(
        self,
        open_study: Callable[[Study], object],
        others: Sequence[Item] = (),
        start: str = "",
        is_narrow: bool = False,
    ) -> None:
        """`others` follow the questions, and `start` is the label under the cursor."""
        self._open_study, self._others, self._is_narrow = open_study, others, is_narrow
        self._unfolded, self._shows_all = "", False
        self._search: Editor | None = None
        self._before_search = ""
        self.menu = Menu(self._items(), start)

    @property
    def is_searching(self) -> bool:
        return self._search is not None

    @property
    def question(self) -> str:
        """The one under the cursor, if any."""
        item = self.menu.item
        return next((question for question in QUESTIONS if item and item.label == self._label(question)), "")

    @property
    def enter_hint(self) -> str:
        if not self.question:
            return "start"
        return "hide its designs" if self.question == self._unfolded else "show its designs"

    def unfold(self, question: str, start: str = "") -> None:
        titles = [design.title for design in answering(question)]
        self._unfolded = question
        self.menu.show(self._items(), start if start in titles else titles[0])

    def fold(self) -> None:
        if self._unfolded:
            question, self._unfolded = self._unfolded, ""
            self.menu.show(self._items(), self._label(question))

    def unfold_all_if_they_fit(self, height: int) -> None:
        fit = len(QUESTIONS) + len(designs.NAMES) <= height
        if fit != self._shows_all and not self.is_searching:
            item = self.menu.item
            if item and item.design:
                self._unfolded = designs.find(item.design).family
            self._shows_all = fit
            self.menu.show(self._items(), item.label if item else "")

    def start_search(self) -> None:
        if self._search is None:
            self._before_search = self.menu.item.label if self.menu.item else ""
            self._search = Editor()
            self._show_matches(self._search)

    def end_search(self) -> None:
        if self._search is not None:
            self._search = None
            self.menu.show(self._items(), self._before_search)

    def press(self, key: str) -> bool:
        """Returns False for a key that neither moves nor types."""
        if self._search is None:
            return self.menu.press(key)
        if key == "escape":
            self.end_search()
        elif key == "enter":
            self.menu.choose()
        elif not self.menu.press(key):
            if not self._search.press(key):
                return False
            self._show_matches(self._search)
        return True

    def paste(self, text: str) -> None:
        if self._search is not None:
            self._search.insert(text)
            self._show_matches(self._search)

    def search_keys(self) -> list[Command]:
        hints = {"enter": "start this design", "escape": "back"}
        return [Command(key, "", partial(self.press, key), hint) for key, hint in hints.items()]

    def help_blocks(self) -> Iterable[Block]:
        from ss_tui.report.pages.design import design_blocks

        item = self.menu.item
        if item and item.design:
            yield from design_blocks(designs.find(item.design))
        elif self.question:
            yield Heading(self.question, major=True)
            for design in answering(self.question):
                yield from (Heading(design.title), Paragraph(design.description))

    def paint(self, frame: Frame, focused: bool = True) -> None:
        if self._search is not None:
            prompt = " / " if self._is_narrow else " Search "
            frame.row(Span(prompt, "heading"), *self._search.spans(frame.lettering, frame.width - len(prompt) - 1))
            frame.row()
        self.menu.paint(frame, focused, details=not self._is_narrow)
        if not self.menu.items:
            frame.say("Nothing matches. Try the kind of tag, or Esc for the whole list.", "faint")

    def _label(self, question: str) -> str:
        return _WORDINGS[question].short if self._is_narrow else question

    def _items(self) -> list[Item]:
        items = []
        for question in QUESTIONS:
            toggle = self.fold if question == self._unfolded else partial(self.unfold, question)
            if self._shows_all:
                items.append(Item(self._label(question)))
            else:
                items.append(Item(self._label(question), toggle, _WORDINGS[question].detail, tone="heading"))
            if self._shows_all or question == self._unfolded:
                items += [_design_item(design, self._start)._replace(nested=True) for design in answering(question)]
        return [*items, *self._others]

    def _show_matches(self, search: Editor) -> None:
        self.menu.show([_design_item(design, self._start) for design in matches(search.text)])

    def _start(self, study: Study) -> None:
        self.end_search()
        self._open_study(study)

"""The starters under the questions that they answer, and then the designs by name."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ss_tui import starters
from ss_tui.report.lettering import Span
from ss_tui.starters import Question, Starter
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.menu import Item, Menu

if TYPE_CHECKING:
    from ss_tui.study.study import Study

_BY_NAME = "Designs by name"


def starter_item(starter: Starter, open_study: Callable[[Study], object]) -> Item:
    return Item(starter.title, lambda: open_study(starter.study()), starter.line, starter.name)


def _mentions(item: Item, typed: str) -> bool:
    return all(word in f"{item.label} {item.detail}".casefold() for word in typed.casefold().split())


class Catalogue:
    """One question is unfolded at a time, unless all fit. A search, or the designs by name, take the list's place."""

    def __init__(self, open_study: Callable[[Study], object], others: Sequence[Item] = (), start: str = "") -> None:
        """`others` come last, and `start` is the label under the cursor."""
        self._open_study, self._others = open_study, others
        self._unfolded: Question | None = None
        self._shows_all = self._shows_designs = False
        self._search: Editor | None = None
        self._before_search = self._not_offered = ""
        self.menu = Menu(self._items(), start)

    @property
    def is_searching(self) -> bool:
        return self._search is not None

    @property
    def is_open(self) -> bool:
        """Whether Esc has something to close."""
        return self.is_searching or self._shows_designs or bool(self._unfolded and not self._shows_all)

    @property
    def question(self) -> Question | None:
        """The one under the cursor, if any."""
        item = self.menu.item
        return next((q for q in starters.questions() if item and not item.subject and item.label == q.title), None)

    @property
    def enter_hint(self) -> str:
        if self.question:
            return "hide its studies" if self.question == self._unfolded else "show its studies"
        return "start" if self.menu.item and self.menu.item.subject else "choose"

    def start_search(self) -> None:
        if self._search is None:
            self._before_search = self._label
            self._search = Editor()
            self._show_matches(self._search)

    def press(self, key: str) -> bool:
        """Returns False for a key that neither moves nor types."""
        if self.menu.press(key):
            return True
        if self._search is not None and self._search.press(key):
            self._show_matches(self._search)
        elif key in ("escape", "left") and self.is_open:
            self._close()
        elif key == "enter" or (key == "right" and self._label == _BY_NAME):
            self.menu.choose()
        elif key == "right" and self.question:
            self._unfold(self.question)
        else:
            return False
        return True

    def paste(self, text: str) -> None:
        if self._search is not None:
            self._search.insert(text)
            self._show_matches(self._search)

    def search_keys(self) -> list[Command]:
        hints = {"enter": "start", "escape": "back"}
        return [Command(key, "", partial(self.press, key), hint) for key, hint in hints.items()]

    def paint(self, frame: Frame) -> None:
        self._unfold_all_if_they_fit(frame.height - len(frame.lines))
        if self._search is not None:
            frame.row(Span(" Search ", "heading"), *self._search.spans(frame.lettering, frame.width - 9))
            frame.row()
        self.menu.paint(frame)
        if self._not_offered and self._search is not None:
            frame.say(f"ss-tui has nothing for {self._not_offered}. Esc shows what it has.")
        elif not self.menu.items:
            frame.say("ss-tui has nothing for that. Try the kind of tag, or Esc for the whole list.")

    @property
    def _label(self) -> str:
        return self.menu.item.label if self.menu.item else ""

    def _unfold(self, question: Question) -> None:
        self._unfolded = question
        self.menu.show(self._items(), question.starters[0].title)

    def _unfold_all_if_they_fit(self, height: int) -> None:
        fit = len(starters.questions()) + len(starters.catalogue()) + len(self._others) + 2 <= height
        if fit == self._shows_all or self.is_searching or self._shows_designs:
            return
        label, self._shows_all = self._label, fit
        for question in starters.questions():
            titles = [starter.title for starter in question.starters]
            # Unfolded, a question is only a heading, and its first starter stands for it.
            if label == question.title:
                label = titles[0]
            elif label == titles[0] and question != self._unfolded:
                label = question.title
            elif label in titles:
                self._unfolded = question
        self.menu.show(self._items(), label)

    def _show_designs(self) -> None:
        self._shows_designs = True
        self.menu.show(self._items())

    def _close(self) -> None:
        if self._search is not None:
            self._search, start = None, self._before_search
        elif self._shows_designs:
            self._shows_designs, start = False, _BY_NAME
        else:
            self._unfolded, start = None, self._unfolded.title if self._unfolded else ""
        self.menu.show(self._items(), start)

    def _items(self) -> list[Item]:
        if self._shows_designs:
            from ss_tui.tui.widgets.design_list import design_items

            return design_items(self._open_study)
        items = []
        for question in starters.questions():
            toggle = self._close if question == self._unfolded else partial(self._unfold, question)
            items.append(Item(question.title, None if self._shows_all else toggle, question.line, tone="heading"))
            if self._shows_all or question == self._unfolded:
                items += [starter_item(s, self._open_study)._replace(nested=True) for s in question.starters]
        by_name = Item(_BY_NAME, self._show_designs, "Single release, Ricker and the rest")
        return [*items, Item(""), by_name, *self._others]

    def _show_matches(self, typed: Editor) -> None:
        from ss_tui.model import designs
        from ss_tui.tui.state.design_search import search
        from ss_tui.tui.widgets.design_list import design_item

        def item_for(name: str) -> Item:
            if starter := starters.lookup(name):
                return starter_item(starter, self._open_study)
            return design_item(designs.find(name), self._open_study)

        names, self._not_offered = search(typed.text)
        items = [item_for(name) for name in names]
        first_design = next((i for i, name in enumerate(names) if not starters.lookup(name)), 0)
        if first_design:
            items[first_design:first_design] = [Item(""), Item(_BY_NAME)]
        self.menu.show(items or [item for item in self._others if item.run and _mentions(item, typed.text)])

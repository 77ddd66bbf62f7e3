"""One question about last season's data, above the file's first rows, answered from a list."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from textual.widget import Widget

from ss_tui.histories.doubts import Answer, Question
from ss_tui.report.lettering import Span, width_of
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Action, Canvas, Frame
from ss_tui.tui.widgets.menu import Item, Menu

_WIDEST_CELL = 20
_FEWEST_ROWS_FOR_BOTH = 16


class QuestionScreen(Subview):
    def __init__(
        self,
        planner: Planner,
        caption: str,
        question: Question,
        accept: Callable[[Mapping[str, Any]], None],
        cancel: Action,
    ) -> None:
        """`accept` gets the changes of this answer and of those that follow from it."""
        super().__init__(planner)
        self._caption, self._accept, self._cancel = caption, accept, cancel
        self._menu = Menu([])
        self._path: list[tuple[Question, Mapping[str, Any]]] = [(question, {})]
        """The questions so far, each with what was settled before it."""
        self._show()

    def caption(self) -> str:
        return self._caption

    def body(self) -> Iterable[Widget]:
        yield Canvas(self._paint, "question", self._menu.move)

    def navigate(self, key: str) -> bool:
        return self._menu.press(key)

    def commands(self) -> list[Command]:
        return [Command("enter", "Take this answer", self._menu.choose, "choose")]

    def back(self) -> None:
        if len(self._path) > 1:
            self._path.pop()
            self._show()
        else:
            super().back()
            self._cancel()

    def _show(self) -> None:
        answers = self._path[-1][0].answers
        self._menu.show([Item(answer.label, partial(self._take, answer), answer.detail) for answer in answers])

    def _take(self, answer: Answer) -> None:
        settled = {**self._path[-1][1], **answer.changes}
        if answer.follow_up:
            self._path.append((answer.follow_up, settled))
            self._show()
        else:
            self.planner.back()
            self._accept(settled)

    def _paint(self, frame: Frame) -> None:
        question = self._path[-1][0]
        frame.row()
        if question.first_rows and frame.height >= _FEWEST_ROWS_FOR_BOTH:
            _paint_rows(frame, question.first_rows, self._menu.item.label if self._menu.item else "")
            frame.row()
        if question.reason:
            frame.say(question.reason)
        frame.say(question.text, "strong")
        frame.row()
        self._menu.paint(frame)


def _paint_rows(frame: Frame, rows: Sequence[Sequence[str]], chosen: str) -> None:
    """As many columns as fit, among them the one that the cursor is on."""
    header = rows[0]
    cells = [[*row[: len(header)], *[""] * (len(header) - len(row))] for row in rows]
    widths = [min(max(width_of(row[i]) for row in cells), _WIDEST_CELL) for i in range(len(header))]
    current, first = header.index(chosen) if chosen in header else -1, 0
    while first < current and sum(widths[first : current + 1]) + 2 * (current - first) > frame.width - 4:
        first += 1
    for number, row in enumerate(cells):
        tones = ["accent" if i == current else "faint" if number else "heading" for i in range(len(header))]
        spans = (Span(f" {frame.lettering.fit(row[i], widths[i])} ", tones[i]) for i in range(first, len(header)))
        frame.row(*spans)
    if sum(widths[first:]) + 2 * len(widths[first:]) > frame.width + 1:
        frame.mark_more(len(frame.lines) - len(cells), "…")

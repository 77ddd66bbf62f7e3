"""Boxes that open over a screen: a question, a list to pick from, and a line to type."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult

from ss_tui.errors import InputError
from ss_tui.report.lettering import Span
from ss_tui.study.study import Study
from ss_tui.tui.screens.view import Layer
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Action, Button, Canvas, Frame, cropped
from ss_tui.tui.widgets.menu import Item, Menu

if TYPE_CHECKING:
    from ss_tui.tui.app import PlannerApp

_WIDTH = 80
_CANCEL = ("escape", "ctrl+c")
_MOST_COMPLETIONS = 200


class Dialog(Layer):
    def __init__(self, planner: "PlannerApp", title: str, keys: str) -> None:
        super().__init__(planner)
        self._title, self._keys = title, keys
        self._box = Canvas(self._paint_box, "dialog", self.turn_wheel)

    def paint(self, frame: Frame) -> None: ...

    def turn_wheel(self, direction: int) -> None: ...

    def cancel(self) -> None:
        self.planner.back()

    def close_and(self, action: Action) -> None:
        self.planner.back()
        action()

    def compose(self) -> ComposeResult:
        self.fit_to(*self.planner.size)
        yield self._box

    def content_height(self, width: int) -> int:
        trial = Frame(width, 100, self.planner.look)
        self.paint(trial)
        return len(trial.lines)

    def fit_to(self, width: int, height: int) -> None:
        self.place(self._box, height=max(min(self.content_height(max(min(width, _WIDTH) - 2, 1)) + 2, height - 2), 1))

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self._box.act(self.cancel)

    def _paint_box(self, frame: Frame) -> None:
        inner = Frame(max(frame.width - 2, 1), max(frame.height - 2, 1), frame.look)
        self.paint(inner)

        def border(corners: str, label: str, tone: str) -> None:
            middle = [
                Span("─", "accent"),
                Span(f" {frame.lettering.clip(label, inner.width - 4)} ", tone),
                Span("─" * inner.width, "accent"),
            ]
            frame.lines.append([Span(corners[0], "accent"), *cropped(middle, inner.width), Span(corners[1], "accent")])

        border("┌┐", self._title, "strong")
        for line in (inner.lines + [[]] * inner.height)[: inner.height]:
            frame.lines.append([Span("│", "accent"), *cropped(line, inner.width), Span("│", "accent")])
        border("└┘", self._keys, "faint")
        frame.buttons = [
            (y + 1, range(columns.start + 1, columns.stop + 1), button) for y, columns, button in inner.buttons
        ]


class Question(Dialog):
    """Each answer has a key. Enter takes the one that is highlighted, at first the safest."""

    def __init__(
        self,
        planner: "PlannerApp",
        title: str,
        text: str,
        answers: Sequence[Command],
        on_cancel: Action | None = None,
    ) -> None:
        super().__init__(planner, title, "esc cancels")
        self._text, self._answers, self._on_cancel = text, answers, on_cancel
        self._position = 0

    def cancel(self) -> None:
        self.close_and(self._on_cancel or (lambda: None))

    def press(self, key: str) -> None:
        step = {"left": -1, "up": -1, "shift+tab": -1, "right": 1, "down": 1, "tab": 1}.get(key, 0)
        self._position = (self._position + step) % len(self._answers)
        chosen = (
            [self._answers[self._position]]
            if key == "enter"
            else [a for a in self._answers if key.lower() in a.keys.split()]
        )
        if chosen:
            self.close_and(chosen[0].run)
        elif key in _CANCEL:
            self.cancel()

    def paint(self, frame: Frame) -> None:
        frame.say(self._text)
        frame.row()
        parts: list[Span | Button] = []
        for i, answer in enumerate(self._answers):
            click, here = partial(self.close_and, answer.run), i == self._position
            parts += [
                Span(" "),
                Button(f" {answer.key}", "cursor" if here else "heading", click),
                Button(f" {answer.label} ", "cursor" if here else "", click),
            ]
        frame.row(*parts)


class Picker(Dialog):
    """Typing narrows the list."""

    def __init__(self, planner: "PlannerApp", title: str, items: Sequence[Item], start: str = "") -> None:
        super().__init__(planner, title, "enter chooses   esc cancels")
        self._items = [item._replace(run=partial(self.close_and, item.run)) for item in items if item.run]
        self._editor, self._menu = Editor(), Menu(self._items, start)

    def press(self, key: str) -> None:
        if key in _CANCEL:
            self.cancel()
        elif key == "enter":
            self._menu.choose()
        elif not self._menu.press(key) and self._editor.press(key):
            self._narrow()

    def paste(self, text: str) -> None:
        self._editor.insert(text)
        self._narrow()

    def turn_wheel(self, direction: int) -> None:
        self._menu.move(direction)

    def content_height(self, width: int) -> int:
        return min(len(self._items), 16) + 2

    def paint(self, frame: Frame) -> None:
        frame.row(Span(" Search ", "faint"), *self._editor.spans(frame.lettering, frame.width - 9))
        frame.rule()
        self._menu.paint(frame)
        if not self._menu.items:
            frame.say("Nothing matches.", "faint")

    def _narrow(self) -> None:
        typed = self._editor.text.casefold().strip()

        def rank(item: Item) -> tuple[bool, bool, bool]:
            label = item.label.casefold()
            return label != typed, not label.startswith(typed), typed not in label

        matches = (
            item
            for item in self._items
            if all(word in f"{item.label} {item.detail}".casefold() for word in typed.split())
        )
        self._menu = Menu(sorted(matches, key=rank))


class Prompt(Dialog):
    """If `accept` raises an InputError, the prompt stays with the text as typed and the reason."""

    keys = "enter accepts   esc cancels"

    def __init__(
        self,
        planner: "PlannerApp",
        title: str,
        text: str,
        accept: Callable[[str], object],
        advice: str = "",
        preview: Callable[[str], Study] | None = None,
    ) -> None:
        super().__init__(planner, title, self.keys)
        self.editor, self.error = Editor(text, selected=True), ""
        self._accept, self._advice, self._preview = accept, advice, preview

    def press(self, key: str) -> None:
        if key in _CANCEL:
            self.cancel()
        elif key == "enter":
            self._submit()
        elif self.editor.press(key):
            self.error = ""

    def paste(self, text: str) -> None:
        self.editor.insert(text.strip())

    def draft(self) -> Study | None:
        return self._preview(self.editor.text) if self._preview else None

    def paint(self, frame: Frame) -> None:
        frame.row(Span(" "), *self.editor.spans(frame.lettering, frame.width - 2))
        if self.error or self._advice:
            frame.say(f"! {self.error}" if self.error else self._advice, "error" if self.error else "faint")

    def _submit(self) -> None:
        text = self.editor.text
        try:
            self.close_and(lambda: self._accept(text.strip()))
        except InputError as error:
            again = type(self)(self.planner, self._title, text, self._accept, self._advice, self._preview)
            again.editor.selected, again.error = False, str(error)
            self.planner.show(again)


class PathPrompt(Prompt):
    keys = "tab completes   enter accepts   esc cancels"

    def press(self, key: str) -> None:
        if key != "tab":
            super().press(key)
        elif names := self._completions():
            stem = len(self.editor.text) - len(os.path.basename(self.editor.text))
            shared = os.path.commonprefix(names)  # noqa: RUF071 (completion goes letter by letter)
            self.editor, self.error = Editor(self.editor.text[:stem] + shared), ""

    def paint(self, frame: Frame) -> None:
        super().paint(frame)
        rows = frame.lettering.wrap(", ".join(self._completions()[:_MOST_COMPLETIONS]), frame.width - 2)
        frame.rule()
        frame.rows([Span(row, "faint")] for row in (rows + [""] * 3)[:3])

    def _completions(self) -> list[str]:
        folder, start = os.path.split(os.path.expanduser(self.editor.text.replace("\0", "")))
        try:
            with os.scandir(folder or ".") as entries:
                wanted = (e for e in entries if e.name.startswith(start) and (start or not e.name.startswith(".")))
                return sorted(entry.name + os.sep * entry.is_dir() for entry in wanted)
        except (OSError, ValueError):
            return []

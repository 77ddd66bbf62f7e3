"""A few lines to fill in."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ss_tui.report.lettering import Span
from ss_tui.study.study import Study
from ss_tui.tui.dialogs.dialog import CANCEL_KEYS, Dialog
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Button, Frame
from ss_tui.tui.widgets.layer import Shell

_STEPS = {"up": -1, "shift+tab": -1, "down": 1, "tab": 1, "enter": 1}


class Field(NamedTuple):
    label: str
    text: str
    advice: str


class Form(Dialog):
    """Enter on the last line ends it, and so does Esc on any. Either way `accept` gets what was typed."""

    def __init__(
        self,
        planner: Shell,
        title: str,
        fields: Sequence[Field],
        accept: Callable[[list[str]], object],
        preview: Callable[[list[str]], Study],
        escape_hint: str,
    ) -> None:
        super().__init__(planner, title, f"enter next   esc {escape_hint}")
        self._fields, self._accept, self._preview = fields, accept, preview
        self._editors = [Editor(field.text, selected=True) for field in fields]
        self._position = 0

    def press(self, key: str) -> None:
        last = len(self._fields) - 1
        if key in CANCEL_KEYS or (key == "enter" and self._position == last):
            self.cancel()
        elif key in _STEPS:
            self._go_to(max(0, min(self._position + _STEPS[key], last)))
        else:
            self._editors[self._position].press(key)

    def cancel(self) -> None:
        self.close_and(partial(self._accept, self._texts))

    def is_typing(self) -> bool:
        return True

    def paste(self, text: str) -> None:
        self._editors[self._position].insert(text.strip())

    def draft(self) -> Study:
        return self._preview(self._texts)

    def paint(self, frame: Frame) -> None:
        width = max(len(field.label) for field in self._fields) + 2
        for i, (field, editor) in enumerate(zip(self._fields, self._editors, strict=True)):
            label, room = field.label.ljust(width), frame.width - width - 4
            if i == self._position:
                frame.row(Span(" > ", "heading"), Span(label, "strong"), *editor.spans(frame.lettering, room))
            else:
                frame.row(Button(f"   {label}{frame.lettering.fit(editor.text, room)}", "", partial(self._go_to, i)))
        frame.rule()
        frame.row(Span(f" {frame.lettering.clip(self._fields[self._position].advice, frame.width - 2)}", "faint"))

    @property
    def _texts(self) -> list[str]:
        return [editor.text.strip() for editor in self._editors]

    def _go_to(self, position: int) -> None:
        self._position = position

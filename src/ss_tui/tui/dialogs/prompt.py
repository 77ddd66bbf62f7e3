"""A line to type."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from ss_tui.errors import InputError
from ss_tui.report.lettering import Span
from ss_tui.tui.dialogs.dialog import CANCEL_KEYS, Dialog
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame
from ss_tui.tui.widgets.layer import Shell

if TYPE_CHECKING:
    from ss_tui.study.study import Study

_MOST_SHOWN = 2000


class Prompt(Dialog):
    """If `accept` raises an InputError, the prompt stays with the text as typed and the reason."""

    keys = "enter accepts   esc cancels"

    def __init__(
        self,
        planner: Shell,
        title: str,
        text: str,
        accept: Callable[[str], object],
        advice: str = "",
        preview: Callable[[str], Study] | None = None,
    ) -> None:
        super().__init__(planner, title, self.keys)
        self.editor, self.error = Editor(text, selected=True), ""
        self._first_text, self._suggestion = text, ""
        self._accept, self._advice, self._preview = accept, advice, preview

    def press(self, key: str) -> None:
        if key in CANCEL_KEYS:
            self.cancel()
        elif key == "enter":
            self._submit()
        elif key == "tab" and self.error and self._suggestion:
            self.editor, self.error = Editor(self._suggestion), ""
            self._submit()
        elif self.editor.press(key):
            self.error = ""

    def is_typing(self) -> bool:
        return True

    def keeps_text_from(self, key: str) -> bool:
        return self.editor.text != self._first_text

    def paste(self, text: str) -> None:
        self.editor.insert(text.strip())

    def draft(self) -> Study | None:
        return self._preview(self.editor.text) if self._preview else None

    def paint(self, frame: Frame) -> None:
        frame.row(Span(" "), *self.editor.spans(frame.lettering, frame.width - 2))
        if self.error:
            frame.say(f"! {self.error} Tab accepts that." if self._suggestion else f"! {self.error}", "error")
        elif self._advice:
            frame.say(self._advice, "faint")
        elif len(self.editor.text) > frame.width - 2 or "\n" in self.editor.text:
            frame.rule()
            frame.say(self.editor.text[:_MOST_SHOWN], "faint")

    def _submit(self) -> None:
        text = self.editor.text
        try:
            self.close_and(lambda: self._accept(text.strip()))
        except InputError as error:
            again = type(self)(self.planner, self._title, text, self._accept, self._advice, self._preview)
            again.editor.selected, again.error, again._suggestion = False, str(error), error.suggestion
            self.planner.show(again)

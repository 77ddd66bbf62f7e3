"""A question with a few answers."""

from collections.abc import Sequence
from functools import partial

from ss_tui.report.lettering import Span
from ss_tui.tui.dialogs.dialog import CANCEL_KEYS, Dialog
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.canvas import Action, Button, Frame
from ss_tui.tui.widgets.layer import Shell


class Question(Dialog):
    """Each answer has a key. Enter takes the one that is highlighted, at first the safest."""

    def __init__(
        self,
        planner: Shell,
        title: str,
        text: str,
        answers: Sequence[Command],
        on_cancel: Action | None = None,
    ) -> None:
        super().__init__(planner, title, "esc cancels")
        self._text, self._answers, self._on_cancel = text, answers, on_cancel
        self._position = 0

    def all_commands(self) -> list[Command]:
        return list(self._answers)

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
        elif key in CANCEL_KEYS:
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

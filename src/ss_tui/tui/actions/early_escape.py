"""Showing what Esc does before it is known to be one.

On a slow link a lone Esc may be the first byte of an arrow, and half a second passes before we know. So the screen
shows its effect at once, and nothing else happens until it is confirmed or taken back.
"""

from collections.abc import Callable

from textual.app import App

from ss_tui.tui.terminal.keyboard import Input, Keystroke, Typing
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.layer import Layer


def is_escape(received: Input) -> bool:
    return isinstance(received, Typing) and received.keystrokes[:1] == [Keystroke("escape")]


class EarlyEscape:
    def __init__(self, push: Callable[[Layer], None], pop: Action, app: App[None]) -> None:
        self._push, self._pop, self._app = push, pop, app
        self._layer: Layer | None = None
        self._is_hidden = self._is_confirming = False

    @property
    def is_shown(self) -> bool:
        return self._layer is not None

    def show(self, layer: Layer) -> None:
        if self.is_shown:
            return
        self._layer, self._is_hidden = layer, layer.closes_on_escape()
        if self._is_hidden:
            # Textual keeps an installed screen alive while it is off the stack.
            self._app.install_screen(layer, "leaving")
            self._pop()
        else:
            layer.preview_escape(True)

    def take_back(self) -> None:
        layer, self._layer = self._layer, None
        if layer and self._is_hidden:
            self._is_hidden = False
            self._app.uninstall_screen(layer)
            self._push(layer)
        elif layer:
            layer.preview_escape(False)

    def confirm(self) -> None:
        if self._layer is None:
            return
        self._is_confirming = True
        try:
            self._layer.preview_escape(False)
            self._layer.press("escape")
        finally:
            self._is_confirming = False
            self.take_back()

    def completes_leaving(self) -> bool:
        """Whether this request to go back is the hidden layer's own, which then goes for good."""
        if not (self._layer and self._is_confirming and self._is_hidden):
            return False
        self._app.uninstall_screen(self._layer)
        self._layer.remove()
        self._layer, self._is_hidden = None, False
        return True

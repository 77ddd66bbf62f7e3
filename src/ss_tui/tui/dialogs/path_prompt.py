"""A file's name to type, with completion."""

import os
from pathlib import Path

from ss_tui.errors import InputError
from ss_tui.report.lettering import Span
from ss_tui.session.atomic import absolute, expanded
from ss_tui.tui.dialogs.prompt import Prompt
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.widgets.canvas import Frame

_MOST_COMPLETIONS = 200


def file_to_write(text: str, usual_ending: str) -> Path:
    path = expanded(text)
    if not text or os.path.isdir(path):
        raise InputError("Type a name for the file.")
    return absolute(path if path.suffix else path.with_name(f"{path.name}.{usual_ending}"))


class PathPrompt(Prompt):
    keys = "tab completes   enter accepts   esc cancels"

    def press(self, key: str) -> None:
        if key != "tab":
            super().press(key)
        elif names := self._completions():
            stem = len(self.editor.text) - len(os.path.basename(self.editor.text))
            shared = names[0]
            while not names[-1].startswith(shared):
                shared = shared[:-1]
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
                return sorted(entry.name + os.sep if entry.is_dir() else entry.name for entry in wanted)
        except (OSError, ValueError):
            return []

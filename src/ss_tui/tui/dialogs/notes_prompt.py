"""Free text to type or paste."""

from ss_tui.tui.dialogs.prompt import Prompt

_ENOUGH_PASTED = 20_000


class NotesPrompt(Prompt):
    """A paste keeps its paragraphs, which show below the line being typed."""

    def paste(self, text: str) -> None:
        editor, text = self.editor, text.strip()
        first, *rest = text[:_ENOUGH_PASTED].splitlines() or [""]
        editor.insert(first)
        for line in rest:
            editor.text = f"{editor.text[: editor.caret]}\n{editor.text[editor.caret :]}"
            editor.caret += 1
            editor.insert(line)
        if len(text) > _ENOUGH_PASTED or len(editor.text) >= _ENOUGH_PASTED:
            self.error = f"Notes hold {_ENOUGH_PASTED:,} characters here, so the end of that paste was left out."

"""Opening, saving, quitting and recovering, with a question wherever work could be lost."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from ss_tui.errors import InputError
from ss_tui.session.atomic import expanded
from ss_tui.session.recovery import Work
from ss_tui.session.state import Preferences
from ss_tui.tui.actions.data_or_session import is_data
from ss_tui.tui.actions.recovering import Recoverer, RecoveryActions
from ss_tui.tui.dialogs.question import Question
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Action


def _nothing() -> None:
    pass


class SessionHolder(Recoverer, Protocol):
    """What the file actions need of the app."""

    preferences: Preferences
    parting: str
    """What to say once the terminal is restored."""

    def quit_now(self) -> None: ...


class FileActions:
    def __init__(self, planner: SessionHolder, open_data: Callable[[Path | None], None]) -> None:
        self._planner = planner
        self.open_data = open_data
        """Starts from this file of capture histories, or asks for one."""
        self.recovering = RecoveryActions(planner, self._guard)

    def commands(self, save_hint: str = "", open_hint: str = "") -> list[Command]:
        return [
            Command("ctrl+s", "Save the session", self.save, save_hint),
            Command("S", "Save as", self.save_as),
            Command("ctrl+o o", "Open a session", self.open, open_hint),
            Command("", "Recover unsaved or discarded work", self.recovering.offer_anything),
        ]

    def save(self, then: Action = _nothing) -> None:
        source = self._planner.workspace.source
        if source is None:
            self.save_as(then)
        elif source.changed_on_disk():
            self._ask_to_replace(
                source.path,
                "has changed on disk since you opened it. Saving would replace those changes",
                then,
            )
        else:
            self._write(source.path, then)

    def save_as(self, then: Action = _nothing) -> None:
        from ss_tui.tui.dialogs.path_prompt import PathPrompt, file_to_write

        source = self._planner.workspace.source

        def accept(text: str) -> None:
            path = file_to_write(text, "toml")
            if source and path == source.path:
                self.save(then)
            elif os.path.exists(path):
                self._ask_to_replace(path, "already exists", then)
            else:
                self._write(path, then)

        self._planner.show(
            PathPrompt(self._planner, "Save the session as", str(source.path) if source else "plan.toml", accept)
        )

    def open(self) -> None:
        from ss_tui.tui.actions.openable import openable_in
        from ss_tui.tui.dialogs.file_picker import FilePicker

        def accept(text: str) -> None:
            path = expanded(text)
            self.open_path(path if os.path.exists(path) or path.suffix else Path(f"{path}.toml"))

        self._planner.show(FilePicker(self._planner, "Open a session, or a file of data", openable_in, accept))

    def open_path(self, path: Path) -> None:
        from ss_tui.session.files import open_session

        def adopt() -> None:
            # Read again, since the guard may just have saved to this very file.
            self._planner.adopt(Workspace(*open_session(path)))

        try:
            open_session(path)
        except InputError:
            if not is_data(path):
                raise
            self.open_data(path)
        else:
            self._guard("before opening another session", adopt)

    def quit(self) -> None:
        self._guard("before quitting", self._planner.quit_now)

    def _guard(self, when: str, proceed: Action, on_cancel: Action = _nothing) -> None:
        workspace = self._planner.workspace
        if not workspace.unsaved:
            proceed()
            return

        def discard() -> None:
            self._planner.recovery.set_aside(Work(workspace.studies, workspace.source))
            proceed()

        answers = [
            Command("y s", "Yes, save", partial(self.save, proceed)),
            Command("n", "No, discard them", discard, was="d"),
        ]
        text = f"Save your changes {when}?\nWhat you discard can be had back from the welcome screen."
        self._planner.show(Question(self._planner, "Unsaved changes", text, answers, on_cancel))

    def _ask_to_replace(self, path: Path, why: str, then: Action) -> None:
        from ss_tui.session.files import refuse_if_newer

        refuse_if_newer(path)
        answers = [
            Command("n", "No, another name", partial(self.save_as, then)),
            Command("y", "Yes, replace it", partial(self._write, path, then)),
        ]
        self._planner.show(Question(self._planner, "Replace the file?", f"{path} {why}.", answers))

    def _write(self, path: Path, then: Action) -> None:
        from ss_tui.session.files import save_session

        workspace = self._planner.workspace
        source, backup = save_session(path, workspace.studies)
        workspace.mark_saved(source)
        self._planner.preferences.remember(source.path)
        kept = f". Comments are not saved, so the old file is kept as {backup.name}" if backup else ""
        self._planner.say(f"Saved {source.path}{kept}", "good")
        self._planner.parting = f"Saved {source.path}{kept}" if backup and then is not _nothing else ""
        then()

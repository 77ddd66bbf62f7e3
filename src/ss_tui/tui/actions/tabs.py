"""What can be done to the current study and its tab."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ss_tui.errors import nearest
from ss_tui.model import designs
from ss_tui.study.study import Study, title_of
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item


class TabActions:
    def __init__(self, planner: Shell) -> None:
        self._planner, self._workspace = planner, planner.workspace

    def commands(self) -> list[Command]:
        workspace = self._workspace
        return [
            Command("]", "Next study", lambda: workspace.select(workspace.index + 1)),
            Command("[", "Previous study", lambda: workspace.select(workspace.index - 1)),
            Command("/", "Go to a study by name", self._go_to_study),
            *self._tab_commands(),
        ]

    def offer_tab_actions(self) -> None:
        keymap = self._planner.keymap.among(self._tab_commands)
        items = [Item(command.label, command.run, keymap.shown(command.keys)) for command in self._tab_commands()]
        self._planner.show(Picker(self._planner, title_of(self._workspace.study), items))

    def choose_design(self) -> None:
        """For a study whose file misspells it."""
        study = self._workspace.study
        items = [
            Item(name, partial(self._workspace.change, replace(study, design=name), "the choice of design"))
            for name in designs.NAMES
        ]
        self._planner.show(Picker(self._planner, "Design", items, nearest(study.design, designs.NAMES) or ""))

    def close(self, how: Callable[[], None] | None = None) -> None:
        before = len(self._workspace.tabs)
        (how or self._workspace.close)()
        if closed := before - len(self._workspace.tabs):
            self._planner.say(f"Closed {closed} {'study' if closed == 1 else 'studies'}. u undoes that.")

    def _tab_commands(self) -> list[Command]:
        workspace = self._workspace
        return [
            Command("R f2", "Rename the study", partial(self._edit_text, "name")),
            Command("N", "Notes on the study", partial(self._edit_text, "notes")),
            Command("A", "About the study: animals, species, place, applicant", self._edit_about),
            Command("D", "Duplicate the study", lambda: workspace.add(workspace.study), was="d"),
            Command("w", "Close the study", self.close),
            Command("", "Close others", partial(self.close, workspace.close_others)),
            Command("", "Close all", partial(self.close, workspace.close_all)),
        ]

    def _edit_about(self) -> None:
        from ss_tui.tui.actions.about import edit_about

        edit_about(self._planner)

    def _edit_text(self, attribute: str) -> None:
        from ss_tui.tui.dialogs.notes_prompt import NotesPrompt
        from ss_tui.tui.dialogs.prompt import Prompt

        study = self._workspace.study

        def changed(text: str) -> Study:
            changes: dict[str, Any] = {attribute: text}
            return replace(study, **changes)

        def accept(text: str) -> None:
            self._workspace.change(changed(text), f"the change of {attribute}")

        kind = NotesPrompt if attribute == "notes" else Prompt
        prompt = kind(self._planner, attribute.capitalize(), getattr(study, attribute), accept, preview=changed)
        prompt.editor.selected &= attribute == "name"
        self._planner.show(prompt)

    def _go_to_study(self) -> None:
        studies = enumerate(self._workspace.studies)
        items = [
            Item(f"{i + 1} {title_of(study)}", partial(self._workspace.select, i), study.design) for i, study in studies
        ]
        self._planner.show(Picker(self._planner, "Go to a study", items, items[self._workspace.index].label))

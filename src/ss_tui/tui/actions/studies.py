"""What can be done to the current study and its tab. Other screens are imported when first opened."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ss_tui.errors import InputError, nearest
from ss_tui.model import designs
from ss_tui.study.checking import summary
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of
from ss_tui.tui.screens.dialogs import Picker, Prompt
from ss_tui.tui.state.commands import Command
from ss_tui.tui.widgets.menu import Item

if TYPE_CHECKING:
    from ss_tui.tui.app import PlannerApp


class StudyActions:
    def __init__(self, planner: "PlannerApp") -> None:
        self._planner, self._workspace = planner, planner.workspace

    def commands(self) -> list[Command]:
        workspace = self._workspace
        return [
            Command("r", "Results: table, curves and expected counts", self._results, "results"),
            Command("t", "Target: how many animals, power, cheapest mix", self._target, "target"),
            Command("m", "Simulate: will the formula hold?", self._simulate, "simulate"),
            Command("e", "Export, copy or print", self._export, "export"),
            *self._planner.session_commands(save_hint="save", undo_hint="undo"),
            Command("g", "Guesses: which one matters most? (sensitivity)", self._sensitivity, "guesses"),
            Command("c", "Compare the open studies", self._compare, "compare"),
            Command("p", "Parameter to show", lambda: pick_parameter(self._planner, self._plan()), "parameter"),
            Command("]", "Next study", lambda: workspace.select(workspace.index + 1)),
            Command("[", "Previous study", lambda: workspace.select(workspace.index - 1)),
            Command("/", "Go to a study by name", self._go_to_study),
            *self._tab_commands(),
        ]

    def offer_tab_actions(self) -> None:
        items = [Item(command.label, command.run, command.key) for command in self._tab_commands()]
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
            Command("d", "Duplicate the study", lambda: workspace.add(workspace.study)),
            Command("w", "Close the study", self.close),
            Command("", "Close others", partial(self.close, workspace.close_others)),
            Command("", "Close all", partial(self.close, workspace.close_all)),
        ]

    def _edit_text(self, attribute: str) -> None:
        study = self._workspace.study

        def changed(text: str) -> Study:
            changes: dict[str, Any] = {attribute: text}
            return replace(study, **changes)

        def accept(text: str) -> None:
            self._workspace.change(changed(text), f"the change of {attribute}")

        prompt = Prompt(self._planner, attribute.capitalize(), getattr(study, attribute), accept, preview=changed)
        prompt.editor.selected &= attribute == "name"
        self._planner.show(prompt)

    def _go_to_study(self) -> None:
        studies = enumerate(self._workspace.studies)
        items = [
            Item(f"{i + 1} {title_of(study)}", partial(self._workspace.select, i), study.design) for i, study in studies
        ]
        self._planner.show(Picker(self._planner, "Go to a study", items, items[self._workspace.index].label))

    def _plan(self, whole: bool = False) -> Plan:
        problems, plan = self._workspace.checked
        if plan is None or (whole and problems):
            raise InputError(f"Mend this first: {summary(problems[:1])}")
        return plan

    def _results(self) -> None:
        from ss_tui.tui.screens.curves import CurvesScreen
        from ss_tui.tui.screens.results import ResultsScreen

        plan = self._plan()
        self._planner.show((CurvesScreen if plan.sweep else ResultsScreen)(self._planner, plan))

    def _target(self) -> None:
        from ss_tui.tui.screens.target import TargetScreen

        self._plan()
        self._planner.show(TargetScreen(self._planner))

    def _simulate(self) -> None:
        from ss_tui.tui.screens.checks import SimulationScreen

        checks = self._plan().checks
        self._workspace.set_checks({"runs": checks.runs, "seed": checks.seed})
        self._planner.show(SimulationScreen(self._planner))

    def _sensitivity(self) -> None:
        from ss_tui.tui.screens.checks import SensitivityScreen

        self._workspace.set_checks({"margin": self._plan().checks.margin})
        self._planner.show(SensitivityScreen(self._planner))

    def _compare(self) -> None:
        from ss_tui.tui.screens.checks import ComparisonScreen

        self._planner.show(ComparisonScreen(self._planner))

    def _export(self) -> None:
        from ss_tui.tui.actions.exports import ExportActions

        ExportActions(self._planner, self._plan(whole=True)).offer()


def pick_parameter(planner: "PlannerApp", plan: Plan) -> None:
    workspace = planner.workspace
    items = [
        Item(name, partial(setattr, workspace.bookmarks, "parameter", name), p.meaning)
        for name, p in plan.parameters.items()
    ]
    planner.show(Picker(planner, "Parameter", items, workspace.parameter(plan)))

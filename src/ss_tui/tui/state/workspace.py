"""The open studies and their history. No Textual here, and an empty one loads no model."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ss_tui.session.files import Source
    from ss_tui.study.checking import Checked
    from ss_tui.study.plan import Plan
    from ss_tui.study.study import Study


_MOST_STEPS = 2000


class Tab(NamedTuple):
    id: int
    study: Study


class Step(NamedTuple):
    tabs: tuple[Tab, ...]
    subject: int
    """The tab that the change was made to."""
    label: str


@dataclass
class Bookmarks:
    """Where the user was in a tab. Neither saved nor undone."""

    cursors: dict[str, tuple[str, str, str]] = field(default_factory=dict)
    parameter: str = ""
    unfolded: frozenset[str] = frozenset()
    was_asked_about: bool = False


def shown_parameter(plan: Plan, chosen: str) -> str:
    """The one that the user chose, or that the target is about, or else the first that the design features."""
    if chosen in plan.parameters:
        return chosen
    if "parameter" in plan.study.target or (plan.target.goal and not plan.target.test):
        return plan.target.parameter
    return next((name for name in plan.focus.featured if name in plan.parameters), plan.headline)


class Workspace:
    def __init__(self, studies: Sequence[Study] = (), source: Source | None = None, saved: bool = True) -> None:
        self._ids = count()
        self._steps = [Step(tuple(Tab(next(self._ids), study) for study in studies), 0, "")]
        self._position = 0
        self._bookmarks: dict[int, Bookmarks] = {}
        self._checked: tuple[Study, Checked] | None = None
        self._saved = self.studies if saved else None
        self.source = source
        self.index = 0

    @property
    def tabs(self) -> tuple[Tab, ...]:
        return self._steps[self._position].tabs

    @property
    def studies(self) -> tuple[Study, ...]:
        return tuple(tab.study for tab in self.tabs)

    @property
    def tab(self) -> Tab:
        return self.tabs[self.index]

    @property
    def study(self) -> Study:
        return self.tab.study

    @property
    def unsaved(self) -> bool:
        return self.studies != self._saved

    @property
    def bookmarks(self) -> Bookmarks:
        return self._bookmarks.setdefault(self.tab.id, Bookmarks())

    @property
    def checked(self) -> Checked:
        if self._checked is None or self._checked[0] is not self.study:
            from ss_tui.study.checking import check

            self._checked = self.study, check(self.study)
        return self._checked[1]

    @property
    def chosen_parameters(self) -> tuple[str, ...]:
        """For each tab, the one that the user chose, if any."""
        return tuple(self._bookmarks.get(tab.id, Bookmarks()).parameter for tab in self.tabs)

    def parameter(self, plan: Plan) -> str:
        return shown_parameter(plan, self.bookmarks.parameter)

    def with_shown(self, plan: Plan) -> Plan:
        """The plan, with the parameter on show and those that the design features among its results."""
        return plan.including(self.parameter(plan), *plan.focus.featured)

    def history(self) -> Iterator[Study]:
        """The current study and its earlier states, the latest first."""
        for step in self._steps[self._position :: -1]:
            yield from (tab.study for tab in step.tabs if tab.id == self.tab.id)

    def with_current(self, study: Study) -> tuple[Study, ...]:
        return (*self.studies[: self.index], study, *self.studies[self.index + 1 :])

    def mark_saved(self, source: Source) -> None:
        self.source, self._saved = source, self.studies

    def select(self, index: int) -> None:
        self.index = index % len(self.tabs)

    def change(self, study: Study, label: str) -> None:
        if study != self.study:
            tabs = (*self.tabs[: self.index], Tab(self.tab.id, study), *self.tabs[self.index + 1 :])
            self._record(Step(tabs, self.tab.id, label))

    @contextmanager
    def as_one_step(self, label: str) -> Iterator[None]:
        before = self._steps[: self._position + 1]
        yield
        if self._steps[self._position] is not before[-1]:
            self._steps, self._position = (
                [*before, self._steps[self._position]._replace(label=label)],
                len(before),
            )

    def set_checks(self, changes: Mapping[str, object]) -> None:
        """Throughout the tab's history, so that looking at a simulation never gets between an edit and its undo."""
        from ss_tui.study.study import edited

        if edited(self.study, "checks", changes) == self.study:
            return
        current = self.tab.id
        old = {id(tab): tab for step in self._steps for tab in step.tabs if tab.id == current}
        new = {key: Tab(current, edited(tab.study, "checks", changes)) for key, tab in old.items()}
        self._steps = [step._replace(tabs=tuple(new.get(id(tab), tab) for tab in step.tabs)) for step in self._steps]

    def add(self, study: Study) -> None:
        from ss_tui.session.text import check_study_count

        check_study_count(len(self.tabs) + 1)
        taken, title = set(map(_title_of, self.studies)), _title_of(study)
        if title in taken:
            study = replace(study, name=next(name for n in count(2) if (name := f"{title} {n}") not in taken))
        tab = Tab(next(self._ids), study)
        self._record(Step((*self.tabs, tab), tab.id, f"opening {_title_of(study)}"))

    def close(self) -> None:
        self._keep([tab for tab in self.tabs if tab is not self.tab], f"closing {_title_of(self.study)}")

    def close_others(self) -> None:
        self._keep([self.tab], "closing the other studies")

    def close_all(self) -> None:
        self._keep([], "closing all studies")

    def undo(self) -> str | None:
        """Returns what was undone."""
        return self._travel(self._steps[self._position], -1) if self._position else None

    def redo(self) -> str | None:
        return self._travel(self._steps[self._position + 1], 1) if self._position + 1 < len(self._steps) else None

    def _keep(self, tabs: Sequence[Tab], label: str) -> None:
        if len(tabs) < len(self.tabs):
            self._record(Step(tuple(tabs), self.tab.id, label))

    def _record(self, step: Step) -> None:
        self._steps = [*self._steps[: self._position + 1][-_MOST_STEPS:], step]
        self._position = len(self._steps) - 1
        self._travel(step, 0)

    def _travel(self, step: Step, distance: int) -> str:
        self._position += distance
        nearest = max(0, min(self.index, len(self.tabs) - 1))
        self.index = next((i for i, tab in enumerate(self.tabs) if tab.id == step.subject), nearest)
        return step.label


def _title_of(study: Study) -> str:
    from ss_tui.study.study import title_of

    return title_of(study)

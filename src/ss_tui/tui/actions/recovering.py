"""Offering back work that was never saved: left by an app that stopped, or discarded."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Protocol

from ss_tui.errors import listed
from ss_tui.session.recovery import Discarded, Orphan, Recovery, Work
from ss_tui.tui.dialogs.question import Question
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.workspace import Workspace
from ss_tui.tui.widgets.canvas import Action
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item

Guard = Callable[[str, Action, Action], None]
"""Asks about unsaved changes, saying why. Then it does the first action, or the second if the user cancels."""


class Recoverer(Shell, Protocol):
    recovery: Recovery

    def adopt(self, workspace: Workspace) -> None: ...


class RecoveryActions:
    def __init__(self, planner: Recoverer, guard: Guard) -> None:
        self._planner, self._recovery = planner, planner.recovery
        self._guard = partial(guard, "before recovering other work")

    def offer_orphans(self) -> None:
        self._offer_next(self._recovery.orphans(), self._mention_other_apps)

    def offer_anything(self) -> None:
        self._offer_next(self._recovery.orphans(), self._offer_discarded)

    def discarded_items(self) -> list[Item]:
        """The latest first."""
        return [
            Item(
                _day_and_time(discarded.written),
                partial(self._have_back, discarded),
                discarded.session_name or "never saved",
            )
            for discarded in self._recovery.discarded()
        ]

    def _offer_next(self, orphans: Iterator[Orphan], otherwise: Action) -> None:
        orphan = next(orphans, None)
        if orphan is None:
            otherwise()
            return
        from ss_tui.study.study import title_of

        def discard() -> None:
            self._recovery.set_aside(orphan.work)
            orphan.discard()

        def move_on(fate: Action) -> None:
            fate()
            self._offer_next(orphans, self._mention_other_apps)

        studies, source = orphan.work
        text = (
            f"ss-tui stopped with unsaved work, last changed on {_day_and_time(orphan.written)}.\n"
            f"Session: {source.path if source else 'never saved'}\n"
            f"Studies: {listed([title_of(s)[:30] for s in studies], most=4) or 'none'}"
        )
        restore = partial(self._restore, orphan.work, orphan.discard, orphan.release)
        answers = [
            Command("r y", "Recover it", partial(self._guard, restore, orphan.release)),
            Command("l", "Later", partial(move_on, orphan.release)),
            Command("x", "Discard it", partial(move_on, discard)),
        ]
        self._planner.show(Question(self._planner, "Recover unsaved work?", text, answers, orphan.release))

    def _offer_discarded(self) -> None:
        from ss_tui.tui.dialogs.picker import Picker

        if items := self.discarded_items():
            self._planner.show(Picker(self._planner, "Have back discarded work", items))
        else:
            self._planner.say("There is no unsaved work to recover.")
        self._mention_other_apps()

    def _mention_other_apps(self) -> None:
        if others := self._recovery.running_elsewhere():
            self._planner.say(
                f"Another ss-tui (process {listed(others)}) has unsaved work. "
                "If its link dropped, kill it, then press : and choose Recover.",
                "warning",
            )

    def _have_back(self, discarded: Discarded) -> None:
        self._guard(partial(self._restore, discarded.read(), discarded.remove, _nothing), _nothing)

    def _restore(self, work: Work, remove_old_copy: Action, leave_old_copy: Action) -> None:
        self._planner.adopt(Workspace(*work, saved=False))
        self._recovery.keep(work)
        if self._recovery.flush():
            remove_old_copy()
        else:
            leave_old_copy()
        self._planner.say("Recovered. It is not saved yet: ctrl+s saves it.", "good")


def _nothing() -> None:
    pass


def _day_and_time(moment: float) -> str:
    return time.strftime("%d %b %Y at %H:%M", time.localtime(moment))

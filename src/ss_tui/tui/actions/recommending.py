"""The answer to the study's target: the formula's at once, and then the checked one. Two screens share it."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ss_tui.errors import InputError, listed
from ss_tui.study.checking import Problem
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study
from ss_tui.study.targets import goal_in_doubt
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.progress import Meter
from ss_tui.tui.state.target_rows import releases_in_use
from ss_tui.tui.widgets.layer import Shell

if TYPE_CHECKING:
    from ss_tui.planning.solving.solution import Solution

_PATIENCE_SECONDS = 1.0


class Recommender:
    def __init__(self, planner: Shell) -> None:
        self._planner, self._workspace = planner, planner.workspace
        self._formula: Live[Solution] = Live(planner.jobs)
        self._checked: Live[Solution] = Live(planner.jobs)
        self._meter = Meter(planner.jobs)
        self._waiting: tuple[Study, Callable[[Solution], None]] | None = None
        self._problems: tuple[Study | None, tuple[Problem, ...]] = (None, ())

    @property
    def checked(self) -> "Solution | None":
        return self._checked.value

    @property
    def solution(self) -> "Solution | None":
        """The formula's is no answer to an assurance, which only simulation can solve for."""
        formula = self._formula.value
        if formula is None or self.error:
            return None
        return self.checked or (None if formula.plan.target.assurance and not formula.reason else formula)

    @property
    def error(self) -> str:
        return self._formula.error or self._checked.error

    @property
    def progress(self) -> str:
        """To follow "checking", once that has taken a while."""
        return f" {self._meter.share}" if self._meter.steps else ""

    def problems(self) -> tuple[Problem, ...]:
        """The study's own, and whatever else would make an answer meaningless."""
        (problems, plan), study = self._workspace.checked, self._workspace.study
        if self._problems[0] is not study:
            doubt = goal_in_doubt(plan) if plan and plan.target.goal else None
            self._problems = study, (*problems, *filter(None, [doubt, plan and _missing_price(plan)]))
        return self._problems[1]

    def request(self) -> None:
        study, plan = self._workspace.study, self._workspace.checked.plan
        is_ready = plan and plan.target.goal and not self.problems()
        self._formula.ask(study, partial(_by_formula, plan) if plan and is_ready else None)
        if formula := self._formula.value:
            self._checked.ask(study, lambda: _checked(formula, self._meter.follow(self._checked, study)))
        else:
            self._checked.drop()
        if self._waiting and (self.checked or self._waiting[0] != study):
            (asked_of, act), self._waiting = self._waiting, None
            if self.checked and asked_of == study:
                self._planner.perform_later(partial(act, self.checked))

    def stop_waiting(self) -> None:
        self._waiting = None

    def stop(self) -> None:
        self._formula.drop()
        self._checked.drop()

    def once_checked(self, act: "Callable[[Solution], None]") -> None:
        """A key may come ahead of the answer. A short wait keeps it in order with the keys that follow it."""
        plan = self._workspace.checked.plan
        if problems := self.problems():
            raise InputError(f"Mend this first: {problems[0].message}")
        if plan is None or plan.target.goal is None:
            raise InputError("There is no answer yet. Say what the study must do first.")
        deadline = time.monotonic() + _PATIENCE_SECONDS
        self.request()
        while self.checked is None and time.monotonic() < deadline:
            if self.error:
                raise InputError(self.error)
            time.sleep(0.005)
            self.request()
        if self.checked:
            act(self.checked)
        else:
            self._waiting = plan.study, act
            self._planner.say("That will follow as soon as the check is done. Esc cancels.")

    def apply(self, solution: "Solution") -> None:
        from ss_tui.planning.solving.solution import applied

        if solution.to_apply is None:
            raise InputError("No number meets the target, so there is nothing to apply.")
        self._workspace.change(applied(solution.plan, solution.to_apply.setting), "applying the answer")
        self._planner.say("Applied: the study now has those numbers. u undoes that.", "good")


def _missing_price(plan: Plan) -> Problem | None:
    """Elsewhere an animal with no price counts as 1, and a budget would buy that many."""
    if plan.target.goal is None or plan.target.goal.measure != "budget":
        return None
    in_use = releases_in_use(plan)
    missing = [name for name in in_use if name not in plan.study.costs]
    which = "" if missing == in_use else f" in {listed(missing)}"
    return Problem("costs", missing[0], f"A budget needs the price of one tag{which}.") if missing else None


def _by_formula(plan: Plan) -> "Solution":
    """Solving is loaded by the worker, and only for a study that has a target."""
    from ss_tui.planning.solving.by_formula import by_formula

    return by_formula(plan)


def _checked(solution: "Solution", progress: Callable[[float], None]) -> "Solution":
    from ss_tui.planning.solving.check import checked

    return checked(solution, progress)

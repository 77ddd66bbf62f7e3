"""The simulations behind one answer: their progress, their searches, and the limit on their work."""

from collections.abc import Callable, Mapping

import numpy as np

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.simulating.draws import Progress, chance_of_passing
from ss_tui.planning.simulating.trial import MOST_FAILED, PILOT_RUNS, SEED, Trial, pilot, try_plan
from ss_tui.planning.simulating.workload import workload
from ss_tui.planning.solving.effort import Detections, Effort
from ss_tui.planning.solving.simulated_search import grid, least_passing
from ss_tui.planning.solving.solution import Choice
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

_USUAL_TRIALS = 12
_WORTH_A_PILOT = 0.08
_SLOWER_TO_FAIL = 10
_FAR_APART = 8
_CLEARLY_ABOVE = 1.1


class _GiveUp(Exception):
    pass


class Simulator:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._begun, self._spent = progress, 0, 0.0
        self._cuts: dict[str, Finding] = {}
        self._trials: dict[object, Trial] = {}

    @property
    def cuts(self) -> list[Finding]:
        """Where the check was cut down."""
        return list(self._cuts.values())

    @property
    def is_spent(self) -> bool:
        return self._spent >= 1

    def trial(self, plan: Plan, goal: Goal) -> Trial:
        key = (goal, plan.target, *plan.base.items(), *plan.config.items())
        if key not in self._trials:
            self._trials[key] = self._failed_pilot(plan, goal) or try_plan(plan, goal, self._begin(plan))
        return self._trials[key]

    def passes(self, plan: Plan) -> float:
        runs, pool, _ = workload(plan)
        return chance_of_passing(plan, runs, SEED, self._begin(plan), pool) or 0.0

    def tried(self, choice: Choice, trial: Trial) -> Choice:
        plan, passes = choice.outcome.plan, choice.passes
        if passes is None and trial.passes is not None:
            passes = self.passes(plan) if plan.standard_errors else trial.passes
        return choice._replace(passes=passes, trial=trial)

    def least_that_holds(self, plan: Plan, goal: Goal, effort: Effort, start: Mapping[str, float]) -> Choice | None:
        """From a setting that falls short, upwards."""
        trials: dict[int, Trial] = {}

        def meets_in_full(point: Plan, step: int) -> bool:
            trials[step] = self.trial(point, goal)
            if effort.is_monotone and _is_hopeless(trials):
                raise _GiveUp
            return trials[step].in_full

        step = self.search(plan, effort, start, meets_in_full, downwards_too=False)
        return None if step is None else self.tried(Choice.at(plan, effort.setting(step)), trials[step])

    def search(
        self,
        plan: Plan,
        effort: Effort,
        start: Mapping[str, float],
        passes: Callable[[Plan, int], bool],
        downwards_too: bool,
    ) -> int | None:
        first = max(effort.step_of(start), effort.first)
        tried: list[int] = []
        passed: list[int] = []

        def passes_at(step: int) -> bool:
            point = plan.at(effort.setting(step))
            # However large the study, one step beyond the first is tried, and the first full trial may overrun.
            ahead = workload(point).share_of_search if self._begun else 0
            if len(tried) > 1 and self._spent + ahead > 1:
                failed = [step for step in tried if step < min(passed, default=0)]
                self._cuts["search"] = Finding(
                    "search cut short", setting=effort.setting(max(failed)) if failed else {}
                )
                raise _GiveUp
            tried.append(step)
            if passes(point, step):
                passed.append(step)
            return step in passed

        try:
            return least_passing(
                grid(plan, effort, first, downwards_too), first, passes_at, isinstance(effort, Detections)
            )
        except _GiveUp:
            return min(passed, default=None)

    def _failed_pilot(self, plan: Plan, goal: Goal) -> Trial | None:
        """Fits that fail are the slowest, so a costly trial is first tried in small."""
        runs, pool, share = workload(plan)
        if share < _WORTH_A_PILOT or not plan.design.needs_fit(plan.config):
            return None
        failed = pilot(plan, goal)
        if failed:
            self._spent += _SLOWER_TO_FAIL * share * PILOT_RUNS / (pool or runs * plan.base["replicates"])
        return failed

    def _begin(self, plan: Plan) -> Progress:
        """Progress through a number of simulations that is not known in advance."""
        load, before = workload(plan), self._begun
        self._begun, self._spent = before + 1, self._spent + load.share_of_search
        if load.pool:
            self._cuts["pool"] = Finding("replicates pooled", numbers={"pool": load.pool})
        return lambda done: self._progress(float(np.tanh((before + done) / _USUAL_TRIALS)))


def _is_hopeless(trials: Mapping[int, Trial]) -> bool:
    """An error squared falls as a + b/effort. Two efforts far apart show whether the floor, a, is above the goal."""
    if len(trials) < 2 or any(trial.in_full for trial in trials.values()):
        return False
    (less, before), (more, now) = sorted(trials.items())[-2:]
    if not now.goal.is_precision or more < _FAR_APART * max(less, 1) or not (before.achieved and now.achieved):
        return False
    floor = (more * now.achieved**2 - less * before.achieved**2) / (more - less)
    return now.failed <= MOST_FAILED and floor > (_CLEARLY_ABOVE * now.goal.level) ** 2

"""The simulations behind one answer: their progress, their searches, and the limit on their work."""

from collections.abc import Callable, Mapping

import numpy as np

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.simulating.draws import Progress, chance_of_passing
from ss_tui.planning.simulating.trial import SEED, Trial, try_plan
from ss_tui.planning.simulating.workload import workload
from ss_tui.planning.solving.effort import Detections, Effort
from ss_tui.planning.solving.simulated_search import grid, least_passing
from ss_tui.planning.solving.solution import Choice
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

_USUAL_TRIALS = 12
_PATIENCE = 3
"""A search is hopeless once so many doublings of the effort have got it no nearer."""


class _GiveUp(Exception):
    pass


class Simulator:
    def __init__(self, progress: Progress) -> None:
        self._progress, self._begun, self._spent = progress, 0, 0.0
        self._cuts: dict[str, Finding] = {}

    @property
    def cuts(self) -> list[Finding]:
        """Where the check was cut down."""
        return list(self._cuts.values())

    @property
    def is_spent(self) -> bool:
        return self._spent >= 1

    def trial(self, plan: Plan, goal: Goal) -> Trial:
        return try_plan(plan, goal, self._begin(plan))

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
        first, passed = max(effort.step_of(start), effort.first), []

        def passes_at(step: int) -> bool:
            if self.is_spent and step != first:
                self._cuts["search"] = Finding("search cut short")
                raise _GiveUp
            if passes(plan.at(effort.setting(step)), step):
                passed.append(step)
            return step in passed

        try:
            return least_passing(
                grid(plan, effort, first, downwards_too), first, passes_at, isinstance(effort, Detections)
            )
        except _GiveUp:
            return min(passed, default=None)

    def _begin(self, plan: Plan) -> Progress:
        """Progress through a number of simulations that is not known in advance."""
        load, before = workload(plan), self._begun
        self._begun, self._spent = before + 1, self._spent + load.share_of_search
        if load.pool:
            self._cuts["pool"] = Finding("replicates pooled", numbers={"pool": load.pool})
        return lambda done: self._progress(float(np.tanh((before + done) / _USUAL_TRIALS)))


def _is_hopeless(trials: Mapping[int, Trial]) -> bool:
    """Nearly every run fails, both now and at a fraction of this effort."""
    failing = [step for step, trial in trials.items() if trial.failed > 0.99]
    return len(failing) == len(trials) > _PATIENCE and max(failing) >= 2**_PATIENCE * max(min(failing), 1) > 1000

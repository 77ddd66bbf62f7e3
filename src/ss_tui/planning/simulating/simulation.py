"""Will it hold: whole studies drawn at random and analysed with the real estimator, in bounded chunks."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.numbers import Num, finite
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.simulating.draws import Batch, Progress, Runs, batches, chance_of_passing, no_progress
from ss_tui.study.plan import Plan

BINS = 36
_ROUNDING = 1e-9


class Outcome(NamedTuple):
    """One parameter over all runs. From `mean` to `above_one`, over the runs that have an estimate."""

    value: float | None
    se: float | None
    mean: float | None
    bias: float | None
    sd: float | None
    coverage: float | None
    above_one: float | None
    failed: float
    dropped: float
    """The share of replicates that had no estimate, where a run has several."""
    meets_target: float | None
    """The share whose own error is within the goal."""
    passes: float | None
    """The share whose own result meets all that the target asks."""
    power: float | None
    rejected: float | None
    edges: Num
    histogram: Num


class Rejection(NamedTuple):
    power: float | None
    rejected: float


class Simulation(NamedTuple):
    plan: Plan
    formula: Analysis
    outcomes: Mapping[str, Outcome]
    tests: Mapping[str, Rejection]


@np.errstate(all="ignore")
def simulate(plan: Plan, progress: Progress = no_progress) -> Simulation:
    """A ranged input is held at its minimum."""
    start = plan.start()
    formula, runs = analyse(start), plan.checks.runs
    tallies = {name: _Tally(name) for name in formula.precision}
    rejected = dict.fromkeys(formula.tests, 0)
    for batch in batches(start, runs, plan.checks.seed, progress):
        for tally in tallies.values():
            tally.add(batch)
        for test in rejected:
            rejected[test] += int(np.count_nonzero(batch.rejects_by(test)))
    outcomes = {name: tally.outcome(formula, runs) for name, tally in tallies.items()}
    if plan.standard_errors:
        passes = chance_of_passing(start, runs, plan.checks.seed, progress)
        outcomes[plan.target.parameter] = outcomes[plan.target.parameter]._replace(passes=passes)
    tests = {test: Rejection(finite(formula.tests[test][0]), count / runs) for test, count in rejected.items()}
    return Simulation(plan, formula, outcomes, tests)


class _Tally:
    """One parameter's running totals."""

    def __init__(self, parameter: str) -> None:
        self.parameter = parameter
        self.count = self.covered = self.above_one = 0
        self.events: dict[str, int] = {}
        self.total = self.bias = self.squares = self.dropped = 0.0
        self.edges: Num = np.zeros(0)
        self.histogram: Num = np.zeros(BINS, int)

    def add(self, batch: Batch) -> None:
        if self.parameter == batch.plan.target.parameter:
            self._count("on target", batch.meets_precision())
            self._count("passed", batch.passes())
        if (null := batch.plan.null_for(self.parameter)) is not None:
            self._count("rejected", batch.rejects_null(self.parameter, null))
        self._add_estimates(batch.of(self.parameter))

    def outcome(self, formula: Analysis, runs: int) -> Outcome:
        n, planned, power = self.count or math.nan, formula.precision[self.parameter], formula.power(self.parameter)
        shares = {event: count / runs for event, count in self.events.items()}
        return Outcome(
            value=finite(planned.value[0]),
            se=finite(planned.se[0]),
            mean=finite(self.total / n),
            bias=finite(self.bias) if self.count else None,
            sd=finite(math.sqrt(self.squares / (n - 1))) if self.count > 1 else None,
            coverage=finite(self.covered / n),
            above_one=finite(self.above_one / n) if formula.plan.parameters[self.parameter].is_survival else None,
            failed=1 - self.count / runs,
            dropped=self.dropped / runs,
            meets_target=shares.get("on target"),
            passes=shares.get("passed"),
            power=None if power is None else finite(power[0]),
            rejected=shares.get("rejected"),
            edges=self.edges,
            histogram=self.histogram,
        )

    def _count(self, event: str, happened: Num | None) -> None:
        if happened is not None:
            self.events[event] = self.events.get(event, 0) + int(np.count_nonzero(happened))

    def _add_estimates(self, runs: Runs) -> None:
        self.dropped += runs.dropped * len(runs.estimate)
        worked = np.isfinite(runs.estimate)
        estimate, error = runs.estimate[worked], runs.error[worked]
        if not estimate.size:
            return
        self.covered += int(np.count_nonzero(runs.covered))
        self.above_one += int(np.count_nonzero(estimate > 1 + _ROUNDING))
        self.total += float(estimate.sum())
        # Chan's update, which keeps the spread exact when it is tiny beside the bias.
        shift, count = float(error.mean()) - self.bias, self.count + estimate.size
        self.squares += float(error.var()) * estimate.size + shift**2 * self.count * estimate.size / count
        self.bias, self.count = self.bias + shift * estimate.size / count, count
        if not self.edges.size:
            self.edges = _edges(estimate, float(np.mean(runs.se[worked])))
        place = (estimate - self.edges[0]) / (self.edges[-1] - self.edges[0]) * BINS
        self.histogram += np.bincount(np.clip(place, 0, BINS - 1).astype(int), minlength=BINS)


def _edges(first: Num, typical_se: float) -> Num:
    """Bins are fixed by the first chunk. The two at the ends also take all that lies beyond them."""
    low, high = np.quantile(first, [0.002, 0.998])
    if first.size < 200 and math.isfinite(typical_se):
        low, high = min(low, first.mean() - 3.5 * typical_se), max(high, first.mean() + 3.5 * typical_se)
    pad = max((high - low) * 0.1, 1e-9) if high - low > 1e-9 else max(abs(low), 1) * 0.01
    return np.linspace(low - pad, high + pad, BINS + 1)

"""Whole studies drawn at random, and what an analyst would make of each."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import Values
from ss_tui.model.stats.sampling import EXPECTED, Random
from ss_tui.model.stats.significance import critical_z
from ss_tui.model.stats.student import critical_t
from ss_tui.numbers import Num
from ss_tui.planning.formula.power import large_sample_test, se_at_null, tail_of
from ss_tui.planning.formula.precision import natural_variances
from ss_tui.study.options import CONFIDENCE, RELATIVE_GOALS
from ss_tui.study.plan import Plan
from ss_tui.study.targets import planned_value
from ss_tui.study.variation import moved, varying_scale

Progress = Callable[[float], None]
"""Told the share that is done. It may raise to cancel."""

_CHUNK_CELLS = 200_000
_ROUNDING = 1e-9


def no_progress(done: float) -> None:
    pass


class Runs(NamedTuple):
    """One parameter in each run."""

    estimate: Num
    """NaN where the run has none."""
    se: Num
    truth: Num
    df: int | None
    """The degrees of freedom, where the SE comes from the spread of the replicates."""

    def critical(self, tail: float) -> float:
        return critical_z(tail) if self.df is None else float(critical_t(tail, self.df))

    def half_width(self, level: float) -> Num:
        return self.se * self.critical((1 - level) / 2)

    @property
    def error(self) -> Num:
        return self.estimate - self.truth

    @property
    def covered(self) -> Num:
        return abs(self.error) <= self.half_width(0.95) + _ROUNDING


class Batch:
    """Some runs of one plan, all drawn at once. Each result is worked out when it is first asked for."""

    def __init__(self, plan: Plan, generator: "np.random.Generator", runs: int, with_errors: bool) -> None:
        self.plan, self.runs, self.replicates = plan, runs, int(plan.base["replicates"])
        self.planned = plan.values()
        sampler = Random(generator, runs * self.replicates)
        self.values = dict(self.planned)
        if with_errors:
            for name, error in plan.standard_errors.items():
                guess = np.repeat(_plausible_truth(plan, name, error, generator, runs), self.replicates)
                self.values |= dict.fromkeys(plan.following(name), guess)
        for field in plan.fields.values():
            for survival in field.varies:
                scale = varying_scale(plan.fields[survival], self.values)
                varied = sampler.vary(self.values[survival] * scale, self.values[field.name] * scale) / scale
                for name, value in moved(plan.fields, self.values, survival, varied).items():
                    self.values[name] = np.clip(value, 0, plan.fields[name].kind.high)
        self.data = plan.design.observe(plan.config, self.values, sampler)
        self.findings = plan.design.estimate(plan.config, self.values, self.data)
        self._truth = plan.design.truth(plan.config, self.planned)

    def of(self, parameter: str) -> Runs:
        found, truth = self.findings.estimates[parameter], self._truth[parameter]
        # A denominator that should be zero may hold a crumb of rounding instead.
        estimates = self._by_replicate(np.where(abs(found.value) < 1e13, found.value, np.nan))
        natural = natural_variances(self.plan, self.planned, [parameter]).get(parameter, np.zeros(1))
        if natural[0] > 0 and self.replicates > 1:
            spread = estimates.std(axis=1, ddof=1)
            return Runs(estimates.mean(axis=1), spread / np.sqrt(self.replicates), truth, self.replicates - 1)
        if natural[0] == 0 and parameter in self.findings.realised:
            truth = self._mean(self.findings.realised[parameter])
        se = np.sqrt((natural + np.maximum(self._mean(found.variance), 0)) / self.replicates)
        return Runs(estimates.mean(axis=1), se, truth, None)

    def rejects_null(self, parameter: str, null: float, planned_side_only: bool = False) -> Num:
        runs = self.of(parameter)
        side = self._side(parameter, null) if planned_side_only or self.plan.target.one_sided else 0
        return self._rejects(parameter, runs, np.array([null]), side)

    def rejects_truth(self, parameter: str, null: float) -> Num:
        """False alarms: the same test, centred on the truth instead of the null."""
        runs = self.of(parameter)
        return self._rejects(
            parameter, runs, runs.truth, self._side(parameter, null) if self.plan.target.one_sided else 0
        )

    def rejects_by(self, test: str, planned_side_only: bool = False) -> Num:
        """One of the design's own tests."""
        plan, p = self.plan, self.findings.p_values[test]
        if not plan.tests[test].directional or not (plan.target.one_sided or planned_side_only):
            return p < plan.target.alpha
        expected = plan.design.observe(plan.config, self.planned, EXPECTED)
        planned = plan.design.estimate(plan.config, self.planned, expected).directions[test]
        on_side = (self.findings.directions[test] > 0) == (planned > 0)
        return on_side & (p / 2 < tail_of(plan.target))

    def meets_precision(self) -> Num | None:
        """Whether each run's own error is within the goal, or None if the goal is not about that."""
        goal = self.plan.target.goal
        if goal is None or not goal.is_precision:
            return None
        runs = self.of(self.plan.target.parameter)
        reported = runs.half_width(CONFIDENCE[goal.measure]) if goal.measure in CONFIDENCE else runs.se
        if goal.measure in RELATIVE_GOALS:
            reported = reported / abs(runs.estimate if goal.measure == "cv" else planned_value(self.plan))
        return (reported <= goal.level * (1 + 1e-12)) & np.isfinite(runs.estimate)

    def passes(self) -> Num | None:
        """Whether each run's own result meets all that the target asks, or None if it asks nothing of it."""
        target = self.plan.target
        demands = [self.meets_precision()]
        if target.standard is not None:
            demands.append(self.of(target.parameter).estimate >= target.standard - _ROUNDING)
        if target.goal and target.goal.measure == "power":
            demands.append(self.detects())
        asked = [demand for demand in demands if demand is not None]
        return np.all(asked, axis=0) if asked else None

    def detects(self) -> Num:
        """Whether the target's test rejects, on the planned side."""
        target = self.plan.target
        if target.test:
            return self.rejects_by(target.test, planned_side_only=True)
        null = self.plan.null_for(target.parameter)
        assert null is not None
        return self.rejects_null(target.parameter, null, planned_side_only=True)

    def _side(self, parameter: str, null: float) -> int:
        return 1 if self._truth[parameter][0] >= null else -1

    def _rejects(self, parameter: str, runs: Runs, null: Num, side: int) -> Num:
        distance, se = runs.estimate - null, runs.se
        test = "t" if runs.df else large_sample_test(self.plan, parameter, float(null[0]))
        if test == "log" and self._truth[parameter][0] > 0:
            distance, se = np.log(runs.estimate / null), se / runs.estimate
        elif test == "score":
            null_se = se_at_null(self.plan, self._own_estimates, parameter, float(null[0]))
            se = np.where(np.isfinite(null_se), null_se, se)
        hurdle = runs.critical(tail_of(self.plan.target)) * se + _ROUNDING
        return (distance * side if side else abs(distance)) > hurdle

    @cached_property
    def _own_estimates(self) -> Values:
        """The planning values as each run would estimate them."""
        plan, own = self.plan, dict(self.planned)
        for name, estimate in plan.design.estimate_inputs(plan.config, self.values, self.data).items():
            kind, mean = plan.fields[name].kind, self._mean(estimate.value)
            own[name] = np.clip(np.where(np.isfinite(mean), mean, self.planned[name]), kind.low, kind.high)
        return own

    def _by_replicate(self, results: Num) -> Num:
        return np.broadcast_to(results, self.runs * self.replicates).reshape(self.runs, self.replicates)

    def _mean(self, results: Num) -> Num:
        return np.asarray(self._by_replicate(results).mean(axis=1))


def batches(
    plan: Plan, runs: int, seed: int, progress: Progress = no_progress, with_errors: bool = False
) -> Iterator[Batch]:
    """Memory does not grow with the runs. `with_errors` also draws each planning value that has an error."""
    generator = np.random.default_rng(seed)
    cells = int(plan.base["replicates"]) * (len(plan.base) + sum(not p.extra for p in plan.parameters.values()))
    if plan.design.needs_fit(plan.config):
        cells *= 8
    size = max(1, _CHUNK_CELLS // cells)
    for done in range(0, runs, size):
        progress(done / runs)
        yield Batch(plan, generator, min(size, runs - done), with_errors)


@np.errstate(all="ignore")
def chance_of_passing(plan: Plan, runs: int, seed: int, progress: Progress = no_progress) -> float | None:
    """The assurance. It allows for the errors of planning values that were estimated from data."""
    passed = 0
    for batch in batches(plan, runs, seed, progress, with_errors=True):
        passes = batch.passes()
        if passes is None:
            return None
        passed += int(np.count_nonzero(passes))
    return passed / runs


def _plausible_truth(plan: Plan, name: str, error: float, generator: "np.random.Generator", runs: int) -> Num:
    """What an input may really be, given its estimate and standard error."""
    kind, estimate = plan.fields[name].kind, plan.base[name]
    if (kind.low, kind.high) != (0, 1):
        drawn = np.clip(generator.normal(estimate, error, runs), kind.low, kind.high)
        return np.round(drawn) if kind.whole else drawn
    error = min(error, 0.4)
    if estimate * (1 - estimate) <= error**2:
        # No beta distribution fits so close to 0 or 1, so it is centred one error inside.
        estimate = min(max(estimate, error), 1 - error)
    drawn = Random(generator, runs).vary(np.array([estimate]), np.array([error]))
    # A logistic curve cannot pass through exactly 0 or 1.
    return np.clip(drawn, 1e-6, 1 - 1e-6)

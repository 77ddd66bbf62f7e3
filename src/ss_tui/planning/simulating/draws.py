"""Whole studies drawn at random, and what an analyst would make of each."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import RELEASE, Values
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.model.stats.sampling import EXPECTED
from ss_tui.model.stats.significance import critical_z
from ss_tui.model.stats.student import critical_t
from ss_tui.numbers import Num
from ss_tui.planning.formula.field import analysts_findings, in_animals, worth
from ss_tui.planning.formula.power import large_sample_test, se_at_null, tail_of
from ss_tui.planning.formula.precision import natural_variances, precisions
from ss_tui.planning.simulating.workload import is_small_pool
from ss_tui.planning.simulating.world import World, plausible_truths
from ss_tui.study.options import CONFIDENCE, RELATIVE_GOALS
from ss_tui.study.plan import Plan
from ss_tui.study.targets import planned_value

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
    df: Num | None = None
    """The degrees of freedom, where the SE comes from the spread of the replicates."""
    dropped: float = 0
    """The share of all replicates that had no estimate, where there are several in a run."""

    def critical(self, tail: float) -> Num | float:
        if self.df is None:
            return critical_z(tail)
        distinct, places = np.unique(self.df, return_inverse=True)
        return critical_t(tail, distinct)[places]

    def half_width(self, level: float) -> Num:
        return self.se * self.critical((1 - level) / 2)

    @property
    def error(self) -> Num:
        return self.estimate - self.truth

    @property
    def covered(self) -> Num:
        return abs(self.error) <= self.half_width(0.95) + _ROUNDING


class Batch:
    """Some runs of one plan, all drawn at once. Each result is worked out when it is first asked for.

    With a `pool`, only so many replicates are drawn, and each run takes its own from among them.
    """

    def __init__(
        self, plan: Plan, generator: "np.random.Generator", runs: int, with_errors: bool, pool: int = 0
    ) -> None:
        self.plan, self.runs, self.replicates = plan, runs, int(plan.base["replicates"])
        self.planned, self._generator = plan.values(), generator
        self._truth = plan.design.truth(plan.config, self.planned)
        self._found: dict[str, Runs] = {}
        self._picks: Num | None = None
        self._doubted: Values = {}
        if pool:
            # What a run's replicates share cannot be in the pool, and is added to the run's estimate.
            exact_correction = {"Rtest": MAX_COUNT} if plan.base.get("Rtest") else {}
            self._world = World(plan.at(exact_correction), generator, pool, 1, with_errors=False)
            self._picks = generator.integers(pool, size=(runs, self.replicates))
            self._doubted = plausible_truths(plan, generator, runs) if with_errors else {}
        else:
            self._world = World(plan, generator, runs, self.replicates, with_errors)

    def of(self, parameter: str) -> Runs:
        if parameter not in self._found:
            self._found[parameter] = self._analysed(parameter)
        return self._found[parameter]

    def p_values(self, test: str) -> Num:
        return self._world.findings_for(test).p_values[test]

    def _analysed(self, parameter: str) -> Runs:
        """An analyst drops a replicate that has no estimate, and so does a run."""
        plan, findings, truth = self.plan, self._world.findings, self._truth[parameter]
        found = in_animals(plan, self.planned, parameter, findings.estimates[parameter])
        if (binomial := plan.parameters[parameter].binomial) and "chat" in self.planned:
            found = found._replace(value=self._world.count_seen(*binomial))
        # A denominator that should be zero may hold a crumb of rounding instead.
        estimates = self._by_replicate(np.where(abs(found.value) < 1e13, found.value, np.nan))
        kept = np.isfinite(estimates)
        count = kept.sum(axis=1)

        def mean(results: Num) -> Num:
            return np.where(kept, results, 0).sum(axis=1) / count

        centre, dropped = mean(estimates), float(1 - kept.mean()) if self.replicates > 1 else 0
        by_chance_loss, by_test_group = self._loss_variances(parameter)
        estimate = centre + self._shared_errors(parameter, by_test_group) - self._luck_of_the_pool(found.value, truth)
        natural = natural_variances(plan, self.planned, [parameter]).get(parameter, np.zeros(1))
        if natural[0] > 0 and self.replicates > 1:
            se = np.sqrt(mean((estimates - centre[:, None]) ** 2) / (count - 1) + by_test_group)
            return Runs(np.where(count > 1, estimate, np.nan), se, truth, np.maximum(count - 1, 1), dropped)
        if natural[0] == 0 and parameter in findings.realised:
            truth = mean(self._by_replicate(findings.realised[parameter] * self.planned.get("chat", 1)))
        each = natural + np.maximum(mean(self._by_replicate(found.variance)), 0) + by_chance_loss
        return Runs(estimate, np.sqrt(each / count + by_test_group), truth, None, dropped)

    def _luck_of_the_pool(self, estimates: Num, truth: Num) -> float:
        """A small pool's mean misses the truth by chance, and every run with it. Only a clear miss is a bias."""
        if self._picks is None or not is_small_pool(len(estimates), self.replicates):
            return 0
        errors = (estimates - truth)[abs(estimates) < 1e13]
        is_luck = errors.size > 1 and abs(errors.mean()) < 2 * errors.std() / np.sqrt(errors.size)
        return float(errors.mean()) if is_luck else 0

    def _loss_variances(self, parameter: str) -> tuple[Num, Num]:
        """What a correction adds: the formula's two terms, at the odds of loss that each run's test group shows."""
        lasting = self._world.lasting_share
        if lasting is None:
            return np.zeros(1), np.zeros(1)
        found = analysts_findings(self.plan, worth(self.plan, self.planned, self.plan.beliefs), [parameter])[parameter]
        lost = self.planned["lost"]
        factor = np.ones(1) if self._picks is not None else (1 - lasting) / lasting / (lost / (1 - lost))
        if self.plan.parameters[parameter].is_number_of_animals:
            factor = factor * self.planned.get("chat", 1) ** 2
        return found.by_chance_loss * factor, found.by_test_group * factor

    def _shared_errors(self, parameter: str, by_test_group: Num) -> Num:
        """What moves all of a run's replicates alike, and is not in them already. NaN if no test tag lasted."""
        if self._picks is None:
            return np.where(np.isnan(by_test_group), np.nan, 0)
        true = self.plan.design.truth(self.plan.config, {**self.planned, **self._doubted})[parameter]
        return true - self._truth[parameter] + np.sqrt(by_test_group) * self._generator.normal(size=self.runs)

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
        plan, p = self.plan, self.p_values(test)
        if not plan.tests[test].directional or not (plan.target.one_sided or planned_side_only):
            return p < plan.target.alpha
        expected = plan.design.observe(plan.config, self.planned, EXPECTED)
        planned = plan.design.estimate(plan.config, self.planned, expected).directions[test]
        on_side = (self._world.findings_for(test).directions[test] > 0) == (planned > 0)
        return on_side & (p / 2 < tail_of(plan.target))

    def meets_precision(self) -> Num | None:
        """Whether each run's own error is within the goal, or None if the goal is not about that."""
        goal = self.plan.target.goal
        if goal is None or not goal.is_precision:
            return None
        runs = self.of(self.plan.target.parameter)
        if (runs.se <= _ROUNDING).any():
            # A study that saw no death reports an SE of 0, which nobody would accept.
            name = self.plan.target.parameter
            planned_se = precisions(self.plan, self.planned, name)[name].se
            runs = runs._replace(se=np.where(runs.se <= _ROUNDING, planned_se, runs.se))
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
        test = "t" if runs.df is not None else large_sample_test(self.plan, parameter, float(null[0]))
        if test == "log" and self._truth[parameter][0] > 0:
            distance, se = np.log(runs.estimate / null), se / runs.estimate
        elif test == "score":
            null_se = self._se_at_null(parameter, float(null[0]))
            se = np.where(np.isfinite(null_se), null_se, se)
        hurdle = runs.critical(tail_of(self.plan.target)) * se + _ROUNDING
        # With no variation to measure a distance by, there is no test.
        return ((distance * side if side else abs(distance)) > hurdle) & (se > _ROUNDING)

    def _se_at_null(self, parameter: str, null: float) -> Num:
        """At each run's own estimates. They have taken in any loss already, so the study is taken to have none."""
        plan = self.plan._replace(beliefs={})
        own = {name: value for name, value in self._own_estimates.items() if name not in ("lost", "Rtest")}
        lasting = self._world.lasting_share
        if lasting is None:
            return se_at_null(plan, own, parameter, null)
        share = self._mean(lasting) if self._picks is not None else lasting
        own |= {name: own[name] * share for name, field in plan.fields.items() if field.role is RELEASE}
        by_chance_loss, by_test_group = self._loss_variances(parameter)
        added = (by_chance_loss / self.replicates + by_test_group) * (null / self._truth[parameter]) ** 2
        return np.sqrt(se_at_null(plan, own, parameter, null) ** 2 + added)

    @cached_property
    def _own_estimates(self) -> Values:
        """The planning values as each run would estimate them."""
        plan, own = self.plan, dict(self.planned)
        for name, estimate in plan.design.estimate_inputs(plan.config, self._world.believed, self._world.data).items():
            kind, mean = plan.fields[name].kind, self._mean(estimate.value)
            own[name] = np.clip(np.where(np.isfinite(mean), mean, self.planned[name]), kind.low, kind.high)
        return own

    def _by_replicate(self, results: Num) -> Num:
        if self._picks is not None and len(results) > 1:
            return results[self._picks]
        return np.broadcast_to(results, self.runs * self.replicates).reshape(self.runs, self.replicates)

    def _mean(self, results: Num) -> Num:
        return np.asarray(self._by_replicate(results).mean(axis=1))


def batches(
    plan: Plan, runs: int, seed: int, progress: Progress = no_progress, with_errors: bool = False, pool: int = 0
) -> Iterator[Batch]:
    """Memory does not grow with the runs. `with_errors` also draws each planning value that has an error."""
    generator = np.random.default_rng(seed)
    if pool:
        progress(0)
        yield Batch(plan, generator, runs, with_errors, pool)
        return
    cells = int(plan.base["replicates"]) * (len(plan.base) + sum(not p.extra for p in plan.parameters.values()))
    if plan.design.needs_fit(plan.config):
        cells *= 8
    size = max(1, _CHUNK_CELLS // cells)
    for done in range(0, runs, size):
        progress(done / runs)
        yield Batch(plan, generator, min(size, runs - done), with_errors)


@np.errstate(all="ignore")
def chance_of_passing(
    plan: Plan, runs: int, seed: int, progress: Progress = no_progress, pool: int = 0
) -> float | None:
    """The assurance. It allows for the standard errors of the planning values."""
    passed = 0
    for batch in batches(plan, runs, seed, progress, with_errors=True, pool=pool):
        passes = batch.passes()
        if passes is None:
            return None
        passed += int(np.count_nonzero(passes))
    return passed / runs

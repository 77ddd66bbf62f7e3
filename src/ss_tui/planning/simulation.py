"""Will it hold: whole studies drawn at random and analysed with the real estimator, in bounded chunks."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.sampling import Random
from ss_tui.numbers import Num, finite
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.planning.goals import meets_precision
from ss_tui.study.options import Z95
from ss_tui.study.plan import Plan

BINS = 36
_CHUNK_CELLS = 100_000
_ROUNDING = 1e-9


class Outcome(NamedTuple):
    """One parameter over all runs. All but `failed` and `meets_target` are over the runs with an estimate."""

    value: float | None
    se: float | None
    mean: float | None
    bias: float | None
    sd: float | None
    coverage: float | None
    failed: float
    above_one: float | None
    meets_target: float | None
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


class Runs(NamedTuple):
    estimate: Num
    se: Num
    truth: Num


@np.errstate(all="ignore")
def simulate(plan: Plan, progress: Callable[[float], None] = lambda done: None) -> Simulation:
    """A ranged input is held at its minimum. `progress` may raise to cancel."""
    formula = analyse(plan.start())
    runs, generator = plan.checks.runs, np.random.default_rng(plan.checks.seed)
    tallies = {name: _Tally() for name in plan.listed_parameters}
    rejected = dict.fromkeys(formula.tests, 0)
    size = int(plan.base["replicates"]) * (len(plan.base) + len(tallies))
    chunk = max(1, _CHUNK_CELLS // size // (4 if rejected else 1))
    for done in range(0, runs, chunk):
        progress(done / runs)
        drawn, p_values = _draw(formula, generator, min(chunk, runs - done))
        for name, tally in tallies.items():
            on_target = meets_precision(plan.target, name, drawn[name].estimate, drawn[name].se)
            tally.add(drawn[name], on_target)
        for test in rejected:
            rejected[test] += int(np.count_nonzero(p_values[test] < plan.target.alpha))
    outcomes = {
        name: tallies[name].outcome(
            runs, finite(found.value[0]), finite(found.se[0]), plan.parameters[name].is_survival
        )
        for name, found in formula.precision.items()
    }
    tests = {test: Rejection(finite(formula.tests[test][0]), count / runs) for test, count in rejected.items()}
    return Simulation(plan, formula, outcomes, tests)


def _draw(formula: Analysis, generator: "np.random.Generator", runs: int) -> tuple[dict[str, Runs], Mapping[str, Num]]:
    plan = formula.plan
    replicates, values = int(plan.base["replicates"]), dict(plan.values())
    sampler = Random(generator, runs * replicates)
    for field in plan.fields.values():
        for survival in field.varies:
            scale = plan.varying_scale(values, survival)
            drawn_survival = sampler.vary(values[survival] * scale, values[field.name] * scale) / np.maximum(
                scale, 1e-30
            )
            values |= dict.fromkeys(plan.following(survival), drawn_survival)
    data = plan.design.observe(plan.config, values, sampler)
    findings = plan.design.estimate(plan.config, values, data)

    def by_run(values: Num) -> Num:
        return values if replicates == 1 else np.asarray(values.reshape(runs, replicates).mean(axis=1))

    drawn = {}
    for name, planned in formula.precision.items():
        found = findings.estimates[name]
        se = np.sqrt((planned.natural + np.maximum(by_run(found.variance), 0)) / replicates)
        drawn[name] = Runs(by_run(found.value), se, findings.realised.get(name, planned.value))
    return drawn, findings.p_values


class _Tally:
    def __init__(self) -> None:
        self.count = self.covered = self.above_one = 0
        self.on_target: int | None = None
        self.total = self.bias = self.squares = 0.0
        self.edges: Num = np.zeros(0)
        self.histogram: Num = np.zeros(BINS, int)

    def add(self, runs: Runs, on_target: Num | None) -> None:
        # A denominator that should be zero may hold a crumb of rounding instead.
        worked = abs(runs.estimate) < 1e13
        if on_target is not None:
            self.on_target = (self.on_target or 0) + int(np.count_nonzero(on_target & worked))
        estimate, error = runs.estimate[worked], (runs.estimate - runs.truth)[worked]
        if not estimate.size:
            return
        self.covered += int(np.count_nonzero(abs(error) <= Z95 * runs.se[worked] + _ROUNDING))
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

    def outcome(self, runs: int, value: float | None, se: float | None, survival: bool) -> Outcome:
        n = self.count or math.nan
        return Outcome(
            value=value,
            se=se,
            mean=finite(self.total / n),
            bias=finite(self.bias) if self.count else None,
            sd=finite(math.sqrt(self.squares / (n - 1))) if self.count > 1 else None,
            coverage=finite(self.covered / n),
            failed=1 - self.count / runs,
            above_one=finite(self.above_one / n) if survival else None,
            meets_target=None if self.on_target is None else self.on_target / runs,
            edges=self.edges,
            histogram=self.histogram,
        )


def _edges(first: Num, typical_se: float) -> Num:
    """Bins are fixed by the first chunk. The two at the ends also take all that lies beyond them."""
    low, high = np.quantile(first, [0.002, 0.998])
    if first.size < 200 and math.isfinite(typical_se):
        low, high = min(low, first.mean() - 3.5 * typical_se), max(high, first.mean() + 3.5 * typical_se)
    pad = max((high - low) * 0.1, 1e-9) if high - low > 1e-9 else max(abs(low), 1) * 0.01
    return np.linspace(low - pad, high + pad, BINS + 1)

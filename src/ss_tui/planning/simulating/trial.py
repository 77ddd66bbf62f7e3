"""One plan on trial: simulated, and judged against a goal by the rules in docs/methods.md."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.sampling import EXPECTED, Sampler, Split
from ss_tui.numbers import Num, finite, percent, significant
from ss_tui.planning.simulating.draws import Progress, Runs, batches, no_progress
from ss_tui.study.options import CONFIDENCE, RELATIVE_GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.targets import planned_value

SEED = 1
MOST_RUNS, FEWEST_RUNS = 10_000, 1_000
MOST_FAILED = 0.01
ERROR_SLACK = 1.1
WITHIN_SLACK = 0.02
POWER_SLACK = 0.03
FALSE_ALARMS_PER_ALPHA = 3

_DRAWS_AFFORDED = 800_000
_DRAWS_PER_FITTED_DRAW = 30
_ROUNDING = 1e-9


class Trial(NamedTuple):
    runs: int
    achieved: float | None
    """The goal's own measure, as simulated."""
    faults: Sequence[str]
    """Why the plan does not hold. Empty if it does."""
    in_full: bool
    """Whether it meets the goal with none of the slack that `holds` allows."""
    coverage: float | None
    passes: float | None
    """With the planning values taken as true."""

    @property
    def holds(self) -> bool:
        return not self.faults


def runs_for(plan: Plan) -> int:
    """From the configuration, and never from the clock, so that a question always gets the same answer."""
    counter = _DrawCounter()
    with np.errstate(all="ignore"):
        plan.design.observe(plan.config, plan.values(), counter)
    draws = counter.draws * int(plan.base["replicates"])
    if plan.design.needs_fit(plan.config):
        draws *= _DRAWS_PER_FITTED_DRAW
    return min(max(_DRAWS_AFFORDED // max(draws, 1) // 1000 * 1000, FEWEST_RUNS), MOST_RUNS)


@np.errstate(all="ignore")
def try_plan(plan: Plan, goal: Goal, progress: Progress = no_progress) -> Trial:
    """`goal` is a precision or a power, and need not be the target's own."""
    target, count = plan.target, runs_for(plan)
    null = None if target.test else plan.null_for(target.parameter)
    parts, passed, detected, false_alarms, untested = [], [], [], [], []
    for batch in batches(plan, count, SEED, progress):
        if (passes := batch.passes()) is not None:
            passed.append(passes)
        if target.test:
            untested.append(np.isnan(batch.findings.p_values[target.test]))
        else:
            parts.append(batch.of(target.parameter))
        if goal.measure == "power":
            detected.append(batch.detects())
        if goal.measure == "power" and null is not None:
            false_alarms.append(batch.rejects_truth(target.parameter, null))

    runs = _joined(parts) if parts else None
    failed = _share([np.isnan(runs.estimate)] if runs else untested)
    if runs is None or goal.measure == "power":
        achieved, faults, in_full = _judge_power(goal, _share(detected), _share(false_alarms), target.alpha)
    elif goal.measure in ("se", "cv"):
        planned = abs(plan.design.truth(plan.config, plan.values())[target.parameter][0])
        achieved, faults, in_full = _judge_error(goal, runs, planned if goal.measure == "cv" else 1)
    else:
        achieved, faults, in_full = _judge_half_width(
            goal, runs, abs(planned_value(plan)) if goal.measure in RELATIVE_GOALS else 1
        )
    if faults and runs:
        faults += _causes(runs, plan.design.replicate_setting)
    if failed > MOST_FAILED:
        faults, in_full = [f"{percent(failed)} of studies give no estimate", *faults], False
    coverage = _share([runs.covered]) / (1 - failed) if runs and failed < 1 else None
    return Trial(count, finite(achieved), faults, in_full, coverage, _share(passed) if passed else None)


_Judgement = tuple[float, list[str], bool]


def _judge_error(goal: Goal, runs: Runs, unit: float) -> _Judgement:
    errors = runs.error[np.isfinite(runs.error)]
    if not errors.size:
        return np.nan, [], False
    error = float(np.sqrt(np.mean(errors**2)) / unit)
    faults = []
    if error > goal.level * ERROR_SLACK + _ROUNDING:
        faults.append(f"the real {'CV' if goal.measure == 'cv' else 'error'} is {significant(error)}")
    return error, faults, error <= goal.level + _ROUNDING


def _judge_half_width(goal: Goal, runs: Runs, unit: float) -> _Judgement:
    level = CONFIDENCE[goal.measure]
    distances = np.nan_to_num(abs(runs.error) / unit, nan=np.inf, posinf=np.inf)
    within = _share([distances <= goal.level + _ROUNDING])
    reported = float(np.median(np.nan_to_num(runs.half_width(level) / unit, nan=np.inf, posinf=np.inf)))
    faults = []
    if within < level - WITHIN_SLACK - _ROUNDING:
        faults.append(f"only {int(100 * within)}% of estimates fall within {goal.level:g} of the truth")
    if goal.level * ERROR_SLACK < reported < np.inf:
        faults.append(f"a typical study reports a half-width of {significant(reported)}")
    achieved = max(float(np.quantile(distances, level, method="inverted_cdf")), reported)
    return achieved, faults, within >= level - _ROUNDING and reported <= goal.level + _ROUNDING


def _judge_power(goal: Goal, power: float, false_alarms: float, alpha: float) -> _Judgement:
    faults = []
    if power < goal.level - POWER_SLACK - _ROUNDING:
        faults.append(f"the real power is {percent(power)}")
    if false_alarms > FALSE_ALARMS_PER_ALPHA * alpha:
        faults.append(f"the test would also reject the truth in {percent(false_alarms)} of studies")
    return power, faults, power >= goal.level and not faults


def _causes(runs: Runs, replicates: str) -> Iterator[str]:
    errors = runs.error[np.isfinite(runs.error)]
    if errors.size > 1 and abs(errors.mean()) > 0.3 * errors.std():
        yield f"estimates run {'high' if errors.mean() > 0 else 'low'} by {significant(abs(errors.mean()))}"
    if runs.df is not None and runs.df < 30:
        yield f"{runs.df + 1} {replicates} call for Student's t"


def _joined(parts: Sequence[Runs]) -> Runs:
    columns = zip(*(np.broadcast_arrays(part.estimate, part.se, part.truth) for part in parts), strict=True)
    estimate, se, truth = map(np.concatenate, columns)
    return Runs(estimate, se, truth, parts[0].df)


def _share(parts: Sequence[Num]) -> float:
    return float(np.concatenate(parts).mean()) if parts else 0.0


class _DrawCounter(Sampler):
    draws = 0

    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        self.draws += 1
        return EXPECTED.split(animals, chance, otherwise)

    def catch(self, sample: Num, marked: Num, population: Num) -> Num:
        self.draws += 1
        return EXPECTED.catch(sample, marked, population)

    def vary(self, mean: Num, sd: Num) -> Num:
        self.draws += 1
        return mean

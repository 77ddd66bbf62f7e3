"""One plan on trial: simulated, and judged against a goal by the rules in docs/methods.md."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.numbers import Num, finite
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.simulating.draws import Progress, Runs, batches, no_progress
from ss_tui.planning.simulating.workload import workload
from ss_tui.study.options import CONFIDENCE, RELATIVE_GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.targets import planned_value

SEED = 1
MOST_FAILED = 0.01
ERROR_SLACK = 0.02
WITHIN_SLACK = 0.01
POWER_SLACK = 0.015
NOISE_ALLOWED = 3
"""Where this many of the simulation's own standard errors are more than the slack, they are the slack."""
FALSE_ALARMS_PER_ALPHA = 3
PILOT_RUNS = 40

# Where 1% fail, this many of a pilot do so less than once in a thousand.
_PILOT_FAILED = 0.1
_ROUNDING = 1e-9


class Trial(NamedTuple):
    goal: Goal
    runs: int
    achieved: float | None
    """The goal's own measure, as simulated."""
    faults: Sequence[Finding]
    """Why the plan does not hold. Empty if it does."""
    in_full: bool
    """Whether it meets the goal with none of the slack that `holds` allows."""
    coverage: float | None
    passes: float | None
    """With the planning values taken as true."""
    failed: float
    reach: float | None
    """How close to the truth 95% of estimates come."""
    within: float | None = None
    """For a half-width: the share of estimates that lie so close to the truth."""

    @property
    def holds(self) -> bool:
        return not self.faults


class _Judgement(NamedTuple):
    achieved: float
    faults: list[Finding]
    in_full: bool
    within: float | None = None


@np.errstate(all="ignore")
def try_plan(plan: Plan, goal: Goal, progress: Progress = no_progress) -> Trial:
    """`goal` need not be the target's own."""
    target, (count, pool, _) = plan.target, workload(plan)
    null = None if target.test else plan.null_for(target.parameter)
    parts, passed, detected, false_alarms, untested = [], [], [], [], []
    for batch in batches(plan, count, SEED, progress, pool=pool):
        if (passes := batch.passes()) is not None:
            passed.append(passes)
        if target.test:
            untested.append(np.isnan(batch.p_values(target.test)))
        else:
            parts.append(batch.of(target.parameter))
        if goal.measure == "power":
            detected.append(batch.detects())
        if goal.measure == "power" and null is not None:
            false_alarms.append(batch.rejects_truth(target.parameter, null))

    runs = _joined(parts) if parts else None
    unit = abs(planned_value(plan)) if goal.measure in RELATIVE_GOALS else 1
    if runs is None or goal.measure == "power":
        judged = _judge_power(goal, count, _share(detected), _share(false_alarms), target.alpha)
    elif goal.measure == "assurance":
        judged = _judge_passing(goal, count, _share(passed))
    elif goal.measure in CONFIDENCE:
        judged = _judge_half_width(goal, runs, unit)
    else:
        judged = _judge_error(goal, runs, unit)
    failed = _share([np.isnan(runs.estimate)] if runs else untested)
    missing = list(_missing(failed, runs.dropped if runs else 0))
    faults = [*missing, *judged.faults, *(_causes(runs) if judged.faults and runs else ())]
    coverage = _share([runs.covered]) / (1 - failed) if runs and failed < 1 else None
    reach = (
        finite(np.quantile(np.nan_to_num(abs(runs.error), nan=np.inf, posinf=np.inf), 0.95, method="inverted_cdf"))
        if runs
        else None
    )
    in_full, passing = judged.in_full and not missing, _share(passed) if passed else None
    return Trial(goal, count, finite(judged.achieved), faults, in_full, coverage, passing, failed, reach, judged.within)


@np.errstate(all="ignore")
def pilot(plan: Plan, goal: Goal) -> Trial | None:
    """A few replicates, and their verdict if so many give no estimate that a full trial could not hold."""
    target, single = plan.target, plan.at({name: 1 for name in plan.effort_settings if not plan.reshapes(name)})
    results = [
        batch.p_values(target.test) if target.test else batch.of(target.parameter).estimate
        for batch in batches(single, PILOT_RUNS, SEED)
    ]
    failed = _share([np.isnan(result) for result in results])
    if failed < _PILOT_FAILED:
        return None
    faults = _missing(failed, 0) if plan.base["replicates"] == 1 else _missing(0, failed)
    return Trial(goal, PILOT_RUNS, None, list(faults), False, None, None, failed, None)


def _missing(failed: float, dropped: float) -> Iterator[Finding]:
    if failed > MOST_FAILED:
        yield Finding("runs fail", numbers={"share": failed})
    elif dropped > MOST_FAILED:
        # Those that are left are not a fair sample.
        yield Finding("replicates dropped", numbers={"share": dropped})


def _most_error(goal: Goal, runs: int) -> float:
    return goal.level * (1 + max(ERROR_SLACK, NOISE_ALLOWED / math.sqrt(2 * runs))) + _ROUNDING


def _least_share(wanted: float, slack: float, runs: int) -> float:
    return wanted - max(slack, NOISE_ALLOWED * math.sqrt(wanted * (1 - wanted) / runs)) - _ROUNDING


def _judge_error(goal: Goal, runs: Runs, unit: float) -> _Judgement:
    errors = runs.error[np.isfinite(runs.error)]
    if not errors.size:
        return _Judgement(np.nan, [], False)
    error = float(np.sqrt(np.mean(errors**2)) / unit)
    faults = []
    if error > _most_error(goal, len(runs.estimate)):
        faults.append(Finding("error too large", [goal.measure], {"error": error}))
    return _Judgement(error, faults, error <= goal.level + _ROUNDING)


def _judge_half_width(goal: Goal, runs: Runs, unit: float) -> _Judgement:
    level, count = CONFIDENCE[goal.measure], len(runs.estimate)
    distances = np.nan_to_num(abs(runs.error) / unit, nan=np.inf, posinf=np.inf)
    within = _share([distances <= goal.level + _ROUNDING])
    reported = float(np.median(np.nan_to_num(runs.half_width(level) / unit, nan=np.inf, posinf=np.inf)))
    faults = []
    if within < _least_share(level, WITHIN_SLACK, count):
        faults.append(Finding("too few within", [goal.measure], {"share": within, "margin": goal.level}))
    if _most_error(goal, count) < reported < np.inf:
        faults.append(Finding("interval too wide", [goal.measure], {"margin": reported}))
    achieved = max(float(np.quantile(distances, level, method="inverted_cdf")), reported)
    return _Judgement(achieved, faults, within >= level - _ROUNDING and reported <= goal.level + _ROUNDING, within)


def _judge_power(goal: Goal, runs: int, power: float, false_alarms: float, alpha: float) -> _Judgement:
    faults = []
    if power < _least_share(goal.level, POWER_SLACK, runs):
        faults.append(Finding("power too low", numbers={"share": power}))
    if false_alarms > FALSE_ALARMS_PER_ALPHA * alpha:
        faults.append(Finding("false alarms", numbers={"share": false_alarms}))
    return _Judgement(power, faults, power >= goal.level and not faults)


def _judge_passing(goal: Goal, runs: int, passes: float) -> _Judgement:
    is_short = passes < _least_share(goal.level, POWER_SLACK, runs)
    faults = [Finding("passes too seldom", numbers={"share": passes})] if is_short else []
    return _Judgement(passes, faults, passes >= goal.level)


def _causes(runs: Runs) -> Iterator[Finding]:
    errors = runs.error[np.isfinite(runs.error)]
    if errors.size > 1 and abs(errors.mean()) > 0.3 * errors.std():
        yield Finding("biased", numbers={"bias": float(errors.mean())})
    if runs.df is not None and runs.df.max() < 30:
        yield Finding("student's t", numbers={"replicates": int(runs.df.max()) + 1})


def _joined(parts: Sequence[Runs]) -> Runs:
    columns = zip(*(np.broadcast_arrays(part.estimate, part.se, part.truth) for part in parts), strict=True)
    estimate, se, truth = map(np.concatenate, columns)
    degrees = [part.df for part in parts if part.df is not None]
    dropped = sum(part.dropped * len(part.estimate) for part in parts) / len(estimate)
    return Runs(estimate, se, truth, np.concatenate(degrees) if degrees else None, dropped)


def _share(parts: Sequence[Num]) -> float:
    return float(np.concatenate(parts).mean()) if parts else 0.0

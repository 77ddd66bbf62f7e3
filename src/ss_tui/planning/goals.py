"""How a plan measures up to its target."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ss_tui.numbers import Num
from ss_tui.planning.analysis import Analysis
from ss_tui.planning.precision import Precision, power_against, power_of_test, precisions
from ss_tui.study.options import Z90, Z95, Goal, Target
from ss_tui.study.plan import Plan

_ROUNDING = 1e-12


def measure_of(target: Target) -> str:
    """What is being improved. A budget buys power for a test, and otherwise a small standard error."""
    if target.goal and target.goal.measure != "budget":
        return target.goal.measure
    return "power" if target.test else "se"


def achieved(plan: Plan, changes: Mapping[str, Any]) -> Num:
    target, values = plan.target, plan.values(changes)
    if target.test:
        return power_of_test(plan, values, target.test)
    return _measured(precisions(plan, values, target.parameter)[target.parameter], target)


def standing(analysis: Analysis) -> Num:
    """What the target's goal is compared with, at each point of an analysis."""
    plan, target = analysis.plan, analysis.plan.target
    if target.goal and target.goal.measure == "budget":
        return plan.animals(plan.swept(), priced=True)
    return analysis.tests[target.test] if target.test else _measured(analysis.precision[target.parameter], target)


def meets(goal: Goal, result: Num) -> Num:
    if goal.measure == "power":
        return result >= goal.level
    return result <= goal.level * (1 + _ROUNDING)


def meets_precision(target: Target, parameter: str, estimate: Num, se: Num) -> Num | None:
    """Whether simulated runs meet the target by their own errors, or None if it is not about that."""
    if target.goal is None or target.goal.measure in ("power", "budget") or parameter != target.parameter:
        return None
    return meets(target.goal, _measured(Precision(estimate, se, np.zeros(1), None), target))


def shortfall(target: Target, result: Num) -> Num:
    """Lower is better, and no result is worst of all."""
    return np.where(np.isnan(result), np.inf, -result if measure_of(target) == "power" else result)


@np.errstate(all="ignore")
def _measured(precision: Precision, target: Target) -> Num:
    measure = measure_of(target)
    if measure == "power" and target.null is not None:
        return power_against(precision, target.null, target.alpha)
    if measure == "cv":
        return np.where(precision.value == 0, np.nan, precision.se / abs(precision.value))
    return precision.se * {"hw95": Z95, "hw90": Z90}.get(measure, 1.0)

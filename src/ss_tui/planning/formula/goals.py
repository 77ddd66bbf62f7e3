"""How a plan measures up to its target, by the formula."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ss_tui.model.fields import Values
from ss_tui.numbers import Num
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.planning.formula.power import power_against, power_of_test
from ss_tui.planning.formula.precision import Precision, chance_of_reaching, precisions
from ss_tui.study.options import PRECISION_GOALS, RELATIVE_GOALS, Goal, Target
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import swept
from ss_tui.study.tags import totals

ROUNDING = 1e-12


def measure_of(target: Target) -> str:
    """What is being improved. A budget buys power for a test, and otherwise a small standard error."""
    if target.goal and target.goal.measure != "budget":
        return target.goal.measure
    return "power" if target.test else "se"


def achieved(plan: Plan, changes: Mapping[str, Any]) -> Num:
    """The target's measure at each of these points."""
    return np.concatenate([_measure(point, values) for point, values in plan.each(changes)])


def standing(analysis: Analysis) -> Num:
    """What the target's goal is compared with, at each point of an analysis."""
    plan, target = analysis.plan, analysis.plan.target
    if target.goal and target.goal.measure == "budget":
        return totals(plan, priced=True)
    if target.test:
        return analysis.tests[target.test]
    if measure_of(target) == "power":
        return analysis.powers[target.parameter]
    return _measure_of_precision(plan, swept(plan), analysis.precision[target.parameter])


def meets(goal: Goal, result: Num) -> Num:
    if goal.measure in ("power", "assurance"):
        return result >= goal.level
    return result <= goal.level * (1 + ROUNDING)


def below_standard(analysis: Analysis) -> Num:
    """Where the planning value itself falls short, which no number of animals can mend."""
    target = analysis.plan.target
    value = analysis.precision[target.parameter].value
    if target.standard is None or analysis.plan.parameters[target.parameter].binomial:
        return np.zeros(len(value), bool)
    return value < target.standard - ROUNDING


def is_met(analysis: Analysis) -> Num:
    """Where the plan meets its goal and is not below its standard."""
    goal = analysis.plan.target.goal
    assert goal
    return meets(goal, standing(analysis)) & ~below_standard(analysis)


def shortfall(target: Target, result: Num) -> Num:
    """Lower is better, and no result is worst of all."""
    return np.where(np.isnan(result), np.inf, result if measure_of(target) in PRECISION_GOALS else -result)


def _measure(plan: Plan, values: Values) -> Num:
    target = plan.target
    if target.test:
        return power_of_test(plan, values, target.test)
    precision = precisions(plan, values, target.parameter)[target.parameter]
    null = plan.null_for(target.parameter)
    if measure_of(target) == "power" and null is not None:
        return power_against(plan, values, target.parameter, precision, null)
    return _measure_of_precision(plan, values, precision)


def _measure_of_precision(plan: Plan, values: Values, precision: Precision) -> Num:
    target, measure = plan.target, measure_of(plan.target)
    if measure == "assurance" and target.standard is not None:
        return chance_of_reaching(plan, values, target.parameter, precision, target.standard)
    if target.counts_bias == "any" or (target.counts_bias == "from the field" and precision.is_misled):
        precision = precision._replace(se=np.hypot(precision.se, precision.expected - precision.value))
    return (precision.cv if measure in RELATIVE_GOALS else precision.se) * PRECISION_GOALS.get(measure, 1.0)

"""Power against a null value, and of a design's own tests. docs/methods.md states each test."""

from typing import Literal

import numpy as np

from ss_tui.model.fields import Values
from ss_tui.model.parts import HasTests
from ss_tui.model.stats.significance import critical_z, normal_cdf
from ss_tui.model.stats.student import t_power
from ss_tui.numbers import Num
from ss_tui.planning.formula.field import for_test, worth
from ss_tui.planning.formula.precision import Precision, is_possible, precisions
from ss_tui.study.options import Target
from ss_tui.study.plan import Plan

NullTest = Literal["t", "log", "score", "wald"]
_SAME = 1e-12


def tail_of(target: Target) -> float:
    return target.alpha if target.one_sided else target.alpha / 2


def uses_t(precision: Precision, values: Values) -> Num:
    """Where an analyst would take the variance from the spread of the replicates."""
    return (precision.natural > 0) & (values["replicates"] > 1)


def large_sample_test(plan: Plan, parameter: str, null: float) -> NullTest:
    kind = plan.parameters[parameter].kind
    if kind == "probability" and _own_input(plan, parameter):
        return "score" if 0 < null <= 1 else "wald"
    return "log" if kind not in ("count", "difference") and null > 0 else "wald"


def test_used(plan: Plan, parameter: str, null: float) -> NullTest:
    """At the start of the range."""
    values = plan.values()
    found = precisions(plan, values, parameter)[parameter]
    test = large_sample_test(plan, parameter, null)
    if uses_t(found, values)[0]:
        return "t"
    if test == "score":
        return test if np.isfinite(se_at_null(plan, values, parameter, null)[0]) else "wald"
    return test if found.value[0] > 0 else "wald"


def se_at_null(plan: Plan, values: Values, parameter: str, null: Num | float) -> Num:
    """The design's standard error if the parameter's own input were the null value."""
    at_null = dict.fromkeys(plan.following(_own_input(plan, parameter)), np.atleast_1d(null) + 0.0)
    return precisions(plan, {**values, **at_null}, parameter)[parameter].se


@np.errstate(all="ignore")
def power_against(plan: Plan, values: Values, parameter: str, precision: Precision, null: float) -> Num:
    """A bias never counts as power. One that the analyst is misled into, and that points at the null, costs it."""
    target, value, se = plan.target, precision.value, precision.se
    if precision.is_misled:
        value = np.clip(precision.expected, np.minimum(value, null), np.maximum(value, null))
    gap, z = abs(value - null), critical_z(tail_of(target))
    effect, hurdle = gap / se, np.full(1, z)
    test = large_sample_test(plan, parameter, null)
    if test == "log":
        effect = np.where(value > 0, abs(np.log(value / null)) * value / se, effect)
    elif test == "score":
        # Under a loss, it is a higher survival that reads as the null value.
        reads_as_null = np.minimum(null * precision.value / precision.expected, 1) if precision.is_misled else null
        null_se = se_at_null(plan, values, parameter, reads_as_null)
        # An SE of 0 means that every run gives the same estimate, which clears the hurdle or does not.
        certain = np.where(gap > z * null_se, np.inf, -np.inf)
        is_certain = (se == 0) & (null_se > 0)
        hurdle = np.where(np.isfinite(null_se) & (se > 0), z * null_se / se, z)
        effect = np.where(is_certain, certain, effect)
    effect = np.where((gap < _SAME) & (se >= 0), 0, effect)
    power = normal_cdf(effect - hurdle)
    if not target.one_sided:
        power = power + normal_cdf(-abs(effect) - hurdle)
    if (by_spread := uses_t(precision, values)).any():
        df = np.maximum(values["replicates"] - 1, 1)
        power = np.where(by_spread, t_power(gap / se, df, tail_of(target), not target.one_sided), power)
    return np.where((gap < _SAME) & precision.is_misled, np.minimum(power, target.alpha), power)


@np.errstate(all="ignore")
def power_of_test(plan: Plan, values: Values, test: str) -> Num:
    design, smaller = plan.design, worth(plan, values, plan.beliefs)
    assert isinstance(design, HasTests)
    one_sided = plan.target.one_sided and plan.tests[test].directional
    power = design.power(plan.config, smaller, test, plan.target.alpha, one_sided, for_test(plan, values, test))
    if "lost" in values and not plan.tests[test].loss_cancels:
        power = np.minimum(power, design.power(plan.config, smaller, test, plan.target.alpha, one_sided))
    return np.where(is_possible(plan, values), np.clip(power, 0, 1), np.nan)


def _own_input(plan: Plan, parameter: str) -> str:
    """The input that the parameter estimates, if there is one. One that stands in for a constant does not count."""
    name = plan.parameters[parameter].input or parameter
    return name if name in plan.fields and not (plan.fields[name].replaces or plan.fields[name].derived) else ""

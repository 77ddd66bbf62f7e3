"""How far each guess may plausibly be wrong, and what a wrong one does."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np

from ss_tui.model.field import USABLE
from ss_tui.model.kinds import PROBABILITY
from ss_tui.numbers import Num
from ss_tui.planning.formula.goals import achieved, measure_of
from ss_tui.study.plan import Plan

RELATIVE_PER_MARGIN = 5
"""Values that are not probabilities are off by this many times the margin, as a share of themselves."""
ERRORS_MOVED = 2
"""A value that has a standard error is off by this many of them."""
EFFECT_KEPT = 0.75
"""Under a power goal, a wrong guess leaves at least this share of the effect."""
_STEPS = np.linspace(0, 1, 33)


def keeping_beliefs(plan: Plan) -> Plan:
    """The planner bought tags for the share typed, and the analyst takes some values as known, whatever is true."""
    kept = (name for name in plan.guesses if plan.fields[name].assumed or plan.fields[name].role is USABLE)
    return plan._replace(
        beliefs={name: plan.base[name] for name in kept}, target=plan.target._replace(counts_bias="from the field")
    )


def effect_setters(plan: Plan) -> list[str]:
    return plan.effects if measure_of(plan.target) == "power" else []


def plausible(plan: Plan, name: str) -> tuple[float, float]:
    field, value, margin = plan.fields[name], plan.base[name], plan.checks.margin
    kind = field.kind
    if name in plan.standard_errors:
        reach = ERRORS_MOVED * plan.standard_errors[name]
        # Not quite down to 0, where nothing can be estimated.
        floor = value / 10 if 0 <= kind.low < 1 else kind.low
        return max(value - reach, floor), min(value + reach, kind.high)
    if kind is PROBABILITY or (field.is_field_condition and kind.high <= 1) or (field.relative_to and value <= 1):
        # A guess of 0.99 is seldom out by as much on the high side.
        reach = min(margin, value / 4)
        return value - reach, min(value + reach, (1 + value) / 2)
    reach = abs(value) * min(RELATIVE_PER_MARGIN * margin, 0.9)
    return max(value - reach, kind.low), min(value + reach, kind.high)


def sparing_the_effect(plan: Plan, ends: Mapping[str, float]) -> dict[str, float]:
    """These values, drawn back together towards the planned ones until the effect keeps its share and its sign."""
    path = {name: plan.base[name] + _STEPS * (end - plan.base[name]) for name, end in ends.items()}
    effect = _effect(plan, path)
    kept = effect / effect[0]
    too_far = np.flatnonzero(kept < EFFECT_KEPT)
    if not too_far.size:
        return dict(ends)
    between = [too_far[0], too_far[0] - 1]
    step = float(np.interp(EFFECT_KEPT, kept[between], _STEPS[between]))
    return {name: plan.base[name] + step * (end - plan.base[name]) for name, end in ends.items()}


def tidied(plan: Plan, name: str, value: float) -> float:
    return round(value) if plan.fields[name].kind.whole else float(f"{value:.6g}")


def _effect(plan: Plan, changes: Mapping[str, Num]) -> Num:
    """From the null value or, for one of a design's own tests, in standard errors, as its power implies."""
    target = plan.target
    if not target.test:
        true = plan.design.truth(plan.config, plan.values(changes))[target.parameter]
        return np.broadcast_to(true - plan.null_for(target.parameter), _STEPS.shape)
    normal = NormalDist()
    hurdle = -normal.inv_cdf(target.alpha if target.one_sided else target.alpha / 2)
    powers = np.clip(achieved(plan, changes), 1e-12, 1 - 1e-12)
    return np.array([normal.inv_cdf(power) + hurdle if np.isfinite(power) else np.nan for power in powers.tolist()])

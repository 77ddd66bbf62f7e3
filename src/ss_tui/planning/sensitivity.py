"""Which guess matters: how far the standard error moves when each planning value is plausibly wrong."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.fields import Input
from ss_tui.model.kinds import PROBABILITY
from ss_tui.numbers import finite
from ss_tui.planning.goals import achieved, shortfall
from ss_tui.planning.precision import is_possible, precisions
from ss_tui.planning.solving import Solution, solve
from ss_tui.planning.warnings import reasons
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

RELATIVE_PER_MARGIN = 5
"""Values that are not probabilities are off by this many times the margin, as a share of themselves."""


class Guess(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    se_low: float | None
    se_high: float | None
    swing: float
    """The furthest that the standard error moves."""


class Sensitivity(NamedTuple):
    plan: Plan
    parameter: str
    se: float
    doubts: Sequence[Guess]
    pessimistic: Mapping[str, float]
    """Every guess at its worse end, as far as they are possible together."""
    pessimistic_se: float | None
    remedy: Solution
    """What still meets the target then or, with no target, keeps the present standard error."""


@np.errstate(all="ignore")
def sensitivity(plan: Plan, parameter: str) -> Sensitivity:
    at = plan.start().including(parameter)
    se = finite(precisions(at, at.values())[parameter].se[0])
    if se is None:
        raise InputError(f"{parameter} cannot be estimated: {reasons(at, at.values(), np.ones(1, bool))}.")
    goal = plan.target.goal
    if not (goal and goal.measure != "budget" and (plan.target.test or plan.target.parameter == parameter)):
        at = at._replace(
            target=plan.target._replace(parameter=parameter, goal=Goal("se", float(f"{se:.3g}")), test=None)
        )

    guesses = [
        f
        for f in at.fields.values()
        if f.role.guessed and f.name in at.base and (at.base[f.name] or f.replaces or not f.optional)
    ]
    ends = {field.name: _plausible(field, at.base[field.name], plan.checks.margin) for field in guesses}
    changes = {name: np.full(2 * len(ends), float(at.base[name])) for name in ends}
    for i, (name, pair) in enumerate(ends.items()):
        changes[name][2 * i : 2 * i + 2] = pair
    errors = precisions(at, at.values(changes), parameter)[parameter].se.reshape(-1, 2)
    misses = shortfall(at.target, np.append(achieved(at, changes), achieved(at, {})))

    doubts, worse = [], {}
    for i, (name, pair) in enumerate(ends.items()):
        swing = float(np.nan_to_num(abs(errors[i] - se)).max())
        doubts.append(Guess(name, at.base[name], *pair, finite(errors[i, 0]), finite(errors[i, 1]), swing))
        known = np.where(np.isfinite(misses[2 * i : 2 * i + 2]), misses[2 * i : 2 * i + 2], -np.inf)
        if known.max() > misses[-1] + 1e-9 * abs(misses[-1]):
            worse[name] = pair[int(np.argmax(known))]
    doubts.sort(key=lambda doubt: -doubt.swing)
    pessimistic: dict[str, float] = {}
    for name in (doubt.name for doubt in doubts if doubt.name in worse):
        if is_possible(at, at.values({**pessimistic, name: worse[name]})).all():
            pessimistic[name] = worse[name]
    gloomy = at.at(pessimistic)
    gloomy_se = finite(precisions(gloomy, gloomy.values())[parameter].se[0])
    return Sensitivity(plan, parameter, se, doubts, pessimistic, gloomy_se, solve(gloomy))


def _plausible(field: Input, value: float, margin: float) -> tuple[float, float]:
    if field.kind is PROBABILITY or (field.relative_to and value <= 1):
        # At most halfway to either end, since a guess of 0.99 is seldom out by as much on the high side.
        low, high = max(value - margin, value / 2), min(value + margin, (1 + value) / 2)
    else:
        share = min(RELATIVE_PER_MARGIN * margin, 0.9)
        low, high = value * (1 - share), min(value * (1 + share), field.kind.high)
    return (round(low), round(high)) if field.kind.whole else (float(f"{low:.6g}"), float(f"{high:.6g}"))

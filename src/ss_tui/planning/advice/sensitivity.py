"""Which guess matters: how far the goal's measure moves when each planning value is plausibly wrong."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.kinds import PROBABILITY
from ss_tui.numbers import Num, finite
from ss_tui.planning.advice.arrays import SecondArray, second_arrays
from ss_tui.planning.formula.goals import achieved, measure_of, shortfall
from ss_tui.planning.formula.precision import is_possible, precisions
from ss_tui.planning.formula.warnings import reasons
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.solution import Solution
from ss_tui.planning.solving.solve import solve
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan
from ss_tui.study.targets import goal_in_doubt

RELATIVE_PER_MARGIN = 5
"""Values that are not probabilities are off by this many times the margin, as a share of themselves."""
ERRORS_MOVED = 2
"""A value that has a standard error is off by this many of them."""
_ROUNDING = 1e-9


class Guess(NamedTuple):
    name: str
    value: float
    low: float
    high: float
    se_low: float | None
    se_high: float | None
    measure_low: float | None
    measure_high: float | None
    swing: float
    """The furthest that the measure moves."""


class Sensitivity(NamedTuple):
    plan: Plan
    parameter: str
    se: float
    measure_name: str
    measure: float | None
    guesses: Sequence[Guess]
    pessimistic: Mapping[str, float]
    """Every guess at its worse end, as far as they are possible together."""
    pessimistic_se: float | None
    pessimistic_measure: float | None
    remedy: Solution
    """What still meets the target then or, with no target, keeps the present standard error."""
    arrays: Sequence[SecondArray]


@np.errstate(all="ignore")
def sensitivity(plan: Plan, parameter: str, progress: Progress = no_progress, check: bool = True) -> Sensitivity:
    at, target = plan.start().including(parameter), plan.target
    se = finite(_se(at, {}, parameter)[0])
    if se is None:
        raise InputError(f"{parameter} cannot be estimated: {reasons(at, at.values(), np.ones(1, bool))}.")
    is_about_it = bool(target.test) or target.parameter == parameter
    has_goal = target.goal and target.goal.measure != "budget" and is_about_it and not goal_in_doubt(plan)
    if not has_goal:
        present = Goal("se", float(f"{se:.3g}"))
        vary = target.vary if target.vary in plan.variables else None
        at = at._replace(
            target=target._replace(parameter=parameter, goal=present, test=None, vary=vary, assurance=None)
        )

    now = achieved(at, {})
    guesses = _ranked_guesses(at, parameter, float(now[0]))
    pessimistic = _pessimistic(at, guesses, now)
    worst = at.at(pessimistic)
    return Sensitivity(
        plan,
        parameter,
        se,
        measure_of(at.target),
        finite(now[0]),
        guesses,
        pessimistic,
        finite(_se(worst, {}, parameter)[0]),
        finite(achieved(worst, {})[0]),
        solve(worst, progress, check),
        second_arrays(at) if has_goal else (),
    )


def _se(plan: Plan, changes: Mapping[str, Num], parameter: str) -> Num:
    return precisions(plan, plan.values(changes), parameter)[parameter].se


def _ranked_guesses(plan: Plan, parameter: str, now: float) -> list[Guess]:
    ends = {name: _plausible(plan, name) for name in plan.guesses}
    # Two points for each guess, with all the others as planned.
    changes = {name: np.full(2 * len(ends), float(plan.base[name])) for name in ends}
    for i, (name, pair) in enumerate(ends.items()):
        changes[name][2 * i : 2 * i + 2] = pair
    errors, measures = _se(plan, changes, parameter).reshape(-1, 2), achieved(plan, changes).reshape(-1, 2)
    guesses = []
    for (name, (low, high)), (se_low, se_high), measure in zip(ends.items(), errors, measures, strict=True):
        swing = float(np.nan_to_num(abs(measure - now)).max())
        swing = swing if swing > _ROUNDING * abs(now) else 0.0
        results = finite(se_low), finite(se_high), finite(measure[0]), finite(measure[1])
        guesses.append(Guess(name, plan.base[name], low, high, *results, swing))
    # Rounded, so that guesses which matter equally keep the design's order on every machine.
    return sorted(guesses, key=lambda guess: -float(f"{guess.swing:.6g}"))


def _pessimistic(plan: Plan, guesses: Sequence[Guess], now: Num) -> dict[str, float]:
    present = float(shortfall(plan.target, now)[0])
    worse: dict[str, float] = {}
    for guess in guesses:
        results = {guess.low: guess.measure_low, guess.high: guess.measure_high}
        misses = {end: float(shortfall(plan.target, np.array(x))) for end, x in results.items() if x is not None}
        end = max(misses, key=misses.__getitem__, default=None)
        is_worse = end is not None and misses[end] > present + _ROUNDING * abs(present)
        if end is not None and is_worse and is_possible(plan, plan.values({**worse, guess.name: end})).all():
            worse[guess.name] = end
    return worse


def _plausible(plan: Plan, name: str) -> tuple[float, float]:
    field, value, margin = plan.fields[name], plan.base[name], plan.checks.margin
    if name in plan.standard_errors:
        reach = ERRORS_MOVED * plan.standard_errors[name]
        # Not quite down to 0, where nothing can be estimated.
        floor = value / 10 if field.kind.low == 0 else field.kind.low
        low, high = max(value - reach, floor), min(value + reach, field.kind.high)
    elif field.kind is PROBABILITY or (field.relative_to and value <= 1):
        # At most halfway to either end, since a guess of 0.99 is seldom out by as much on the high side.
        low, high = max(value - margin, value / 2), min(value + margin, (1 + value) / 2)
    else:
        reach = abs(value) * min(RELATIVE_PER_MARGIN * margin, 0.9)
        low, high = max(value - reach, field.kind.low), min(value + reach, field.kind.high)
    return (round(low), round(high)) if field.kind.whole else (float(f"{low:.6g}"), float(f"{high:.6g}"))

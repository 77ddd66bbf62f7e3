"""Which guess matters: how far the goal's measure moves when each planning value is plausibly wrong."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.numbers import Num, finite
from ss_tui.planning.advice.arrays import SecondArray, second_arrays
from ss_tui.planning.advice.doubt import effect_setters, keeping_beliefs, plausible, sparing_the_effect, tidied
from ss_tui.planning.formula.goals import achieved, measure_of, shortfall
from ss_tui.planning.formula.precision import is_possible, precisions
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.planning.solving.solution import Solution
from ss_tui.planning.solving.solve import solve
from ss_tui.study.obstacles import why_no_estimate
from ss_tui.study.options import PRECISION_GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.targets import goal_in_doubt

_ROUNDING = 1e-9
_ALL_BUT_CERTAIN = 0.9999
Ends = Mapping[str, tuple[float, float]]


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
    """Every guess at its worse end, as far as they are possible together and leave most of the effect."""
    pessimistic_se: float | None
    pessimistic_measure: float | None
    remedy: Solution
    """What still meets the target then or, with no target, keeps the present standard error."""
    arrays: Sequence[SecondArray]
    resized: Mapping[str, float]
    """The size at which the guesses were moved, where the study's own is too large for any to matter."""


@np.errstate(all="ignore")
def sensitivity(plan: Plan, parameter: str, progress: Progress = no_progress, check: bool = True) -> Sensitivity:
    at, target = plan.start().including(parameter), plan.target
    se = finite(_se(at, {}, parameter)[0])
    if se is None:
        raise InputError(f"{parameter} cannot be estimated: {why_no_estimate(at)}.")
    is_about_it = bool(target.test) or target.parameter == parameter
    has_goal = target.goal and target.goal.measure != "budget" and is_about_it and not goal_in_doubt(plan)
    if not has_goal:
        present = Goal("se", float(f"{se:.3g}"))
        vary = target.vary if target.vary in plan.variables else None
        at = at._replace(
            target=target._replace(parameter=parameter, goal=present, test=None, vary=vary, assurance=None)
        )

    doubted = keeping_beliefs(at)
    # A chance that is all but 0 or 1 does not show which way is worse, so that is judged at the size that is needed.
    is_chance = measure_of(at.target) not in PRECISION_GOALS
    needed = _needed(at) if is_chance and at.releases else {}
    sized = doubted.at(needed)
    resized = needed if achieved(doubted, {})[0] > _ALL_BUT_CERTAIN else {}
    doubted = doubted.at(resized)
    ends = _ends(sized)
    now = achieved(doubted, {})
    guesses = _ranked_guesses(doubted, parameter, ends, float(now[0]))
    pessimistic = _pessimistic(sized, {guess.name: ends[guess.name] for guess in guesses})
    worst = doubted.at(pessimistic)
    assumed = {name: value for name, value in doubted.beliefs.items() if at.fields[name].assumed}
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
        solve(at.at(pessimistic)._replace(beliefs=assumed), progress, check),
        second_arrays(at) if has_goal else (),
        resized,
    )


def _se(plan: Plan, changes: Mapping[str, Num], parameter: str) -> Num:
    return precisions(plan, plan.values(changes), parameter)[parameter].se


def _needed(plan: Plan) -> Mapping[str, float]:
    """The main effort at which the formula meets the goal, or nothing."""
    solution = by_formula(plan._replace(target=plan.target._replace(vary=None, cheapest=False)))
    return solution.setting or {}


def _ends(plan: Plan) -> Ends:
    setters, ends = effect_setters(plan), {}
    for name in plan.guesses:
        low, high = plausible(plan, name)
        if name in setters:
            low, high = (sparing_the_effect(plan, {name: end})[name] for end in (low, high))
        ends[name] = tidied(plan, name, low), tidied(plan, name, high)
    return ends


def _one_at_a_time(plan: Plan, ends: Ends) -> dict[str, Num]:
    """Two points for each guess, with all the others as planned."""
    changes = {name: np.full(2 * len(ends), float(plan.base[name])) for name in ends}
    for i, (name, pair) in enumerate(ends.items()):
        changes[name][2 * i : 2 * i + 2] = pair
    return changes


def _ranked_guesses(plan: Plan, parameter: str, ends: Ends, now: float) -> list[Guess]:
    changes = _one_at_a_time(plan, ends)
    errors, measures = _se(plan, changes, parameter).reshape(-1, 2), achieved(plan, changes).reshape(-1, 2)
    guesses = []
    for (name, (low, high)), (se_low, se_high), measure in zip(ends.items(), errors, measures, strict=True):
        swing = float(np.nan_to_num(abs(measure - now)).max())
        swing = swing if swing > _ROUNDING * abs(now) else 0.0
        results = finite(se_low), finite(se_high), finite(measure[0]), finite(measure[1])
        guesses.append(Guess(name, plan.base[name], low, high, *results, swing))
    # Rounded, so that guesses which matter equally keep the design's order on every machine.
    return sorted(guesses, key=lambda guess: -float(f"{guess.swing:.6g}"))


def _pessimistic(plan: Plan, ends: Ends) -> dict[str, float]:
    def miss(changes: Mapping[str, Num | float]) -> Num:
        """Higher is worse, and a point with no result is not taken."""
        results = achieved(plan, changes)
        return np.where(np.isnan(results), -np.inf, shortfall(plan.target, results))

    def spared(values: Mapping[str, float]) -> dict[str, float]:
        setting = {name: value for name, value in values.items() if name in setters}
        drawn_back = sparing_the_effect(plan, setting) if setting else {}
        return {**values, **{name: tidied(plan, name, value) for name, value in drawn_back.items()}}

    # The check counts an estimator's own bias too, so a guess that adds to it is the worse one.
    plan, setters = plan._replace(target=plan.target._replace(counts_bias="any")), effect_setters(plan)
    present, misses = miss({})[0], miss(_one_at_a_time(plan, ends)).reshape(-1, 2)
    worse: dict[str, float] = {}
    for (name, pair), at_ends in zip(ends.items(), misses, strict=True):
        trial = {**worse, name: pair[int(np.argmax(at_ends))]}
        if at_ends.max() > present + _ROUNDING * abs(present) and is_possible(plan, plan.values(trial)).all():
            worse = trial
    # Guesses that each do harm may yet undo each other, and then those that matter least are put back.
    while worse and -np.inf < miss(spared(worse))[0] < present:
        worse.popitem()
    return spared(worse)

"""The check of a solution: simulate it, and where the formula falls short, find the effort that does hold."""

from collections.abc import Callable

import numpy as np

from ss_tui.errors import listed
from ss_tui.numbers import percent
from ss_tui.planning.simulating.draws import Progress, chance_of_passing, no_progress
from ss_tui.planning.simulating.trial import SEED, Trial, runs_for, try_plan
from ss_tui.planning.solving.effort import Detections, Effort, Releases, effort_of
from ss_tui.planning.solving.mix import Mix, starved
from ss_tui.planning.solving.search import least
from ss_tui.planning.solving.simulated_search import grid, least_passing
from ss_tui.planning.solving.solution import Check, Choice, Solution, describe
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

_USUAL_TRIALS = 12


@np.errstate(all="ignore")
def checked(solution: Solution, progress: Progress = no_progress) -> Solution:
    if solution.reason:
        return solution
    pace = _Pace(progress)
    if solution.plan.target.assurance:
        return _assured(solution, pace)
    if solution.goal.measure == "budget":
        return _reported(solution, pace)
    trial = try_plan(solution.formula.outcome.plan, solution.goal, pace.next())
    formula = _with_trial(solution.formula, trial, pace)
    solution = solution._replace(formula=formula, check=_check_of(trial))
    if trial.holds:
        return solution._replace(recommended=formula)
    plan = solution.plan
    if plan.target.cheapest and starved(plan, formula.setting):
        solution = _with_starved_mix(solution, pace)
    else:
        solution = solution._replace(recommended=_least_that_holds(solution, _effort_behind(solution), pace))
    is_met = solution.already_met and try_plan(plan.at(), solution.goal, pace.next()).in_full
    return solution._replace(already_met=is_met)


def _least_that_holds(solution: Solution, effort: Effort, pace: "_Pace") -> Choice | None:
    trials = {}

    def meets_in_full(point: Plan, step: int) -> bool:
        trials[step] = try_plan(point, solution.goal, pace.next())
        return trials[step].in_full

    step = _search(solution, effort, meets_in_full, downwards_too=False)
    return None if step is None else _with_trial(Choice.at(solution.plan, effort.setting(step)), trials[step], pace)


def _with_starved_mix(solution: Solution, pace: "_Pace") -> Solution:
    """Scaling a mix until its tiny release will do can cost far more than the planner's own proportions."""
    plan, effort = solution.plan, _effort_behind(solution)
    present = Releases(plan, effort.names)
    found, fallback = least(plan, present, solution.goal), None
    if found.met:
        fallback = _least_that_holds(solution._replace(formula=Choice.at(plan, found.setting)), present, pace)
    if fallback:
        start = effort.step_of(solution.formula.setting)
        effort.last = min(effort.last, max(int(start * fallback.cost / solution.formula.cost), start))
    scaled = _least_that_holds(solution, effort, pace)
    if scaled or not fallback:
        return solution._replace(recommended=scaled)
    note = "The cheapest mix leaves a release too small to hold, so this keeps your present proportions."
    return solution._replace(recommended=fallback, keeps_proportions=True, notes=[note, *solution.notes])


def _assured(solution: Solution, pace: "_Pace") -> Solution:
    """The formula's answer is only where the search starts."""
    plan, wanted = solution.plan, solution.plan.target.assurance or 0
    chances = {}

    def is_assured(point: Plan, step: int) -> bool:
        chances[step] = _passes(point, pace)
        return chances[step] >= wanted

    effort = _effort_behind(solution)
    step = _search(solution, effort, is_assured, downwards_too=True)
    if step is None:
        best = min(chances, key=lambda tried: (-round(chances[tried], 2), tried))
        reason = f"The best chance of passing is about {percent(chances[best])}, at {describe(effort.setting(best))}."
        if plan.standard_errors:
            reason += " More animals cannot narrow the errors of the planning values."
        formula = Choice.at(plan, effort.setting(best))._replace(passes=chances[best])
        return solution._replace(formula=formula, reason=reason, already_met=False)
    formula = Choice.at(plan, effort.setting(step))._replace(passes=chances[step])
    already_met = solution.already_met and _passes(plan.at(), pace) >= wanted
    return _reported(solution._replace(formula=formula, proportional_cost=None, already_met=already_met), pace)


def _reported(solution: Solution, pace: "_Pace") -> Solution:
    """Check an answer against its own predicted precision or power, and recommend it whatever is found."""
    formula, target = solution.formula, solution.plan.target
    if target.test:
        predicted = Goal("power", formula.result or 0)
    else:
        predicted = Goal("se", float(formula.outcome.precision[target.parameter].se[0]))
    trial = try_plan(formula.outcome.plan, predicted, pace.next())
    formula = _with_trial(formula, trial, pace)
    return solution._replace(formula=formula, check=_check_of(trial), recommended=formula)


def _effort_behind(solution: Solution) -> Effort:
    plan = solution.plan
    return Releases(solution.formula.outcome.plan, Mix(plan).names) if plan.target.cheapest else effort_of(plan)


def _search(solution: Solution, effort: Effort, passes: Callable[[Plan, int], bool], downwards_too: bool) -> int | None:
    plan, start = solution.plan, effort.step_of(solution.formula.setting)
    steps = grid(plan, effort, start, downwards_too)
    has_peak = isinstance(effort, Detections)
    return least_passing(steps, start, lambda step: passes(plan.at(effort.setting(step)), step), has_peak)


def _passes(plan: Plan, pace: "_Pace") -> float:
    return chance_of_passing(plan, runs_for(plan), SEED, pace.next()) or 0.0


def _with_trial(choice: Choice, trial: Trial, pace: "_Pace") -> Choice:
    plan, passes = choice.outcome.plan, choice.passes
    if passes is None and trial.passes is not None:
        passes = _passes(plan, pace) if plan.standard_errors else trial.passes
    return choice._replace(passes=passes, coverage=trial.coverage)


def _check_of(trial: Trial) -> Check:
    return Check(trial.runs, SEED, trial.holds, trial.achieved, listed(trial.faults))


class _Pace:
    """Progress through a number of simulations that is not known in advance."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.begun = progress, 0

    def next(self) -> Progress:
        before, self.begun = self.begun, self.begun + 1
        return lambda done: self.progress(float(np.tanh((before + done) / _USUAL_TRIALS)))

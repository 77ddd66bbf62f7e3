"""How many animals: the formula's answer to a plan's target, and then its check."""

from collections.abc import Iterator

import numpy as np

from ss_tui.errors import InputError, listed
from ss_tui.numbers import exact
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.formula.goals import is_met
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.check import checked
from ss_tui.planning.solving.effort import Releases, effort_of
from ss_tui.planning.solving.mix import Mix
from ss_tui.planning.solving.out_of_reach import why_never_assured, why_out_of_reach
from ss_tui.planning.solving.search import least
from ss_tui.planning.solving.solution import Choice, Solution, describe
from ss_tui.study.options import GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.tags import total
from ss_tui.study.targets import goal_in_doubt


def solve(plan: Plan, progress: Progress = no_progress, check: bool = True) -> Solution:
    solution = by_formula(plan)
    if check:
        return checked(solution, progress)
    if plan.target.assurance:
        # Only simulation can solve for an assurance.
        return checked(solution, progress)._replace(check=None, recommended=None)
    return solution


@np.errstate(all="ignore")
def by_formula(plan: Plan) -> Solution:
    goal = plan.target.goal
    if goal is None:
        raise InputError(f"There is no target to solve for. Set one of {listed(list(GOALS), 'or')}.")
    start = plan.start()
    if doubt := goal_in_doubt(plan):
        raise InputError(doubt.message, doubt.suggestion)
    notes, proportional_cost = [], None
    if plan.target.cheapest or goal.measure == "budget":
        mix = Mix(plan)
        found = mix.best_for(goal.level) if goal.measure == "budget" else mix.cheapest(goal)
        if mix.held:
            notes.append(f"Releases that cost 0 stay as they are: {listed(mix.held)}.")
        if goal.measure != "budget" and (scaled := least(plan, Releases(plan, mix.names), goal)).met:
            proportional_cost = total(plan.at(scaled.setting), priced=True)
    else:
        found = least(plan, effort_of(plan), goal)
        notes += _other_variance_note(plan, goal)
    notes += _untouched_note(plan, list(found.setting))
    if plan.sweep and plan.sweep.name not in found.setting:
        notes.append(f"This is for {plan.sweep.name} = {exact(plan.sweep.points[0])}, the start of its range.")
    reason = why_never_assured(start) or ("" if found.met else why_out_of_reach(plan, goal, found.setting))
    is_met_now = goal.measure != "budget" and not reason and is_met(analyse(start, bool(plan.target.test)))[0]
    return Solution(
        plan,
        goal,
        Choice.at(plan, found.setting),
        reason,
        notes,
        proportional_cost,
        already_met=bool(is_met_now),
    )


def _other_variance_note(plan: Plan, goal: Goal) -> Iterator[str]:
    if name := plan.parameters[plan.target.parameter].other_variance:
        other = plan._replace(target=plan.target._replace(parameter=name))
        found = least(other, effort_of(other), goal)
        asks = f"would ask for {describe(found.setting)}" if found.met else "could not reach the target"
        yield f"{name} ({plan.meaning(name)}) {asks}."


def _untouched_note(plan: Plan, varied: list[str]) -> Iterator[str]:
    own = [name for name, field in plan.fields.items() if field.replaces in varied and name in plan.base]
    if own:
        yield f"Values given for one occasion stay as they are: {listed(own)}."

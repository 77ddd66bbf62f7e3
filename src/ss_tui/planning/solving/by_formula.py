"""The formula's answer to a plan's target."""

from collections.abc import Iterator

import numpy as np

from ss_tui.errors import InputError, listed
from ss_tui.model.field import FEWEST_HELD_BACK
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import is_met, measure_of
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.solving.effort import Releases, effort_of
from ss_tui.planning.solving.mix import Mix
from ss_tui.planning.solving.out_of_reach import why_never_assured, why_out_of_reach
from ss_tui.planning.solving.search import Found, least
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.options import GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.tags import total
from ss_tui.study.targets import goal_in_doubt


@np.errstate(all="ignore")
def by_formula(plan: Plan) -> Solution:
    goal = plan.target.goal
    if goal is None:
        raise InputError(f"There is no target to solve for. Set one of {listed([*GOALS, 'above', 'below'], 'or', 12)}.")
    start = plan.start()
    if doubt := goal_in_doubt(plan):
        raise InputError(doubt.message, doubt.suggestion)
    plan, notes = _with_test_group_settled(plan)
    proportional_cost, keeps_proportions = None, False
    if goal.measure == "budget":
        mix = Mix(plan)
        found = mix.best_for(goal.level)
        notes += _mix_notes(mix, found, goal)
    elif plan.target.cheapest:
        mix = Mix(plan)
        found, scaled = mix.cheapest(goal), least(plan, Releases(plan, mix.names), goal)
        notes += _mix_notes(mix, found, goal)
        proportional_cost = total(plan.at(scaled.setting), priced=True) if scaled.met else None
        if scaled.met and not found.met:
            found, keeps_proportions = scaled, True
            notes.append(Finding("mix takes too many"))
    else:
        found = least(plan, effort_of(plan), goal)
        notes += _other_variance_note(plan, goal)
    notes += _untouched_notes(plan, list(found.setting))
    reason = why_never_assured(start) or ([] if found.met else why_out_of_reach(plan, goal, found.setting))
    is_met_now = goal.measure != "budget" and not reason and is_met(analyse(start, bool(plan.target.test)))[0]
    if plan.target.vary == plan.design.replicate_setting:
        is_met_now = is_met_now and plan.base["replicates"] >= effort_of(plan).first
    formula = Choice.at(plan, found.setting)
    return Solution(
        plan,
        goal,
        formula,
        reason,
        notes,
        proportional_cost,
        already_met=bool(is_met_now),
        keeps_proportions=keeps_proportions,
    )


def loss_cancels(plan: Plan) -> bool:
    """Whether a correction for unnoticed loss would do nothing for the target, as between treated and control."""
    target, parameter = plan.target, plan.parameters[plan.target.parameter]
    if target.test:
        return plan.tests[target.test].loss_cancels
    uncorrected = plan.at({**_in_use(plan), "Rtest": 0})
    found = precisions(uncorrected, uncorrected.values(), parameter.name)[parameter.name]
    # A difference that merely shrinks is still 0 where there is none.
    only_shrinks = bool(abs(found.expected[0] - found.value[0] * (1 - plan.base["lost"])) < 1e-5)
    is_told_from_zero = measure_of(target) == "power" and plan.null_for(parameter.name) == 0
    return bool(parameter.binomial) or not found.is_misled or (only_shrinks and is_told_from_zero)


def _in_use(plan: Plan) -> dict[str, float]:
    """A release that is still to be chosen would give no estimate, and so no bias."""
    return {
        name: plan.ceiling(name) // 2 for name in plan.releases if not (plan.base[name] or plan.fields[name].optional)
    }


def _with_test_group_settled(plan: Plan) -> tuple[Plan, list[Finding]]:
    """None where the loss cancels. Otherwise, a price alone brings it into a mix."""
    if not plan.base.get("lost"):
        return plan, []
    if loss_cancels(plan):
        if plan.target.vary == "Rtest":
            raise InputError("The loss cancels from this target, so it needs no test group. Vary something else.")
        if not plan.base.get("Rtest"):
            return plan, [] if plan.parameters[plan.target.parameter].binomial else [Finding("loss cancels")]
        return plan._replace(base={**plan.base, "Rtest": 0}), [Finding("no test group needed")]
    is_mix = plan.target.cheapest or (plan.target.goal and plan.target.goal.measure == "budget")
    if is_mix and "Rtest" in plan.costs and "Rtest" not in plan.base:
        return plan._replace(base={**plan.base, "Rtest": FEWEST_HELD_BACK}), []
    return plan, []


def _mix_notes(mix: Mix, found: Found, goal: Goal) -> Iterator[Finding]:
    if mix.held:
        yield Finding("free releases", mix.held)
    if goal.measure == "budget" and (left := mix.unspent(found.setting, goal.level)) > 0:
        yield Finding("unspent", numbers={"amount": left})


def _other_variance_note(plan: Plan, goal: Goal) -> Iterator[Finding]:
    if name := plan.parameters[plan.target.parameter].other_variance:
        other = plan._replace(target=plan.target._replace(parameter=name))
        found = least(other, effort_of(other), goal)
        yield Finding("other variance", [name], setting=found.setting if found.met else {})


def _untouched_notes(plan: Plan, varied: list[str]) -> Iterator[Finding]:
    if own := [name for name, field in plan.fields.items() if field.replaces in varied and name in plan.base]:
        yield Finding("occasions stay", own)
    if plan.sweep and plan.sweep.name not in varied:
        yield Finding("range start", setting={plan.sweep.name: plan.sweep.points[0]})

"""How many animals: the answer to a plan's target, or why it is out of reach."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError, listed
from ss_tui.model.fields import REPLICATES
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.numbers import exact, finite, significant
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.planning.goals import achieved, measure_of, meets, shortfall
from ss_tui.planning.mix import Mix
from ss_tui.planning.search import Effort, Found, least
from ss_tui.planning.warnings import reasons
from ss_tui.study.options import GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, linked_input


class Solution(NamedTuple):
    plan: Plan
    goal: Goal
    setting: Mapping[str, float] | None
    """None when the goal is out of reach."""
    outcome: Analysis
    """At the solution, or else at the best that is possible."""
    result: float | None
    """The measure that the goal is about, there."""
    reason: str = ""
    notes: Sequence[str] = ()
    proportional_cost: float | None = None

    def total(self, priced: bool) -> float | None:
        at = self.outcome.plan
        return None if self.setting is None else float(at.animals(at.values(), priced)[0])

    @property
    def saving(self) -> float | None:
        cost = self.total(priced=True)
        return None if cost is None or self.proportional_cost is None else self.proportional_cost - cost


@np.errstate(all="ignore")
def solve(plan: Plan) -> Solution:
    goal = plan.target.goal
    if goal is None:
        raise InputError(f"There is no target to solve for. Set one of {listed(list(GOALS), 'or')}.")
    plan.start()
    notes, proportional_cost = [], None
    if plan.target.cheapest or goal.measure == "budget":
        mix = Mix(plan)
        found = mix.best_for(goal.level) if goal.measure == "budget" else mix.cheapest(goal)
        if mix.held:
            notes.append(f"Releases that cost 0 stay as they are: {listed(mix.held)}.")
        if goal.measure != "budget" and (scaled := least(plan, Effort.of(plan, mix.names), goal)).met:
            proportional_cost = float(plan.animals(plan.values(scaled.setting), priced=True)[0])
    else:
        found = scale_to(plan, goal)
        notes += _other_variance_note(plan, goal)
    if found.met and goal.measure != "budget" and meets(goal, achieved(plan.at(), {}))[0]:
        notes.append("The study as it stands already meets the target.")
    if plan.sweep and plan.sweep.name not in found.setting:
        notes.append(f"This is for {plan.sweep.name} = {exact(plan.sweep.points[0])}, the start of its range.")
    at = plan.at(found.setting)
    return Solution(
        plan,
        goal,
        _with_link(plan, found.setting) if found.met else None,
        analyse(at, with_tests=False),
        finite(achieved(at, {})[0]),
        "" if found.met else _out_of_reach(plan, goal, found.setting),
        notes,
        proportional_cost,
    )


def scale_to(plan: Plan, goal: Goal) -> Found:
    names = [plan.target.vary] if plan.target.vary else plan.releases or list(plan.design.effort(plan.config))
    return least(plan, Effort.of(plan, names), goal)


def applied(solution: Solution) -> Study:
    """The study with the solution written into it."""
    plan, changes = solution.plan, dict(solution.setting or {})
    study = plan.study
    if REPLICATES.name in changes:
        study = edited(study, "config", {REPLICATES.name: changes.pop(REPLICATES.name)})
    linked = linked_input(plan.design, plan.config)
    return edited(
        study,
        "inputs",
        {name: value for name, value in changes.items() if name != linked or name in study.inputs},
    )


def describe(setting: Mapping[str, float]) -> str:
    return listed([f"{name} = {exact(value)}" for name, value in setting.items()], most=6)


def _with_link(plan: Plan, setting: Mapping[str, float]) -> dict[str, float]:
    values = plan.values(setting)
    linked = linked_input(plan.design, plan.config)
    follows = {linked: int(values[linked][0])} if linked and plan.design.link and plan.design.link[0] in setting else {}
    return {
        name: ({**setting, **follows})[name]
        for name in [*plan.fields, REPLICATES.name]
        if name in setting or name in follows
    }


def _other_variance_note(plan: Plan, goal: Goal) -> Iterator[str]:
    if name := plan.design.other_variance.get(plan.target.parameter):
        other = scale_to(plan._replace(target=plan.target._replace(parameter=name)), goal)
        asks = f"would ask for {describe(other.setting)}" if other.met else "could not reach the target"
        yield f"{name} ({plan.parameters[name].meaning}) {asks}."


def _out_of_reach(plan: Plan, goal: Goal, best: Mapping[str, float]) -> str:
    target, at = plan.target, plan.at(best)
    subject = f"The {target.test} test's power" if target.test else target.parameter
    result = achieved(at, {})
    precision = analyse(at, with_tests=False).precision[target.parameter]
    if np.isnan(result[0]):
        if goal.measure == "cv" and precision.value[0] == 0:
            return f"{subject} is planned to be 0, so it has no CV. Set a target for its SE instead."
        return f"{subject} cannot be estimated: {reasons(at, at.values(), np.ones(1, bool))}."
    unlimited = max(best.values()) == MAX_COUNT
    effort = (
        f"however large {listed(list(best))} {'is' if len(best) == 1 else 'are'}"
        if unlimited
        else f"at {describe(best)}"
    )
    measure = measure_of(target)
    label = "power" if measure == "power" else GOALS[measure].label
    opening = f"The best possible {label} is {significant(result[0])}, {effort}."
    if measure == "power" and result[0] < target.alpha * 1.001:
        return f"{opening} The planning values hold no effect for the test to find."
    return f"{opening} {' '.join(_limits(plan, at, goal, best, float(precision.natural[0])))}"


def _limits(plan: Plan, at: Plan, goal: Goal, varied: Mapping[str, float], natural: float) -> Iterator[str]:
    others = [name for name in plan.releases if name not in varied and plan.base[name]]
    unlimited = at.at(dict.fromkeys(others, MAX_COUNT))
    replicates = Effort.of(plan, [REPLICATES.name])
    fewest = least(unlimited, replicates, goal) if natural else None
    if fewest and not (fewest.met and fewest.setting[REPLICATES.name] <= at.base[REPLICATES.name]):
        yield f"Natural variation (SD {significant(math.sqrt(natural))}) limits it, and only replicates reduce that."
        if not fewest.met:
            yield f"Even {replicates.most:,} replicates would not do."
            return
        now = least(plan, replicates, goal)
        present = f", or {exact(now.setting[REPLICATES.name])} with the present releases" * now.met
        yield f"It takes at least {exact(fewest.setting[REPLICATES.name])} replicates{present}."
    elif others:
        freed = {name: np.where(np.arange(len(others)) == i, MAX_COUNT, at.base[name]) for i, name in enumerate(others)}
        tightest = others[int(np.argmin(shortfall(plan.target, achieved(at, freed))))]
        yield f"{tightest} = {exact(plan.base[tightest])} limits it: raise that too, or let all releases scale."
    elif not plan.releases:
        if fixed := [name for name in plan.design.effort(plan.config) if name not in varied]:
            yield f"{fixed[0]} limits it: raise that too."
        elif min(varied.values()) < 1:
            yield "The other inputs allow no higher capture probability."
        else:
            yield "Every animal is caught by then: the populations are too small."
    else:
        yield f"A release is limited to {MAX_COUNT:,} animals."

"""Why no effort meets a goal, and what would."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import ROUNDING, achieved, measure_of, shortfall
from ss_tui.planning.formula.precision import Precision, precisions
from ss_tui.planning.solving.effort import Repeats
from ss_tui.planning.solving.search import least
from ss_tui.study.obstacles import why_no_estimate
from ss_tui.study.options import RELATIVE_GOALS, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import allowed_counts
from ss_tui.study.targets import planned_value


def why_out_of_reach(plan: Plan, goal: Goal, best: Mapping[str, float]) -> list[Finding]:
    target, at = plan.target, plan.at(best)
    result = float(achieved(at, {})[0])
    precision = precisions(at, at.values(), target.parameter)[target.parameter]
    if np.isnan(result):
        if goal.measure in RELATIVE_GOALS and np.isfinite(precision.se[0]):
            return [Finding("no relative error")]
        return [Finding("not estimable", phrase=why_no_estimate(at))]
    if measure_of(target) == "power" and _has_no_effect(at, float(precision.value[0]), result):
        return [Finding("no effect")]
    opening = Finding("best possible", [measure_of(target)], {"result": result}, best)
    if precision.is_misled and measure_of(target) in ("power", "assurance") and _bias_hides_it(at, precision):
        return [
            Finding(
                "loss biases",
                [target.parameter],
                {"bias": float(precision.expected[0] - precision.value[0]), "varies": 0},
            ),
        ]
    return [opening, *_limits(plan, at, goal, best, float(precision.natural[0]))]


def why_never_assured(plan: Plan) -> list[Finding]:
    """Why the planning value itself rules out the target's assurance. Empty if it does not."""
    target = plan.target
    if target.assurance is None or target.standard is None or plan.parameters[target.parameter].binomial:
        return []
    planned = planned_value(plan)
    if planned < target.standard - ROUNDING:
        return [Finding("below standard", numbers={"value": planned})]
    if planned <= target.standard + ROUNDING and target.assurance >= 0.5:
        return [Finding("at standard")]
    return []


def _bias_hides_it(plan: Plan, precision: Precision) -> bool:
    """Whether estimates centre on the wrong side of the level."""
    target = plan.target
    level = target.standard if measure_of(target) == "assurance" else plan.null_for(target.parameter)
    return not target.test and level is not None and (precision.value[0] - level) * (precision.expected[0] - level) <= 0


def _has_no_effect(plan: Plan, planned: float, power: float) -> bool:
    if plan.target.test:
        return power < plan.target.alpha * 1.001
    return abs(planned - (plan.null_for(plan.target.parameter) or 0)) < 1e-9


def _limits(plan: Plan, at: Plan, goal: Goal, varied: Mapping[str, float], natural: float) -> Iterator[Finding]:
    others = [name for name in plan.releases if name not in varied and plan.base[name]]
    if natural and (by_nature := list(_natural_limit(plan, at, goal, others, natural))):
        yield from by_nature
    elif (name := next(iter(varied))) in plan.effort_settings:
        is_last_allowed = varied[name] == allowed_counts(plan, name)[-1]
        lacks_inputs = is_last_allowed and varied[name] < int(plan.effort_settings[name].choices[-1])
        yield Finding("needs inputs" if lacks_inputs else "count limits", [name])
    elif name not in plan.variables:
        yield Finding("no effect is enough")
    elif others:
        freed = {other: np.full(len(others), at.base[other]) for other in others}
        for i, other in enumerate(others):
            freed[other][i] = plan.ceiling(other)
        tightest = others[int(np.argmin(shortfall(plan.target, achieved(at, freed))))]
        yield Finding("release limits", setting={tightest: plan.base[tightest]})
    elif plan.releases and (counts := [count for count in plan.effort_settings if plan.reshapes(count)]):
        yield Finding("try more", counts)
    elif plan.releases:
        yield Finding("ceiling", numbers={"most": plan.ceiling(name)})
    elif fixed := [other for other in plan.main_effort if other not in varied]:
        yield Finding("capture limits", fixed[:1])
    else:
        yield Finding("capture is highest" if min(varied.values()) < 1 else "all caught")


def _natural_limit(plan: Plan, at: Plan, goal: Goal, others: list[str], natural: float) -> Iterator[Finding]:
    """Nothing, if the present replicates would do with enough animals."""
    name = plan.design.replicate_setting
    replicates = Repeats(plan, name)
    fewest = least(at.at({other: plan.ceiling(other) for other in others}), replicates, goal)
    if fewest.met and fewest.setting[name] <= at.config[name]:
        return
    yield Finding("nature limits", [name], {"sd": math.sqrt(natural)})
    if not fewest.met:
        yield Finding("no count will do", [name], {"most": replicates.last})
        return
    now = least(plan, replicates, goal)
    yield Finding("count needed", [name], {"fewest": fewest.setting[name]}, now.setting if now.met else {})

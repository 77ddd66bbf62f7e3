"""Why no effort meets a goal, and what would."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.errors import listed
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.numbers import exact, significant
from ss_tui.planning.formula.goals import ROUNDING, achieved, measure_of, shortfall
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.formula.warnings import reasons
from ss_tui.planning.solving.effort import Repeats
from ss_tui.planning.solving.search import least
from ss_tui.planning.solving.solution import describe
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import allowed_counts


def why_out_of_reach(plan: Plan, goal: Goal, best: Mapping[str, float]) -> str:
    target, at = plan.target, plan.at(best)
    subject = f"The {target.test} test's power" if target.test else target.parameter
    result = achieved(at, {})[0]
    precision = precisions(at, at.values(), target.parameter)[target.parameter]
    if np.isnan(result):
        if goal.measure == "cv" and np.isfinite(precision.se[0]):
            return f"{subject} is planned to be 0, so it has no CV. Set a target for its SE instead."
        return f"{subject} cannot be estimated: {reasons(at, at.values(), np.ones(1, bool))}."
    if max(best.values()) == MAX_COUNT:
        where = f"however large {listed(list(best))} {'is' if len(best) == 1 else 'are'}"
    else:
        where = f"at {describe(best)}"
    measure = measure_of(target)
    opening = f"The best possible {Goal(measure, 0).label} is {significant(result)}, {where}."
    if measure == "power" and _has_no_effect(at, float(precision.value[0]), result):
        return f"The planning values hold no effect for the test to find, so its power stays at {target.alpha:g}."
    return " ".join([opening, *_limits(plan, at, goal, best, float(precision.natural[0]))])


def why_never_assured(plan: Plan) -> str:
    """Why the planning value itself rules out the target's assurance. Empty if it does not."""
    target, name = plan.target, plan.target.parameter
    if target.assurance is None or target.standard is None:
        return ""
    margin = plan.design.truth(plan.config, plan.values())[name][0] - target.standard
    if margin < -ROUNDING:
        return f"{name} is planned below the standard, and more animals cannot mend that."
    if margin <= ROUNDING and target.assurance >= 0.5:
        return (
            f"{name} is planned exactly at the standard, so half of all studies miss it, however large. "
            f"If you expect {name} to be above {exact(target.standard)}, plan on that value."
        )
    return ""


def _has_no_effect(plan: Plan, planned: float, power: float) -> bool:
    if plan.target.test:
        return power < plan.target.alpha * 1.001
    return abs(planned - (plan.null_for(plan.target.parameter) or 0)) < 1e-9


def _limits(plan: Plan, at: Plan, goal: Goal, varied: Mapping[str, float], natural: float) -> Iterator[str]:
    others = [name for name in plan.releases if name not in varied and plan.base[name]]
    if natural and (by_nature := list(_natural_limit(plan, at, goal, others, natural))):
        yield from by_nature
    elif (name := next(iter(varied))) in plan.effort_settings:
        if (
            varied[name] < int(plan.effort_settings[name].choices[-1])
            and varied[name] == allowed_counts(plan, name)[-1]
        ):
            yield f"More {name} would need inputs that the study does not have: raise {name}, and give them."
        else:
            yield f"More {name} cannot do it alone: raise the other effort too."
    elif name not in plan.variables:
        yield "No effect is large enough: it takes more animals."
    elif others:
        freed = {other: np.full(len(others), at.base[other]) for other in others}
        for i, other in enumerate(others):
            freed[other][i] = plan.ceiling(other)
        tightest = others[int(np.argmin(shortfall(plan.target, achieved(at, freed))))]
        yield f"{tightest} = {exact(plan.base[tightest])} limits it: raise that too, or let all releases scale."
    elif plan.releases:
        yield _release_limit(plan, name)
    elif fixed := [other for other in plan.main_effort if other not in varied]:
        yield f"{fixed[0]} limits it: raise that too."
    elif min(varied.values()) < 1:
        yield "The other inputs allow no higher capture probability."
    else:
        yield "Every animal is caught by then: the populations are too small."


def _release_limit(plan: Plan, name: str) -> str:
    if counts := [count for count in plan.effort_settings if plan.reshapes(count)]:
        return f"More animals cannot do it alone: try more {listed(counts, 'or')}."
    return f"A release is limited to {plan.ceiling(name):,.0f} animals."


def _natural_limit(plan: Plan, at: Plan, goal: Goal, others: list[str], natural: float) -> Iterator[str]:
    """Nothing, if the present replicates would do with enough animals."""
    name = plan.design.replicate_setting
    replicates = Repeats(plan, name)
    fewest = least(at.at({other: plan.ceiling(other) for other in others}), replicates, goal)
    if fewest.met and fewest.setting[name] <= at.config[name]:
        return
    yield f"Natural variation (SD {significant(math.sqrt(natural))}) limits it, and only {name} reduce that."
    if not fewest.met:
        yield f"Even {replicates.last:,} {name} would not do."
        return
    now = least(plan, replicates, goal)
    present = f", or {exact(now.setting[name])} with the present effort" if now.met else ""
    yield f"It takes at least {exact(fewest.setting[name])} {name}{present}."

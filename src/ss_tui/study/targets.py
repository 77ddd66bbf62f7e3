"""The parts of a target that do not go together, and goals that cannot be meant."""

import numpy as np

from ss_tui.errors import listed
from ss_tui.numbers import exact
from ss_tui.study.options import RELATIVE_GOALS
from ss_tui.study.plan import Plan
from ss_tui.study.problems import Problem


def clash(plan: Plan) -> tuple[str, str] | None:
    """The key to mend, and what is wrong."""
    return _assurance_clash(plan) or _power_clash(plan) or _mix_clash(plan)


def _assurance_clash(plan: Plan) -> tuple[str, str] | None:
    target = plan.target
    if target.assurance is None:
        return None
    if target.goal is None:
        return "assurance", "An assurance needs something to pass. Give an SE, a half-width, a CV or a standard too."
    if target.goal.measure in ("power", "budget"):
        return "assurance", f"An assurance does not go with a {target.goal.measure}. Drop one of the two."
    return None


def _power_clash(plan: Plan) -> tuple[str, str] | None:
    target, goal = plan.target, plan.target.goal
    if target.test and target.one_sided and not plan.tests[target.test].directional:
        return "one_sided", f"The {target.test} test has no direction, so it cannot be one-sided. Drop one_sided."
    if goal is None:
        return None
    if goal.measure == "power" and target.test is None and plan.null_for(target.parameter) is None:
        tests = f", or a test: {listed(list(plan.tests), 'or')}" if plan.tests else ""
        return "null", f"A power target needs a null value to tell {target.parameter} from{tests}."
    if goal.measure == "power" and goal.level <= target.alpha:
        return "power", f"power must be above alpha ({target.alpha:g}), which a test has with no effect at all."
    if target.test and goal.measure not in ("power", "budget"):
        return "test", f"A test has a power, and no {goal.measure}. Set a power target, or drop the test."
    return None


def _mix_clash(plan: Plan) -> tuple[str, str] | None:
    target = plan.target
    if not (target.cheapest or (target.goal and target.goal.measure == "budget")):
        return None
    if not plan.releases:
        key = "cheapest" if target.cheapest else "budget"
        return key, "This design has no releases to price. Solve for its capture probability instead."
    if target.vary:
        return "vary", "The cheapest mix and a budget change every release, so vary cannot be set with them."
    return None


def wrong_side(plan: Plan) -> tuple[str, str] | None:
    """A one-sided test looks the way that the planning value lies, and would answer the opposite question."""
    side, level, name = plan.target.side, plan.target.null, plan.target.parameter
    if not side or level is None:
        return None
    if plan.target.test:
        return side, f"{side} is about one parameter, and a test has no level. Drop one of the two."
    planned = planned_value(plan)
    if planned > level + 1e-12 if side == "above" else planned < level - 1e-12:
        return None
    if _level_in_doubt(plan, side, level):
        return None
    wrong = f"No study can show that {name} is {side} {level:g}, since you expect it to be {planned:.4g}."
    return side, f"{wrong} {'Lower' if side == 'above' else 'Raise'} the level, or change that guess."


def goal_in_doubt(plan: Plan) -> Problem | None:
    """Why the goal cannot be meant, as when 10 is typed for 10%. Such a study opens and runs, but is not solved."""
    return (
        _precision_in_doubt(plan)
        or _level_in_doubt(plan, "standard", plan.target.standard)
        or _level_in_doubt(plan, plan.target.side or "null", plan.target.null)
    )


def _level_in_doubt(plan: Plan, key: str, level: float | None) -> Problem | None:
    parameter = plan.parameters[plan.target.parameter]
    if level is None or plan.target.test or not parameter.is_survival:
        return None
    most = 1 if parameter.kind == "probability" else max(2 * planned_value(plan), 2) - 1e-9
    if 0 <= level <= most:
        return None
    message = (
        f"{key} cannot be {level:g}: {parameter.name} is a share, which you expect to be {planned_value(plan):.3g}."
    )
    if 2 <= level <= 100:
        return Problem("target", key, f"{message} Did you mean {level / 100:g} ({level:g}%)?", f"{level / 100:g}")
    return Problem("target", key, f"{message} Give a level from 0 to 1.")


def _precision_in_doubt(plan: Plan) -> Problem | None:
    goal = plan.target.goal
    if goal is None or not goal.is_precision:
        return None
    name = plan.target.parameter
    kind, level, planned = plan.parameters[name].kind, goal.level, planned_value(plan)
    meant = f"{level:g}%" if level < 100 else ""
    remedy = f"Did you mean {meant}?" if meant else "Give a share, such as 0.1 or 10%."
    if goal.measure == "cv":
        if level < 1 or kind == "difference":
            return None
        return Problem("target", "cv", f"A CV of {level:g} is an error as large as {name} or more. {remedy}", meant)
    if goal.measure in RELATIVE_GOALS:
        if level < 1 or (kind == "difference" and level < 2):
            return None
        return Problem(
            "target",
            goal.measure,
            f"{goal.measure} is a share of {name}, and {level:g} is more than all of it. {remedy}",
            meant,
        )
    error = "standard error" if goal.measure == "se" else "margin"
    if kind in ("probability", "relative survival", "ratio") and level >= max(planned, 1):
        message = f"A {error} of {level:g} is at least as large as what you estimate ({planned:.3g}). {remedy}"
        return Problem("target", goal.measure, message, meant)
    if plan.parameters[name].is_number_of_animals and 0.01 <= level < 1 <= level * planned:
        animals = round(level * planned)
        message = (
            f"The {error} is in animals here, and {level:g} is a fraction of one. "
            f"Did you mean {animals} ({level * 100:g}% of {exact(round(planned))})?"
        )
        return Problem("target", goal.measure, message, str(animals))
    return None


@np.errstate(all="ignore")
def planned_value(plan: Plan) -> float:
    """Of the target's parameter, at the start of the range."""
    return float(plan.design.truth(plan.config, plan.values())[plan.target.parameter][0])

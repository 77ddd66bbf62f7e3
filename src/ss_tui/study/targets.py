"""The parts of a target that do not go together."""

from ss_tui.errors import listed
from ss_tui.study.plan import Plan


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

"""How a power is worked out."""

from collections.abc import Mapping

from ss_tui.numbers import exact
from ss_tui.planning.formula.power import NullTest, test_used
from ss_tui.study.plan import Plan

TEST_NAMES: Mapping[NullTest, str] = {
    "t": "a t-test",
    "log": "a test on the log scale",
    "score": "a score test",
    "wald": "a normal (Wald) test",
}


def test_name(plan: Plan, parameter: str, null: float) -> str:
    test = test_used(plan, parameter, null)
    return TEST_NAMES[test] + (f" on the {plan.design.replicate_setting}" if test == "t" else "")


def null_note(plan: Plan, parameter: str) -> str:
    """Names the test, and what it takes for granted."""
    null, target = plan.null_for(parameter), plan.target
    assert null is not None
    sides = "one-sided" if target.one_sided else "two-sided"
    note = f"Power is for {test_name(plan, parameter, null)}, {sides}, at alpha {target.alpha:g}."
    if null == plan.parameters[parameter].usual_null:
        return f"{note} The null value, {exact(null)}, is exact: it means no effect."
    if target.side:
        return note
    return f"{note} It takes {exact(null)} as known exactly: to compare two estimates, use the two-groups design."

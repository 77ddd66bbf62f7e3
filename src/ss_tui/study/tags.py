"""The animals to tag, and what they cost."""

import numpy as np

from ss_tui.model.fields import RELEASE, Values
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import range_changes


def tags(plan: Plan, values: Values, priced: bool = False) -> Num:
    """Every animal marked, or what they all cost."""
    releases = (field for field in plan.fields.values() if field.role is RELEASE)
    more = plan.design.replacements(plan.config, values)
    each = (
        (values[f.name] * f.times + np.ceil(more.get(f.name, 0) - 1e-9)) * (plan.costs.get(f.name, 1) if priced else 1)
        for f in releases
    )
    return sum(each, np.zeros(1)) * values["replicates"]


def total(plan: Plan, priced: bool = False) -> float:
    """At the start of the range."""
    return float(tags(plan, plan.values(), priced)[0])


def totals(plan: Plan, priced: bool = False) -> Num:
    """At each point of the range."""
    return np.concatenate([tags(point, values, priced) for point, values in plan.each(range_changes(plan))])

"""The animals to tag, and what they cost. A release is those that take part, which may be fewer."""

import numpy as np

from ss_tui.model.field import USABLE, share_name
from ss_tui.model.fields import RELEASE, Values
from ss_tui.model.parts import CatchesAtLarge
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import range_changes


def has_shares(plan: Plan) -> bool:
    return any(field.role is USABLE and name in plan.base for name, field in plan.fields.items())


def is_caught(plan: Plan) -> bool:
    """Whether the releases are samples from a population, and not tags that are bought."""
    return any(plan.fields[name].at_most for name in plan.releases)


def to_tag(plan: Plan) -> dict[str, int]:
    """For each release in use, in one replicate and on one occasion."""
    values = plan.values()
    in_use = (name for name, field in plan.fields.items() if field.is_release and name in values and values[name][0])
    return {name: int(_rounded_up(values[name] / values.get(share_name(name), 1))[0]) for name in in_use}


def tags_by_release(plan: Plan, values: Values) -> dict[str, Num]:
    """Over all replicates and occasions. One test group serves them all."""
    replacements, by_release = plan.design.replacements(plan.config, values), {}
    for name, field in plan.fields.items():
        if field.role is RELEASE:
            share = values.get(share_name(name), 1)
            tagged = _rounded_up(values[name] / share) * field.times
            if name in replacements:
                tagged = tagged + _rounded_up(replacements[name] / share)
            by_release[name] = tagged * values["replicates"]
    return by_release | ({"Rtest": values["Rtest"]} if "Rtest" in values else {})


def tags(plan: Plan, values: Values, priced: bool = False) -> Num:
    """Every animal tagged, or what they all cost."""
    each = (n * (plan.costs.get(name, 1) if priced else 1) for name, n in tags_by_release(plan, values).items())
    return sum(each, np.zeros(max(map(len, values.values()))))


def total(plan: Plan, priced: bool = False) -> float:
    """At the start of the range."""
    return float(tags(plan, plan.values(), priced)[0])


def expected_to_take_part(plan: Plan) -> int | None:
    """None unless some of those tagged are known not to."""
    if not has_shares(plan):
        return None
    values = plan.values()
    all_taking_part = {share_name(name): values[name] * 0 + 1 for name in to_tag(plan)}
    by_release = tags_by_release(plan, {**values, **all_taking_part})
    count = int(sum(animals[0] for name, animals in by_release.items() if name != "Rtest"))
    return count if count + plan.base.get("Rtest", 0) < total(plan) else None


def totals(plan: Plan, priced: bool = False) -> Num:
    """At each point of the range."""
    return np.concatenate([tags(point, values, priced) for point, values in plan.each(range_changes(plan))])


@np.errstate(all="ignore")
def handled(plan: Plan) -> dict[str, int | None]:
    """The expected `captures` and `animals` over all replicates. Empty where the animals are counted out."""
    if not isinstance(plan.design, CatchesAtLarge) or plan.releases:
        return {}
    expected, replicates = plan.design.handled(plan.config, plan.values())._asdict(), plan.base["replicates"]
    return {key: None if each is None else round(each[0] * replicates) for key, each in expected.items()}


def _rounded_up(animals: Num) -> Num:
    # 21/0.7 is 30, though the division leaves a crumb over.
    return np.ceil(np.round(animals, 6))

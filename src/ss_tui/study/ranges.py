"""A plan along its range, and the ranges that it could have."""

from collections.abc import Mapping
from typing import Any

from ss_tui.model.fields import Input, Setting, Values
from ss_tui.study.plan import Plan
from ss_tui.study.study import linked_input


def range_changes(plan: Plan) -> Mapping[str, Any]:
    return {plan.sweep.name: plan.sweep.points, **plan.sweep.along} if plan.sweep else {}


def swept(plan: Plan) -> Values:
    """The inputs along the range. One that reshapes the design is taken at its start: see `Plan.each`."""
    return plan.values(None if plan.sweep and plan.reshapes(plan.sweep.name) else range_changes(plan))


def ranged(plan: Plan) -> Input | Setting:
    assert plan.sweep
    return plan.effort_settings.get(plan.sweep.name) or plan.fields[plan.sweep.name]


def range_is_whole(plan: Plan) -> bool:
    subject = ranged(plan)
    return isinstance(subject, Setting) or subject.kind.whole


def allowed_counts(plan: Plan, name: str) -> list[int]:
    """The values of a setting for which the study has every input, and its target's parameter exists."""
    design, linked = plan.design, linked_input(plan.design, plan.config)

    def is_allowed(count: int) -> bool:
        config = {**plan.config, name: count}
        needed = (field for field in design.inputs_by_name(config).values() if not (field.optional or field.derived))
        has_inputs = all(field.name in plan.base or field.name == linked for field in needed)
        if not has_inputs or plan.target.parameter not in design.parameters_by_name(config):
            return False
        point = plan.at({name: count})
        return not any(point.conflicts(point.values()))

    counts = [int(count) for count in plan.effort_settings[name].choices]
    return [count for count in counts if is_allowed(count)] if plan.reshapes(name) else counts

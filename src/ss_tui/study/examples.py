"""Example values make way for the user's own: a sample of 700 must not block a lake of 500."""

from collections.abc import Iterator

from ss_tui.model.design import Flag
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import swept
from ss_tui.study.study import untouched_examples

_STEP = 0.9
_MOST_STEPS = 90


def eased(plan: Plan) -> dict[str, float]:
    """New values for the untouched examples that a conflict would refuse. A typed value stays refused."""
    free, changes = untouched_examples(plan.study), dict[str, float]()
    while conflicts := _conflicts(plan):
        flag = conflicts[0]
        trials = (
            (name, value)
            for name in flag.inputs
            if name in free
            for value in _candidates(plan, name)
            if all(other.inputs != flag.inputs for other in _conflicts(_with(plan, name, value)))
        )
        name, value = next(trials, ("", 0))
        if not name:
            return {}
        free.remove(name)
        changes[name], plan = value, _with(plan, name, value)
    return changes


def _with(plan: Plan, name: str, value: float) -> Plan:
    return plan._replace(base={**plan.base, name: value})


def _conflicts(plan: Plan) -> list[Flag]:
    return [flag for flag in plan.conflicts(swept(plan)) if flag.where.all()]


def _candidates(plan: Plan, name: str) -> Iterator[float]:
    """Nearest first. A sample keeps the share of its population that it had in the example."""
    field, now = plan.fields[name], plan.base[name]
    if field.at_most:
        yield max(round(plan.base[field.at_most] * field.example / plan.fields[field.at_most].example), 1)
        return
    for steps in range(1, _MOST_STEPS):
        for value in (now * _STEP**steps, now / _STEP**steps):
            if field.kind.admits(value):
                yield float(f"{value:.2g}")

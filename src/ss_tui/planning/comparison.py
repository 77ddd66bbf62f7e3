"""Studies side by side."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.numbers import finite
from ss_tui.planning.analysis import analyse
from ss_tui.planning.goals import meets, standing
from ss_tui.planning.search import Effort, least
from ss_tui.study.plan import Plan


class Entry(NamedTuple):
    """One study, at the start of its range."""

    plan: Plan
    parameter: str
    value: float | None
    se: float | None
    animals: float
    cost: float
    met: bool | None
    needed: float | None
    """The animals that would meet its target."""
    warnings: Sequence[str]


def entry(plan: Plan) -> Entry:
    analysis = analyse(plan.at(), with_tests=bool(plan.target.test))
    found, values = analysis.precision[plan.headline], plan.values()
    return Entry(
        plan,
        plan.headline,
        finite(found.value[0]),
        finite(found.se[0]),
        float(plan.animals(values)[0]),
        float(plan.animals(values, priced=True)[0]),
        bool(meets(plan.target.goal, standing(analysis))[0]) if plan.target.goal else None,
        _needed(plan),
        analysis.warnings,
    )


def _needed(plan: Plan) -> float | None:
    goal = plan.target.goal
    if goal is None or goal.measure == "budget" or not plan.releases:
        return None
    found = least(plan.at(), Effort.of(plan, plan.releases), goal)
    return float(plan.animals(plan.values(found.setting))[0]) if found.met else None


def sharing_a_range(plans: Sequence[Plan]) -> list[list[Plan]]:
    """Groups of two or more studies that range over an input of the same name."""
    names = Counter(plan.sweep.name for plan in plans if plan.sweep)
    return [[p for p in plans if p.sweep and p.sweep.name == name] for name, count in names.most_common() if count > 1]

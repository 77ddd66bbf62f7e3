"""The range that a curve takes when none is typed: the plan's effort, all in proportion, from half to double."""

import math
from collections.abc import Iterable, Sequence

from ss_tui.study.plan import RANGE_POINTS, Plan, Sweep
from ss_tui.study.ranges import allowed_counts

_MOST_STEPS = 40


def with_curve(plan: Plan, name: str | None = None) -> Plan:
    """The plan with its range or else with one through the plan itself: of `name`, or of all its main effort."""
    if plan.sweep:
        return plan
    if name in plan.effort_settings:
        now = plan.config[name]
        nearby = [count for count in allowed_counts(plan, name) if now / 2 <= count <= max(2 * now, now + 4)]
        every = math.ceil(len(nearby) / RANGE_POINTS)
        return plan._replace(sweep=Sweep(name, tuple(sorted({*nearby[::every], now}))))
    names = [name] if name else [each for each in plan.main_effort if plan.base[each]] or plan.main_effort[:1]
    largest = max(names, key=lambda each: plan.base[each])
    is_whole = plan.fields[largest].kind.whole
    now = plan.base[largest] or (100 if is_whole else 0.5)
    most = min(plan.ceiling(each) * now / (plan.base[each] or now) for each in names)
    points = {*_round_points(now / 2, min(2 * now, most), is_whole), plan.base[largest]}
    return plan._replace(sweep=_in_proportion(plan, largest, [each for each in names if each != largest], points))


def through(plan: Plan, x: float) -> Sweep:
    """The plan's range, with one point more."""
    assert plan.sweep
    return _in_proportion(plan, plan.sweep.name, list(plan.sweep.along), {*plan.sweep.points, x})


def setting_at(sweep: Sweep, index: int) -> dict[str, float]:
    return {sweep.name: sweep.points[index], **{name: values[index] for name, values in sweep.along.items()}}


def _round_points(low: float, high: float, is_whole: bool) -> list[float]:
    rough = max((high - low) / _MOST_STEPS, 1 if is_whole else 1e-9)
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(multiple * unit for multiple in (1, 2, 5, 10) if multiple * unit >= rough)
    marks = range(max(math.ceil(low / step - 1e-9), 1), math.floor(high / step + 1e-9) + 1)
    return [round(mark * step) if is_whole else float(f"{mark * step:.12g}") for mark in marks]


def _in_proportion(plan: Plan, name: str, others: Sequence[str], points: Iterable[float]) -> Sweep:
    """Releases are rounded up, as solving rounds them."""

    def following(other: str, x: float) -> float:
        exact = plan.base[other] * x / plan.base[name]
        return math.ceil(exact - 1e-9) if plan.fields[other].kind.whole else float(f"{exact:.6g}")

    ordered = tuple(sorted(points))
    return Sweep(name, ordered, {other: tuple(following(other, x) for x in ordered) for other in others})

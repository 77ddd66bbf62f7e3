"""Curves as data, for the terminal and for figures alike."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.numbers import Num, significant
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.formula.precision import precisions
from ss_tui.study.listing import listed_tests
from ss_tui.study.options import Z90, Z95
from ss_tui.study.plan import RANGE_POINTS, Plan, Sweep
from ss_tui.study.ranges import allowed_counts, range_is_whole, ranged, with_sweep
from ss_tui.study.tags import tags, total

PRECISION, CV, POWER, STANDARD, TESTS = "precision", "cv", "power", "standard", "tests"
MOST_SERIES = 8


class Series(NamedTuple):
    label: str
    x: Num
    y: Num
    """NaN where there is no result."""
    planned: float | None = None
    """Where along x the plan itself lies, on a curve that was drawn around it."""

    def height_at(self, x: float) -> float:
        return float(np.interp(x, self.x, self.y))


class Graph(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    window: tuple[float, float]
    whole_x: bool
    target: tuple[float, str] | None = None
    pin: float | None = None
    shows_chances: bool = False
    planned_label: str = "this plan"

    def planned_points(self) -> list[tuple[float, float]]:
        """Those that are in the window."""
        points = [(each.planned, each.height_at(each.planned)) for each in self.series if each.planned is not None]
        return [(x, y) for x, y in points if self.window[0] <= x <= self.window[1] and math.isfinite(y)]

    def y_limits(self, padding: float = 0.0) -> tuple[float, float]:
        left, right = self.window
        visible = [each.y[np.isfinite(each.y) & (each.x >= left) & (each.x <= right)] for each in self.series]
        heights = np.concatenate([*visible, [self.target[0]] if self.target else []])
        if not heights.size:
            return 0.0, 1.0
        low, high = float(heights.min()), float(heights.max())
        if self.shows_chances:
            # Whole tenths, so that a power which is all but flat looks it.
            floor = min(math.floor(low * 10), 9)
            return floor / 10 - padding / 20, max(math.ceil(high * 10), floor + 1) / 10 + padding / 20
        margin = (high - low) * padding if high - low > 1e-6 * high + 1e-12 else max(high * 0.05, 1e-3)
        return max(low - margin, 0.0), high + margin


def views(plan: Plan, parameter: str = "") -> list[str]:
    """The kinds of curve that this plan has, the one that its target is about first."""
    target = plan.target
    measure = target.goal.measure if target.goal else ""
    offered = {
        PRECISION: True,
        CV: measure == "cv",
        TESTS: bool(listed_tests(plan)),
        POWER: plan.null_for(parameter or plan.headline) is not None,
        STANDARD: target.standard is not None,
    }
    if target.test:
        wanted = TESTS
    elif measure:
        wanted = {"cv": CV, "power": POWER, "assurance": STANDARD}.get(measure, PRECISION)
    else:
        wanted = POWER if plan.focus.power_aim else PRECISION
    return sorted((view for view, exists in offered.items() if exists), key=lambda view: view != wanted)


def with_curve(plan: Plan, name: str | None = None) -> Plan:
    """The plan with its range or else, through the plan itself, with one effort from half to double."""
    if plan.sweep:
        return plan
    if name in plan.effort_settings:
        now = plan.config[name]
        nearby = [count for count in allowed_counts(plan, name) if now / 2 <= count <= max(2 * now, now + 4)]
        every = math.ceil(len(nearby) / RANGE_POINTS)
        return plan._replace(sweep=Sweep(name, tuple(sorted({*nearby[::every], now}))))
    sweep = with_sweep(plan, name).sweep
    assert sweep
    return plan._replace(sweep=sweep._replace(points=tuple(sorted({*sweep.points, plan.base[sweep.name]}))))


def curve_of(plan: Plan, parameter: str, view: str = "", name: str | None = None) -> Graph:
    """A plan's graph, whether or not it has a range. `name` is the effort to draw against if it has none."""
    view = view or views(plan, parameter)[0]
    analysis = analyse(with_curve(plan, name).including(parameter), with_tests=view == TESTS)
    return graph_of(analysis, parameter, view)


def subject_of(plan: Plan, parameter: str, view: str = PRECISION) -> str:
    return "power of the tests" if view == TESTS else f"{plan.meaning(parameter)} ({parameter})"


def graph_of(analysis: Analysis, parameter: str, view: str = PRECISION) -> Graph:
    plan = analysis.plan
    assert plan.sweep
    if parameter not in analysis.precision:
        raise InputError(f"{parameter} does not exist all along the range. Choose another parameter.")
    if view not in views(plan, parameter):
        view = PRECISION
    x = np.array(plan.sweep.points, float)
    y_label, curves = _curves(analysis, parameter, view)
    # A range that the user typed starts at the plan's own value. One that we made lies around it.
    now = plan.config[plan.sweep.name] if plan.sweep.name in plan.effort_settings else plan.base[plan.sweep.name]
    planned = float(now) if now > x[0] else None
    return Graph(
        f"{plan.title}: {subject_of(plan, parameter, view)}",
        _x_label(plan),
        y_label,
        [Series(label, x, y, planned) for label, y in curves.items()],
        (x[0], x[-1]),
        range_is_whole(plan),
        _target_line(plan, parameter, view),
        shows_chances=view not in (PRECISION, CV),
    )


def effort_graph(studies: Sequence[tuple[Plan, str]]) -> Graph | None:
    """Each plan's parameter as all its releases go from half to double. None if no plan has releases."""
    drawable = [(plan.at(), parameter) for plan, parameter in studies if plan.releases and total(plan)]
    shown = drawable[:MOST_SERIES]
    if not shown:
        return None
    priced = any(plan.costs for plan, _ in shown)
    # The SE of a number of animals would flatten that of a survival.
    are_numbers = {plan.parameters[parameter].kind in ("abundance", "count") for plan, parameter in shown}
    as_cv = len(are_numbers) > 1
    series = [_scaled(plan, parameter, priced, as_cv) for plan, parameter in shown]
    title = f"{'CV' if as_cv else 'SE'} against {'cost' if priced else 'animals'}"
    if len(drawable) > len(shown):
        title += f" (the first {len(shown)} of {len(drawable)} studies)"
    x_label = "Cost in all (an animal with no cost counts as 1)" if priced else "Animals in all, releases in proportion"
    y_label = "Coefficient of variation" if as_cv else "Standard error"
    window = min(each.x[0] for each in series), max(each.x[-1] for each in series)
    return Graph(title, x_label, y_label, series, window, whole_x=not priced, planned_label="as planned")


def _scaled(plan: Plan, parameter: str, priced: bool, as_cv: bool) -> Series:
    factors = np.union1d(np.linspace(0.5, 2, RANGE_POINTS), [1])
    sizes = {name: np.minimum(np.ceil(plan.base[name] * factors), plan.ceiling(name)) for name in plan.releases}
    values = plan.values(sizes)
    found = precisions(plan, values, parameter)[parameter]
    heights = found.cv if as_cv else found.se
    return Series(f"{plan.title} ({parameter})", tags(plan, values, priced), heights, total(plan, priced))


def _curves(analysis: Analysis, parameter: str, view: str) -> tuple[str, dict[str, Num]]:
    """What the heights are, and each curve's."""
    plan, found = analysis.plan, analysis.precision[parameter]
    if view == TESTS:
        powers = {plan.tests[test].label: power for test, power in analysis.tests.items()}
        return f"Power at alpha {plan.target.alpha:g}", powers
    if view == POWER and (power := analysis.power(parameter)) is not None:
        return f"Power to tell it from {plan.null_for(parameter):g}", {"power": power}
    if view == STANDARD and (chance := analysis.meets_standard(parameter)) is not None:
        return f"Chance that the estimate is at least {plan.target.standard:g}", {"chance": chance}
    if view == CV:
        return "Coefficient of variation", {"CV": found.cv}
    return "Half-width of the interval", {"95%": Z95 * found.se, "90%": Z90 * found.se}


def _x_label(plan: Plan) -> str:
    assert plan.sweep
    label = f"{ranged(plan).label} ({plan.named(ranged(plan).meaning)})"
    others = [name for name in plan.releases if name != plan.sweep.name and plan.base[name]]
    return f"{label}, with other releases fixed" if others and plan.sweep.name in plan.releases else label


def _target_line(plan: Plan, parameter: str, view: str) -> tuple[float, str] | None:
    target, goal = plan.target, plan.target.goal
    if goal is None or not (target.test or parameter == target.parameter):
        return None
    own_view = TESTS if target.test else {"power": POWER, "cv": CV, "assurance": STANDARD}.get(goal.measure)
    if goal.measure != "budget" and view == own_view:
        return goal.level, f"target {goal.level:g}"
    if view != PRECISION or goal.measure not in ("se", "hw95", "hw90"):
        return None
    level = goal.level * Z95 if goal.measure == "se" else goal.level
    return (
        level,
        f"target (SE {goal.level:g}, or ±{significant(level)})" if goal.measure == "se" else f"target {goal.label}",
    )

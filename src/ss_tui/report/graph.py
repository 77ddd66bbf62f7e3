"""Curves as data, for the terminal and for figures alike."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError
from ss_tui.numbers import Num, significant
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.formula.goals import achieved, measure_of
from ss_tui.planning.formula.precision import precisions
from ss_tui.study.listing import listed_tests
from ss_tui.study.options import CONFIDENCE, PRECISION_GOALS, Z90, Z95, Goal
from ss_tui.study.plan import RANGE_POINTS, Plan, Sweep
from ss_tui.study.ranges import range_changes, range_is_whole, ranged, swept
from ss_tui.study.scaling import with_curve
from ss_tui.study.tags import is_caught, total, totals

PRECISION, RELATIVE, CV, POWER, STANDARD, TESTS = "precision", "relative", "cv", "power", "standard", "tests"
MOST_SERIES = 8
_VIEWS_BY_MEASURE = {"cv": CV, "rel95": RELATIVE, "rel90": RELATIVE, "power": POWER, "assurance": STANDARD}
_MEASURES = {
    "se": "Standard error",
    "hw95": "Margin of error (95%)",
    "hw90": "Margin of error (90%)",
    "rel95": "Margin as a share of the value (95%)",
    "rel90": "Margin as a share of the value (90%)",
    "cv": "Coefficient of variation",
    "power": "Chance of success (power)",
    "assurance": "Chance of reaching the standard",
}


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
        RELATIVE: measure in ("rel95", "rel90"),
        CV: measure == "cv",
        TESTS: bool(listed_tests(plan)),
        POWER: plan.null_for(parameter or plan.headline) is not None,
        STANDARD: target.standard is not None,
    }
    if target.test:
        wanted = TESTS
    elif measure:
        wanted = _VIEWS_BY_MEASURE.get(measure, PRECISION)
    else:
        wanted = POWER if plan.focus.power_aim else PRECISION
    return sorted((view for view, exists in offered.items() if exists), key=lambda view: view != wanted)


def curve_of(plan: Plan, parameter: str, view: str = "", name: str | None = None) -> Graph:
    """A plan's graph, whether or not it has a range. `name` is the effort to draw against if it has none."""
    view = view or views(plan, parameter)[0]
    analysis = analyse(with_curve(plan, name).including(parameter), with_tests=view == TESTS)
    return graph_of(analysis, parameter, view)


def subject_of(plan: Plan, parameter: str, view: str = PRECISION) -> str:
    if view == TESTS:
        return "power of the tests"
    meaning = plan.meaning(parameter)
    return meaning if meaning.startswith(f"{parameter} ") else f"{meaning} ({parameter})"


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
    planned = _now(plan) if _now(plan) > x[0] else None
    return Graph(
        f"{plan.title}: {subject_of(plan, parameter, view)}",
        _x_label(plan),
        y_label,
        [Series(label, x, y, planned) for label, y in curves.items()],
        (x[0], x[-1]),
        range_is_whole(plan),
        _target_line(plan, parameter, view),
        shows_chances=view not in (PRECISION, RELATIVE, CV),
    )


def decision_curve(plan: Plan, parameter: str) -> Graph:
    """What the target asks of, in its own measure, against what solving varies: for releases, their total.

    Given the plan with the answer in it, the curve meets the target at the plan.
    """
    plan, target, goal = plan.at(), plan.target, plan.target.goal
    curved = decision_range(plan)
    assert curved.sweep
    if goal is None or (goal.measure == "budget" and not target.test):
        graph = curve_of(curved, parameter, PRECISION if goal else "")
    else:
        graph = _in_own_measure(curved, goal)
    if target.vary or not plan.releases:
        return graph
    verb, parts = ("catch", "samples") if is_caught(plan) else ("tag", "releases")
    x, label = totals(curved), plan.named(f"Animals to {verb}")
    return graph._replace(
        x_label=f"{label}, all {parts} in proportion" if curved.sweep.along else label,
        series=[series._replace(x=x, planned=total(plan)) for series in graph.series],
        window=(x[0], x[-1]),
    )


def decision_range(plan: Plan) -> Plan:
    """A plan at one point, with the range that its decision is drawn over."""
    return _around_effect(plan) or with_curve(plan, plan.target.vary)


def effort_graph(studies: Sequence[tuple[Plan, str]]) -> Graph | None:
    """Plans that estimate the same thing, as all their releases go from half to double. None if none has releases."""
    drawable = [(plan.at(), parameter) for plan, parameter in studies if plan.releases and total(plan)]
    shown = drawable[:MOST_SERIES]
    if not shown:
        return None
    priced = all(plan.costs for plan, _ in shown)
    series = [_scaled(plan, parameter, priced) for plan, parameter in shown]
    title = f"SE against {'cost' if priced else 'animals'}: {shown[0][0].meaning(shown[0][1])}"
    if len(drawable) > len(shown):
        title += f" (the first {len(shown)} of {len(drawable)} studies)"
    x_label = f"{'Cost' if priced else 'Animals'} in all, releases in proportion"
    window = min(each.x[0] for each in series), max(each.x[-1] for each in series)
    return Graph(title, x_label, "Standard error", series, window, whole_x=not priced, planned_label="as planned")


def _scaled(plan: Plan, parameter: str, priced: bool) -> Series:
    curved = with_curve(plan)
    se = precisions(curved, swept(curved), parameter)[parameter].se
    return Series(f"{plan.title} ({parameter})", totals(curved, priced), se, total(plan, priced))


def _around_effect(plan: Plan) -> Plan | None:
    """Where the target varies the effect itself: from half as far from the null to twice as far."""
    from ss_tui.planning.solving.effort import Effect, effort_of, whole_steps

    name = plan.target.vary
    if name is None or not isinstance(effect := effort_of(plan), Effect):
        return None
    now = effect.step_of(plan.base)
    steps = whole_steps(np.linspace(now / 2, min(2 * now, effect.last), RANGE_POINTS))
    return plan._replace(sweep=Sweep(name, tuple(sorted({*effect.settings(steps)[name].tolist(), plan.base[name]}))))


@np.errstate(all="ignore")
def _in_own_measure(plan: Plan, goal: Goal) -> Graph:
    assert plan.sweep
    target, measure, x = plan.target, measure_of(plan.target), np.array(plan.sweep.points, float)
    subject = plan.tests[target.test].label.lower() if target.test else plan.meaning(target.parameter)
    return Graph(
        f"{plan.title}: {subject}",
        _x_label(plan),
        _MEASURES[measure],
        [Series("by the formula", x, achieved(plan, range_changes(plan)), _now(plan))],
        (x[0], x[-1]),
        range_is_whole(plan),
        None if goal.measure == "budget" else (goal.level, f"target {goal.level:g}"),
        shows_chances=measure not in PRECISION_GOALS,
    )


def _now(plan: Plan) -> float:
    """The plan's own value of what is ranged."""
    assert plan.sweep
    return float({**plan.base, **plan.config}[plan.sweep.name])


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
    if view == RELATIVE:
        return "Half-width as a share of the value", {"95%": Z95 * found.cv, "90%": Z90 * found.cv}
    if view == CV:
        return "Coefficient of variation", {"CV": found.cv}
    return "Half-width of the interval", {"95%": Z95 * found.se, "90%": Z90 * found.se}


def _x_label(plan: Plan) -> str:
    assert plan.sweep
    words = plan.named(ranged(plan).meaning)
    label = f"{words[:1].upper()}{words[1:]} ({plan.sweep.name})"
    if plan.sweep.along:
        return f"{label}, others in proportion"
    others = [name for name in plan.releases if name != plan.sweep.name and plan.base[name]]
    return f"{label}, other releases fixed" if others and plan.sweep.name in plan.releases else label


def _target_line(plan: Plan, parameter: str, view: str) -> tuple[float, str] | None:
    target, goal = plan.target, plan.target.goal
    if goal is None or not (target.test or parameter == target.parameter):
        return None
    own_view = TESTS if target.test else _VIEWS_BY_MEASURE.get(goal.measure)
    if goal.measure != "budget" and view == own_view:
        return goal.level, f"target {goal.level:g}{f' at {CONFIDENCE[goal.measure]:.0%}' if view == RELATIVE else ''}"
    if view != PRECISION or goal.measure not in ("se", "hw95", "hw90"):
        return None
    level = goal.level * Z95 if goal.measure == "se" else goal.level
    return (
        level,
        f"target (SE {goal.level:g}, or ±{significant(level)})"
        if goal.measure == "se"
        else f"target ±{level:g} at {CONFIDENCE[goal.measure]:.0%}",
    )

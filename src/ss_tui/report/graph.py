"""Curves as data, for the terminal and for figures alike."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.numbers import Num, exact
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.study.options import Z90, Z95
from ss_tui.study.plan import Plan

PRECISION, POWER, STANDARD, TESTS = "precision", "power", "standard", "tests"
MOST_SERIES = 8


class Series(NamedTuple):
    label: str
    x: Num
    y: Num
    """NaN where there is no result."""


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

    def y_limits(self, padding: float = 0.0) -> tuple[float, float]:
        visible = [s.y[np.isfinite(s.y) & (s.x >= self.window[0]) & (s.x <= self.window[1])] for s in self.series]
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


def views(plan: Plan) -> list[str]:
    """The kinds of curve that this plan has, the one that its target is about first."""
    target = plan.target
    offered = {
        PRECISION: True,
        TESTS: bool(plan.tests),
        POWER: target.null is not None,
        STANDARD: target.standard is not None,
    }
    wanted = TESTS if target.test else POWER if target.goal and target.goal.measure == "power" else PRECISION
    return sorted((view for view, exists in offered.items() if exists), key=lambda view: view != wanted)


def graph_of(analysis: Analysis, parameter: str, view: str = PRECISION) -> Graph:
    plan, target = analysis.plan, analysis.plan.target
    assert plan.sweep
    x, se = np.array(plan.sweep.points, float), analysis.precision[parameter].se
    subject, curves = parameter, {"95%": Z95 * se, "90%": Z90 * se}
    y_label = "Half-width of the confidence interval"
    if view == TESTS:
        subject, curves, y_label = "Power", dict(analysis.tests), f"Power at alpha {target.alpha:g}"
    elif view == POWER and (power := analysis.power(parameter)) is not None:
        curves, y_label = {"power": power}, f"Power to tell {parameter} from {target.null:g}"
    elif view == STANDARD and (chance := analysis.meets_standard(parameter)) is not None:
        curves, y_label = {"chance": chance}, f"Chance that the estimate is at least {target.standard:g}"
    field = plan.fields[plan.sweep.name]
    return Graph(
        f"{plan.title}: {subject} against {field.label}",
        f"{field.label} ({field.meaning})",
        y_label,
        [Series(label, x, y) for label, y in curves.items()],
        (x[0], x[-1]),
        field.kind.whole,
        _target_line(analysis, parameter, view),
        shows_chances=view != PRECISION,
    )


def comparison_graph(plans: Sequence[Plan]) -> Graph:
    """Studies that range over the same input, each for its own main parameter."""
    series = []
    for plan in plans[:MOST_SERIES]:
        assert plan.sweep
        field, se = plan.fields[plan.sweep.name], analyse(plan, with_tests=False).precision[plan.headline].se
        series.append(Series(f"{plan.title} ({plan.headline})", np.array(plan.sweep.points, float), se))
    window = min(s.x[0] for s in series), max(s.x[-1] for s in series)
    first = f" (the first {MOST_SERIES} of {len(plans)} studies)" * (len(plans) > MOST_SERIES)
    return Graph(f"SE against {field.label}{first}", field.label, "Standard error", series, window, field.kind.whole)


def _target_line(analysis: Analysis, parameter: str, view: str) -> tuple[float, str] | None:
    target = analysis.plan.target
    goal = target.goal
    if goal is None or goal.measure == "budget" or not (target.test or parameter == target.parameter):
        return None
    if goal.measure == "power":
        return (goal.level, f"target {goal.level:g}") if view == (TESTS if target.test else POWER) else None
    value = abs(analysis.precision[parameter].value)
    # A CV is one level only while the planning value holds still.
    if view != PRECISION or (goal.measure == "cv" and not np.ptp(value) < 1e-12):
        return None
    level = goal.level * {"se": Z95, "cv": Z95 * value[0]}.get(goal.measure, 1)
    return (
        level,
        f"target for {'90%' if goal.measure == 'hw90' else '95%'} ({str(goal).replace(' at most', '')})",
    )


def ticks(low: float, high: float, most: int, whole: bool = False) -> list[tuple[float, str]]:
    """Round positions within the limits, with their labels."""
    rough = (high - low) / max(most - 1, 1)
    if not rough > 1e-13 * max(abs(low), abs(high), 1e-200):
        return [(low, exact(low))]
    for step in (step for step in round_steps(rough) if not whole or step % 1 == 0):
        marks = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(marks) <= max(most, 1):
            return [(i * step, tick_label(i * step, step)) for i in marks]
    return [(low, exact(low))]


def round_steps(rough: float) -> list[float]:
    """Round distances between ticks, from well under `rough` to well over."""
    power = math.floor(math.log10(rough))
    return [m * 10.0**p for p in (power - 1, power, power + 1) for m in (1, 2, 2.5, 5)]


def tick_label(value: float, step: float) -> str:
    decimals = next(d for d in range(340) if abs(round(step, d) - step) < step * 1e-6)
    return f"{value + 0.0:,.{decimals}f}" if decimals < 10 else f"{value:.3g}"

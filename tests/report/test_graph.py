"""The curve that shows a decision."""

from dataclasses import replace

import numpy as np
import pytest
from studies import DAM, EXAMPLES, changed

from ss_tui.planning.solving.solve import by_formula
from ss_tui.report.graph import decision_curve
from ss_tui.study.checking import require


def curve_for(study, **target):
    plan = by_formula(require(replace(study, target=target))).formula.outcome.plan
    return decision_curve(plan, plan.target.parameter)


def test_the_curve_is_in_the_goals_own_measure():
    graph = curve_for(changed(EXAMPLES["single-site"], SP=0.8), se=0.02)
    (series,) = graph.series
    assert (series.planned, graph.window) == (400, (200, 800))
    assert series.y == pytest.approx(np.sqrt(0.8 * 0.2 / series.x))


def test_several_releases_are_drawn_against_their_total():
    assert curve_for(DAM, se=0.015).series[0].planned == 1086 + 869 + 869


@pytest.mark.parametrize(
    ("design", "target"),
    [
        ("virtual-paired-release", {"hw90": 0.02}),
        ("virtual-paired-release", {"se": 0.015, "cheapest": True}),
        ("single-site", {"above": 0.5}),
        ("closed-population", {"rel95": 0.2}),
        ("jolly-seber", {"cv": 0.1}),
        ("dose-response", {"power": 0.8, "test": "trend"}),
        ("ricker", {"power": 0.8, "vary": "St"}),
        ("paired-release", {"se": 0.005, "vary": "replicates"}),
    ],
)
def test_the_curve_crosses_the_target_at_the_plan(design, target):
    graph = curve_for(EXAMPLES[design], **target)
    ((_, height),), level, heights = graph.planned_points(), graph.target[0], graph.series[0].y
    assert height == pytest.approx(level, rel=0.02)
    assert np.nanmin(heights) < level < np.nanmax(heights)

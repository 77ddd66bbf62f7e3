"""The least effort that meets a goal by the formula."""

from typing import NamedTuple

import numpy as np

from ss_tui.numbers import Num
from ss_tui.planning.formula.goals import achieved, meets, shortfall
from ss_tui.planning.solving.effort import Detections, Effort, Repeats, whole_steps
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan


class Found(NamedTuple):
    setting: dict[str, float]
    """The least that meets the goal or, if nothing does, the best there is."""
    met: bool


def least(plan: Plan, effort: Effort, goal: Goal) -> Found:
    """Scan the whole ladder, and then narrow down on the first step that passes."""

    def results(steps: Num) -> Num:
        return achieved(plan, effort.settings(steps))

    # Where each point is a calculation of its own, or needs a model fit, fewer are asked at once in more rounds.
    is_costly = bool(plan.target.test) or plan.design.needs_fit(plan.config)
    width = 3 if isinstance(effort, Repeats) and plan.reshapes(effort.names[0]) else 9 if is_costly else 65
    steps = effort.scan(width if effort.is_monotone else 41 if is_costly else 201)
    scanned = results(steps)
    if not effort.is_monotone and not meets(goal, scanned).any():
        # The best point may lie between two that were scanned.
        best = int(np.argmin(shortfall(plan.target, scanned)))
        around = np.linspace(steps[max(best - 1, 0)], steps[min(best + 1, len(steps) - 1)], 51)
        steps = whole_steps(np.append(steps, around))
        scanned = results(steps)
    passing = np.flatnonzero(meets(goal, scanned))
    if not passing.size:
        last_best = len(steps) - 1 - np.argmin(shortfall(plan.target, scanned)[::-1])
        return Found(effort.setting(int(steps[last_best])), met=False)

    first = _start_of_nearest_stretch(plan, effort, steps, passing)
    miss, hit = int(steps[first - 1]) if first else effort.first - 1, int(steps[first])
    while hit - miss > 1:
        spaced = np.geomspace if hit > 2 * miss else np.linspace
        steps = whole_steps(spaced(miss + 1, hit - 1, width))
        for step, passes in zip(steps.tolist(), meets(goal, results(steps)), strict=True):
            if passes:
                hit = step
                break
            miss = step
    return Found(effort.setting(hit), met=True)


def _start_of_nearest_stretch(plan: Plan, effort: Effort, steps: Num, passing: Num) -> int:
    """A probability can pass in two stretches, as P_live does on either side of P_dead."""
    if not isinstance(effort, Detections):
        return int(passing[0])
    now = effort.step_of(plan.base)
    stretches = np.split(passing, np.flatnonzero(np.diff(passing) > 1) + 1)
    return int(min(stretches, key=lambda stretch: abs(steps[stretch] - now).min())[0])

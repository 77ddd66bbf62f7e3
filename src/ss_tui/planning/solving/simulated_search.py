"""The least effort that passes in simulation, where results are noisy and need not be monotone."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from ss_tui.planning.formula.precision import is_possible
from ss_tui.planning.solving.effort import Effort, Repeats
from ss_tui.study.plan import Plan

GRID_RATIO = 1.02
CONFIRMATIONS = 2
_FIRST_STRIDE = 8


def grid(plan: Plan, effort: Effort, start: int, downwards_too: bool) -> list[int]:
    """Steps 2% apart that include `start`, and at which the plan is possible."""
    anchor = max(start, 1)
    lowest = math.floor(-math.log(anchor, GRID_RATIO)) if downwards_too else 0
    powers = range(lowest, math.ceil(math.log(effort.last / anchor, GRID_RATIO)) + 1)
    steps = sorted({start, *(min(max(math.ceil(anchor * GRID_RATIO**k), effort.first), effort.last) for k in powers)})
    if isinstance(effort, Repeats):
        return steps
    possible = is_possible(plan, plan.values(effort.settings(np.array(steps))))
    return [step for step, is_allowed in zip(steps, possible, strict=True) if is_allowed or step == start]


def least_passing(
    steps: Sequence[int], start: int, passes: Callable[[int], bool], has_peak: bool = False
) -> int | None:
    """A step that passes, as the next two do, and whose neighbour below does not. None if there is none.

    With `has_peak`, too much may fail as too little does, and long strides may step over all that passes.
    """

    @cache
    def passes_at(i: int) -> bool:
        return passes(steps[i])

    i = steps.index(start)
    if passes_at(i):
        miss, hit = _bracket_below(i, passes_at)
    else:
        bracket = _bracket_above(i, len(steps), passes_at)
        if bracket is None and has_peak:
            bracket = _bracket_above(i, len(steps), passes_at, growth=1)
        if bracket is None:
            return None
        miss, hit = bracket
    while True:
        while hit - miss > 1:
            middle = (miss + hit) // 2
            miss, hit = (miss, middle) if passes_at(middle) else (middle, hit)
        following = range(hit + 1, min(hit + 1 + CONFIRMATIONS, len(steps)))
        lapse = next((j for j in following if not passes_at(j)), None)
        if lapse is None:
            return steps[hit]
        if not (bracket := _bracket_above(lapse, len(steps), passes_at, stride=1)):
            return None
        miss, hit = bracket


def _bracket_above(
    miss: int, count: int, passes_at: Callable[[int], bool], stride: int = _FIRST_STRIDE, growth: int = 2
) -> tuple[int, int] | None:
    while miss < count - 1:
        trial = min(miss + stride, count - 1)
        if passes_at(trial):
            return miss, trial
        miss, stride = trial, stride * growth
    return None


def _bracket_below(hit: int, passes_at: Callable[[int], bool]) -> tuple[int, int]:
    stride = _FIRST_STRIDE
    while hit > 0:
        trial = max(hit - stride, 0)
        if not passes_at(trial):
            return trial, hit
        hit, stride = trial, stride * 2
    return -1, 0

"""The least effort that meets a goal, where effort is one whole number."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import DETECTION, REPLICATES
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.numbers import Num
from ss_tui.planning.goals import achieved, meets, shortfall
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

_PROBABILITY_STEPS = 1000


class Effort(NamedTuple):
    """Inputs that move together. The largest counts steps, and the others follow in proportion, rounded up."""

    proportions: Mapping[str, Fraction]
    most: int
    steps_per_unit: int = 1

    @classmethod
    def of(cls, plan: Plan, names: Sequence[str]) -> "Effort":
        if names == [REPLICATES.name]:
            return cls({REPLICATES.name: Fraction(1)}, len(REPLICATES.choices))
        sizes = {name: Fraction(str(plan.base[name])) for name in names if plan.base[name]}
        # An input that is required but still 0 has no proportion to keep.
        empty = [name for name in names if name not in sizes and not plan.fields[name].optional]
        sizes |= dict.fromkeys(empty if sizes else empty or names, max(sizes.values(), default=Fraction(1)))
        proportions = {name: sizes[name] / max(sizes.values()) for name in names if name in sizes}
        if plan.fields[names[0]].role is DETECTION:
            # Once the largest has reached 1, the others go on rising to it.
            most = min(math.ceil(_PROBABILITY_STEPS / min(proportions.values())), _PROBABILITY_STEPS**2)
            return cls(proportions, most, _PROBABILITY_STEPS)
        return cls(proportions, MAX_COUNT)

    def settings(self, steps: Num) -> dict[str, Num]:
        def rounded_up(share: Fraction) -> Num:
            return np.array([-(-step * share.numerator // share.denominator) for step in steps.tolist()], float)

        ceiling = 1 if self.steps_per_unit > 1 else self.most
        return {
            name: np.minimum(rounded_up(share) / self.steps_per_unit, ceiling)
            for name, share in self.proportions.items()
        }

    def setting(self, step: int) -> dict[str, float]:
        found = {name: float(value[0]) for name, value in self.settings(np.array([step])).items()}
        return found if self.steps_per_unit > 1 else {name: int(value) for name, value in found.items()}


class Found(NamedTuple):
    setting: dict[str, float]
    """The least that meets the goal or, if nothing does, the best there is."""
    met: bool


def least(plan: Plan, effort: Effort, goal: Goal) -> Found:
    # A test's power may need model fits, so it is asked at fewer points in more rounds.
    width = 9 if plan.target.test else 65

    def results(steps: Num) -> Num:
        return achieved(plan, effort.settings(steps))

    is_optional = all(name in plan.fields and plan.fields[name].optional for name in effort.proportions)
    if is_optional and meets(goal, results(np.zeros(1, int)))[0]:
        return Found(effort.setting(0), met=True)

    if effort.steps_per_unit > 1:
        # Removals can make precision worse at high detection, so the whole scale is scanned.
        steps = _whole(np.linspace(1, effort.most, 41 if plan.target.test else 201))
    else:
        steps = _whole(np.geomspace(1, effort.most, width))
    scanned = results(steps)
    if effort.steps_per_unit > 1 and not meets(goal, scanned).any():
        # The best point may lie between two that were scanned.
        best = int(np.argmin(shortfall(plan.target, scanned)))
        around = np.linspace(steps[max(best - 1, 0)], steps[min(best + 1, len(steps) - 1)], 51)
        steps = _whole(np.append(steps, around))
        scanned = results(steps)
    passing = np.flatnonzero(meets(goal, scanned))
    if not passing.size:
        misses = shortfall(plan.target, scanned)
        return Found(effort.setting(int(steps[len(steps) - 1 - np.argmin(misses[::-1])])), met=False)

    first = _start_of_nearest_stretch(plan, effort, steps, passing)
    miss, hit = int(steps[first - 1]) if first else 0, int(steps[first])
    while hit - miss > 1:
        steps = _whole((np.geomspace if hit > 2 * miss else np.linspace)(miss + 1, hit - 1, width))
        passing = np.flatnonzero(meets(goal, results(steps)))
        first = int(passing[0]) if passing.size else len(steps)
        miss, hit = int(steps[first - 1]) if first else miss, int(steps[first]) if passing.size else hit
    return Found(effort.setting(hit), met=True)


def _start_of_nearest_stretch(plan: Plan, effort: Effort, steps: Num, passing: Num) -> int:
    """A probability can pass in two stretches, as P_live does on either side of P_dead."""
    if effort.steps_per_unit == 1:
        return int(passing[0])
    now = max(plan.base[name] for name in effort.proportions) * effort.steps_per_unit
    stretches = np.split(passing, np.flatnonzero(np.diff(passing) > 1) + 1)
    return int(min(stretches, key=lambda stretch: abs(steps[stretch] - now).min())[0])


def _whole(points: Num) -> Num:
    return np.array(sorted({round(point) for point in points.tolist()}))

"""What solving varies, as a ladder of whole steps: more steps are more effort, or a larger effect."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.fields import DETECTION
from ss_tui.numbers import Num
from ss_tui.planning.formula.goals import achieved
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import allowed_counts

_PROBABILITY_STEPS = 1000


class Effort(ABC):
    names: Sequence[str]
    first = 1
    last: int
    is_monotone = True
    """Whether more steps can only help."""

    @abstractmethod
    def settings(self, steps: Num) -> dict[str, Num]: ...

    @abstractmethod
    def step_of(self, setting: Mapping[str, float]) -> int: ...

    def scan(self, points: int) -> Num:
        """Steps that span the whole ladder, to begin a search with."""
        spaced = np.geomspace if self.is_monotone else np.linspace
        return whole_steps(np.append(self.first, spaced(max(self.first, 1), self.last, points)))

    def setting(self, step: int) -> dict[str, float]:
        return {name: values.item() for name, values in self.settings(np.array([step])).items()}


class Releases(Effort):
    """The largest release counts the steps, and the others follow in proportion, rounded up.

    With `caps`, each stops at its own, and the others go on rising.
    """

    def __init__(self, plan: Plan, names: Sequence[str], caps: Mapping[str, float] | None = None) -> None:
        self.proportions = _proportions(plan, names)
        self.names = list(self.proportions)
        self._fewest = {name: plan.fields[name].at_least for name in self.names}
        self._most = {name: int(caps[name] if caps else plan.ceiling(name)) for name in self.names}
        self.first = 0 if all(plan.fields[name].optional for name in self.names) else 1
        ends = [self._most[name] / share for name, share in self.proportions.items()]
        self.last = max(math.ceil(max(ends)) if caps else int(min(ends)), 1)

    def settings(self, steps: Num) -> dict[str, Num]:
        return {
            name: np.clip(_rounded_up(steps, share), self._fewest[name], max(self._most[name], 1))
            for name, share in self.proportions.items()
        }

    def step_of(self, setting: Mapping[str, float]) -> int:
        return round(max(setting[name] for name in self.names))


class Detections(Effort):
    """As releases, in thousandths. Once the largest has reached 1, the others go on rising to it."""

    # Removals can make precision worse at high detection.
    is_monotone = False

    def __init__(self, plan: Plan, names: Sequence[str]) -> None:
        self.proportions = _proportions(plan, names)
        self.names = list(self.proportions)
        self.last = min(math.ceil(_PROBABILITY_STEPS / min(self.proportions.values())), _PROBABILITY_STEPS**2)

    def settings(self, steps: Num) -> dict[str, Num]:
        return {
            name: np.minimum(_rounded_up(steps, share) / _PROBABILITY_STEPS, 1)
            for name, share in self.proportions.items()
        }

    def step_of(self, setting: Mapping[str, float]) -> int:
        largest = max(setting[name] for name in self.names)
        if largest < 1:
            return round(largest * _PROBABILITY_STEPS)
        smallest = min(self.names, key=self.proportions.__getitem__)
        return max(int(round(setting[smallest] * _PROBABILITY_STEPS) / self.proportions[smallest]), _PROBABILITY_STEPS)


class Repeats(Effort):
    """A count in the configuration, such as years or replicates."""

    def __init__(self, plan: Plan, name: str) -> None:
        allowed = allowed_counts(plan, name)
        if name == plan.design.replicate_setting and any(f.varies and plan.base[f.name] for f in plan.fields.values()):
            # One cannot measure natural variation, and so would seem to escape the cost of doing so.
            allowed = allowed[1:]
        self.names, self.first, self.last = [name], allowed[0], allowed[-1]

    def settings(self, steps: Num) -> dict[str, Num]:
        return {self.names[0]: steps}

    def step_of(self, setting: Mapping[str, float]) -> int:
        return round(setting[self.names[0]])


class Effect(Effort):
    """A planning value, moving away from where there is no effect, on the side that it is planned."""

    is_monotone = False

    def __init__(self, plan: Plan, name: str) -> None:
        planned, kind = plan.base[name], plan.fields[name].kind
        reach = 10 * max(abs(planned), abs(plan.target.null or 0)) + 1
        low, high = max(kind.low, -reach), min(kind.high, reach)
        origin = _no_effect(plan, name, low, high)
        size = max(abs(planned), abs(origin), 1e-6)
        self.names, self.decimals = [name], 0 if kind.whole else max(3, 2 - math.floor(math.log10(size)))
        self.unit = 10.0**-self.decimals
        if abs(planned - origin) < self.unit / 2:
            raise InputError(f"{name} is planned to have no effect. Move it to the side that you want to detect.")
        self.direction = 1 if planned > origin else -1
        self.origin = round(origin, self.decimals)
        self.last = max(round(abs((high if planned > origin else low) - self.origin) / self.unit), 1)

    def scan(self, points: int) -> Num:
        # Most effects of interest lie close to the null.
        return whole_steps(np.append(super().scan(points // 2), np.geomspace(1, self.last, points // 2)))

    def settings(self, steps: Num) -> dict[str, Num]:
        values = np.round(self.origin + self.direction * steps * self.unit, self.decimals) + 0.0
        return {self.names[0]: values if self.decimals else values.astype(int)}

    def step_of(self, setting: Mapping[str, float]) -> int:
        return round(abs(setting[self.names[0]] - self.origin) / self.unit)


def effort_of(plan: Plan) -> Effort:
    """What the target says to vary or, if it does not say, the design's main effort."""
    name = plan.target.vary
    if name is None:
        return Releases(plan, plan.releases) if plan.releases else Detections(plan, plan.main_effort)
    if name in plan.effort_settings:
        return Repeats(plan, name)
    if name in plan.releases:
        return Releases(plan, [name])
    asks_for_power = plan.target.goal is not None and plan.target.goal.measure == "power"
    if plan.fields[name].role is DETECTION and not (asks_for_power and name in plan.effects):
        return Detections(plan, [name])
    return Effect(plan, name)


def whole_steps(points: Num) -> Num:
    return np.array(sorted({round(point) for point in points.tolist()}))


def _proportions(plan: Plan, names: Sequence[str]) -> dict[str, Fraction]:
    sizes = {name: Fraction(str(plan.base[name])) for name in names if plan.base[name]}
    # An input that is required but still 0 has no proportion to keep, and joins as the largest.
    joining = [name for name in names if name not in sizes and not plan.fields[name].optional]
    if not sizes and not joining:
        joining = list(names)
    sizes |= dict.fromkeys(joining, max(sizes.values(), default=Fraction(1)))
    return {name: sizes[name] / max(sizes.values()) for name in names if name in sizes}


def _rounded_up(steps: Num, share: Fraction) -> Num:
    return np.array([math.ceil(step * share) for step in steps.tolist()])


@np.errstate(all="ignore")
def _no_effect(plan: Plan, name: str, low: float, high: float) -> float:
    """The value of an input at which the truth is nearest the null or, for a test, its power is least."""
    parameter = plan.target.parameter
    for _ in range(3 if plan.target.test else 6):
        points = np.linspace(low, high, 41)
        if plan.target.test:
            distance = achieved(plan, {name: points})
        else:
            values = plan.values({name: points})
            distance = abs(plan.design.truth(plan.config, values)[parameter] - plan.null_for(parameter))
        best = int(np.argmin(np.nan_to_num(distance, nan=np.inf)))
        low, high = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
    return float(points[best])

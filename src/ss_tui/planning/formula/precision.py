"""Standard errors of any design, at any number of points in one call."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import DETECTION, RELATIVE_SURVIVAL, SURVIVAL, Values
from ss_tui.model.stats.significance import normal_cdf
from ss_tui.numbers import Num
from ss_tui.study.listing import listed_parameters
from ss_tui.study.plan import Plan
from ss_tui.study.variation import moved

_NEARLY_ZERO = 1e-25
_NO_CV = 1e-12
ABSURD = 100
"""An error this many times a parameter's plausible size says only that there is no estimate."""


class Precision(NamedTuple):
    value: Num
    se: Num
    """NaN where the parameter cannot be estimated."""
    natural: Num
    """The variance of the truth between replicates."""
    bias: Num | None

    @property
    def cv(self) -> Num:
        return self.se / np.where(abs(self.value) < _NO_CV, np.nan, abs(self.value))

    @property
    def expected(self) -> Num:
        """Where estimates centre."""
        return self.value if self.bias is None else self.value + self.bias

    @classmethod
    def joined(cls, parts: Sequence["Precision"]) -> "Precision":
        """Single points, end to end."""
        value, se, natural = (np.concatenate(column) for column in zip(*(part[:3] for part in parts), strict=True))
        biases = [part.bias for part in parts if part.bias is not None]
        return cls(value, se, natural, np.concatenate(biases) if biases else None)

    def first(self) -> "Precision":
        return Precision(self.value[:1], self.se[:1], self.natural[:1], None if self.bias is None else self.bias[:1])


@np.errstate(all="ignore")
def precisions(plan: Plan, values: Values, only: str | None = None) -> dict[str, Precision]:
    possible = is_possible(plan, values)
    truth = plan.design.truth(plan.config, values)
    estimates = plan.design.precision(plan.config, _off_zero(plan, values))
    natural = natural_variances(plan, values, [only] if only else listed_parameters(plan))
    found = {}
    for name in [only] if only else listed_parameters(plan):
        estimate, value = estimates[name], truth[name]
        scale = np.maximum(estimate.scale, abs(value))
        # Rounding, and the trace that stands in for a probability of 0, leave crumbs where the variance is 0.
        negligible = abs(estimate.variance) <= 1e-16 * value**2 + 1e-22
        se = np.sqrt((np.where(negligible, 0, estimate.variance) + natural.get(name, 0)) / values["replicates"])
        recovers_truth = estimate.biased | (abs(estimate.value - value) <= 1e-4 * scale)
        sound = possible & recovers_truth & (se <= ABSURD * scale) & np.isfinite(value)
        found[name] = Precision(
            np.where(possible & (abs(value) < 1e30), value + 0.0, np.nan),
            np.where(sound, se, np.nan),
            natural.get(name, np.zeros(1)),
            np.where(sound, np.round(estimate.value - value, 6) + 0.0, np.nan) if estimate.biased else None,
        )
    return found


def _off_zero(plan: Plan, values: Values) -> Values:
    """A survival or detection of 0 is approached along its own axis, which is the limit that a user means."""
    chances = (name for name, field in plan.fields.items() if field.role in (SURVIVAL, RELATIVE_SURVIVAL, DETECTION))
    return {**values, **{name: np.maximum(values[name], _NEARLY_ZERO) for name in chances if not values[name].all()}}


def is_possible(plan: Plan, values: Values) -> Num:
    possible = np.ones(max(map(len, values.values())), bool)
    for flag in plan.conflicts(values):
        possible &= ~flag.where
    return possible


def natural_variances(plan: Plan, values: Values, parameters: Sequence[str]) -> dict[str, Num]:
    """The delta method, by a step of one sigma. It is exact for a parameter that is linear in each survival."""
    varying = [field for field in plan.fields.values() if field.varies and values[field.name].any()]
    truth = plan.design.truth(plan.config, values) if varying else {}
    variances: dict[str, Num] = {}
    for field in varying:
        for survival in field.varies:
            stepped = moved(plan.fields, values, survival, values[survival] + values[field.name])
            shifted = plan.design.truth(plan.config, {**values, **stepped})
            for name in parameters:
                variances[name] = variances.get(name, 0) + (shifted[name] - truth[name]) ** 2
    return variances


@np.errstate(all="ignore")
def chance_of_reaching(precision: Precision, standard: float) -> Num:
    """The chance that the estimate comes out at or above a standard."""
    margin = precision.expected - standard
    return np.where(precision.se == 0, margin >= 0, normal_cdf(margin / precision.se))

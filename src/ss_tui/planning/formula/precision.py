"""Standard errors of any design, at any number of points in one call."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import DETECTION, RELATIVE_SURVIVAL, SURVIVAL, Values
from ss_tui.model.stats.counts_seen import at_least
from ss_tui.model.stats.significance import normal_cdf
from ss_tui.numbers import Num
from ss_tui.planning.formula.field import analysts_findings, in_animals, is_as_believed, worth
from ss_tui.study.listing import listed_parameters
from ss_tui.study.plan import Plan
from ss_tui.study.variation import moved

_NEARLY_ZERO = 1e-25
_NO_CV = 1e-12
_NO_BIAS = 1e-5
ABSURD = 100
"""An error this many times a parameter's plausible size says only that there is no estimate."""


class Precision(NamedTuple):
    value: Num
    se: Num
    """NaN where the parameter cannot be estimated."""
    natural: Num
    """The variance of the truth between replicates."""
    bias: Num | None
    is_misled: bool = False
    """Whether that bias comes from the world not being as the analyst believes, and not from the estimator alone."""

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
        biases = [np.zeros(1) if part.bias is None else part.bias for part in parts]
        return cls(
            value,
            se,
            natural,
            np.concatenate(biases) if any(part.bias is not None for part in parts) else None,
            any(part.is_misled for part in parts),
        )

    def first(self) -> "Precision":
        return Precision(
            self.value[:1], self.se[:1], self.natural[:1], None if self.bias is None else self.bias[:1], self.is_misled
        )


@np.errstate(all="ignore")
def precisions(plan: Plan, values: Values, only: str | None = None) -> dict[str, Precision]:
    names, possible = [only] if only else listed_parameters(plan), is_possible(plan, values)
    truth, natural = plan.design.truth(plan.config, values), natural_variances(plan, values, names)
    smaller = worth(plan, _off_zero(plan, values), plan.beliefs)
    as_believed = plan.design.precision(plan.config, smaller)
    in_the_field = {} if is_as_believed(plan, values) else analysts_findings(plan, smaller, names)
    found = {}
    for name in names:
        value, estimate, shared = truth[name], in_animals(plan, values, name, as_believed[name]), np.zeros(1)
        scale = np.maximum(estimate.scale, abs(value))
        is_estimable = estimate.biased | (abs(estimate.value - value) <= 1e-4 * scale)
        if name in in_the_field:
            own, by_chance_loss, by_test_group = in_the_field[name]
            estimate = in_animals(plan, values, name, own._replace(variance=own.variance + by_chance_loss))
            shared = in_animals(plan, values, name, own._replace(variance=by_test_group)).variance
        # Rounding, and the trace that stands in for a probability of 0, leave crumbs where the variance is 0.
        negligible = abs(estimate.variance) <= 1e-16 * value**2 + 1e-22
        each = np.where(negligible, 0, estimate.variance) + natural.get(name, 0)
        se = np.sqrt(each / values["replicates"] + shared)
        sound = possible & is_estimable & (se <= ABSURD * scale) & np.isfinite(value)
        bias = np.where(sound, estimate.value - value, np.nan)
        is_misled = name in in_the_field and bool((abs(bias) > _NO_BIAS * scale).any())
        found[name] = Precision(
            np.where(possible & (abs(value) < 1e30), value + 0.0, np.nan),
            np.where(sound, se, np.nan),
            natural.get(name, np.zeros(1)),
            np.round(bias, 6) + 0.0 if estimate.biased or is_misled else None,
            is_misled,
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
def chance_of_reaching(plan: Plan, values: Values, parameter: str, precision: Precision, standard: float) -> Num:
    """The chance that the estimate comes out at or above a standard."""
    if binomial := plan.parameters[parameter].binomial:
        animals, chance = (values[name] for name in binomial)
        exactly = at_least(standard, animals, chance * (1 - values.get("lost", 0)), values.get("chat", np.ones(1)))
        return np.where(is_possible(plan, values), exactly, np.nan)
    margin = precision.expected - standard
    return np.where(precision.se == 0, margin >= 0, normal_cdf(margin / precision.se))

"""An estimate with its variance, and how independent ones combine."""

from typing import NamedTuple

from ss_tui.numbers import Num


class Estimate(NamedTuple):
    value: Num
    variance: Num
    scale: Num | float = 1.0
    """The size of a plausible value, against which an error is judged absurd."""
    biased: bool = False
    """Whether the estimator misses the truth even with unlimited animals."""


def times(a: Estimate, b: Estimate) -> Estimate:
    """Goodman's exact variance for a product of independent estimates."""
    variance = a.value**2 * b.variance + b.value**2 * a.variance + a.variance * b.variance
    return Estimate(a.value * b.value, variance)


def over(a: Estimate, b: Estimate) -> Estimate:
    return times(a, Estimate(1 / b.value, b.variance / b.value**4))

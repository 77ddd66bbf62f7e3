"""An estimate with its variance, and how independent ones combine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ss_tui.numbers import Num

T = TypeVar("T")


class Estimate(NamedTuple):
    value: Num
    variance: Num
    scale: Num | float = 1.0
    """The size of a plausible value, against which an error is judged absurd."""
    biased: bool = False
    """Whether the estimator misses the truth even with unlimited animals."""


class Lazy(Mapping[str, T]):
    """Results by name, each worked out when first asked for. A solver wants one of what may be hundreds."""

    def __init__(self, recipes: Mapping[str, Callable[[], T]]) -> None:
        self._recipes = recipes
        self._found: dict[str, T] = {}

    def __getitem__(self, name: str) -> T:
        if name not in self._found:
            self._found[name] = self._recipes[name]()
        return self._found[name]

    def __contains__(self, name: object) -> bool:
        return name in self._recipes

    def __iter__(self) -> Iterator[str]:
        return iter(self._recipes)

    def __len__(self) -> int:
        return len(self._recipes)


def times(a: Estimate, b: Estimate) -> Estimate:
    """The exact variance of a product of independent estimates (SampleSize 3, A.3, after Seber 1982)."""
    variance = a.value**2 * b.variance + b.value**2 * a.variance + a.variance * b.variance
    return Estimate(a.value * b.value, variance)


def over(a: Estimate, b: Estimate) -> Estimate:
    """A ratio: `a` times 1/`b`, whose variance is by the delta method (SampleSize 3, A.3)."""
    return times(a, Estimate(1 / b.value, b.variance / b.value**4))


def minus(a: Estimate, b: Estimate) -> Estimate:
    """The difference of independent estimates, whose variances add."""
    return Estimate(a.value - b.value, a.variance + b.variance, a.scale + b.scale, a.biased or b.biased)


def average(estimates: Sequence[Estimate]) -> Estimate:
    """The plain mean of independent estimates, leaving out any that are missing."""
    count = total = variance = np.zeros(1)
    for estimate in estimates:
        exists = np.isfinite(estimate.value)
        count = count + exists
        total = total + np.where(exists, estimate.value, 0)
        variance = variance + np.where(exists, estimate.variance, 0)
    return Estimate(total / count, variance / count**2)


def without_error(value: Num | float) -> Estimate:
    """A value that stands in for an input, and has no standard error of its own."""
    return Estimate(np.atleast_1d(np.asarray(value, float)), np.full(1, np.nan))

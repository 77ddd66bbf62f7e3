"""An estimate with its variance, and how independent ones combine."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeVar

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
    """Goodman's exact variance for a product of independent estimates."""
    variance = a.value**2 * b.variance + b.value**2 * a.variance + a.variance * b.variance
    return Estimate(a.value * b.value, variance)


def over(a: Estimate, b: Estimate) -> Estimate:
    return times(a, Estimate(1 / b.value, b.variance / b.value**4))

"""The delta method as arithmetic: write an estimator in observed shares and its variance comes along."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul

import numpy as np

from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Split
from ss_tui.numbers import Num


class Statistic:
    """A statistic, with how far it moves for one standard deviation of each independent source of noise."""

    __slots__ = ("moves", "value")

    def __init__(self, value: Num, moves: dict[object, Num]) -> None:
        self.value = value
        self.moves = moves

    @property
    def variance(self) -> Num:
        return sum((move * move for move in self.moves.values()), np.zeros(1))

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, self.variance)

    def unless(self, condition: Num, certain: float) -> "Statistic":
        """This statistic, or a constant where the condition holds."""
        if not condition.any():
            return self
        moves = {source: np.where(condition, 0, move) for source, move in self.moves.items()}
        return Statistic(np.where(condition, certain, self.value), moves)

    def __add__(self, other: "Statistic") -> "Statistic":
        return _chain(self.value + other.value, (self, 1.0), (other, 1.0))

    def __sub__(self, other: "Statistic") -> "Statistic":
        return _chain(self.value - other.value, (self, 1.0), (other, -1.0))

    def __mul__(self, other: "Statistic") -> "Statistic":
        return _chain(self.value * other.value, (self, other.value), (other, self.value))

    def __truediv__(self, other: "Statistic") -> "Statistic":
        ratio = self.value / other.value
        return _chain(ratio, (self, 1 / other.value), (other, -ratio / other.value))


ONE = Statistic(np.ones(1), {})


def share(split: Split) -> Statistic:
    """A binomial proportion, with variance p(1 - p)/n, independent of every other."""
    animals = split.total
    value = split.yes / animals
    # A release that is corrected for lost tags can come out smaller than the number seen.
    return Statistic(value, {object(): np.sqrt(value * (np.maximum(split.no, 0) / animals) / animals)})


def shares(counts: Sequence[Num]) -> list[Statistic]:
    """Multinomial proportions, with variances p(1 - p)/n and covariances -pp'/n: independent counts over their sum."""
    independent = [Statistic(count, {object(): np.sqrt(np.maximum(count, 0))}) for count in counts]
    whole = total(independent)
    return [count / whole for count in independent]


def constant(value: Num) -> Statistic:
    return Statistic(value, {})


def noise(sd: Num) -> Statistic:
    """To add to a statistic whose true value itself varies, independently of all else."""
    return Statistic(np.zeros(1), {object(): sd})


def either(condition: Num, chosen: Statistic, otherwise: Statistic) -> Statistic:
    return chosen.unless(~condition, 0) + otherwise.unless(condition, 0)


def total(terms: Sequence[Statistic]) -> Statistic:
    return _chain(sum((term.value for term in terms), np.zeros(1)), *((term, 1.0) for term in terms))


def mean(terms: Sequence[Statistic]) -> Statistic:
    weight = 1 / len(terms)
    return _chain(sum((term.value for term in terms), np.zeros(1)) * weight, *((term, weight) for term in terms))


def product(factors: Sequence[Statistic]) -> Statistic:
    """As repeated multiplication, in time that grows with the number of factors and not its square."""
    values = [factor.value for factor in factors]
    before = list(accumulate(values, mul, initial=ONE.value))
    after = list(accumulate(reversed(values), mul, initial=ONE.value))[::-1]
    return _chain(before[-1], *((factor, before[i] * after[i + 1]) for i, factor in enumerate(factors)))


def _chain(value: Num, *slopes: tuple[Statistic, Num | float]) -> Statistic:
    """The chain rule: `slopes` pairs each term of a function with the function's derivative by that term."""
    moves: dict[object, Num] = {}
    for term, slope in slopes:
        for source, move in term.moves.items():
            moves[source] = moves[source] + slope * move if source in moves else slope * move
    return Statistic(value, moves)

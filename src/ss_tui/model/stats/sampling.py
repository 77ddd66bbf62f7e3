"""Chance, as an expectation or as a random draw, so that a design describes its sampling only once."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.numbers import Num

# An expected count is never quite zero, so a variance takes its limit at a probability of exactly 0 or 1.
# Where there is no limit the variance comes out enormous, and is then reported as missing.
_TRACE = 1e-100
# NumPy's limit on either kind of animal in a hypergeometric draw.
_LARGEST_URN = 10**9 - 1


class Split(NamedTuple):
    yes: Num
    no: Num

    @property
    def total(self) -> Num:
        return self.yes + self.no


class Sampler(ABC):
    is_random = False

    @abstractmethod
    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        """Divide animals into those to whom something happens and the rest.

        `otherwise` is 1 - chance, for where that is too small to get by subtraction.
        """

    @abstractmethod
    def vary(self, mean: Num, sd: Num) -> Num:
        """A true survival that differs by nature from one replicate or year to the next."""

    def branch(self) -> "Sampler":
        """One for draws that are made later, or never, so that they do not shift any others."""
        return self

    def release(self, animals: Num) -> Split:
        """Newly tagged animals: those that can be seen, and those that the analyst counts but that never will be."""
        return Split(animals, np.zeros(1))

    def sight(self, released: Num, chance: Num, seen_before: Num | float = 0.0) -> Split:
        """Of newly tagged animals, and any that were just seen and let go again, those that are ever seen later."""
        at_large, unaccounted = self.release(released)
        seen, unseen = self.split(at_large + seen_before, chance)
        return Split(seen, unseen + unaccounted)

    def catch(self, sample: Num, marked: Num, population: Num) -> Num:
        """The marked animals in a sample of a set size: their expected number, unless the sampler draws them."""
        return sample * fraction(marked, population)

    def spread(self, animals: Num, weights: Sequence[Num]) -> list[Num]:
        """Divide animals among classes in proportion to the weights."""
        remaining = [weights[-1]]
        for weight in reversed(weights[:-1]):
            remaining.append(remaining[-1] + weight)
        classes = []
        for weight, total in zip(weights[:-1], reversed(remaining), strict=False):
            chosen, animals = self.split(animals, fraction(weight, total))
            classes.append(chosen)
        return [*classes, animals]


class _Expected(Sampler):
    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        otherwise = 1 - chance if otherwise is None else otherwise
        return Split(animals * np.maximum(chance, _TRACE), animals * np.maximum(otherwise, _TRACE))

    def vary(self, mean: Num, sd: Num) -> Num:
        return mean


class Random(Sampler):
    is_random = True

    def __init__(self, generator: "np.random.Generator", runs: int) -> None:
        self._generator = generator
        self._runs = runs

    def branch(self) -> Sampler:
        return Random(self._generator.spawn(1)[0], self._runs)

    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        drawn = self._generator.binomial(animals.astype(np.int64), np.clip(chance, 0, 1), self._runs)
        return Split(drawn.astype(float), animals - drawn)

    def catch(self, sample: Num, marked: Num, population: Num) -> Num:
        """From the hypergeometric distribution."""
        marked, unmarked = (np.minimum(part, _LARGEST_URN).astype(np.int64) for part in (marked, population - marked))
        caught = np.minimum(sample.astype(np.int64), marked + unmarked)
        return self._generator.hypergeometric(marked, unmarked, caught, self._runs).astype(float)

    def vary(self, mean: Num, sd: Num) -> Num:
        """From the beta distribution with this mean and standard deviation."""
        is_fixed = (sd <= 1e-12) | (mean <= 0) | (mean >= 1)
        if is_fixed.all():
            return mean
        centre = np.where(is_fixed, 0.5, mean)
        weight = np.maximum(centre * (1 - centre) / np.where(is_fixed, 0.1, sd) ** 2 - 1, 1e-3)
        return np.where(is_fixed, mean, self._generator.beta(centre * weight, (1 - centre) * weight, self._runs))


EXPECTED: Sampler = _Expected()


def fraction(part: Num, whole: Num) -> Num:
    """A conditional chance, which may be anything where the condition cannot arise."""
    return part / np.where(whole > 0, whole, 1)

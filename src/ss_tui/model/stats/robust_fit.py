"""Pollock's robust design (Burnham et al. 1987, 8.3.1): a closed model within each occasion of an open one.

The source gives no variances. Those of recruitment, and of capture under Mh, are derived in the docstrings.
"""

from functools import cached_property

import numpy as np

from ss_tui.model.stats import closed_population
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.estimates import Estimate, times
from ss_tui.model.stats.open_population import JollySeberFit, Population, take_census
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num


class RobustFit(JollySeberFit):
    """Survival is still Jolly-Seber's, from the pooled samples.

    `class_chances` has, for each occasion, those of `closed_population.class_chances`.
    """

    def __init__(self, sampler: Sampler, population: Population, model: str, class_chances: list[list[Num]]) -> None:
        super().__init__(take_census(sampler, population))
        self._population, self._model = population, model
        self._samplers = [sampler.branch() for _ in class_chances]
        self._class_chances = class_chances
        self._classes: dict[int, list[Num]] = {}
        self._sizes: dict[int, Estimate] = {}
        self._knows_bias = model == "Mh" and not sampler.is_random

    def classes(self, occasion: int) -> list[Num]:
        """The animals by times caught or, under Mb, by the sample that first caught them.

        They are drawn when first needed: they are most of a simulation's work, and survival needs none of them.
        Each occasion has a stream of its own, so that a seed's runs do not depend on what is asked for first.
        """
        if occasion not in self._classes:
            caught = self.census.caught[occasion - 1]
            self._classes[occasion] = self._samplers[occasion - 1].spread(caught, self._class_chances[occasion - 1])
        return self._classes[occasion]

    def size(self, occasion: int) -> Estimate:
        """An estimator that finds only a share of the animals also misses that much of their chance drift."""
        found = self._closed(occasion)
        if not self._knows_bias:
            return found
        missed_share = 1 - found.value / self._present(occasion)
        return found._replace(variance=found.variance + missed_share**2 * self._drift[occasion - 1])

    def recruits(self, interval: int) -> Estimate:
        """B = N' - SA, where A = N - n + R animals start the interval.

        The three estimates' errors are uncorrelated, and give Var(N') + S²Var(N) + A²Var(S). Chance deaths add
        AS(1 - S), and twice that comes off because the estimate of S follows them. Where the closed model finds
        only a share of the animals, the deaths show in N' by that share.
        """
        now, then, survival = self._closed(interval), self._closed(interval + 1), self.survival(interval)
        lost, present = self.census.lost(interval), self._present(interval)
        starting, found_share = now.value - lost, now.value / present
        deaths = survival.value * (1 - survival.value) * found_share * (found_share * (present - lost) - 2 * starting)
        variance = then.variance + survival.value**2 * now.variance + starting**2 * survival.variance + deaths
        return then._replace(value=then.value - survival.value * starting, variance=variance)

    def capture(self, occasion: int) -> Estimate:
        """The chance in one sample."""
        classes = self.classes(occasion)
        if self._model == "Mh":
            return times(super().capture(occasion), _share_of_samples(classes))
        size = self._closed(occasion).value
        return _first_capture(classes, size) if self._model == "Mb" else _equal_capture(classes, size)

    @cached_property
    def _drift(self) -> list[Num]:
        return self._population.size_variances()

    def _closed(self, occasion: int) -> Estimate:
        if occasion not in self._sizes:
            true_size = self.census.alive[occasion - 1] if self._knows_bias else None
            self._sizes[occasion] = closed_population.from_classes(self._model, self.classes(occasion), true_size)
        return self._sizes[occasion]

    def _present(self, occasion: int) -> Num:
        return self.census.alive[occasion - 1] if self._knows_bias else self._closed(occasion).value


def _equal_capture(frequencies: list[Num], size: Num) -> Estimate:
    """M0: all captures over lN. The inverse information is pq/(Nl(1 - lpq^(l - 1)/w)), with w = 1 - q^l."""
    samples = len(frequencies)
    captures = sum((times_caught * animals for times_caught, animals in enumerate(frequencies, 1)), ZERO)
    p = captures / (samples * size)
    q = 1 - p
    caught_only_once = samples * p * q ** (samples - 1) / (1 - q**samples)
    return Estimate(p, p * q / (size * samples * (1 - caught_only_once)))


def _first_capture(first_captures: list[Num], size: Num) -> Estimate:
    """Mb: first captures over the chances to make one. The inverse information is qp²w/(N(w² - l²p²q^(l - 1)))."""
    samples = len(first_captures)
    marked, chances = ZERO, ZERO
    for animals in first_captures:
        chances = chances + size - marked
        marked = marked + animals
    p = marked / chances
    q = 1 - p
    w = 1 - q**samples
    return Estimate(p, q * p**2 * w / (size * (w**2 - (samples * p) ** 2 * q ** (samples - 1))))


def _share_of_samples(frequencies: list[Num]) -> Estimate:
    """The mean share of the samples that caught an animal, of those caught at all, with the variance of a mean.

    Times the pooled chance of capture it gives the mean chance in one sample, free of the closed model's bias.
    """
    shares = np.arange(1, len(frequencies) + 1) / len(frequencies)
    caught = sum(frequencies, ZERO)
    mean = sum((share * animals for share, animals in zip(shares, frequencies, strict=True)), ZERO) / caught
    squares = sum(((share - mean) ** 2 * animals for share, animals in zip(shares, frequencies, strict=True)), ZERO)
    return Estimate(mean, squares / caught**2)

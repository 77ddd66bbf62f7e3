"""A population that is open to deaths and recruits, and the Jolly-Seber estimates from sampling it.

Occasions are numbered from 1, and interval i runs from occasion i to occasion i + 1. The estimators are those
of Burnham et al. (1987, 8.3), who give no variances: these are Jolly's (1965).
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import ZERO, Cjs, River, Tally, follow, less_removals, still_due
from ss_tui.model.stats.delta import mean
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Sampler, fraction
from ss_tui.numbers import Num


class Population(NamedTuple):
    first_size: Num
    survival: Sequence[Num]
    recruits: Sequence[Num]
    capture: Sequence[Num]
    """The chance of being caught at all on each occasion."""
    loss: Num
    """The share of those caught that are not released."""

    def staying(self) -> list[Num]:
        """For each interval, the chance that an animal is neither lost on capture nor dies."""
        return [s * (1 - self.loss * p) for s, p in zip(self.survival, self.capture[:-1], strict=True)]

    def expected_sizes(self) -> list[Num]:
        sizes = [self.first_size]
        for stays, recruits in zip(self.staying(), self.recruits, strict=True):
            sizes.append(sizes[-1] * stays + recruits)
        return sizes

    def size_variances(self) -> list[Num]:
        """How the true size differs by chance from one study to the next: each interval adds a binomial."""
        variances = [ZERO]
        for stays, size in zip(self.staying(), self.expected_sizes()[:-1], strict=True):
            variances.append(stays**2 * variances[-1] + size * stays * (1 - stays))
        return variances


class Census(NamedTuple):
    """One population over all occasions. The lists start with occasion 1."""

    tally: Tally
    """Of the marked animals, on every occasion but the last."""
    caught: Sequence[Num]
    recaptured: Sequence[Num]
    alive: Sequence[Num]
    """The true numbers, which an analyst does not know."""

    def lost(self, occasion: int) -> Num:
        """n - R."""
        return self.caught[occasion - 1] - self.tally[occasion - 1].again.total


def take_census(sampler: Sampler, population: Population) -> Census:
    survival, capture, loss = population.survival, population.capture, population.loss
    unmarked, first_caught, newly_marked = [population.first_size], [], []
    for i, recruits in enumerate(population.recruits):
        caught, free = sampler.split(unmarked[i], capture[i])
        first_caught.append(caught)
        newly_marked.append(less_removals(sampler, caught, loss))
        unmarked.append(sampler.split(free, survival[i]).yes + recruits)
    first_caught.append(sampler.split(unmarked[-1], capture[-1]).yes)

    river = River(survival[:-1], capture[1:-1], survival[-1] * capture[-1], [loss] * (len(survival) - 1))
    tally = follow(sampler, river, newly_marked)
    recaptured = [*(site.seen for site in tally), still_due(tally[-1])]

    # The tally knows only of animals that are seen again. The true population also holds those that never are.
    leaving, arriving = river.outlook()
    alive, unseen = [unmarked[0]], ZERO
    for i, (site, seen_later) in enumerate(zip(tally, [*arriving, capture[-1]], strict=True)):
        unseen = sampler.split(unseen + site.again.no, fraction(survival[i] * (1 - seen_later), 1 - leaving[i])).yes
        alive.append(unmarked[i + 1] + still_due(site) + unseen)
    return Census(tally, [old + new for old, new in zip(recaptured, first_caught, strict=True)], recaptured, alive)


class _Occasion(NamedTuple):
    size: Num
    """N = nM/m."""
    marked: Num
    """M = m + Rz/r."""
    caught: Num
    """n."""
    recaptured: Num
    """m."""
    released: Num
    """R."""
    at_large: Num
    """L = M - m + R, the marked animals just after the occasion."""
    noise: Num
    """h = 1/r - 1/R."""


class JollySeberFit:
    """The fully time-specific model. Each estimate is worked out when it is asked for."""

    def __init__(self, census: Census) -> None:
        self.census = census

    @cached_property
    def _cjs(self) -> Cjs:
        return Cjs.of(self.census.tally)

    def survival(self, interval: int) -> Estimate:
        """M'/(M - m + R), with the variance of SampleSize 3, A.2. The newly marked animals are its releases."""
        return self._cjs.survival(interval).estimate

    def mean_survival(self) -> Estimate:
        """Over the estimable intervals, with the covariances of neighbours."""
        return mean([self._cjs.survival(i) for i in range(1, len(self.census.tally))]).estimate

    def capture(self, occasion: int) -> Estimate:
        """m/M, with its variance by the delta method."""
        return self._cjs.detection(occasion - 1).estimate

    def size(self, occasion: int) -> Estimate:
        """About the number really present, the variance is N(N - n)[hL/M + (N - M)/(Nm)]."""
        at = self._occasion(occasion)
        relative = at.noise * at.at_large / at.marked + (at.size - at.marked) / (at.size * at.recaptured)
        return Estimate(at.size, at.size * (at.size - at.caught) * relative, population_scale(at.size))

    def recruits(self, interval: int) -> Estimate:
        """B = N' - S(N - n + R), with primes for the next occasion. Its variance is the sum of

        B²(M' - m')L'h'/M'²,  (M - m)/L [SR(N - M)/M]² h,  (N - n)(N' - B)(N - M)(1 - S)/(NL),
        (N' - n')(N' - M')/m'  and  S²(N - n)(N - M)/m.
        """
        now, then = self._occasion(interval), self._occasion(interval + 1)
        survival = self.survival(interval).value
        recruits = then.size - survival * (now.size - self.census.lost(interval))
        unmarked, uncaught = now.size - now.marked, now.size - now.caught
        missed_share = (now.marked - now.recaptured) / now.at_large
        variance = (
            recruits**2 * (then.marked - then.recaptured) * then.at_large * then.noise / then.marked**2
            + missed_share * (survival * now.released * unmarked / now.marked) ** 2 * now.noise
            + uncaught * (then.size - recruits) * unmarked * (1 - survival) / (now.size * now.at_large)
            + (then.size - then.caught) * (then.size - then.marked) / then.recaptured
            + survival**2 * uncaught * unmarked / now.recaptured
        )
        return Estimate(recruits, variance, population_scale(then.size))

    def _occasion(self, occasion: int) -> _Occasion:
        site, caught = self.census.tally[occasion - 1], self.census.caught[occasion - 1]
        released = site.again.total
        marked = site.seen + site.missed * released / site.again.yes
        return _Occasion(
            size=caught * marked / site.seen,
            marked=marked,
            caught=caught,
            recaptured=site.seen,
            released=released,
            at_large=marked - site.seen + released,
            noise=site.again.no / (site.again.yes * released),
        )


def population_scale(size: Num) -> Num:
    return np.maximum(abs(size), 1)

"""The reach-by-reach core: the Cormack-Jolly-Seber model of Burnham et al. (1987).

Its likelihood is a chain of binomials, two for each site: of the animals released there, how many are ever
seen again; and of those known to have got there, how many it missed. Drawing that chain is the same as
following every animal, and the estimators are simple functions of its shares.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ss_tui.model.stats.delta import ONE, Statistic, product, share
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Sampler, Split, fraction
from ss_tui.numbers import Num

ZERO = np.zeros(1)
"""It broadcasts to any number of points or runs."""


class River(NamedTuple):
    """Chances for reaches and sites 1 to K - 1, and of both reaching site K and being seen there."""

    survival: Sequence[Num]
    detection: Sequence[Num]
    final: Num
    removal: Sequence[Num] = ()

    def outlook(self) -> tuple[list[Num], list[Num]]:
        """The chance of being seen again on leaving sites 0 to K - 1, and on arriving at sites 1 to K - 1."""
        leaving, arriving = [self.final], []
        for survival, detection in zip(self.survival[::-1], self.detection[::-1], strict=True):
            arriving.append(detection + (1 - detection) * leaving[-1])
            leaving.append(survival * arriving[-1])
        return leaving[::-1], arriving[::-1]


class Site(NamedTuple):
    seen: Num
    missed: Num
    """Not seen here, but seen later."""
    again: Split
    """Of those released here, new or recaptured, how many are seen later."""


Tally: TypeAlias = Sequence[Site]
"""Sites 0 (the release) to K - 1."""


def follow(sampler: Sampler, river: River, releases: Sequence[Num], joining: Sequence[Num] = ()) -> Tally:
    """Release animals at sites 0, 1, ... `joining` adds others from each site that will be seen later."""
    leaving, arriving = river.outlook()
    sites = [Site(ZERO, ZERO, sampler.sight(releases[0], leaving[0]))]
    for i, detection in enumerate(river.detection):
        due = still_due(sites[-1]) + (joining[i] if joining else ZERO)
        slips_past = fraction((1 - detection) * leaving[i + 1], arriving[i])
        seen, missed = sampler.split(due, fraction(detection, arriving[i]), slips_past)
        returned = less_removals(sampler, seen, river.removal[i]) if river.removal else seen
        added = releases[i + 1] if i + 1 < len(releases) else ZERO
        sites.append(Site(seen, missed, sampler.sight(added, leaving[i + 1], returned)))
    return sites


def less_removals(sampler: Sampler, seen: Num, removal: Num) -> Num:
    return sampler.split(seen, removal).no if removal.any() else seen


def still_due(site: Site) -> Num:
    """The animals that will be seen after this site, whether or not it saw them."""
    return site.missed + site.again.yes


def pooled(sites: Sequence[Site]) -> Site:
    """The counts of several groups or years, added up."""

    def total(counts: Sequence[Num]) -> Num:
        return sum(counts[1:], counts[0])

    again = Split(total([site.again.yes for site in sites]), total([site.again.no for site in sites]))
    return Site(total([site.seen for site in sites]), total([site.missed for site in sites]), again)


class Cjs(NamedTuple):
    """The estimators of SampleSize 3, A.2, written in each site's two independent shares.

    With R released at a site, r of them seen again, m seen there and z missed there but seen later,
    `again` is r/R and `missed` is z/(m + z). Their variances follow by the delta method.
    """

    again: Sequence[Statistic]
    missed: Sequence[Statistic]

    @classmethod
    def of(cls, tally: Tally) -> "Cjs":
        return cls([share(site.again) for site in tally], [share(Split(site.missed, site.seen)) for site in tally])

    def alive_per_known(self, site: int) -> Statistic:
        """M/(m + z), where M = m + zR/r estimates the marked animals alive at a site."""
        return ONE + self.missed[site] * (ONE / self.again[site] - ONE)

    def survival(self, reach: int) -> Statistic:
        """M at the foot of the reach over M - m + R at its head."""
        return self.again[reach - 1] * self.alive_per_known(reach)

    def detection(self, site: int) -> Statistic:
        """m/M."""
        return (ONE - self.missed[site]) / self.alive_per_known(site)

    def final(self) -> Statistic:
        """r/R at the last site but one: survival to the last site times detection there."""
        return self.again[-1]

    def span(self, start: int, end: int) -> Statistic:
        """The product of the reaches between two sites, arranged to stay finite past a site that sees nothing."""
        between = []
        for again, missed in zip(self.again[start + 1 : end], self.missed[start + 1 : end], strict=True):
            sees_nothing = (missed.value == 1) & np.isnan(again.value)
            between.append((again + missed * (ONE - again)).unless(sees_nothing, 1))
        return product([self.again[start], *between, self.alive_per_known(end)])

    def overall(self) -> Statistic:
        return self.span(0, len(self.again) - 1)


def first_reach(tally: Tally) -> Estimate:
    """S1 of SampleSize 3, A.2, which needs only the counts of the release and of site 1."""
    return Cjs.of(tally[:2]).survival(1).estimate

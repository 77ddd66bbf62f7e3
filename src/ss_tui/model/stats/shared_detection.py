"""Groups that survive differently and are detected alike: model {phi(g*t), p(t)} of Lebreton et al. (1992).

The final chance is shared too. The coefficients are each group's log survivals in turn, which may pass 1 as
the closed forms may, and then the logits of the detections and of the final chance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Cjs, River, Site, Tally
from ss_tui.model.stats.coefficients import Coefficients
from ss_tui.model.stats.delta import Statistic, share
from ss_tui.model.stats.regression import Cells, Regression, logit
from ss_tui.model.stats.sampling import Split
from ss_tui.numbers import Num


class FittedGroup(NamedTuple):
    """One group's estimates, under the names that `Cjs` gives them."""

    coefficients: Coefficients
    slots: Num
    """The group's rows of the design matrix."""

    def survival(self, reach: int) -> Statistic:
        return self.coefficients.exp(self.slots[reach])

    def overall(self) -> Statistic:
        return self.coefficients.exp(self.slots[1 : self._reaches].sum(axis=0))

    def detection(self, site: int) -> Statistic:
        return self.coefficients.expit(self.slots[self._reaches - 1 + site])

    def final(self) -> Statistic:
        return self.coefficients.expit(self.slots[-1])

    @property
    def _reaches(self) -> int:
        return len(self.slots) // 2


def with_two_sites(tallies: Sequence[Tally]) -> list[Cjs]:
    """The closed form: each group has its own share ever seen, and all that follows comes from the pooled counts."""
    together = Cjs.of([pooled(sites) for sites in zip(*tallies, strict=True)])
    return [together._replace(again=[share(tally[0].again), *together.again[1:]]) for tally in tallies]


def fitted(tallies: Sequence[Tally]) -> list[FittedGroup]:
    """Maximum likelihood, with variances from the inverse of the expected information at the fit."""
    model = _model(len(tallies), len(tallies[0]))
    coefficients = Coefficients.fitted(model, _on_links(_first_guess(tallies)), Cells.of(list(tallies)))
    return [FittedGroup(coefficients, slots) for slots in model.matrix[0]]


def planned(rivers: Sequence[River], expected: Sequence[Tally]) -> list[FittedGroup]:
    """The expected counts need no fit: their maximum is at the planning values."""
    model = _model(len(expected), len(expected[0]))
    coefficients = Coefficients.at(model, _on_links(rivers), Cells.of(list(expected)))
    return [FittedGroup(coefficients, slots) for slots in model.matrix[0]]


def pooled(sites: Sequence[Site]) -> Site:
    """The groups' counts at one site, added up."""

    def total(counts: Sequence[Num]) -> Num:
        return sum(counts[1:], counts[0])

    again = Split(total([site.again.yes for site in sites]), total([site.again.no for site in sites]))
    return Site(total([site.seen for site in sites]), total([site.missed for site in sites]), again)


def _model(groups: int, reaches: int) -> Regression:
    survivals = groups * (reaches - 1)
    matrix = np.zeros((1, groups, 2 * reaches, survivals + reaches))
    for group in range(groups):
        first = group * (reaches - 1)
        matrix[0, group, 1:reaches, first : first + reaches - 1] = np.eye(reaches - 1)
        matrix[0, group, reaches:, survivals:] = np.eye(reaches)
    return Regression(matrix, logistic=np.arange(2 * reaches) >= reaches, factored=np.zeros(groups, bool))


def _on_links(rivers: Sequence[River]) -> Num:
    log_survivals = [np.log(survival) for river in rivers for survival in river.survival]
    logits = [logit(chance) for chance in (*rivers[0].detection, rivers[0].final)]
    return np.stack(np.broadcast_arrays(*log_survivals, *logits), axis=-1)


def _first_guess(tallies: Sequence[Tally]) -> list[River]:
    """The closed forms, with detection from the pooled counts, and half an animal added to keep off 0 and 1."""

    def seen_again(site: Site) -> Num:
        return (site.again.yes + 0.5) / (site.again.total + 1)

    together = [pooled(sites) for sites in zip(*tallies, strict=True)]
    detection = [(s.seen + 0.5) / (s.seen + 0.5 + (s.missed + 0.5) / seen_again(s)) for s in together[1:]]
    final = seen_again(together[-1])
    rivers = []
    for tally in tallies:
        leaving = [*map(seen_again, tally[:-1]), final]
        survival = [leaving[i] / (p + (1 - p) * leaving[i + 1]) for i, p in enumerate(detection)]
        rivers.append(River(survival, detection, final))
    return rivers

"""Groups that survive differently and are detected alike: model {phi(g*t), p(t)} of Lebreton et al. (1992).

The final chance is shared too. The coefficients are each group's log survivals in turn, which may pass 1 as
the closed forms may, and then the logits of the detections and of the final chance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Cjs, River, Tally, pooled
from ss_tui.model.stats.delta import Statistic, share
from ss_tui.model.stats.fitting.coefficients import Coefficients
from ss_tui.model.stats.fitting.likelihood import Cells, CjsSlots, first_guess
from ss_tui.model.stats.fitting.regression import Point, Regression, columns, logit
from ss_tui.numbers import Num

_HIGHEST_START = 0.99


class FittedGroup(NamedTuple):
    """One group's estimates, under the names that `Cjs` gives them."""

    coefficients: Coefficients
    layout: CjsSlots
    rows: Num
    """The group's part of the design matrix, with a row for each slot."""

    def survival(self, reach: int) -> Statistic:
        return self.coefficients.exp(self.rows[self.layout.survival(reach)])

    def overall(self) -> Statistic:
        return self.coefficients.exp(self.rows[self.layout.survivals].sum(axis=0))

    def detection(self, site: int) -> Statistic:
        return self.coefficients.expit(self.rows[self.layout.detection(site)])

    def final(self) -> Statistic:
        return self.detection(self.layout.reaches)


def with_two_sites(tallies: Sequence[Tally]) -> list[Cjs]:
    """The closed form: each group has its own share ever seen, and all that follows comes from the pooled counts."""
    together = Cjs.of([pooled(sites) for sites in zip(*tallies, strict=True)])
    return [together._replace(again=[share(tally[0].again), *together.again[1:]]) for tally in tallies]


def fitted(tallies: Sequence[Tally]) -> list[FittedGroup]:
    """Maximum likelihood, with variances from the inverse of the expected information at the fit."""
    layout, cells = CjsSlots(len(tallies[0])), Cells.of(tallies)
    model, last_site = _model(len(tallies), layout), pooled([tally[-1] for tally in tallies])
    guess = first_guess(Cells.of([[*tally[:-1], last_site] for tally in tallies]))
    survivals = np.minimum(guess[..., layout.survivals], _HIGHEST_START).reshape(len(guess), -1)
    start = _point(model, survivals, guess[:, 0, layout.detections])
    coefficients = Coefficients.fitted(model, start, cells)
    return [FittedGroup(coefficients, layout, rows) for rows in model.matrix[0]]


def planned(rivers: Sequence[River], expected: Sequence[Tally]) -> list[FittedGroup]:
    """The expected counts need no fit: their maximum is at the planning values."""
    layout = CjsSlots(len(expected[0]))
    model = _model(len(expected), layout)
    survivals = columns([survival for river in rivers for survival in river.survival])
    point = _point(model, survivals, columns([*rivers[0].detection, rivers[0].final]))
    coefficients = Coefficients.at(model, point, Cells.of(expected))
    return [FittedGroup(coefficients, layout, rows) for rows in model.matrix[0]]


def _model(groups: int, layout: CjsSlots) -> Regression:
    survivals = np.arange(groups * len(layout.survivals)).reshape(groups, -1)
    detections = survivals.size + np.arange(len(layout.detections))
    matrix = np.zeros((1, groups, layout.size, survivals.size + detections.size))
    for group in range(groups):
        matrix[0, group, layout.survivals, survivals[group]] = 1
        matrix[0, group, layout.detections, detections] = 1
    return Regression(layout, matrix, np.isin(range(layout.size), layout.detections), factored=np.zeros(groups, bool))


def _point(model: Regression, survivals: Num, detections: Num) -> Point:
    return Point.all_shared(model, columns([*np.log(survivals).T, *logit(detections).T]))

"""Survival over the years, as in models {phi, p}, {phi(T), p} and their like of Lebreton et al. (1992).

Good and bad years leave each estimator as it is, and add sigma² Σ(∂estimate/∂Sₜ)² to its variance.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Tally, pooled
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting.coefficients import Coefficients, Variation
from ss_tui.model.stats.fitting.likelihood import Cells, CjsSlots, first_guess
from ss_tui.model.stats.fitting.regression import Point, Regression, columns, expit, logit
from ss_tui.numbers import Num

# A survival that is fitted this far out on the logit scale is 0 or 1, and the slope that leads there is infinite.
_RUNAWAY = 12
_HIGHEST_START = 0.99


class Course(NamedTuple):
    """How survival runs from year to year: on a trend, in a step, or else level.

    Two survivals fix it: the `first` year's, and a `later` one, which is the second year's on a trend and the one
    after a step. A trend has the logit link. The others have the log link, and so may pass 1 as closed forms may.
    """

    model: str
    intervals: int
    years_before: int

    @property
    def covariates(self) -> Num:
        """Intervals x coefficients."""
        year = np.arange(self.intervals)
        if self.model == "trend":
            return columns([1.0, -year])
        if self.model == "step":
            return columns([year < self.years_before, year >= self.years_before]).astype(float)
        return np.ones((self.intervals, 1))

    def coefficients(self, first: Num, later: Num) -> list[Num]:
        if self.model == "trend":
            return [logit(first), logit(first) - logit(later)]
        return [np.log(first), np.log(later)] if self.model == "step" else [np.log(first)]

    def survivals(self, first: Num, later: Num) -> list[Num]:
        years = range(self.intervals)
        if self.model == "trend":
            level, slope = self.coefficients(first, later)
            return [expit(level - slope * year) for year in years]
        return [later if self.model == "step" and year >= self.years_before else first for year in years]

    def fit(self, model: Regression, start: Sequence[Num], cells: Cells, variation: Variation) -> Coefficients:
        boundary = _RUNAWAY if self.model == "trend" else np.inf
        return Coefficients.fitted(model, Point.all_shared(model, columns(start)), cells, boundary, variation)

    def estimates(self, coefficients: Coefficients, is_fitted: bool) -> dict[str, Estimate]:
        """From coefficients that begin with this course's."""
        unit = np.eye(coefficients.values.shape[-1])
        if self.model == "trend":
            level, slope = unit[:2]
            first, second = coefficients.expit(level), coefficients.expit(level - slope)
            fall = coefficients.linear(slope).estimate
            if is_fitted:
                furthest = np.maximum(abs(coefficients.values @ level), abs(coefficients.values @ (level - slope)))
                fall = fall._replace(value=np.where(furthest > _RUNAWAY, np.nan, fall.value))
            return {"slope": fall, "S": first.estimate, "decline": (first - second).estimate}
        if self.model == "step":
            before, after = coefficients.exp(unit[0]), coefficients.exp(unit[1])
            return {"change": (after - before).estimate, "S": before.estimate, "S_after": after.estimate}
        return {"S": coefficients.exp(unit[0]).estimate}


def fitted(course: Course, tally: Tally, sigma: Num) -> dict[str, Estimate]:
    """Maximum likelihood for animals that are resighted with one chance, with variances at the fit."""
    two_years = CjsSlots(reaches=2)
    guess = first_guess(Cells.of([[pooled(tally[:-1]), pooled(tally[1:])]]))[:, 0]
    survival = np.minimum(guess[:, two_years.survival(1)], _HIGHEST_START)
    start = [*course.coefficients(survival, survival), logit(guess[:, two_years.detection(1)])]
    model, variation = _resighting(course, sigma)
    coefficients = course.fit(model, start, Cells.of([tally]), variation)
    return course.estimates(coefficients, is_fitted=True) | {"P": _sighting(coefficients)}


def planned(course: Course, expected: Tally, sigma: Num, first: Num, later: Num, sighting: Num) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""
    model, variation = _resighting(course, sigma)
    point = Point.all_shared(model, columns([*course.coefficients(first, later), logit(sighting)]))
    coefficients = Coefficients.at(model, point, Cells.of([expected]), variation)
    return course.estimates(coefficients, is_fitted=False) | {"P": _sighting(coefficients)}


def _resighting(course: Course, sigma: Num) -> tuple[Regression, Variation]:
    """The logit of the sighting chance comes after the course's coefficients."""
    layout, covariates = CjsSlots(course.intervals, last_apart=True), course.covariates
    matrix = np.zeros((1, 1, layout.size, covariates.shape[-1] + 1))
    matrix[0, 0, layout.survivals, :-1] = covariates
    matrix[0, 0, layout.detections, -1] = 1
    logistic = np.ones(layout.size, bool)
    logistic[layout.survivals] = course.model == "trend"
    return Regression(layout, matrix, logistic, factored=np.zeros(1, bool)), Variation(layout.survivals, sigma)


def _sighting(coefficients: Coefficients) -> Estimate:
    return coefficients.expit(np.eye(coefficients.values.shape[-1])[-1]).estimate

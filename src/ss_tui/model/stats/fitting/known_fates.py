"""Survival of animals whose fates are all known: a binomial for each year, of those at risk in it."""

from collections.abc import Sequence

import numpy as np

from ss_tui.model.stats.cjs import ZERO, Site
from ss_tui.model.stats.delta import Statistic, noise, product, share
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting.annual_survival import Course
from ss_tui.model.stats.fitting.coefficients import Coefficients, Variation
from ss_tui.model.stats.fitting.likelihood import Cells, CjsSlots
from ss_tui.model.stats.fitting.regression import Point, Regression, columns
from ss_tui.model.stats.sampling import Split
from ss_tui.numbers import Num


def fitted(course: Course, years: Sequence[Split], sigma: Num) -> dict[str, Estimate]:
    """Maximum likelihood. That is the share of animal-years survived, but for a trend: a logistic regression."""
    if course.model == "trend":
        together = _added(years)
        survival = (together.yes + 0.5) / (together.total + 1)
        model, cells, variation = _trend(course, years, sigma)
        coefficients = course.fit(model, course.coefficients(survival, survival), cells, variation)
        return course.estimates(coefficients, is_fitted=True)
    if course.model == "step":
        before, after = _level(years[: course.years_before], sigma), _level(years[course.years_before :], sigma)
        return {"change": (after - before).estimate, "S": before.estimate, "S_after": after.estimate}
    return {"S": _level(years, sigma).estimate}


def planned_trend(course: Course, expected: Sequence[Split], sigma: Num, first: Num, later: Num) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""
    model, cells, variation = _trend(course, expected, sigma)
    point = Point.all_shared(model, columns(course.coefficients(first, later)))
    return course.estimates(Coefficients.at(model, point, cells, variation), is_fitted=False)


def kaplan_meier(years: Sequence[Split], sigma: Num) -> Estimate:
    """The product of the yearly shares (Kaplan and Meier 1958). The delta method gives it Greenwood's variance."""
    shares, has_died_out = [], np.zeros(1, bool)
    for year in years:
        shares.append((share(year) + noise(sigma)).unless(has_died_out, 1))
        has_died_out = has_died_out | ((year.yes == 0) & (year.no > 0))
    return product(shares).estimate


def _added(years: Sequence[Split]) -> Split:
    return Split(sum((year.yes for year in years), ZERO), sum((year.no for year in years), ZERO))


def _level(years: Sequence[Split], sigma: Num) -> Statistic:
    """Each year's true survival pulls on the estimate by its share of the animals at risk."""
    together = _added(years)
    squared_pulls = sum(((year.total / together.total) ** 2 for year in years), ZERO)
    return share(together) + noise(sigma * np.sqrt(squared_pulls))


def _trend(course: Course, years: Sequence[Split], sigma: Num) -> tuple[Regression, Cells, Variation]:
    """Each year is a group with a single reach."""
    layout = CjsSlots(reaches=1)
    matrix = np.zeros((1, len(years), layout.size, 2))
    matrix[0, :, layout.survival(1)] = course.covariates
    model = Regression(layout, matrix, np.ones(layout.size, bool), factored=np.zeros(len(years), bool))
    return model, Cells.of([[Site(ZERO, ZERO, year)] for year in years]), Variation([layout.survival(1)], sigma)

"""Groups whose survivals follow logistic curves inside a Cormack-Jolly-Seber likelihood (Burnham et al. 1987, 8.2).

This lays such a model out as a `regression`, and reads estimates and tests from its fit.
Coefficients are points (or data sets) x curves x terms.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting import regression
from ss_tui.model.stats.fitting.coefficients import Coefficients
from ss_tui.model.stats.fitting.information import damped_solve
from ss_tui.model.stats.fitting.likelihood import FACTOR, Cells, CjsSlots, first_guess, seen_again
from ss_tui.model.stats.fitting.regression import Maximum, Point, Regression, expit, logit
from ss_tui.model.stats.significance import chi_square_p
from ss_tui.numbers import Num

# A fitted curve this far out on its link scale has reached a survival of 0 or 1.
_BOUNDARY = 10
_HIGHEST_START = 0.95
_NEARLY_THE_SAME = 1e-3


class Quantity(NamedTuple):
    """A function of one curve's coefficients."""

    value: Num
    curve: int
    gradient: Num
    scale: Num | float = 1.0
    is_coefficient: bool = False
    """Whether it is linear in them, and so can be infinite where a survival is 0 or 1."""

    def estimate(self, coefficients: Coefficients) -> Estimate:
        terms = self.gradient.shape[-1]
        of_curve = slice(self.curve * terms, (self.curve + 1) * terms)
        return coefficients.function(self.value, self.gradient, of_curve).estimate._replace(scale=self.scale)


class Hypothesis(NamedTuple):
    """That these terms are 0 in these curves."""

    curves: Sequence[int]
    terms: Sequence[int]

    @property
    def df(self) -> int:
        return len(self.curves) * len(self.terms)


class CurveModel(NamedTuple):
    reaches: int
    slots: Sequence[int]
    """What follows a curve: the reaches from 1, or a FACTOR in every group but the first, which is the control."""
    covariates: Num
    """Points x groups x terms. Every curve has the same terms."""
    sites_by_group: int = 0
    """Detection is estimated for each group at this many sites from the top. The rest is shared."""
    log_link: bool = False
    """In place of the logit, which lets a FACTOR pass 1."""
    boundary: float = np.inf
    """How far out on the link scale a survival counts as 0 or 1."""

    @property
    def layout(self) -> CjsSlots:
        return CjsSlots(self.reaches)

    @property
    def plain_inputs(self) -> dict[int, str]:
        """The chances that follow no curve, by slot."""
        layout, sites = self.layout, range(1, self.reaches)
        survivals = {layout.survival(i): f"S{i}" for i in sites if i not in self.slots}
        detections = {layout.detection(i): f"P{i}" for i in sites}
        return {**survivals, **detections, layout.detection(self.reaches): "SP"}

    @property
    def private_slots(self) -> list[int]:
        return self.layout.detections[: self.sites_by_group]

    @property
    def common_slots(self) -> list[int]:
        """Those with one value for all groups. Their coefficients follow the curves'."""
        return [slot for slot in self.plain_inputs if slot not in self.private_slots]

    def shortened(self) -> "CurveModel":
        """With the sites below the last difference between groups pooled into one.

        Those sites say nothing more of the curves, so the fit is the same, and it no longer fails when one of
        them sees nothing. For a FACTOR this leaves only the shares ever seen.
        """
        last_difference = max(*self.slots, self.sites_by_group)
        return self._replace(reaches=min(self.reaches, last_difference + 1))

    def cells(self, tallies: Sequence[Tally]) -> Cells:
        return Cells.of([tally[: self.reaches] for tally in tallies])

    def predictors(self, coefficients: Num) -> Num:
        """Points x groups x curves."""
        return self.covariates @ coefficients.swapaxes(-1, -2)

    def survivals(self, coefficients: Num) -> Num:
        """Points x groups x curves."""
        linear = self.predictors(coefficients)
        return np.exp(linear) if self.log_link else expit(linear)

    def survival(self, coefficients: Num, group: int, curve: int = 0) -> Quantity:
        value, log_gradient = self._survival_and_log_gradient(coefficients, group, curve)
        return Quantity(value, curve, value[:, None] * log_gradient)

    def ratio(self, coefficients: Num, treated: int, control: int) -> Quantity:
        """One group's survival over another's, on the first curve."""
        top, top_gradient = self._survival_and_log_gradient(coefficients, treated, 0)
        bottom, bottom_gradient = self._survival_and_log_gradient(coefficients, control, 0)
        ratio = top / bottom
        return Quantity(ratio, 0, ratio[:, None] * (top_gradient - bottom_gradient))

    def _survival_and_log_gradient(self, coefficients: Num, group: int, curve: int) -> tuple[Num, Num]:
        linear = self.predictors(coefficients)[:, group, curve]
        inside = np.clip(linear, -self.boundary, self.boundary)
        survival = np.exp(inside) if self.log_link else expit(inside)
        log_slope = np.ones_like(survival) if self.log_link else 1 - survival
        survival = np.where(inside == linear, survival, np.round(survival))
        return survival, log_slope[:, None] * self.covariates[:, group]

    def as_regression(self, null: Hypothesis | None = None) -> Regression:
        points, groups, terms = self.covariates.shape
        on_curves, common = len(self.slots) * terms, self.common_slots
        matrix = np.zeros((points, groups, self.layout.size, on_curves + len(common)))
        for curve, slot in enumerate(self.slots):
            matrix[:, :, slot, curve * terms : (curve + 1) * terms] = self.covariates
        matrix[:, :, common, on_curves + np.arange(len(common))] = 1
        matrix = np.delete(matrix, self.private_slots, axis=2)
        if null:
            dropped = [curve * terms + term for curve in null.curves for term in null.terms]
            matrix = np.delete(matrix, dropped, axis=-1)

        # A survival on no curve has a log link, so that its estimate is not cut off at 1.
        logistic = np.isin(range(self.layout.size), self.layout.detections)
        logistic[list(self.slots)] = not self.log_link
        edge = np.full(self.layout.size, 30.0)
        edge[list(self.slots)] = min(self.boundary, 30)
        factored = (np.arange(groups) > 0) & (FACTOR in self.slots)
        return Regression(self.layout, matrix, logistic, factored, self.private_slots, edge)


def planned_estimates(
    model: CurveModel, coefficients: Num, values: Mapping[str, Num], cells: Cells, quantities: Mapping[str, Quantity]
) -> dict[str, Estimate]:
    """Variances from the inverse of the expected information, at the planning values."""
    linear_model = model.as_regression()
    points, groups = cells.yes.shape[:2]
    linked = np.zeros((points, model.layout.size))
    for slot, name in model.plain_inputs.items():
        linked[:, slot] = logit(values[name]) if linear_model.logistic[slot] else np.log(values[name])
    on_curves = np.broadcast_to(coefficients, (points, *coefficients.shape[1:])).reshape(points, -1)
    point = Point(
        np.concatenate([on_curves, linked[:, model.common_slots]], axis=-1),
        np.repeat(linked[:, None, model.private_slots], groups, axis=1),
    )
    planned = Coefficients.at(linear_model, point, cells)
    return {name: quantity.estimate(planned) for name, quantity in quantities.items()}


def null_deviance(model: CurveModel, cells: Cells, null: Hypothesis) -> Num:
    if FACTOR in model.slots:
        # Without its slope a factor is constant. On the log scale it is then linear with the survival that it
        # multiplies, which spares the fit a long curved valley when the control group is small.
        model = model._replace(log_link=True)
    return _maximise(model.as_regression(null), cells).deviance


class CurveFit:
    """The maximum likelihood fit to each data set. It is made when first needed."""

    def __init__(self, model: CurveModel, tallies: Sequence[Tally]) -> None:
        self._unbounded = model
        self._cells = model.cells(tallies)
        self.model = model._replace(boundary=_BOUNDARY)

    @cached_property
    def coefficients(self) -> Num:
        curves, terms = len(self.model.slots), self.model.covariates.shape[-1]
        return self._fit.point.shared[:, : curves * terms].reshape(-1, curves, terms)

    def estimate(self, quantity: Quantity) -> Estimate:
        exists = self._works & np.isfinite(quantity.value)
        if quantity.is_coefficient:
            exists &= self._is_finite(quantity)
        found = quantity.estimate(self._with_errors)
        return found._replace(
            value=np.where(exists, found.value, np.nan), variance=np.where(exists, found.variance, np.nan)
        )

    def p_value(self, null: Hypothesis) -> Num:
        """The likelihood-ratio test."""
        statistic = null_deviance(self._unbounded, self._cells, null) - self._fit.deviance
        p = np.where(self._works, chi_square_p(statistic, null.df), np.nan)
        return np.where(self._cells.has_no_variation, 1, p)

    @cached_property
    def _fit(self) -> Maximum:
        return _maximise(self._unbounded.as_regression(), self._cells)

    @cached_property
    def _with_errors(self) -> Coefficients:
        """Where a survival is 0 or 1, their covariance is its limit from just inside."""
        return Coefficients.at(self.model.as_regression(), self._fit.point, self._cells)

    @cached_property
    def _works(self) -> Num:
        works = np.isfinite(self._fit.deviance) & np.isfinite(self._with_errors.root).all(axis=(1, 2))
        for reach in self.model.slots:
            if 1 <= reach <= self.model.sites_by_group:
                # With its own detection, a group says nothing of a reach unless some of it is seen at the
                # reach's end and again later.
                informative_groups = np.sum(seen_again(self._cells.yes)[..., reach] > 0, axis=1)
                works &= informative_groups >= self.model.covariates.shape[-1]
        return np.asarray(works)

    def _is_finite(self, coefficient: Quantity) -> Num:
        """A coefficient is finite if the groups with a survival between 0 and 1 are enough to fix it."""
        inside = abs(self.model.predictors(self.coefficients)[..., coefficient.curve]) < _BOUNDARY
        if FACTOR in self.model.slots:
            inside[:, 0] = False
        rows = self.model.covariates * inside[..., None]
        contrast = coefficient.gradient[..., None] / np.linalg.norm(coefficient.gradient, axis=-1)[:, None, None]
        information = rows.swapaxes(-1, -2) @ rows
        unfixed = contrast - information @ damped_solve(information, contrast)
        return np.asarray(abs(unfixed).max(axis=(1, 2)) < 1e-3)


def _maximise(model: Regression, cells: Cells) -> Maximum:
    """The fit starts from the data's own first guess, so it needs no planning values."""
    guess = np.minimum(first_guess(cells), _HIGHEST_START)
    if model.factored.any():
        # The FACTOR holds all that sets a group's first reach apart from the control's.
        first_reach = CjsSlots(seen_again(cells.yes).shape[-1]).survival(1)
        guess[..., first_reach] = guess[:, :1, first_reach]
    start = regression.nearest_point(model, guess)
    if len(cells.yes) > 1 and all(np.allclose(counts, counts[:1], rtol=_NEARLY_THE_SAME) for counts in cells):
        # As when an optimiser asks for a gradient. The first data set's fit is then all but the others' too.
        first = np.arange(1)
        start = regression.fit(model.rows(first), start.rows(first), cells.rows(first)).point
    return regression.fit(model, start, cells)

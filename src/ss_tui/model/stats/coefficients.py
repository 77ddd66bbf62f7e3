"""A regression's coefficients as statistics, so that the delta method carries their errors to any function of them."""

from typing import NamedTuple

import numpy as np

from ss_tui.model.stats import regression
from ss_tui.model.stats.delta import Statistic
from ss_tui.model.stats.information import covariance_root
from ss_tui.model.stats.regression import Cells, Point, Regression
from ss_tui.numbers import Num

# A survival on the log link that is fitted beyond this has run off to infinity.
_RUNAWAY_SURVIVAL = 1000


class Coefficients(NamedTuple):
    """For a model in which the groups have no slots of their own. Each row is one data set."""

    values: Num
    root: Num
    """The square root of their covariance, which is the inverse of the expected information."""

    @classmethod
    def at(cls, model: Regression, values: Num, cells: Cells) -> "Coefficients":
        return cls(values, covariance_root(regression.shared_information(model, _point(model, values), cells)))

    @classmethod
    def fitted(cls, model: Regression, start: Num, cells: Cells, boundary: Num | float = np.inf) -> "Coefficients":
        """NaN where the likelihood has no single maximum.

        A slot that is fitted past its `boundary` is at 0 or 1, and the variances are their limit from just inside.
        """
        point, deviance = regression.fit(model, _point(model, start), cells)
        values, root = cls.at(model._replace(edge=np.minimum(model.edge, boundary)), point.shared, cells)
        log_survivals = regression.predictors(model, point)[..., ~model.logistic]
        ran_off = (log_survivals > np.log(_RUNAWAY_SURVIVAL)).any(axis=(1, 2))
        works = np.isfinite(deviance) & np.isfinite(root).all(axis=(1, 2)) & ~ran_off
        return cls(np.where(works[:, None], values, np.nan), root)

    def linear(self, weights: Num) -> Statistic:
        """A weighted sum of the coefficients."""
        return self._statistic(self.values @ weights, np.ones(1), weights)

    def exp(self, weights: Num) -> Statistic:
        value = np.exp(self.values @ weights)
        return self._statistic(value, value, weights)

    def expit(self, weights: Num) -> Statistic:
        value = regression.expit(self.values @ weights)
        return self._statistic(value, value * (1 - value), weights)

    def _statistic(self, value: Num, slope: Num, weights: Num) -> Statistic:
        moves = slope[:, None] * (weights @ self.root)
        return Statistic(value, dict(enumerate(moves.T)))


def _point(model: Regression, values: Num) -> Point:
    return Point(values, private=np.empty((len(values), len(model.factored), 0)))

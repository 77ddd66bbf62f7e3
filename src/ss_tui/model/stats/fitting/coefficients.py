"""A regression's coefficients as statistics, so that the delta method carries their errors to any function of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.delta import Statistic
from ss_tui.model.stats.fitting import regression
from ss_tui.model.stats.fitting.information import covariance_root
from ss_tui.model.stats.fitting.likelihood import Cells
from ss_tui.model.stats.fitting.regression import Point, Regression
from ss_tui.numbers import Num

# A survival on the log link that is fitted beyond this has run off to infinity.
_RUNAWAY_SURVIVAL = 1000


class Variation(NamedTuple):
    """The true probability in these slots varies by nature, independently in each slot and group."""

    slots: Sequence[int]
    sd: Num


class Coefficients:
    """The shared coefficients. Each row is one data set."""

    def __init__(self, values: Num, root: Num) -> None:
        """`root` times its own transpose is their covariance: it has a column for each independent source of noise."""
        self.values, self.root = values, root
        # No other fit has these sources, and so its errors are independent of this one's.
        self._sources = [object() for _ in range(root.shape[-1])]

    @classmethod
    def at(cls, model: Regression, point: Point, cells: Cells, variation: Variation | None = None) -> "Coefficients":
        """Their covariance is the inverse of the expected information, and what natural variation adds to it."""
        root = covariance_root(regression.shared_information(model, point, cells))
        if variation and variation.sd.any():
            pulls = root @ root.swapaxes(-1, -2) @ regression.score_slopes(model, point, cells, variation.slots)
            natural = pulls * variation.sd[:, None, None]
            root = np.concatenate([np.broadcast_to(root, (len(natural), *root.shape[1:])), natural], axis=-1)
        return cls(point.shared, root)

    @classmethod
    def fitted(
        cls,
        model: Regression,
        start: Point,
        cells: Cells,
        boundary: Num | float = np.inf,
        variation: Variation | None = None,
    ) -> "Coefficients":
        """NaN where the likelihood has no single maximum.

        A slot that is fitted past its `boundary` is at 0 or 1, and the variances are their limit from just inside.
        """
        point, deviance = regression.fit(model, start, cells)
        root = cls.at(model._replace(edge=np.minimum(model.edge, boundary)), point, cells, variation).root
        log_survivals = regression.predictors(model, point)[..., ~model.logistic]
        ran_off = (log_survivals > np.log(_RUNAWAY_SURVIVAL)).any(axis=(1, 2))
        works = np.isfinite(deviance) & np.isfinite(root).all(axis=(1, 2)) & ~ran_off
        return cls(np.where(works[:, None], point.shared, np.nan), root)

    def linear(self, weights: Num) -> Statistic:
        """A weighted sum of the coefficients."""
        return self.function(self.values @ weights, weights[None])

    def exp(self, weights: Num) -> Statistic:
        value = np.exp(self.values @ weights)
        return self.function(value, value[:, None] * weights)

    def expit(self, weights: Num) -> Statistic:
        value = regression.expit(self.values @ weights)
        return self.function(value, (value * (1 - value))[:, None] * weights)

    def function(self, value: Num, gradient: Num, of: slice = slice(None)) -> Statistic:
        """Any function of some of the coefficients, given its value and its derivative in each."""
        moves = (gradient[:, None, :] @ self.root[:, of])[:, 0]
        return Statistic(value, dict(zip(self._sources, moves.T, strict=True)))

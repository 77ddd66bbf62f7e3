"""The regression engine with a single reach, where the likelihood is one binomial for each group."""

import numpy as np
import pytest
from brute_force import standard_errors
from scipy import optimize
from scipy.stats import binom

from ss_tui.model.stats import regression
from ss_tui.model.stats.regression import Cells, Point, Regression

RELEASED, SEEN = np.array([300, 200, 250, 400]), np.array([210, 125, 120, 110])
DOSES = np.array([0, 1, 2, 4])


def shares(theta):
    """The control's share seen and, in the dosed groups, that times a logistic factor."""
    intercept, slope, final = theta
    factor = np.where(DOSES > 0, 1 / (1 + np.exp(-intercept - slope * DOSES)), 1)
    return factor / (1 + np.exp(-final))


def test_a_factor_acts_on_the_only_reach():
    matrix = np.array([[[[1, dose, 0], [0, 0, 1]] for dose in DOSES]], float)
    model = Regression(matrix, logistic=np.ones(2, bool), factored=DOSES > 0)
    cells = Cells(SEEN[None, :, None] * 1.0, (RELEASED - SEEN)[None, :, None] * 1.0)
    with np.errstate(all="ignore"):
        point, deviance = regression.fit(model, Point(np.zeros((1, 3)), np.empty((1, 4, 0))), cells)
        errors = np.sqrt(np.diag(regression.shared_covariance(model, point, cells)[0]))

    def deviance_at(theta):
        return 2 * np.sum(binom.logpmf(SEEN, RELEASED, SEEN / RELEASED) - binom.logpmf(SEEN, RELEASED, shares(theta)))

    best = optimize.minimize(deviance_at, np.zeros(3), jac="3-point")
    assert point.shared[0] == pytest.approx(best.x, abs=1e-3)
    assert deviance[0] == pytest.approx(best.fun, abs=1e-6)
    expected = standard_errors(lambda t: np.concatenate([RELEASED * shares(t), RELEASED * (1 - shares(t))]), best.x)
    assert errors == pytest.approx(expected, rel=1e-3)

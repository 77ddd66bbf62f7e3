"""The regression engine, mostly with a single reach, where the likelihood is one binomial for each group."""

import numpy as np
import pytest
from brute_force import standard_errors
from scipy import optimize
from scipy.stats import binom

from ss_tui.model.stats.fitting import regression
from ss_tui.model.stats.fitting.coefficients import Coefficients
from ss_tui.model.stats.fitting.likelihood import Cells, CjsSlots
from ss_tui.model.stats.fitting.regression import Point, Regression

RELEASED, SEEN = np.array([300, 200, 250, 400]), np.array([210, 125, 120, 110])
DOSES = np.array([0, 1, 2, 4])


def shares(theta):
    """The control's share seen and, in the dosed groups, that times a logistic factor."""
    intercept, slope, final = theta
    factor = np.where(DOSES > 0, 1 / (1 + np.exp(-intercept - slope * DOSES)), 1)
    return factor / (1 + np.exp(-final))


def test_a_factor_acts_on_the_only_reach():
    matrix = np.array([[[[1, dose, 0], [0, 0, 1]] for dose in DOSES]], float)
    model = Regression(CjsSlots(1), matrix, logistic=np.ones(2, bool), factored=DOSES > 0)
    cells = Cells(SEEN[None, :, None] * 1.0, (RELEASED - SEEN)[None, :, None] * 1.0)
    with np.errstate(all="ignore"):
        point, deviance = regression.fit(model, Point(np.zeros((1, 3)), np.empty((1, 4, 0))), cells)
        errors = np.linalg.norm(Coefficients.at(model, point, cells).root[0], axis=1)

    def deviance_at(theta):
        return 2 * np.sum(binom.logpmf(SEEN, RELEASED, SEEN / RELEASED) - binom.logpmf(SEEN, RELEASED, shares(theta)))

    best = optimize.minimize(deviance_at, np.zeros(3), jac="3-point")
    assert point.shared[0] == pytest.approx(best.x, abs=1e-3)
    assert deviance[0] == pytest.approx(best.fun, abs=1e-6)
    expected = standard_errors(lambda t: np.concatenate([RELEASED * shares(t), RELEASED * (1 - shares(t))]), best.x)
    assert errors == pytest.approx(expected, rel=1e-3)


def fitted_share(seen, released):
    model = Regression(CjsSlots(1), np.array([[[[0.0], [1.0]]]]), np.ones(2, bool), factored=np.zeros(1, bool))
    cells = Cells(np.full((1, 1, 1), float(seen)), np.full((1, 1, 1), float(released - seen)))
    with np.errstate(all="ignore"):
        return Coefficients.fitted(model, Point.all_shared(model, np.zeros((1, 1))), cells).expit(np.ones(1))


def test_two_fits_have_independent_errors():
    first, second = fitted_share(120, 200), fitted_share(100, 200)
    assert (first - second).variance[0] == pytest.approx(0.6 * 0.4 / 200 + 0.5 * 0.5 / 200, rel=1e-4)
    assert (first - first).variance[0] == 0


@pytest.mark.parametrize("layout", [CjsSlots(1), CjsSlots(2), CjsSlots(4), CjsSlots(1, True), CjsSlots(3, True)])
def test_slopes_are_the_derivatives_of_the_chances(layout):
    slots, step = np.linspace(0.9, 0.3, layout.size), 1e-6 * np.eye(layout.size)
    by_differences = (layout.chances(slots + step) - layout.chances(slots - step)) / 2e-6
    assert layout.slopes(slots, layout.chances(slots)) == pytest.approx(by_differences, abs=1e-8)

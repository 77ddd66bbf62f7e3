"""One sighting chance, with survival constant or on a trend: models {phi, p} and {phi(T), p} of Lebreton et al. (1992).

The coefficients are the first year's survival on its link, the logit of the sighting chance and, for a trend,
the fall in logit survival each year. A constant survival has the log link, and so may pass 1 as the closed forms may.
"""

import numpy as np

from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.coefficients import Coefficients
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.likelihood import Cells, CjsSlots, first_guess
from ss_tui.model.stats.regression import Point, Regression, columns, logit
from ss_tui.model.stats.shared_detection import pooled
from ss_tui.numbers import Num

# A survival that is fitted this far out on the logit scale is 0 or 1, and the slope that leads there is infinite.
_RUNAWAY = 12


def fitted(tally: Tally, trend: bool) -> dict[str, Estimate]:
    """Maximum likelihood, with variances from the inverse of the expected information at the fit."""
    model, two_years = _model(len(tally), trend), CjsSlots(reaches=2)
    guess = first_guess(Cells.of([[pooled(tally[:-1]), pooled(tally[1:])]]))[:, 0]
    survival, sighting = np.minimum(guess[:, two_years.survival(1)], 0.99), guess[:, two_years.detection(1)]
    start = Point.all_shared(model, _on_links(survival, sighting, np.zeros(1) if trend else None))
    boundary = _RUNAWAY if trend else np.inf
    coefficients = Coefficients.fitted(model, start, Cells.of([tally]), boundary)
    found = _estimates(coefficients, trend)
    if trend:
        first, _, slope = coefficients.values.T
        is_infinite = np.maximum(abs(first), abs(first - slope)) > _RUNAWAY
        found["slope"] = found["slope"]._replace(value=np.where(is_infinite, np.nan, slope))
    return found


def planned(expected: Tally, survival: Num, sighting: Num, slope: Num | None) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""
    trend = slope is not None
    model = _model(len(expected), trend)
    point = Point.all_shared(model, _on_links(survival, sighting, slope))
    return _estimates(Coefficients.at(model, point, Cells.of([expected])), trend)


def _estimates(coefficients: Coefficients, trend: bool) -> dict[str, Estimate]:
    if not trend:
        survival, sighting = np.eye(2)
        return {"S": coefficients.exp(survival).estimate, "P": coefficients.expit(sighting).estimate}
    survival, sighting, slope = np.eye(3)
    first, second = coefficients.expit(survival), coefficients.expit(survival - slope)
    return {
        "slope": coefficients.linear(slope).estimate,
        "S": first.estimate,
        "P": coefficients.expit(sighting).estimate,
        "decline": (first - second).estimate,
    }


def _model(intervals: int, trend: bool) -> Regression:
    layout = CjsSlots(intervals, last_apart=True)
    slots, survivals, sightings = layout.size, layout.survivals, layout.detections
    matrix = np.zeros((1, 1, slots, 3 if trend else 2))
    matrix[0, 0, survivals, 0] = 1
    matrix[0, 0, sightings, 1] = 1
    logistic = np.ones(slots, bool)
    if trend:
        matrix[0, 0, survivals, 2] = -np.arange(intervals)
    else:
        logistic[survivals] = False
    return Regression(layout, matrix, logistic, factored=np.zeros(1, bool))


def _on_links(survival: Num, sighting: Num, slope: Num | None) -> Num:
    if slope is None:
        return columns([np.log(survival), logit(sighting)])
    return columns([logit(survival), logit(sighting), slope])

"""One sighting chance, with survival constant or on a trend: models {phi, p} and {phi(T), p} of Lebreton et al. (1992).

The coefficients are the first year's survival on its link, the logit of the sighting chance and, for a trend,
the fall in logit survival each year. A constant survival has the log link, and so may pass 1 as the closed forms may.
"""

import numpy as np

from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.coefficients import Coefficients
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.regression import Cells, Regression, logit
from ss_tui.model.stats.shared_detection import pooled
from ss_tui.numbers import Num

# A survival that is fitted this far out on the logit scale is 0 or 1, and the slope that leads there is infinite.
_RUNAWAY = 12


def fitted(tally: Tally, trend: bool) -> dict[str, Estimate]:
    """Maximum likelihood, with variances from the inverse of the expected information at the fit."""
    survival, sighting = _first_guess(tally)
    start = _on_links(survival, sighting, np.zeros(1) if trend else None)
    boundary = _RUNAWAY if trend else np.inf
    coefficients = Coefficients.fitted(_model(len(tally), trend), start, Cells.of([tally]), boundary)
    found = _estimates(coefficients, trend)
    if trend:
        first, _, slope = coefficients.values.T
        is_infinite = np.maximum(abs(first), abs(first - slope)) > _RUNAWAY
        found["slope"] = found["slope"]._replace(value=np.where(is_infinite, np.nan, slope))
    return found


def planned(expected: Tally, survival: Num, sighting: Num, slope: Num | None) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""
    trend = slope is not None
    values = _on_links(survival, sighting, slope)
    return _estimates(Coefficients.at(_model(len(expected), trend), values, Cells.of([expected])), trend)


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
    # The last interval's survival and sighting come at the end, in place of the final chance.
    slots = 2 * intervals + 1
    survivals = [*range(1, intervals), slots - 2]
    sightings = [*range(intervals, slots - 2), slots - 1]
    matrix = np.zeros((1, 1, slots, 3 if trend else 2))
    matrix[0, 0, survivals, 0] = 1
    matrix[0, 0, sightings, 1] = 1
    logistic = np.ones(slots, bool)
    if trend:
        matrix[0, 0, survivals, 2] = -np.arange(intervals)
    else:
        logistic[survivals] = False
    return Regression(matrix, logistic, factored=np.zeros(1, bool))


def _on_links(survival: Num, sighting: Num, slope: Num | None) -> Num:
    if slope is None:
        return np.stack(np.broadcast_arrays(np.log(survival), logit(sighting)), axis=-1)
    return np.stack(np.broadcast_arrays(logit(survival), logit(sighting), slope), axis=-1)


def _first_guess(tally: Tally) -> tuple[Num, Num]:
    """The closed forms, from the counts of all years added up, and with half an animal added to keep off 0 and 1."""
    earlier, later = pooled(tally[:-1]), pooled(tally[1:])
    leaving_earlier, leaving_later = ((s.again.yes + 0.5) / (s.again.total + 1) for s in (earlier, later))
    sighting = (later.seen + 0.5) / (later.seen + 0.5 + (later.missed + 0.5) / leaving_later)
    survival = leaving_earlier / (sighting + (1 - sighting) * leaving_later)
    return np.minimum(survival, 0.99), sighting

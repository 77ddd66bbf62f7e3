"""Maximum likelihood for groups whose survivals and detections follow a regression, for many data sets at once.

These are the linear constraints of Lebreton et al. (1992), on the slots of a `likelihood`. The shared slots are
linear, on their link scale, in coefficients that all groups share. Any others are each group's own, and are
eliminated group by group, so the cost is linear in the number of groups.
Arrays run over data sets, then groups, then slots or cells.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.fitting.information import damped_solve
from ss_tui.model.stats.fitting.likelihood import FACTOR, Cells, Likelihood, seen_again
from ss_tui.numbers import Num

_MOST_STEPS = 400
_MOST_HALVINGS = 12
_LONGEST_STEP = 3.0
_TOLERANCE = 1e-7
# Real data are reported to more digits than a simulation needs, and one data set can afford the extra steps.
_TOLERANCE_FOR_ONE = 1e-10
_ROUNDING_TOLERANCE = 1e-3
_NEGLIGIBLE_DEVIANCE = 0.02
_NEAREST_CERTAIN = 1e-8
_MOST_NUMBERS_AT_ONCE = 300_000


class Regression(NamedTuple):
    likelihood: Likelihood
    matrix: Num
    """Data sets x groups x shared slots x coefficients."""
    logistic: Num
    """For each slot, whether its link is the logit. The others have a log link, and so may pass 1."""
    factored: Num
    """For each group, whether its FACTOR applies."""
    private: Sequence[int] = ()
    """The slots that are each group's own. The matrix has a row for each other."""
    edge: Num | float = 30
    """How far out on its link scale each slot is followed."""

    @property
    def order(self) -> Num:
        """The shared slots, and then the private ones."""
        shared = [slot for slot in range(len(self.logistic)) if slot not in self.private]
        return np.array([*shared, *self.private])

    def rows(self, chosen: Num) -> "Regression":
        return self if len(self.matrix) == 1 else self._replace(matrix=self.matrix[chosen])


class Point(NamedTuple):
    shared: Num
    """Data sets x coefficients."""
    private: Num
    """Data sets x groups x private slots, on their link scales."""

    @classmethod
    def all_shared(cls, model: Regression, coefficients: Num) -> "Point":
        return cls(coefficients, private=np.empty((len(coefficients), len(model.factored), 0)))

    def rows(self, chosen: Num) -> "Point":
        return Point(self.shared[chosen], self.private[chosen])


class Maximum(NamedTuple):
    point: Point
    deviance: Num
    """NaN where the fit did not converge."""


def expit(x: Num) -> Num:
    return 1 / (1 + np.exp(-x))


def logit(p: Num) -> Num:
    return np.asarray(np.log(p / (1 - p)))


def columns(arrays: Sequence[Num | float], axis: int = -1) -> Num:
    return np.stack(np.broadcast_arrays(*arrays), axis=axis)


def predictors(model: Regression, point: Point) -> Num:
    shared = (model.matrix @ point.shared[:, None, :, None])[..., 0]
    return np.concatenate([shared, point.private], axis=-1)[..., np.argsort(model.order)]


def nearest_point(model: Regression, slots: Num) -> Point:
    """The coefficients that come closest to these probabilities, by least squares on the link scales."""
    linked = np.where(model.logistic, logit(slots), np.log(slots))
    matrix = model.matrix.reshape(len(model.matrix), -1, model.matrix.shape[-1])
    shared = np.delete(linked, model.private, axis=-1).reshape(len(linked), -1, 1)
    transposed = matrix.swapaxes(-1, -2)
    return Point(damped_solve(transposed @ matrix, transposed @ shared)[..., 0], linked[..., model.private])


def shared_information(model: Regression, point: Point, cells: Cells) -> Num:
    """The expected information on the shared coefficients, allowing for each group's own slots."""
    parts = []
    for block, at, counts in _blocks(model, point, cells):
        parts.append(_eliminate_private(block, *_score_and_information(block, at, counts, for_step=False)).information)
    return np.concatenate(parts)


def score_slopes(model: Regression, point: Point, cells: Cells, slots: Sequence[int]) -> Num:
    """How the expected score moves with the true probability in these slots of each group, if no slot is private.

    Data sets x coefficients x (groups and slots). Times the covariance, it is how the coefficients' estimates move.
    """
    parts = []
    for block, at, counts in _blocks(model, point, cells):
        information = _score_and_information(block, at, counts, for_step=False)[1]
        link_slope = _slots(block, at)[1]
        by_group = block.matrix.swapaxes(-1, -2) @ (information[..., slots] / link_slope[..., None, slots])
        parts.append(by_group.swapaxes(1, 2).reshape(len(by_group), block.matrix.shape[-1], -1))
    return np.concatenate(parts)


def fit(model: Regression, start: Point, cells: Cells) -> Maximum:
    fits = [_descend(*block) for block in _blocks(model, start, cells)]
    shared = np.concatenate([part.point.shared for part in fits])
    private = np.concatenate([part.point.private for part in fits])
    return Maximum(Point(shared, private), np.concatenate([part.deviance for part in fits]))


def _blocks(model: Regression, point: Point, cells: Cells) -> Iterator[tuple[Regression, Point, Cells]]:
    """Copies of a few data sets at a time, since memory grows with the square of the number of slots."""
    sets = max(len(model.matrix), len(point.shared), len(cells.yes))
    point = Point(*(np.broadcast_to(part, (sets, *part.shape[1:])) for part in point))
    cells = Cells(*(np.broadcast_to(part, (sets, *part.shape[1:])) for part in cells))
    size = max(_MOST_NUMBERS_AT_ONCE // (len(model.factored) * len(model.logistic) ** 2), 1)
    for first in range(0, sets, size):
        chosen = np.arange(first, min(first + size, sets))
        yield model.rows(chosen), point.rows(chosen), cells.rows(chosen)


def _descend(model: Regression, point: Point, cells: Cells) -> Maximum:
    """Gauss-Newton with step halving, which moves `point`. Each data set drops out as it converges."""
    deviance = _deviance(model, point, cells)
    converged = np.zeros(len(deviance), bool)
    active = np.flatnonzero(np.isfinite(deviance))
    relative_tolerance = _TOLERANCE if len(deviance) > 1 else _TOLERANCE_FOR_ONE
    for _ in range(_MOST_STEPS):
        if not active.size:
            break
        step, promised = _step(model.rows(active), point.rows(active), cells.rows(active))
        tolerance = relative_tolerance * (1 + deviance[active])
        converged[active] = promised < tolerance
        waiting = np.flatnonzero(promised >= tolerance)
        moved = np.zeros(active.size, bool)
        for halving in range(_MOST_HALVINGS):
            if not waiting.size:
                break
            rows = active[waiting]
            trial = Point(*(now[rows] + change[waiting] / 2**halving for now, change in zip(point, step, strict=True)))
            reached = _deviance(model.rows(rows), trial, cells.rows(rows))
            better = reached < deviance[rows]
            point.shared[rows[better]], point.private[rows[better]] = trial.rows(better)
            deviance[rows[better]] = reached[better]
            moved[waiting[better]] = True
            waiting = waiting[~better]
        # Rounding stops a descent just short of the tolerance, with very many animals or against a chance of 1.
        stuck = active[waiting]
        converged[stuck] = promised[waiting] < _NEGLIGIBLE_DEVIANCE + _ROUNDING_TOLERANCE * deviance[stuck]
        active = active[moved]
    return Maximum(point, np.where(converged, deviance, np.nan))


def _slots(model: Regression, point: Point) -> tuple[Num, Num]:
    """Each slot's probability, and its slope on the link scale."""
    linear = np.clip(predictors(model, point), -model.edge, model.edge)
    value = np.where(model.logistic, expit(linear), np.exp(linear))
    value[..., FACTOR] = np.where(model.factored, value[..., FACTOR], 1)
    slope = np.where(model.logistic, value * (1 - value), value)
    slope[..., FACTOR] *= model.factored
    return value, slope


def _deviance(model: Regression, point: Point, cells: Cells) -> Num:
    chance, total = model.likelihood.chances(_slots(model, point)[0]), cells.total
    terms = sum(
        np.where(n > 0, n * np.log(n / (total * p)), 0) for n, p in ((cells.yes, chance), (cells.no, 1 - chance))
    )
    return np.where((chance < 1).all(axis=(1, 2)), 2 * np.sum(terms, axis=(1, 2)), np.inf)


def _score_and_information(model: Regression, point: Point, cells: Cells, for_step: bool) -> tuple[Num, Num]:
    """For each group's slots, on their link scales. With y of n in a cell of chance p, whose slopes are p',
    the score sums p'(y - np)/pq over the cells, and the expected information sums p'p'ᵀn/pq.
    """
    slots, link_slope = _slots(model, point)
    chance, total = model.likelihood.chances(slots), cells.total
    slope = model.likelihood.slopes(slots, chance)
    slope *= link_slope[..., None]
    variance = chance * (1 - chance)
    score = (slope @ ((cells.yes - total * chance) / variance)[..., None])[..., 0]
    weight = total / variance
    if for_step:
        # A null model can fit so badly that the expected weights mislead, so steps use the observed ones.
        # Only the expected weight warns of the wall at 1 that a log link can run into.
        observed = cells.yes / chance**2 + cells.no / (1 - chance) ** 2
        weight = observed if model.logistic.all() else np.maximum(observed, weight)
    else:
        # A fit can end where every animal is seen again. The information is then its limit from just inside.
        seen_again(weight)[...] = seen_again(np.minimum(weight, total / (chance * _NEAREST_CERTAIN)))
    information = slope @ (slope * weight[..., None, :]).swapaxes(-1, -2)
    if for_step:
        # The logit's own curvature. Without it a probability close to 1 asks for an endless step.
        diagonal, curvature = np.arange(slots.shape[-1]), np.where(model.logistic, score * (2 * slots - 1), 0)
        is_private = np.isin(diagonal, model.private)
        information[..., diagonal, diagonal] += np.where(is_private, abs(curvature), np.maximum(curvature, 0))
    return score, information


class _Shared(NamedTuple):
    """The problem in the shared coefficients alone."""

    score: Num
    information: Num
    private_step: Num
    """The private slots' best step if the shared ones stay still."""
    private_response: Num
    """What comes off that step for a unit step in each shared slot."""


def _eliminate_private(model: Regression, score: Num, information: Num) -> _Shared:
    """The Schur complement of each group's private slots, summed over the groups through the design matrix."""
    shared, private = slice(model.matrix.shape[2]), slice(model.matrix.shape[2], None)
    if model.private:
        order = model.order
        score, information = score[..., order], information[..., order[:, None], order]
    # The score rides along as a last column, so that one solve serves both.
    both = np.concatenate([information[..., shared], score[..., None]], axis=-1)
    response = damped_solve(information[..., private, private], both[..., private, :])
    left = both[..., shared, :] - information[..., shared, private] @ response
    left_information, left_score = left[..., :-1], left[..., -1]
    transposed = model.matrix.reshape(len(model.matrix), -1, model.matrix.shape[-1]).swapaxes(-1, -2)
    return _Shared(
        score=transposed @ left_score.reshape(len(left), -1, 1),
        information=transposed @ (left_information @ model.matrix).reshape(len(left), transposed.shape[-1], -1),
        private_step=response[..., -1],
        private_response=response[..., :-1],
    )


def _step(model: Regression, point: Point, cells: Cells) -> tuple[Point, Num]:
    """The step, and the fall in deviance that it promises."""
    score, information = _score_and_information(model, point, cells, for_step=True)
    reduced = _eliminate_private(model, score, information)
    shared = damped_solve(reduced.information, reduced.score)
    by_slot = model.matrix @ shared[:, None]
    step = Point(shared[..., 0], reduced.private_step - (reduced.private_response @ by_slot)[..., 0])
    change = predictors(model, step)
    shrink = np.minimum(1, _LONGEST_STEP / abs(change).max(axis=(1, 2)))
    promised = np.sum(score * change, axis=(1, 2))
    return Point(step.shared * shrink[:, None], step.private * shrink[:, None, None]), promised

"""Maximum likelihood for groups whose reach survivals follow a regression, for many data sets at once.

The likelihood is the Cormack-Jolly-Seber model's (Burnham et al. 1987), under the linear constraints of
Lebreton et al. (1992).

Each group has a row of slots: a factor on first-reach survival, K - 1 survivals, K - 1 detections and the
final chance. A model that can tell the last reach's survival from its detection has a slot for each instead.
The shared slots are linear, on their link scale, in coefficients that all groups share. Any others are each
group's own, and are eliminated group by group, so the cost is linear in the number of groups.
Arrays run over data sets, then groups, then slots or cells.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.information import covariance, damped_solve
from ss_tui.numbers import Num

_MOST_STEPS = 400
_MOST_HALVINGS = 12
_LONGEST_STEP = 3.0
_TOLERANCE = 1e-7
# Real data are reported to more digits than a simulation needs, and one data set can afford the extra steps.
_TOLERANCE_FOR_ONE = 1e-10
_ROUNDING_TOLERANCE = 1e-3
_NEAREST_CERTAIN = 1e-8
_MOST_NUMBERS_AT_ONCE = 300_000


class Regression(NamedTuple):
    matrix: Num
    """Data sets x groups x shared slots x coefficients."""
    logistic: Num
    """For each slot, whether its link is the logit. The others have a log link, and so may pass 1."""
    factored: Num
    """For each group, whether the first slot applies."""
    private: Sequence[int] = ()
    """The slots that are each group's own, if they are not the last ones. The matrix has a row for each other."""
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
    private: Num

    def rows(self, chosen: Num) -> "Point":
        return Point(self.shared[chosen], self.private[chosen])


class Cells(NamedTuple):
    """The binomials of the reach-by-reach likelihood: K of being seen again, then K - 1 of being seen."""

    yes: Num
    no: Num

    @classmethod
    def of(cls, tallies: list[Tally]) -> "Cells":
        pairs = [[*(s.again for s in tally), *((s.seen, s.missed) for s in tally[1:])] for tally in tallies]
        counts = np.broadcast_arrays(*(count for group in pairs for pair in group for count in pair))
        table = np.stack(counts, axis=-1).reshape(-1, len(pairs), len(pairs[0]), 2)
        return cls(table[..., 0], table[..., 1])

    def rows(self, chosen: Num) -> "Cells":
        return Cells(self.yes[chosen], self.no[chosen])


class Fit(NamedTuple):
    point: Point
    deviance: Num
    """NaN where the fit did not converge."""


def expit(x: Num) -> Num:
    return 1 / (1 + np.exp(-x))


def logit(p: Num) -> Num:
    return np.asarray(np.log(p / (1 - p)))


def predictors(model: Regression, point: Point) -> Num:
    shared = (model.matrix @ point.shared[:, None, :, None])[..., 0]
    return np.concatenate([shared, point.private], axis=-1)[..., np.argsort(model.order)]


def shared_covariance(model: Regression, point: Point, cells: Cells) -> Num:
    return covariance(shared_information(model, point, cells))


def shared_information(model: Regression, point: Point, cells: Cells) -> Num:
    """The expected information on the shared coefficients, allowing for each group's own slots."""
    parts = []
    for block in _blocks(model, point, cells):
        score, information = _score_and_information(*block, for_step=False)
        parts.append(_reduce(block[0], score, information)[1])
    return np.concatenate(parts)


def fit(model: Regression, start: Point, cells: Cells) -> Fit:
    fits = [_descend(*block) for block in _blocks(model, start, cells)]
    shared = np.concatenate([part.point.shared for part in fits])
    private = np.concatenate([part.point.private for part in fits])
    return Fit(Point(shared, private), np.concatenate([part.deviance for part in fits]))


def _blocks(model: Regression, point: Point, cells: Cells) -> Iterator[tuple[Regression, Point, Cells]]:
    """Copies of a few data sets at a time, since memory grows with the square of the number of slots."""
    sets = max(len(model.matrix), len(point.shared), len(cells.yes))
    point = Point(*(np.broadcast_to(part, (sets, *part.shape[1:])) for part in point))
    cells = Cells(*(np.broadcast_to(part, (sets, *part.shape[1:])) for part in cells))
    size = max(_MOST_NUMBERS_AT_ONCE // (len(model.factored) * len(model.logistic) ** 2), 1)
    for first in range(0, sets, size):
        chosen = np.arange(first, min(first + size, sets))
        yield model.rows(chosen), point.rows(chosen), cells.rows(chosen)


def _descend(model: Regression, point: Point, cells: Cells) -> Fit:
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
        # With very many animals, rounding stops a descent just short of the tolerance.
        converged[active[waiting]] = promised[waiting] < _ROUNDING_TOLERANCE * (1 + deviance[active[waiting]])
        active = active[moved]
    return Fit(point, np.where(converged, deviance, np.nan))


def _slots(model: Regression, point: Point) -> tuple[Num, Num]:
    """Each slot's probability, and its slope on the link scale."""
    linear = np.clip(predictors(model, point), -model.edge, model.edge)
    value = np.where(model.logistic, expit(linear), np.exp(linear))
    value[..., 0] = np.where(model.factored, value[..., 0], 1)
    slope = np.where(model.logistic, value * (1 - value), value)
    slope[..., 0] *= model.factored
    return value, slope


def _chances(slots: Num, with_slopes: bool) -> tuple[Num, Num]:
    """Each cell's probability and, if asked, its derivative in every slot."""
    k = slots.shape[-1] // 2
    chance = np.empty((*slots.shape[:-1], 2 * k - 1))
    slope = np.zeros((*chance.shape, slots.shape[-1] if with_slopes else 0))
    final = slots[..., 2 * k - 1 :]
    chance[..., k - 1] = final.prod(axis=-1)
    if k == 1:
        # The only reach is also the first, which takes the factor.
        chance[..., 0] *= slots[..., 0]
    if with_slopes:
        slope[..., k - 1, 2 * k - 1 :] = chance[..., k - 1, None] / final
    for i in range(k - 1, 0, -1):
        site = k - 1 + i
        survival = slots[..., i] * (slots[..., 0] if i == 1 else 1)
        detection, later = slots[..., site], chance[..., i]
        arriving = detection + (1 - detection) * later
        chance[..., i - 1], chance[..., site] = survival * arriving, detection / arriving
        if with_slopes:
            arriving_slope = (1 - detection)[..., None] * slope[..., i, :]
            arriving_slope[..., site] += 1 - later
            slope[..., i - 1, :] = survival[..., None] * arriving_slope
            slope[..., i - 1, i] += chance[..., i - 1] / slots[..., i]
            slope[..., site, :] = -(detection / arriving**2)[..., None] * arriving_slope
            slope[..., site, site] += 1 / arriving
    if with_slopes:
        slope[..., 0, 0] = chance[..., 0] / slots[..., 0]
    return chance, slope


def _deviance(model: Regression, point: Point, cells: Cells) -> Num:
    chance, _ = _chances(_slots(model, point)[0], with_slopes=False)
    total = cells.yes + cells.no
    terms = sum(
        np.where(n > 0, n * np.log(n / (total * p)), 0) for n, p in ((cells.yes, chance), (cells.no, 1 - chance))
    )
    return np.where((chance < 1).all(axis=(1, 2)), 2 * np.sum(terms, axis=(1, 2)), np.inf)


def _score_and_information(model: Regression, point: Point, cells: Cells, for_step: bool) -> tuple[Num, Num]:
    slots, link_slope = _slots(model, point)
    chance, slope = _chances(slots, with_slopes=True)
    slope *= link_slope[..., None, :]
    total, weight = cells.yes + cells.no, 1 / (chance * (1 - chance))
    score = (((cells.yes - total * chance) * weight)[..., None, :] @ slope)[..., 0, :]
    weight = total * weight
    if not for_step:
        # A fit can end where every animal is seen again. The information is then its limit from just inside.
        again = np.s_[..., : slots.shape[-1] // 2]
        weight[again] = np.minimum(weight[again], total[again] / (chance[again] * _NEAREST_CERTAIN))
    else:
        # A null model can fit so badly that the expected weights mislead, so steps use the observed ones.
        # Only the expected weight warns of the wall at 1 that a log link can run into.
        observed = cells.yes / chance**2 + cells.no / (1 - chance) ** 2
        weight = observed if model.logistic.all() else np.maximum(observed, weight)
    information = slope.swapaxes(-1, -2) @ (slope * weight[..., None])
    if for_step:
        # The logit's own curvature. Without it a probability close to 1 asks for an endless step.
        diagonal, curvature = np.arange(slots.shape[-1]), score * (2 * slots - 1) * model.logistic
        is_private = np.isin(diagonal, model.order[model.matrix.shape[2] :])
        information[..., diagonal, diagonal] += np.where(is_private, abs(curvature), np.maximum(curvature, 0))
    return score, information


def _reduce(model: Regression, score: Num, information: Num) -> tuple[Num, Num, Num]:
    """The shared coefficients' score and information, and how the private slots respond to a step in them."""
    s, order = model.matrix.shape[2], model.order
    if model.private:
        score, information = score[..., order], information[..., order[:, None], order]
    joined = np.concatenate([information[..., :s], score[..., None]], axis=-1)
    response = damped_solve(information[..., s:, s:], joined[..., s:, :])
    left = joined[..., :s, :] - information[..., :s, s:] @ response
    stacked = model.matrix.reshape(len(model.matrix), -1, model.matrix.shape[-1]).swapaxes(-1, -2)
    by_slot = (left[..., :s] @ model.matrix).reshape(len(left), stacked.shape[-1], -1)
    return stacked @ left[..., s].reshape(len(left), -1, 1), stacked @ by_slot, response


def _step(model: Regression, point: Point, cells: Cells) -> tuple[Point, Num]:
    """The step, and the fall in deviance that it promises."""
    score, information = _score_and_information(model, point, cells, for_step=True)
    shared_score, reduced_information, response = _reduce(model, score, information)
    shared = damped_solve(reduced_information, shared_score)
    by_slot = model.matrix @ shared[:, None]
    step = Point(shared[..., 0], response[..., -1] - (response[..., :-1] @ by_slot)[..., 0])
    change = predictors(model, step)
    shrink = np.minimum(1, _LONGEST_STEP / abs(change).max(axis=(1, 2)))
    promised = np.sum(score * change, axis=(1, 2))
    return Point(step.shared * shrink[:, None], step.private * shrink[:, None, None]), promised

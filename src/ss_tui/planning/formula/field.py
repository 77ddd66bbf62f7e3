"""A study in the field: data drawn from what is true, and an analyst who knows only the data and some beliefs."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ss_tui.model.field import headcounts, share_name
from ss_tui.model.fields import Values
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import EXPECTED, Sampler, Split
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan

_MOST_SLOPES = 8
_NUDGE = 1e-5
_NUDGE_OF_A_FIT = 1e-3


class Lossy(Sampler):
    """The share `lasting` of every release can be seen, and the analyst takes the share `allowed` to be at large."""

    def __init__(self, sampler: Sampler, lasting: Num, allowed: Num) -> None:
        self._sampler, self._lasting, self._allowed = sampler, lasting, allowed
        self.is_random = sampler.is_random
        self.releases: list[Num] = []
        """Each that has been made: an input may stand for several."""

    def release(self, animals: Num) -> Split:
        if not animals.any():
            return Split(animals, animals)
        at_large = self._sampler.split(animals, self._lasting).yes
        counted = animals * self._allowed_of(len(self.releases))
        self.releases.append(animals)
        return Split(at_large, counted - at_large)

    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        return self._sampler.split(animals, chance, otherwise)

    def vary(self, mean: Num, sd: Num) -> Num:
        return self._sampler.vary(mean, sd)

    def catch(self, sample: Num, marked: Num, population: Num) -> Num:
        return self._sampler.catch(sample, marked, population)

    def _allowed_of(self, release: int) -> Num:
        """`allowed` may have a row for each release."""
        return self._allowed[release] if self._allowed.ndim == 2 else self._allowed


class Found(NamedTuple):
    """What the analyst finds of one parameter at the expected counts."""

    estimate: Estimate
    by_chance_loss: Num
    """The variance that a corrected estimate gains since each release loses its own share by chance."""
    by_test_group: Num
    """And since the test group does. All replicates share this error."""


def worth(plan: Plan, values: Values, beliefs: Mapping[str, Num | float]) -> Values:
    """The study that this one is worth, if its animals were independent and those expected took part."""
    if "chat" not in values and not beliefs:
        return values
    counts = {}
    for name in headcounts(plan.fields):
        counts[name] = values[name] / values.get("chat", 1)
        share = next((key for key in (share_name(name), "usable") if key in plan.base), "")
        if share in beliefs:
            counts[name] = counts[name] * values[share] / beliefs[share]
    return {**values, **counts}


def in_animals(plan: Plan, values: Values, parameter: str, estimate: Estimate) -> Estimate:
    """A number of animals that was estimated in the smaller study, multiplied back."""
    if "chat" not in values or not plan.parameters[parameter].is_number_of_animals:
        return estimate
    chat = values["chat"]
    return estimate._replace(
        value=estimate.value * chat, variance=estimate.variance * chat**2, scale=estimate.scale * chat
    )


def believed(plan: Plan, values: Values) -> Values:
    return {**values, **{name: np.array([value], float) for name, value in plan.beliefs.items()}}


def is_as_believed(plan: Plan, values: Values) -> bool:
    return not np.any(values.get("lost", 0)) and not any(plan.fields[name].assumed for name in plan.beliefs)


def is_corrected(values: Values) -> Num:
    return np.atleast_1d(values.get("Rtest", 0) > 0)


def uncorrected(values: Values, sampler: Sampler = EXPECTED) -> Sampler:
    return Lossy(sampler, 1 - values["lost"], np.ones(1)) if "lost" in values else sampler


def for_test(plan: Plan, values: Values, test: str) -> Sampler:
    """Where the loss cancels between the groups, the analyst leaves the releases as they are."""
    if "lost" not in values or plan.tests[test].loss_cancels:
        return uncorrected(values)
    return Lossy(EXPECTED, 1 - values["lost"], np.where(is_corrected(values), 1 - values["lost"], 1))


def analysts_findings(plan: Plan, values: Values, parameters: Sequence[str]) -> dict[str, Found]:
    """The estimator run on the expected counts of the true study. `values` are those of `worth`.

    The corrected variance is that of Townsend et al. (2006), widened to any number of releases. With L lasting
    and g a release's slope, it gains L(1 - L) times the sum of R g², and L(1 - L)(sum of R g)²/Rtest.
    """
    counts = [name for name in parameters if plan.parameters[name].binomial]
    if counts and "Rtest" in values:
        # No test group changes a count of the animals seen.
        plain = analysts_findings(plan, {key: value for key, value in values.items() if key != "Rtest"}, counts)
        return analysts_findings(plan, values, [name for name in parameters if name not in counts]) | plain
    lasting, corrected = 1 - values.get("lost", np.zeros(1)), is_corrected(values)
    allowed = np.where(corrected, lasting, 1)
    sampler = Lossy(EXPECTED, lasting, allowed)
    estimates = _estimates(plan, values, sampler)
    if not corrected.any() or not sampler.releases:
        return {name: Found(estimates[name], np.zeros(1), np.zeros(1)) for name in parameters}

    # One block of points for each release, in which the analyst takes that release to be a little larger.
    is_fitted = plan.design.needs_fit(plan.config)
    together = _years_together(sampler.releases) if is_fitted else np.eye(len(sampler.releases))
    points, count = max(map(len, values.values())), together.shape[1]
    nudge = _NUDGE_OF_A_FIT if is_fitted else _NUDGE

    def blocks(column: Num) -> Num:
        return np.tile(np.broadcast_to(column, points), count)

    nudges = 1 + nudge * np.repeat(together, points, axis=1)
    repeated = {name: blocks(column) if len(column) > 1 else column for name, column in values.items()}
    nudged = _estimates(plan, repeated, Lossy(EXPECTED, blocks(lasting), blocks(allowed) * nudges))
    sizes = together.T @ np.array([np.broadcast_to(release, points) for release in sampler.releases])
    odds = np.where(corrected, (1 - lasting) / lasting, 0)
    found = {}
    for name in parameters:
        # Each is R L g.
        moves = (
            np.broadcast_to(nudged[name].value, count * points).reshape(count, points) - estimates[name].value
        ) / nudge
        by_chance_loss = odds * np.sum(moves**2 / np.where(sizes > 0, sizes, np.inf), axis=0)
        by_test_group = odds * moves.sum(axis=0) ** 2 / np.where(corrected, values["Rtest"], np.inf)
        found[name] = Found(estimates[name], by_chance_loss, by_test_group)
    return found


def _years_together(releases: Sequence[Num]) -> Num:
    """Releases by blocks. Each slope costs a fit, so a release that is made in many years has one for every few."""
    blocks: list[int] = []
    for _, same in groupby(releases, id):
        years, first = len(list(same)), max(blocks, default=-1) + 1
        blocks += [first + year * min(years, _MOST_SLOPES) // years for year in range(years)]
    return np.eye(blocks[-1] + 1)[blocks]


def _estimates(plan: Plan, values: Values, sampler: Sampler) -> Mapping[str, Estimate]:
    data = plan.design.observe(plan.config, values, sampler)
    return plan.design.estimate(plan.config, believed(plan, values), data).estimates

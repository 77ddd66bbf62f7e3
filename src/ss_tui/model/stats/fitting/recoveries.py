"""Tags that are sent back from harvested animals (Brownie et al. 1985).

A tag put out in year i comes back in year j with chance S^(j - i) u reporting. That likelihood is a chain of
binomials with the shape of a `Tally`. Site j holds the tags that come back in year j (`seen`), the tags out by then
that come back later (`missed`), and how many of the next year's new tags ever come back (`again`).
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import ZERO, Site, Tally, pooled, still_due
from ss_tui.model.stats.delta import ONE, Statistic, constant, either, mean, share
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting.coefficients import Coefficients
from ss_tui.model.stats.fitting.likelihood import FACTOR, Cells, seen_again, seen_here
from ss_tui.model.stats.fitting.regression import Point, Regression, columns
from ss_tui.model.stats.sampling import Sampler, Split, fraction
from ss_tui.numbers import Num

_SURVIVAL, _HARVEST = 1, 2
"""The slots after the FACTOR, which is the reporting rate."""
_HIGHEST_START = 0.99


class Returns(NamedTuple):
    ordinary: Tally
    reward: Tally
    """Of tags that are always reported."""


class Rates(NamedTuple):
    survival: Num
    harvest: Num
    reporting: Num


def recover(sampler: Sampler, survival: Num, returned: Num, releases: Sequence[Num]) -> Tally:
    """`returned` is the chance that a tag at large comes back in one year. There is a release for each year."""
    seasons = _seasons(survival, len(releases))
    sites = [Site(ZERO, ZERO, sampler.sight(releases[0], returned * seasons[..., 0]))]
    for year in range(1, len(releases)):
        from_now, from_next = seasons[..., year - 1], seasons[..., year]
        now, later = sampler.split(still_due(sites[-1]), 1 / from_now, survival * from_next / from_now)
        new = sampler.sight(releases[year], returned * from_next) if releases[year].any() else Split(ZERO, ZERO)
        sites.append(Site(now, later, new))
    return sites


def no_tags(years: int) -> Tally:
    return [Site(ZERO, ZERO, Split(ZERO, ZERO))] * years


def by_year(tally: Tally) -> list[Num]:
    """The tags that come back in each year."""
    return [*(site.seen for site in tally[1:]), still_due(tally[-1])]


def after_first_year(tally: Tally) -> Num:
    """The tags that are expected back in a later year than their first, and so tell of survival."""
    return sum((new.again.yes * fraction(site.missed, still_due(new)) for new, site in pairwise(tally)), ZERO)


def released(tally: Tally) -> Num:
    return sum((site.again.total for site in tally), ZERO)


def yearly(tally: Tally, reporting: Num) -> dict[str, Estimate]:
    """The means of Model 1's closed forms. With r a year's share of new tags ever returned, and c the share of all
    tags still to come that come that year, u reporting = rc, and S = r(1 - c)/r', where r' is the next year's.
    """
    ever = [share(site.again) for site in tally]
    now = [*(share(Split(site.seen, site.missed)) for site in tally[1:]), ONE]
    returned = [(r * c).unless(r.value == 0, 0) for r, c in zip(ever, now, strict=True)]
    survival = [r * (ONE - c) / following for r, c, following in zip(ever, now, ever[1:], strict=False)]
    return {"u": (mean(returned) / constant(reporting)).estimate, "S": mean(survival or [ONE]).estimate}


def one_year(returns: Returns, reporting: Num) -> dict[str, Estimate]:
    """The share returned. Reward tags give u itself, and the ordinary tags' share over theirs is the reporting."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        shares = [share(tally[0].again) for tally in tallies]
        return {"u": shares[-1], "reporting": shares[0] / shares[-1]}

    return _allowing_for_reporting(returns, reporting, rates)


def fitted(returns: Returns, reporting: Num) -> dict[str, Estimate]:
    """Maximum likelihood for one S and one u, which is their Model 3, with variances at the fit."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        model, cells = _model(tallies), Cells.of(tallies)
        return _statistics(Coefficients.fitted(model, _point(model, _first_guess(cells)), cells))

    return _allowing_for_reporting(returns, reporting, rates)


def planned(expected: Returns, truth: Rates) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        model, at = _model(tallies), truth
        if len(tallies) == 1:
            at = truth._replace(harvest=truth.harvest * _share_reported(expected, truth.reporting))
        return _statistics(Coefficients.at(model, _point(model, at), Cells.of(tallies)))

    return _allowing_for_reporting(expected, truth.reporting, rates)


class _Likelihood(NamedTuple):
    years: int

    def chances(self, slots: Num) -> Num:
        seasons, returned = _seasons(slots[..., _SURVIVAL], self.years), slots[..., FACTOR] * slots[..., _HARVEST]
        return np.concatenate([returned[..., None] * seasons, 1 / seasons[..., :-1]], axis=-1)

    def slopes(self, slots: Num, chances: Num) -> Num:
        survival, age = slots[..., _SURVIVAL, None], np.arange(self.years)
        d_seasons = np.cumsum(age * survival ** np.maximum(age - 1, 0), axis=-1)[..., ::-1]
        slopes = np.zeros((*slots.shape, chances.shape[-1]))
        d_ever, d_now = seen_again(slopes), seen_here(slopes)
        d_ever[..., FACTOR, :] = seen_again(chances) / slots[..., FACTOR, None]
        d_ever[..., _HARVEST, :] = seen_again(chances) / slots[..., _HARVEST, None]
        d_ever[..., _SURVIVAL, :] = slots[..., FACTOR, None] * slots[..., _HARVEST, None] * d_seasons
        d_now[..., _SURVIVAL, :] = -(seen_here(chances) ** 2) * d_seasons[..., :-1]
        return slopes


def _seasons(survival: Num, years: int) -> Num:
    """For an animal alive at the start of each year, the seasons that it can expect to enter: 1 + S + S² + ..."""
    return np.cumsum(survival[..., None] ** np.arange(years), axis=-1)[..., ::-1]


def _allowing_for_reporting(
    returns: Returns, reporting: Num, rates: Callable[[Sequence[Tally]], dict[str, Statistic]]
) -> dict[str, Estimate]:
    """Two kinds of tag estimate the reporting rate. With one kind it is taken as known."""
    has_both = (released(returns.ordinary) > 0) & (released(returns.reward) > 0)
    if has_both.all():
        return {name: rate.estimate for name, rate in rates(returns).items()}
    found = rates([[pooled(sites) for sites in zip(*returns, strict=True)]])
    found["u"] = found["u"] / constant(_share_reported(returns, reporting))
    found["reporting"] = constant(np.full(1, np.nan))
    if has_both.any():
        found = {name: either(has_both, rate, found[name]) for name, rate in rates(returns).items()}
    return {name: rate.estimate for name, rate in found.items()}


def _share_reported(returns: Returns, reporting: Num) -> Num:
    """Where there is only one kind of tag."""
    return np.where(released(returns.reward) > 0, 1, reporting)


def _model(tallies: Sequence[Tally]) -> Regression:
    """The coefficients are the logs of S, of u and, if reward tags follow the ordinary ones, of the reporting."""
    has_reward = len(tallies) == 2
    slots = [_SURVIVAL, _HARVEST, FACTOR] if has_reward else [_SURVIVAL, _HARVEST]
    matrix = np.tile(np.eye(3)[:, slots], (1, len(tallies), 1, 1))
    factored = np.array([True, False] if has_reward else [False])
    return Regression(_Likelihood(len(tallies[0])), matrix, np.zeros(3, bool), factored)


def _point(model: Regression, rates: Rates) -> Point:
    return Point.all_shared(model, np.log(columns(rates[: model.matrix.shape[-1]])))


def _statistics(coefficients: Coefficients) -> dict[str, Statistic]:
    units = np.eye(coefficients.values.shape[-1])
    return {name: coefficients.exp(unit) for name, unit in zip(("S", "u", "reporting"), units, strict=False)}


def _first_guess(cells: Cells) -> Rates:
    """As if returns went on for ever, and with half a tag added to each count to keep off 0 and 1."""
    survival = (seen_here(cells.no).sum(axis=(1, 2)) + 0.5) / (seen_here(cells.total).sum(axis=(1, 2)) + 1)
    seasons = _seasons(survival, seen_again(cells.yes).shape[-1])[:, None]
    returned = (seen_again(cells.yes).sum(axis=-1) + 0.5) / ((seen_again(cells.total) * seasons).sum(axis=-1) + 1)
    returned = np.minimum(returned, _HIGHEST_START / seasons[..., 0])
    return Rates(survival, harvest=returned[:, -1], reporting=returned[:, 0] / returned[:, -1])

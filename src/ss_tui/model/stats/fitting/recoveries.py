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
from ss_tui.model.stats.fitting.likelihood import Cells, seen_again, seen_here
from ss_tui.model.stats.fitting.regression import Point, Regression, columns, logit
from ss_tui.model.stats.sampling import Sampler, Split, fraction
from ss_tui.numbers import Num

# The slots. No group has a FACTOR. The chance that one of the first year's tags ever comes back stands in for u,
# since its logit can follow a study in which all of them do.
_SLOTS, _SURVIVAL, _EVER = 3, 1, 2
_NEAREST_CERTAIN = 1e-9


class Returns(NamedTuple):
    ordinary: Tally
    reward: Tally
    """Of tags that are always reported."""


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
    """The share returned."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        return _rates(tallies, [share(tally[0].again) for tally in tallies], seasons=ONE)

    return _allowing_for_reporting(returns, reporting, rates)


def fitted(returns: Returns, reporting: Num) -> dict[str, Estimate]:
    """Maximum likelihood for one S and one u, which is their Model 3, with variances at the fit."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        model, cells = _model(tallies), Cells.of(tallies)
        # The first guess is as if returns went on for ever, with half a tag added to each count to keep off 0 and 1.
        survival = (seen_here(cells.no).sum(axis=(1, 2)) + 0.5) / (seen_here(cells.total).sum(axis=(1, 2)) + 1)
        ever = (seen_again(cells.yes).sum(axis=-1) + 0.5) / (seen_again(cells.total).sum(axis=-1) + 1)
        return _fitted_rates(tallies, Coefficients.fitted(model, _point(model, survival, list(ever.T)), cells))

    return _allowing_for_reporting(returns, reporting, rates)


def planned(expected: Returns, survival: Num, harvest: Num, reporting: Num) -> dict[str, Estimate]:
    """The expected counts need no fit: their maximum is at the planning values."""

    def rates(tallies: Sequence[Tally]) -> dict[str, Statistic]:
        model, harvested = _model(tallies), harvest * _seasons(survival, len(tallies[0]))[..., 0]
        reported = [reporting, 1] if len(tallies) == 2 else [_share_reported(expected, reporting)]
        point = _point(model, survival, [harvested * rate for rate in reported])
        return _fitted_rates(tallies, Coefficients.at(model, point, Cells.of(tallies)))

    return _allowing_for_reporting(expected, reporting, rates)


class _Likelihood(NamedTuple):
    years: int

    def chances(self, slots: Num) -> Num:
        seasons = _seasons(slots[..., _SURVIVAL], self.years)
        return np.concatenate([slots[..., _EVER, None] * seasons / seasons[..., :1], 1 / seasons[..., :-1]], axis=-1)

    def slopes(self, slots: Num, chances: Num) -> Num:
        survival = slots[..., _SURVIVAL]
        d_log_seasons = _seasons_slope(survival, self.years) / _seasons(survival, self.years)
        slopes = np.zeros((*slots.shape, chances.shape[-1]))
        ever, d_ever, now, d_now = seen_again(chances), seen_again(slopes), seen_here(chances), seen_here(slopes)
        d_ever[..., _EVER, :] = ever / slots[..., _EVER, None]
        d_ever[..., _SURVIVAL, :] = ever * (d_log_seasons - d_log_seasons[..., :1])
        d_now[..., _SURVIVAL, :] = -now * d_log_seasons[..., :-1]
        return slopes


def _seasons(survival: Num, years: int) -> Num:
    """For an animal alive at the start of each year, the seasons that it can expect to enter: 1 + S + S² + ..."""
    return np.cumsum(survival[..., None] ** np.arange(years), axis=-1)[..., ::-1]


def _seasons_slope(survival: Num, years: int) -> Num:
    age = np.arange(years)
    return np.cumsum(age * survival[..., None] ** np.maximum(age - 1, 0), axis=-1)[..., ::-1]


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


def _rates(tallies: Sequence[Tally], ever: Sequence[Statistic], seasons: Statistic) -> dict[str, Statistic]:
    """Reward tags come last, and give u itself. The reporting is the ordinary tags' share returned over theirs."""
    none_came_back = sum(by_year(tallies[-1]), ZERO) == 0
    return {"u": ever[-1] / seasons, "reporting": (ever[0] / ever[-1]).unless(none_came_back, np.nan)}


def _model(tallies: Sequence[Tally]) -> Regression:
    """The coefficients are the log of S, and then the logit of each kind of tag's chance of ever coming back."""
    kinds = len(tallies)
    matrix = np.zeros((1, kinds, _SLOTS, 1 + kinds))
    matrix[0, :, _SURVIVAL, 0] = 1
    matrix[0, :, _EVER, 1:] = np.eye(kinds)
    return Regression(_Likelihood(len(tallies[0])), matrix, np.arange(_SLOTS) == _EVER, np.zeros(kinds, bool))


def _point(model: Regression, survival: Num, ever: Sequence[Num]) -> Point:
    logits = (logit(np.minimum(chance, 1 - _NEAREST_CERTAIN)) for chance in ever)
    return Point.all_shared(model, columns([np.log(survival), *logits]))


def _fitted_rates(tallies: Sequence[Tally], coefficients: Coefficients) -> dict[str, Statistic]:
    log_survival, *logits = np.eye(coefficients.values.shape[-1])
    survival, years = coefficients.exp(log_survival), len(tallies[0])
    slope = _seasons_slope(survival.value, years)[..., 0] * survival.value
    seasons = coefficients.function(_seasons(survival.value, years)[..., 0], slope[:, None] * log_survival)
    return {"S": survival, **_rates(tallies, [coefficients.expit(kind) for kind in logits], seasons)}

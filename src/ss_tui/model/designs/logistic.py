"""What the designs with logistic survival curves share (Burnham et al. 1987, 8.2)."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np

from ss_tui.model.design import BURNHAM, Count, Design, Findings, Flag
from ss_tui.model.designs.river import series
from ss_tui.model.fields import Config, Setting, Values
from ss_tui.model.stats import regression
from ss_tui.model.stats.cjs import River, Tally, follow, still_due
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.regression import Cells, Point, Regression, expit, logit
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.model.stats.significance import chi_square_p, chi_square_power
from ss_tui.numbers import Num

EFFECT = Setting("effect", "Effect", "direct: first reach only; chronic: all", ("direct", "chronic"))

# The links cannot reach 0 or 1, so a limit there is taken from just inside.
_EDGE = 1e-7
_WIDER_EDGE = 1e-5
_START_EDGE = 1e-3
# A fitted curve this far out on the logit scale has run off to 0 or 1: its coefficients have no estimate.
_RUNAWAY = 12


class Curves(NamedTuple):
    """The regression part of a model."""

    slots: Sequence[int]
    """Which survivals follow a curve: reaches from 1, or 0 for a factor on the first reach."""
    covariates: Num
    """Points x groups x terms. Every curve has the same terms, centred so that dropping one is a fair start."""
    coefficients: Num
    """Points x curves x terms."""
    factored: Sequence[bool] | None = None

    def survival(self) -> Num:
        """Points x groups x curves."""
        return expit(self.covariates @ self.coefficients.swapaxes(-1, -2))


class Quantity(NamedTuple):
    """A reported function of one curve's coefficients."""

    value: Num
    curve: int
    gradient: Num
    scale: Num | float = 1.0


class Logistic(Design[list[Tally]]):
    sources = (BURNHAM,)
    tested_terms: ClassVar[Mapping[str, Sequence[int]]]
    """For each likelihood-ratio test, the terms that its null model drops from every curve."""

    @abstractmethod
    def releases(self, config: Config) -> Sequence[str]: ...

    @abstractmethod
    def curves(self, config: Config, values: Values) -> Curves: ...

    @abstractmethod
    def quantities(self, config: Config, values: Values, curves: Curves) -> Mapping[str, Quantity]: ...

    def needs_fit(self, config: Config) -> bool:
        return True

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        return {
            name: quantity.value
            for name, quantity in self.quantities(config, values, self.curves(config, values)).items()
        }

    def observe(self, config: Config, values: Values, sampler: Sampler) -> list[Tally]:
        curves, k = self.curves(config, values), config["reaches"]
        on_curve = curves.survival()
        tallies = []
        for g, release in enumerate(self.releases(config)):
            own = {slot: on_curve[:, g, i] for i, slot in enumerate(curves.slots)}
            survival = [own[i] if i in own else values[f"S{i}"] for i in range(1, k)]
            if curves.factored and curves.factored[g]:
                survival[0] = survival[0] * own[0]
            tallies.append(follow(sampler, River(survival, series(values, "P", k), values["SP"]), [values[release]]))
        return tallies

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        estimates = self._precision(config, self._inside(config, values, _EDGE))
        if any((values[name] < _EDGE).any() for name in self._plain_chances(config, values)):
            # A variance that keeps growing as a chance nears 0 has no limit.
            near, nearer = (
                self._precision(config, self._inside(config, values, low, _WIDER_EDGE)) for low in (_WIDER_EDGE, _EDGE)
            )
            for name, estimate in estimates.items():
                settles = nearer[name].variance < 2 * near[name].variance
                estimates[name] = estimate._replace(variance=np.where(settles, estimate.variance, np.nan))
        return estimates

    def power(self, config: Config, values: Values, test: str, alpha: float, one_sided: bool = False) -> Num:
        can_be_fitted = np.any([np.isfinite(e.variance) for e in self.precision(config, values).values()], axis=0)
        values = self._inside(config, values, _EDGE)
        deviance, df = self._null_deviance(config, values, Cells.of(self.observe(config, values, EXPECTED)), test)
        return np.where(can_be_fitted, chi_square_power(deviance, df, alpha, one_sided and df == 1), np.nan)

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        values, cells = self._inside(config, values, _START_EDGE), Cells.of(data)
        model, start = self._model(config, values)
        point, deviance = regression.fit(model, start, cells)
        on_curves = regression.predictors(model, point)[..., list(self.curves(config, values).slots)]
        estimates = self._at(config, values, cells, point)
        works = np.isfinite(deviance) & (abs(on_curves).max(axis=(1, 2)) < _RUNAWAY)
        works &= np.all([np.isfinite(e.variance) for e in estimates.values()], axis=0)
        if config["effect"] == "chronic":
            # A group says nothing of a reach unless some of it is seen again after the site at the reach's end.
            informative = np.sum(cells.yes[..., 1 : config["reaches"]] > 0, axis=1)
            works &= (informative >= self.curves(config, values).covariates.shape[-1]).all(axis=-1)

        def p_value(test: str) -> Num:
            null_deviance, df = self._null_deviance(config, values, cells, test)
            return np.where(works, chi_square_p(null_deviance - deviance, df), np.nan)

        p_values = Lazy({test: partial(p_value, test) for test in self.tested_terms})
        return Findings(
            {name: e._replace(value=np.where(works, e.value, np.nan)) for name, e in estimates.items()},
            p_values,
        )

    def counts(self, config: Config, values: Values, data: list[Tally]) -> Iterator[Count]:
        for group, tally in zip(self.releases(config), data, strict=True):
            for i, site in enumerate(tally[1:], 1):
                yield Count(group, f"Site {i}", site.seen)
            yield Count(group, f"Site {len(tally)}", still_due(tally[-1]))
            yield Count(group, "Anywhere", tally[0].again.yes, f"{group} animals seen anywhere")
            if config["effect"] == "chronic":
                last = len(tally) - 1
                yield Count(
                    group,
                    "Last two",
                    tally[last].again.yes,
                    f"{group} animals seen at both of the last two sites",
                )

    def _plain_chances(self, config: Config, values: Values) -> list[str]:
        on_curve = self.curves(config, values).slots
        reaches = range(1, config["reaches"])
        return [*(f"S{i}" for i in reaches if i not in on_curve), *(f"P{i}" for i in reaches), "SP"]

    def _inside(self, config: Config, values: Values, low: float, high: float | None = None) -> Values:
        return {
            **values,
            **{name: np.clip(values[name], low, 1 - (high or low)) for name in self._plain_chances(config, values)},
        }

    def _precision(self, config: Config, values: Values) -> dict[str, Estimate]:
        return self._at(
            config, values, Cells.of(self.observe(config, values, EXPECTED)), self._model(config, values)[1]
        )

    def _at(self, config: Config, values: Values, cells: Cells, point: Point) -> dict[str, Estimate]:
        curves = self.curves(config, values)
        count, terms = curves.coefficients.shape[1:]
        covariance = regression.shared_covariance(self._model(config, values)[0], point, cells)
        fitted = curves._replace(coefficients=point.shared[:, : count * terms].reshape(-1, count, terms))
        estimates = {}
        for name, (value, curve, gradient, scale) in self.quantities(config, values, fitted).items():
            block = slice(curve * terms, (curve + 1) * terms)
            variance = gradient[:, None, :] @ covariance[:, block, block] @ gradient[:, :, None]
            estimates[name] = Estimate(value, variance[:, 0, 0], scale)
        return estimates

    def _null_deviance(self, config: Config, values: Values, cells: Cells, test: str) -> tuple[Num, int]:
        curves = self.curves(config, values)
        count, terms = curves.coefficients.shape[1:]
        dropped = [curve * terms + term for curve in range(count) for term in self.tested_terms[test]]
        model, start = self._model(config, self._inside(config, values, _START_EDGE))
        model = model._replace(matrix=np.delete(model.matrix, dropped, axis=-1))
        start = start._replace(shared=np.delete(start.shared, dropped, axis=-1))
        if curves.factored and len(dropped) == terms - 1:
            # A constant factor is the same model on any link. On the log it is linear with the survival that
            # it multiplies, which spares the fit a long curved valley when the control group is small.
            model.logistic[0] = False
            start.shared[:, 0] = np.log(expit(start.shared[:, 0]))
        return regression.fit(model, start, cells).deviance, len(dropped)

    def _model(self, config: Config, values: Values) -> tuple[Regression, Point]:
        """The regression, and the planning values as a point in it. The curves' coefficients come first."""
        curves, k = self.curves(config, values), config["reaches"]
        points = max(len(value) for value in values.values())
        groups, terms = curves.covariates.shape[1:]
        names = {i: f"S{i}" for i in range(1, k) if i not in curves.slots}
        logistic = np.array([slot not in names for slot in range(2 * k)])
        names |= {k - 1 + i: f"P{i}" for i in range(1, k)} | {2 * k - 1: "SP"}
        plain = columns([(logit if logistic[slot] else np.log)(values[name]) for slot, name in names.items()])
        plain = np.broadcast_to(plain, (points, len(names)))
        shared_slots = k if config["effect"] == "chronic" else 2 * k
        common = [slot for slot in names if slot < shared_slots]

        on_curves = len(curves.slots) * terms
        matrix = np.zeros((len(curves.covariates), groups, shared_slots, on_curves + len(common)))
        for i, slot in enumerate(curves.slots):
            matrix[:, :, slot, i * terms : (i + 1) * terms] = curves.covariates
        matrix[:, :, common, on_curves + np.arange(len(common))] = 1
        coefficients = np.broadcast_to(curves.coefficients.reshape(-1, on_curves), (points, on_curves))
        start = Point(
            np.concatenate([coefficients, plain[:, : len(common)]], axis=-1),
            np.repeat(plain[:, None, len(common) :], groups, axis=1),
        )
        return Regression(matrix, logistic, np.array(curves.factored or [False] * groups)), start


def columns(arrays: Sequence[Num | float], axis: int = -1) -> Num:
    return np.stack(np.broadcast_arrays(*arrays), axis=axis)


def not_rising(values: Values, names: Sequence[str], what: str) -> Iterator[Flag]:
    for before, name in pairwise(names):
        yield Flag(values[name] <= values[before], f"{name} must be above {before}: the {what} must rise.", [name])


def off_the_curve(values: Values, names: Sequence[str]) -> Iterator[Flag]:
    for name in names:
        message = f"{name} cannot be exactly 0 or 1, which a logistic curve never reaches. Try 0.01 or 0.99."
        yield Flag((values[name] <= 0) | (values[name] >= 1), message, [name])

"""What the experiments with several groups share (Burnham et al. 1987, 8.2)."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model.design import BURNHAM, Count, Design, Findings, Flag
from ss_tui.model.designs.river import series
from ss_tui.model.fields import Config, Values, reaches_setting
from ss_tui.model.stats.cjs import River, Tally, follow, still_due
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.regression import Cells
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.model.stats.significance import chi_square_power
from ss_tui.model.stats.survival_curves import (
    FACTOR,
    CurveFit,
    CurveModel,
    Hypothesis,
    Quantity,
    null_deviance,
    planned_estimates,
)
from ss_tui.numbers import Num

EFFECTS = ("direct", "chronic", "free")
MOST_REACHES = 6
REACHES = reaches_setting(MOST_REACHES)

# The links cannot reach 0 or 1, so a limit there is taken from just inside.
_EDGE = 1e-7
_WIDER_EDGE = 1e-5
_NEAREST_ANCHOR = 1e-3


class Logistic(Design[list[Tally]]):
    """Groups that are released together, and whose survivals are a regression on what was done to them.

    With a free effect each group has a term of its own, and the relative survivals have a closed form.
    """

    sources = (BURNHAM,)
    fits_histories = True
    how_fitted = (
        "Where the model estimates detection for each group, the planning value is that of all groups pooled. "
        "A curve that is fitted to a survival of 0 or 1 is planned at 0.001 or 0.999."
    )

    @abstractmethod
    def releases(self, config: Config) -> Sequence[str]: ...

    @abstractmethod
    def model(self, config: Config, values: Values) -> CurveModel:
        """It takes only the doses or class values, so real data need no guesses."""

    @abstractmethod
    def coefficients(self, config: Config, values: Values) -> Num:
        """The curves that the planning values fix."""

    @abstractmethod
    def anchors(self, config: Config) -> Mapping[str, tuple[int, int]]:
        """The inputs that fix the curves, each with its group and curve, counted from 0."""

    @abstractmethod
    def quantities(self, config: Config, values: Values, model: CurveModel, coefficients: Num) -> dict[str, Quantity]:
        """The parameters of a direct or a chronic effect."""

    @abstractmethod
    def free_ratios(self, config: Config) -> Mapping[str, tuple[int, int]]:
        """The parameters of a free effect, each with its treated and its control group."""

    @abstractmethod
    def hypotheses(self, config: Config) -> Mapping[str, Hypothesis]:
        """The null model of each likelihood-ratio test."""

    def needs_fit(self, config: Config) -> bool:
        return bool(self.hypotheses(config))

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        planned = self.quantities(config, values, self.model(config, values), self.coefficients(config, values))
        return {name: quantity.value for name, quantity in planned.items()}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> list[Tally]:
        k = config["reaches"]
        tallies = []
        for release, survival in zip(self.releases(config), self._survivals(config, values), strict=True):
            by_reach = [survival[i] for i in range(1, k)]
            by_reach[0] = by_reach[0] * survival.get(FACTOR, 1)
            tallies.append(follow(sampler, River(by_reach, series(values, "P", k), values["SP"]), [values[release]]))
        return tallies

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if config["effect"] == "free":
            return self._ratios_ever_seen(config, self.observe(config, values, EXPECTED))
        estimates = self._planned(config, self._inside(config, values, _EDGE, _EDGE))
        if any((values[name] < _EDGE).any() for name in self.model(config, values).plain_inputs.values()):
            # A variance that keeps growing as a chance nears 0 has no limit.
            near = self._planned(config, self._inside(config, values, _WIDER_EDGE, _WIDER_EDGE))
            nearer = self._planned(config, self._inside(config, values, _EDGE, _WIDER_EDGE))
            for name, estimate in estimates.items():
                settles = nearer[name].variance < 2 * near[name].variance
                estimates[name] = estimate._replace(variance=np.where(settles, estimate.variance, np.nan))
        return estimates

    def power(self, config: Config, values: Values, test: str, alpha: float, one_sided: bool = False) -> Num:
        """The noncentrality of a likelihood-ratio test is its null model's deviance at the expected counts."""
        has_variance = [np.isfinite(estimate.variance) for estimate in self.precision(config, values).values()]
        is_free = config["effect"] == "free"
        can_be_fitted = np.all(has_variance, axis=0) if is_free else np.any(has_variance, axis=0)
        expected = self.observe(config, self._inside(config, values, _EDGE, _EDGE), EXPECTED)
        null = self.hypotheses(config)[test]
        noncentrality = null_deviance(self.model(config, values), Cells.of(expected), null)
        power = chi_square_power(noncentrality, null.df, alpha, one_sided and null.df == 1)
        return np.where(can_be_fitted, power, np.nan)

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        fit = CurveFit(self.model(config, values), Cells.of(data))

        def on_curve(name: str) -> Estimate:
            return fit.estimate(self.quantities(config, values, fit.model, fit.coefficients)[name])

        if config["effect"] == "free":
            estimates: Mapping[str, Estimate] = self._ratios_ever_seen(config, data)
        else:
            estimates = Lazy({name: partial(on_curve, name) for name in self.parameters_by_name(config)})
        tests = {test: partial(fit.p_value, null) for test, null in self.hypotheses(config).items()}
        return Findings(estimates, Lazy(tests), directions=self.directions(config, fit))

    def directions(self, config: Config, fit: CurveFit) -> Mapping[str, Num]:
        """For the likelihood-ratio tests that can be one-sided."""
        return {}

    def estimate_inputs(self, config: Config, values: Values, data: list[Tally]) -> Mapping[str, Estimate]:
        """A plan holds one detection for all groups, so that comes from a fit in which they share it."""
        model, cells = self.model(config, values), Cells.of(data)
        fit = CurveFit(model, cells)
        estimates = CurveFit(model._replace(sites_by_group=0), cells).common_estimates()
        if model.sites_by_group:
            estimates |= fit.common_estimates()
        for name, (group, curve) in self.anchors(config).items():
            found = fit.estimate(fit.model.survival(fit.coefficients, group, curve))
            if config["effect"] != "free":
                found = found._replace(value=np.clip(found.value, _NEAREST_ANCHOR, 1 - _NEAREST_ANCHOR))
            estimates[name] = found
        return estimates

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[list[Tally], Mapping[str, float]]:
        released = [group.newly_released()[0] for group in groups]
        return [group.tally() for group in groups], dict(zip(self.releases(config), released, strict=True))

    def counts(self, config: Config, values: Values, data: list[Tally]) -> Iterator[Count]:
        k, by_group = config["reaches"], self.model(config, values).sites_by_group
        for group, tally in zip(self.releases(config), data, strict=True):
            for i, site in enumerate(tally[1:], 1):
                yield Count(group, f"Site {i}", site.seen)
            yield Count(group, f"Site {k}", still_due(tally[-1]))
            yield Count(group, "Anywhere", tally[0].again.yes, f"{group} animals seen anywhere")
            yield Count(group, "Never", tally[0].again.no, f"{group} animals never seen", tabled=False)
            if by_group == k:
                described = f"{group} animals seen at both of the last two sites"
                yield Count(group, "Last two", tally[-1].again.yes, described)
            elif by_group:
                described = f"{group} animals seen at site {by_group} and again later"
                yield Count(group, "Again", tally[by_group].again.yes, described, tabled=False)
        if config["effect"] != "free":
            yield from self._deaths(config, values)

    def _deaths(self, config: Config, values: Values) -> Iterator[Count]:
        """With few deaths, a fitted curve often ends at a survival of 1."""
        on_curve = self.model(config, values).slots
        for group, survival in zip(self.releases(config), self._survivals(config, values), strict=True):
            if FACTOR in survival:
                killed = values[group] * survival[1] * (1 - survival[FACTOR])
                yield Count(group, "Killed", killed, f"{group} animals that the treatment kills", tabled=False)
            alive = values[group]
            for i in range(1, config["reaches"]):
                if i in on_curve:
                    described = f"{group} animals that die in reach {i}"
                    yield Count(group, f"Die in reach {i}", alive * (1 - survival[i]), described, tabled=False)
                alive = alive * survival[i]

    def _survivals(self, config: Config, values: Values) -> Iterator[dict[int, Num]]:
        """Each group's planned survival by reach, and its FACTOR if it has one."""
        model, coefficients = self.model(config, values), self.coefficients(config, values)
        shared = {i: values[f"S{i}"] for i in range(1, config["reaches"]) if i not in model.slots}
        for group in range(len(self.releases(config))):
            own = {slot: model.survival(coefficients, group, curve).value for curve, slot in enumerate(model.slots)}
            if group == 0:
                own.pop(FACTOR, None)
            yield shared | own

    def _ratios_ever_seen(self, config: Config, data: list[Tally]) -> dict[str, Estimate]:
        """Ricker's relative recovery rate, with the delta-method variance S²(1/r - 1/R + 1/r' - 1/R')."""
        ever_seen = [share(tally[0].again) for tally in data]
        return {
            name: (ever_seen[treated] / ever_seen[control]).estimate
            for name, (treated, control) in self.free_ratios(config).items()
        }

    def _inside(self, config: Config, values: Values, from_zero: float, from_one: float) -> Values:
        chances = self.model(config, values).plain_inputs.values()
        return {**values, **{name: np.clip(values[name], from_zero, 1 - from_one) for name in chances}}

    def _planned(self, config: Config, values: Values) -> dict[str, Estimate]:
        model, coefficients = self.model(config, values), self.coefficients(config, values)
        cells = Cells.of(self.observe(config, values, EXPECTED))
        quantities = self.quantities(config, values, model, coefficients)
        return planned_estimates(model, coefficients, values, cells, quantities)


def reaches_in(groups: Sequence[Histories], design: str) -> int:
    reaches = groups[0].occasions - 1
    if reaches < 2:
        raise InputError(
            f"{design} needs two or more sites after the release, and these histories have {reaches}. "
            "For a single site, compare two groups at a time with the ricker design."
        )
    if reaches > MOST_REACHES:
        raise InputError(
            f"{design} takes at most {MOST_REACHES} sites after the release, and these histories have {reaches}. "
            "Merge the last ones with --sites, joining their names with +."
        )
    return reaches


def not_rising(values: Values, names: Sequence[str], what: str) -> Iterator[Flag]:
    for before, name in pairwise(names):
        yield Flag(values[name] <= values[before], f"{name} must be above {before}: the {what} must rise.", [name])


def off_the_curve(values: Values, names: Iterable[str]) -> Iterator[Flag]:
    for name in names:
        message = f"{name} cannot be exactly 0 or 1, which a logistic curve never reaches. Try 0.01 or 0.99."
        yield Flag((values[name] <= 0) | (values[name] >= 1), message, [name])

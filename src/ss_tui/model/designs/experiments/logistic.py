"""What the experiments with several groups share (Burnham et al. 1987, 8.2)."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from ss_tui.model.design import Count, Findings, Flag
from ss_tui.model.designs.marked_groups import first_releases
from ss_tui.model.designs.river import series
from ss_tui.model.designs.sources import BURNHAM
from ss_tui.model.fields import Config, Values, reaches_setting
from ss_tui.model.parts import FitsHistories, HasTests
from ss_tui.model.stats.cjs import Cjs, River, Tally, follow, pooled, still_due
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.fitting.edges import limit_at_edges
from ss_tui.model.stats.fitting.likelihood import FACTOR
from ss_tui.model.stats.fitting.regression import columns
from ss_tui.model.stats.fitting.survival_curves import (
    CurveFit,
    CurveModel,
    Hypothesis,
    Quantity,
    null_deviance,
    planned_estimates,
)
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.model.stats.significance import chi_square_power
from ss_tui.numbers import Num

EFFECTS = ("direct", "chronic", "free")
MOST_REACHES = 6
REACHES = reaches_setting(MOST_REACHES)

# The links cannot reach 0 or 1, so a limit there is taken from just inside.
_EDGE = 1e-7
_NEAREST_ANCHOR = 1e-3


class Logistic(FitsHistories[list[Tally]], HasTests[list[Tally]]):
    """Groups that are released together, and whose survivals are a regression on what was done to them.

    With a free effect each group has a term of its own, and the relative survivals have a closed form.
    """

    sources = (BURNHAM,)
    how_fitted = (
        "Planning values for detection, and for the reaches on no curve, are those of all groups pooled. "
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

    def estimator(self, config: Config) -> str:
        if config["effect"] == "free":
            return "the shares ever seen, and a Cormack-Jolly-Seber likelihood for any likelihood-ratio test"
        return "a logistic curve inside the Cormack-Jolly-Seber likelihood"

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
        return limit_at_edges(partial(self._planned, config), values, self._plain_chances(config, values))

    def power(
        self,
        config: Config,
        values: Values,
        test: str,
        alpha: float,
        one_sided: bool = False,
        sampler: Sampler = EXPECTED,
    ) -> Num:
        """The noncentrality of a likelihood-ratio test is its null model's deviance at the expected counts."""
        model, null = self.model(config, values).shortened(), self.hypotheses(config)[test]
        inside = {name: np.clip(values[name], _EDGE, 1 - _EDGE) for name in self._plain_chances(config, values)}
        expected = self.observe(config, {**values, **inside}, sampler)
        noncentrality = null_deviance(model, model.cells(expected), null)
        power = chi_square_power(noncentrality, null.df, alpha, one_sided and null.df == 1)
        return np.where(self._can_be_fitted(config, values), power, np.nan)

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        fit = CurveFit(self.model(config, values).shortened(), data)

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
        """The curves come from the fit, and the rest from the Cormack-Jolly-Seber estimates of the groups pooled."""
        model, k = self.model(config, values), config["reaches"]
        below_release = [pooled([tally[i] for tally in data]) for i in range(1, k)]
        cjs = Cjs.of([data[0][0], *below_release])  # S1, if it is on no curve, is the control's.
        estimates = {f"S{i}": cjs.survival(i).estimate for i in range(1, k) if i not in model.slots}
        estimates |= {f"P{i}": cjs.detection(i).estimate for i in range(1, k)}
        estimates["SP"] = cjs.final().estimate
        fit = CurveFit(model.shortened(), data)
        for name, (group, curve) in self.anchors(config).items():
            found = fit.estimate(fit.model.survival(fit.coefficients, group, curve))
            if config["effect"] != "free":
                found = found._replace(value=np.clip(found.value, _NEAREST_ANCHOR, 1 - _NEAREST_ANCHOR))
            estimates[name] = found
        return estimates

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[list[Tally], Mapping[str, float]]:
        return [group.tally() for group in groups], first_releases(groups, self.releases(config))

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

    def _can_be_fitted(self, config: Config, values: Values) -> Num:
        """Only an empty group, or a chance of 0, can leave the model without a fit."""
        needed = [*self.releases(config), *self.anchors(config), *self._plain_chances(config, values)]
        if all((values[name] >= _EDGE).all() for name in needed):
            return np.ones(1, bool)
        has_variance = np.isfinite(columns([found.variance for found in self.precision(config, values).values()]))
        if config["effect"] != "free":
            return np.asarray(has_variance.any(axis=-1))
        # The ratios need no estimate of detection, but a model of the survivals themselves does.
        first_site = pooled([tally[1] for tally in self.observe(config, values, EXPECTED)])
        return np.asarray(has_variance.all(axis=-1) & (first_site.again.yes > 1e-30))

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
        model = self.model(config, values)
        on_curves = model.survivals(self.coefficients(config, values))
        shared = {i: values[f"S{i}"] for i in range(1, config["reaches"]) if i not in model.slots}
        for group in range(len(self.releases(config))):
            own = {slot: on_curves[:, group, curve] for curve, slot in enumerate(model.slots)}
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

    def _plain_chances(self, config: Config, values: Values) -> list[str]:
        return list(self.model(config, values).plain_inputs.values())

    def _planned(self, config: Config, values: Values) -> dict[str, Estimate]:
        model, coefficients = self.model(config, values), self.coefficients(config, values)
        cells = model.cells(self.observe(config, values, EXPECTED))
        quantities = self.quantities(config, values, model, coefficients)
        return planned_estimates(model, coefficients, values, cells, quantities)


def not_rising(values: Values, names: Sequence[str], what: str) -> Iterator[Flag]:
    for before, name in pairwise(names):
        yield Flag(values[name] <= values[before], f"{name} must be above {before}: the {what} must rise.", [name])


def off_the_curve(values: Values, names: Iterable[str]) -> Iterator[Flag]:
    for name in names:
        message = f"{name} cannot be exactly 0 or 1, which a logistic curve never reaches. Try 0.01 or 0.99."
        yield Flag((values[name] <= 0) | (values[name] >= 1), message, [name])

"""Survival of groups given rising doses (Burnham et al. 1987, 8.2.1)."""

from collections import ChainMap
from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Findings, Flag, Parameter, Test
from ss_tui.model.designs import river
from ss_tui.model.designs.logistic import EFFECT, Curves, Logistic, Quantity, columns, not_rising, off_the_curve
from ss_tui.model.designs.river import reach_name
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import COVARIATE, RELEASE, SURVIVAL, Config, Input, Setting, Values, reaches_setting
from ss_tui.model.stats import significance
from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.regression import logit
from ss_tui.model.stats.sampling import EXPECTED, fraction
from ss_tui.numbers import Num


class DoseResponse(Logistic):
    name = "dose-response"
    title = "Dose response"
    family = GROUPS_QUESTION
    keywords = ("contaminant", "toxic", "pesticide", "lead", "threshold", "exposure")
    summary = "Whether survival falls as a dose rises"
    description = (
        "Give groups rising doses, release them together and follow them past several sites or occasions. "
        "A direct effect kills soon or not at all, and group 1 is its undosed control. A chronic effect "
        "lasts through every reach. Two survivals fix each logistic curve. For log doses, enter the logs."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Animals are assigned to doses at random, and survival follows a logistic curve in dose. A threshold "
        "dose would weaken the trend and slope tests.",
        "Direct: after the first reach the groups survive, and are detected, alike.",
        "Chronic: deaths from the dose cannot be told from natural ones, and animals need individual tags.",
        "The trend and any_difference tests compare the shares ever seen, so a dose that changes detection "
        "looks to them like one that changes survival.",
    )
    method = (
        "Survival is logistic in dose within a Cormack-Jolly-Seber likelihood, and variances are the inverse "
        "of the expected information. Power is for the two-sided Cochran-Armitage trend test and Pearson's "
        "chi-square on the shares ever detected, and for the likelihood-ratio test of the slopes."
    )
    settings = (
        Setting("groups", "Groups", "dose levels, lowest first", range(3, 11)),
        reaches_setting(6),
        EFFECT,
    )
    example_config = {"groups": 4}
    tested_terms = {"slope": [1]}

    def inputs(self, config: Config) -> Iterator[Input]:
        for g in _groups(config):
            yield Input(
                f"R{g}",
                RELEASE,
                400,
                f"animals in group {g}",
                cell=("Group", str(g), "Released R"),
                if_zero=f"group {g} is empty",
            )
        for g in _groups(config):
            yield Input(f"dose{g}", COVARIATE, 5 * (g - 1), f"dose given to group {g}", cell=("Group", str(g), "Dose"))
        if config["effect"] == "direct":
            yield from river.survivals(1, config["reaches"], 0.85)
            yield Input("Srel_low", SURVIVAL, 0.9, "group 2 relative to the control")
            yield Input("Srel_high", SURVIVAL, 0.72, f"group {config['groups']} relative to the control")
        else:
            for i in range(1, config["reaches"]):
                yield Input(f"S{i}", SURVIVAL, 0.85, f"{reach_name(i)}, lowest dose")
                yield Input(f"S{i}_high", SURVIVAL, 0.72, f"{reach_name(i)}, highest dose")
        yield from river.detections(config["reaches"], 0.6, 0.6)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        for i in range(1, 2 if config["effect"] == "direct" else config["reaches"]):
            yield Parameter(f"b{i}", f"log-odds lost per dose, reach {i}", "difference")
        if config["effect"] == "direct":
            for g in _groups(config)[1:]:
                yield Parameter(f"Srel{g}", f"group {g} survival over control", "relative survival")

    def headline(self, config: Config) -> str:
        return f"Srel{config['groups']}" if config["effect"] == "direct" else "b1"

    def tests(self, config: Config) -> Sequence[Test]:
        return (
            Test("trend", "Harm rises with dose", "the share ever seen falls or rises with dose", directional=True),
            Test("any_difference", "Groups differ", "the groups differ at all in the share ever seen"),
            Test("slope", "The curve slopes", "the survival curve is not flat", directional=len(_anchors(config)) == 1),
        )

    def diagram(self, config: Config) -> Diagram:
        k, last = config["reaches"], config["groups"]
        legs = {g: ["on the curve", *[""] * (k - 1)] for g in _groups(config)} | {1: river.legs(1, k)}
        if config["effect"] == "direct":
            legs[2][0], legs[last][0] = "S1 × {Srel_low}", "S1 × {Srel_high}"
        else:
            legs[last] = [*(f"S{i} {{S{i}_high}}" for i in range(1, k)), ""]
        lanes = [Lane(f"dose {{dose{g}}}: R{g} {{R{g}}}", legs[g]) for g in _groups(config)]
        return Diagram([Stop("Release"), *river.sites(k)], lanes)

    def releases(self, config: Config) -> Sequence[str]:
        return [f"R{g}" for g in _groups(config)]

    def curves(self, config: Config, values: Values) -> Curves:
        direct = config["effect"] == "direct"
        low, span = _dose_span(config, values)
        position = (_doses(config, values) - low[:, None]) / span[:, None] - 0.5
        if direct:
            position[:, 0] = 0
        ends = [(logit(values[first]), logit(values[last])) for first, last in _anchors(config)]
        coefficients = columns([columns([(first + last) / 2, last - first]) for first, last in ends], axis=1)
        if direct:
            return Curves([0], columns([1.0, position]), coefficients, [g > 1 for g in _groups(config)])
        return Curves(range(1, config["reaches"]), columns([1.0, position]), coefficients)

    def quantities(self, config: Config, values: Values, curves: Curves) -> dict[str, Quantity]:
        per_dose = 1 / _dose_span(config, values)[1]
        found = {
            f"b{i + 1}": Quantity(-curves.coefficients[:, i, 1] * per_dose, i, columns([0.0, -per_dose]), per_dose)
            for i in range(len(curves.slots))
        }
        if config["effect"] == "direct":
            on_curve = curves.survival()
            for g in _groups(config)[1:]:
                relative = on_curve[:, g - 1, 0]
                found[f"Srel{g}"] = Quantity(
                    relative, 0, (relative * (1 - relative))[:, None] * curves.covariates[:, g - 1]
                )
        return found

    def power(self, config: Config, values: Values, test: str, alpha: float, one_sided: bool = False) -> Num:
        if test in self.tested_terms:
            return super().power(config, values, test, alpha, one_sided)
        shares, sizes = _ever_seen(self.observe(config, values, EXPECTED))
        if test == "trend":
            power = significance.trend_power(shares, sizes, _doses(config, values), alpha, two_sided=not one_sided)
        else:
            power = significance.chi_square_power(*significance.homogeneity(shares, sizes), alpha)
        comparable = (np.sum(sizes > 0, axis=-1) > 1) & (shares.max(axis=-1) > 1e-30)
        return np.where(comparable, power, np.nan)

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        fitted = super().estimate(config, values, data)
        shares, sizes = _ever_seen(data)
        contrast, null_sd, _ = significance.trend(shares, sizes, _doses(config, values))
        on_shares = {
            "trend": significance.chi_square_p((contrast / null_sd) ** 2, 1),
            "any_difference": significance.chi_square_p(*significance.homogeneity(shares, sizes)),
        }
        directions = {"trend": -contrast, "slope": fitted.estimates["b1"].value}
        return fitted._replace(p_values=ChainMap(on_shares, fitted.p_values), directions=directions)  # type: ignore[arg-type]

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        yield from not_rising(values, [f"dose{g}" for g in _groups(config)], "doses")
        yield from off_the_curve(values, [name for pair in _anchors(config) for name in pair])


def _groups(config: Config) -> range:
    return range(1, config["groups"] + 1)


def _doses(config: Config, values: Values) -> Num:
    return columns([values[f"dose{g}"] for g in _groups(config)])


def _dose_span(config: Config, values: Values) -> tuple[Num, Num]:
    low = values["dose2" if config["effect"] == "direct" else "dose1"]
    return low, values[f"dose{config['groups']}"] - low


def _anchors(config: Config) -> list[tuple[str, str]]:
    if config["effect"] == "direct":
        return [("Srel_low", "Srel_high")]
    return [(f"S{i}", f"S{i}_high") for i in range(1, config["reaches"])]


def _ever_seen(data: list[Tally]) -> tuple[Num, Num]:
    sizes = columns([tally[0].again.total for tally in data])
    return fraction(columns([tally[0].again.yes for tally in data]), sizes), sizes


DESIGN = DoseResponse()

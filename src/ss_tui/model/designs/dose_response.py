"""Survival of groups given rising doses (Burnham et al. 1987, 8.2.1)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.model import river_inputs, significance
from ss_tui.model.design import FATES_APART, TAGS_HOLD, Findings, Flag, Parameter, Test
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import COVARIATE, RELEASE, SURVIVAL, Config, Input, Setting, Values, reaches_setting
from ss_tui.model.logistic import EFFECT, Curves, Logistic, Quantity, columns, not_rising, off_the_curve
from ss_tui.model.numbers import Num
from ss_tui.model.reaches import Tally
from ss_tui.model.regression import logit
from ss_tui.model.river_inputs import reach_name
from ss_tui.model.sampling import EXPECTED, fraction


class DoseResponse(Logistic):
    name = "dose-response"
    title = "Dose response"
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
    tests = (
        Test("trend", "the share ever seen falls or rises with dose"),
        Test("any_difference", "the groups differ at all in the share ever seen"),
        Test("slope", "the survival curve is not flat"),
    )
    tested_terms = {"slope": [1]}

    def inputs(self, c: Config) -> Iterator[Input]:
        for g in _groups(c):
            yield Input(
                f"R{g}",
                RELEASE,
                400,
                f"animals in group {g}",
                cell=("Group", str(g), "Released R"),
                if_zero=f"group {g} is empty",
            )
        for g in _groups(c):
            yield Input(f"dose{g}", COVARIATE, 5 * (g - 1), f"dose given to group {g}", cell=("Group", str(g), "Dose"))
        if c["effect"] == "direct":
            yield from river_inputs.survivals(1, c["reaches"], 0.85)
            yield Input("Srel_low", SURVIVAL, 0.9, "group 2 relative to the control")
            yield Input("Srel_high", SURVIVAL, 0.72, f"group {c['groups']} relative to the control")
        else:
            for i in range(1, c["reaches"]):
                yield Input(f"S{i}", SURVIVAL, 0.85, f"{reach_name(i)}, lowest dose")
                yield Input(f"S{i}_high", SURVIVAL, 0.72, f"{reach_name(i)}, highest dose")
        yield from river_inputs.detections(c["reaches"], 0.6, 0.6)

    def parameters(self, c: Config) -> Iterator[Parameter]:
        for i in range(1, 2 if c["effect"] == "direct" else c["reaches"]):
            yield Parameter(f"b{i}", f"log-odds lost per dose, reach {i}", survival=False)
        if c["effect"] == "direct":
            for g in _groups(c)[1:]:
                yield Parameter(f"Srel{g}", f"group {g} survival over control")

    def headline(self, c: Config) -> str:
        return f"Srel{c['groups']}" if c["effect"] == "direct" else "b1"

    def diagram(self, c: Config) -> Diagram:
        k, last = c["reaches"], c["groups"]
        legs = {g: ["on the curve", *[""] * (k - 1)] for g in _groups(c)} | {1: river_inputs.legs(1, k)}
        if c["effect"] == "direct":
            legs[2][0], legs[last][0] = "S1 × {Srel_low}", "S1 × {Srel_high}"
        else:
            legs[last] = [*(f"S{i} {{S{i}_high}}" for i in range(1, k)), ""]
        lanes = [Lane(f"dose {{dose{g}}}: R{g} {{R{g}}}", legs[g]) for g in _groups(c)]
        return Diagram([Stop("Release"), *river_inputs.sites(k)], lanes)

    def releases(self, c: Config) -> Sequence[str]:
        return [f"R{g}" for g in _groups(c)]

    def curves(self, c: Config, v: Values) -> Curves:
        direct = c["effect"] == "direct"
        low, span = _dose_span(c, v)
        position = (_doses(c, v) - low[:, None]) / span[:, None] - 0.5
        if direct:
            position[:, 0] = 0
        ends = [(logit(v[first]), logit(v[last])) for first, last in _anchors(c)]
        coefficients = columns([columns([(first + last) / 2, last - first]) for first, last in ends], axis=1)
        if direct:
            return Curves([0], columns([1.0, position]), coefficients, [g > 1 for g in _groups(c)])
        return Curves(range(1, c["reaches"]), columns([1.0, position]), coefficients)

    def quantities(self, c: Config, v: Values, curves: Curves) -> dict[str, Quantity]:
        per_dose = 1 / _dose_span(c, v)[1]
        found = {
            f"b{i + 1}": Quantity(-curves.coefficients[:, i, 1] * per_dose, i, columns([0.0, -per_dose]), per_dose)
            for i in range(len(curves.slots))
        }
        if c["effect"] == "direct":
            on_curve = curves.survival()
            for g in _groups(c)[1:]:
                relative = on_curve[:, g - 1, 0]
                found[f"Srel{g}"] = Quantity(
                    relative, 0, (relative * (1 - relative))[:, None] * curves.covariates[:, g - 1]
                )
        return found

    def power(self, c: Config, v: Values, test: str, alpha: float) -> Num:
        if test in self.tested_terms:
            return super().power(c, v, test, alpha)
        shares, sizes = _ever_seen(self.observe(c, v, EXPECTED))
        if test == "trend":
            power = significance.trend_power(shares, sizes, _doses(c, v), alpha)
        else:
            power = significance.chi_square_power(*significance.homogeneity(shares, sizes), alpha)
        comparable = (np.sum(sizes > 0, axis=-1) > 1) & (shares.max(axis=-1) > 1e-30)
        return np.where(comparable, power, np.nan)

    def estimate(self, c: Config, v: Values, data: list[Tally]) -> Findings:
        fitted = super().estimate(c, v, data)
        shares, sizes = _ever_seen(data)
        contrast, null_sd, _ = significance.trend(shares, sizes, _doses(c, v))
        on_shares = {
            "trend": significance.chi_square_p((contrast / null_sd) ** 2, 1),
            "any_difference": significance.chi_square_p(*significance.homogeneity(shares, sizes)),
        }
        return fitted._replace(p_values={**on_shares, **fitted.p_values})

    def conflicts(self, c: Config, v: Values) -> Iterator[Flag]:
        yield from not_rising(v, [f"dose{g}" for g in _groups(c)], "doses")
        yield from off_the_curve(v, [name for pair in _anchors(c) for name in pair])


def _groups(c: Config) -> range:
    return range(1, c["groups"] + 1)


def _doses(c: Config, v: Values) -> Num:
    return columns([v[f"dose{g}"] for g in _groups(c)])


def _dose_span(c: Config, v: Values) -> tuple[Num, Num]:
    low = v["dose2" if c["effect"] == "direct" else "dose1"]
    return low, v[f"dose{c['groups']}"] - low


def _anchors(c: Config) -> list[tuple[str, str]]:
    if c["effect"] == "direct":
        return [("Srel_low", "Srel_high")]
    return [(f"S{i}", f"S{i}_high") for i in range(1, c["reaches"])]


def _ever_seen(data: list[Tally]) -> tuple[Num, Num]:
    sizes = columns([tally[0].again.total for tally in data])
    return fraction(columns([tally[0].again.yes for tally in data]), sizes), sizes


DESIGN = DoseResponse()

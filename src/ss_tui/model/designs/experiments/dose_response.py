"""Survival of groups given rising doses (Burnham et al. 1987, 8.2.1)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ss_tui.errors import listed
from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.experiments import model_sequence
from ss_tui.model.designs.experiments.logistic import (
    EFFECTS,
    MOST_REACHES,
    REACHES,
    Logistic,
    not_rising,
    off_the_curve,
)
from ss_tui.model.designs.experiments.model_sequence import FULL
from ss_tui.model.designs.marked_groups import require_sites
from ss_tui.model.designs.river import reach_name
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane
from ss_tui.model.fields import COVARIATE, RELATIVE_SURVIVAL, RELEASE, SURVIVAL, Config, Input, Setting, Values
from ss_tui.model.parts import Test, WiderModel
from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.estimates import Lazy
from ss_tui.model.stats.ever_seen import EverSeen
from ss_tui.model.stats.fitting.likelihood import FACTOR
from ss_tui.model.stats.fitting.regression import columns, logit
from ss_tui.model.stats.fitting.survival_curves import CurveFit, CurveModel, Hypothesis, Quantity
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num
from ss_tui.remedies import DataError

GROUPS = Setting("groups", "Groups", "dose levels, lowest first", range(3, 11))
EFFECT = Setting(
    "effect",
    "Effect",
    "how the harm acts",
    EFFECTS,
    labels={
        "direct": "kills in the first reach only",
        "chronic": "lasts past the first reach",
        "free": "on no curve: finds a threshold",
    },
)
MODEL = Setting(
    "model", "Model", "what a chronic dose may change", tuple(model_sequence.LABELS), model_sequence.LABELS, extra=True
)
_SLOPE_TERM = 1


class DoseResponse(Logistic):
    name = "dose-response"
    title = "Dose response"
    family = GROUPS_QUESTION
    keywords = ("contaminant", "toxic", "pesticide", "lead", "threshold", "exposure")
    summary = "Whether survival falls with dose, and from what dose"
    description = (
        "Give groups rising doses, release them together and follow them past several sites or occasions. "
        "A direct effect kills soon or not at all, and group 1 is its undosed control. A chronic effect "
        "lasts. Both follow a logistic curve, which two survivals fix. A free effect is a direct one on no "
        "curve, for finding the dose at which harm begins. For log doses, enter the logs."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Animals are assigned to doses at random.",
        "Direct and chronic: survival follows a logistic curve in dose. A threshold would weaken the trend and "
        "slope tests.",
        "Direct and free: after the first reach the groups survive, and are detected, alike.",
        "Chronic: deaths from the dose cannot be told from natural ones.",
        "The trend, any_difference and step tests compare the shares ever seen, so a dose that changes "
        "detection looks to them like one that changes survival.",
    )
    method = (
        "Survival is logistic in dose within a Cormack-Jolly-Seber likelihood, and variances are the inverse "
        "of the expected information. With a free effect, relative survivals are ratios of the shares ever "
        "detected. Power is for the Cochran-Armitage trend test and Pearson's chi-squares on those shares, and "
        "for likelihood-ratio tests of the slopes."
    )
    settings = (GROUPS, REACHES, EFFECT, MODEL)
    example_config = {"groups": 4}

    def inputs(self, config: Config) -> Iterator[Input]:
        for g in _groups(config):
            cell = ("Group", str(g), "Released R")
            yield Input(f"R{g}", RELEASE, 400, f"animals in group {g}", cell=cell, if_zero=f"group {g} is empty")
        for g in _groups(config):
            yield Input(f"dose{g}", COVARIATE, 5 * (g - 1), f"dose given to group {g}", cell=("Group", str(g), "Dose"))
        if config["effect"] == "chronic":
            for i in _sloping_reaches(config):
                yield Input(f"S{i}", SURVIVAL, 0.85, f"{reach_name(i)}, lowest dose")
                yield Input(f"S{i}_high", SURVIVAL, 0.72, f"{reach_name(i)}, highest dose")
            yield from river.survivals(_sloping_reaches(config).stop, config["reaches"], 0.85)
        elif config["effect"] == "direct":
            yield from river.survivals(1, config["reaches"], 0.85)
            yield Input("Srel_low", SURVIVAL, 0.9, _over_control(2))
            yield Input("Srel_high", SURVIVAL, 0.72, _over_control(config["groups"]))
        else:
            yield from river.survivals(1, config["reaches"], 0.85)
            for g in _dosed(config):
                example = {2: 0.98, 3: 0.85}.get(g, 0.72)
                yield Input(f"Srel{g}", RELATIVE_SURVIVAL, example, _over_control(g), relative_to="S1")
        yield from river.detections(config["reaches"], 0.6, 0.6)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        for i in _sloping_reaches(config):
            yield Parameter(f"b{i}", f"log-odds lost per unit of dose in reach {i}", "difference")
        if config["effect"] != "chronic":
            inputs = {2: "Srel_low", config["groups"]: "Srel_high"} if config["effect"] == "direct" else {}
            for g in _dosed(config):
                yield Parameter(f"Srel{g}", _over_control(g), "relative survival", inputs.get(g, ""))

    def tests(self, config: Config) -> Sequence[Test]:
        tests = [
            Test("trend", "Harm rising with dose", "the share ever seen falls or rises with dose", directional=True),
            Test("any_difference", "Any difference", "the groups differ at all in the share ever seen"),
        ]
        if config["effect"] == "free":
            for g in _dosed(config):
                meaning = f"group {g} differs from {'the control' if g == 2 else 'all lower doses together'}"
                tests.append(Test(f"step{g}", f"Group {g}'s drop", meaning, directional=True))
            return tests
        reaches = _sloping_reaches(config)
        meaning = "higher doses differ from lower ones in survival"
        tests.append(Test("slope", "A slope in survival", meaning, directional=len(reaches) == 1))
        for i in reaches:
            meaning = f"survival in reach {i} changes with dose"
            tests.append(Test(f"slope{i}", f"Reach {i}'s slope", meaning, directional=True, extra=True))
        return tests

    def focus(self, config: Config) -> Focus:
        highest = f"Srel{config['groups']}"
        featured = {
            "chronic": ["trend", "slope", *(f"b{i}" for i in _sloping_reaches(config))],
            "direct": ["trend", highest],
            "free": [*_steps(config), highest],
        }[config["effect"]]
        reported = "b1" if config["effect"] == "chronic" else highest
        return super().focus(config)._replace(featured=featured, reported=reported)

    def notes(self, config: Config) -> Sequence[str]:
        if config["effect"] == "free":
            return (
                "Each step test compares one group with all lower doses pooled, at the full alpha. Read them "
                "from the lowest dose up: the first that rejects is where harm begins.",
            )
        if config["effect"] == "direct":
            return (
                "b1 is what each unit of dose takes off the log-odds of surviving the treatment. It and the "
                "slope test compare the dosed groups with each other; the trend test takes in the control too.",
            )
        return ("b is what each unit of dose takes off the log-odds of surviving that reach.",)

    def protocol(self, config: Config) -> str:
        if config["effect"] != "chronic":
            return (
                "Batch marks, one for each group, will do: the relative survivals rest only on the share ever "
                "seen, so first captures are enough."
            )
        if _chronic_model(config).sites_by_group == 0:
            return (
                "Batch marks and first captures will do to test for an effect on the share ever seen. b1 and the "
                "slope test also use detection, and so need individual tags and complete histories."
            )
        return "Individual tags are needed: only complete histories tell a lasting effect from a change in detection."

    def diagram(self, config: Config) -> Diagram:
        k, last = config["reaches"], config["groups"]
        legs = {g: ["on the curve", *[""] * (k - 1)] for g in _groups(config)}
        legs[1] = river.legs(1, k)
        for name, (group, curve) in self.anchors(config).items():
            if config["effect"] != "chronic":
                legs[group + 1][0] = f"control × {{{name}}}"
            elif group + 1 == last:
                legs[last][curve] = f"[survive ]{{{name}}}"
        lanes = [Lane(f"dose {{dose{g}}}: {{R{g}}}", legs[g]) for g in _groups(config)]
        return Diagram([RELEASE_STOP, *river.sites(k)], lanes)

    def releases(self, config: Config) -> Sequence[str]:
        return [f"R{g}" for g in _groups(config)]

    def anchors(self, config: Config) -> dict[str, tuple[int, int]]:
        highest = config["groups"] - 1
        if config["effect"] == "direct":
            return {"Srel_low": (1, 0), "Srel_high": (highest, 0)}
        if config["effect"] == "free":
            return {f"Srel{g}": (g - 1, 0) for g in _dosed(config)}
        anchors: dict[str, tuple[int, int]] = {}
        for i in _sloping_reaches(config):
            anchors |= {f"S{i}": (0, i - 1), f"S{i}_high": (highest, i - 1)}
        return anchors

    def model(self, config: Config, values: Values) -> CurveModel:
        """Survival is 1/(1 + exp(-a + b dose)), with dose scaled to run from -0.5 to 0.5 between the anchors."""
        k = config["reaches"]
        if config["effect"] == "free":
            return CurveModel(k, [FACTOR], np.eye(config["groups"])[None, :, 1:], log_link=True)
        low, span = _dose_span(config, values)
        position = (_doses(config, values) - low[:, None]) / span[:, None] - 0.5
        if config["effect"] == "direct":
            position[:, 0] = 0
            return CurveModel(k, [FACTOR], columns([1.0, position]))
        return CurveModel(k, _sloping_reaches(config), columns([1.0, position]), _chronic_model(config).sites_by_group)

    def coefficients(self, config: Config, values: Values) -> Num:
        anchors = [values[name] for name in self.anchors(config)]
        if config["effect"] == "free":
            return np.log(np.maximum(columns(anchors), 1e-100))[:, None, :]
        lows, highs = logit(columns(anchors[::2])), logit(columns(anchors[1::2]))
        return columns([(lows + highs) / 2, highs - lows])

    def quantities(self, config: Config, values: Values, model: CurveModel, coefficients: Num) -> dict[str, Quantity]:
        per_dose = 1 / _dose_span(config, values)[1]
        found = {}
        for curve, i in enumerate(_sloping_reaches(config)):
            b = -coefficients[:, curve, _SLOPE_TERM] * per_dose
            found[f"b{i}"] = Quantity(b, curve, columns([0.0, -per_dose]), per_dose, is_coefficient=True)
        if config["effect"] == "direct":
            found |= {f"Srel{g}": model.survival(coefficients, g - 1) for g in _dosed(config)}
        return found

    def free_ratios(self, config: Config) -> dict[str, tuple[int, int]]:
        return {f"Srel{g}": (g - 1, 0) for g in _dosed(config)}

    def hypotheses(self, config: Config) -> dict[str, Hypothesis]:
        if config["effect"] == "free":
            return {}
        reaches = _sloping_reaches(config)
        by_reach = {f"slope{i}": Hypothesis([i - 1], [_SLOPE_TERM]) for i in reaches}
        return {"slope": Hypothesis(range(len(reaches)), [_SLOPE_TERM]), **by_reach}

    def directions(self, config: Config, fit: CurveFit) -> Mapping[str, Num]:
        def harm(curve: int) -> Num:
            return -fit.coefficients[:, curve, _SLOPE_TERM]

        nulls = self.hypotheses(config)
        return Lazy({test: partial(harm, null.curves[0]) for test, null in nulls.items() if null.df == 1})

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        if config["effect"] == "free":
            return {name: values[name] for name in self.free_ratios(config)}
        return super().truth(config, values)

    def power(
        self,
        config: Config,
        values: Values,
        test: str,
        alpha: float,
        one_sided: bool = False,
        sampler: Sampler = EXPECTED,
    ) -> Num:
        if test in self.hypotheses(config):
            return super().power(config, values, test, alpha, one_sided, sampler)
        table = EverSeen.of(self.observe(config, values, sampler))
        if test == "trend":
            return table.trend_power(_doses(config, values), alpha, one_sided)
        if test == "any_difference":
            return table.homogeneity_power(alpha)
        return table.step(_steps(config)[test]).homogeneity_power(alpha, one_sided)

    def estimate(self, config: Config, values: Values, data: list[Tally]) -> Findings:
        fitted = super().estimate(config, values, data)
        table, doses = EverSeen.of(data), _doses(config, values)
        p_values = {"trend": table.trend_p(doses), "any_difference": table.homogeneity_p()}
        harm = {"trend": -table.trend(doses).contrast}
        for test, group in _steps(config).items():
            step = table.step(group)
            p_values[test] = step.homogeneity_p()
            harm[test] = step.shares[:, 0] - step.shares[:, 1]
        return Findings(fitted.estimates, _joined(p_values, fitted.p_values), {}, _joined(harm, fitted.directions))

    def wider_models(self, config: Config, values: Values) -> Sequence[WiderModel]:
        if config["effect"] != "chronic" or config["model"] == FULL:
            return ()
        models = model_sequence.sequence(config["reaches"])
        names = list(models)
        wider = []
        for name in names[names.index(config["model"]) :]:
            new_curves = range(_sloping_reaches(config).stop, models[name].curves + 1)
            flat = {f"S{i}_high": values[f"S{i}"] for i in new_curves}
            wider.append(WiderModel(name, MODEL.labels[name], {**config, "model": name}, {**values, **flat}))
        return wider

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        if len(groups) not in GROUPS.choices:
            raise DataError(
                f"{self.name} needs {GROUPS.allowed} groups, one for each dose, and these histories have "
                f"{len(groups)}.",
                "Name the column of doses with --by, or pick the groups with --order.",
            )
        return {"groups": len(groups), "reaches": require_sites(self.name, groups, 2, MOST_REACHES)}

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if misfit := _model_misfit(config):
            yield Flag(np.ones(1, bool), misfit, ["model"])
        yield from not_rising(values, [f"dose{g}" for g in _groups(config)], "doses")
        if config["effect"] != "free":
            yield from off_the_curve(values, self.anchors(config))
            return
        for name in self.anchors(config):
            message = f"{name} times S1 is that group's survival, and cannot be above 1. Lower one of them."
            yield Flag(values[name] * values["S1"] > 1 + 1e-12, message, [name])


def _groups(config: Config) -> range:
    return range(1, config["groups"] + 1)


def _dosed(config: Config) -> range:
    return _groups(config)[1:]


def _over_control(group: int) -> str:
    return f"survival of group {group} relative to controls"


def _doses(config: Config, values: Values) -> Num:
    return columns([values[f"dose{g}"] for g in _groups(config)])


def _dose_span(config: Config, values: Values) -> tuple[Num, Num]:
    low = values["dose2" if config["effect"] == "direct" else "dose1"]
    return low, values[f"dose{config['groups']}"] - low


def _chronic_model(config: Config) -> model_sequence.Model:
    """A model that is too long for the river is laid out as the full one, while `conflicts` refuses it."""
    models = model_sequence.sequence(config["reaches"])
    return models.get(config["model"], models[FULL])


def _model_misfit(config: Config) -> str:
    name, models = config["model"], model_sequence.sequence(config["reaches"])
    if name != FULL and config["effect"] != "chronic":
        return f"model = {name} is for a chronic effect. Set effect to chronic, or model to {FULL}."
    if name not in models:
        return (
            f"model = {name} needs {model_sequence.fewest_reaches(name)} reaches or more. "
            f"Raise reaches, or set model to {listed(list(models), 'or', 12)}."
        )
    return ""


def _sloping_reaches(config: Config) -> range:
    curves = {"free": 0, "direct": 1, "chronic": _chronic_model(config).curves}[config["effect"]]
    return range(1, curves + 1)


def _steps(config: Config) -> dict[str, int]:
    """Each step test's group, counted from 0."""
    return {f"step{g}": g - 1 for g in _dosed(config)} if config["effect"] == "free" else {}


def _joined(*results: Mapping[str, Num]) -> Mapping[str, Num]:
    """As one mapping, in which what was lazy stays so."""
    return Lazy({name: partial(result.__getitem__, name) for result in results for name in result})


DESIGN = DoseResponse()

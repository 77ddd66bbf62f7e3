"""Treatment and control in each of several size classes (Burnham et al. 1987, 8.2.2)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Flag, Parameter, Test
from ss_tui.model.designs import river
from ss_tui.model.designs.logistic import EFFECT, Curves, Logistic, Quantity, columns, not_rising, off_the_curve
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import COVARIATE, RELEASE, SURVIVAL, Config, Input, Setting, Values, reaches_setting
from ss_tui.model.stats.regression import logit

GROUPS = {"c": "control", "t": "treatment"}
_CORNERS = {("c", "small"): 0.78, ("c", "large"): 0.86, ("t", "small"): 0.74, ("t", "large"): 0.72}


class TwoFactor(Logistic):
    name = "two-factor"
    title = "Two factor"
    family = GROUPS_QUESTION
    keywords = ("length", "size", "sex", "interaction", "tag burden")
    summary = "Whether a treatment's effect depends on, say, size"
    description = (
        "Release treatment and control animals in each of several classes, such as length classes, and "
        "follow them past several sites. Four survivals, for the smallest and largest class of each group, "
        "fix a logistic surface. A direct effect acts in the first reach only, a chronic one in every reach."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Within each group the log-odds of survival is a straight line in the class value.",
        "Direct: after the first reach all groups survive, and are detected, alike, whatever their size.",
        "Chronic: animals need individual tags, since first captures alone cannot show a lasting effect.",
    )
    method = (
        "Survival is logistic in treatment, class value and their product within a Cormack-Jolly-Seber "
        "likelihood (equation 8.2.1 of the source), and variances are the inverse of the expected "
        "information. Power is for likelihood-ratio tests, from the noncentral chi-square distribution."
    )
    settings = (
        Setting("classes", "Classes", "size classes, the smallest first", range(2, 9)),
        reaches_setting(6),
        EFFECT,
    )
    example_config = {"classes": 3}
    tested_terms = {"treatment": [1, 3], "interaction": [3], "any_effect": [1, 2, 3]}

    def inputs(self, config: Config) -> Iterator[Input]:
        for g, group in GROUPS.items():
            for j in _classes(config):
                yield Input(
                    f"R{g}{j}",
                    RELEASE,
                    400,
                    f"{group} animals in class {j}",
                    cell=("Class", str(j), f"{group.capitalize()} R{g}"),
                    if_zero=f"class {j} has no {group} group",
                )
        for j in _classes(config):
            yield Input(
                f"X{j}",
                COVARIATE,
                80 + 20 * j,
                f"value of class {j}, such as length",
                cell=("Class", str(j), "Value X"),
            )
        for (g, end), example in _CORNERS.items():
            for i in _affected(config):
                meaning = f"{GROUPS[g]} survival in reach {i}, {end} class"
                yield Input(f"S{g}{i}_{end}", SURVIVAL, example, meaning, cell=("Reach", str(i), f"S{g} {end}"))
        yield from river.survivals(_affected(config).stop, config["reaches"], 0.85)
        yield from river.detections(config["reaches"], 0.6, 0.6)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        for i in _affected(config):
            yield Parameter(f"b{i}", f"treatment term, reach {i}", "difference")
            yield Parameter(f"c{i}", f"class term, reach {i}", "difference")
            yield Parameter(f"d{i}", f"interaction term, reach {i}", "difference")
        for j in _classes(config):
            yield Parameter(f"Srel{j}", f"treatment/control, class {j}", "ratio")

    def notes(self, config: Config) -> Sequence[str]:
        return (
            "Srel is the treatment's survival over the control's in reach 1. In the log-odds of survival, b is "
            "what the treatment takes off at X = 0, c what each unit of X takes off, and d what it takes off "
            "further under treatment.",
        )

    def headline(self, config: Config) -> str:
        return "Srel1"

    def tests(self, config: Config) -> Sequence[Test]:
        return (
            Test("treatment", "The treatment matters", "the treatment changes survival in some class"),
            Test("interaction", "It differs by class", "its effect differs between classes"),
            Test("any_effect", "Anything matters", "treatment or class matters at all"),
        )

    def diagram(self, config: Config) -> Diagram:
        k = config["reaches"]
        lanes: list[Lane] = []
        for j in _classes(config):
            end = {1: "small", config["classes"]: "large"}.get(j)
            for g in GROUPS:
                legs = [f"S{g} {{S{g}{i}_{end}}}" if end else "on the curve" for i in _affected(config)]
                shared = river.legs(_affected(config).stop, k)
                label = f"X{j} {{X{j}}}: " * (g == "c") + f"R{g}{j} {{R{g}{j}}}"
                lanes.append(Lane(label, [*legs, *([""] * len(shared) if lanes else shared)]))
        return Diagram([Stop("Release"), *river.sites(k)], lanes)

    def releases(self, config: Config) -> Sequence[str]:
        return [f"R{g}{j}" for g in GROUPS for j in _classes(config)]

    def curves(self, config: Config, values: Values) -> Curves:
        span = values[f"X{config['classes']}"] - values["X1"]
        positions = [(values[f"X{j}"] - values["X1"]) / span - 0.5 for j in _classes(config)]
        rows = [columns([1.0, treated, x, treated * x]) for treated in (-0.5, 0.5) for x in positions]
        coefficients = []
        for i in _affected(config):
            cs, cl, ts, tl = (logit(values[f"S{g}{i}_{end}"]) for g, end in _CORNERS)
            terms = [
                (cs + cl + ts + tl) / 4,
                (ts + tl - cs - cl) / 2,
                (cl + tl - cs - ts) / 2,
                tl - ts - cl + cs,
            ]
            coefficients.append(columns(terms))
        return Curves(_affected(config), columns(rows, axis=1), columns(coefficients, axis=1))

    def quantities(self, config: Config, values: Values, curves: Curves) -> dict[str, Quantity]:
        per_unit = 1 / (values[f"X{config['classes']}"] - values["X1"])
        middle = values["X1"] * per_unit + 0.5
        contrasts = {
            "b": (columns([0.0, -1.0, 0.0, middle]), 1 + abs(middle)),
            "c": (columns([0.0, 0.0, -per_unit, per_unit / 2]), per_unit),
            "d": (columns([0.0, 0.0, 0.0, -per_unit]), per_unit),
        }
        found = {
            f"{letter}{i + 1}": Quantity(np.sum(contrast * curves.coefficients[:, i], axis=-1), i, contrast, scale)
            for i in range(len(curves.slots))
            for letter, (contrast, scale) in contrasts.items()
        }
        survival = curves.survival()[..., 0]
        log_slope = (1 - survival)[..., None] * curves.covariates
        for control in range(config["classes"]):
            treated = control + config["classes"]
            ratio = survival[:, treated] / survival[:, control]
            found[f"Srel{control + 1}"] = Quantity(
                ratio, 0, ratio[:, None] * (log_slope[:, treated] - log_slope[:, control])
            )
        return found

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        yield from not_rising(values, [f"X{j}" for j in _classes(config)], "class values")
        yield from off_the_curve(values, [f"S{g}{i}_{end}" for i in _affected(config) for g, end in _CORNERS])


def _classes(config: Config) -> range:
    return range(1, config["classes"] + 1)


def _affected(config: Config) -> range:
    return range(1, 2 if config["effect"] == "direct" else config["reaches"])


DESIGN = TwoFactor()

"""Treatment and control in each of several classes, such as size or sex (Burnham et al. 1987, 8.2.2)."""

from collections.abc import Iterator, Sequence

import numpy as np

from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Flag, Focus, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.experiments.logistic import (
    EFFECTS,
    MOST_REACHES,
    REACHES,
    Logistic,
    not_rising,
    off_the_curve,
)
from ss_tui.model.designs.marked_groups import require_sites
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane
from ss_tui.model.fields import COVARIATE, RELEASE, SURVIVAL, Config, Input, Setting, Values
from ss_tui.model.parts import Test
from ss_tui.model.stats.fitting.regression import columns, logit
from ss_tui.model.stats.fitting.survival_curves import CurveModel, Hypothesis, Quantity
from ss_tui.model.stats.histories import Histories
from ss_tui.numbers import Num
from ss_tui.remedies import DataError

GROUPS = {"c": "control", "t": "treatment"}
CLASSES = Setting("classes", "Classes", "such as sizes, smallest first", range(2, 9))
EFFECT = Setting(
    "effect",
    "Effect",
    "how the harm acts",
    EFFECTS,
    labels={
        "direct": "acts in the first reach only",
        "chronic": "lasts through every reach",
        "free": "for classes like sex or site",
    },
)
_CORNERS = {("c", "small"): 0.78, ("c", "large"): 0.86, ("t", "small"): 0.74, ("t", "large"): 0.72}
# The terms of equation 8.2.1 are a, b, c and d, in that order.
_TESTED_TERMS = {"treatment": [1, 3], "interaction": [3], "any_effect": [1, 2, 3]}
_TESTS = (
    Test("treatment", "A treatment effect", "the treatment changes survival in some class"),
    Test("interaction", "An effect varying by class", "the treatment's effect differs between classes"),
    Test("any_effect", "Any effect at all", "treatment or class changes survival"),
)


class TwoFactor(Logistic):
    name = "two-factor"
    title = "Two factor"
    family = GROUPS_QUESTION
    keywords = ("length", "size", "sex", "interaction", "tag burden")
    summary = "Whether a treatment's effect depends on size or sex"
    description = (
        "Release treatment and control animals in each of several classes, and follow them past several sites. "
        "For ordered classes, such as lengths, four survivals fix a logistic surface: those of the smallest and "
        "largest class of each group. A direct effect acts in the first reach only, a chronic one in every "
        "reach. A free effect is a direct one for classes in no order, such as sex or site."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Direct and chronic: within each group the log-odds of survival is a straight line in the class value.",
        "Direct and free: after the first reach all groups survive, and are detected, alike, whatever their class.",
    )
    method = (
        "Survival is logistic in treatment, class value and their product within a Cormack-Jolly-Seber "
        "likelihood (equation 8.2.1 of the source), and variances are the inverse of the expected "
        "information. With a free effect each class has terms of its own, and relative survivals are ratios of "
        "the shares ever detected. Power is for likelihood-ratio tests, from the noncentral chi-square distribution."
    )
    settings = (CLASSES, REACHES, EFFECT)
    example_config = {"classes": 3}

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
        yield from _class_survivals(config) if config["effect"] == "free" else _surface(config)
        yield from river.survivals(_affected(config).stop, config["reaches"], 0.85)
        yield from river.detections(config["reaches"], 0.6, 0.6)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        if config["effect"] != "free":
            for i in _affected(config):
                yield Parameter(f"b{i}", f"treatment's harm at X = 0 in reach {i}", "difference")
                yield Parameter(f"c{i}", f"controls' loss per unit X in reach {i}", "difference")
                yield Parameter(f"d{i}", f"change in harm per unit X in reach {i}", "difference")
        for j in _classes(config):
            yield Parameter(f"Srel{j}", f"relative survival of treated class {j}", "ratio")

    def tests(self, config: Config) -> Sequence[Test]:
        if config["effect"] == "free":
            return _TESTS[:2]
        tests = []
        for reach in (None, *_affected(config)):
            for test in _TESTS:
                # A share off both groups' first survivals changes the gap between their log-odds, class by class.
                is_fooled = test.name == "interaction" and reach in (None, 1)
                if reach:
                    label, meaning = f"{test.label} (reach {reach})", f"{test.meaning}, in reach {reach}"
                    test = Test(f"{test.name}{reach}", label, meaning, extra=True)
                tests.append(test._replace(loss_cancels=not is_fooled))
        return tests

    def focus(self, config: Config) -> Focus:
        featured = ["treatment", "interaction", *self.free_ratios(config)]
        return super().focus(config)._replace(featured=featured, reported="Srel1")

    def notes(self, config: Config) -> Sequence[str]:
        ratio = "Srel is the treatment's survival over the control's in reach 1."
        if config["effect"] == "free":
            return (f"{ratio} The interaction test asks whether the odds ratio is the same in every class.",)
        return (
            f"{ratio} In the log-odds of survival, b is what the treatment takes off at X = 0, c what each unit "
            "of X takes off, and d what it takes off further under treatment.",
        )

    def protocol(self, config: Config) -> str:
        if config["effect"] == "chronic":
            return "Individual tags are needed: only complete histories can show an effect that lasts."
        needs_detection = "The likelihood-ratio tests" if config["effect"] == "free" else "The curve and its tests"
        return (
            "Batch marks, one for each group and class, will do for each class's relative survival, which rests "
            f"only on the share ever seen: first captures are enough. {needs_detection} also use detection, and "
            "so need individual tags and complete histories."
        )

    def diagram(self, config: Config) -> Diagram:
        k = config["reaches"]
        anchored = {place: name for name, place in self.anchors(config).items()}
        shared = river.legs(_affected(config).stop, k)
        lanes: list[Lane] = []
        for j in _classes(config):
            for g in GROUPS:
                label = f"{GROUPS[g]} {{R{g}{j}}}"
                if g == "c" and config["effect"] != "free":
                    label = f"class {{X{j}}}: {label}"
                names = [anchored.get((_group(config, g, j), i - 1)) for i in _affected(config)]
                legs = [f"[survive ]{{{name}}}" if name else "on the curve" for name in names]
                later_legs = ["" for _ in shared] if lanes else shared
                lanes.append(Lane(label, [*legs, *later_legs]))
        return Diagram([RELEASE_STOP, *river.sites(k)], lanes)

    def releases(self, config: Config) -> Sequence[str]:
        return [f"R{g}{j}" for g in GROUPS for j in _classes(config)]

    def anchors(self, config: Config) -> dict[str, tuple[int, int]]:
        if config["effect"] == "free":
            return {f"S{g}1_{j}": (_group(config, g, j), 0) for g in GROUPS for j in _classes(config)}
        ends = {"small": 1, "large": config["classes"]}
        return {
            f"S{g}{i}_{end}": (_group(config, g, ends[end]), i - 1) for i in _affected(config) for g, end in _CORNERS
        }

    def model(self, config: Config, values: Values) -> CurveModel:
        k = config["reaches"]
        if config["effect"] == "free":
            # A level for each class, the treatment's effect in class 1, and how each other class's differs.
            levels = np.eye(config["classes"])
            effects = np.column_stack([np.ones(config["classes"]), levels[:, 1:]])
            return CurveModel(k, [1], np.block([[levels, np.zeros_like(effects)], [levels, effects]])[None])
        # Equation 8.2.1, with the treatment and X both scaled to run from -0.5 to 0.5.
        span = values[f"X{config['classes']}"] - values["X1"]
        positions = columns([(values[f"X{j}"] - values["X1"]) / span - 0.5 for j in _classes(config)])
        x, treated = np.tile(positions, 2), np.repeat([-0.5, 0.5], config["classes"])
        sites_by_group = k if config["effect"] == "chronic" else 0
        return CurveModel(k, _affected(config), columns([1.0, treated, x, treated * x]), sites_by_group)

    def coefficients(self, config: Config, values: Values) -> Num:
        if config["effect"] == "free":
            survivals = np.clip(columns([values[name] for name in self.anchors(config)]), 1e-100, 1 - 1e-15)
            control, treated = np.split(logit(survivals), 2, axis=-1)
            effects = treated - control
            return np.concatenate([control, effects[:, :1], effects[:, 1:] - effects[:, :1]], axis=-1)[:, None, :]
        curves = []
        for i in _affected(config):
            cs, cl, ts, tl = (logit(values[f"S{g}{i}_{end}"]) for g, end in _CORNERS)
            level, treatment, size = (cs + cl + ts + tl) / 4, (ts + tl - cs - cl) / 2, (cl + tl - cs - ts) / 2
            curves.append(columns([level, treatment, size, tl - ts - cl + cs]))
        return columns(curves, axis=1)

    def quantities(self, config: Config, values: Values, model: CurveModel, coefficients: Num) -> dict[str, Quantity]:
        per_unit = 1 / (values[f"X{config['classes']}"] - values["X1"])
        middle = values["X1"] * per_unit + 0.5
        contrasts = {
            "b": (columns([0.0, -1.0, 0.0, middle]), 1 + abs(middle)),
            "c": (columns([0.0, 0.0, -per_unit, per_unit / 2]), per_unit),
            "d": (columns([0.0, 0.0, 0.0, -per_unit]), per_unit),
        }
        found = {}
        for curve, i in enumerate(_affected(config)):
            for letter, (contrast, scale) in contrasts.items():
                value = np.sum(contrast * coefficients[:, curve], axis=-1)
                found[f"{letter}{i}"] = Quantity(value, curve, contrast, scale, is_coefficient=True)
        for name, (treated, control) in self.free_ratios(config).items():
            found[name] = model.ratio(coefficients, treated, control)
        return found

    def free_ratios(self, config: Config) -> dict[str, tuple[int, int]]:
        return {f"Srel{j}": (_group(config, "t", j), _group(config, "c", j)) for j in _classes(config)}

    def hypotheses(self, config: Config) -> dict[str, Hypothesis]:
        if config["effect"] == "free":
            effects = range(config["classes"], 2 * config["classes"])
            return {"treatment": Hypothesis([0], effects), "interaction": Hypothesis([0], effects[1:])}
        reaches = _affected(config)
        nulls = {test: Hypothesis(range(len(reaches)), terms) for test, terms in _TESTED_TERMS.items()}
        for i in reaches:
            nulls |= {f"{test}{i}": Hypothesis([i - 1], terms) for test, terms in _TESTED_TERMS.items()}
        return nulls

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        if config["effect"] == "free":
            return {f"Srel{j}": values[f"St1_{j}"] / values[f"Sc1_{j}"] for j in _classes(config)}
        return super().truth(config, values)

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        classes, unpaired = divmod(len(groups), 2)
        if unpaired or classes not in CLASSES.choices:
            raise DataError(
                f"{self.name} needs a control and a treatment group in each of {CLASSES.allowed} classes, and these "
                f"histories have {len(groups)} in all.",
                "With --order, name each class's controls and then each class's treatment group.",
            )
        return {"classes": classes, "reaches": require_sites(self.name, groups, 2, MOST_REACHES)}

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["effect"] != "free":
            yield from not_rising(values, [f"X{j}" for j in _classes(config)], "class values")
            yield from off_the_curve(values, self.anchors(config))


def _classes(config: Config) -> range:
    return range(1, config["classes"] + 1)


def _group(config: Config, g: str, j: int) -> int:
    """Its place among the releases, counted from 0. The controls come first."""
    return j - 1 if g == "c" else int(config["classes"]) + j - 1


def _affected(config: Config) -> range:
    return range(1, config["reaches"] if config["effect"] == "chronic" else 2)


def _surface(config: Config) -> Iterator[Input]:
    for j in _classes(config):
        meaning = f"value of class {j}, such as length"
        yield Input(f"X{j}", COVARIATE, 80 + 20 * j, meaning, cell=("Class", str(j), "Value X"))
    for (g, end), example in _CORNERS.items():
        for i in _affected(config):
            meaning = f"{GROUPS[g]} survival in reach {i}, {end} class"
            yield Input(f"S{g}{i}_{end}", SURVIVAL, example, meaning, cell=("Reach", str(i), f"S{g} {end}"))


def _class_survivals(config: Config) -> Iterator[Input]:
    for g, group in GROUPS.items():
        for j in _classes(config):
            yield Input(
                f"S{g}1_{j}",
                SURVIVAL,
                _CORNERS[g, "small" if j == 1 else "large"],
                f"{group} survival in reach 1, class {j}",
                cell=("Class", str(j), f"Survival S{g}1"),
                if_zero=f"no {group} animal of class {j} survives",
            )


DESIGN = TwoFactor()

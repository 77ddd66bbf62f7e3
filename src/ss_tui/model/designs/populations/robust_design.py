"""Pollock's robust design for two populations (Burnham et al. 1987, 8.3.1)."""

from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.model.design import ABUNDANCE_QUESTION, Count, Flag
from ss_tui.model.designs.populations.open_populations import ASSUMPTIONS, Populations, row_name
from ss_tui.model.designs.populations.population_inputs import CLOSED_ESTIMATORS, OCCASIONS, PONDS, POPULATIONS, groups
from ss_tui.model.fields import DETECTION, HETEROGENEITY, Config, Input, Setting, Values
from ss_tui.model.stats import closed_population
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.robust_fit import RobustFit
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num


class RobustDesign(Populations[RobustFit]):
    name = "robust-design"
    title = "Robust design"
    family = ABUNDANCE_QUESTION
    keywords = ("Pollock", "abundance", "trapping", "small mammals", "pond")
    summary = "As Jolly-Seber, with trap response or unequal catching"
    description = (
        "As Jolly-Seber, but each occasion is a burst of samples, such as nights in a row, too short for "
        "births or deaths. Each burst gives a population size of its own. Choose M0 if all animals are "
        "equally catchable, Mb if capture makes them trap-shy or trap-happy, and Mh if some are easier to catch."
    )
    assumptions = (
        "No animal is born, dies, arrives or leaves within an occasion.",
        "Trap response (Mb) and differences in catchability (Mh) do not carry over to the next occasion.",
        "Any losses on capture (D) come after an occasion's last sample.",
        *ASSUMPTIONS,
    )
    method = (
        "Population size comes from a closed model within each occasion (under M0 and Mb by maximum likelihood, "
        "conditional on the animals caught; under Mh by Chao's estimator), survival from the Jolly-Seber model on the "
        "pooled samples, and recruitment from both, with large-sample variances at the expected counts."
    )
    settings = (
        OCCASIONS,
        Setting("samples", "Samples", "within each occasion", range(2, 21), effort=True),
        Setting(
            "closed_model",
            "Closed model",
            "who gets caught: M0, Mb or Mh",
            ("M0", "Mb", "Mh"),
            labels={"M0": "all alike", "Mb": "trap response", "Mh": "unequal catching"},
        ),
        PONDS,
        POPULATIONS,
    )
    example_config = {"occasions": 4, "samples": 5}
    capture_unit = "sample"
    example_capture = 0.25

    def own_inputs(self, config: Config) -> Iterator[Input]:
        if config["closed_model"] == "Mh":
            yield Input("cv", HETEROGENEITY, 0.4, "how much animals differ in catchability")

    def estimator(self, config: Config) -> str:
        return f"{CLOSED_ESTIMATORS[config['closed_model']]} within occasions, and the Jolly-Seber model between them"

    def sized(self, config: Config) -> tuple[range, range]:
        return range(1, config["occasions"] + 1), range(1, config["occasions"] - 1)

    def occasion_title(self, config: Config, occasion: int) -> str:
        title = f"{config['samples']} samples"
        return title + ", cv {cv}" if config["closed_model"] == "Mh" and occasion == 1 else title

    def chances_of_capture(self, config: Config, values: Values, group: str) -> list[Num]:
        return [np.minimum(sum(classes, ZERO), 1) for classes in _class_chances(config, values, group)]

    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> RobustFit:
        population = self.population(config, values, group)
        return RobustFit(sampler, population, config["closed_model"], _class_chances(config, values, group))

    def counts(self, config: Config, values: Values, data: Mapping[str, RobustFit]) -> Iterator[Count]:
        yield from super().counts(config, values, data)
        for g, group in groups(config).items():
            for i in range(1, config["occasions"] + 1):
                classes, row = data[g].classes(i), row_name(group, i)
                if config["closed_model"] == "Mb":
                    fall = f"{group}animals newly caught in the first sample beyond those in the last on occasion {i}"
                    yield Count(row, "First less last", classes[0] - classes[-1], fall)
                else:
                    repeats = classes[1] if config["closed_model"] == "Mh" else sum(classes[1:], ZERO)
                    yield Count(row, "Caught twice", repeats, f"{group}animals caught twice on occasion {i}")

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(
            values.get("cv", ZERO) > 0,
            "Under Mh, estimates of N come out low and those of B are off too, by the bias shown, which their SE "
            "leaves out: the estimator misses the animals that are hardest to catch.",
        )

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["closed_model"] != "Mh":
            return
        for name, field in self.inputs_by_name(config).items():
            if field.role is not DETECTION or (field.replaces and np.array_equal(values[name], values[field.replaces])):
                continue
            limit = closed_population.greatest_cv(values[name])
            message = (
                f"cv must be under {limit.min():.3g}, "
                f"the most that a mean capture probability {name} of that size allows."
            )
            yield Flag((values["cv"] > 0) & (values["cv"] >= limit), message, ["cv"])


def _class_chances(config: Config, values: Values, group: str) -> list[list[Num]]:
    """For each occasion. Those that keep the constant capture probability share one calculation."""

    def chances(capture: Num) -> list[Num]:
        cv = values.get("cv", ZERO)
        return closed_population.class_chances(config["closed_model"], capture, cv, config["samples"])

    constant = values[f"P{group}"]
    usual = chances(constant)
    captures = (values[f"P{group}{i}"] for i in range(1, config["occasions"] + 1))
    return [usual if capture is constant else chances(capture) for capture in captures]


DESIGN = RobustDesign()

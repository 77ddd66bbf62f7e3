"""Pollock's robust design for two populations (Burnham et al. 1987, 8.3.1)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.model.design import ABUNDANCE_QUESTION, Count, Flag
from ss_tui.model.designs.populations import (
    ASSUMPTIONS,
    GROUPS,
    OCCASIONS,
    Census,
    Populations,
    population_scale,
    take_census,
)
from ss_tui.model.fields import Config, Input, Role, Setting, Values
from ss_tui.model.kinds import RATIO
from ss_tui.model.stats import closed_population
from ss_tui.model.stats.cjs import NONE, Cjs
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

HETEROGENEITY = Role(
    "Heterogeneity",
    RATIO,
    "The standard deviation of capture probability between animals, over its mean. 0 makes all alike; "
    "at 0.5 some are several times easier to catch than others.",
)


class Samples(NamedTuple):
    classes: list[list[Num]]
    """For each occasion, animals by times caught or, under Mb, by the sample that first caught them."""
    expected: bool


class RobustDesign(Populations[Samples]):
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
        *ASSUMPTIONS,
    )
    method = (
        "Population size comes from a closed model within each occasion (maximum likelihood under M0 and Mb, "
        "Chao's estimator under Mh), survival from the Jolly-Seber model on the pooled samples, and "
        "recruitment from both, with large-sample variances at the expected counts."
    )
    settings = (
        OCCASIONS,
        Setting("samples", "Samples", "within each occasion", range(2, 21)),
        Setting("closed_model", "Closed model", "for N and B: M0, Mb (traps), Mh (unequal)", ("M0", "Mb", "Mh")),
    )
    example_config = {"occasions": 4, "samples": 5}
    capture_unit = "sample"
    example_capture = 0.25

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from super().inputs(config)
        if config["closed_model"] == "Mh":
            yield Input("cv", HETEROGENEITY, 0.4, "how much animals differ in catchability")

    def estimable(self, config: Config) -> Mapping[str, range]:
        k = config["occasions"]
        return {"N": range(1, k + 1), "B": range(1, k - 1), "S": range(1, k - 1)}

    def occasion_title(self, config: Config, occasion: int) -> str:
        return f"{config['samples']} samples" + (
            ", cv {cv}" if config["closed_model"] == "Mh" and occasion == 1 else ""
        )

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(
            values.get("cv", NONE) > 0,
            "Under Mh, N and B come out low by the bias shown, which their SE leaves out: the estimator misses "
            "the animals that are hardest to catch.",
        )

    def sample(self, config: Config, values: Values, group: str, sampler: Sampler) -> tuple[Census, Samples]:
        capture = values[f"P{group}"]
        weights = closed_population.frequency_chances(capture, values.get("cv", NONE), config["samples"])[1:]
        census = take_census(config, values, group, np.minimum(sum(weights, NONE), 1), sampler)
        if config["closed_model"] == "Mb":
            weights = [(1 - capture) ** j for j in range(config["samples"])]
        classes = [sampler.spread(caught, weights) for caught in census.caught]
        return census, Samples(classes, sampler is EXPECTED)

    def analyse(self, config: Config, census: Census, within: Samples) -> Mapping[tuple[str, int], Estimate]:
        # Occasions are stacked, so that the closed model is solved once for all of them.
        classes = [np.stack(np.broadcast_arrays(*column)) for column in zip(*within.classes, strict=True)]
        biased = config["closed_model"] == "Mh"
        true = np.stack(np.broadcast_arrays(*census.alive)) if biased and within.expected else None
        if biased:
            size, variance = closed_population.heterogeneity(classes, true)
        else:
            size, variance = (
                closed_population.trap_response
                if config["closed_model"] == "Mb"
                else closed_population.equal_catchability
            )(classes)
        present = size if true is None else true
        scale, recovered = population_scale(present), size / present
        cjs = Cjs.of(census.tally)
        found: dict[tuple[str, int], Estimate] = {}
        drift = NONE
        for i in range(config["occasions"]):
            # A biased estimator also misses its share of the population's own chance drift.
            missed_drift = (1 - recovered[i]) ** 2 * drift if true is not None else NONE
            found["N", i + 1] = Estimate(size[i], variance[i] + missed_drift, scale[i], biased)
            if i + 1 in self.estimable(config)["S"]:
                found["S", i + 1] = cjs.survival(i + 1).estimate
            survival, noise = found["S", min(i + 1, config["occasions"] - 2)][:2]
            deaths = present[i] * survival * (1 - survival)
            drift = np.nan_to_num(survival**2 * drift + deaths)
            if i + 1 in self.estimable(config)["B"]:
                # The survival estimate follows the deaths that really happened, so their variance comes off.
                spread = variance[i + 1] + survival**2 * variance[i] + size[i] ** 2 * noise - recovered[i] ** 2 * deaths
                found["B", i + 1] = Estimate(size[i + 1] - survival * size[i], spread, scale[i + 1], biased)
        return found

    def counts(self, config: Config, values: Values, data: Mapping[str, tuple[Census, Samples]]) -> Iterator[Count]:
        yield from super().counts(config, values, data)
        for g, group in GROUPS.items():
            for i, classes in enumerate(data[g][1].classes, 1):
                if config["closed_model"] == "Mb":
                    column, animals, what = (
                        "First less last",
                        classes[0] - classes[-1],
                        "newly caught in the first sample beyond those in the last",
                    )
                else:
                    repeats = classes[1] if config["closed_model"] == "Mh" else sum(classes[1:], NONE)
                    column, animals, what = "Caught twice", repeats, "caught twice"
                yield Count(
                    f"{group.capitalize()}, occasion {i}",
                    column,
                    animals,
                    f"{group} animals {what} on occasion {i}",
                )

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["closed_model"] == "Mh":
            for name in self.effort(config):
                limit = np.sqrt((1 - values[name]) / values[name])
                message = (
                    f"cv must be under {limit.min():.3g}, "
                    f"the most that a mean capture probability {name} of that size allows."
                )
                yield Flag((values["cv"] > 0) & (values["cv"] >= limit), message, ["cv"])


DESIGN = RobustDesign()

"""Pollock's robust design for two populations (Burnham et al. 1987, 8.3.1)."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.model import closed
from ss_tui.model.design import Count, Estimate, Flag
from ss_tui.model.fields import Config, Input, Role, Setting, Values
from ss_tui.model.numbers import Num
from ss_tui.model.populations import (
    ASSUMPTIONS,
    GROUPS,
    OCCASIONS,
    Census,
    Populations,
    population_scale,
    take_census,
)
from ss_tui.model.reaches import NONE, Shares
from ss_tui.model.sampling import EXPECTED, Sampler
from ss_tui.model.values import RATIO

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

    def inputs(self, c: Config) -> Iterator[Input]:
        yield from super().inputs(c)
        if c["closed_model"] == "Mh":
            yield Input("cv", HETEROGENEITY, 0.4, "how much animals differ in catchability")

    def estimable(self, c: Config) -> Mapping[str, range]:
        k = c["occasions"]
        return {"N": range(1, k + 1), "B": range(1, k - 1), "S": range(1, k - 1)}

    def occasion_title(self, c: Config, occasion: int) -> str:
        return f"{c['samples']} samples" + (", cv {cv}" if c["closed_model"] == "Mh" and occasion == 1 else "")

    def cautions(self, c: Config, v: Values) -> Iterator[Flag]:
        yield Flag(
            v.get("cv", NONE) > 0,
            "Under Mh, N and B come out low by the bias shown, which their SE leaves out: the estimator misses "
            "the animals that are hardest to catch.",
        )

    def sample(self, c: Config, v: Values, group: str, sampler: Sampler) -> tuple[Census, Samples]:
        capture = v[f"P{group}"]
        weights = closed.frequency_chances(capture, v.get("cv", NONE), c["samples"])[1:]
        census = take_census(c, v, group, np.minimum(sum(weights, NONE), 1), sampler)
        if c["closed_model"] == "Mb":
            weights = [(1 - capture) ** j for j in range(c["samples"])]
        classes = [sampler.spread(caught, weights) for caught in census.caught]
        return census, Samples(classes, sampler is EXPECTED)

    def analyse(self, c: Config, census: Census, within: Samples) -> Mapping[tuple[str, int], Estimate]:
        # Occasions are stacked, so that the closed model is solved once for all of them.
        classes = [np.stack(np.broadcast_arrays(*column)) for column in zip(*within.classes, strict=True)]
        biased = c["closed_model"] == "Mh"
        true = np.stack(np.broadcast_arrays(*census.alive)) if biased and within.expected else None
        if biased:
            size, variance = closed.heterogeneity(classes, true)
        else:
            size, variance = (closed.trap_response if c["closed_model"] == "Mb" else closed.equal_catchability)(classes)
        present = size if true is None else true
        scale, recovered = population_scale(present), size / present
        shares = Shares.of(census.tally)
        found: dict[tuple[str, int], Estimate] = {}
        drift = NONE
        for i in range(c["occasions"]):
            # A biased estimator also misses its share of the population's own chance drift.
            missed_drift = (1 - recovered[i]) ** 2 * drift if true is not None else NONE
            found["N", i + 1] = Estimate(size[i], variance[i] + missed_drift, scale[i], biased)
            if i + 1 in self.estimable(c)["S"]:
                found["S", i + 1] = shares.survival(i + 1).estimate
            survival, noise = found["S", min(i + 1, c["occasions"] - 2)][:2]
            deaths = present[i] * survival * (1 - survival)
            drift = np.nan_to_num(survival**2 * drift + deaths)
            if i + 1 in self.estimable(c)["B"]:
                # The survival estimate follows the deaths that really happened, so their variance comes off.
                spread = variance[i + 1] + survival**2 * variance[i] + size[i] ** 2 * noise - recovered[i] ** 2 * deaths
                found["B", i + 1] = Estimate(size[i + 1] - survival * size[i], spread, scale[i + 1], biased)
        return found

    def counts(self, c: Config, v: Values, data: Mapping[str, tuple[Census, Samples]]) -> Iterator[Count]:
        yield from super().counts(c, v, data)
        for g, group in GROUPS.items():
            for i, classes in enumerate(data[g][1].classes, 1):
                if c["closed_model"] == "Mb":
                    column, animals, what = (
                        "First less last",
                        classes[0] - classes[-1],
                        "newly caught in the first sample beyond those in the last",
                    )
                else:
                    repeats = classes[1] if c["closed_model"] == "Mh" else sum(classes[1:], NONE)
                    column, animals, what = "Caught twice", repeats, "caught twice"
                yield Count(
                    f"{group.capitalize()}, occasion {i}",
                    column,
                    animals,
                    f"{group} animals {what} on occasion {i}",
                )

    def conflicts(self, c: Config, v: Values) -> Iterator[Flag]:
        if c["closed_model"] == "Mh":
            for name in self.effort:
                limit = np.sqrt((1 - v[name]) / v[name])
                message = (
                    f"cv must be under {limit.min():.3g}, "
                    f"the most that a mean capture probability {name} of that size allows."
                )
                yield Flag((v["cv"] > 0) & (v["cv"] >= limit), message, ["cv"])


DESIGN = RobustDesign()

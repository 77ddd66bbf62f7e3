"""One release followed past several sites (SampleSize 3, A.2)."""

import math
from collections.abc import Iterator

from ss_tui.model.design import (
    BURNHAM,
    FATES_APART,
    RIVER_QUESTION,
    SAMPLESIZE,
    TAGS_HOLD,
    Count,
    Design,
    Findings,
    Flag,
    Parameter,
)
from ss_tui.model.designs import river
from ss_tui.model.designs.river import reach_name, series
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, REPLICATES, Config, Input, Values, natural_variation, reaches_setting
from ss_tui.model.stats.cjs import Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num


class SingleRelease(Design[Tally]):
    name = "single-release"
    title = "Single release"
    family = RIVER_QUESTION
    keywords = ("PIT", "acoustic", "radio", "telemetry", "smolt", "reach", "CJS", "Cormack", "array", "detection")
    summary = "Survival reach by reach, past two or more sites"
    description = (
        "Release tagged fish above two or more detection sites. Fish missed at one site and seen at a later "
        "one show how well that site detects, which separates survival from detection in every reach but the "
        "last. More fish can be added at any site, and some of those detected can be taken out."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Being detected at one site does not change a fish's chances further down.",
        "Every survivor passes the sites while they are working. A fish that stays upstream counts as dead.",
        "Any death from handling is counted as part of the first reach.",
    )
    method = (
        "Reach survivals are Cormack-Jolly-Seber estimates, with variances evaluated at the expected counts. "
        "Overall survival is their product, and its variance includes the covariance of neighbouring reaches."
    )
    sources = (BURNHAM, SAMPLESIZE)
    settings = (reaches_setting(30), REPLICATES)
    example_config = {"reaches": 3}

    def inputs(self, config: Config) -> Iterator[Input]:
        reaches = config["reaches"]
        yield Input("R0", RELEASE, 1000, "fish released at the top", if_zero="no fish starts at the top")
        for i in range(1, reaches):
            yield Input(f"R{i}", RELEASE, 0, f"fish added at site {i}", optional=True)
        yield from river.survivals(1, reaches, 0.9)
        yield from river.detections(reaches, 0.4, 0.6)
        yield from river.removals(reaches)
        for i in range(1, reaches):
            yield natural_variation(f"sigma{i}", f"S{i}")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        for i in range(1, config["reaches"]):
            yield Parameter(f"S{i}", f"survival from {reach_name(i)}")
        if config["reaches"] > 2:
            yield Parameter("S_overall", f"survival from release to site {config['reaches'] - 1}")

    def diagram(self, config: Config) -> Diagram:
        stops = [Stop("Release"), *river.sites(config["reaches"], ("P", "D", "R"))]
        return Diagram(stops, [Lane("R0 {R0}", river.legs(1, config["reaches"]))])

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        truth = {f"S{i}": values[f"S{i}"] for i in range(1, config["reaches"])}
        if config["reaches"] > 2:
            truth["S_overall"] = math.prod(series(values, "S", config["reaches"], 2), start=values["S1"])
        return truth

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Tally:
        k = config["reaches"]
        river = River(series(values, "S", k), series(values, "P", k), values["SP"], series(values, "D", k))
        return follow(sampler, river, series(values, "R", k, 0))

    def estimate(self, config: Config, values: Values, data: Tally) -> Findings:
        cjs = Cjs.of(data)
        estimates = {f"S{i}": cjs.survival(i).estimate for i in range(1, config["reaches"])}
        if config["reaches"] > 2:
            estimates["S_overall"] = cjs.overall().estimate
        return Findings(estimates)

    def counts(self, config: Config, values: Values, data: Tally) -> Iterator[Count]:
        for i, site in enumerate(data):
            row = f"Site {i}" if i else "Release"
            if i:
                yield Count(row, "Seen", site.seen)
            yield Count(row, "Released", site.again.total)
            yield Count(row, "Seen again", site.again.yes, f"fish seen again after {row.lower()}")
            if i:
                yield Count(row, "Missed, seen later", site.missed)
        yield Count(f"Site {len(data)}", "Seen", still_due(data[-1]))

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        for i in range(1, config["reaches"]):
            emptied = (values[f"D{i}"] == 1) & (values[f"R{i}"] == 0)
            yield Flag(emptied, f"D{i} is 1 and R{i} is 0, so no fish is released from site {i}")


DESIGN = SingleRelease()

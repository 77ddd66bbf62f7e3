"""One release followed past several sites (SampleSize 3, A.2)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from ss_tui.model.design import FATES_APART, RIVER_QUESTION, TAGS_HOLD, Count, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import marked_groups, river
from ss_tui.model.designs.river import reach_name, series, span_name
from ss_tui.model.designs.rivers import single_release_sites
from ss_tui.model.designs.sources import BURNHAM, SAMPLESIZE
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane
from ss_tui.model.fields import RELEASE, REPLICATES, Config, Input, Values, natural_variation, reaches_setting
from ss_tui.model.parts import EditableSites, FitsHistories, SiteChange
from ss_tui.model.stats.cjs import Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num


class SingleRelease(FitsHistories[Tally], EditableSites[Tally]):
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
        "Survival over several reaches is their product, and its variance includes the covariance of neighbours."
    )
    sources = (BURNHAM, SAMPLESIZE)
    settings = (reaches_setting(marked_groups.MOST_SITES), REPLICATES)
    example_config = {"reaches": 3}
    site_setting = "reaches"

    def inputs(self, config: Config) -> Iterator[Input]:
        reaches = config["reaches"]
        yield Input("R0", RELEASE, 1000, "fish released at the top", if_zero="no fish starts at the top")
        for i in range(1, reaches):
            yield Input(f"R{i}", RELEASE, 0, f"fish added at site {i}", optional=True, site=i)
        yield from river.survivals(1, reaches, 0.9)
        yield from river.detections(reaches, 0.4, 0.6)
        yield from river.removals(reaches)
        for i in range(1, reaches):
            yield natural_variation(f"sigma{i}", f"S{i}")._replace(site=i)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        last = config["reaches"] - 1
        for i in range(1, last + 1):
            yield Parameter(f"S{i}", f"survival from {reach_name(i)}", ends=(i - 1, i))
        if last > 1:
            yield Parameter("S_overall", f"survival from {span_name(0, last)}", ends=(0, last))
        for i in range(1, last + 1):
            yield Parameter(f"P{i}", f"detection at site {i}", extra=True)
        yield Parameter("SP", f"survival to site {last + 1} and detection there", extra=True)
        for i in range(1, last):
            for j in range(i + 1, last + 1):
                yield Parameter(f"S{i}to{j}", f"survival from {span_name(i - 1, j)}", extra=True, ends=(i - 1, j))

    def focus(self, config: Config) -> Focus:
        reaches = [f"S{i}" for i in range(1, config["reaches"])]
        return Focus(["S_overall", *reaches] if len(reaches) > 1 else reaches, solved="S1", reported="S1")

    def estimator(self, config: Config) -> str:
        return "the Cormack-Jolly-Seber model"

    def protocol(self, config: Config) -> str:
        return river.NEEDS_TAGS

    def diagram(self, config: Config) -> Diagram:
        stops = [RELEASE_STOP, *river.sites(config["reaches"], ("P", "D", "R"))]
        return Diagram(stops, [Lane("{R0}", river.legs(1, config["reaches"]))])

    def truth(self, config: Config, values: Values) -> Mapping[str, Num]:
        def planned(parameter: Parameter) -> Num:
            return _survival_between(values, *parameter.ends) if parameter.ends else values[parameter.name]

        return Lazy({name: partial(planned, parameter) for name, parameter in self.parameters_by_name(config).items()})

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Tally:
        k = config["reaches"]
        river = River(series(values, "S", k), series(values, "P", k), values["SP"], series(values, "D", k))
        return follow(sampler, river, series(values, "R", k, 0))

    def estimate(self, config: Config, values: Values, data: Tally) -> Findings:
        """Cormack-Jolly-Seber estimates (SampleSize 3, A.2)."""
        cjs = Cjs.of(data)

        def estimated(parameter: Parameter) -> Estimate:
            if parameter.ends:
                return cjs.span(*parameter.ends).estimate
            if parameter.name == "SP":
                return cjs.final().estimate
            return cjs.detection(int(parameter.name.removeprefix("P"))).estimate

        parameters = self.parameters_by_name(config)
        return Findings(Lazy({name: partial(estimated, parameter) for name, parameter in parameters.items()}))

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, ["R0"])
        return {"reaches": marked_groups.require_sites(self.name, groups, 2, marked_groups.MOST_SITES)}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Tally, Mapping[str, float]]:
        (group,) = groups
        releases = {f"R{i}": animals for i, animals in enumerate(group.newly_released()[:-1])}
        return group.tally(), {**releases, **marked_groups.removal_shares(groups)}

    def site_inserted(self, config: Config, site: int) -> SiteChange:
        return single_release_sites.insertion(config["reaches"], site)

    def site_removed(self, config: Config, site: int) -> SiteChange:
        return single_release_sites.removal(config["reaches"], site)

    def counts(self, config: Config, values: Values, data: Tally) -> Iterator[Count]:
        for i, site in enumerate(data):
            row = f"Site {i}" if i else "Release"
            if i:
                yield Count(row, "Seen", site.seen)
            yield Count(row, "Released", site.again.total)
            yield Count(row, "Seen again", site.again.yes, f"fish seen again after {row.lower()}")
            if i:
                yield Count(row, "Missed, seen later", site.missed)
            if i < len(data) - 1:
                lost = f"fish that die or are never seen after {row.lower()}"
                yield Count(row, "Never seen again", site.again.no, lost, tabled=False)
        yield Count(f"Site {len(data)}", "Seen", still_due(data[-1]))

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        for i in range(1, config["reaches"]):
            emptied = (values[f"D{i}"] == 1) & (values[f"R{i}"] == 0)
            yield Flag(emptied, f"D{i} is 1 and R{i} is 0, so no fish is released from site {i}")


def _survival_between(values: Values, start: int, end: int) -> Num:
    return math.prod(series(values, "S", end + 1, start + 2), start=values[f"S{start + 1}"])


DESIGN = SingleRelease()

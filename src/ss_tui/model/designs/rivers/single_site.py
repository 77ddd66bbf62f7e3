"""One release and one detection site (SampleSize 3, A.1)."""

from collections.abc import Iterator

import numpy as np

from ss_tui.model.design import FATES_APART, RIVER_QUESTION, TAGS_HOLD, Count, Design, Findings, Parameter
from ss_tui.model.designs.river import FINAL_LEG, final_chance
from ss_tui.model.designs.sources import SAMPLESIZE
from ss_tui.model.diagram import RELEASE_STOP, Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, Config, Input, Values
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.sampling import Sampler, Split
from ss_tui.numbers import Num


class SingleSite(Design[Split]):
    name = "single-site"
    title = "Single site"
    family = RIVER_QUESTION
    keywords = (
        "return rate",
        "SAR",
        "PIT",
        "binomial",
        "proportion",
        "recovery",
        "at least one",
        "presence",
        "retention",
    )
    summary = "One release, one site: the share that arrive and are seen"
    description = (
        "Release tagged fish and count them at one site downstream. A fish that is not seen may have died or "
        "slipped past, so this gives survival and detection only as a product: a minimum for survival. "
        "To tell the two apart, use Single release with a second site. To be sure of seeing at least so "
        "many, such as one fish in a creek, ask about the number seen."
    )
    assumptions = (TAGS_HOLD, FATES_APART)
    method = "The joint probability of survival and detection is a binomial proportion of the release."
    sources = (SAMPLESIZE,)

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("R", RELEASE, 1000, "fish released", if_zero="no fish is released")
        yield final_chance(0.6, "site 1")._replace(site=1)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("SP", "share that reach site 1 and are seen")
        yield Parameter("seen", "number of fish seen", "count", extra=True, binomial=("R", "SP"))

    def estimator(self, config: Config) -> str:
        return "the share of the release that is seen"

    def protocol(self, config: Config) -> str:
        return "Batch marks will do, so long as no fish is counted twice."

    def diagram(self, config: Config) -> Diagram:
        return Diagram([RELEASE_STOP, Stop("Site 1", "site", "1", key="1")], [Lane("{R}", [FINAL_LEG])])

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        return {"SP": values["SP"], "seen": values["R"] * values["SP"]}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Split:
        return sampler.sight(values["R"], values["SP"])

    def estimate(self, config: Config, values: Values, data: Split) -> Findings:
        """The share seen, with variance SP(1 - SP)/R (SampleSize 3, A.1)."""
        proportion = share(data).estimate
        seen = Estimate(data.yes, proportion.variance * data.total**2, scale=np.maximum(data.total, 1))
        return Findings({"SP": proportion, "seen": seen})

    def counts(self, config: Config, values: Values, data: Split) -> Iterator[Count]:
        yield Count("Released", "Fish", data.total, "fish released")
        yield Count("Seen at the site", "Fish", data.yes, "fish seen")
        yield Count("Never seen", "Fish", data.no, "fish that die or are never seen")


DESIGN = SingleSite()

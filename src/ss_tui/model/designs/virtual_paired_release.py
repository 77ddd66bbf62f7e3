"""Dam passage survival from a virtual release and a pair below the dam (SampleSize 3, A.4)."""

from collections.abc import Iterator

from ss_tui.model.design import DAM_QUESTION, FATES_APART, SAMPLESIZE, TAGS_HOLD, Count, Design, Findings, Parameter
from ss_tui.model.designs import river
from ss_tui.model.designs.river import site_counts
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, SURVIVAL, Config, Input, Values, link_setting
from ss_tui.model.stats.cjs import River, Tally, first_reach, follow
from ss_tui.model.stats.estimates import over, times
from ss_tui.model.stats.sampling import Sampler

Trio = tuple[Tally, Tally, Tally]


class VirtualPairedRelease(Design[Trio]):
    name = "virtual-paired-release"
    title = "Virtual paired"
    family = DAM_QUESTION
    keywords = ("acoustic", "JSATS", "compliance", "standard", "BiOp", "ViPRe")
    summary = "Dam passage, with two live releases below the dam"
    description = (
        "Fish tagged upstream and detected at the dam face form a virtual release, V1. Their survival is "
        "measured to array 1, far enough down that no carcass reaches it. Two more releases, R2 in the "
        "tailrace and R3 at array 1, measure that extra stretch so that it can be divided out."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "No dead fish drifts as far as array 1.",
        "V1 and R2 survive equally well from the tailrace to array 1; R2 and R3 do so from there to array 2.",
        "R2 and R3 are handled alike, so that any death from handling cancels.",
    )
    method = (
        "Dam passage survival is the virtual release's survival to the first array divided by the ratio of "
        "the two downstream releases' survivals, each an independent Cormack-Jolly-Seber estimate. Its "
        "variance combines the delta method with the exact variance of a product."
    )
    sources = (SAMPLESIZE,)
    link = ("R2", "R3")
    settings = (link_setting(*link),)

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("V1", RELEASE, 2500, "tagged fish detected at the dam face", if_zero="no fish passes the dam")
        yield Input("R2", RELEASE, 2000, "fish released in the tailrace", if_zero="S1 cannot be measured")
        yield Input("R3", RELEASE, 2000, "fish released at array 1", if_zero="S1 cannot be measured")
        yield Input("Sdam", SURVIVAL, 0.96, "dam face to tailrace")
        yield Input("S1", SURVIVAL, 0.97, "tailrace to array 1", if_zero="no fish reaches array 1")
        yield Input("S2", SURVIVAL, 0.95, "array 1 to array 2", if_zero="no fish reaches array 2")
        yield from river.detections(3, 0.95, 0.9, "array")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("Sdam", "dam passage survival", "relative survival")

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [Stop("Dam", "dam"), Stop("Tailrace", "point"), *river.sites(3, place="Array")],
            [
                Lane("V1 {V1}", ["Sdam {Sdam}", *river.legs(1, 3)]),
                Lane("R2 {R2}", ["", "", ""], start=1, uncounted=[2]),
                Lane("R3 {R3}", ["", ""], start=2),
            ],
        )

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Trio:
        return (
            follow(
                sampler,
                River([values["Sdam"] * values["S1"], values["S2"]], [values["P1"], values["P2"]], values["SP"]),
                [values["V1"]],
            ),
            follow(sampler, River([values["S1"] * values["S2"]], [values["P2"]], values["SP"]), [values["R2"]]),
            follow(sampler, River([values["S2"]], [values["P2"]], values["SP"]), [values["R3"]]),
        )

    def estimate(self, config: Config, values: Values, data: Trio) -> Findings:
        virtual, tailrace, lower = map(first_reach, data)
        return Findings({"Sdam": over(times(virtual, lower), tailrace)})

    def counts(self, config: Config, values: Values, data: Trio) -> Iterator[Count]:
        for tally, group, first in zip(data, ("V1", "R2", "R3"), (1, 2, 2), strict=True):
            yield from site_counts(tally, group, first, "array")


DESIGN = VirtualPairedRelease()

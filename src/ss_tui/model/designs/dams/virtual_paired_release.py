"""Dam passage survival from a virtual release and a pair below the dam (SampleSize 3, A.4)."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD, Count, Findings, Parameter
from ss_tui.model.designs import marked_groups, river
from ss_tui.model.designs.river import site_counts
from ss_tui.model.designs.sources import SAMPLESIZE
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, SURVIVAL, Config, Input, Values, link_setting
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.cjs import Cjs, River, Tally, first_reach, follow
from ss_tui.model.stats.estimates import Estimate, average, over, times
from ss_tui.model.stats.histories import SEEN, Histories
from ss_tui.model.stats.sampling import Sampler

Trio = tuple[Tally, Tally, Tally]
_RELEASES = ("V1", "R2", "R3")
_DAM_FACE, _ARRAY_1, _ARRAY_2, _LAST_ARRAY = 1, 2, 3, 4
"""Places in a capture history, after the release."""


class VirtualPairedRelease(FitsHistories[Trio]):
    name = "virtual-paired-release"
    title = "Virtual paired"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("dam passage", "JSATS", "acoustic", "compliance", "standard", "BiOp", "ViPRe")
    summary = "Dam passage to a standard, with live releases below"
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
    first_site = _ARRAY_1
    how_fitted = (
        "The first site is the dam face, and V1 is the first group's fish that were seen and not removed there. "
        "R2 and R3 count from the third site, array 2. Sites past the fourth are pooled with it. "
        "S2, P2 and SP are planned as the average of the groups' estimates."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input(
            "V1",
            RELEASE,
            2500,
            "tagged fish detected at the dam face",
            if_zero="no fish passes the dam",
            share_meaning=river.HEARD_AT_THE_DAM,
        )
        yield Input("R2", RELEASE, 2000, "fish released in the tailrace", if_zero="S1 cannot be measured")
        yield Input("R3", RELEASE, 2000, "fish released at array 1", if_zero="S1 cannot be measured")
        yield Input("Sdam", SURVIVAL, 0.96, "dam face to tailrace")
        yield Input("S1", SURVIVAL, 0.97, "tailrace to array 1", if_zero="no fish reaches array 1")
        yield Input("S2", SURVIVAL, 0.95, "array 1 to array 2", if_zero="no fish reaches array 2")
        yield from river.detections(3, 0.95, 0.9, "array")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("Sdam", "dam passage survival", "relative survival", quantity="dam passage")

    def estimator(self, config: Config) -> str:
        return "the ratios of three separate Cormack-Jolly-Seber estimates"

    def protocol(self, config: Config) -> str:
        return river.NEEDS_TAGS

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [Stop("Dam", "dam"), Stop("Tailrace", "point"), *river.sites(3, place="Array")],
            [
                Lane("{V1}", ["[survive ]{Sdam}", *river.legs(1, 3)]),
                Lane("{R2}", ["", "", ""], start=1, uncounted=[2]),
                Lane("{R3}", ["", ""], start=2),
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
        """V1's first-reach survival times R3's over R2's (SampleSize 3, A.4)."""
        virtual, tailrace, lower = map(first_reach, data)
        return Findings({"Sdam": over(times(virtual, lower), tailrace)})

    def estimate_inputs(self, config: Config, values: Values, data: Trio) -> Mapping[str, Estimate]:
        virtual, tailrace, lower = map(Cjs.of, data)
        at_array_2 = [virtual.detection(2), tailrace.detection(1), lower.detection(1)]
        return {
            **self.estimate(config, values, data).estimates,
            "S1": over(tailrace.survival(1).estimate, lower.survival(1).estimate),
            "S2": average([virtual.survival(2).estimate, lower.survival(1).estimate]),
            "P1": virtual.detection(1).estimate,
            "P2": average([detection.estimate for detection in at_array_2]),
            "SP": average([group.final().estimate for group in (virtual, tailrace, lower)]),
        }

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, _RELEASES)
        marked_groups.require_sites(self.name, groups, _LAST_ARRAY)
        marked_groups.require_one_release(self.name, groups)
        return {}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Trio, Mapping[str, float]]:
        upstream, tailrace, lower = groups
        last = range(_LAST_ARRAY, upstream.occasions)
        at_dam = {history: fish for history, fish in upstream.counts.items() if history[_DAM_FACE] == SEEN}
        virtual = upstream._replace(counts=at_dam).merged([[_DAM_FACE], [_ARRAY_1], [_ARRAY_2], last])
        tailrace, lower = (group.merged([[0], [_ARRAY_2], last]) for group in (tailrace, lower))
        releases = marked_groups.first_releases([virtual, tailrace, lower], _RELEASES)
        return (virtual.tally(), tailrace.tally(), lower.tally()), releases

    def counts(self, config: Config, values: Values, data: Trio) -> Iterator[Count]:
        for tally, group, first in zip(data, _RELEASES, (1, 2, 2), strict=True):
            yield from site_counts(tally, group, first, "array")
        yield river.never_seen(data[0][0].again.no, "V1")


DESIGN = VirtualPairedRelease()

"""A treatment and a control release, each followed past several sites (SampleSize 3, A.3)."""

from collections.abc import Iterator

from ss_tui.model.design import (
    BURNHAM,
    DAM_QUESTION,
    FATES_APART,
    SAMPLESIZE,
    TAGS_HOLD,
    Count,
    Design,
    Findings,
    Flag,
    Parameter,
)
from ss_tui.model.designs import river
from ss_tui.model.designs.river import series, site_counts
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import (
    RELEASE,
    REPLICATES,
    SURVIVAL,
    Config,
    Input,
    Values,
    link_setting,
    natural_variation,
    reaches_setting,
)
from ss_tui.model.stats.cjs import River, Tally, first_reach, follow
from ss_tui.model.stats.estimates import over
from ss_tui.model.stats.sampling import Sampler

Pair = tuple[Tally, Tally]


class PairedRelease(Design[Pair]):
    name = "paired-release"
    title = "Paired release"
    family = DAM_QUESTION
    keywords = ("PIT", "acoustic", "spillway", "bypass", "reservoir", "project", "control")
    summary = "Survival through a stretch, against a control below it"
    description = (
        "Release treatment fish above the stretch of interest and control fish just below it, and follow both "
        "past two or more sites. Dividing one group's survival by the other's cancels the river that they "
        "share, and any death from handling."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Both groups survive equally well from the control release to site 1, so they should travel together.",
        "Both groups are tagged, held and handled alike.",
    )
    method = (
        "Treatment survival is the ratio of two independent Cormack-Jolly-Seber estimates of first-reach "
        "survival. Its variance combines the delta method with the exact variance of a product."
    )
    sources = (BURNHAM, SAMPLESIZE)
    link = ("Rt", "Rc")
    settings = (reaches_setting(30), REPLICATES, link_setting(*link))

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("Rt", RELEASE, 1500, "treatment fish, released above", if_zero="there is no treatment group")
        yield Input("Rc", RELEASE, 1500, "control fish, released below", if_zero="there is no control group")
        yield Input("St", SURVIVAL, 0.93, "through the treatment stretch")
        yield Input("Sc", SURVIVAL, 0.9, "control release to site 1", if_zero="no fish reaches site 1")
        yield from river.survivals(2, config["reaches"], 0.9)
        yield from river.detections(config["reaches"], 0.6, 0.7)
        yield from river.removals(config["reaches"])
        yield natural_variation("sigma", "St")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("St", "survival through the stretch", "relative survival")

    def diagram(self, config: Config) -> Diagram:
        k = config["reaches"]
        stops = [Stop("Above"), Stop("Below", "point"), *river.sites(k, ("P", "D"))]
        treatment = Lane("Rt {Rt}", ["St {St}", "Sc {Sc}", *river.legs(2, k)])
        return Diagram(stops, [treatment, Lane("Rc {Rc}", ["Sc {Sc}", *[""] * (k - 1)], start=1)])

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Pair:
        k = config["reaches"]
        control = River(
            [values["Sc"], *series(values, "S", k, 2)], series(values, "P", k), values["SP"], series(values, "D", k)
        )
        treatment = control._replace(survival=[values["St"] * values["Sc"], *control.survival[1:]])
        return follow(sampler, treatment, [values["Rt"]]), follow(sampler, control, [values["Rc"]])

    def estimate(self, config: Config, values: Values, data: Pair) -> Findings:
        return Findings({"St": over(first_reach(data[0]), first_reach(data[1]))})

    def counts(self, config: Config, values: Values, data: Pair) -> Iterator[Count]:
        yield from site_counts(data[0], "Rt")
        yield from site_counts(data[1], "Rc")

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(values["D1"] == 1, "D1 is 1, so no fish seen at site 1 is ever seen again")


DESIGN = PairedRelease()

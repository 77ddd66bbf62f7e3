"""A treatment and a control release, each followed past several sites (SampleSize 3, A.3)."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD, Count, Findings, Flag, Parameter
from ss_tui.model.designs import marked_groups, river
from ss_tui.model.designs.dams import relative_survival
from ss_tui.model.designs.river import series, site_counts
from ss_tui.model.designs.sources import BURNHAM, SAMPLESIZE
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import (
    REPLICATES,
    SURVIVAL,
    Config,
    Input,
    Values,
    link_setting,
    natural_variation,
    reaches_setting,
)
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.cjs import Cjs, River, Tally, first_reach, follow
from ss_tui.model.stats.estimates import Estimate, average, over
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Sampler

Pair = tuple[Tally, Tally]


class PairedRelease(FitsHistories[Pair]):
    name = "paired-release"
    title = "Paired release"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("spillway", "bypass", "PIT", "acoustic", "reservoir", "project", "control")
    summary = "Survival through a stretch, against a control below it"
    description = (
        "Release treatment fish above the stretch of interest and control fish just below it, and follow both "
        "past two or more sites. Dividing one group's survival by the other's cancels the river that they "
        "share, and any death from handling. St is above 1 if the treatment group does better. "
        "With batch marks, use Ricker."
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
    settings = (reaches_setting(marked_groups.MOST_SITES), REPLICATES, link_setting(*link))
    how_fitted = "Detection, and survival below site 1, are planned as the average of the two groups' estimates."

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from relative_survival.inputs(1500, 0.93)
        yield Input("Sc", SURVIVAL, 0.9, "control release to site 1", if_zero="no fish reaches site 1")
        yield from river.survivals(2, config["reaches"], 0.9)
        yield from river.detections(config["reaches"], 0.6, 0.7)
        yield from river.removals(config["reaches"])
        yield natural_variation("sigma", "St")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield relative_survival.PARAMETER

    def estimator(self, config: Config) -> str:
        return "the ratio of two Cormack-Jolly-Seber estimates"

    def protocol(self, config: Config) -> str:
        return river.NEEDS_TAGS

    def diagram(self, config: Config) -> Diagram:
        k = config["reaches"]
        stops = [Stop("Above"), Stop("Below", "point"), *river.sites(k, ("P", "D"))]
        treatment = Lane("treated {Rt}", ["[survive ]{St}", "[survive ]{Sc}", *river.legs(2, k)])
        return Diagram(stops, [treatment, Lane("control {Rc}", ["[survive ]{Sc}", *[""] * (k - 1)], start=1)])

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Pair:
        k = config["reaches"]
        control = River(
            [values["Sc"], *series(values, "S", k, 2)], series(values, "P", k), values["SP"], series(values, "D", k)
        )
        treatment = control._replace(survival=[values["St"] * values["Sc"], *control.survival[1:]])
        return follow(sampler, treatment, [values["Rt"]]), follow(sampler, control, [values["Rc"]])

    def estimate(self, config: Config, values: Values, data: Pair) -> Findings:
        """The ratio of the two groups' survivals to site 1 (SampleSize 3, A.3)."""
        treatment, control = data
        return Findings({"St": over(first_reach(treatment), first_reach(control))})

    def estimate_inputs(self, config: Config, values: Values, data: Pair) -> Mapping[str, Estimate]:
        groups = [Cjs.of(tally) for tally in data]
        found = {**self.estimate(config, values, data).estimates, "Sc": first_reach(data[1])}
        for i in range(2, config["reaches"]):
            found[f"S{i}"] = average([group.survival(i).estimate for group in groups])
        for i in range(1, config["reaches"]):
            found[f"P{i}"] = average([group.detection(i).estimate for group in groups])
        found["SP"] = average([group.final().estimate for group in groups])
        return found

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, relative_survival.RELEASES)
        marked_groups.require_one_release(self.name, groups)
        return {"reaches": marked_groups.require_sites(self.name, groups, 2, marked_groups.MOST_SITES)}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Pair, Mapping[str, float]]:
        treatment, control = groups
        releases = marked_groups.first_releases(groups, relative_survival.RELEASES)
        return (treatment.tally(), control.tally()), releases | marked_groups.removal_shares(groups)

    def counts(self, config: Config, values: Values, data: Pair) -> Iterator[Count]:
        treatment, control = data
        yield from site_counts(treatment, "Rt")
        yield from site_counts(control, "Rc")
        yield river.never_seen(treatment[0].again.no, "Rt")

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        return relative_survival.past_certain(values, ["Sc"], "reaching site 1")

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        return relative_survival.suspect_percent(values)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(values["D1"] == 1, "D1 is 1, so no fish seen at site 1 is ever seen again")


DESIGN = PairedRelease()

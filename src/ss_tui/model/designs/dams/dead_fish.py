"""Turbine survival from one net, corrected by a release of dead fish (Burnham et al. 1987, 8.4.2)."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model.design import DAM_QUESTION, FATES_APART, Count, Findings, Flag, Parameter
from ss_tui.model.designs import marked_groups
from ss_tui.model.designs.sources import BURNHAM
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import (
    CARCASS,
    DETECTION,
    RELEASE,
    REPLICATES,
    SURVIVAL,
    Config,
    Input,
    Values,
    link_setting,
    natural_variation,
)
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Sampler, Split

Catch = tuple[Split, Split, Split]
_RELEASES = ("Rt", "Rc", "Rd")


class DeadFish(FitsHistories[Catch]):
    name = "dead-fish"
    title = "Dead fish"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("net", "fyke", "carcass", "turbine")
    summary = "Turbine survival from a net that also catches carcasses"
    description = (
        "At a small dam, treatment fish go through the turbine, controls go in below it, and a net just "
        "downstream catches both. The net takes carcasses too, and some fish die in it, so its dead cannot "
        "be read as turbine deaths. A release of dead fish measures how readily it takes a carcass."
    )
    assumptions = (
        "Fish released dead reach the net, and are caught, just as fish killed by the turbine are.",
        "Live treatment and control fish are equally catchable.",
        "No fish dies naturally between the tailrace and the net, so the net must be close to the dam.",
        FATES_APART,
        "The data can hardly test any of this. Burnham et al. advise replicating the experiment.",
    )
    method = (
        "Treatment survival is the treatment recovery rate less that of dead fish, divided by the control "
        "recovery rate less that of dead fish. The delta-method variance adds the dead fish's term, which "
        "section 8.4.2 of the source prints with a factor of -2."
    )
    sources = (BURNHAM,)
    link = ("Rt", "Rc")
    settings = (REPLICATES, link_setting(*link))
    how_fitted = "A fish counts as netted, alive or dead, if it was seen at any site."

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("Rt", RELEASE, 500, "live fish put through the turbine", if_zero="there is no treatment group")
        yield Input("Rc", RELEASE, 500, "live controls put in the tailrace", if_zero="there is no control group")
        yield Input("Rd", RELEASE, 150, "dead fish put through the turbine", if_zero="P_dead is not measured")
        yield Input("S", SURVIVAL, 0.85, "through the turbine")
        yield Input("P_live", DETECTION, 0.7, "a live fish is netted")
        yield Input("P_dead", CARCASS, 0.15, "a carcass is netted")
        yield natural_variation("sigma", "S")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("S", "survival through the turbine", "relative survival")

    def estimator(self, config: Config) -> str:
        return "the ratio of the shares recovered, each less that of the dead fish"

    def protocol(self, config: Config) -> str:
        return "Batch marks will do, one for each of the three groups. Individual tags add nothing."

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [Stop("Turbine", "dam"), Stop("Tailrace", "point"), Stop("Net", "net")],
            [
                Lane("live {Rt}", ["[survive ]{S}", "netted {P_live}"]),
                Lane("", ["killed", "netted {P_dead}"], dead=True, forks=True),
                Lane("dead {Rd}", ["", "netted {P_dead}"], dead=True),
                Lane("control {Rc}", ["netted {P_live}"], start=1),
            ],
        )

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Catch:
        treated = values["S"] * values["P_live"] + (1 - values["S"]) * values["P_dead"]
        return (
            sampler.sight(values["Rt"], treated),
            sampler.sight(values["Rc"], values["P_live"]),
            sampler.sight(values["Rd"], values["P_dead"]),
        )

    def estimate(self, config: Config, values: Values, data: Catch) -> Findings:
        """The estimator of Burnham et al. (1987, 8.4.2), with its variance by the delta method."""
        treated, control, dead = map(share, data)
        return Findings({"S": ((treated - dead) / (control - dead)).estimate})

    def estimate_inputs(self, config: Config, values: Values, data: Catch) -> Mapping[str, Estimate]:
        _, control, dead = map(share, data)
        return {**self.estimate(config, values, data).estimates, "P_live": control.estimate, "P_dead": dead.estimate}

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, _RELEASES)
        marked_groups.require_sites(self.name, groups, 1)
        marked_groups.require_one_release(self.name, groups)
        return {}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Catch, Mapping[str, float]]:
        treated, control, dead = (group.tally()[0].again for group in groups)
        return (treated, control, dead), marked_groups.first_releases(groups, _RELEASES)

    def counts(self, config: Config, values: Values, data: Catch) -> Iterator[Count]:
        for group, split in zip(_RELEASES, data, strict=True):
            yield Count("Released", group, split.total, f"{group} fish released")
            yield Count("Netted", group, split.yes)
        gap = values["Rc"] * abs(values["P_live"] - values["P_dead"])
        yield Count("Netted beyond the carcass rate", "Rc", gap, "controls netted beyond the carcass rate")
        yield Count("Not netted", "Rt", data[0].no, "Rt fish that are never netted", tabled=False)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(
            values["P_live"] == values["P_dead"],
            "P_live equals P_dead, so the catch is the same whether fish live or die",
        )


DESIGN = DeadFish()

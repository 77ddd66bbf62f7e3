"""Two releases recovered at one site (SampleSize 3, A.5)."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.model.design import DAM_QUESTION, FATES_APART, TAGS_HOLD, Count, Findings, Flag, Parameter
from ss_tui.model.designs import marked_groups, river
from ss_tui.model.designs.dams import relative_survival
from ss_tui.model.designs.sources import SAMPLESIZE
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, SURVIVAL, Config, Input, Values, link_setting
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.estimates import Estimate, without_error
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import Sampler, Split

Recoveries = tuple[Split, Split]


class Ricker(FitsHistories[Recoveries]):
    name = "ricker"
    title = "Ricker"
    family = DAM_QUESTION
    animals = "fish"
    keywords = ("balloon", "HI-Z", "turbine", "spillway", "transport", "barge", "coded wire", "batch")
    summary = "Two releases, one site; also balloon tags and transport"
    description = (
        "Release a treatment and a control group and compare the shares recovered at one site. It also serves "
        "balloon-tag studies (P is the chance of retrieval) and comparisons of transported with in-river fish "
        "(Sc is 1, P is the in-river return rate, and St is 2 if transported fish return twice as often)."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Below the control release both groups survive, and are detected, equally well. One site cannot test this.",
    )
    method = "Treatment survival is Ricker's ratio of two binomial recovery rates, with a delta-method variance."
    sources = (SAMPLESIZE,)
    link = ("Rt", "Rc")
    settings = (link_setting(*link),)
    how_fitted = (
        "A fish counts as recovered if it was seen at any site. That cannot tell the controls' survival from "
        "their detection, so Sc is planned as 1 and P as the share of controls recovered."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        yield from relative_survival.inputs(500, 0.92)
        yield Input("Sc", SURVIVAL, 0.95, "control release to the site", if_zero="no fish reaches the site")
        yield Input(
            "P",
            DETECTION,
            0.8,
            "seen or recovered at the site",
            if_zero="no fish is seen at the site",
            array=True,
        )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield relative_survival.PARAMETER

    def estimator(self, config: Config) -> str:
        return "the ratio of the two shares recovered"

    def protocol(self, config: Config) -> str:
        return "Batch marks will do, one for each group: only the share ever seen counts, so count each fish once."

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [Stop("Above"), Stop("Below", "point"), Stop("Recovery", "site", "1", ["sees {P}"])],
            [
                Lane("treated {Rt}", ["[survive ]{St}", "[survive ]{Sc}"]),
                Lane("control {Rc}", ["[survive ]{Sc}"], start=1),
            ],
        )

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Recoveries:
        recovery = values["Sc"] * values["P"]
        return sampler.sight(values["Rt"], values["St"] * recovery), sampler.sight(values["Rc"], recovery)

    def estimate(self, config: Config, values: Values, data: Recoveries) -> Findings:
        """The ratio of the two recovery rates (SampleSize 3, A.5, with Rc for its misprinted Pc)."""
        treatment, control = map(share, data)
        return Findings({"St": (treatment / control).estimate})

    def estimate_inputs(self, config: Config, values: Values, data: Recoveries) -> Mapping[str, Estimate]:
        return {**self.estimate(config, values, data).estimates, "Sc": without_error(1), "P": share(data[1]).estimate}

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, relative_survival.RELEASES)
        marked_groups.require_sites(self.name, groups, 1)
        marked_groups.require_one_release(self.name, groups)
        return {}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Recoveries, Mapping[str, float]]:
        treatment, control = (group.tally()[0].again for group in groups)
        return (treatment, control), marked_groups.first_releases(groups, relative_survival.RELEASES)

    def counts(self, config: Config, values: Values, data: Recoveries) -> Iterator[Count]:
        for group, split in zip(relative_survival.RELEASES, data, strict=True):
            yield Count("Released", group, split.total)
            yield Count("Seen at the site", group, split.yes, f"{group} fish seen at the site")
        yield river.never_seen(data[0].no, "Rt")

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        return relative_survival.past_certain(values, ["Sc", "P"], "being recovered")

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        return relative_survival.suspect_percent(values)


DESIGN = Ricker()

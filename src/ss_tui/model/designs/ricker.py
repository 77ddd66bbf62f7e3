"""Two releases recovered at one site (SampleSize 3, A.5)."""

from collections.abc import Iterator

from ss_tui.model.design import DAM_QUESTION, FATES_APART, SAMPLESIZE, TAGS_HOLD, Count, Design, Findings, Parameter
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Values, link_setting
from ss_tui.model.stats.delta import share
from ss_tui.model.stats.sampling import Sampler, Split

Recoveries = tuple[Split, Split]


class Ricker(Design[Recoveries]):
    name = "ricker"
    title = "Ricker"
    family = DAM_QUESTION
    keywords = ("balloon", "HI-Z", "turbine", "spillway", "transport", "barge", "coded wire", "batch")
    summary = "Two releases, one site; also balloon tags and transport"
    description = (
        "Release a treatment and a control group and compare the shares recovered at one site. Batch marks "
        "are enough. It also serves balloon-tag studies (P is the chance of retrieval) and comparisons of "
        "transported with in-river fish (make the group that does better the control, and P its return rate)."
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

    def inputs(self, config: Config) -> Iterator[Input]:
        yield Input("Rt", RELEASE, 500, "treatment fish, released above", if_zero="there is no treatment group")
        yield Input("Rc", RELEASE, 500, "control fish, released below", if_zero="there is no control group")
        yield Input("St", SURVIVAL, 0.92, "through the treatment stretch")
        yield Input("Sc", SURVIVAL, 0.95, "control release to the site", if_zero="no fish reaches the site")
        yield Input(
            "P",
            DETECTION,
            0.8,
            "seen or recovered at the site",
            if_zero="no fish is seen at the site",
            array="detection",
        )

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("St", "survival through the stretch", "relative survival")

    def diagram(self, config: Config) -> Diagram:
        return Diagram(
            [Stop("Above"), Stop("Below", "point"), Stop("Recovery", "site", "1", ["P {P}"])],
            [Lane("Rt {Rt}", ["St {St}", "Sc {Sc}"]), Lane("Rc {Rc}", ["Sc {Sc}"], start=1)],
        )

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Recoveries:
        recovery = values["Sc"] * values["P"]
        return sampler.split(values["Rt"], values["St"] * recovery), sampler.split(values["Rc"], recovery)

    def estimate(self, config: Config, values: Values, data: Recoveries) -> Findings:
        return Findings({"St": (share(data[0]) / share(data[1])).estimate})

    def counts(self, config: Config, values: Values, data: Recoveries) -> Iterator[Count]:
        for group, split in zip(("Rt", "Rc"), data, strict=True):
            yield Count("Released", group, split.total)
            yield Count("Seen at the site", group, split.yes, f"{group} fish seen at the site")


DESIGN = Ricker()

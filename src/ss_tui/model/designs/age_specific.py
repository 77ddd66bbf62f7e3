"""Treatment effects on young and adults apart (Burnham et al. 1987, 8.3.2; Pollock's age model)."""

from collections.abc import Iterator
from typing import NamedTuple

from ss_tui.model.delta import Noisy, mean, share
from ss_tui.model.design import BURNHAM, FATES_APART, TAGS_HOLD, Count, Design, Findings, Parameter
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Setting, Values
from ss_tui.model.numbers import Num
from ss_tui.model.reaches import River, Shares, Tally, follow, still_due
from ss_tui.model.sampling import Sampler, Split

GROUPS = {"c": "control", "t": "treatment"}


class Group(NamedTuple):
    adults: Tally
    young: list[Split]
    """Of the young marked on each occasion, how many are ever caught again."""


Groups = dict[str, Group]


class AgeSpecific(Design[Groups]):
    name = "age-specific"
    title = "Age specific"
    family = "Experiments"
    summary = "Whether a treatment harms young and adults differently"
    description = (
        "On every occasion but the last, mark new young and new adults in both a control and a treatment "
        "group, and record recaptures. The young are adults by the next occasion. You get the treatment's "
        "effect on each age, and the difference between the two effects."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Age is known without error at marking, and the young are adults after exactly one interval.",
        "An animal that leaves the study area never returns, and counts as dead.",
        "Every animal caught is released unharmed.",
    )
    method = (
        "Survival of young and adults is estimated for each interval and group by Pollock's age-dependent "
        "extension of the Jolly-Seber model. Effects are ratios of mean survival, treatment over control, "
        "with delta-method variances that include the covariances between intervals and ages."
    )
    sources = (BURNHAM,)
    settings = (Setting("occasions", "Occasions", "times that animals are caught", range(3, 21)),)
    example_config = {"occasions": 5}

    def inputs(self, c: Config) -> Iterator[Input]:
        times = 2 * (c["occasions"] - 1)
        yield Input(
            "R_young",
            RELEASE,
            200,
            "young marked per group and occasion",
            times=times,
            if_zero="no young are marked",
        )
        yield Input(
            "R_adult",
            RELEASE,
            200,
            "adults marked per group and occasion",
            times=times,
            if_zero="no adult is marked at first",
        )
        for g, young, adult in (("c", 0.55, 0.75), ("t", 0.42, 0.7)):
            yield Input(
                f"S{g}_young",
                SURVIVAL,
                young,
                f"{GROUPS[g]} young, one interval",
                if_zero=f"no {GROUPS[g]} young survive",
            )
            yield Input(
                f"S{g}_adult",
                SURVIVAL,
                adult,
                f"{GROUPS[g]} adults, one interval",
                if_zero=f"no {GROUPS[g]} adult survives",
            )
        yield Input("P", DETECTION, 0.5, "caught on one occasion", if_zero="no animal is recaptured")

    def parameters(self, c: Config) -> Iterator[Parameter]:
        yield Parameter("Srel_young", "young, treatment/control", survival=False)
        yield Parameter("Srel_adult", "adults, treatment/control", survival=False)
        yield Parameter("interaction", "Srel_young minus Srel_adult", survival=False)

    def diagram(self, c: Config) -> Diagram:
        k = c["occasions"]
        stops = [Stop("Occ. 1")]
        stops += [Stop(f"Occ. {i}", "site", str(i), ["P {P}", *["+ marks"] * (i < k)]) for i in range(2, k + 1)]
        lanes = []
        for g, group in GROUPS.items():
            lanes.append(Lane(f"{group} young {{R_young}}", [f"S {{S{g}_young}}"], merges=True))
            lanes.append(Lane(f"{group} adults {{R_adult}}", [f"S {{S{g}_adult}}", *[""] * (k - 2)]))
        return Diagram(stops, lanes)

    def truth(self, c: Config, v: Values) -> dict[str, Num]:
        young, adult = v["St_young"] / v["Sc_young"], v["St_adult"] / v["Sc_adult"]
        return {"Srel_young": young, "Srel_adult": adult, "interaction": young - adult}

    def observe(self, c: Config, v: Values, sampler: Sampler) -> Groups:
        intervals = c["occasions"] - 2
        groups = {}
        for g in GROUPS:
            river = River([v[f"S{g}_adult"]] * intervals, [v["P"]] * intervals, v[f"S{g}_adult"] * v["P"])
            arriving = [*river.outlook()[1], v["P"]]
            young = [sampler.split(v["R_young"], v[f"S{g}_young"] * chance) for chance in arriving]
            adults = follow(sampler, river, [v["R_adult"]] * (intervals + 1), [split.yes for split in young])
            groups[g] = Group(adults, young)
        return groups

    def estimate(self, c: Config, v: Values, data: Groups) -> Findings:
        young, adult = (t / c for t, c in zip(_survivals(data["t"]), _survivals(data["c"]), strict=True))
        effects = {"Srel_young": young, "Srel_adult": adult, "interaction": young - adult}
        return Findings({name: effect.estimate for name, effect in effects.items()})

    def counts(self, c: Config, v: Values, data: Groups) -> Iterator[Count]:
        for g, (adults, young) in data.items():
            group = GROUPS[g]
            caught = [*(site.seen for site in adults), still_due(adults[-1]) + young[-1].yes]
            for i, recaptured in enumerate(caught):
                row = f"{group.capitalize()}, occasion {i + 1}"
                yield Count(row, "Recaptured", recaptured)
                if i < len(adults):
                    later = f"seen again after occasion {i + 1}"
                    yield Count(row, "Adults seen again", adults[i].again.yes, f"{group} adults {later}")
                    yield Count(
                        row,
                        "Young seen again",
                        young[i].yes,
                        f"{group} young {later}" * (i < len(adults) - 1),
                    )


def _survivals(group: Group) -> tuple[Noisy, Noisy]:
    shares = Shares.of(group.adults)
    intervals = range(1, len(group.adults))
    young = mean([share(group.young[i - 1]) * shares.alive_per_known(i) for i in intervals])
    return young, mean([shares.survival(i) for i in intervals])


DESIGN = AgeSpecific()

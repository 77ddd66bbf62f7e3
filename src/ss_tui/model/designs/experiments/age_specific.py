"""Treatment effects on young and adults apart (Burnham et al. 1987, 8.3.2; Pollock's age model)."""

from collections.abc import Iterator
from typing import NamedTuple

from ss_tui.model.design import FATES_APART, GROUPS_QUESTION, TAGS_HOLD, Count, Design, Findings, Focus, Parameter
from ss_tui.model.designs.sources import BURNHAM
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Setting, Values
from ss_tui.model.stats.cjs import ZERO, Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.delta import Statistic, mean, share
from ss_tui.model.stats.sampling import Sampler, Split
from ss_tui.numbers import Num

GROUPS = {"c": "control", "t": "treatment"}


class Group(NamedTuple):
    adults: Tally
    young: list[Split]
    """Of the young marked on each occasion, how many are ever caught again."""


Groups = dict[str, Group]


class AgeSpecific(Design[Groups]):
    name = "age-specific"
    title = "Age specific"
    family = GROUPS_QUESTION
    keywords = ("young", "adult", "juvenile", "banding")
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
    settings = (Setting("occasions", "Occasions", "times that animals are caught", range(3, 21), effort=True),)
    example_config = {"occasions": 5}

    def inputs(self, config: Config) -> Iterator[Input]:
        times = 2 * (config["occasions"] - 1)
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
                f"{GROUPS[g]} young surviving an interval",
                if_zero=f"no {GROUPS[g]} young survive",
            )
            yield Input(
                f"S{g}_adult",
                SURVIVAL,
                adult,
                f"{GROUPS[g]} adults surviving an interval",
                if_zero=f"no {GROUPS[g]} adult survives",
            )
        yield Input("P", DETECTION, 0.5, "caught on one occasion", if_zero="no animal is recaptured")

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield Parameter("Srel_young", "relative survival of treated young", "ratio")
        yield Parameter("Srel_adult", "relative survival of treated adults", "ratio")
        yield Parameter("interaction", "relative survival of young minus adults", "difference")

    def focus(self, config: Config) -> Focus:
        return super().focus(config)._replace(featured=["interaction", "Srel_young", "Srel_adult"])

    def estimator(self, config: Config) -> str:
        return "Pollock's age model, fitted to each group apart"

    def protocol(self, config: Config) -> str:
        return "Individual tags are needed, and each animal's age at marking: the model uses complete histories."

    def diagram(self, config: Config) -> Diagram:
        k = config["occasions"]
        stops = [Stop("Catch 1")]
        for i in range(2, k + 1):
            stops.append(Stop(f"Catch {i}", "site", str(i), ["catches {P}", "+ marks"] if i < k else ["catches {P}"]))
        lanes = []
        for g, group in GROUPS.items():
            lanes.append(Lane(f"{group} young {{R_young}}", [f"[survive ]{{S{g}_young}}"], merges=True))
            lanes.append(Lane(f"{group} adults {{R_adult}}", [f"[survive ]{{S{g}_adult}}", *[""] * (k - 2)]))
        return Diagram(stops, lanes)

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        young, adult = values["St_young"] / values["Sc_young"], values["St_adult"] / values["Sc_adult"]
        return {"Srel_young": young, "Srel_adult": adult, "interaction": young - adult}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Groups:
        intervals = config["occasions"] - 2
        groups = {}
        for g in GROUPS:
            river = River(
                [values[f"S{g}_adult"]] * intervals, [values["P"]] * intervals, values[f"S{g}_adult"] * values["P"]
            )
            arriving = [*river.outlook()[1], values["P"]]
            young = [sampler.sight(values["R_young"], values[f"S{g}_young"] * chance) for chance in arriving]
            adults = follow(sampler, river, [values["R_adult"]] * (intervals + 1), [split.yes for split in young])
            groups[g] = Group(adults, young)
        return groups

    def estimate(self, config: Config, values: Values, data: Groups) -> Findings:
        """Burnham et al. (1987, 8.3.2) give no variances: these are by the delta method."""
        young, adult = (t / c for t, c in zip(_survivals(data["t"]), _survivals(data["c"]), strict=True))
        effects = {"Srel_young": young, "Srel_adult": adult, "interaction": young - adult}
        return Findings({name: effect.estimate for name, effect in effects.items()})

    def counts(self, config: Config, values: Values, data: Groups) -> Iterator[Count]:
        for g, (adults, young) in data.items():
            group = GROUPS[g]
            caught = [*(site.seen for site in adults), still_due(adults[-1]) + young[-1].yes]
            for i, recaptured in enumerate(caught):
                row = f"{group.capitalize()}, occasion {i + 1}"
                yield Count(row, "Recaptured", recaptured)
                if i < len(adults):
                    later = f"seen again after occasion {i + 1}"
                    yield Count(row, "Adults seen again", adults[i].again.yes, f"{group} adults {later}")
                    # The young of the last release add nothing to an estimable interval.
                    critical = f"{group} young {later}" if i < len(adults) - 1 else ""
                    yield Count(row, "Young seen again", young[i].yes, critical)
            intervals = range(len(adults) - 1)
            never_seen = {"young": [young[i].no for i in intervals], "adults": [adults[i].again.no for i in intervals]}
            for age, by_interval in never_seen.items():
                described = f"{group} {age} never seen again"
                yield Count(group, f"Never, {age}", sum(by_interval, ZERO), described, tabled=False)


def _survivals(group: Group) -> tuple[Statistic, Statistic]:
    """Mean survival of young and of adults (Pollock 1981).

    The young's is their share seen again, times the marked adults alive for each one known to be.
    """
    cjs = Cjs.of(group.adults)
    intervals = range(1, len(group.adults))
    young = mean([share(group.young[i - 1]) * cjs.alive_per_known(i) for i in intervals])
    return young, mean([cjs.survival(i) for i in intervals])


DESIGN = AgeSpecific()

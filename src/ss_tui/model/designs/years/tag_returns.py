"""Harvest and survival from the tags that anglers or hunters send back (Brownie et al. 1985)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ss_tui.model import kinds
from ss_tui.model.design import FATES_APART, TAGS_HOLD, YEARS_QUESTION, Count, Design, Findings, Flag, Parameter
from ss_tui.model.designs.sources import BROWNIE
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, SURVIVAL, Config, Input, Role, Setting, Values
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting import recoveries
from ss_tui.model.stats.fitting.edges import limit_at_edges
from ss_tui.model.stats.fitting.recoveries import Returns
from ss_tui.model.stats.sampling import EXPECTED, Sampler

HARVEST = Role(
    "Harvest",
    kinds.PROBABILITY,
    "The exploitation or harvest rate: of those alive at the start of a year, the share that anglers or hunters take "
    "in it. The study will estimate the real value.",
)
REPORTING = Role(
    "Harvest",
    kinds.PROBABILITY,
    "Of the ordinary tags on harvested animals, the share that are sent back. Reward tags estimate it. Without them "
    "it is taken as known, and the harvest rate is only as good as this guess.",
)
_MODELS = {"constant": "one survival and harvest rate", "yearly": "both differ by year"}
_FEWEST_REWARD_TAGS = 10
_ROUNDING = 1e-9


class TagReturns(Design[Returns]):
    name = "tag-returns"
    title = "Tag returns"
    family = YEARS_QUESTION
    keywords = (
        "exploitation",
        "harvest",
        "anglers",
        "hunters",
        "reward tags",
        "reporting rate",
        "fishing mortality",
        "band recovery",
        "dead recovery",
        "Floy",
        "T-bar",
        "walleye",
        "bass",
        "ducks",
        "waterfowl",
        "Brownie",
    )
    summary = "Harvest rate and survival, from tags that are sent back"
    description = (
        "Tag animals before the season, and count the tags that anglers or hunters send back. One year gives the "
        "share harvested, and two or more give survival too. Not every tag is reported, so put out some with a "
        "reward so high that all of those are: the two kinds together estimate the reporting rate. Choose yearly "
        "if survival and harvest differ between years, which needs new tags every year."
    )
    assumptions = (
        TAGS_HOLD,
        FATES_APART,
        "Tagged animals mix with the rest before the season, and are as likely to be taken.",
        "A tag that comes back is from a harvested animal, and its year is right. Catch and release is not counted.",
        "Every high-reward tag is reported, and the reward does not change how people fish or hunt.",
        "The reporting rate is the same in every year. Under constant, so are survival and harvest.",
    )
    method = (
        "Returns follow the band-recovery models of Brownie et al., with the recovery rate as the harvest rate times "
        "the reporting rate. Constant rates are fitted by maximum likelihood, with variances from the expected "
        "information. Yearly rates have closed forms, and their means have delta-method variances. The reporting "
        "rate is estimated from high-reward tags if there are any, and is otherwise taken as known."
    )
    sources = (BROWNIE,)
    settings = (
        Setting("years", "Years", "seasons in which tags come back", range(1, 41), effort=True),
        Setting("model", "Model", "whether the rates differ by year", tuple(_MODELS), _MODELS),
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        later_years, is_yearly = config["years"] - 1, config["model"] == "yearly"
        yield Input("R1", RELEASE, 500, "ordinary tags at the start", if_zero="no ordinary tag goes out at the start")
        if later_years:
            meaning = "ordinary tags in each later year"
            yield Input("R", RELEASE, 500 if is_yearly else 0, meaning, optional=not is_yearly, times=later_years)
        if not is_yearly:
            meaning = "high-reward tags at the start"
            yield Input("Rr", RELEASE, 0, meaning, optional=True, at_least=_FEWEST_REWARD_TAGS)
        if later_years:
            yield Input("S", SURVIVAL, 0.55, "survival over one year, harvest included")
        yield Input("u", HARVEST, 0.2, "share harvested in a year", if_zero="no animal is harvested")
        meaning, if_zero = "share of ordinary tags reported", "no ordinary tag is sent back"
        yield Input("reporting", REPORTING, 0.6, meaning, if_zero=if_zero, assumed=True)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        mean = "mean " if config["model"] == "yearly" else ""
        yield Parameter("u", f"{mean}share harvested in a year")
        if config["years"] > 1:
            yield Parameter("S", f"{mean}annual survival", quantity="annual survival")
        if config["model"] == "constant":
            yield Parameter("reporting", "share of ordinary tags reported", needs="Rr")

    def notes(self, config: Config) -> Sequence[str]:
        if config["model"] == "yearly":
            return (
                "The reporting rate is taken as known, so u is only as good as that guess. Survival does not rest on "
                "it. Its mean leaves out the last year, after which no tag comes back.",
            )
        return ("Without reward tags the reporting rate is taken as known, so u is only as good as that guess.",)

    def estimator(self, config: Config) -> str:
        if config["model"] == "yearly":
            return "the means of Brownie's yearly estimates"
        return "Brownie's model with constant rates" if config["years"] > 1 else "the shares of tags that come back"

    def protocol(self, config: Config) -> str:
        return "Each tag must show where to send it and any reward, and tell you the year in which it was put out."

    def needs_fit(self, config: Config) -> bool:
        return bool(config["model"] == "constant" and config["years"] > 1)

    def diagram(self, config: Config) -> Diagram:
        last = config["years"]
        stops, legs = [Stop("Tagged")], []
        for year in dict.fromkeys((1, min(2, last), last)):
            stops.append(
                Stop(f"Season {year}", "net", str(year), ["harvest {u}", "add {R}"] if year > 1 else ["harvest {u}"])
            )
            if year > 1:
                legs.append("[survive ]{S}" if year <= 3 else f"{year - 2} years at {{S}}")
        lanes = [Lane("ordinary {R1}", ["{reporting} reported", *legs])]
        if config["model"] == "constant":
            lanes.append(Lane("reward {Rr}", ["all reported", *("" for _ in legs)]))
        return Diagram(stops, lanes)

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Returns:
        later_years, survival = config["years"] - 1, values.get("S", ZERO)
        releases = [values["R1"], *[values.get("R", ZERO)] * later_years]
        ordinary = recoveries.recover(sampler, survival, values["u"] * values["reporting"], releases)
        if not values.get("Rr", ZERO).any():
            return Returns(ordinary, recoveries.no_tags(config["years"]))
        reward = recoveries.recover(sampler, survival, values["u"], [values["Rr"], *[ZERO] * later_years])
        return Returns(ordinary, reward)

    def estimate(self, config: Config, values: Values, data: Returns) -> Findings:
        if config["model"] == "yearly":
            return Findings(recoveries.yearly(data.ordinary, values["reporting"]))
        estimator = recoveries.fitted if self.needs_fit(config) else recoveries.one_year
        return Findings(estimator(data, values["reporting"]))

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if not self.needs_fit(config):
            return super().precision(config, values)

        def from_information(values: Values) -> Mapping[str, Estimate]:
            expected = self.observe(config, values, EXPECTED)
            return recoveries.planned(expected, values["S"], values["u"], values["reporting"])

        return limit_at_edges(from_information, values, ["S", "u", "reporting"])

    def counts(self, config: Config, values: Values, data: Returns) -> Iterator[Count]:
        kinds_in_use = {"ordinary": data.ordinary} | ({"reward": data.reward} if values.get("Rr", ZERO).any() else {})
        for kind, tally in kinds_in_use.items():
            for year, (site, returned) in enumerate(zip(tally, recoveries.by_year(tally), strict=True), 1):
                yield Count(f"Year {year}", f"{kind.capitalize()} tags", site.again.total)
                yield Count(f"Year {year}", f"{kind.capitalize()} returned", returned)
                if config["model"] == "yearly":
                    yield Count(f"Year {year}", "Ever", site.again.yes, f"year {year}'s tags that come back", False)
            # A kind of tag that is not put out is no small count.
            in_all = np.where(recoveries.released(tally) > 0, sum(recoveries.by_year(tally), ZERO), np.inf)
            yield Count("All years", kind, in_all, f"{kind} tags that come back", tabled=False)
        if config["years"] > 1:
            later = recoveries.after_first_year(data.ordinary) + recoveries.after_first_year(data.reward)
            yield Count("All years", "Later", later, "tags that come back after their first year", tabled=False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["years"] > 1:
            dying = 1 - values["S"]
            most = f"{dying[0]:.3g}, which is 1 - S" if len(dying) == 1 else "1 - S"
            message = f"u must be at most {most}: no more can be harvested than die. Lower u or S."
            yield Flag(values["u"] > dying + _ROUNDING, message, ["u"])
        if config["model"] != "yearly":
            return
        if config["years"] == 1:
            message = "The yearly model needs two years or more. Raise years, or set model to constant."
            yield Flag(np.ones(1, bool), message, ["years"])
        else:
            message = "R must be above 0: the yearly model needs new tags every year. Or set model to constant."
            yield Flag(values["R"] == 0, message, ["R"])

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["model"] == "constant" and config["years"] == 1:
            yield Flag(
                values["Rr"] > 0,
                "In one year, only reward tags measure the harvest. To size the ordinary tags too, set a target for "
                "the share reported, or add a year.",
            )

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        if config["model"] == "constant":
            can_estimate_the_rest = (values["R1"] > 0) & (values["u"] * values["reporting"] > 0)
            yield Flag((values["Rr"] == 0) & can_estimate_the_rest, "Rr is 0, so there are no reward tags")


DESIGN = TagReturns()

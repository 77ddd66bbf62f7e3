"""Annual survival of marked animals that are looked for once a year (Lebreton et al. 1992)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ss_tui.errors import InputError
from ss_tui.model import kinds
from ss_tui.model.design import FATES_APART, YEARS_QUESTION, Count, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import marked_groups
from ss_tui.model.designs.sources import BURNHAM, LEBRETON
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, SURVIVAL, Config, Input, Role, Setting, Values
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats import annual_survival
from ss_tui.model.stats.cjs import NONE, Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.delta import mean
from ss_tui.model.stats.edges import limit_at_edges
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.regression import expit, logit
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num

YEARS = range(3, 41)
YEARLY_VARIATION = Role(
    "Variation",
    kinds.DEVIATION,
    "The SD of true survival from one year to the next: 0.05 puts most years within 0.1 of the mean. More animals "
    "cannot shrink it; more years can. Leave it at 0 if only the mean of these particular years matters.",
)
DECLINE = Role(
    "Trend",
    kinds.CHANGE,
    "The change that you want to be able to detect: 0.02 takes a survival of 0.8 to 0.78 in the second year, and "
    "it goes on falling at the same rate in log-odds. Give a negative number for a rise.",
)
_YEARS_DRAWN = 5


class MultiYear(FitsHistories[Tally]):
    name = "multi-year"
    title = "Multi-year"
    family = YEARS_QUESTION
    keywords = (
        "banding",
        "ringing",
        "birds",
        "mammals",
        "turtles",
        "sturgeon",
        "resighting",
        "photo-ID",
        "annual survival",
        "decline",
        "trend",
        "monitoring",
        "CJS",
        "Cormack",
        "MARK",
    )
    summary = "Annual survival of marked animals, and its trend"
    description = (
        "Mark birds, mammals or long-lived fish, and come back once a year to see which are still there. "
        "You can mark more on every visit but the last. Choose constant for one survival that holds in all "
        "years, yearly for the mean of a survival that differs between years, and trend to detect a steady "
        "fall or rise. Constant and trend leave out real variation between years, and are hopeful for that."
    )
    assumptions = (
        "Marks are not lost or misread, and do not harm the animal.",
        FATES_APART,
        "An animal that leaves for good counts as dead, so this is apparent survival. Passing migrants, and young "
        "that disperse, pull it down: mark resident adults.",
        "Visits are a year apart and short, and being seen in one year does not change the chance in the next.",
        "Constant and trend: the chance of being seen is the same every year, and survival has no good and bad years.",
    )
    method = (
        "Survival and sighting chances are Cormack-Jolly-Seber estimates. The constant and trend models are fitted "
        "by maximum likelihood, with variances from the expected information. The yearly model takes the mean of "
        "the yearly estimates, and adds the variance between years, taken as known, divided by their number."
    )
    sources = (LEBRETON, BURNHAM)
    settings = (
        Setting("years", "Years", "yearly visits, counting the first", YEARS, effort=True),
        Setting("model", "Model", "survival: constant, yearly or on a trend", ("constant", "yearly", "trend")),
    )
    example_config = {"years": 6}
    how_fitted = (
        "Each occasion is taken as one year. R is the mean number newly marked on the later visits but the last."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        model, later_visits = config["model"], config["years"] - 2
        yield Input("R1", RELEASE, 400, "marked on the first visit", if_zero="no animal is marked on the first visit")
        yield Input("R", RELEASE, 0, "marked on each later visit but the last", optional=True, times=later_visits)
        survival = {"constant": "over one year", "yearly": "over one year, on average", "trend": "in the first year"}
        yield Input("S", SURVIVAL, 0.8, f"survival {survival[model]}", if_zero="no animal survives a year")
        if model == "trend":
            yield Input("decline", DECLINE, 0.03, "survival lost from year 1 to year 2")
        yield Input("P", DETECTION, 0.6, "seen on a visit, if alive", if_zero="no animal is seen again")
        if model == "yearly":
            yield Input("sigma", YEARLY_VARIATION, 0, "SD of true survival between years", optional=True)

    def parameters(self, config: Config) -> Iterator[Parameter]:
        if config["model"] == "yearly":
            yield Parameter("S", "mean annual survival")
            return
        if config["model"] == "trend":
            yield Parameter("slope", "log-odds of survival lost each year", "difference")
            yield Parameter("S", "survival in the first year")
        else:
            yield Parameter("S", "annual survival")
        yield Parameter("P", "chance of being seen on a visit")

    def notes(self, config: Config) -> Sequence[str]:
        if config["model"] == "yearly":
            return (
                "The mean leaves out the last year, whose survival cannot be told from the chance of being seen. "
                "sigma is taken as known, though a short study cannot estimate it well.",
            )
        return ()

    def focus(self, config: Config) -> Focus:
        if config["model"] == "trend":
            return super().focus(config)._replace(power_aim="find the trend")
        return super().focus(config)

    def protocol(self, config: Config) -> str:
        return "Each animal needs a mark of its own, such as a numbered band, colour rings or a PIT tag."

    def needs_fit(self, config: Config) -> bool:
        return bool(config["model"] != "yearly")

    def diagram(self, config: Config) -> Diagram:
        last = config["years"]
        drawn = range(2, last) if last <= _YEARS_DRAWN else (2, 3)
        stops = [Stop("Year 1"), *(Stop(f"Year {year}", "net", str(year), ["P {P}", "+R {R}"]) for year in drawn)]
        stops.append(Stop(f"Year {last}", "net", str(last), ["P {P}"]))
        second_leg = {"constant": "", "yearly": "SD {sigma}", "trend": "S - {decline}"}[config["model"]]
        legs = ["S {S}", second_leg, *("" for _ in stops[3:])]
        if last > _YEARS_DRAWN:
            legs[-1] = f"{last - 3} years"
        return Diagram(stops, [Lane("R1 {R1}", legs)])

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        truth = {"S": values["S"], "P": values["P"]}
        if config["model"] == "trend":
            truth["slope"] = _slope(values)
        return truth

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Tally:
        intervals = config["years"] - 1
        if config["model"] == "trend":
            first, slope = logit(values["S"]), _slope(values)
            survival = [expit(first - slope * year) for year in range(intervals)]
        else:
            survival = [sampler.vary(values["S"], values.get("sigma", NONE)) for _ in range(intervals)]
        chances = River(survival[:-1], [values["P"]] * (intervals - 1), survival[-1] * values["P"])
        return follow(sampler, chances, [values["R1"], *[values["R"]] * (intervals - 1)])

    def estimate(self, config: Config, values: Values, data: Tally) -> Findings:
        """The yearly model is {phi(t), p(t)} of Lebreton et al. (1992), with the estimates of SampleSize 3, A.2.

        Their mean has the delta-method variance, with the covariances of neighbours, plus sigma²/(years - 2).
        """
        if self.needs_fit(config):
            return Findings(annual_survival.fitted(data, trend=config["model"] == "trend"))
        cjs, years = Cjs.of(data), range(1, len(data))
        survival = mean([cjs.survival(year) for year in years])
        between_years = values.get("sigma", NONE) ** 2 / len(years)
        return Findings({"S": Estimate(survival.value, survival.variance + between_years)})

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if not self.needs_fit(config):
            return super().precision(config, values)

        def from_information(values: Values) -> Mapping[str, Estimate]:
            slope = _slope(values) if config["model"] == "trend" else None
            return annual_survival.planned(self.observe(config, values, EXPECTED), values["S"], values["P"], slope)

        # On a trend, a survival of 0 or 1 is refused, and moving one that is close would change the slope.
        return limit_at_edges(from_information, values, ["P"] if config["model"] == "trend" else ["S", "P"])

    def estimate_inputs(self, config: Config, values: Values, data: Tally) -> Mapping[str, Estimate]:
        if self.needs_fit(config):
            return super().estimate_inputs(config, values, data)
        cjs, years = Cjs.of(data), range(1, len(data))
        return {
            "S": mean([cjs.survival(year) for year in years]).estimate,
            "P": mean([cjs.detection(year) for year in years]).estimate,
        }

    def config_for(self, groups: Sequence[Histories], given: Config) -> Config:
        marked_groups.require_groups(self.name, groups, ["R1"])
        years = groups[0].occasions
        if years not in YEARS:
            remedy = " Leave some out with --sites." if years > YEARS[-1] else " For two, use single-site."
            raise InputError(
                f"{self.name} takes {YEARS[0]} to {YEARS[-1]} yearly visits, and these histories have {years}.{remedy}"
            )
        return {"years": years}

    def read_histories(self, config: Config, groups: Sequence[Histories]) -> tuple[Tally, Mapping[str, float]]:
        (group,) = groups
        first, *later, _ = group.newly_released()
        return group.tally(), {"R1": first, "R": round(sum(later) / len(later))}

    def counts(self, config: Config, values: Values, data: Tally) -> Iterator[Count]:
        for year, visit in enumerate(data, 1):
            if year > 1:
                yield Count(f"Year {year}", "Resighted", visit.seen)
            yield Count(f"Year {year}", "Released", visit.again.total)
            critical = f"animals seen again after year {year}" if config["model"] == "yearly" else ""
            yield Count(f"Year {year}", "Seen again", visit.again.yes, critical)
        yield Count(f"Year {len(data) + 1}", "Resighted", still_due(data[-1]))
        if config["model"] != "yearly":
            repeats = sum((visit.again.yes for visit in data[1:]), NONE)
            yield Count("All years", "Seen again", repeats, "resightings of animals seen after year 1", tabled=False)
        lost = sum((visit.again.no for visit in data[:-1]), NONE)
        yield Count("All years", "Lost", lost, "animals that die or are never seen again", tabled=False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        survival = values["S"]
        if config["model"] == "yearly":
            limit = np.sqrt(survival * (1 - survival))
            most = f"under {limit.min():.3g}" if limit.min() else "0"
            message = f"sigma must be {most}: a survival with the mean S cannot vary more."
            yield Flag((values["sigma"] > 0) & (values["sigma"] >= limit), message, ["sigma"])
        if config["model"] == "trend":
            at_edge, second = (survival <= 0) | (survival >= 1), survival - values["decline"]
            yield Flag(at_edge, "S cannot be exactly 0 or 1, which a trend never reaches. Try 0.01 or 0.99.", ["S"])
            message = "decline is too large: S less decline, the second year's survival, must be above 0 and below 1."
            yield Flag(~at_edge & ((second <= 0) | (second >= 1)), message, ["decline"])


def _slope(values: Values) -> Num:
    return logit(values["S"]) - logit(values["S"] - values["decline"])


DESIGN = MultiYear()

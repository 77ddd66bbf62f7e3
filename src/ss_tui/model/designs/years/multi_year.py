"""Annual survival of marked animals that are looked for once a year (Lebreton et al. 1992)."""

from collections.abc import Iterator, Mapping, Sequence

from ss_tui.errors import InputError
from ss_tui.model.design import FATES_APART, TAGS_HOLD, YEARS_QUESTION, Count, Findings, Flag, Focus, Parameter
from ss_tui.model.designs import marked_groups
from ss_tui.model.designs.sources import BURNHAM, LEBRETON
from ss_tui.model.designs.years import time_models
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import DETECTION, RELEASE, Config, Input, Setting, Values
from ss_tui.model.parts import FitsHistories
from ss_tui.model.stats.cjs import ZERO, Cjs, River, Tally, follow, still_due
from ss_tui.model.stats.delta import mean
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.fitting import annual_survival
from ss_tui.model.stats.fitting.annual_survival import Course
from ss_tui.model.stats.fitting.edges import limit_at_edges
from ss_tui.model.stats.histories import Histories
from ss_tui.model.stats.sampling import EXPECTED, Sampler
from ss_tui.numbers import Num
from ss_tui.remedies import DataError

YEARS = range(3, 41)
_MODELS = ("constant", "yearly", "trend", "step")
_LABELS = time_models.LABELS | {"yearly": "a survival for each year"}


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
        "before and after",
        "monitoring",
        "CJS",
        "Cormack",
        "MARK",
    )
    summary = "Annual survival of marked animals, and changes in it"
    description = (
        "Mark birds, mammals or long-lived fish, and come back once a year to see which are still there. "
        "You can mark more on every visit but the last. Choose constant for one survival that holds in all "
        "years, yearly for the mean of a survival that differs between years, trend to detect a steady "
        "fall or rise, and step to compare the years before and after a change. Give sigma for good and bad years: "
        "without it, the answer is hopeful."
    )
    assumptions = (
        TAGS_HOLD,
        "No mark is misread.",
        FATES_APART,
        "An animal that leaves for good counts as dead, so this is apparent survival. Passing migrants, and young "
        "that disperse, pull it down: mark resident adults.",
        "Visits are a year apart and short, and being seen in one year does not change the chance in the next.",
        "Constant, trend and step: the chance of being seen is the same every year.",
    )
    method = (
        "Survival and sighting chances are Cormack-Jolly-Seber estimates. The constant, trend and step models are "
        "fitted by maximum likelihood, with variances from the expected information. The yearly model takes the mean "
        "of the yearly estimates. Any variation between years is taken as known, and added by the delta method."
    )
    sources = (LEBRETON, BURNHAM)
    settings = (
        Setting("years", "Years", "yearly visits, counting the first", YEARS, effort=True),
        Setting("model", "Model", "how survival runs over the years", _MODELS, _LABELS),
        time_models.years_before_setting(YEARS[-1] - 1),
    )
    example_config = {"years": 6}
    how_fitted = (
        "Each occasion is taken as one year. R is the mean number newly marked on the later visits but the last."
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        model, later_visits = config["model"], config["years"] - 2
        yield Input("R1", RELEASE, 400, "marked on the first visit", if_zero="no animal is marked on the first visit")
        yield Input("R", RELEASE, 0, "marked on each later visit but the last", optional=True, times=later_visits)
        yield from time_models.inputs(_course(config))
        yield Input("P", DETECTION, 0.6, "seen on a visit, if alive", if_zero="no animal is seen again")
        yield time_models.variation(extra=model in ("constant", "trend"))

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield from time_models.parameters(_course(config))
        if config["model"] != "yearly":
            yield Parameter("P", "chance of being seen on a visit")

    def notes(self, config: Config) -> Sequence[str]:
        if config["model"] == "yearly":
            return (
                "The mean leaves out the last year, whose survival cannot be told from the chance of being seen. "
                "sigma is taken as known, though a short study cannot estimate it well.",
            )
        return list(time_models.notes(_course(config)))

    def focus(self, config: Config) -> Focus:
        return super().focus(config)._replace(power_aim=time_models.POWER_AIMS.get(config["model"], ""))

    def estimator(self, config: Config) -> str:
        if config["model"] == "yearly":
            return "the mean of yearly Cormack-Jolly-Seber estimates"
        return f"a Cormack-Jolly-Seber model with {time_models.FITTED[config['model']]} and one chance of being seen"

    def protocol(self, config: Config) -> str:
        return "Each animal needs a mark of its own, such as a numbered band, colour rings or a PIT tag."

    def needs_fit(self, config: Config) -> bool:
        return bool(config["model"] != "yearly")

    def diagram(self, config: Config) -> Diagram:
        ends, legs = zip(*time_models.drawn_years(_course(config)), strict=True)
        stops = [Stop("Year 1", notes=["[years ]vary by {sigma}"])]
        for visit in (end + 1 for end in ends):
            notes = ["sees {P}", "add {R}"] if visit < config["years"] else ["sees {P}"]
            stops.append(Stop(f"Year {visit}", "net", str(visit), notes))
        return Diagram(stops, [Lane("{R1}", legs)])

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        return time_models.truth(_course(config), values) | {"P": values["P"]}

    def derive(self, config: Config, values: Values) -> Mapping[str, Num]:
        return time_models.derive(_course(config), values)

    def observe(self, config: Config, values: Values, sampler: Sampler) -> Tally:
        *earlier, last = time_models.true_survivals(_course(config), values, sampler)
        chances = River(earlier, [values["P"]] * len(earlier), last * values["P"])
        return follow(sampler, chances, [values["R1"], *[values["R"]] * len(earlier)])

    def estimate(self, config: Config, values: Values, data: Tally) -> Findings:
        """The yearly model is {phi(t), p(t)} of Lebreton et al. (1992), with the estimates of SampleSize 3, A.2.

        Their mean has the delta-method variance, with the covariances of neighbours, plus sigma²/(years - 2).
        """
        sigma = time_models.known_sigma(values)
        if self.needs_fit(config):
            return Findings(annual_survival.fitted(_course(config), data, sigma))
        cjs, years = Cjs.of(data), range(1, len(data))
        survival = mean([cjs.survival(year) for year in years])
        between_years = sigma**2 / len(years)
        return Findings({"S": Estimate(survival.value, survival.variance + between_years)})

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if not self.needs_fit(config):
            return super().precision(config, values)

        def from_information(values: Values) -> Mapping[str, Estimate]:
            course, expected = _course(config), self.observe(config, values, EXPECTED)
            first, later = time_models.anchors(course, values)
            return annual_survival.planned(course, expected, values["sigma"], first, later, values["P"])

        # On a trend, a survival of 0 or 1 is refused, and moving one that is close would change the slope.
        chances = {"constant": ["S", "P"], "trend": ["P"], "step": ["S", "S_after", "P"]}
        return limit_at_edges(from_information, values, chances[config["model"]])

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
            fault = f"{self.name} takes {YEARS[0]} to {YEARS[-1]} yearly visits, and these histories have {years}."
            if years < YEARS[0]:
                raise InputError(f"{fault} For two, use single-site.")
            raise DataError(fault, "Leave some out with --sites.", "Press {s} to leave some out.")
        if given.get("model") == "step" and given.get("years_before", 1) > years - 2:
            raise InputError(f"years_before must be at most {years - 2}, since these histories have {years} visits.")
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
            repeats = sum((visit.again.yes for visit in data[1:]), ZERO)
            yield Count("All years", "Seen again", repeats, "resightings of animals seen after year 1", tabled=False)
        if config["model"] == "step":
            after = sum((visit.again.yes for visit in data[config["years_before"] :]), ZERO)
            yield Count("All years", "After", after, "resightings after the change", tabled=False)
        lost = sum((visit.again.no for visit in data[:-1]), ZERO)
        yield Count("All years", "Lost", lost, "animals that die or are never seen again", tabled=False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        return time_models.conflicts(_course(config), config, values)

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        return time_models.cautions(_course(config), values)


def _course(config: Config) -> Course:
    return Course(config["model"], config["years"] - 1, config["years_before"])


DESIGN = MultiYear()

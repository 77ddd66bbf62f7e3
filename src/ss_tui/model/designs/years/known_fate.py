"""Collared or radio-tagged animals, whose fates are all known (Kaplan and Meier 1958; Pollock et al. 1989)."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ss_tui.model import kinds
from ss_tui.model.design import FATES_APART, YEARS_QUESTION, Count, Design, Findings, Flag, Focus, Parameter
from ss_tui.model.designs.sources import KAPLAN_MEIER, POLLOCK_1989
from ss_tui.model.designs.years import time_models
from ss_tui.model.diagram import Diagram, Lane, Stop
from ss_tui.model.fields import RELEASE, SWITCH, Config, Input, Role, Setting, Values
from ss_tui.model.stats.cjs import ZERO, less_removals
from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.model.stats.fitting import known_fates
from ss_tui.model.stats.fitting.annual_survival import Course
from ss_tui.model.stats.sampling import EXPECTED, Sampler, Split
from ss_tui.numbers import Num

MOST_YEARS = 40
FAILURE = Role(
    "Collars",
    kinds.PROBABILITY,
    "The share of collars that go silent or drop off in a year, where you can tell that from a death. Those animals "
    "give nothing for that year or later, which costs precision and biases nothing.",
    is_loss=True,
)


class Year(NamedTuple):
    collared: Num
    """At its start."""
    survived: Split
    """Of those whose collars last the year."""


class KnownFate(Design[list[Year]]):
    name = "known-fate"
    title = "Known fate"
    family = YEARS_QUESTION
    keywords = (
        "collars",
        "radio",
        "GPS",
        "VHF",
        "telemetry",
        "satellite",
        "deer",
        "elk",
        "moose",
        "caribou",
        "wolves",
        "bears",
        "grouse",
        "fawns",
        "mortality",
        "Kaplan-Meier",
    )
    summary = "Survival of collared animals, whose fates are all known"
    description = (
        "Fit collars or radio tags, and follow every animal until it dies, its collar fails or the study ends. "
        "You can replace the lost collars each year. Choose constant for one survival, trend to find a steady "
        "fall or rise, and step to compare before and after. Any interval will do for a year: a winter, a month "
        "or a week. If some animals go unseen, use multi-year."
    )
    assumptions = (
        "Every animal with a working collar is found, alive or dead.",
        "A collar that fails is known to have failed, and failing has nothing to do with dying. Poachers, cars and "
        "predators that destroy collars make survival look too high.",
        "Capture and the collar do not harm the animal, and the collared animals are like the rest.",
        FATES_APART,
    )
    method = (
        "Deaths in each year are binomial among the animals whose collars last it. Annual survival is estimated by "
        "maximum likelihood: as the share of animal-years survived or, for a trend, by logistic regression. "
        "Survival to the end is the Kaplan-Meier estimate, with Greenwood's variance. Any variation between years "
        "is taken as known, and added by the delta method."
    )
    sources = (KAPLAN_MEIER, POLLOCK_1989)
    settings = (
        Setting("years", "Years", "how long animals are followed", range(1, MOST_YEARS + 1), effort=True),
        Setting("model", "Model", "how survival runs over the years", tuple(time_models.LABELS), time_models.LABELS),
        time_models.years_before_setting(MOST_YEARS),
        Setting("topped_up", "Topped up", "replace lost collars each year", SWITCH),
    )

    def inputs(self, config: Config) -> Iterator[Input]:
        meaning = "collars kept in the field" if config["topped_up"] else "collared at the start"
        yield Input("R1", RELEASE, 100, meaning, if_zero="no animal is collared", can_be_lost=False)
        yield from time_models.inputs(_course(config))
        yield Input("failure", FAILURE, 0, "collars that fail or drop off in a year", optional=True)
        yield time_models.variation()

    def parameters(self, config: Config) -> Iterator[Parameter]:
        yield from time_models.parameters(_course(config))
        if config["years"] > 1:
            yield Parameter("S_overall", f"survival through all {config['years']} years")

    def focus(self, config: Config) -> Focus:
        return super().focus(config)._replace(power_aim=time_models.POWER_AIMS.get(config["model"], ""))

    def notes(self, config: Config) -> Sequence[str]:
        notes = list(time_models.notes(_course(config)))
        if config["topped_up"] and config["years"] > 1:
            notes.append("Totals count the new collars that are expected to replace deaths and failures.")
        return notes

    def estimator(self, config: Config) -> str:
        return f"a known-fate model with {time_models.FITTED[config['model']]}"

    def protocol(self, config: Config) -> str:
        return "Each animal needs a transmitter of its own, that signals a death or is checked often enough to find it."

    def needs_fit(self, config: Config) -> bool:
        return bool(config["model"] == "trend")

    def diagram(self, config: Config) -> Diagram:
        ends, legs = zip(*time_models.drawn_years(_course(config)), strict=True)
        stops = [Stop("Collared", notes=["{failure} fail[ a year]", "[years ]vary by {sigma}"])]
        for end in ends:
            notes = ["back to {R1}"] if config["topped_up"] and end < config["years"] else []
            stops.append(Stop(f"End of year {end}", "site", str(end), notes))
        return Diagram(stops, [Lane("{R1}", legs)])

    def truth(self, config: Config, values: Values) -> dict[str, Num]:
        first, *later = time_models.planned_survivals(_course(config), values)
        return time_models.truth(_course(config), values) | {"S_overall": math.prod(later, start=first)}

    def derive(self, config: Config, values: Values) -> Mapping[str, Num]:
        return time_models.derive(_course(config), values)

    def replacements(self, config: Config, values: Values) -> Mapping[str, Num]:
        if not config["topped_up"]:
            return {}
        survivals = time_models.planned_survivals(_course(config), values)[:-1]
        return {"R1": values["R1"] * sum((1 - survival * (1 - values["failure"]) for survival in survivals), ZERO)}

    def observe(self, config: Config, values: Values, sampler: Sampler) -> list[Year]:
        years, collared = [], values["R1"]
        for survival in time_models.true_survivals(_course(config), values, sampler):
            survived = sampler.split(less_removals(sampler, collared, values["failure"]), survival)
            years.append(Year(collared, survived))
            collared = values["R1"] if config["topped_up"] else survived.yes
        return years

    def estimate(self, config: Config, values: Values, data: list[Year]) -> Findings:
        fates, sigma = [year.survived for year in data], time_models.known_sigma(values)
        return Findings(_with_overall(known_fates.fitted(_course(config), fates, sigma), fates, sigma))

    def precision(self, config: Config, values: Values) -> Mapping[str, Estimate]:
        if not self.needs_fit(config):
            return super().precision(config, values)
        course, sigma = _course(config), values["sigma"]
        fates = [year.survived for year in self.observe(config, values, EXPECTED)]
        planned = known_fates.planned_trend(course, fates, sigma, *time_models.anchors(course, values))
        return _with_overall(planned, fates, sigma)

    def counts(self, config: Config, values: Values, data: list[Year]) -> Iterator[Count]:
        for number, (collared, survived) in enumerate(data, 1):
            row = f"Year {number}"
            yield Count(row, "Collared", collared)
            if values["failure"].any():
                yield Count(row, "Collars fail", collared - survived.total)
            yield Count(row, "Die", survived.no)
            yield Count(row, "Survive", survived.yes, "collared animals left at the end" if number == len(data) else "")
        before = config["years_before"]
        is_step = config["model"] == "step"
        periods = {" before the change": data[:before], " after the change": data[before:]} if is_step else {"": data}
        for when, years in periods.items():
            deaths = sum((year.survived.no for year in years), ZERO)
            yield Count("All years", f"Die{when}", deaths, f"deaths{when}", tabled=False)

    def conflicts(self, config: Config, values: Values) -> Iterator[Flag]:
        return time_models.conflicts(_course(config), config, values)

    def obstacles(self, config: Config, values: Values) -> Iterator[Flag]:
        yield Flag(values["failure"] == 1, "failure is 1, so no collar lasts a year")

    def cautions(self, config: Config, values: Values) -> Iterator[Flag]:
        return time_models.cautions(_course(config), values)


def _course(config: Config) -> Course:
    return Course(config["model"], config["years"], config["years_before"])


def _with_overall(annual: Mapping[str, Estimate], fates: Sequence[Split], sigma: Num) -> Mapping[str, Estimate]:
    recipes = {name: partial(annual.__getitem__, name) for name in annual}
    return Lazy(recipes | {"S_overall": partial(known_fates.kaplan_meier, fates, sigma)})


DESIGN = KnownFate()

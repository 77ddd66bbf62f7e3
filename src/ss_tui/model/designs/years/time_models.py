"""How survival runs over the years, for every design that follows animals from year to year."""

from collections.abc import Iterator

import numpy as np

from ss_tui.model import kinds
from ss_tui.model.design import Flag, Parameter
from ss_tui.model.fields import SURVIVAL, Config, Input, Role, Setting, Values
from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.fitting.annual_survival import Course
from ss_tui.model.stats.sampling import Sampler
from ss_tui.numbers import Num

YEARLY_VARIATION = Role(
    "Variation",
    kinds.DEVIATION,
    "Good and bad years: the SD of true survival about its planned value. 0.05 puts most years within 0.1 of it. More "
    "animals cannot shrink it; more years can. Leave it at 0 if only these particular years matter.",
)
DECLINE = Role(
    "Trend",
    kinds.CHANGE,
    "The change in one year, not over the whole study: 0.02 takes a survival of 0.8 to 0.78 in the second year, and "
    "it goes on falling at the same rate in log-odds. Give a negative number for a rise.",
)
LAST_YEAR = Role("Trend", kinds.PROBABILITY, "Where the trend has taken survival by the end of the study.")
LABELS = {
    "constant": "one survival for all years",
    "trend": "a steady fall or rise",
    "step": "before and after a change",
}
FITTED = {"constant": "one survival", "trend": "a logistic trend in survival", "step": "a step in survival"}
POWER_AIMS = {"trend": "find the trend", "step": "find the change"}
_SURVIVALS = {
    "constant": "survival over one year",
    "yearly": "survival over one year, on average",
    "trend": "survival in the first year",
    "step": "yearly survival before the change",
}
_AFTER = "yearly survival after the change"


def years_before_setting(most_intervals: int) -> Setting:
    meaning = "years of survival before the change"
    return Setting("years_before", "Step", meaning, range(1, most_intervals), only_when=("model", "step"))


def inputs(course: Course) -> Iterator[Input]:
    yield Input("S", SURVIVAL, 0.8, _SURVIVALS[course.model], if_zero="no animal survives the first year")
    if course.model == "trend":
        yield Input("decline", DECLINE, 0.03, "survival lost from year 1 to year 2")
        yield Input("S_last", LAST_YEAR, 0, "survival in the last year", derived=True)
    if course.model == "step":
        yield Input("S_after", SURVIVAL, 0.7, _AFTER, if_zero="no animal survives a year after the change")


def variation(extra: bool = False) -> Input:
    return Input("sigma", YEARLY_VARIATION, 0, "SD of true survival between years", optional=True, extra=extra)


def parameters(course: Course) -> Iterator[Parameter]:
    if course.model == "trend":
        yield Parameter("slope", "log-odds of survival lost each year", "difference", quantity="yearly trend")
        yield Parameter("S", _SURVIVALS["trend"], quantity="start of trend")
    elif course.model == "step":
        yield Parameter("change", "change in survival", "difference", quantity="step")
        yield Parameter("S", _SURVIVALS["step"], quantity="before step")
        yield Parameter("S_after", _AFTER, quantity="after step")
    else:
        yield Parameter(
            "S", "mean annual survival" if course.model == "yearly" else "annual survival", quantity="annual survival"
        )


def anchors(course: Course, values: Values) -> tuple[Num, Num]:
    """The two survivals that fix the course."""
    if course.model == "trend":
        return values["S"], values["S"] - values["decline"]
    return values["S"], values["S_after" if course.model == "step" else "S"]


def planned_survivals(course: Course, values: Values) -> list[Num]:
    return course.survivals(*anchors(course, values))


def true_survivals(course: Course, values: Values, sampler: Sampler) -> list[Num]:
    return [sampler.vary(planned, values["sigma"]) for planned in planned_survivals(course, values)]


def known_sigma(values: Values) -> Num:
    """The analyst takes it as known. Real data come without one."""
    return values.get("sigma", ZERO)


def truth(course: Course, values: Values) -> dict[str, Num]:
    first, later = anchors(course, values)
    if course.model == "trend":
        return {"S": first, "slope": course.coefficients(first, later)[1]}
    return {"S": first, "S_after": later, "change": later - first} if course.model == "step" else {"S": first}


def derive(course: Course, values: Values) -> dict[str, Num]:
    return {"S_last": planned_survivals(course, values)[-1]} if course.model == "trend" else {}


def drawn_years(course: Course) -> list[tuple[int, str]]:
    """A diagram's legs, each with the interval that it ends. A run of like years is drawn as one leg."""
    last, step = course.intervals, min(course.years_before, course.intervals - 1)
    if course.model == "step" and step:
        return [(step, _years(step, "S")), (last, _years(last - step, "S_after"))]
    if last == 1:
        return [(1, _years(1, "S"))]
    if course.model != "trend":
        return [(1, _years(1, "S")), (last, _years(last - 1, "S"))]
    legs = [(1, _years(1, "S")), (2, "falls by {decline}")]
    return [*legs, (last, "[and so on, ]to {S_last}")] if last > 2 else legs


def conflicts(course: Course, config: Config, values: Values) -> Iterator[Flag]:
    always = np.ones(1, bool)
    if course.model in POWER_AIMS and course.intervals == 1:
        message = f"A {course.model} needs two years or more. Raise years, or set model to constant."
        yield Flag(always, message, ["years"])
    elif course.model == "step" and course.years_before >= course.intervals:
        message = (
            f"years_before must be at most {course.intervals - 1} with years = {config['years']}, to leave a year of "
            "survival after the change. Lower it, or raise years."
        )
        yield Flag(always, message, ["years_before"])
    first, later = anchors(course, values)
    is_sound = always
    if course.model == "trend":
        at_edge, off_the_scale = (first <= 0) | (first >= 1), (later <= 0) | (later >= 1)
        yield Flag(at_edge, "S cannot be exactly 0 or 1, which a trend never reaches. Try 0.01 or 0.99.", ["S"])
        message = "decline is too large: S less decline, the second year's survival, must be above 0 and below 1."
        yield Flag(~at_edge & off_the_scale, message, ["decline"])
        is_sound = ~at_edge & ~off_the_scale
    if values["sigma"].any():
        last = planned_survivals(course, values)[-1]
        limit = np.sqrt(np.minimum(first * (1 - first), last * (1 - last)))
        least = np.where(is_sound, limit, 1).min()
        most = f"under {least:.3g}" if least else "0"
        survival = "a survival so near 0 or 1" if course.model in POWER_AIMS else "a survival with the mean S"
        message = f"sigma must be {most}: {survival} cannot vary more."
        yield Flag(is_sound & (values["sigma"] > 0) & (values["sigma"] >= limit), message, ["sigma"])


def cautions(course: Course, values: Values) -> Iterator[Flag]:
    if course.model != "trend":
        return
    last = planned_survivals(course, values)[-1]
    has_halved = last < values["S"] / 2
    reaches = f"to {last[0]:.2g}" if len(last) == 1 else "to under half of S"
    message = (
        f"Survival falls {reaches} by the last year. decline is the fall in one year, and it compounds: "
        "if you meant the fall over the whole study, divide it by the years."
    )
    yield Flag(has_halved, message, ["decline"])


def notes(course: Course) -> Iterator[str]:
    if course.model in POWER_AIMS:
        yield (
            f"Good and bad years can pass for a {course.model}. With sigma at 0 they are left out, and the power is "
            "hopeful. A sigma that you give is taken as known."
        )


def _years(count: int, survival: str) -> str:
    return f"[survive ]{{{survival}}}" if count == 1 else f"{count} years at {{{survival}}}"

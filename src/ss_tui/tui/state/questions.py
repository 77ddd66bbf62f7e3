"""The five things that a study may be asked to do, and the keys of a target that each one takes."""

from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.model.design import Parameter
from ss_tui.study.options import SIDES, TARGET_KEYS, USUAL_POWER
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted

SUBJECT_KEYS = ("parameter", "test")
PRICES = "prices"
"""Stands among a question's keys for the study's table of costs."""


class Question(NamedTuple):
    title: str
    example: str
    subject: str
    """The label of the row that chooses the parameter."""
    keys: Sequence[str]
    """Those that it asks for in the open."""
    more: Sequence[str]
    topics: Sequence[str]
    """What "More" says of those."""
    prompt: str
    """What to say until there is enough to answer."""

    def covers(self, study: Study) -> bool:
        return all(key in (*SUBJECT_KEYS, *self.keys, *self.more) for key in study.target if key in TARGET_KEYS)


_HOW = ("vary", "cheapest", PRICES)
_TESTING = ("null", "alpha", "one_sided")

MARGIN = Question(
    "Estimate it to within a margin",
    "± 5 points, ± 20% of it, or an SE or CV",
    "What to estimate",
    ("hw95", "rel95", "se", "cv"),
    ("hw90", "rel90", "assurance", *_HOW, "standard", *_TESTING),
    ("90% confidence", "assurance", "what to solve for", "cheapest mix", "prices"),
    "Type your margin in one of the rows, and press Enter.",
)
LEVEL = Question(
    "Show that it is above a level",
    "or below: at least 70% pass the ladder",
    "What to test",
    ("above", "below", "power"),
    (*_TESTING, *_HOW),
    ("false alarms", "a two-sided test", "what to solve for", "prices"),
    "Type the level, and press Enter.",
)
DIFFERENCE = Question(
    "Detect a difference or a change",
    "and how small a one could be found",
    "What to detect",
    ("power", "vary"),
    (*_TESTING, "cheapest", PRICES),
    ("false alarms", "a one-sided test", "cheapest mix", "prices"),
    "Type the chance that you want of finding it, and press Enter. 80% is usual.",
)
STANDARD = Question(
    "Meet a regulator's standard",
    "a limit on the SE, and a level to reach",
    "What is judged",
    ("se", "standard", "assurance"),
    ("hw95", "hw90", "rel95", "rel90", "cv", *_HOW),
    ("other margins", "what to solve for", "cheapest mix", "prices"),
    "Type the limit on the standard error, or the level and a chance of passing.",
)
BUDGET = Question(
    "Make the most of a budget",
    "asks for the price of a tag",
    "What to do best on",
    ("budget", PRICES),
    ("standard", *_TESTING),
    ("a price for each release", "a standard", "a test"),
    "Type the budget and the price, and press Enter after each.",
)


def questions_for(plan: Plan, name: str) -> list[Question]:
    """Those that suit this parameter. A difference may be one of the design's own, or one of its tests."""
    parameter = plan.parameters[name]
    suited = {
        MARGIN: True,
        LEVEL: suits(LEVEL, parameter),
        DIFFERENCE: bool(plan.tests) or any(suits(DIFFERENCE, each) for each in plan.parameters.values()),
        STANDARD: suits(STANDARD, parameter),
        BUDGET: bool(plan.releases),
    }
    return [question for question, is_suited in suited.items() if is_suited]


def suits(question: Question, parameter: Parameter) -> bool:
    if question is DIFFERENCE:
        return parameter.usual_null is not None
    if question is STANDARD:
        return parameter.kind not in ("abundance", "difference")
    return question is not LEVEL or parameter.kind != "difference"


def question_of(plan: Plan) -> Question | None:
    """What the study's target asks, even while a value in it is refused."""
    keys = plan.study.target.keys()
    if "budget" in keys:
        return BUDGET
    if keys & SIDES.keys():
        return LEVEL
    if keys & {"power", "test"}:
        return DIFFERENCE if "test" in keys or suits(DIFFERENCE, plan.parameters[plan.target.parameter]) else LEVEL
    if "standard" in keys:
        return STANDARD
    return MARGIN if keys - {"parameter"} else None


def asked(plan: Plan, question: Question, parameter: str) -> Study:
    """The study, rid of the last question's values. A difference needs none, and so has its answer at once."""
    if question is question_of(plan):
        return plan.study
    kept = {"parameter", *({"se", "cheapest"} & {*question.keys, *question.more})}
    if question is BUDGET:
        kept.add("test")
    study = edited(plan.study, "target", {key: None for key in TARGET_KEYS if key not in kept})
    if question is DIFFERENCE:
        return retargeted(study, {"power": USUAL_POWER, **_likeliest_difference(plan, parameter)})
    return retargeted(study, {"parameter": parameter}) if "parameter" in study.target else study


def _likeliest_difference(plan: Plan, shown: str) -> dict[str, str]:
    featured = plan.focus.featured
    names = [*(name for name in featured if name in plan.tests), shown, *featured, *plan.parameters, *plan.tests]
    name = next(name for name in names if name in plan.tests or suits(DIFFERENCE, plan.parameters[name]))
    return {"test" if name in plan.tests else "parameter": name}

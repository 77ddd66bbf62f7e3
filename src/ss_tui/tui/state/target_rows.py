"""The rows of the target sheet: one question's, with the rest folded away."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.model.fields import RELEASE
from ss_tui.model.kinds import PRICE, Kind
from ss_tui.numbers import exact
from ss_tui.report.lettering import capitalised
from ss_tui.study import options
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import parse_number
from ss_tui.study.plan import Plan
from ss_tui.tui.state.cells import Cell, Row, fold_rows, shown_choice, shown_number
from ss_tui.tui.state.questions import DIFFERENCE, LEVEL, MARGIN, PRICES, STANDARD, Question
from ss_tui.tui.state.strays import with_strays

TARGET_OPTIONS = "target options"
"""What is unfolded to show all of a question's keys."""


class _Words(NamedTuple):
    label: str
    remark: str


_WORDS = {
    "hw95": _Words("Within ±", "95% confident; 5% is ± 5 points"),
    "rel95": _Words("Within ± this share of it", "95% confident; 20% is a fifth of it"),
    "se": _Words("Standard error at most", "about half of the ± margin"),
    "cv": _Words("CV at most", "the standard error as a share of it"),
    "hw90": _Words("Within ±, at 90%", "90% confident"),
    "rel90": _Words("Within ± this share, at 90%", "90% confident"),
    "above": _Words("Show that it is above", ""),
    "below": _Words("Or that it is below", ""),
    "power": _Words("Chance of finding it", "the power; 80% is usual"),
    "standard": _Words("Estimate at least", "the level that the result must reach"),
    "assurance": _Words("Chance of passing", "in the study's own result"),
    "budget": _Words("Budget", "for tags and animals, in any currency"),
    "null": _Words("Tell it from", "the null value, in either direction"),
    "alpha": _Words("Chance of a false alarm", "alpha"),
    "one_sided": _Words("One-sided", "test only in the planned direction"),
    "vary": _Words("Solve for", ""),
    "cheapest": _Words("Cheapest mix", "of releases, not today's proportions"),
    PRICES: _Words("Price of one tag", "with the animal and its handling"),
}
_OPTIONS = {**options.GOALS, **options.LEVELS, **options.SIDES, "assurance": options.ASSURANCE}
_ALTERNATIVES = (*options.PRECISION_GOALS, *options.SIDES)
_SHARES = ("rel95", "rel90", "power", "assurance", "alpha")
_NO_OR_YES = ((None, "no"), (True, "yes"))


def target_rows(
    plan: Plan, question: Question, parameter: str, problems: Sequence[Problem], unfolded: Collection[str]
) -> list[Row]:
    """`parameter` is the one on show, which a new goal is for. No key that has a value is ever folded."""
    wanted = {*question.keys, *plan.study.target, *unfolded, *(p.key for p in problems if p.table == "target")}
    if plan.study.costs or plan.target.cheapest:
        wanted.add(PRICES)
    own = [key for key in (*question.keys, *question.more) if plan.releases or key not in ("cheapest", PRICES)]
    shown = [key for key in own if key in wanted or TARGET_OPTIONS in unfolded]
    shown += [key for key in _WORDS if key in plan.study.target and key not in own]
    # Margins that are alternatives stay together.
    shown.sort(key=lambda key: key not in _ALTERNATIVES)

    rows = [Row(""), _subject_row(plan, question, parameter)]
    for key in shown:
        if key == PRICES:
            rows += _price_rows(plan, each_apart=TARGET_OPTIONS in unfolded)
        elif key in _OPTIONS:
            rows.append(_number_row(plan, question, key, parameter))
        elif key == "vary":
            rows.append(_choice_row(plan, key, list(_things_to_vary(plan, question))))
        elif key in options.SWITCHES:
            rows.append(_choice_row(plan, key, _NO_OR_YES))
    rows += fold_rows(question.topics if TARGET_OPTIONS not in unfolded else ())
    return with_strays(rows, plan.study, [problem for problem in problems if problem.table in ("target", "costs")])


def releases_in_use(plan: Plan) -> list[str]:
    fields, costs = plan.fields, plan.study.costs
    return [name for name in _releases(plan) if not fields[name].optional or plan.base.get(name) or name in costs]


def _releases(plan: Plan) -> list[str]:
    """A linked one has a price of its own, and so has a test group once there is one."""
    return [name for name, field in plan.fields.items() if field.role is RELEASE or name in plan.releases]


def _subject_row(plan: Plan, question: Question, parameter: str) -> Row:
    key = "test" if "test" in plan.study.target else "parameter"
    name = str(plan.study.target.get(key, parameter))
    if plan.target.test:
        name, words = plan.target.test, plan.tests[plan.target.test].label
    else:
        words = capitalised(plan.meaning(name)) if name in plan.parameters else name
    return Row(question.subject, [Cell("target", key, words, "what the target is about", choices=[(name, words)])])


def _number_row(plan: Plan, question: Question, key: str, parameter: str) -> Row:
    (label, remark), option, typed = _WORDS[key], _OPTIONS[key], plan.study.target.get(key)
    subject = plan.parameters[parameter]
    defaults = {"alpha": 0.05, "null": subject.usual_null if question is DIFFERENCE else None}
    if question is LEVEL:
        defaults["power"] = options.USUAL_POWER
    if key == "power" and question is LEVEL:
        label = "Chance of showing it"
    elif key == "hw95" and subject.kind in ("abundance", "count"):
        label, remark = plan.named("Within ± this many animals"), "95% confident"
    elif key == "assurance" and question is MARGIN:
        label, remark = "Chance of meeting it", "in the study's own result; else about 50%"
    value = defaults.get(key) if typed is None else typed
    text = (
        ""
        if value is None
        else _shown_share(value, option.kind)
        if key in _SHARES
        else shown_number(value, option.kind)
    )
    is_alternative = key in _ALTERNATIVES and (question is not STANDARD or key in options.GOALS)
    cell = Cell("target", key, text, option.meaning, kind=option.kind, is_default=typed is None)
    return Row(label, [cell._replace(is_alternative=is_alternative)], remark=remark)


def _shown_share(typed: Any, kind: Kind) -> str:
    try:
        share = parse_number(typed, kind)
    except InputError:
        share = 1
    return f"{exact(round(share * 100, 8))}%" if share < 1 else shown_number(typed, kind)


def _choice_row(plan: Plan, key: str, choices: Sequence[tuple[Any, str]]) -> Row:
    (label, remark), typed = _WORDS[key], plan.study.target.get(key)
    text = choices[0][1] if typed is None else shown_choice(typed, choices)
    return Row(label, [Cell("target", key, text, remark or label.lower(), choices=choices)], remark=remark)


def _things_to_vary(plan: Plan, question: Question) -> Iterator[tuple[str | None, str]]:
    yield None, plan.named("How many animals") if plan.releases else "The chance of capture"
    effects = plan.effects if question in (LEVEL, DIFFERENCE) else []
    for name in effects:
        yield name, f"Smallest effect: {plan.named(plan.fields[name].meaning)}"
    for name in (name for name in plan.variables if name not in effects):
        if setting := plan.effort_settings.get(name):
            yield name, f"How many {setting.label.lower()}"
        else:
            yield name, f"Only: {plan.named(plan.fields[name].meaning)}"


def _price_rows(plan: Plan, each_apart: bool) -> list[Row]:
    """One price serves every release, until they differ or are unfolded."""
    first, *others = releases_in_use(plan)
    releases = _releases(plan)
    prices = {plan.study.costs.get(name) for name in (first, *others)}
    if len(releases) == 1 or (len(prices) == 1 and not each_apart):
        return [Row(_WORDS[PRICES].label, [_price(plan, first)._replace(also=others)], remark=_WORDS[PRICES].remark)]
    return [
        Row(f"Price of one, in {name}", [_price(plan, name)], remark=plan.named(plan.fields[name].meaning))
        for name in (releases if each_apart else (first, *others))
    ]


def _price(plan: Plan, release: str) -> Cell:
    typed = plan.study.costs.get(release)
    text = "" if typed is None else shown_number(typed, PRICE)
    return Cell("costs", release, text, "the price of one animal with its tag", kind=PRICE)

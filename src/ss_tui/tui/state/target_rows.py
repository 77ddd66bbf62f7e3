"""The rows of the target sheet."""

from collections.abc import Iterator, Sequence
from typing import Any

from ss_tui.model.fields import RELEASE
from ss_tui.model.kinds import PRICE
from ss_tui.numbers import exact
from ss_tui.study import options
from ss_tui.study.checking import Problem
from ss_tui.study.options import Option
from ss_tui.study.plan import Plan
from ss_tui.study.study import Table
from ss_tui.tui.state.cells import Cell, Row, shown_choice, shown_number
from ss_tui.tui.state.strays import with_strays

_NO_OR_YES = ((None, "no"), (True, "yes"))


def target_rows(plan: Plan, parameter: str, problems: Sequence[Problem]) -> list[Row]:
    """`parameter` is the one on show, which a new goal is for."""
    goals = {key: option for key, option in options.GOALS.items() if key != "budget" or plan.releases}
    rows = [
        Row("Target: fill in one"),
        *(_number(plan, "target", key, option) for key, option in goals.items()),
        Row("To pass a standard"),
        _number(plan, "target", "standard", options.LEVELS["standard"]),
        _number(plan, "target", "assurance", options.ASSURANCE),
        Row("How"),
        *_how(plan, plan.target.parameter if "parameter" in plan.study.target else parameter),
    ]
    if plan.releases:
        rows.append(Row("Cost of each animal"))
    for name, field in plan.fields.items():
        if field.role is RELEASE:
            rows.append(_number(plan, "costs", name, Option(name, plan.named(field.meaning), PRICE), "1"))
    usual_null = plan.parameters[plan.target.parameter].usual_null
    rows += [
        Row("For power"),
        _number(plan, "target", "null", options.LEVELS["null"], "" if usual_null is None else exact(usual_null)),
        _number(plan, "target", "alpha", options.LEVELS["alpha"], "0.05"),
        _choice(plan, "One-sided", "one_sided", "test only in the direction that is planned", _NO_OR_YES, "no"),
    ]
    return with_strays(rows, plan.study, [problem for problem in problems if problem.table in ("target", "costs")])


def _how(plan: Plan, parameter: str) -> Iterator[Row]:
    target = plan.target
    # There may be hundreds of spans, so the list has only the one in use. The p key picks any other.
    names = [name for name, p in plan.parameters.items() if not (p.extra and p.ends) or name == parameter]
    meaning, shown = ("a test is chosen instead", "-") if target.test else (plan.meaning(parameter), parameter)
    yield _choice(plan, "Parameter", "parameter", meaning, [(name, name) for name in names], shown)
    if plan.tests:
        meaning = plan.tests[target.test].label if target.test else "aim at a test's power instead"
        yield _choice(plan, "Test", "test", meaning, [(None, "none"), *((name, name) for name in plan.tests)], "none")
    together = "all releases" if plan.releases else " and ".join(plan.main_effort)
    variables = plan.variables
    meaning = f"or one thing, such as {next(iter(plan.effort_settings), variables[0])}" if variables else ""
    if target.goal and target.goal.measure == "power":
        variables = list(dict.fromkeys([*variables, *plan.effects]))
        meaning += " or the effect"
    yield _choice(plan, "Change", "vary", meaning, [(None, together), *((name, name) for name in variables)], together)
    if plan.releases:
        yield _choice(plan, "Cheapest", "cheapest", "find the cheapest mix, not today's proportions", _NO_OR_YES, "no")


def _number(plan: Plan, table: Table, key: str, option: Option, default: str = "") -> Row:
    typed = getattr(plan.study, table).get(key)
    text = default if typed is None else shown_number(typed, option.kind)
    return Row(option.label, [Cell(table, key, text, option.meaning, kind=option.kind, is_default=typed is None)])


def _choice(plan: Plan, label: str, key: str, meaning: str, choices: Sequence[tuple[Any, str]], default: str) -> Row:
    typed = plan.study.target.get(key)
    text = default if typed is None else shown_choice(typed, choices)
    return Row(label, [Cell("target", key, text, meaning, choices=choices)])

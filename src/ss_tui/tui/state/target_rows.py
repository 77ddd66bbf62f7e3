"""The rows of the target sheet."""

from collections.abc import Sequence
from typing import Any

from ss_tui.model.fields import RELEASE
from ss_tui.model.kinds import PRICE, Kind
from ss_tui.study import options
from ss_tui.study.checking import Problem
from ss_tui.study.plan import Plan
from ss_tui.study.study import Table
from ss_tui.tui.state.cells import Cell, Row, shown_choice, shown_number
from ss_tui.tui.state.strays import with_strays


def target_rows(plan: Plan, parameter: str, problems: Sequence[Problem]) -> list[Row]:
    study, design = plan.study, plan.design

    def number(label: str, table: Table, key: str, meaning: str, kind: Kind, default: str = "") -> Row:
        typed = getattr(study, table).get(key)
        text = default if typed is None else shown_number(typed, kind)
        return Row(label, [Cell(table, key, text, meaning, kind=kind, is_default=typed is None)])

    def choice(label: str, key: str, meaning: str, choices: Sequence[tuple[Any, str]], default: str) -> Row:
        typed = study.target.get(key)
        return Row(
            label,
            [
                Cell(
                    "target",
                    key,
                    default if typed is None else shown_choice(typed, choices),
                    meaning,
                    choices=choices,
                )
            ],
        )

    rows = [Row("Target: fill in one")]
    rows += [
        number(o.label, "target", key, o.meaning, o.kind)
        for key, o in options.GOALS.items()
        if key != "budget" or plan.releases
    ]
    rows.append(Row("How"))
    meaning = plan.parameters[plan.target.parameter if "parameter" in study.target else parameter].meaning
    rows.append(
        choice(
            "Parameter",
            "parameter",
            "a test is chosen instead" if plan.target.test else meaning,
            [(name, name) for name in plan.parameters],
            "-" if plan.target.test else parameter,
        )
    )
    if plan.tests:
        rows.append(
            choice(
                "Test",
                "test",
                "aim at a test's power instead",
                [(None, "none"), *((name, name) for name in plan.tests)],
                "none",
            )
        )
    together = "all releases" if plan.releases else " and ".join(design.effort(plan.config))
    rows.append(
        choice(
            "Change",
            "vary",
            "what may change to meet the target",
            [(None, together), *((n, n) for n in plan.variables)],
            together,
        )
    )
    if plan.releases:
        rows.append(
            choice(
                "Cheapest",
                "cheapest",
                "find the cheapest mix, not today's proportions",
                ((None, "no"), (True, "yes")),
                "no",
            )
        )
    rows.append(Row("Power and standards"))
    rows += [
        number(o.label, "target", key, o.meaning, o.kind, "0.05" if key == "alpha" else "")
        for key, o in options.LEVELS.items()
    ]
    if plan.releases:
        rows.append(Row("Cost of each animal"))
        rows += [
            number(name, "costs", name, f.meaning, PRICE, "1") for name, f in plan.fields.items() if f.role is RELEASE
        ]
    return with_strays(rows, study, [problem for problem in problems if problem.table in ("target", "costs")])

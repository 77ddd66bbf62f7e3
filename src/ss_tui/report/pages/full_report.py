"""The contents of a report on one study or a whole session."""

from collections.abc import Callable, Iterator, Sequence

from ss_tui.errors import InputError
from ss_tui.planning.analysis import analyse
from ss_tui.planning.comparison import entry
from ss_tui.planning.sensitivity import sensitivity
from ss_tui.planning.simulation import simulate
from ss_tui.planning.solving import solve
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.graph import graph_of, views
from ss_tui.report.pages.comparison import comparison_blocks
from ss_tui.report.pages.sensitivity import sensitivity_blocks
from ss_tui.report.pages.simulation import simulation_blocks
from ss_tui.report.pages.solution import question, solution_blocks
from ss_tui.report.pages.study import (
    at_start,
    counts_blocks,
    inputs_blocks,
    methods_blocks,
    parameters_table,
    picture_of,
    range_table,
    remarks_blocks,
    tests_blocks,
    title_blocks,
)
from ss_tui.study.checking import check, require
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of

_RANGE_ROWS = 11


def report_blocks(studies: Sequence[Study], parameter: str = "") -> Iterator[Block]:
    for study in studies:
        try:
            yield from _study_blocks(require(study), parameter)
        except InputError as error:
            yield Heading(title_of(study), major=True)
            yield Paragraph(f"This study is not complete. {error}", "error")
    plans = [plan for problems, plan in map(check, studies) if plan and not problems]
    if len(plans) > 1:
        yield Heading("The studies compared", major=True)
        yield from comparison_blocks([entry(plan) for plan in plans])


def _study_blocks(plan: Plan, parameter: str) -> Iterator[Block]:
    analysis, parameter = analyse(plan), parameter or plan.headline
    yield from title_blocks(plan)
    yield picture_of(analysis)
    yield from inputs_blocks(analysis)
    yield Heading(f"Results{at_start(plan)}")
    yield parameters_table(analysis)
    yield from tests_blocks(analysis)
    yield from remarks_blocks(analysis)
    curves = analysis if plan.sweep else analyse(plan.with_sweep())
    yield from (graph_of(curves, parameter, view) for view in views(plan))
    if plan.sweep:
        for subject in [parameter, *[None] * bool(analysis.tests)]:
            table = range_table(analysis, subject)
            chosen = sorted({round(i * (len(table.rows) - 1) / (_RANGE_ROWS - 1)) for i in range(_RANGE_ROWS)})
            yield Heading(f"{subject or 'Power'} along the range")
            yield table._replace(rows=[table.rows[i] for i in chosen])
    yield from counts_blocks(analysis)
    if plan.target.goal:
        yield from _or_why_not(lambda: _solution_blocks(plan))
    if "margin" in plan.study.checks:
        yield from _or_why_not(lambda: sensitivity_blocks(sensitivity(plan, parameter)))
    if {"runs", "seed"} & set(plan.study.checks):
        yield from _or_why_not(lambda: simulation_blocks(simulate(plan), parameter))
    yield from methods_blocks(plan)


def _solution_blocks(plan: Plan) -> Iterator[Block]:
    solution = solve(plan)
    yield Heading(question(solution))
    yield from solution_blocks(solution)


def _or_why_not(section: Callable[[], Iterator[Block]]) -> list[Block]:
    try:
        return list(section())
    except InputError as error:
        return [Paragraph(str(error), "warning")]

"""Studies side by side."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ss_tui.errors import InputError
from ss_tui.numbers import finite
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.formula.goals import below_standard, is_met
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.solution import Solution, describe
from ss_tui.planning.solving.solve import solve
from ss_tui.study.plan import Plan


class Entry(NamedTuple):
    """One study, at the start of its range."""

    plan: Plan
    parameter: str
    value: float | None
    se: float | None
    met: bool | None
    solution: Solution | None
    """The same answer that solving its target gives."""
    warnings: Sequence[str]


def entry(plan: Plan, parameter: str = "", progress: Progress = no_progress, check: bool = True) -> Entry:
    parameter = parameter or plan.headline
    analysis = analyse(plan.at().including(parameter), with_tests=bool(plan.target.test))
    found, warnings = analysis.precision[parameter], list(analysis.warnings)
    met = solution = None
    if plan.target.goal:
        met = bool(is_met(analysis)[0])
        try:
            solution = solve(plan, progress, check)
        except InputError as error:
            warnings = list(dict.fromkeys([*warnings, str(error)]))
    if solution:
        met = met if solution.goal.measure == "budget" else solution.already_met
        warnings += _shortcomings(solution)
    return Entry(plan, parameter, finite(found.value[0]), finite(found.se[0]), met, solution, warnings)


def _shortcomings(solution: Solution) -> Iterator[str]:
    if below_standard(solution.formula.outcome)[0]:
        yield f"{solution.plan.target.parameter} is planned below the standard, and more animals cannot mend that."
    elif solution.reason:
        yield f"The target is out of reach. {solution.reason}"
    if solution.check and not solution.check.holds:
        yield f"At the formula's answer, {describe(solution.formula.setting)}, {solution.check.reason}."

"""Studies side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.errors import InputError
from ss_tui.numbers import finite
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import is_met
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.solution import Solution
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
    warnings: Sequence[Finding]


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
            refusal = Finding("remark", phrase=str(error))
            warnings += [] if refusal in warnings else [refusal]
    if solution:
        met = met if solution.goal.measure == "budget" else solution.already_met
    return Entry(plan, parameter, finite(found.value[0]), finite(found.se[0]), met, solution, warnings)

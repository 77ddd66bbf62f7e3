"""How many animals: the formula's answer to a plan's target, and then its check."""

from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.planning.solving.check import checked
from ss_tui.planning.solving.solution import Solution
from ss_tui.study.plan import Plan


def solve(plan: Plan, progress: Progress = no_progress, check: bool = True) -> Solution:
    solution = by_formula(plan)
    if check:
        return checked(solution, progress)
    if plan.target.assurance:
        # Only simulation can solve for an assurance.
        return checked(solution, progress)._replace(check=None, recommended=None, remedy=None)
    return solution

"""The one plan that a report describes: the answer to the study's target or, with none, the study as it was typed."""

from typing import NamedTuple

from ss_tui.errors import InputError
from ss_tui.numbers import finite
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.simulating.draws import Progress
from ss_tui.planning.solving.simulator import Simulator
from ss_tui.planning.solving.solution import Choice, Solution, applied
from ss_tui.planning.solving.solve import solve
from ss_tui.study.checking import require
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan


class Proposal(NamedTuple):
    solution: Solution
    """With no target, its goal is the error that the formula predicts."""
    parameter: str
    trouble: str = ""
    """Why the study's target could not be solved."""

    @property
    def is_solved(self) -> bool:
        return self.solution.plan.target.goal is not None

    @property
    def is_raised(self) -> bool:
        """Whether the formula's answer failed its check, and another took its place."""
        answer, check = self.solution.answer, self.solution.check
        return bool(answer and check and not check.holds and answer is not self.solution.formula)

    @property
    def choice(self) -> Choice:
        """Where the target is out of reach, the study as it was typed."""
        return self.solution.answer or Choice.at(self.solution.plan, {})

    def written_out(self, typed: Plan) -> Plan:
        """With the answer, and the start of any range, in the study itself, whence the inputs are shown."""
        start = {typed.sweep.name: typed.sweep.points[0]} if typed.sweep else {}
        plan = require(applied(typed, {**start, **self.choice.setting}))
        return plan.including(self.parameter, *plan.focus.featured)


def propose(plan: Plan, parameter: str, progress: Progress) -> Proposal:
    if plan.target.goal is None:
        return Proposal(_as_typed(plan, parameter, progress), parameter)
    try:
        return solved(solve(plan, progress), parameter)
    except InputError as error:
        return Proposal(_as_typed(plan, parameter, progress), parameter, f"The target could not be solved. {error}")


def solved(solution: Solution, parameter: str = "") -> Proposal:
    """`parameter` is the one to show beside a test."""
    target = solution.plan.target
    return Proposal(solution, parameter if parameter and target.test else target.parameter)


def _as_typed(plan: Plan, parameter: str, progress: Progress) -> Solution:
    """It is checked all the same."""
    target = plan.target._replace(parameter=parameter, goal=None, test=None, vary=None, cheapest=False, assurance=None)
    plan = plan.start()._replace(target=target)
    se = finite(precisions(plan, plan.values(), parameter)[parameter].se[0])
    choice, goal = Choice({}, analyse(plan, with_tests=False), se), Goal("se", se or 0)
    if se is None:
        return Solution(plan, goal, choice)
    simulator = Simulator(progress)
    choice = choice._replace(trial=simulator.trial(plan, goal))
    return Solution(plan, goal, choice, notes=simulator.cuts, check=choice.trial, recommended=choice)

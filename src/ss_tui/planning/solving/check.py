"""The check of a solution: simulate it, and where the formula falls short, find the effort that does hold."""

import numpy as np

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import below_standard
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.simulating.trial import MOST_FAILED
from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.planning.solving.effort import Effort, Releases, effort_of
from ss_tui.planning.solving.mix import Mix, starved
from ss_tui.planning.solving.remedies import (
    bias_rules_out,
    by_another_effort,
    cheaper_split,
    loss_bias,
    with_test_group,
)
from ss_tui.planning.solving.search import least
from ss_tui.planning.solving.simulator import Simulator
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.options import Goal
from ss_tui.study.plan import Plan

GOOD_ODDS = 0.8
_FLOORS = (10, 30, 100)
_DEAR = 1.25
_NEAR = 0.025
_AMPLE = 30
"""So many times the effort, as a test of whether any would give good odds."""


@np.errstate(all="ignore")
def checked(solution: Solution, progress: Progress = no_progress) -> Solution:
    simulator = Simulator(progress)
    solution = _with_remedy(_checked(solution, simulator), simulator)
    if solution.goal.measure == "assurance":
        solution = solution._replace(to_show=_question_of_showing(solution, simulator))
    elif solution.goal.measure != "budget":
        solution = solution._replace(assurance_helps=_assurance_helps(solution, simulator)).noting(
            *cheaper_split(solution)
        )
    return solution.noting(*simulator.cuts)


def _checked(solution: Solution, simulator: Simulator) -> Solution:
    if solution.reason:
        return solution
    if solution.goal.measure == "budget":
        return _reported(solution, simulator)
    return _settled((_assured if solution.plan.target.assurance else _held)(solution, simulator), simulator)


def _with_remedy(solution: Solution, simulator: Simulator) -> Solution:
    # A standard alone can be met by a handful, which is no plan to offer unasked.
    answer = solution.answer
    if solution.goal.measure == "assurance" or (answer and answer.cost <= _DEAR * solution.formula.cost):
        return solution
    if not loss_bias(solution):
        return solution if answer else solution._replace(remedy=by_another_effort(solution, simulator))
    corrected = _checked(with_test_group(solution.plan), simulator).recommended
    if answer is None:
        return solution._replace(remedy=corrected)
    if corrected and corrected.cost < answer.cost:
        # A bias just inside the goal can be outweighed, but dearly.
        return solution._replace(remedy=corrected).noting(Finding("test group is cheaper"))
    return solution


def _held(solution: Solution, simulator: Simulator) -> Solution:
    plan, goal = solution.plan, solution.goal
    trial = simulator.trial(solution.formula.outcome.plan, goal)
    formula = simulator.tried(solution.formula, trial)
    solution = solution._replace(formula=formula, check=trial)
    if trial.holds:
        return solution._replace(recommended=formula)
    if bias_rules_out(solution):
        return solution._replace(already_met=False)
    if plan.target.cheapest and not solution.keeps_proportions:
        solution = _with_mix_scaled(solution, simulator)
    else:
        solution = solution._replace(
            recommended=simulator.least_that_holds(plan, goal, _effort_behind(solution), formula.setting)
        )
    return solution._replace(already_met=solution.already_met and _holds_as_typed(solution, simulator))


def _holds_as_typed(solution: Solution, simulator: Simulator) -> bool:
    """With no work left to spend, releases beyond those that held are taken to hold."""
    plan, found = solution.plan, solution.recommended
    is_ample = found and all(name in plan.releases and plan.base[name] >= size for name, size in found.setting.items())
    return bool(is_ample and simulator.is_spent) or simulator.trial(plan.at(), solution.goal).in_full


def _settled(solution: Solution, simulator: Simulator) -> Solution:
    """An answer that has been applied stays the answer, though rounding it has shifted the proportions a little."""
    plan, choice = solution.plan, solution.recommended
    if choice is None or choice.trial is None or not solution.already_met or plan.target.vary:
        return solution
    typed = {name: plan.base[name] for name in choice.setting if name in plan.releases}
    is_near = all(abs(size - choice.setting[name]) <= _NEAR * size + 1 for name, size in typed.items())
    if len(typed) < 2 or not is_near or typed.items() <= choice.setting.items():
        return solution
    as_typed = Choice.at(plan, typed)
    trial = simulator.trial(as_typed.outcome.plan, choice.trial.goal)
    return solution._replace(recommended=simulator.tried(as_typed, trial)) if trial.holds else solution


def _with_mix_scaled(solution: Solution, simulator: Simulator) -> Solution:
    """Scaling a mix until its tiny release will do can cost far more than the planner's own proportions."""
    plan, goal, formula, effort = solution.plan, solution.goal, solution.formula, _effort_behind(solution)
    present = Releases(plan, Mix(plan).names)

    def in_present_proportions() -> Choice | None:
        found = least(plan, present, goal)
        return simulator.least_that_holds(plan, goal, present, found.setting) if found.met else None

    is_starved = bool(starved(plan, formula.setting))
    fallback = in_present_proportions() if is_starved else None
    if is_starved and (lifted := _lifted(solution, simulator, fallback.cost if fallback else np.inf)):
        if lifted.trial and lifted.trial.in_full:
            return solution._replace(recommended=lifted)
        formula, effort = lifted, Mix(plan).in_proportion_to(lifted.outcome.plan)
    if fallback:
        start = effort.step_of(formula.setting)
        effort.last = min(effort.last, max(int(start * fallback.cost / formula.cost), start))
    if scaled := simulator.least_that_holds(plan, goal, effort, formula.setting):
        return solution._replace(recommended=scaled)
    is_capped = any(plan.fields[name].at_most for name in present.names)
    fallback = fallback or (in_present_proportions() if is_capped else None)
    if fallback is None:
        return solution
    note = Finding("mix did not hold" if is_starved else "mix takes too many")
    return solution._replace(recommended=fallback, keeps_proportions=True).noting(note)


def _lifted(solution: Solution, simulator: Simulator, most_cost: float) -> Choice | None:
    """The mix with its tiny releases raised until runs stop failing, which scaling would do only at vast cost."""
    plan, mix = solution.plan, solution.formula.setting
    if solution.check is None or solution.check.failed <= MOST_FAILED:
        return None
    for floor in _FLOORS:
        raised = {name: min(max(mix[name], floor), int(plan.ceiling(name))) for name in starved(plan, mix)}
        choice = Choice.at(plan, {**mix, **raised})
        if choice.cost > most_cost or simulator.is_spent:
            break
        if (trial := simulator.trial(choice.outcome.plan, solution.goal)).failed <= MOST_FAILED / 2:
            return simulator.tried(choice, trial)
    return None


def _assured(solution: Solution, simulator: Simulator) -> Solution:
    """The formula's answer is only where the search starts, but for a plain count, whose chances are exact."""
    plan, wanted = solution.plan, solution.plan.target.assurance or 0
    if plan.parameters[plan.target.parameter].binomial and not (solution.goal.is_precision or plan.standard_errors):
        trial = simulator.trial(solution.formula.outcome.plan, solution.goal)
        exact = solution.formula._replace(passes=solution.formula.result, trial=trial._replace(coverage=None))
        return solution._replace(formula=exact, check=trial, recommended=exact)

    # A study may well report a small error by luck, so the odds alone could ask for fewer than the goal does.
    floor = None
    if solution.goal.is_precision and wanted >= 0.5:
        alone = _held(solution, simulator)
        if alone.recommended is None:
            return alone._replace(reason=[Finding("goal alone fails")])
        floor, solution = alone.recommended.setting, solution._replace(keeps_proportions=alone.keeps_proportions)
    effort, chances = _effort_behind(solution), {}

    def is_assured(point: Plan, step: int) -> bool:
        chances[step] = simulator.passes(point)
        return chances[step] >= wanted

    step = simulator.search(plan, effort, floor or solution.formula.setting, is_assured, downwards_too=floor is None)
    if step is None:
        best = min(chances, key=lambda tried: (-round(chances[tried], 2), tried))
        reason = [Finding("best chance", numbers={"share": chances[best]}, setting=effort.setting(best))]
        reason += [Finding("errors limit")] if plan.standard_errors else []
        formula = Choice.at(plan, effort.setting(best))._replace(passes=chances[best])
        return solution._replace(formula=formula, reason=reason, already_met=False)
    if floor and step == effort.step_of(floor):
        solution = solution.noting(Finding("goal sets the floor"))
    formula = Choice.at(plan, effort.setting(step))._replace(passes=chances[step])
    already_met = solution.already_met and simulator.passes(plan.at()) >= wanted
    return _reported(solution._replace(formula=formula, proportional_cost=None, already_met=already_met), simulator)


def _reported(solution: Solution, simulator: Simulator) -> Solution:
    """Check an answer against its own predicted precision or power, and recommend it whatever is found."""
    formula, target = solution.formula, solution.plan.target
    if target.test:
        predicted = Goal("power", formula.result or 0)
    else:
        predicted = Goal("se", float(formula.outcome.precision[target.parameter].se[0]))
    trial = simulator.trial(formula.outcome.plan, predicted)
    formula = simulator.tried(formula, trial)
    return solution._replace(formula=formula, check=trial, recommended=formula)


def _question_of_showing(solution: Solution, simulator: Simulator) -> Solution | None:
    plan, target, goal = solution.plan, solution.plan.target, solution.goal
    if solution.reason or plan.parameters[target.parameter].binomial:
        return None
    power = Goal("power", max(goal.level, 0.5))
    above = target._replace(
        goal=power, side="above", null=target.standard, one_sided=True, standard=None, assurance=None
    )
    other = by_formula(plan._replace(target=above))
    return _with_remedy(_checked(other, simulator), simulator)


def _assurance_helps(solution: Solution, simulator: Simulator) -> bool:
    choice, plan = solution.recommended, solution.plan
    if choice is None or plan.target.standard is None or plan.target.assurance or not solution.goal.is_precision:
        return False
    if (choice.passes or 0) >= GOOD_ODDS or below_standard(choice.outcome)[0]:
        return False
    effort = _effort_behind(solution)
    ample = plan.at(effort.setting(min(_AMPLE * effort.step_of(choice.setting), effort.last)))
    return not any(ample.conflicts(ample.values())) and simulator.passes(ample) >= GOOD_ODDS


def _effort_behind(solution: Solution) -> Effort:
    plan = solution.plan
    if not plan.target.cheapest:
        return effort_of(plan)
    mix = Mix(plan)
    return (
        Releases(plan, mix.names) if solution.keeps_proportions else mix.in_proportion_to(solution.formula.outcome.plan)
    )

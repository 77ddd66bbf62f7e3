"""Where more of what was varied does not hold: whether something else would."""

from collections.abc import Iterator

from ss_tui.model.field import FEWEST_HELD_BACK
from ss_tui.planning.solving.by_formula import by_formula
from ss_tui.planning.solving.effort import Effort, Releases, Repeats, effort_of
from ss_tui.planning.solving.mix import Mix
from ss_tui.planning.solving.simulator import Simulator
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.options import RELATIVE_GOALS


def loss_bias(solution: Solution) -> float:
    """Of the target's parameter, from a loss that is not corrected."""
    plan = solution.plan
    found = solution.formula.outcome.precision[plan.target.parameter]
    is_biased = found.is_misled and plan.base.get("lost") and not plan.base.get("Rtest") and not plan.target.test
    return float(found.expected[0] - found.value[0]) if is_biased else 0.0


def bias_rules_out(solution: Solution) -> bool:
    """Whether a bias from the field is by itself beyond the goal, so that no search is needed."""
    goal, found = solution.goal, solution.formula.outcome.precision[solution.plan.target.parameter]
    if not (goal.is_precision and found.is_misled) or found.bias is None:
        return False
    allowed = goal.level * (abs(found.value[0]) if goal.measure in RELATIVE_GOALS else 1)
    return bool(abs(found.bias[0]) >= allowed)


def remedy_for(solution: Solution, simulator: Simulator) -> Choice | None:
    if loss_bias(solution):
        return _with_test_group(solution, simulator)
    if bias_rules_out(solution):
        return None
    start = solution.formula.outcome.plan
    for effort in _other_efforts(solution):
        now = {name: start.config.get(name, start.base.get(name, 0)) for name in effort.names}
        if not simulator.is_spent and (found := simulator.least_that_holds(start, solution.goal, effort, now)):
            return found._replace(setting={**solution.formula.setting, **found.setting})
    return None


def _other_efforts(solution: Solution) -> Iterator[Effort]:
    start, varied = solution.formula.outcome.plan, solution.formula.setting
    if not set(varied) & set(start.main_effort):
        yield effort_of(start._replace(target=start.target._replace(vary=None)))
    elif start.target.vary and len(start.releases) > 1:
        yield Releases(start, start.releases)
    yield from (Repeats(start, name) for name in start.effort_settings if name not in varied)


def _with_test_group(solution: Solution, simulator: Simulator) -> Choice | None:
    """The cheapest numbers to release and to hold back."""
    plan = solution.plan
    plan = plan.at({"Rtest": max(FEWEST_HELD_BACK, *(plan.base[name] for name in plan.releases))})
    prices = {"Rtest": max(plan.costs.values()), **plan.costs} if plan.costs else {}
    plan = plan._replace(target=plan.target._replace(vary=None, cheapest=True, assurance=None), costs=prices)
    corrected = by_formula(plan)
    if corrected.reason:
        return None
    formula = corrected.formula
    if (trial := simulator.trial(formula.outcome.plan, solution.goal)).holds:
        return simulator.tried(formula, trial)
    effort = Mix(plan).in_proportion_to(formula.outcome.plan)
    return simulator.least_that_holds(plan, solution.goal, effort, formula.setting)

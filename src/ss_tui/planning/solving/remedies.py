"""Where more of what was varied does not hold: whether something else would."""

from collections.abc import Iterator

from ss_tui.model.field import FEWEST_HELD_BACK
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.solving.by_formula import by_formula, loss_cancels
from ss_tui.planning.solving.effort import Effort, Releases, Repeats, effort_of
from ss_tui.planning.solving.mix import starved
from ss_tui.planning.solving.simulator import Simulator
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.options import RELATIVE_GOALS
from ss_tui.study.plan import Plan

_WORTH_SAYING = 0.15


def loss_bias(solution: Solution) -> float:
    """Of the target's parameter, from a loss that is not corrected."""
    plan = solution.plan
    found = solution.formula.outcome.precision[plan.target.parameter]
    is_biased = found.is_misled and plan.base.get("lost") and not plan.base.get("Rtest") and not loss_cancels(plan)
    return float(found.expected[0] - found.value[0]) if is_biased else 0.0


def bias_rules_out(solution: Solution) -> bool:
    """Whether a bias from the field is by itself beyond the goal, so that no search is needed."""
    goal, found = solution.goal, solution.formula.outcome.precision[solution.plan.target.parameter]
    if not (goal.is_precision and found.is_misled) or found.bias is None:
        return False
    allowed = goal.level * (abs(found.value[0]) if goal.measure in RELATIVE_GOALS else 1)
    return bool(abs(found.bias[0]) >= allowed)


def by_another_effort(solution: Solution, simulator: Simulator) -> Choice | None:
    if solution.reason or bias_rules_out(solution):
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


def with_test_group(plan: Plan) -> Solution:
    """The cheapest numbers to release and to hold back, unless that does away with one of the planner's groups."""
    tested = plan.at({"Rtest": max(FEWEST_HELD_BACK, *(plan.base[name] for name in plan.releases))})
    prices = {"Rtest": max(plan.costs.values()), **plan.costs} if plan.costs else {}
    tested = tested._replace(target=plan.target._replace(vary=None, cheapest=True), costs=prices)
    mixed = by_formula(tested)
    sizes = {name: size for name, size in mixed.formula.setting.items() if name != "Rtest"}
    if plan.target.cheapest or mixed.reason or not sizes or not starved(plan, sizes):
        return mixed
    scale = sum(plan.base[name] for name in sizes) / sum(sizes.values())
    tested = tested.at({"Rtest": max(round(mixed.formula.outcome.plan.base["Rtest"] * scale), FEWEST_HELD_BACK)})
    return by_formula(tested._replace(target=tested.target._replace(cheapest=False)))


def cheaper_split(solution: Solution) -> Iterator[Finding]:
    """A test group that merely scales with the releases may be far too small or too large."""
    plan, target = solution.plan, solution.plan.target
    if solution.recommended is None or not plan.base.get("Rtest") or target.cheapest or target.vary or target.test:
        return
    mixed = by_formula(plan._replace(target=target._replace(cheapest=True)))
    if mixed.saving and mixed.proportional_cost and (share := mixed.saving / mixed.proportional_cost) > _WORTH_SAYING:
        yield Finding("cheaper split", numbers={"share": share})

"""What a planner must know before acting on a solution. Every format gives the same warnings."""

from collections.abc import Iterator

import numpy as np

from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.formula.goals import below_standard
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.solving.mix import starved
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.plan import Plan
from ss_tui.study.tags import total

POOR_COVERAGE = 0.9
TINY_RELEASE = 5
NOTES_THAT_WARN = ("test group is cheaper", "cheaper split", "search cut short", "unspent", "mix takes too many")
_MISTYPED = ("all or one percent", "survival alone")
_MUCH_WORSE = 2
_NEARLY_ALL = 0.75


def cautions(solution: Solution) -> list[Finding]:
    choice = solution.answer or solution.formula
    found = [note for note in solution.notes if note.kind in NOTES_THAT_WARN]
    if below_standard(choice.outcome)[0] and all(reason.kind != "below standard" for reason in solution.reason):
        value = choice.outcome.precision[solution.plan.target.parameter].value[0]
        found.append(Finding("below standard", numbers={"value": float(value)}))
    is_misled = any(warning.kind == "loss biases" for warning in choice.outcome.warnings)
    if solution.check and not solution.check.holds and solution.recommended is solution.formula:
        found.append(Finding("worse than formula"))
    coverage = choice.trial.coverage if choice.trial else None
    if solution.answer and coverage is not None and coverage < POOR_COVERAGE:
        found.append(
            Finding(
                "poor interval",
                [w.names[0] for w in choice.outcome.warnings if w.kind == "small count" and "Rtest" in w.names],
                {"share": coverage, "is_biased": is_misled or _is_biased(choice)},
            )
        )
    said = {reason.kind for reason in solution.reason}
    found += [warning for warning in choice.outcome.warnings if warning.kind not in said]
    if solution.answer:
        found += _too_few(solution, choice)
        found += _too_many(choice)
    # A mistyped input comes first, since the rest may only follow from it.
    return sorted(found, key=lambda finding: finding.kind not in _MISTYPED)


def is_mix(solution: Solution) -> bool:
    return solution.plan.target.cheapest or solution.goal.measure == "budget"


def _is_biased(choice: Choice) -> bool:
    found = choice.outcome.precision[choice.outcome.plan.target.parameter]
    return found.bias is not None and bool(abs(found.bias[0]) > found.se[0] / 2)


def _too_few(solution: Solution, choice: Choice) -> Iterator[Finding]:
    plan = solution.plan
    vanished = starved(plan, choice.setting) if is_mix(solution) else []
    if vanished:
        yield Finding("vanished", vanished, others=_no_longer_estimated(plan, choice))
    varied = (name for name in choice.setting if name in plan.releases and name not in vanished)
    if tiny := [name for name in varied if 0 < choice.setting[name] < TINY_RELEASE]:
        yield Finding("tiny release", tiny)


def _too_many(choice: Choice) -> Iterator[Finding]:
    plan = choice.outcome.plan
    caught = {name: plan.base[name] for name in plan.main_effort if not plan.releases}
    caught |= {name: plan.base[name] / plan.ceiling(name) for name in plan.releases if plan.fields[name].at_most}
    if most := [name for name, share in caught.items() if share > _NEARLY_ALL and name in choice.setting]:
        yield Finding("nearly all caught", most, {"share": max(caught.values())})


def _no_longer_estimated(plan: Plan, choice: Choice) -> list[str]:
    """A mix serves one goal, and may starve a group that other questions need."""
    mixed = choice.outcome.plan
    # The same cost, spread as the planner had it.
    scale = choice.cost / max(total(plan, priced=True), 1e-9)
    spread = precisions(plan, plan.values({name: plan.base[name] * scale for name in plan.releases}))
    now = precisions(mixed, mixed.values())
    return [
        name
        for name in now
        if name in spread and np.isfinite(spread[name].se[0]) and not now[name].se[0] < _MUCH_WORSE * spread[name].se[0]
    ]

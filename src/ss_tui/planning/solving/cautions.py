"""What a planner must know before acting on a solution. Every format gives the same notes and warnings."""

from collections.abc import Iterator

import numpy as np

from ss_tui.errors import listed
from ss_tui.numbers import percent
from ss_tui.planning.formula.goals import below_standard
from ss_tui.planning.formula.power import null_note
from ss_tui.planning.formula.precision import precisions
from ss_tui.planning.formula.warnings import PLEASE_SIMULATE
from ss_tui.planning.solving.mix import starved
from ss_tui.planning.solving.solution import Choice, Solution
from ss_tui.study.plan import Plan
from ss_tui.study.study import untouched_examples
from ss_tui.study.tags import total

POOR_COVERAGE = 0.9
_MUCH_WORSE = 2


def notes_on(solution: Solution) -> list[str]:
    plan, notes = solution.plan, list(solution.notes)
    if solution.already_met and not set(solution.formula.setting) & set(untouched_examples(plan.study)):
        notes.append("The numbers in the study already meet the target.")
    if _is_mix(solution) and not solution.reason:
        unpriced = [name for name in solution.formula.setting if name not in plan.costs]
        if not plan.costs:
            notes.append("No costs were given, so each animal counts as 1.")
        elif unpriced:
            notes.append(f"No cost was given for {listed(unpriced)}, so each of those animals counts as 1.")
    if solution.goal.measure == "power" and not plan.target.test:
        notes.append(null_note((solution.answer or solution.formula).outcome.plan, plan.target.parameter))
    if plan.standard_errors and solution.formula.passes is not None:
        notes.append(
            "The chance of passing allows for last season's sampling error in the planning values, "
            "but not for how years differ."
        )
    return notes


def warnings_on(solution: Solution) -> list[str]:
    choice, target = solution.answer or solution.formula, solution.plan.target
    warnings = []
    if below_standard(choice.outcome)[0] and "below the standard" not in solution.reason:
        warnings.append(f"{target.parameter} is planned below the standard, and more animals cannot mend that.")
    if solution.check and not solution.check.holds and solution.recommended is solution.formula:
        warnings.append(f"Simulated, it does worse than the formula says: {solution.check.reason}.")
    if solution.answer and choice.coverage is not None and choice.coverage < POOR_COVERAGE:
        warnings.append(
            f"The usual 95% interval would hold the truth in only {percent(choice.coverage)} of such studies. "
            "Report a likelihood or Wilson interval instead."
        )
    warnings += [text.replace(PLEASE_SIMULATE, "") if solution.check else text for text in choice.outcome.warnings]
    if solution.answer and _is_mix(solution):
        warnings += _vanished(solution.plan, choice)
    return warnings


def _is_mix(solution: Solution) -> bool:
    return solution.plan.target.cheapest or solution.goal.measure == "budget"


def _vanished(plan: Plan, choice: Choice) -> Iterator[str]:
    """A mix serves one goal, and may starve a group that other questions need."""
    names = starved(plan, choice.setting)
    if not names:
        return
    mixed = choice.outcome.plan
    # The same cost, spread as the planner had it.
    scale = choice.cost / max(total(plan, priced=True), 1e-9)
    spread = precisions(plan, plan.values({name: plan.base[name] * scale for name in plan.releases}))
    now = precisions(mixed, mixed.values())
    lost = [
        name
        for name in now
        if np.isfinite(spread[name].se[0]) and not now[name].se[0] < _MUCH_WORSE * spread[name].se[0]
    ]
    groups = listed([f"{name} ({plan.named(plan.fields[name].meaning)})" for name in names], most=4)
    if lost:
        loss = listed([f"{name} ({plan.meaning(name)})" for name in lost], "or", 4)
    else:
        loss = "whether those animals fare as the model assumes"
    yield f"{groups} {'has' if len(names) == 1 else 'have'} all but vanished, so you could no longer learn {loss}."

"""Why a goal is out of reach, or why nothing is recommended."""

from ss_tui.errors import listed
from ss_tui.model.kinds import MAX_COUNT
from ss_tui.numbers import exact, percent, significant
from ss_tui.planning.formula.findings import Finding
from ss_tui.planning.solving.remedies import loss_bias
from ss_tui.planning.solving.solution import Solution
from ss_tui.report.lettering import capitalised
from ss_tui.report.words.faults import faults_text
from ss_tui.report.words.phrases import describe, in_words, margin
from ss_tui.report.words.request import action, breakdown
from ss_tui.report.words.warnings import warning_text
from ss_tui.study.options import CONFIDENCE, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.words import animals_word


def why_not(solution: Solution) -> str:
    """Why there is no answer, and what would give one. Empty if there is an answer."""
    if solution.answer:
        return ""
    reasons = [reason_text(solution.plan, reason) for reason in solution.reason]
    if solution.check and not solution.check.holds:
        reasons += [formula_falls_short(solution), _remedy(solution)]
    elif solution.remedy:
        reasons += [f"With one, {action(solution.remedy)}.", breakdown(solution.remedy)]
    return " ".join(filter(None, reasons))


def formula_falls_short(solution: Solution) -> str:
    assert solution.check
    faults = faults_text(solution.plan, solution.check.faults)
    return (
        f"The formula gives {describe(solution.formula.setting)}, "
        f"but in {solution.check.runs:,} simulated studies {faults}."
    )


def _remedy(solution: Solution) -> str:
    animals, remedy = animals_word(solution.plan.study), solution.remedy
    if loss_bias(solution):
        opening = f"More {animals} cannot help, since the lost tags look like deaths."
        if remedy is None:
            return f"{opening} Hold some back to measure the loss: give Rtest."
        return f"{opening} A test group corrects that: {action(remedy)}. {breakdown(remedy)}".strip()
    if any(note.kind == "search cut short" for note in solution.notes) and remedy is None:
        return "No effort that was tried mends that."
    if remedy is None:
        return "More effort does not mend that."
    other = [name for name, value in remedy.setting.items() if solution.formula.setting.get(name) != value]
    more = (
        other[0]
        if other and other[0] in solution.plan.effort_settings
        else animals
        if solution.plan.releases
        else "captures"
    )
    return f"More {more} would mend that: it holds with {describe(remedy.setting)}."


def reason_text(plan: Plan, reason: Finding) -> str:
    target, numbers, names = plan.target, reason.numbers, listed(reason.names, "or")
    subject = f"The {target.test} test's power" if target.test else capitalised(in_words(plan, target.parameter))
    animals, standard = animals_word(plan.study), exact(target.standard or 0)
    match reason.kind:
        case "not estimable":
            return f"{subject} cannot be estimated: {reason.phrase}."
        case "no relative error":
            return f"{subject} is planned to be 0, so it has no CV or relative margin. Ask for a margin or an SE."
        case "no effect":
            return f"The planning values hold no effect for the test to find, so its power stays at {target.alpha:g}."
        case "best possible":
            return _best_possible(reason)
        case "loss biases":
            return warning_text(plan, reason)
        case "below standard":
            return (
                f"{subject}, at {numbers['value']:.4g}, is below the standard of {standard}, "
                f"and more {animals} cannot mend that."
            )
        case "at standard":
            return (
                f"{subject} is planned exactly at the standard, so half of all studies miss it, however large. "
                f"If you expect it to be above {standard}, plan on that value."
            )
        case "best chance":
            return f"The best chance of passing is about {percent(numbers['share'])}, at {describe(reason.setting)}."
        case "goal alone fails":
            return "The precision itself does not hold, so it cannot be assured."
        case "errors limit":
            return f"More {animals} cannot narrow the errors of the planning values."
        case "needs inputs":
            return f"More {names} would need inputs that the study does not have: raise {names}, and give them."
        case "count limits":
            return f"More {names} cannot do it alone: raise the other effort too."
        case "no effect is enough":
            return f"No effect is large enough: it takes more {animals}."
        case "release limits":
            return f"{describe(reason.setting)} limits it: raise that too, or let all releases scale."
        case "try more":
            return f"More {animals} cannot do it alone: try more {names}."
        case "ceiling":
            return f"A release is limited to {numbers['most']:,.0f} {animals}."
        case "capture limits":
            return f"{names} limits it: raise that too."
        case "capture is highest":
            return "The other inputs allow no higher capture probability."
        case "all caught":
            return "Every animal is caught by then: the populations are too small."
        case "nature limits":
            return f"Natural variation (SD {significant(numbers['sd'])}) limits it, and only {names} reduce that."
        case "no count will do":
            return f"Even {numbers['most']:,} {names} would not do."
        case "count needed":
            present = "".join(f", or {exact(count)} with the present effort" for count in reason.setting.values())
            return f"It takes at least {exact(numbers['fewest'])} {names}{present}."
    raise AssertionError(reason.kind)


def _best_possible(reason: Finding) -> str:
    measure, best = reason.names[0], reason.setting
    if max(best.values()) == MAX_COUNT:
        where = f"however large {listed(list(best))} {'is' if len(best) == 1 else 'are'}"
    else:
        where = f"at {describe(best)}"
    label = "margin" if measure in CONFIDENCE else Goal(measure, 0).label
    return f"The best possible {label} is {margin(measure, reason.numbers['result'])}, {where}."

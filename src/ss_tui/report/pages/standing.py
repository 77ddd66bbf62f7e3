"""How a study, as it is typed, stands against its target."""

from typing import TYPE_CHECKING

from ss_tui.errors import listed
from ss_tui.numbers import amount, exact, finite, money, percent, significant
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.planning.formula.goals import below_standard, is_met
from ss_tui.report.blocks import Paragraph
from ss_tui.report.lettering import capitalised
from ss_tui.report.words.phrases import level
from ss_tui.study.options import CONFIDENCE, PRECISION_GOALS, Z95, Goal
from ss_tui.study.plan import Plan
from ss_tui.study.tags import expected_to_take_part, total

if TYPE_CHECKING:
    from ss_tui.planning.solving.solution import Solution


def is_applied(solution: "Solution") -> bool:
    """Whether the study already has the numbers of this answer."""
    plan, answer = solution.plan, solution.answer
    now = {**plan.base, **plan.config}
    return answer is not None and all(now.get(name, value) == value for name, value in answer.setting.items())


def standing(analysis: Analysis, solution: "Solution | None", opening: str = "") -> Paragraph:
    """Such as "260 smolts give 0.722 ± 0.0580 (95%), which misses the target of ± 0.05."

    The check has the last word.
    """
    plan, goal = analysis.plan, analysis.plan.target.goal
    assert goal
    gives = capitalised(f"{opening}{_effort_gives(plan)} {_result(analysis, goal)}")
    found = analysis.precision[plan.target.parameter]
    if found.is_misled and found.bias is not None and finite(found.bias[0]):
        direction = "low" if found.bias[0] < 0 else "high"
        return Paragraph(
            f"{gives}, and the estimate reads {significant(abs(found.bias[0]), 2)} {direction}.", "warning"
        )
    if goal.measure == "budget":
        cost = total(plan, priced=True)
        return Paragraph(f"{gives} for {money(cost)}{', over the budget' if cost > goal.level else ''}.")
    if below_standard(analysis)[0]:
        return Paragraph(f"{gives}, below the standard of {exact(plan.target.standard or 0)}.", "warning")
    if solution and solution.check and is_applied(solution):
        return Paragraph(f"{gives}, which meets the target of {_aim(goal)}.")
    if not is_met(analysis)[0]:
        return Paragraph(f"{gives}, which misses the target of {_aim(goal)}.")
    if solution and (solution.check or solution.reason) and not solution.already_met:
        return Paragraph(f"{gives} by the formula, but not surely enough.")
    return Paragraph(f"{gives}{'' if plan.target.assurance else f', which meets the target of {_aim(goal)}'}.")


def one_site_short(plan: Plan, parameter: str) -> str:
    """Why survival stops before the last site. Empty for a parameter that does not come so far."""
    ends = plan.parameters[parameter].ends
    if ends is None or any(other.ends and other.ends[1] > ends[1] for other in plan.parameters.values()):
        return ""
    return plan.named(f"Survival past site {ends[1]} needs another site below site {ends[1] + 1}.")


def _effort_gives(plan: Plan) -> str:
    catches = [exact(plan.base[name]) for name in plan.releases if plan.fields[name].at_most]
    if catches:
        return f"catches of {listed(catches, most=3)} give"
    animals, taking_part = round(total(plan)), expected_to_take_part(plan)
    typed = "" if taking_part is None else f" ({taking_part:,} take part)"
    return plan.named(f"{animals:,} animals{typed} give") if animals > 1 else "this effort gives"


def _result(analysis: Analysis, goal: Goal) -> str:
    target = analysis.plan.target
    if target.test or goal.measure == "power":
        power = analysis.tests[target.test] if target.test else analysis.powers[target.parameter]
        plan, null = analysis.plan, target.null
        aim = "finding it"
        if null is not None and not target.test:
            against = level(plan, target.parameter, null)
            aim = f"showing it {target.side} {against}" if target.side else f"telling it from {against}"
        return "no result" if finite(power[0]) is None else f"{_chance(power[0])} of {aim}"
    found = analysis.precision[target.parameter]
    if finite(found.se[0]) is None:
        return "no estimate"
    z, confidence = Z95, "95%"
    if goal.measure in CONFIDENCE:
        z, confidence = PRECISION_GOALS[goal.measure], f"{CONFIDENCE[goal.measure]:.0%}"
    value, margin = amount(found.value[0]), found.se[0] * z
    if goal.measure in ("rel95", "rel90"):
        return f"{value} ± {significant(margin)} ({confidence}), or {percent(z * found.cv[0])} of it"
    errors = {"se": f", SE {significant(found.se[0])}", "cv": f", CV {significant(found.cv[0])}"}
    return f"{value} ± {significant(margin)} ({confidence}){errors.get(goal.measure, '')}"


def _chance(share: float) -> str:
    """Rounded down, so that a near miss never reads as the goal."""
    whole = min(int(share * 100 + 1e-9), 99)
    return f"{'an' if whole in (8, 11, 18) or 80 <= whole < 90 else 'a'} {whole}% chance"


def _aim(goal: Goal) -> str:
    if goal.measure in ("hw95", "hw90"):
        return f"± {exact(goal.level)}"
    if goal.measure in ("se", "cv"):
        return exact(goal.level)
    share = f"{exact(round(goal.level * 100, 8))}%"
    return {"power": share, "assurance": f"{share} chance"}.get(goal.measure, f"± {share}")

"""What is said about the answer to a target: one number to buy, one line on why, and then the rest."""

from collections.abc import Iterator

from ss_tui.errors import listed
from ss_tui.numbers import amount, exact, money, percent, significant
from ss_tui.planning.formula.goals import below_standard
from ss_tui.planning.solving.cautions import notes_on, warnings_on
from ss_tui.planning.solving.solution import Choice, Solution, describe
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.pages.study import examples_note, opening_blocks
from ss_tui.study.options import Z95, Goal
from ss_tui.study.plan import Plan

UNCHECKED = "By the formula alone, and not checked by simulation."
_GOOD_ODDS = 0.8


def solution_page(solution: Solution) -> Iterator[Block]:
    yield from opening_blocks(solution.plan)
    yield Heading(question(solution))
    yield from solution_blocks(solution)


def question(solution: Solution) -> str:
    plan, target = solution.plan, solution.plan.target
    subject = f"the {target.test} test" if target.test else target.parameter
    asked = str(solution.goal)
    if solution.goal.measure == "power" and not target.test:
        asked += f" against {exact(plan.null_for(target.parameter) or 0)}"
    if target.assurance and solution.goal.measure != "assurance":
        asked += f", with assurance {exact(target.assurance)}"
    return f"{'Cheapest mix' if target.cheapest else 'Target'} for {subject}: {asked}"


def solution_blocks(solution: Solution, unchecked: str = UNCHECKED) -> Iterator[Block]:
    """`unchecked` is what to say of an answer that has had no check."""
    answer, warnings = solution.answer, warnings_on(solution)
    if solution.reason:
        yield Paragraph("Out of reach.", "strong")
        yield Paragraph(solution.reason, "warning")
    elif answer is None:
        yield Paragraph("Nothing can be recommended.", "strong")
        yield Paragraph(check_sentence(solution), "warning")
    else:
        yield Paragraph(", ".join(f"{name} = {exact(value)}" for name, value in answer.setting.items()), "strong")
        verdict = check_sentence(solution) if solution.check else unchecked
        sentences = [verdict, *_totals(solution, answer)]
        # Warnings come before the rest, or a small screen would hide them.
        yield Paragraph(" ".join(sentences if warnings else [*sentences, *_outcome(solution, answer)]))
    bias = solution.formula.outcome.precision[solution.plan.target.parameter].bias
    if answer is None and bias is not None:
        yield Paragraph(f"At {describe(solution.formula.setting)}, the expected bias is {significant(bias[0])}.")
    yield Bullets(warnings, "warning")
    if answer and warnings:
        yield Paragraph(" ".join(_outcome(solution, answer)))
    examples = examples_note(solution.plan, solution.formula.setting)
    yield Paragraph(" ".join([examples, *notes_on(solution)]).strip(), "faint")


def check_sentence(solution: Solution) -> str:
    check = solution.check
    assert check
    studies = f"{check.runs:,} simulated studies"
    if check.holds:
        return f"Checked: it holds in {studies}."
    if solution.recommended is solution.formula:
        return f"Checked in {studies}."
    short = f"The formula gives {describe(solution.formula.setting)}, but in {studies} {check.reason}."
    return short if solution.recommended else f"{short} More effort does not mend that."


def passing_means(plan: Plan) -> str:
    """What a study's own result must do."""
    target, demands = plan.target, []
    if target.goal and target.goal.is_precision:
        demands.append(f"its own {target.goal}")
    if target.goal and target.goal.measure == "power":
        demands.append("the effect detected")
    if target.standard is not None:
        demands.append(f"an estimate of at least {exact(target.standard)}")
    return listed(demands)


def own_result_sentence(goal: Goal, passes: float) -> str:
    return f"The {goal.label} that one study reports varies, and is within the goal {percent(passes)} of the time."


def _totals(solution: Solution, answer: Choice) -> Iterator[str]:
    if answer.animals:
        animals = "1 animal" if answer.animals == 1 else f"{answer.animals:,} animals"
        cost = f", at a cost of {money(answer.cost)}" if solution.plan.costs else ""
        yield f"In all that is {animals}{cost}."
        if solution.plan.design.about_totals:
            yield solution.plan.design.about_totals
    if solution.saving is None or not solution.proportional_cost or solution.keeps_proportions:
        return
    share = percent(solution.saving / solution.proportional_cost)
    if solution.saving <= 0:
        yield "The present proportions are as cheap."
    elif answer.setting != solution.formula.setting:
        yield f"By the formula, this mix saves {share} over the present proportions."
    else:
        unit = "" if solution.plan.costs else " animals"
        yield f"It saves {money(solution.saving)}{unit} ({share}) over the present proportions."


def _outcome(solution: Solution, answer: Choice) -> Iterator[str]:
    plan, target, outcome = solution.plan, solution.plan.target, answer.outcome
    name, found = target.parameter, outcome.precision[target.parameter]
    by_formula = "By the formula, it" if answer.setting != solution.formula.setting else "It"
    if target.test:
        yield f"{by_formula} gives the {target.test} test {percent(answer.result)} power."
        return
    se = found.se[0]
    facts = [f"{name} {amount(found.value[0])} ± {significant(se * Z95)} (95%)", f"SE {significant(se)}"]
    if solution.goal.measure == "cv":
        facts.append(f"CV {significant(answer.result)}")
    if found.bias is not None:
        facts.append(f"bias {significant(found.bias[0])}")
    if (power := outcome.power(name)) is not None:
        facts.append(f"power {percent(power[0])} against {exact(plan.null_for(name) or 0)}")
    yield f"{by_formula} gives {', '.join(facts)}."
    if answer.passes is not None and target.standard is not None:
        yield f"The chance that the study passes, with {passing_means(plan)}, is {percent(answer.passes)}."
        if not target.assurance and answer.passes < _GOOD_ODDS and not below_standard(outcome)[0]:
            yield "To plan for better odds, set an assurance."
    elif answer.passes is not None and solution.goal.is_precision:
        yield own_result_sentence(solution.goal, answer.passes)
        if not target.assurance and answer.passes < _GOOD_ODDS:
            yield "If it must be, set an assurance."
    elif (chance := outcome.meets_standard(name)) is not None:
        yield f"The chance that the estimate alone reaches {target.standard:g} is {percent(chance[0])}."

"""What is said about the answer to a target: what to do, what that buys, any warnings, and then the method."""

from collections.abc import Iterator

from ss_tui.numbers import money, percent, significant
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.solving.solution import Choice, Solution, applied
from ss_tui.report.blocks import Block, Bullets, Paragraph
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.study import examples_note, inputs_blocks, title_blocks
from ss_tui.report.words.advice import notes_on, warnings_on
from ss_tui.report.words.conditions import how_to_give_losses, no_losses
from ss_tui.report.words.outcome import aim, chance_of_passing, what_it_buys
from ss_tui.report.words.phrases import describe, level, share
from ss_tui.report.words.reasons import formula_falls_short, why_not
from ss_tui.report.words.request import action, breakdown, taking_part
from ss_tui.study.checking import require
from ss_tui.study.tags import is_caught
from ss_tui.study.words import animals_word

UNCHECKED = "By the formula alone, and not checked by simulation."


def solution_page(solution: Solution) -> Iterator[Block]:
    """The inputs come last, with the answer in them."""
    yield from title_blocks(solution.plan)
    yield from solution_blocks(solution)
    yield Paragraph(f"The target: to {aim(solution.plan)}.", "faint")
    plan = solution.plan
    if solution.answer:
        plan = require(applied(plan, solution.answer.setting))
    yield from inputs_blocks(analyse(plan.at(), with_tests=False), with_unused=False)


def question(solution: Solution) -> str:
    cheaply = ", at the least cost" if solution.plan.target.cheapest else ""
    return f"To {aim(solution.plan)}{cheaply}"


def instruction(solution: Solution) -> str:
    """One line that says what to do."""
    plan = solution.plan
    if (
        solution.answer is None
        and solution.remedy
        and solution.remedy.setting.get("Rtest")
        and not plan.base.get("Rtest")
    ):
        return f"With a test group for the lost tags, {action(solution.remedy)}."
    if solution.answer is None:
        return "Out of reach." if solution.reason else "Nothing can be recommended."
    if solution.to_show:
        standard = level(plan, plan.target.parameter, plan.target.standard or 0)
        return f"Only for the estimate to come out above {standard}, {action(solution.answer)}."
    return f"{capitalised(action(solution.answer))}."


def solution_blocks(solution: Solution, unchecked: str = UNCHECKED, losses: str = "") -> Iterator[Block]:
    """`unchecked` is what to say of an answer that has had no check, and `losses` says where to add those."""
    plan, answer, warnings = solution.plan, solution.answer, warnings_on(solution)
    examples = examples_note(plan, solution.formula.setting)
    yield Paragraph(instruction(solution), "strong")
    if answer is None:
        yield Paragraph(_joined(why_not(solution), _bias(solution)), "warning")
        yield Bullets(warnings, "warning")
    else:
        yield Paragraph(_joined(taking_part(answer), what_it_buys(solution, answer), examples))
        yield Bullets(warnings, "warning")
        yield Paragraph(
            _joined(breakdown(answer), plan.design.about_totals if plan.releases else "", _saving(solution, answer))
        )
        yield Paragraph(
            _joined(check_sentence(solution) if solution.check else unchecked, chance_of_passing(solution, answer))
        )
    left_out = no_losses(plan, losses or how_to_give_losses(plan)) if answer else ""
    yield Paragraph(_joined(left_out, "" if answer else examples, *notes_on(solution)), "faint")


def check_sentence(solution: Solution) -> str:
    """For a solution with a recommendation. One that does worse than predicted has a warning instead."""
    assert solution.check
    if solution.check.holds:
        is_close = not solution.check.in_full and solution.goal.measure == "power"
        shade = f", a shade under the {share(solution.goal.level)} that was asked for" if is_close else ""
        return f"Checked by simulation: it holds{shade}."
    return (
        ""
        if solution.recommended is solution.formula
        else f"{formula_falls_short(solution)} This is the least that was found to hold."
    )


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _bias(solution: Solution) -> str:
    found = solution.formula.outcome.precision[solution.plan.target.parameter]
    if found.bias is None or found.is_misled:
        return ""
    return f"At {describe(solution.formula.setting)}, the expected bias is {significant(found.bias[0])}."


def _saving(solution: Solution, answer: Choice) -> str:
    if solution.saving is None or not solution.proportional_cost or solution.keeps_proportions:
        return ""
    saved = percent(solution.saving / solution.proportional_cost)
    if solution.saving == 0:
        return "The present proportions are as cheap."
    if solution.saving < 0:
        return (
            f"The present proportions would cost less, but lean on "
            f"{'the guessed population' if is_caught(solution.plan) else 'a guess that this mix measures'}."
        )
    if answer.setting != solution.formula.setting:
        return f"By the formula, this mix saves {saved} over the present proportions."
    unit = "" if solution.plan.costs else f" {animals_word(solution.plan.study)}"
    return f"It saves {money(solution.saving)}{unit} ({saved}) over the present proportions."

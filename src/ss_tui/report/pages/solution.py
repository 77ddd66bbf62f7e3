"""What is said about the answer to a target."""

from collections.abc import Collection, Iterator

from ss_tui.numbers import amount, exact, money, percent, significant
from ss_tui.planning.goals import measure_of
from ss_tui.planning.solving import Solution
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.pages.study import opening_blocks
from ss_tui.study.options import Z95


def solution_page(solution: Solution, examples: Collection[str] = ()) -> Iterator[Block]:
    yield from opening_blocks(solution.plan, examples)
    yield Heading(question(solution))
    yield from solution_blocks(solution)


def question(solution: Solution) -> str:
    target = solution.plan.target
    subject = f"the {target.test} test" if target.test else target.parameter
    against = (
        f" against {exact(target.null)}"
        if target.null is not None and not target.test and solution.goal.measure == "power"
        else ""
    )
    return f"{'Cheapest mix' if target.cheapest else 'Target'} for {subject}: {solution.goal}{against}"


def solution_blocks(solution: Solution) -> Iterator[Block]:
    if solution.setting is None:
        yield Paragraph("Out of reach.", "strong")
        yield Paragraph(solution.reason, "warning")
        yield Bullets(solution.notes)
        return
    yield Paragraph(", ".join(f"{name} = {exact(value)}" for name, value in solution.setting.items()), "strong")
    yield Paragraph(" ".join([*_outcome_sentences(solution), *solution.notes]))
    target = solution.plan.target
    planned = solution.outcome.precision[target.parameter].value[0]
    falls_short = target.standard is not None and planned < target.standard
    shortfall = f"{target.parameter} is planned below the standard, and more animals cannot mend that."
    yield Bullets([*[shortfall] * bool(falls_short), *solution.outcome.warnings], "warning")


def _outcome_sentences(solution: Solution) -> Iterator[str]:
    target, outcome = solution.plan.target, solution.outcome
    name, found = target.parameter, outcome.precision[target.parameter]
    if target.test:
        yield f"The {target.test} test then has {percent(solution.result)} power."
    else:
        cv = f", CV {significant(solution.result)}" * (measure_of(target) == "cv")
        value, se = found.value[0], found.se[0]
        yield f"This gives {name} {amount(value)} ± {significant(se * Z95)} (95%), SE {significant(se)}{cv}."
        if (power := outcome.power(name)) is not None:
            yield f"Power to tell it from {target.null:g} is {percent(power[0])}."
        if (chance := outcome.meets_standard(name)) is not None:
            yield f"The estimate has a {percent(chance[0])} chance of reaching {target.standard:g}."
    if animals := solution.total(priced=False):
        cost = f", at a cost of {money(solution.total(priced=True) or 0)}" * bool(solution.plan.costs)
        yield f"In all that is {exact(animals)} animal{'s' * (animals != 1)}{cost}."
    if solution.saving is not None and solution.proportional_cost:
        saved = f"{money(solution.saving)} ({percent(solution.saving / solution.proportional_cost)})"
        yield (
            f"It saves {saved} over the present proportions."
            if solution.saving > 0
            else "The present proportions are as cheap."
        )

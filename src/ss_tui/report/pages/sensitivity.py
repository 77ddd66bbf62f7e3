"""What is said about which guess matters."""

from collections.abc import Collection, Iterator

from ss_tui.errors import listed
from ss_tui.numbers import exact, significant
from ss_tui.planning.sensitivity import RELATIVE_PER_MARGIN, Sensitivity
from ss_tui.planning.solving import describe
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table
from ss_tui.report.pages.study import at_start, opening_blocks

_MOST_GUESSES = 12


def sensitivity_page(found: Sensitivity, examples: Collection[str] = ()) -> Iterator[Block]:
    yield from opening_blocks(found.plan, examples)
    yield from sensitivity_blocks(found)


def sensitivity_blocks(found: Sensitivity) -> Iterator[Block]:
    plan, remedy = found.plan, found.remedy
    moving = [doubt for doubt in found.doubts if doubt.swing > 1e-9 * found.se]
    shown = moving[:_MOST_GUESSES]
    yield Heading(f"What moves the SE of {found.parameter} from {significant(found.se)}{at_start(plan)}")
    if shown:
        rows = [
            [
                plan.fields[d.name].label,
                exact(d.value),
                f"{exact(d.low)} to {exact(d.high)}",
                f"{significant(d.se_low)} to {significant(d.se_high)}",
            ]
            for d in shown
        ]
        yield Table(
            ["Guess", "Planned", "If it is", "The SE is"],
            rows,
            bars=[d.swing / shown[0].swing for d in shown],
        )
    answer = remedy.reason if remedy.setting is None else f"It takes {describe(remedy.setting)}."
    opening = "The target is still" if remedy.goal == plan.target.goal else "Keeping the present precision means"
    aim = f"{opening} {remedy.goal} for {remedy.plan.target.test or found.parameter}"
    yield Heading("The pessimistic case")
    yield Paragraph(
        f"With every guess at its worse end, the SE is {significant(found.pessimistic_se)}. {aim}. {answer}"
    )
    yield Bullets(remedy.outcome.warnings if remedy.setting else (), "warning")
    rest = [doubt.name for doubt in found.doubts if doubt not in shown]
    margin = plan.checks.margin
    yield Paragraph(
        f"Each probability is moved by {margin:g}, and at most halfway to 0 or 1; "
        f"other values by {min(RELATIVE_PER_MARGIN * margin, 0.9):.0%}."
        + f" Little or no effect: {listed(rest)}."
        * bool(rest),
        "faint",
    )

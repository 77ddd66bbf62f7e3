"""What is said about which guess matters, and what another array is worth."""

from collections.abc import Callable, Iterator
from functools import partial

from ss_tui.errors import listed
from ss_tui.numbers import BLANK, exact, percent
from ss_tui.planning.advice.arrays import SecondArray, doubled
from ss_tui.planning.advice.doubt import RELATIVE_PER_MARGIN
from ss_tui.planning.advice.sensitivity import Sensitivity
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.solution import check_sentence
from ss_tui.report.pages.study import at_start, opening_blocks
from ss_tui.report.words.advice import warnings_on
from ss_tui.report.words.phrases import describe, in_words, margin
from ss_tui.report.words.reasons import why_not
from ss_tui.report.words.request import action, breakdown
from ss_tui.study.options import CONFIDENCE, PRECISION_GOALS, Goal

_MOST_GUESSES = 12
ASK_ON_THE_COMMAND_LINE = "give --last-detection"


def sensitivity_page(found: Sensitivity) -> Iterator[Block]:
    yield from opening_blocks(found.plan)
    yield from sensitivity_blocks(found)


def sensitivity_blocks(found: Sensitivity, how_to_ask: str = ASK_ON_THE_COMMAND_LINE) -> Iterator[Block]:
    yield from guesses_blocks(found)
    yield from what_if_blocks(found, how_to_ask)


def what_if_blocks(found: Sensitivity, how_to_ask: str) -> Iterator[Block]:
    """`how_to_ask` tells the reader how to give the last site's own detection. A report's reader cannot."""
    yield from _arrays_blocks(found, how_to_ask)
    yield from _pessimistic_blocks(found)


def guesses_blocks(found: Sensitivity) -> Iterator[Block]:
    plan, (measure, shown_as) = found.plan, _measure(found)
    moving = [guess for guess in found.guesses if guess.swing]
    shown = moving[:_MOST_GUESSES]
    test = found.remedy.plan.target.test
    subject = f"the test “{plan.named(plan.tests[test].label)}”" if test else in_words(plan, found.parameter)
    where = f" at {describe(found.resized)}" if found.resized else at_start(plan)
    yield Heading(f"What moves the {measure} of {subject} from {shown_as(found.measure)}{where}")
    if shown:
        rows = [
            [
                capitalised(f"{plan.named(plan.fields[guess.name].meaning)} ({guess.name})"),
                f"{_rounded(guess.low)} to {_rounded(guess.high)}",
                f"{shown_as(guess.measure_low)} to {shown_as(guess.measure_high)}",
            ]
            for guess in shown
        ]
        bars = [guess.swing / shown[0].swing for guess in shown]
        yield Table(["Guess", "If it is", f"The {measure} is"], rows, bars=bars)
    rest = [guess.name for guess in found.guesses if guess not in shown]
    yield Paragraph(" ".join(_how_moved(found, rest)), "faint")


def _rounded(value: float) -> str:
    return exact(round(value) if value >= 1000 else float(f"{value:.4g}"))


def _measure(found: Sensitivity) -> tuple[str, Callable[[float | None], str]]:
    if found.measure_name == "assurance":
        return "chance of the standard", percent
    if found.measure_name not in PRECISION_GOALS:
        return "power", percent
    label = "margin" if found.measure_name in CONFIDENCE else Goal(found.measure_name, 0).label
    return label, partial(margin, found.measure_name)


def _arrays_blocks(found: Sensitivity, how_to_ask: str) -> Iterator[Block]:
    if not found.arrays:
        if how_to_ask and found.plan.target.goal is None and any(field.array for field in found.plan.fields.values()):
            yield Paragraph("With a target, this also shows the tags that a second array at each site would save.")
        return
    arrays = [array for array in found.arrays if how_to_ask or array.detection is not None]
    if not arrays:
        return
    yield Heading("What if: a second array")
    yield Table(["At", "Detection", found.plan.named("Animals"), "Tags saved"], [_array_row(array) for array in arrays])
    key = "For an independent array that detects as well as the first. The saving is from the formula's own answer."
    if any(array.saved == 0 for array in arrays):
        key += " Where it saves none, that site's detection hardly bears on the goal."
    if any((array.saved or 0) < 0 for array in arrays):
        key += " It costs tags where a share of the fish seen is taken out, since more are then seen and taken."
    if found.plan.target.assurance:
        key += " These numbers are for the goal alone, without the assurance."
    if how_to_ask and any(not array.inputs for array in found.arrays):
        given = found.plan.checks.last_detection
        trouble = "is part survival" if given is None else f"is above {given:g}, so its detection must be too"
        key += (
            f" The chance of reaching the last site and being seen there {trouble}: "
            f"to say how much is detection, {how_to_ask}."
        )
    yield Paragraph(found.plan.named(key), "faint")


def _array_row(array: SecondArray) -> list[str]:
    if array.detection is None:
        return [array.site, "not given", BLANK, BLANK]
    animals = "out of reach" if array.animals is None else f"{array.animals:,}"
    saved = BLANK if array.saved is None else f"{array.saved:,}"
    return [array.site, f"{array.detection:.4g} becomes {doubled(array.detection):.4g}", animals, saved]


def _pessimistic_blocks(found: Sensitivity) -> Iterator[Block]:
    plan, remedy, (measure, shown_as) = found.plan, found.remedy, _measure(found)
    taken = [f"{plan.named(plan.fields[name].meaning)} ({name}) {_rounded(x)}" for name, x in found.pessimistic.items()]
    purpose = "meet the target" if remedy.goal == plan.target.goal else "keep the present precision"
    sentences = [
        f"Suppose that every guess is at the end that is worse for this goal: {listed(taken, most=_MOST_GUESSES)}."
        if taken
        else "No guess has a worse end.",
        f"The {measure} is then {shown_as(found.pessimistic_measure)}.",
    ]
    if remedy.answer:
        sentences += [f"To {purpose} in that case, you would {action(remedy.answer)}.", breakdown(remedy.answer)]
        sentences += [check_sentence(remedy)] if remedy.check else []
    else:
        sentences += [f"No effort would {purpose} in that case.", why_not(remedy)]
    yield Heading("What if: the pessimistic case")
    yield Paragraph(" ".join(filter(None, sentences)))
    yield Bullets([f"In that case: {text}" for text in warnings_on(remedy) if remedy.answer], "warning")


def _how_moved(found: Sensitivity, rest: list[str]) -> Iterator[str]:
    plan, reach = found.plan, found.plan.checks.margin
    if plan.standard_errors:
        yield "A value with a standard error is moved by two of them. That covers sampling error, not how years differ."
    if any(guess.name not in plan.standard_errors for guess in found.guesses):
        yield (
            f"{'Any other' if plan.standard_errors else 'Each'} probability is moved by {reach:g}, but by no more than "
            f"a quarter of itself, or halfway to 1; other values by {min(RELATIVE_PER_MARGIN * reach, 0.9):.0%}."
        )
    if found.measure_name == "power":
        yield "The effect to be found never loses more than a quarter of its size."
    elif any(plan.fields[guess.name].assumed or guess.name == "lost" for guess in found.guesses):
        yield "The error includes any bias that a wrong guess brings."
    if rest:
        yield f"Little or no effect: {listed(rest)}."

"""A report on one study or a whole session. It asks for one number on its first page, and then gives the grounds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime

from ss_tui.errors import InputError
from ss_tui.planning.advice.comparison import Entry, entry
from ss_tui.planning.advice.sensitivity import Sensitivity, sensitivity
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.simulating.simulation import simulate
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.graph import curve_of
from ss_tui.report.pages.comparison import comparison_blocks
from ss_tui.report.pages.diagram_key import diagram_key
from ss_tui.report.pages.front_page import request_blocks, title_blocks
from ss_tui.report.pages.methods import methods_blocks, references_blocks
from ss_tui.report.pages.notes import notes_blocks
from ss_tui.report.pages.proposal import Proposal, propose
from ss_tui.report.pages.sensitivity import guesses_blocks, what_if_blocks
from ss_tui.report.pages.simulation import simulation_blocks
from ss_tui.report.pages.standing import one_site_short
from ss_tui.report.pages.study import (
    inputs_table,
    key_blocks,
    parameters_table,
    picture_of,
    range_table,
    tests_blocks,
    wider_models_blocks,
)
from ss_tui.report.words.advice import lesser_warnings, other_question
from ss_tui.report.words.conditions import assumptions
from ss_tui.report.words.outcome import chance_of_passing
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.checking import require
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import ranged
from ss_tui.study.study import Study
from ss_tui.study.tags import has_shares

_RANGE_ROWS = 11


def report_blocks(
    studies: Sequence[Study], parameters: Sequence[str], date: datetime, progress: Progress = no_progress
) -> Iterator[Block]:
    """`parameters` has the one to show for each study, or nothing for its usual one."""
    entries = []
    for i, (study, parameter) in enumerate(zip(studies, parameters or [""] * len(studies), strict=True)):
        share = part_of(progress, i / len(studies), (i + 1) / len(studies))
        share(0)
        yield from title_blocks(study, date)
        try:
            typed = require(study)
            proposal = propose(typed, parameter or typed.headline, part_of(share, 0, 0.4))
            yield from list(_study_blocks(typed, proposal, part_of(share, 0.4, 1)))
            entries.append(_entry(typed, proposal))
        except InputError as error:
            yield Paragraph(f"This study is not complete. {error}", "error")
    if len(entries) > 1:
        yield Heading("The studies compared", major=True, starts_page=True)
        yield Paragraph("Each is at the size that its report requests or, if it requests none, as it was entered.")
        yield from comparison_blocks(entries)


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + done * (end - start))


def _entry(typed: Plan, proposal: Proposal) -> Entry:
    """Its target has been solved, and its warnings given."""
    plan = proposal.written_out(typed)
    return entry(plan._replace(target=plan.target._replace(goal=None)), proposal.parameter)._replace(warnings=[])


def _study_blocks(typed: Plan, proposal: Proposal, progress: Progress) -> Iterator[Block]:
    plan, parameter = proposal.written_out(typed), proposal.parameter
    analysis = analyse(plan)
    yield from request_blocks(proposal, part_of(progress, 0, 0.3))
    yield from _inputs_blocks(analysis)
    yield from _design_blocks(analysis, parameter)
    try:
        doubts = sensitivity(plan, parameter, part_of(progress, 0.3, 0.8))
    except InputError:  # There is no estimate to be doubted, as the first page has said.
        doubts = None
    yield from _risk_blocks(proposal, doubts)
    yield from methods_blocks(proposal)
    if {"runs", "seed"} & set(plan.study.checks):
        yield from _or_why_not(lambda: simulation_blocks(simulate(plan, part_of(progress, 0.8, 1)), parameter))
    yield from references_blocks(plan)
    if what_ifs := list(_what_if_blocks(typed, proposal, doubts)):
        yield Heading("Appendix: what-ifs", major=True)
        yield Paragraph("None of these numbers is requested. They show what other choices or worse luck would take.")
        yield from what_ifs


def _inputs_blocks(analysis: Analysis) -> Iterator[Block]:
    plan, key = analysis.plan, []
    if has_shares(plan):
        key.append("A release here is those that take part, without the allowance for loss.")
    if plan.releases and plan.base["replicates"] > 1:
        key.append(f"Releases are for each of the {plan.design.replicate_setting}.")
    if plan.standard_errors:
        key.append("SE is the standard error of a planning value.")
    yield Heading("Inputs", starts_page=True)
    yield inputs_table(analysis, with_unused=False)
    yield Paragraph(" ".join(key), "faint")
    if notes := notes_blocks(plan.study.notes):
        yield Heading("The study's notes")
        yield from notes


def _design_blocks(analysis: Analysis, parameter: str) -> Iterator[Block]:
    plan, picture = analysis.plan, picture_of(analysis)
    yield Heading(f"The design: {plan.design.title}")
    yield picture
    yield Paragraph(plan.named(diagram_key(picture.diagram)), "faint")
    yield Paragraph(f"{plan.named(plan.design.protocol(plan.config))} {one_site_short(plan, parameter)}".strip())
    yield Heading("What it should give, by the formula")
    yield parameters_table(analysis)
    yield from key_blocks(analysis)
    yield from tests_blocks(analysis)


def _risk_blocks(proposal: Proposal, doubts: Sensitivity | None) -> Iterator[Block]:
    solution, plan = proposal.solution, proposal.choice.outcome.plan
    yield Heading("What could go wrong")
    warnings = lesser_warnings(solution) if solution.answer else warning_texts(proposal.choice.outcome, is_checked=True)
    yield Bullets(warnings, "warning")
    if solution.answer and plan.target.standard is None and not plan.target.assurance:
        yield Paragraph(chance_of_passing(solution, solution.answer))
    yield Paragraph("The result holds only if these assumptions do:")
    yield Bullets(assumptions(plan.design, plan.study))
    if doubts:
        yield from guesses_blocks(doubts)


def _what_if_blocks(typed: Plan, proposal: Proposal, doubts: Sensitivity | None) -> Iterator[Block]:
    solution, plan = proposal.solution, proposal.choice.outcome.plan
    if solution.to_show:
        yield Heading("What if: the standard must be shown")
        yield Paragraph(other_question(solution))
    if doubts and solution.answer:
        yield from what_if_blocks(doubts, how_to_ask="")
    yield from wider_models_blocks(plan, proposal.parameter)
    if typed.sweep and typed.sweep.name in {*plan.fields, *plan.config}:
        yield from _range_blocks(plan._replace(sweep=typed.sweep), proposal.parameter)


def _range_blocks(plan: Plan, parameter: str) -> Iterator[Block]:
    assert plan.sweep
    analysis = analyse(plan.including(parameter))
    yield Heading(f"What if: other values of “{plan.named(ranged(plan).meaning)}” ({plan.sweep.name})")
    yield curve_of(plan, parameter)
    for subject in [parameter, None] if analysis.tests else [parameter]:
        table = range_table(analysis, subject)
        chosen = sorted({round(i * (len(table.rows) - 1) / (_RANGE_ROWS - 1)) for i in range(_RANGE_ROWS)})
        yield Paragraph("" if subject else "The power of each test:")
        yield table._replace(headers=[plan.sweep.name, *table.headers[1:]], rows=[table.rows[i] for i in chosen])


def _or_why_not(section: Callable[[], Iterable[Block]]) -> list[Block]:
    try:
        return list(section())
    except InputError as error:
        return [Paragraph(str(error), "warning")]

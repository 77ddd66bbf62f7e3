"""A report on one study or a whole session. It concludes first, and lists last."""

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from ss_tui._version import __version__
from ss_tui.errors import InputError
from ss_tui.planning.advice.comparison import entry
from ss_tui.planning.advice.sensitivity import sensitivity
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.simulating.draws import Progress, no_progress
from ss_tui.planning.simulating.simulation import simulate
from ss_tui.planning.solving.solution import Solution, applied
from ss_tui.planning.solving.solve import solve
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph
from ss_tui.report.diagram_layout import lay_out
from ss_tui.report.graph import curve_of, views
from ss_tui.report.lettering import Lettering
from ss_tui.report.pages.comparison import comparison_blocks
from ss_tui.report.pages.notes import notes_blocks
from ss_tui.report.pages.permit import paragraph_for_plan, paragraph_for_solution
from ss_tui.report.pages.sensitivity import sensitivity_blocks
from ss_tui.report.pages.simulation import simulation_blocks
from ss_tui.report.pages.study import (
    at_start,
    counts_blocks,
    inputs_blocks,
    key_blocks,
    parameters_table,
    picture_of,
    range_table,
    tests_blocks,
    wider_models_blocks,
)
from ss_tui.report.pages.symbols import with_words, words_by_symbol
from ss_tui.report.words.advice import notes_on, warnings_on
from ss_tui.report.words.conditions import assumptions
from ss_tui.report.words.phrases import describe
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.checking import check, require
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, title_of

_RANGE_ROWS = 11
_MOST_SYMBOLS = 24


def report_blocks(
    studies: Sequence[Study], parameters: Sequence[str], date: datetime, progress: Progress = no_progress
) -> Iterator[Block]:
    """`parameters` has the one to show for each study, or nothing for its usual one."""
    stamp = f"Sample size for a release-recapture study. {date.day} {date:%B %Y}. ss-tui {__version__}."
    entries = []
    for i, (study, parameter) in enumerate(zip(studies, parameters or [""] * len(studies), strict=True)):
        share = part_of(progress, i / len(studies), (i + 1) / len(studies))
        share(0)
        yield Heading(title_of(study), major=True)
        yield Paragraph(stamp, "faint")
        try:
            plan = require(study)
            yield from list(_study_blocks(plan, parameter or plan.headline, part_of(share, 0, 0.8)))
        except InputError as error:
            yield Paragraph(f"This study is not complete. {error}", "error")
        if len(studies) > 1 and (checked := check(study)).plan and not checked.problems:
            entries.append(entry(checked.plan, parameter, part_of(share, 0.8, 1)))
    if len(entries) > 1:
        yield Heading("The studies compared", major=True)
        yield from comparison_blocks(entries)


def part_of(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + done * (end - start))


def _study_blocks(typed: Plan, parameter: str, progress: Progress) -> Iterator[Block]:
    """Where there is a recommendation, all that follows the paragraph describes it, and not the study as typed."""
    solution, trouble = _solved(typed, part_of(progress, 0, 0.4))
    if solution and not typed.target.test:
        parameter = typed.target.parameter
    plan = require(applied(typed, solution.answer.setting)) if solution and solution.answer else typed
    plan = plan.including(parameter, *plan.focus.featured)
    analysis = analyse(plan)

    yield Paragraph(paragraph_for_solution(solution) if solution else paragraph_for_plan(plan, parameter))
    yield from notes_blocks(plan.study.notes)
    curved = typed if typed.sweep else plan
    yield from (curve_of(curved, parameter, view, plan.target.vary) for view in views(plan, parameter)[:1])
    yield from _design_blocks(analysis)
    yield from with_words(_risk_blocks(analysis, parameter, solution, trouble, part_of(progress, 0.4, 0.8)), plan)
    yield Heading("What the design assumes")
    yield from with_words([Bullets(assumptions(plan.design, plan.study))], plan)
    yield from with_words(_method_blocks(plan), plan)
    yield Heading("References")
    yield Bullets(plan.design.sources)
    yield from with_words(_table_blocks(analysis, parameter, typed, solution, part_of(progress, 0.8, 1)), plan)


def _solved(plan: Plan, progress: Progress) -> tuple[Solution | None, str]:
    try:
        return solve(plan, progress) if plan.target.goal else None, ""
    except InputError as error:
        return None, f"The target could not be solved. {error}"


def _design_blocks(analysis: Analysis) -> Iterator[Block]:
    plan, words = analysis.plan, words_by_symbol(analysis.plan)
    yield Heading(f"The design: {plan.design.title}")
    yield from map(Paragraph, [plan.design.description, plan.design.protocol(plan.config)])
    picture = picture_of(analysis)
    yield picture
    drawn = {name for label in lay_out(picture, Lettering(), 100).labels for name in label.inputs}
    fields = [field for name, field in plan.fields.items() if name in drawn and name in words]
    if len(fields) > _MOST_SYMBOLS:
        yield Paragraph("The table of inputs gives the words for each symbol.", "faint")
    else:
        yield Paragraph(" ".join(f"{field.label}: {plan.named(field.meaning)}." for field in fields), "faint")


def _risk_blocks(
    analysis: Analysis, parameter: str, solution: Solution | None, trouble: str, progress: Progress
) -> Iterator[Block]:
    plan = analysis.plan
    warnings = warnings_on(solution) if solution else warning_texts(analysis, is_checked=True)
    yield Heading("What could go wrong")
    yield Bullets([*filter(None, [trouble]), *warnings], "warning")
    yield Paragraph("The number of animals rests on the planning values, and on the assumptions below.")
    yield from _or_why_not(lambda: sensitivity_blocks(sensitivity(plan, parameter, progress), ""))


def _method_blocks(plan: Plan) -> Iterator[Block]:
    sentences = [plan.design.method]
    if plan.base["replicates"] > 1:
        sentences.append(
            "The variance of the mean over replicates is the natural variance plus the sampling variance, "
            "divided by the number of replicates."
        )
    sentences.append(
        "Intervals are large-sample normal ones: 1.96 standard errors either side for 95%, and 1.645 for 90%. "
        "The check draws whole studies at random from the planning values, and applies the real estimator to each."
    )
    yield Heading("Methods")
    yield Paragraph(" ".join(sentences))


def _table_blocks(
    analysis: Analysis, parameter: str, typed: Plan, solution: Solution | None, progress: Progress
) -> Iterator[Block]:
    plan = analysis.plan
    yield from inputs_blocks(analysis, with_unused=False)
    if solution and solution.answer:
        before = {name: typed.base.get(name, typed.config.get(name)) for name in solution.answer.setting}
        if changed := {name: x for name, x in before.items() if x not in (None, solution.answer.setting[name])}:
            yield Paragraph(
                f"These are the recommended values. Before solving, the study had {describe(changed)}.", "faint"
            )
        yield Paragraph(" ".join(notes_on(solution._replace(already_met=False))), "faint")
    yield Heading(f"Results{at_start(plan)}")
    yield parameters_table(analysis)
    yield from key_blocks(analysis)
    yield from tests_blocks(analysis)
    yield from wider_models_blocks(plan, parameter)
    if typed.sweep:
        yield from _range_blocks(analyse(typed.including(parameter)), parameter)
    yield from counts_blocks(analysis)
    if {"runs", "seed"} & set(plan.study.checks):
        yield from _or_why_not(lambda: simulation_blocks(simulate(plan, progress), parameter))


def _range_blocks(analysis: Analysis, parameter: str) -> Iterator[Block]:
    assert analysis.plan.sweep
    subjects = [parameter, None] if analysis.tests else [parameter]
    for subject in subjects:
        table = range_table(analysis, subject)
        chosen = sorted({round(i * (len(table.rows) - 1) / (_RANGE_ROWS - 1)) for i in range(_RANGE_ROWS)})
        yield Heading(f"{subject or 'Power'} against {analysis.plan.sweep.name}")
        yield table._replace(rows=[table.rows[i] for i in chosen])


def _or_why_not(section: Callable[[], Iterator[Block]]) -> list[Block]:
    try:
        return list(section())
    except InputError as error:
        return [Paragraph(str(error), "warning")]

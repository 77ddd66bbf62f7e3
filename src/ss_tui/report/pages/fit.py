"""What is said about last season's data: how the file was read, and what it estimates."""

from collections.abc import Callable, Iterator, Sequence

from ss_tui.errors import listed
from ss_tui.histories.arranging import is_spelled_out, site_labels
from ss_tui.histories.estimates import GroupFit, Result
from ss_tui.histories.fitting import DesignFit, FittedData
from ss_tui.histories.reading import Reading
from ss_tui.histories.studies import Planned
from ss_tui.model.fields import RELEASE
from ss_tui.model.parts import tests_of
from ss_tui.numbers import BLANK, significant
from ss_tui.remedies import Remark
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table

Wording = Callable[[Remark], str]
"""With the remedy of the command line, or of the app."""


def fit_page(fit: FittedData) -> Iterator[Block]:
    yield Heading(fit.reading.file_name, major=True)
    yield from alarm_blocks(fit, str)
    yield Paragraph(overview(fit.reading))
    yield from account_blocks(fit, str)
    yield from groups_blocks(fit)
    if fit.by_design:
        yield from design_blocks(fit.by_design)
    yield from warnings_blocks(fit, str)


def alarm_blocks(fit: FittedData, worded: Wording) -> Iterator[Block]:
    if fit.alarms:
        yield Bullets(list(map(worded, fit.alarms)), "warning")


def overview(reading: Reading) -> str:
    animals = "1 animal" if reading.animals == 1 else f"{reading.animals:,} animals"
    groups = f" in {len(reading.groups)} groups" if len(reading.groups) > 1 else ""
    return f"Layout: {reading.layout}, from {reading.form}. {animals}{groups}."


def account_blocks(fit: FittedData, worded: Wording) -> Iterator[Block]:
    reading = fit.reading
    left_out = [f"Left out, {reason}: {count:,}." for reason, count in reading.account.left_out.items()]
    pooled = [
        f"{label} is {listed(together, most=len(together))}."
        for label, together in zip(site_labels(reading), reading.sites, strict=True)
        if not is_spelled_out(together)
    ]
    yield Bullets([*map(worded, fit.remarks), *pooled, *(left_out or ["Nothing was left out."])])


def groups_blocks(fit: FittedData) -> Iterator[Block]:
    for group in fit.groups:
        if len(fit.groups) > 1 or fit.by_design:
            yield Heading(f"Group {group.histories.name}: {group.histories.animals:,} animals")
        yield from _group_blocks(group, site_labels(fit.reading))


def warnings_blocks(fit: FittedData, worded: Wording) -> Iterator[Block]:
    yield Bullets(list(map(worded, fit.warnings)), "warning")


def saved_blocks(planned: Sequence[Planned], session: str) -> Iterator[Block]:
    yield Heading(f"Added to {session}")
    for study, changes in planned:
        yield Paragraph(f"{study.name} ({study.design})")
        yield Bullets(changes, "warning")


def _group_blocks(group: GroupFit, labels: Sequence[str]) -> Iterator[Block]:
    results, last = group.results, len(labels) - 1
    rows = []
    for i, (label, seen) in enumerate(zip(labels, group.histories.seen(), strict=True)):
        row = [label, f"{seen:,}"]
        if 0 < i < last:
            row += [*_cells(results[f"S{i}"]), *_cells(results[f"P{i}"]), f"S{i}, P{i}"]
        rows.append(row + [""] * (7 - len(row)))
    yield Table(["Site", "Seen", "Survival to it", "SE", "Detection", "SE", "Symbols"], rows, (0, 6))
    summary = [f"Reaching {labels[last]} and being seen there (SP): {_with_error(results['SP'])}."]
    if last > 1:
        span = f"{labels[0]} to {labels[last - 1]}"
        summary.insert(0, f"Survival from {span} (S_overall): {_with_error(results['S_overall'])}.")
    yield Bullets(summary)


def design_blocks(fitted: DesignFit) -> Iterator[Block]:
    design, parameters = fitted.design, fitted.design.parameters_by_name(fitted.config)
    yield Heading(f"Analysed as {design.title} ({design.name})")
    releases = [field for field in design.inputs(fitted.config) if field.role is RELEASE]
    if len(fitted.groups) > 1:
        pairs = zip(releases, fitted.groups, strict=False)
        yield Bullets([f"{_sentence(release.meaning)} ({release.name}): {group.name}." for release, group in pairs])
    if design.how_fitted:
        yield Paragraph(design.how_fitted)
    rows = [[_sentence(parameters[name].meaning), *_cells(result), name] for name, result in fitted.results.items()]
    yield Table(["What", "Estimate", "SE", "Symbol"], rows, (0, 3))
    tests = [test for test in tests_of(design, fitted.config) if test.name in fitted.p_values]
    if tests:
        rows = [[_sentence(test.label), _p_value(fitted.p_values[test.name]), test.name] for test in tests]
        yield Table(["Test", "p", "Name"], rows, (0, 2))


def _sentence(words: str) -> str:
    """A group called a or b keeps its letter."""
    return words if words[1:2] in ("'", " ") else words[:1].upper() + words[1:]


def _cells(result: Result) -> list[str]:
    if result.value is None:
        return [BLANK, BLANK]
    value = f"{result.value:.4f}" if abs(result.value) >= 0.01 or result.value == 0 else significant(result.value)
    return [value, significant(None if result.se is None else round(result.se, 12))]


def _with_error(result: Result) -> str:
    value, se = _cells(result)
    return "no estimate" if result.value is None else f"{value}, SE {se}"


def _p_value(p: float | None) -> str:
    return "<0.0001" if p is not None and p < 0.0001 else significant(p)

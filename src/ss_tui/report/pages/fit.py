"""What is said about last season's data: how the file was read, and what it estimates."""

from collections.abc import Iterator, Sequence

from ss_tui.errors import listed
from ss_tui.histories.arranging import seen_at
from ss_tui.histories.fitting import DesignFit, Fit, GroupFit, Result, site_labels
from ss_tui.histories.reading import Reading, Remark
from ss_tui.histories.studies import Planned
from ss_tui.model.parts import tests_of
from ss_tui.numbers import BLANK, significant
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table


def fit_page(fit: Fit, file_name: str) -> Iterator[Block]:
    yield Heading(file_name, major=True)
    yield Paragraph(overview(fit.reading))
    yield from account_blocks(fit.reading, with_flags=True)
    yield from groups_blocks(fit)
    if fit.by_design:
        yield from design_blocks(fit.by_design)
    yield from warnings_blocks(fit, with_flags=True)


def overview(reading: Reading) -> str:
    animals = "1 animal" if reading.animals == 1 else f"{reading.animals:,} animals"
    groups = f" in {len(reading.groups)} groups" if len(reading.groups) > 1 else ""
    return f"Layout: {reading.layout}, from {reading.form}. {animals}{groups}."


def account_blocks(reading: Reading, with_flags: bool) -> Iterator[Block]:
    left_out = [f"Left out, {reason}: {count:,}." for reason, count in reading.account.left_out.items()]
    pooled = [
        f"{label} is {listed(together, most=len(together))}."
        for label, together in zip(site_labels(reading), reading.sites, strict=True)
        if "+".join(together) not in label
    ]
    yield Bullets([*_texts(reading.account.remarks, with_flags), *pooled, *(left_out or ["Nothing was left out."])])


def groups_blocks(fit: Fit) -> Iterator[Block]:
    for group in fit.groups:
        if len(fit.groups) > 1 or fit.by_design:
            yield Heading(f"Group {group.histories.name}: {group.histories.animals:,} animals")
        yield from _group_blocks(group, site_labels(fit.reading))


def warnings_blocks(fit: Fit, with_flags: bool) -> Iterator[Block]:
    yield Bullets(_texts(fit.warnings, with_flags), "warning")


def saved_blocks(planned: Sequence[Planned], session: str) -> Iterator[Block]:
    yield Heading(f"Added to {session}")
    for study, changes in planned:
        yield Paragraph(f"{study.name} ({study.design})")
        yield Bullets(changes, "warning")


def _texts(remarks: Sequence[Remark], with_flags: bool) -> list[str]:
    return [str(remark) if with_flags else remark.text for remark in remarks]


def _group_blocks(group: GroupFit, labels: Sequence[str]) -> Iterator[Block]:
    results, last = group.results, len(labels) - 1
    rows = []
    for i, label in enumerate(labels):
        row = [label, f"{seen_at([group.histories], i):,}"]
        if 0 < i < last:
            row += [f"S{i}", *_cells(results[f"S{i}"]), f"P{i}", *_cells(results[f"P{i}"])]
        rows.append(row + [""] * (8 - len(row)))
    yield Table(["Site", "Seen", "", "Survival to it", "SE", "", "Detection", "SE"], rows, (0, 2, 5))
    summary = [f"Reaching {labels[last]} and being seen there (SP): {_with_error(results['SP'])}."]
    if last > 1:
        span = f"{labels[0]} to {labels[last - 1]}"
        summary.insert(0, f"Survival from {span} (S_overall): {_with_error(results['S_overall'])}.")
    yield Bullets(summary)


def design_blocks(fitted: DesignFit) -> Iterator[Block]:
    design, parameters = fitted.design, fitted.design.parameters_by_name(fitted.config)
    yield Heading(f"Analysed as {design.name}")
    order = f"Groups, in order: {', '.join(group.name for group in fitted.groups)}." if len(fitted.groups) > 1 else ""
    yield Paragraph(f"{order} {design.how_fitted}".strip())
    rows = [[name, parameters[name].meaning, *_cells(result)] for name, result in fitted.results.items()]
    yield Table(["Parameter", "Meaning", "Estimate", "SE"], rows, (0, 1))
    tests = [test for test in tests_of(design, fitted.config) if test.name in fitted.p_values]
    if tests:
        rows = [[test.name, test.label, _p_value(fitted.p_values[test.name])] for test in tests]
        yield Table(["Test", "Meaning", "p"], rows, (0, 1))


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

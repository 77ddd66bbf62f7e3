"""What is said about studies side by side."""

from collections.abc import Iterator, Sequence

from ss_tui.numbers import BLANK, amount, exact, money, significant
from ss_tui.planning.advice.comparison import Entry
from ss_tui.planning.solving.solution import describe
from ss_tui.report.blocks import Block, Bullets, Paragraph, Table
from ss_tui.report.graph import Graph, effort_graph
from ss_tui.study.tags import total


def comparison_blocks(entries: Sequence[Entry]) -> Iterator[Block]:
    headers, key = ["Study", "Parameter", "Value", "SE", "Animals"], []
    rows = [_row(entry) for entry in entries]
    if any(entry.plan.costs for entry in entries):
        headers.append("Cost")
        rows = [[*row, _cost(entry)] for row, entry in zip(rows, entries, strict=True)]
    if any(entry.met is not None for entry in entries):
        headers += ["Target", "Needs"]
        rows = [[*row, *_target_cells(entry)] for row, entry in zip(rows, entries, strict=True)]
        key.append("Needs: what solving the target recommends, in animals where it varies them.")
    if any(entry.plan.sweep for entry in entries):
        key.append("A range is tabled at its minimum.")
    yield Table(headers, rows, (0, 1))
    if graph := comparison_graph(entries):
        yield graph
    yield Paragraph(" ".join(key), "faint")
    yield Bullets([f"{entry.plan.title}: {warning}" for entry in entries for warning in entry.warnings], "warning")


def comparison_graph(entries: Sequence[Entry]) -> Graph | None:
    return effort_graph([(entry.plan, entry.parameter) for entry in entries])


def _row(entry: Entry) -> list[str]:
    animals = exact(total(entry.plan)) if entry.plan.releases else BLANK
    return [entry.plan.title, entry.parameter, amount(entry.value), significant(entry.se), animals]


def _cost(entry: Entry) -> str:
    return money(total(entry.plan, priced=True)) if entry.plan.releases else BLANK


def _target_cells(entry: Entry) -> list[str]:
    if entry.met is None:
        return ["", ""]
    answer = entry.solution.answer if entry.solution else None
    if answer is None:
        needs = BLANK
    elif any(name in entry.plan.releases for name in answer.setting):
        needs = f"{answer.animals:,}"
    else:
        needs = describe(answer.setting)
    return ["met" if entry.met else "not met", needs]

"""What is said about studies side by side."""

from collections.abc import Iterator, Sequence

from ss_tui.numbers import BLANK, amount, exact, headcount, money, significant
from ss_tui.planning.comparison import Entry, sharing_a_range
from ss_tui.report.blocks import Block, Bullets, Paragraph, Table
from ss_tui.report.graph import comparison_graph


def comparison_blocks(entries: Sequence[Entry]) -> Iterator[Block]:
    headers = ["Study", "Parameter", "Value", "SE", "Animals", "Cost"]
    headers += ["Target", "Needs"] * any(entry.met is not None for entry in entries)
    rows = [
        [
            entry.plan.title,
            entry.parameter,
            amount(entry.value),
            significant(entry.se),
            *((exact(entry.animals), money(entry.cost)) if entry.plan.releases else (BLANK, BLANK)),
            {None: "", True: "met", False: "not met"}[entry.met],
            "" if entry.met is None else headcount(entry.needed).removesuffix(".0"),
        ][: len(headers)]
        for entry in entries
    ]
    yield Table(headers, rows, (0, 1))
    yield from map(comparison_graph, sharing_a_range([entry.plan for entry in entries]))
    key = ["Needs: the animals that meet the target."] * ("Needs" in headers)
    key += ["A range is tabled at its minimum."] * any(entry.plan.sweep for entry in entries)
    yield Paragraph(" ".join(key), "faint")
    yield Bullets([f"{entry.plan.title}: {warning}" for entry in entries for warning in entry.warnings], "warning")

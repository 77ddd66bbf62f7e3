"""What is said about studies side by side."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ss_tui.numbers import BLANK, amount, exact, money, significant
from ss_tui.planning.advice.comparison import Entry
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table
from ss_tui.report.graph import MOST_SERIES, Graph, effort_graph
from ss_tui.report.pages.study import shown_inputs
from ss_tui.report.words.comparing import entry_warnings
from ss_tui.report.words.phrases import describe
from ss_tui.study.parsing import as_text
from ss_tui.study.plan import Plan
from ss_tui.study.tags import total


class _Fact(NamedTuple):
    words: str
    value: str


def comparison_blocks(entries: Sequence[Entry]) -> Iterator[Block]:
    headers, key = ["Study", "Estimates", "Value", "SE", "To tag"], []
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
    yield Paragraph(" ".join(key), "faint")
    yield from _differences_blocks([entry.plan for entry in entries])
    graphs = _graphs(entries)
    yield from graphs
    if len(entries) > 1 and not graphs and any(entry.plan.releases for entry in entries):
        yield Paragraph("No two of these estimate the same thing, so they share no graph.", "faint")
    yield Bullets(
        [f"{entry.plan.title}: {warning}" for entry in entries for warning in entry_warnings(entry)], "warning"
    )


def comparison_graph(entries: Sequence[Entry]) -> Graph | None:
    return next(iter(_graphs(entries)), None)


def _graphs(entries: Sequence[Entry]) -> list[Graph]:
    """One for each thing that several studies estimate: the errors of unlike things do not belong on one axis."""
    groups: list[list[Entry]] = []
    for entry in entries:
        if group := next((group for group in groups if _estimate_alike(group[0], entry)), None):
            group.append(entry)
        else:
            groups.append([entry])
    shared = [group for group in groups if len(group) > 1 or len(entries) == 1]
    return list(filter(None, (effort_graph([(each.plan, each.parameter) for each in group]) for group in shared)))


def _estimate_alike(first: Entry, second: Entry) -> bool:
    if first.plan.design is second.plan.design and first.parameter == second.parameter:
        return True
    quantity = first.plan.parameters[first.parameter].quantity
    return bool(quantity) and quantity == second.plan.parameters[second.parameter].quantity


def _differences_blocks(plans: Sequence[Plan]) -> Iterator[Block]:
    """Only studies of one design have inputs in common."""
    designs = dict.fromkeys(plan.design for plan in plans)
    groups = [group for design in designs if len(group := [plan for plan in plans if plan.design is design]) > 1]
    for group in groups:
        shown = group[:MOST_SERIES]
        facts = [_facts(plan) for plan in shown]
        words = {key: fact.words for each in reversed(facts) for key, fact in each.items()}
        keys = dict.fromkeys(key for each in facts for key in each)
        rows = [[words[key], *(each[key].value if key in each else BLANK for each in facts)] for key in keys]
        rows = [row for row in rows if len(set(row[1:])) > 1]
        heading = "What differs" if len(designs) == 1 else f"What differs in {shown[0].design.title}"
        yield Heading(heading if shown == group else f"{heading} (the first {len(shown)} of {len(group)} studies)")
        yield Table(["", *(plan.title for plan in shown)], rows) if rows else Paragraph("Nothing: they are alike.")
    if len(plans) > 1 and not groups:
        yield Paragraph("Each is of another design, so they have no inputs to set side by side.", "faint")


def _facts(plan: Plan) -> dict[tuple[str, str], _Fact]:
    facts = {}
    for setting in plan.design.settings:
        if setting.applies(plan.config):
            typed = plan.study.config.get(setting.name, setting.default)
            facts["config", setting.name] = _Fact(setting.label, as_text(typed))
    texts = shown_inputs(plan.design, plan.study)
    for name, field in plan.fields.items():
        if not field.derived and (not field.optional or plan.study.inputs.get(name, 0) != 0):
            words = f"{field.role.heading}: {plan.named(field.meaning)} ({name})"
            facts["inputs", name] = _Fact(words, texts[name])
    facts |= {("costs", name): _Fact(f"Price of one in {name}", money(price)) for name, price in plan.costs.items()}
    return facts | {("target", key): _Fact(f"Target: {key}", as_text(v)) for key, v in plan.study.target.items()}


def _row(entry: Entry) -> list[str]:
    animals = exact(total(entry.plan)) if entry.plan.releases else BLANK
    return [entry.plan.title, entry.plan.meaning(entry.parameter), amount(entry.value), significant(entry.se), animals]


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

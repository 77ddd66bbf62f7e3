"""A report's first page: who asks for what, and why that number."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from ss_tui.model.field import share_name
from ss_tui.numbers import exact, money
from ss_tui.planning.simulating.draws import Progress
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Table
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.decision import decision_graph
from ss_tui.report.pages.permit import about_totals, summary
from ss_tui.report.pages.proposal import Proposal
from ss_tui.report.words.advice import grave_warnings
from ss_tui.report.words.conditions import no_losses
from ss_tui.report.words.phrases import in_words
from ss_tui.report.words.request import handling, release_in_brief
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, about, title_of
from ss_tui.study.tags import has_shares, is_caught, tags_by_release, to_tag

_MOST_ROWS = 8


def title_blocks(study: Study, date: datetime) -> Iterator[Block]:
    yield Heading(title_of(study), major=True, starts_page=True)
    yield Paragraph(f"Justification of the sample size. {date.day} {date:%B %Y}.", "faint")
    facts = {key: about(study, key) for key in ("species", "place", "applicant")}
    yield Paragraph("\n".join(f"{key.capitalize()}: {fact}" for key, fact in facts.items() if fact))


def request_blocks(proposal: Proposal, progress: Progress) -> Iterator[Block]:
    answer, plan = proposal.solution.answer, proposal.choice.outcome.plan
    if answer is None:
        yield Paragraph("No request: the target is out of reach", "answer")
    else:
        yield Paragraph(f"Request: {handling(plan) or release_in_brief(answer)}", "answer")
        if to_tag(plan):
            yield tags_table(plan)
        yield Paragraph(" ".join(filter(None, [about_totals(plan), no_losses(plan, "")])))
    yield Paragraph(summary(proposal))
    yield Bullets([*filter(None, [proposal.trouble]), *grave_warnings(proposal.solution)], "warning")
    yield decision_graph(proposal, progress)


def tags_table(plan: Plan) -> Table:
    """Every row counts all its replicates and occasions, so that the rows add up to the request."""
    values, each = plan.values(), to_tag(plan)
    tagged = tags_by_release(plan, values)
    needed = tags_by_release(plan, {**values, **{share_name(name): values[name] * 0 + 1 for name in each}})
    groups = {_label(plan, name, each[name], int(tagged[name][0])): [name] for name in each}
    if len(groups) > _MOST_ROWS:
        rest = list(each)[_MOST_ROWS - 1 :]
        groups = dict(list(groups.items())[: _MOST_ROWS - 1]) | {f"{len(rest)} more, listed under “Inputs”": rest}
    if len(groups) > 1:
        groups["Total"] = list(each)

    def column(amounts: Mapping[str, float]) -> list[float]:
        return [sum(amounts[name] for name in names) for names in groups.values()]

    counts, columns = {name: float(tagged[name][0]) for name in each}, {}
    if has_shares(plan):
        columns["Must take part"] = column({name: float(needed[name][0]) for name in each})
        columns["Allowance for loss"] = column({name: float((tagged[name] - needed[name])[0]) for name in each})
    columns["To catch" if is_caught(plan) else "To tag"] = column(counts)
    texts = {head: list(map(exact, numbers)) for head, numbers in columns.items()}
    if plan.costs:
        prices = {name: plan.costs.get(name, 1) for name in each}
        texts["Price"] = [money(prices[names[0]]) if len(names) == 1 else "" for names in groups.values()]
        texts["Cost"] = list(map(money, column({name: counts[name] * prices[name] for name in each})))
    rows = list(zip(groups, *texts.values(), strict=True))
    return Table(["Sample" if is_caught(plan) else "Group", *texts], rows, has_total=len(rows) > 1)


def _label(plan: Plan, name: str, each: int, in_all: int) -> str:
    label = capitalised(in_words(plan, name))
    if each == in_all:
        return label
    times, replicates = plan.fields[name].times, int(plan.base["replicates"])
    label += f": {each:,}" + (f", {times} times" if times > 1 else "")
    if more := in_all // replicates - each * times:
        label += f", and about {more:,} to replace those lost"
    if replicates > 1:
        label += f"{',' if more or times > 1 else ''} in each of {replicates:,} {plan.design.replicate_setting}"
    return label

"""The open studies side by side."""

from collections.abc import Iterable, Sequence
from functools import partial

from ss_tui.errors import InputError
from ss_tui.planning.advice.comparison import Entry, entry
from ss_tui.planning.simulating.draws import Progress
from ss_tui.report.blocks import Block, Bullets, Paragraph
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.pages.comparison import comparison_blocks, comparison_graph
from ss_tui.study.checking import check, summary
from ss_tui.study.study import Study, title_of
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.screens.answer_page import AnswerPage
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.workspace import shown_parameter
from ss_tui.tui.widgets import plotting


class ComparisonScreen(AnswerPage[tuple[list[Entry], list[Block]]]):
    heading = "Compare"
    about = (
        "Each open study is compared on the parameter that its own tab shows: p there chooses another. Studies of "
        "the same thing share a graph, which takes all their releases from half to double, against cost if each has "
        "prices. To compare at equal precision, give each the same target (t), and read what it needs."
    )

    def caption(self) -> str:
        return "The open studies compared"

    def request_answers(self) -> None:
        question = self.workspace.studies, self.workspace.chosen_parameters
        self.work_on(question, partial(_compare, *question))

    def blocks(self) -> Iterable[Block]:
        return self.answer[1]

    def commands(self) -> list[Command]:
        return [Command("e", "Export, copy or print", self._export, "export")]

    def _export(self) -> None:
        entries, blocks = self.answer
        if not entries:
            raise InputError("No study is complete, so there is nothing to export.")
        graph = comparison_graph(entries)
        table = results_export("comparison", lambda: map(records.comparison_record, entries), lambda: blocks)
        plan = self.workspace.checked.plan or entries[0].plan
        ExportActions(self.planner, plan, table, (lambda: graph) if graph else None).offer()


def _compare(studies: Sequence[Study], chosen: Sequence[str], progress: Progress) -> tuple[list[Entry], list[Block]]:
    plotting.preload()
    checked = [check(study) for study in studies]

    def share(index: int) -> Progress:
        return lambda done: progress((index + done) / len(studies))

    entries = [entry(plan, shown_parameter(plan, chosen[i]), share(i)) for i, (_, plan) in enumerate(checked) if plan]
    left_out = [
        f"{title_of(study)} is left out: {summary(c.problems)}"
        for study, c in zip(studies, checked, strict=True)
        if not c.plan
    ]
    blocks = [*comparison_blocks(entries), Bullets(left_out, "warning")]
    if len(studies) == 1:
        blocks.append(
            Paragraph(
                "To have something to compare it with, go back and press n for a new study or D for a copy.",
                "faint",
            )
        )
    return entries, blocks

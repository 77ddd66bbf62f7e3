"""The export menu: files, the clipboard and the printer. Rendering happens in a worker."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ss_tui.errors import InputError, listed
from ss_tui.planning.formula.analysis import analyse
from ss_tui.planning.simulating.draws import Progress
from ss_tui.report import exports
from ss_tui.report.data import records
from ss_tui.report.exports import Export
from ss_tui.report.graph import Graph, curve_of
from ss_tui.report.pages.permit import permit_paragraph
from ss_tui.report.pages.study import analysis_blocks, picture_of
from ss_tui.study.checking import check
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.about import ask_about_once
from ss_tui.tui.dialogs.path_prompt import PathPrompt, file_to_write
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.dialogs.question import Question
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.errands import Outcome
from ss_tui.tui.state.workspace import shown_parameter
from ss_tui.tui.widgets.layer import Shell
from ss_tui.tui.widgets.menu import Item

# Many terminals drop a longer OSC 52 without a word.
_LARGEST_COPY = 70_000


class ExportActions:
    def __init__(
        self,
        planner: Shell,
        plan: Plan,
        results: Export | None = None,
        graph: Callable[[], Graph] | None = None,
    ) -> None:
        """A screen passes its own results or graph, in place of the study's."""
        parameter = planner.workspace.parameter(plan)
        plan = plan.including(parameter)
        self._planner, self._plan = planner, plan
        self._results = results or exports.results_export(
            "results",
            lambda: [records.analysis_record(analyse(plan))],
            lambda: analysis_blocks(analyse(plan)),
        )
        self._graph = exports.graph_export(graph or partial(curve_of, plan, parameter))
        self._diagram = exports.diagram_export(lambda: picture_of(analyse(plan.at(), with_tests=False)), plan.title)
        self._parameter = parameter
        self._paragraph = exports.paragraph_export(partial(permit_paragraph, plan, parameter))

    def offer(self) -> None:
        results, what = self._results, self._results.what.capitalize()
        report = partial(self._with_report, self._report)
        items = [
            Item(
                "Report for Word",
                partial(report, partial(self._ask, kind="docx")),
                "for a permit: numbers, curve, methods",
            ),
            Item("Report as PDF", partial(report, self._ask), "the same, to print or send"),
            Item(
                "Report on all studies",
                partial(self._with_report, self._session_report, self._ask),
                "PDF or Word, with a comparison",
            ),
            Item(f"{what} for Excel", partial(self._ask, exports.for_excel(results)), "CSV that keeps accents there"),
            Item(f"{what} as CSV", partial(self._ask, results, "csv"), "for R, or another spreadsheet"),
            Item(f"{what} as JSON", partial(self._ask, results, "json"), "for a program"),
            Item(f"{what} as text", partial(self._ask, results, "txt"), "for an email"),
            Item("Graph", partial(self._ask, self._graph), "PNG, SVG or PDF"),
            Item("Diagram", partial(self._ask, self._diagram), "PNG, SVG, PDF or text"),
            Item("Copy permit paragraph", self.copy_paragraph, "to the clipboard"),
            Item(f"Copy {results.what} as text", partial(self._copy, results, "txt"), "to the clipboard"),
            Item(f"Copy {results.what} as CSV", partial(self._copy, results, "csv"), "to the clipboard"),
            Item("Copy diagram", partial(self._copy, self._diagram, "txt"), "to the clipboard"),
            Item("Print report", partial(report, self._print), "with lp"),
            Item("Print graph", partial(self._print, self._graph), "with lp"),
            Item("Print diagram", partial(self._print, self._diagram), "with lp"),
        ]
        self._planner.show(Picker(self._planner, "Export", items))

    def copy_paragraph(self) -> None:
        self._copy(self._paragraph, "txt")

    def _with_report(self, report: Callable[[], Export], then: Callable[[Export], None]) -> None:
        """The report is made only once the user has had the chance to say what the study is about."""
        ask_about_once(self._planner, lambda: then(report()))

    def _report(self) -> Export:
        workspace, study = self._planner.workspace, self._plan.study
        # A comparison stands in another study for one that is unfinished.
        if workspace.checked.plan:
            study = replace(study, about=workspace.study.about)
        return exports.report_export([study], parameters=[self._parameter])

    def _session_report(self) -> Export:
        workspace = self._planner.workspace
        shown = [
            shown_parameter(plan, chosen) if (plan := check(study).plan) else ""
            for study, chosen in zip(workspace.studies, workspace.chosen_parameters, strict=True)
        ]
        return exports.report_export(workspace.studies, "session report", shown)

    def _name(self, export: Export, kind: str) -> str:
        source = self._planner.workspace.source
        subject = (source.path.stem if source else "") if export.what.startswith("session") else self._plan.title
        words = re.findall(r"[^\W_]+", f"{subject[:40]} {export.what}".lower())
        return f"{'-'.join(words)}.{kind}"

    def _ask(self, export: Export, kind: str = "") -> None:
        kind = kind or export.kinds[0]

        def accept(text: str) -> None:
            path = file_to_write(text, kind)
            export.kind_for(path)
            if not os.path.isdir(path.parent):
                raise InputError(f"The folder {path.parent} does not exist. Create it or choose another.")
            save = partial(self._planner.errands.start, f"Writing {path.name}", partial(_saved, export, path))
            if os.path.lexists(path):
                answers = [
                    Command("n", "No, another name", partial(self._ask, export, kind)),
                    Command("y", "Yes, replace it", save),
                ]
                self._planner.show(Question(self._planner, "Replace the file?", f"{path} already exists.", answers))
            else:
                save()

        advice = f"The ending sets the format: {listed([f'.{known}' for known in export.kinds], 'or')}."
        self._planner.show(
            PathPrompt(self._planner, f"Save the {export.what} as", self._name(export, kind), accept, advice)
        )

    def _copy(self, export: Export, kind: str) -> None:
        def copy(progress: Progress) -> Outcome:
            data = export.render(kind, progress)
            if len(data) > _LARGEST_COPY:
                raise InputError("That is too long for a terminal's clipboard. Export it as a file instead.")
            self._planner.jobs.deliver(partial(self._planner.copy_to_clipboard, data.decode()))
            return Outcome("Copied. If your terminal pastes nothing, export a file instead.")

        self._planner.errands.start(f"Copying the {export.what}", copy, outlives_app=False)

    def _print(self, export: Export) -> None:
        fallback = Path(self._name(export, "pdf"))
        self._planner.errands.start(
            f"Printing the {export.what}", lambda progress: Outcome(exports.send_to_printer(export, fallback, progress))
        )


def _saved(export: Export, path: Path, progress: Progress) -> Outcome:
    warnings = export.save(path, progress)
    return Outcome("\n".join([f"Saved {path}", *warnings]), "warning" if warnings else "good")

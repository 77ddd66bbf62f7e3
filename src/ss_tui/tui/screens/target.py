"""How many animals: the target, and the answer to it."""

from collections.abc import Iterable
from functools import partial

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.planning.analysis import analyse
from ss_tui.planning.solving import Solution, applied, describe, solve
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.graph import Graph, graph_of, views
from ss_tui.report.pages.solution import question, solution_blocks, solution_page
from ss_tui.study.options import GOALS, PRESETS, TARGET_KEYS
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.page import TextPage
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.cells import Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.target_rows import target_rows
from ss_tui.tui.widgets.answer import paint_problems
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.reader import Reader

_CURVE_FROM = 40
_ABOUT = (
    "Type the precision or power that you need, and the answer is the fewest animals that give it. All releases "
    "grow or shrink together unless you choose one thing to change, or the cheapest mix. Power needs a null "
    "value, such as 1 for no effect, or one of the design's tests. A study planned exactly at a standard "
    "reaches it only half the time, however many animals it has."
)


class TargetScreen(SheetView, Subview):
    sheet_name = "target"

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._solution: Live[Solution] = Live(planner.jobs)
        self._curve: Live[Graph] = Live(planner.jobs)
        self._reader = Reader()
        self._answer_canvas = Canvas(self._paint_answer, "answer", self._reader.scroll)

    @property
    def _plan(self) -> Plan:
        assert self.workspace.checked.plan
        return self.workspace.checked.plan

    def is_obsolete(self) -> bool:
        return super().is_obsolete() or self.workspace.checked.plan is None

    def caption(self) -> str:
        return f"How many?  {self._plan.title}"

    def body(self) -> Iterable[Widget]:
        yield Canvas(self.sheet.paint, "sheet", self.sheet.move)
        yield self._answer_canvas

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._answer_canvas, height=max(height // 3, height - 4 - len(self._cached_rows())))

    def rows(self) -> list[Row]:
        return target_rows(self._plan, self.workspace.parameter(self._plan), self.workspace.checked.problems)

    def finish(self, study: Study) -> Study:
        """A goal is for the parameter that was on show, or for power, the design's first test."""
        if not study.target.keys() & GOALS or study.target.keys() & {"parameter", "test"}:
            return study
        if "power" in study.target and "null" not in study.target and self._plan.tests:
            return retargeted(study, {"test": next(iter(self._plan.tests))})
        return retargeted(study, {"parameter": self.workspace.parameter(self._plan)})

    def request_answers(self) -> None:
        plan = self._plan
        if plan.target.goal and not plan.target.test:
            self.workspace.bookmarks.parameter = plan.target.parameter
        is_ready = plan.target.goal and not self.workspace.checked.problems
        self._solution.ask(plan.study, partial(solve, plan) if is_ready else None)
        solution = self._solution.value
        if solution and solution.setting and self.planner.size.height >= _CURVE_FROM:
            self._curve.ask(plan.study, partial(_curve_around, solution))
        else:
            self._curve.drop()

    def commands(self) -> list[Command]:
        edit, *nudges = self.sheet_commands()
        return [
            edit,
            Command("a", "Apply the answer to the study", self._apply, "apply"),
            Command("d", "Dam-passage standards of the Columbia River", self._offer_presets, "dam standard"),
            Command("c", "Cheapest mix, on or off", self._toggle_cheapest, "cheapest"),
            Command("x", "Clear the target", self._clear, "clear"),
            Command("v", "View the answer on a page of its own", self._view, "view"),
            Command("e", "Export, copy or print", self._export, "export"),
            *undo_commands(self.planner),
            *nudges,
        ]

    def help_blocks(self) -> Iterable[Block]:
        yield from super().help_blocks()
        yield from (Heading("How many?"), Paragraph(_ABOUT))

    def _solved(self) -> Solution:
        """Worked out here if the key has come ahead of the answer."""
        if self._plan.target.goal is None or self.workspace.checked.problems:
            raise InputError("There is no answer yet. Fill in a target first.")
        known = self._solution.value
        return known if known and known.plan.study == self.workspace.study else solve(self._plan)

    def _apply(self) -> None:
        solution = self._solved()
        if solution.setting is None:
            raise InputError("The target is out of reach, so there is nothing to apply.")
        self.workspace.change(applied(solution), "applying the answer")
        self.planner.back()
        self.planner.say(f"Applied {describe(solution.setting)}. u undoes that.", "good")

    def _offer_presets(self) -> None:
        def adopt(preset: dict[str, float]) -> None:
            self.workspace.change(self.finish(retargeted(self.workspace.study, preset)), "the dam-passage standard")

        items = [
            Item(name, partial(adopt, p), f"SE {p['se']}, survival {p['standard']}") for name, p in PRESETS.items()
        ]
        self.planner.show(Picker(self.planner, "Standard", items))

    def _toggle_cheapest(self) -> None:
        if not self._plan.releases:
            raise InputError("This design has no releases to mix.")
        self.workspace.change(
            retargeted(self.workspace.study, {"cheapest": not self._plan.target.cheapest or None}),
            "the cheapest mix",
        )

    def _clear(self) -> None:
        self.workspace.change(edited(self.workspace.study, "target", dict.fromkeys(TARGET_KEYS)), "clearing the target")

    def _view(self) -> None:
        solution = self._solved()
        self.planner.show(TextPage(self.planner, question(solution), partial(solution_blocks, solution)))

    def _export(self) -> None:
        solution = self._solved()
        blocks = partial(solution_page, solution)
        ExportActions(
            self.planner,
            self._plan,
            results_export("answer", lambda: [records.solution_record(solution)], blocks),
        ).offer()

    def _paint_answer(self, frame: Frame) -> None:
        solution, cell = self._solution.value, self.sheet.cell
        if problems := self.workspace.checked.problems:
            paint_problems(frame, problems, cell.key if cell else "")
        elif solution:
            frame.rule(question(solution))
            curve = [self._curve.value] if self._curve.value else []
            self._reader.paint(
                frame,
                (solution.plan.study, len(curve)),
                lambda: [*solution_blocks(solution), *curve],
            )
        else:
            frame.rule("Answer")
            waiting = (
                "Working..."
                if self._plan.target.goal
                else "Type the precision that you need, such as an SE of 0.015, and press Enter."
            )
            frame.say(self._solution.error or waiting, "error" if self._solution.error else "faint")


def _curve_around(solution: Solution) -> Graph:
    plan = solution.outcome.plan
    varied = plan.target.vary if plan.target.vary in plan.fields else None
    return graph_of(analyse(plan.with_sweep(varied)), plan.target.parameter, views(plan)[0])

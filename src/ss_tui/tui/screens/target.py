"""How many animals: the target, and the answer to it."""

import time
from collections.abc import Callable, Iterable
from functools import partial

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.model.design import DAM_QUESTION, RIVER_QUESTION
from ss_tui.planning.solving.check import checked
from ss_tui.planning.solving.solution import Solution, applied, describe
from ss_tui.planning.solving.solve import by_formula
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.graph import Graph, curve_of
from ss_tui.report.pages.permit import paragraph_for_solution
from ss_tui.report.pages.solution import question, solution_blocks, solution_page
from ss_tui.study.checking import Problem
from ss_tui.study.options import GOALS, PRESETS, TARGET_KEYS
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted
from ss_tui.study.targets import goal_in_doubt
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.page import TextPage
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.cells import Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.progress import Meter
from ss_tui.tui.state.target_rows import target_rows
from ss_tui.tui.widgets.answer import paint_problems
from ss_tui.tui.widgets.canvas import Canvas, Frame
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.reader import Reader

_CURVE_FROM = 40
_PATIENCE_SECONDS = 1.0
_PROMPTS = {
    "se": "Type your goal in its row, and press Enter. A standard error of 0.015 goes in SE. "
    "For plus or minus 3%, move down to ±95% and type 3%.",
    "cv": "Type your goal in its row, and press Enter. A CV of 0.1 gives about plus or minus 20%. "
    "SE and ±95% are in animals.",
    "power": "Type the chance that you want of finding the effect, and press Enter. A power of 0.8 is usual. "
    "To ask for a precision instead, move up.",
}
_ABOUT = (
    "Type the precision or power that you need, and the answer is the fewest animals that give it. The formula "
    "answers at once, and thousands of simulated studies then check it: where it falls short, you get the number "
    "that holds. All releases grow or shrink together unless you choose one thing to change, or the cheapest mix. "
    "A study sized to its goal reports an error within it only about half the time: set an assurance to do better. "
    "With a power goal, change the effect itself to find the smallest that your releases can detect."
)


class TargetScreen(SheetView, Subview):
    sheet_name = "target"

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self._formula: Live[Solution] = Live(planner.jobs)
        self._checked: Live[Solution] = Live(planner.jobs)
        self._meter = Meter(planner.jobs)
        self._waiting: tuple[Study, Callable[[Solution], None]] | None = None
        self._curve: Live[Graph] = Live(planner.jobs)
        self._reader = Reader()
        self._answer_canvas = Canvas(self._paint_answer, "answer", self._reader.scroll)
        self.workspace.bookmarks.cursors.setdefault(self.sheet_name, ("target", self._likeliest_goal(), ""))

    @property
    def _plan(self) -> Plan:
        assert self.workspace.checked.plan
        return self.workspace.checked.plan

    def problems(self) -> tuple[Problem, ...]:
        problems, goal = self.workspace.checked.problems, self._plan.target.goal
        if goal and (doubt := goal_in_doubt(self._plan)):
            return *problems, doubt
        return problems

    def _likeliest_goal(self) -> str:
        plan = self._plan
        if plan.target.goal:
            return plan.target.goal.measure
        if plan.focus.power_aim or plan.focus.featured[0] in plan.tests:
            return "power"
        return "cv" if plan.parameters[self.workspace.parameter(plan)].kind in ("abundance", "count") else "se"

    def on_unmount(self) -> None:
        self._checked.drop()

    def is_obsolete(self) -> bool:
        return super().is_obsolete() or self.workspace.checked.plan is None

    def caption(self) -> str:
        return f"How many?  {self._plan.title}"

    def hint(self) -> str:
        if not self._checked.value:
            return ""
        return self.key_hints({"P": "copy the paragraph for a permit", "v": "view the whole answer", "e": "export"})

    def body(self) -> Iterable[Widget]:
        yield Canvas(self.sheet.paint, "sheet", self.sheet.move)
        yield self._answer_canvas

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        self.place(self._answer_canvas, height=max(height // 3, height - 4 - len(self._cached_rows())))

    def rows(self) -> list[Row]:
        return target_rows(self._plan, self.workspace.parameter(self._plan), self.problems())

    def finish(self, study: Study) -> Study:
        """A goal is for the parameter that was on show or, for power, the test that the design leads with."""
        plan = self._plan
        if not study.target.keys() & {*GOALS, "standard"} or study.target.keys() & {"parameter", "test"}:
            return study
        tests = [name for name in plan.focus.featured if name in plan.tests]
        if "power" in study.target and "null" not in study.target and tests:
            return retargeted(study, {"test": tests[0]})
        return retargeted(study, {"parameter": self.workspace.parameter(plan)})

    def request_answers(self) -> None:
        plan = self._plan
        if plan.target.goal and not plan.target.test:
            self.workspace.bookmarks.parameter = plan.target.parameter
        is_ready = plan.target.goal and not self.problems()
        self._formula.ask(plan.study, partial(by_formula, plan) if is_ready else None)
        if formula := self._formula.value:
            self._checked.ask(plan.study, lambda: checked(formula, self._meter.follow(self._checked, plan.study)))
        else:
            self._checked.drop()
        solution = self._checked.value
        if solution and solution.answer and self.planner.size.height >= _CURVE_FROM:
            self._curve.ask(plan.study, partial(_curve_around, solution))
        else:
            self._curve.drop()
        if self._waiting and (solution or self._waiting[0] != plan.study):
            (study, act), self._waiting = self._waiting, None
            if solution and study == plan.study:
                self.planner.perform_later(partial(act, solution))

    def commands(self) -> list[Command]:
        edit, *nudges = self.sheet_commands()
        preset_hint = "dam standard" if self._plan.design.family in (RIVER_QUESTION, DAM_QUESTION) else ""
        return [
            edit,
            Command("a", "Apply the answer to the study", partial(self._once_checked, self._apply), "apply"),
            Command("d", "Dam-passage standards of the Columbia River", self._offer_presets, preset_hint),
            Command("c", "Cheapest mix, on or off", self._toggle_cheapest, "cheapest"),
            Command("x", "Clear the target", self._clear, "clear"),
            Command("v", "View the answer on a page of its own", partial(self._once_checked, self._view), "view"),
            Command("P", "Copy the paragraph for a permit, and show it", partial(self._once_checked, self._permit)),
            Command("e", "Export, copy or print", partial(self._once_checked, self._export), "export"),
            *undo_commands(self.planner),
            *nudges,
        ]

    def help_blocks(self) -> Iterable[Block]:
        yield from super().help_blocks()
        yield from (Heading("How many?"), Paragraph(_ABOUT))

    def _once_checked(self, act: Callable[[Solution], None]) -> None:
        """A key may come ahead of the answer. A short wait keeps it in order with the keys that follow it."""
        if self._plan.target.goal is None or self.problems():
            raise InputError("There is no answer yet. Fill in a target first.")
        deadline = time.monotonic() + _PATIENCE_SECONDS
        self.request_answers()
        while self._checked.value is None and time.monotonic() < deadline:
            if error := self._formula.error or self._checked.error:
                raise InputError(error)
            time.sleep(0.005)
            self.request_answers()
        if self._checked.value:
            act(self._checked.value)
        else:
            self._waiting = self._plan.study, act
            self.planner.say("That will follow as soon as the check is done. Esc cancels.")

    def _apply(self, solution: Solution) -> None:
        if solution.recommended is None:
            raise InputError("No number meets the target, so there is nothing to apply.")
        self.workspace.change(applied(solution.plan, solution.recommended.setting), "applying the answer")
        self.planner.back()
        self.planner.say(f"Applied {describe(solution.recommended.setting)}. u undoes that.", "good")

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
        if self._plan.target.cheapest and not self._plan.costs:
            self.sheet.go(next(cell for cell in self.grid().cells if cell.table == "costs"))
            self.planner.say("Each animal counts as 1 until you type its cost.")

    def _clear(self) -> None:
        self.workspace.change(edited(self.workspace.study, "target", dict.fromkeys(TARGET_KEYS)), "clearing the target")

    def _view(self, solution: Solution) -> None:
        self.planner.show(TextPage(self.planner, question(solution), partial(solution_blocks, solution)))

    def _permit(self, solution: Solution) -> None:
        paragraph = paragraph_for_solution(solution)
        self.planner.copy_to_clipboard(paragraph)
        self.planner.show(TextPage(self.planner, "For a permit application", lambda: [Paragraph(paragraph)]))
        self.planner.say("Copied. If your terminal pastes nothing, export the report instead.", "good")

    def _export(self, solution: Solution) -> None:
        blocks = partial(solution_page, solution)
        ExportActions(
            self.planner,
            self._plan,
            results_export("answer", lambda: [records.solution_record(solution)], blocks),
        ).offer()

    def _progress(self) -> str:
        return f" {self._meter.share} (Esc cancels)." if self._meter.steps else ""

    def _paint_answer(self, frame: Frame) -> None:
        solution, cell = self._checked.value or self._formula.value, self.sheet.cell
        error = self._formula.error or self._checked.error
        if self.problems():
            paint_problems(frame, self.problems(), cell.key if cell else "")
        elif solution and not error and self._plan.target.assurance and not (solution.check or solution.reason):
            frame.rule(question(solution))
            frame.say(f"Searching by simulation...{self._progress()}", "faint")
        elif solution and not error:
            frame.rule(question(solution))
            curve = [self._curve.value] if self._curve.value else []
            checking = f"Being checked by simulation...{self._progress()}"
            version = solution.plan.study, solution.check, len(curve), checking
            self._reader.paint(frame, version, lambda: [*solution_blocks(solution, checking), *curve])
        else:
            frame.rule("Answer")
            prompt = "Working..." if self._plan.target.goal else _PROMPTS[self._likeliest_goal()]
            frame.say(error or prompt, "error" if error else "faint")


def _curve_around(solution: Solution) -> Graph:
    plan = (solution.answer or solution.formula).outcome.plan
    return curve_of(plan, plan.target.parameter, name=plan.target.vary)

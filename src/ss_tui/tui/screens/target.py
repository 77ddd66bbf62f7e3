"""How many animals: one question, and the answer to it."""

from collections.abc import Iterable, Iterator
from functools import partial

from textual.widget import Widget

from ss_tui.errors import InputError
from ss_tui.model.design import DAM_QUESTION, RIVER_QUESTION
from ss_tui.planning.formula.analysis import Analysis
from ss_tui.planning.solving.cautions import is_mix
from ss_tui.planning.solving.solution import Solution
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.graph import Graph, decision_curve
from ss_tui.report.lettering import Span
from ss_tui.report.pages.permit import paragraph_for_solution
from ss_tui.report.pages.solution import instruction, question, solution_blocks, solution_page
from ss_tui.report.pages.standing import is_applied, one_site_short, standing
from ss_tui.study.checking import Problem
from ss_tui.study.options import GOALS, PRESETS, SIDES, TARGET_KEYS, USUAL_POWER
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, edited, retargeted
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.actions.parameters import offer_parameters
from ss_tui.tui.actions.recommending import Recommender
from ss_tui.tui.actions.undo import undo_commands
from ss_tui.tui.dialogs.picker import Picker
from ss_tui.tui.screens.page import TextPage
from ss_tui.tui.screens.question import QuestionScreen
from ss_tui.tui.screens.sheet_view import SheetView
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.cells import Cell, Row
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.questions import (
    BUDGET,
    DIFFERENCE,
    LEVEL,
    STANDARD,
    SUBJECT_KEYS,
    Question,
    asked,
    question_of,
    suits,
)
from ss_tui.tui.state.target_rows import TARGET_OPTIONS, releases_in_use, target_rows
from ss_tui.tui.widgets import plotting
from ss_tui.tui.widgets.answer import live_analysis, paint_instruction, paint_problems
from ss_tui.tui.widgets.canvas import Button, Canvas, Frame
from ss_tui.tui.widgets.menu import Item
from ss_tui.tui.widgets.reader import Reader
from ss_tui.tui.widgets.sheet_painter import rows_drawn

_CURVE_FROM = 40
_ABOUT = (
    "Type what you need, and the answer is the fewest animals that give it. The formula answers at once, and "
    "thousands of simulated studies then check it: where it falls short, you get the number that holds. All releases "
    "grow or shrink together, unless you solve for one thing or ask for the cheapest mix. To find the smallest "
    "difference that your releases can detect, solve for the effect itself."
)


def open_target(planner: Planner, plan: Plan, recommender: Recommender) -> None:
    def show(chosen: Question) -> None:
        planner.show(TargetScreen(planner, recommender, chosen))

    if saved := question_of(plan):
        show(saved)
    else:
        planner.show(QuestionScreen(planner, plan, None, show))


class TargetScreen(SheetView, Subview):
    sheet_name, options_group = "target", TARGET_OPTIONS

    def __init__(self, planner: Planner, recommender: Recommender, chosen: Question) -> None:
        super().__init__(planner)
        self._recommender = recommender
        self._as_typed: Live[Analysis] = Live(planner.jobs)
        self._curve: Live[Graph] = Live(planner.jobs)
        self._reader = Reader()
        self._answer_canvas = Canvas(self._paint_answer, "answer", self._reader.scroll)
        self._take_up(chosen)

    @property
    def _plan(self) -> Plan:
        assert self.workspace.checked.plan
        return self.workspace.checked.plan

    @property
    def _question(self) -> Question:
        """The one chosen, unless an undo has brought back the target of another."""
        return self._chosen if self._chosen.covers(self.workspace.study) else question_of(self._plan) or self._chosen

    @property
    def _parameter(self) -> str:
        plan = self._plan
        return plan.target.parameter if "parameter" in plan.study.target else self.workspace.parameter(plan)

    def problems(self) -> tuple[Problem, ...]:
        """A row that has yet to be filled in is no mistake, and the prompt asks for it."""
        study = self.workspace.study
        return tuple(p for p in self._recommender.problems() if p.table is None or p.key in getattr(study, p.table))

    def on_unmount(self) -> None:
        self._recommender.stop_waiting()

    def is_obsolete(self) -> bool:
        return super().is_obsolete() or self.workspace.checked.plan is None

    def caption(self) -> str:
        return f"How many?  {self._plan.title}"

    def hint(self) -> str:
        if self._question is STANDARD and self._has_presets() and not self._plan.target.goal:
            return self.key_hints({"s": "fills in the Columbia River's dam-passage standards"})
        if self.sheet.cell and self.sheet.cell.choices:
            return "Enter changes this, or lists the choices."
        if not self._recommender.checked:
            return ""
        return self.key_hints({"x": "clear", "P": "copy the paragraph for a permit", "v": "view the whole answer"})

    def body(self) -> Iterable[Widget]:
        yield Canvas(self._paint_sheet, "sheet", self.sheet.move)
        yield self._answer_canvas

    def fit_to(self, width: int, height: int) -> None:
        super().fit_to(width, height)
        reason = 2 if self.problems() else 0
        self.place(self._answer_canvas, height=max(height // 3, height - 6 - reason - len(rows_drawn(self.grid()))))

    def rows(self) -> list[Row]:
        unfolded = self.workspace.bookmarks.unfolded
        return target_rows(self._plan, self._question, self._parameter, self.problems(), unfolded)

    def rows_version(self) -> object:
        return super().rows_version(), self._question, self._parameter

    def finish(self, study: Study) -> Study:
        """What the sheet shows as a default becomes part of the target, once there is one."""
        keys = study.target.keys()
        if self._question is LEVEL and "null" in keys and "power" not in keys:
            study = retargeted(study, {"power": USUAL_POWER})
        if keys & {*GOALS, *SIDES, "null", "standard"} and not keys & set(SUBJECT_KEYS):
            study = retargeted(study, {"parameter": self._parameter})
        return study

    def navigate(self, key: str) -> bool:
        """The form is short, so the page keys are the answer's."""
        if key in ("pageup", "pagedown") and not self.is_typing():
            return self._reader.press(key)
        return super().navigate(key)

    def choose(self, cell: Cell) -> None:
        if cell.key in SUBJECT_KEYS:
            self._choose_subject()
        else:
            super().choose(cell)

    def request_answers(self) -> None:
        plan = self._plan
        if plan.target.goal and not plan.target.test:
            self.workspace.bookmarks.parameter = plan.target.parameter
        self._as_typed.ask(plan.study, partial(live_analysis, plan) if plan.target.goal else None)
        self._recommender.request()
        solution = self._recommender.checked
        if solution and solution.answer and self.planner.size.height >= _CURVE_FROM:
            self._curve.ask(plan.study, partial(_curve_through, solution.answer.outcome.plan))
        else:
            self._curve.drop()

    def commands(self) -> list[Command]:
        edit, *others = self.sheet_commands()
        once_checked, solution = self._recommender.once_checked, self._recommender.solution
        apply_hint = "apply" if solution and (solution.answer or solution.to_apply) and not is_applied(solution) else ""
        return [
            edit,
            Command("a", "Apply the answer to the study", partial(once_checked, self._apply), apply_hint),
            Command("t", "Another question", self._offer_questions, "another question"),
            Command("e", "Export, copy or print", partial(once_checked, self._export), "report"),
            Command("p", "Parameter: what the target is about", self._choose_subject),
            Command("s", "Dam-passage standards of the Columbia River", self._offer_presets, was="d"),
            Command("m", "Cheapest mix, on or off", self._toggle_cheapest, was="c"),
            Command("x", "Clear the target", self._clear),
            Command("v", "View the answer on a page of its own", partial(once_checked, self._view)),
            Command("P", "Copy the paragraph for a permit, and show it", partial(once_checked, self._permit)),
            *undo_commands(self.planner),
            *others,
        ]

    def help_blocks(self) -> Iterable[Block]:
        yield from super().help_blocks()
        yield from (Heading("How many?"), Paragraph(_ABOUT))

    def _take_up(self, chosen: Question) -> None:
        """The cursor starts on the question's own number: the one given, or else the likeliest."""
        self._chosen, target = chosen, self.workspace.study.target
        numbers = [cell for cell in self.grid().cells if cell.is_typed]
        is_headcount = self._plan.parameters[self._parameter].kind in ("abundance", "count")
        likeliest = [cell for cell in numbers if cell.key == "rel95" and is_headcount]
        self.sheet.go([*(cell for cell in numbers if cell.key in target), *likeliest, *numbers][0])

    def _offer_questions(self) -> None:
        self.planner.show(QuestionScreen(self.planner, self._plan, self._question, self._take_up))

    def _choose_subject(self) -> None:
        plan, chosen = self._plan, self._question

        def take(name: str, key: str = "parameter") -> None:
            self.workspace.change(retargeted(self.workspace.study, {key: name}), "the change of subject")

        tests = plan.tests if chosen in (DIFFERENCE, BUDGET) else {}
        items = [Item(test.label, partial(take, name, "test"), name) for name, test in tests.items()]
        offer_parameters(self.planner, plan, plan.target.test or self._parameter, take, partial(suits, chosen), items)

    def _apply(self, solution: Solution) -> None:
        self._recommender.apply(solution)
        self.back()

    def _has_presets(self) -> bool:
        return self._plan.design.family in (RIVER_QUESTION, DAM_QUESTION)

    def _offer_presets(self) -> None:
        def adopt(preset: dict[str, float]) -> None:
            study = retargeted(asked(self._plan, STANDARD, self._parameter), preset)
            self.workspace.change(self.finish(study), "the dam-passage standard")
            self._take_up(STANDARD)

        items = [
            Item(name, partial(adopt, p), f"SE {p['se']}, survival {p['standard']}") for name, p in PRESETS.items()
        ]
        self.planner.show(Picker(self.planner, "Standard", items))

    def _toggle_cheapest(self) -> None:
        if not self._plan.releases:
            raise InputError("This design has no releases to mix.")
        if self._question is BUDGET:
            raise InputError("A budget is always spent on the best mix.")
        cheapest = not self._plan.target.cheapest or None
        self.workspace.change(retargeted(self.workspace.study, {"cheapest": cheapest}), "the cheapest mix")
        if cheapest and not self._plan.costs:
            self.sheet.go(next(cell for cell in self.grid().cells if cell.table == "costs"))
            self.planner.say("Each animal counts as 1 until you type a price. More has one for each release.")

    def _clear(self) -> None:
        self.workspace.change(edited(self.workspace.study, "target", dict.fromkeys(TARGET_KEYS)), "clearing the target")

    def _view(self, solution: Solution) -> None:
        self.planner.show(TextPage(self.planner, self.caption(), partial(self._whole_answer, solution)))

    def _whole_answer(self, solution: Solution) -> list[Block]:
        return [Heading(question(solution)), Paragraph(instruction(solution), "strong"), *self._explanation(solution)]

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

    def _paint_sheet(self, frame: Frame) -> None:
        frame.row()
        other = "asks another question" + (
            ", or a budget" if self._plan.releases and self._question is not BUDGET else ""
        )
        frame.row(
            Span(f" {self._question.title}   ", "heading"),
            Button(f"{self.key_for('t')} {other}", "faint", self._offer_questions),
        )
        self.sheet.paint(frame)

    def _paint_answer(self, frame: Frame) -> None:
        recommender, solution = self._recommender, self._recommender.solution
        if self.problems():
            paint_problems(frame, self.problems(), self.sheet.cell)
            return
        frame.rule()
        lacks_level = self._question is LEVEL and not self.workspace.study.target.keys() & {*SIDES, "null"}
        if recommender.problems() or lacks_level or not self._plan.target.goal:
            frame.say(self._question.prompt, "faint")
            return
        paint_instruction(frame, recommender, f"{self.key_for('a')} applies that")
        if solution:
            version = solution.plan.study, solution.check, bool(self._curve.value), bool(self._as_typed.value)
            self._reader.paint(frame, version, partial(self._explanation, solution))

    def _explanation(self, solution: Solution) -> Iterator[Block]:
        """All that follows the instruction."""
        losses = f"press {self.key_for('L')} on the study"
        _, sentence, warnings, *rest = solution_blocks(solution, "Being checked by simulation.", losses)
        yield from (sentence, warnings)
        if solution.answer and _may_mix_more_cheaply(solution):
            yield Paragraph(
                f"This keeps your proportions. Prices differ, so {self.key_for('m')} may find a cheaper mix."
            )
        if self._as_typed.value and not is_applied(solution):
            yield Paragraph(standing(self._as_typed.value, solution, "As the study stands, ").text)
        yield from rest
        if not solution.plan.target.test:
            yield Paragraph(one_site_short(solution.plan, self._parameter), "faint")
        if self._curve.value:
            yield self._curve.value


def _may_mix_more_cheaply(solution: Solution) -> bool:
    plan = solution.plan
    prices = {plan.costs.get(name, 1) for name in releases_in_use(plan)}
    return len(prices) > 1 and not (is_mix(solution) or plan.target.vary)


def _curve_through(answered: Plan) -> Graph:
    plotting.preload()
    return decision_curve(answered, answered.target.parameter)

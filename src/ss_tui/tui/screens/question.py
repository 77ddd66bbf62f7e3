"""What must the study do? The list of questions that leads to the target."""

from collections.abc import Callable, Iterable
from functools import partial

from textual.widget import Widget

from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.lettering import Span, capitalised
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.screens.view import Planner, Subview
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.questions import Question, asked, questions_for
from ss_tui.tui.widgets.canvas import Button, Canvas, Frame
from ss_tui.tui.widgets.menu import Item, Menu

_EXAMPLES_FROM = 76
_ABOUT = (
    "Choose what the study is for, and you are asked for only the numbers that this needs. A margin is how far the "
    "estimate may be from the truth. Showing a level, or detecting a difference, is a test, and is planned by the "
    "chance that it succeeds. A standard only asks that the estimate come out high enough, which takes fewer animals "
    "than showing that the truth is. Questions that do not suit what is being estimated are left out."
)


class QuestionScreen(Subview):
    def __init__(self, planner: Planner, plan: Plan, now: Question | None, then: Callable[[Question], None]) -> None:
        super().__init__(planner)
        self._plan, self._then = plan, then
        self._menu = Menu(self._items(), now.title if now else "")

    def caption(self) -> str:
        return f"How many?  {self._plan.title}"

    def body(self) -> Iterable[Widget]:
        yield Canvas(self._paint, "page", self._menu.move)

    def request_answers(self) -> None:
        self._menu.show(self._items(), self._menu.item.label if self._menu.item else "")

    def navigate(self, key: str) -> bool:
        return self._menu.press(key)

    def commands(self) -> list[Command]:
        return [
            Command("enter", "Ask this question", self._menu.choose, "choose"),
            Command("p", "Parameter: what the study is about", self._choose_parameter, "about something else"),
        ]

    def help_blocks(self) -> Iterable[Block]:
        return Heading("What must the study do?"), Paragraph(_ABOUT)

    def _items(self) -> list[Item]:
        questions = questions_for(self._plan, self.workspace.parameter(self._plan))
        has_room = self.planner.size.width >= _EXAMPLES_FROM
        return [Item(each.title, partial(self._ask, each), each.example if has_room else "") for each in questions]

    def _choose_parameter(self) -> None:
        pick_parameter(self.planner, self._plan)

    def _ask(self, question: Question) -> None:
        self.workspace.change(asked(self._plan, question, self.workspace.parameter(self._plan)), "the new question")
        self.back()
        self._then(question)

    def _paint(self, frame: Frame) -> None:
        subject = capitalised(self._plan.meaning(self.workspace.parameter(self._plan)))
        frame.row()
        frame.row(Span(" About: ", "faint"), Button(subject, "", self._choose_parameter))
        frame.row()
        frame.say("What must the study do?", "heading")
        self._menu.paint(frame)

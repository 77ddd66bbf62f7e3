"""What the simulation, sensitivity and comparison screens share."""

from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from ss_tui.errors import InputError
from ss_tui.planning.simulating.draws import Progress
from ss_tui.report.blocks import Block, Heading, Paragraph
from ss_tui.report.lettering import Span
from ss_tui.study.options import CHECKS
from ss_tui.study.parsing import as_text, parse_number
from ss_tui.study.plan import Plan
from ss_tui.study.study import title_of
from ss_tui.tui.actions.parameters import pick_parameter
from ss_tui.tui.dialogs.prompt import Prompt
from ss_tui.tui.screens.page import Page
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command
from ss_tui.tui.state.jobs import Live
from ss_tui.tui.state.progress import STEPS, Meter
from ss_tui.tui.widgets.canvas import Frame

T = TypeVar("T")


class AnswerPage(Page, Generic[T]):
    """A page whose content a worker finds."""

    heading = about = ""

    def __init__(self, planner: Planner) -> None:
        super().__init__(planner)
        self.live: Live[T] = Live(planner.jobs)
        self.meter = Meter(planner.jobs)

    @property
    def plan(self) -> Plan:
        assert self.workspace.checked.plan
        return self.workspace.checked.plan

    @property
    def answer(self) -> T:
        if self.live.value is None:
            raise InputError(self.live.error or "The answer is still being worked out.")
        return self.live.value

    def blocks(self) -> Iterable[Block]:
        return ()

    def caption(self) -> str:
        return f"{self.heading}  {title_of(self.workspace.study)}"

    def help_blocks(self) -> Iterable[Block]:
        return Heading(self.heading), Paragraph(self.about)

    def paint(self, frame: Frame) -> None:
        if self.live.value is not None:
            self.reader.paint(frame, (self.workspace.study, self.workspace.bookmarks.parameter), self.blocks)
        elif self.live.error:
            frame.say(self.live.error, "error")
        else:
            self.paint_waiting(frame)

    def paint_waiting(self, frame: Frame) -> None:
        frame.say(f"{self.waiting()} Esc cancels.")
        if done := self.meter.steps:
            frame.row(
                Span(" " + "█" * done, "accent"), Span("·" * (STEPS - done), "rule"), Span(f" {self.meter.share}")
            )

    def waiting(self) -> str:
        return "Working..."

    def work_on(self, question: object, work: Callable[[Progress], T]) -> None:
        self.live.ask(question, lambda: work(self.meter.follow(self.live, question)))

    def on_unmount(self) -> None:
        self.live.drop()

    def ask_for(self, key: str) -> None:
        option, now = CHECKS[key], getattr(self.plan.checks, key)

        def accept(text: str) -> None:
            try:
                self.workspace.set_checks({key: parse_number(text, option.kind)})
            except InputError as error:
                raise InputError(f"{option.label} {error}", error.suggestion) from None

        advice = f"{option.meaning.capitalize()}: {option.kind.allowed}."
        self.planner.show(Prompt(self.planner, option.label, as_text(now) if now is not None else "", accept, advice))

    def parameter_command(self) -> Command:
        return Command("p", "Parameter to show", lambda: pick_parameter(self.planner, self.plan), "parameter")

"""Which guess matters most, and what is another array worth?"""

from collections.abc import Iterable
from functools import partial

from ss_tui.planning.advice.sensitivity import Sensitivity, sensitivity
from ss_tui.report.blocks import Block
from ss_tui.report.data import records
from ss_tui.report.exports import results_export
from ss_tui.report.pages.sensitivity import sensitivity_blocks, sensitivity_page
from ss_tui.study.plan import Plan
from ss_tui.tui.actions.exports import ExportActions
from ss_tui.tui.screens.answer_page import AnswerPage
from ss_tui.tui.screens.view import Planner
from ss_tui.tui.state.commands import Command


def open_sensitivity(planner: Planner, plan: Plan) -> None:
    planner.workspace.set_checks({"margin": plan.checks.margin})
    planner.show(SensitivityScreen(planner))


class SensitivityScreen(AnswerPage[Sensitivity]):
    heading = "Which guess matters?"
    about = (
        "Your planning values are guesses. Each is moved down and up in turn, and the longest bar marks the one "
        "that matters most to your target: it is the one worth a pilot study. The pessimistic case takes them all "
        "at their worse end together. With a target, you also see the tags that a second array at each site saves."
    )

    def request_answers(self) -> None:
        parameter = self.workspace.parameter(self.plan)
        self.work_on((self.plan.study, parameter), partial(sensitivity, self.plan, parameter))

    def blocks(self) -> Iterable[Block]:
        return sensitivity_blocks(self.answer, f"press {self.key_for('l')}")

    def hint(self) -> str:
        has_arrays = self.live.value and self.live.value.arrays
        return "Below the guesses: what a second array would save, and the pessimistic case." if has_arrays else ""

    def commands(self) -> list[Command]:
        return [
            Command("m", "Margin: how wrong a guess may be", partial(self.ask_for, "margin"), "margin"),
            Command(
                "l", "The last site's own detection", partial(self.ask_for, "last_detection"), "last detection", was="d"
            ),
            self.parameter_command(),
            Command("e", "Export, copy or print", self._export, "export"),
        ]

    def _export(self) -> None:
        answer = self.answer
        blocks = partial(sensitivity_page, answer)
        ExportActions(
            self.planner,
            self.plan,
            results_export("sensitivity", lambda: [records.sensitivity_record(answer)], blocks),
        ).offer()

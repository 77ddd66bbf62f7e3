"""The live answer under the inputs: what to do if there is a target, and what the study gives."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ss_tui.model import designs
from ss_tui.model.parts import tests_of
from ss_tui.numbers import amount, finite, percent, significant
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.report.lettering import Line, Span, capitalised, line_width, width_of
from ss_tui.report.pages.standing import is_applied, one_site_short, standing
from ss_tui.report.pages.study import at_start, examples_note
from ss_tui.report.words.conditions import no_losses
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.checking import Problem
from ss_tui.study.options import Z95
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, usable_config
from ss_tui.tui.state.cells import Cell
from ss_tui.tui.widgets.canvas import Frame

if TYPE_CHECKING:
    from ss_tui.planning.solving.solution import Solution

TALL, _WIDE = 30, 100
_USUAL_PARAMETERS = 3


class Recommendation(Protocol):
    @property
    def solution(self) -> "Solution | None": ...

    @property
    def checked(self) -> "Solution | None": ...

    @property
    def error(self) -> str: ...

    @property
    def progress(self) -> str: ...

    def problems(self) -> Sequence[Problem]: ...


class Keys(NamedTuple):
    """As the user has them."""

    apply: str
    target: str
    parameter: str
    losses: str


def live_analysis(plan: Plan) -> Analysis:
    """What the live answer shows, at the start of any range. It runs in a worker."""
    analysis = analyse(plan._replace(sweep=plan.sweep and plan.sweep._replace(points=plan.sweep.points[:1])))
    return analysis._replace(powers=dict(analysis.powers))


def answer_heights(study: Study, screen_height: int) -> tuple[int, int]:
    """The least and the most that it can use. They follow no value, so that the grid does not jump as one is typed."""
    design = designs.lookup(study.design)
    if design is None:
        return 4, 4
    config = usable_config(design, study)
    parameters = sum(not parameter.extra for parameter in design.parameters_by_name(config).values())
    powers = 1 if tests_of(design, config) or design.focus(config).power_aim else 0
    if "lost" in study.inputs:
        # The warning of its bias ends with the cure.
        return 6, 7 + (parameters + powers if screen_height >= TALL else 0)
    if study.target:
        return 4, 6 + (parameters + powers if screen_height >= TALL else 0)
    return max(2 + min(parameters, _USUAL_PARAMETERS) + powers, 4), 5 + parameters + powers


def paint_problems(frame: Frame, problems: Sequence[Problem], cursor: Cell | None) -> None:
    """The reason for the cell under the cursor is beside it, and is not said twice."""
    messages = list(dict.fromkeys(problem.message for problem in problems))
    beside = {p.message for p in problems if cursor and (p.table or "config", p.key) == cursor.place[:2]}
    frame.rule(f"No answer yet: {len(messages)} things to mend" if len(messages) > 1 else "No answer yet", "error")
    others = [message for message in messages if message not in beside]
    for message in others[: frame.height]:
        frame.say(f"! {message}", "error")
    if not others:
        frame.say("Type the marked value again, and the answer comes back.", "faint")


def paint_instruction(
    frame: Frame, recommendation: Recommendation, to_apply: str, otherwise: str = "", has_spare_row: bool = True
) -> None:
    """What to do. It is the brightest thing on the screen from when it is checked until it is applied."""
    from ss_tui.report.pages.solution import instruction

    solution, checking = recommendation.solution, f"being checked...{recommendation.progress}"
    if solution is None:
        searching = f"Working out how many...{recommendation.progress}"
        frame.say(recommendation.error or searching, "error" if recommendation.error else "faint")
        return
    if not (solution.answer or solution.to_apply):
        tone, note = "warning", otherwise
    elif recommendation.checked is None:
        tone, note = "", checking
    elif is_applied(solution):
        tone, note = "strong", "; ".join(filter(None, ["checked, and in the study", otherwise]))
    else:
        tone, note = "answer", to_apply
    *rows, last = frame.lettering.wrap(instruction(solution), frame.width - 3)
    for row in rows:
        frame.row(Span(f" {row} ", tone))
    if width_of(frame.lettering.spell(last + note)) + 4 <= frame.width:
        frame.row(Span(f" {last} ", tone), Span(f" {note}", "faint"))
    else:
        frame.row(Span(f" {last} ", tone))
        if has_spare_row or recommendation.checked is None:
            frame.say(note, "faint")


class AnswerPainter:
    """Where lines are short, what matters least is left out."""

    def __init__(self, frame: Frame, analysis: Analysis, parameter: str, keys: Keys) -> None:
        self._frame, self._analysis, self._plan = frame, analysis, analysis.plan
        self._parameter, self._keys = parameter, keys
        featured = [*self._plan.focus.featured, *analysis.precision]
        self._names = list(dict.fromkeys(name for name in featured if name in analysis.precision))

    def paint(self, recommendation: Recommendation) -> None:
        problems = recommendation.problems()
        if self._plan.target.goal and not problems:
            self._paint_with_target(recommendation)
        else:
            self._paint_estimates([self._trouble(problem) for problem in problems[:1]])

    def _trouble(self, problem: Problem) -> Line:
        lacks_test = problem.key == "test" and not self._plan.target.test
        if problem.table == "target" and (problem.key == "parameter" or lacks_test):
            subject = self._plan.study.target[problem.key]
            return self._line(f"! This study has no {subject}. Press {self._keys.target} to choose again.", "error")
        where = f"In the target ({self._keys.target}): " if problem.table in ("target", "costs") else ""
        return self._line(f"! {where}{problem.message}", "error")

    def _paint_with_target(self, recommendation: Recommendation) -> None:
        frame, plan, target, keys = self._frame, self._plan, self._plan.target, self._keys
        subject = plan.tests[target.test].label if target.test else capitalised(plan.meaning(target.parameter))
        standard = "" if target.standard is None else f", to reach {target.standard:g}"
        frame.rule(self._titled(subject + standard))
        explains, warnings = f"{keys.target} explains", self._warnings(recommendation.checked)
        paint_instruction(
            frame, recommendation, f"{keys.apply} applies that; {explains}", explains, has_spare_row=not warnings
        )
        said = standing(self._analysis, recommendation.solution)
        frame.say(said.text, said.tone)

        # A parameter that the user has turned to comes before all else.
        others = [name for name in self._names if target.test or name != target.parameter]
        chosen = [self._parameter] if self._parameter in others and not target.test else []
        room = frame.height - len(frame.lines) - len(chosen)
        remarks = self._remarks(warnings, room)
        room -= len(remarks)
        shown = [*chosen, *[name for name in others if name not in chosen][: max(room - 1, 0)]]
        gap: list[Line] = [[]] if len(shown) > len(chosen) else []
        frame.rows([*remarks, *gap, *self._results(shown)])

    def _paint_estimates(self, trouble: list[Line]) -> None:
        frame, focus, powers = self._frame, self._plan.focus, self._powers()
        room = frame.height - 1 - len(powers) - len(trouble)
        usual = max(min(len(self._names), _USUAL_PARAMETERS, room - 1), 1)
        warnings = warning_texts(self._analysis)
        remarks = self._remarks(warnings, room - (1 if warnings else usual))
        kept = list(dict.fromkeys([self._parameter, *self._names]))[: max(room - len(remarks), 1)]
        lines = self._results([name for name in self._names if name in kept])

        hidden = len(self._names) - len(lines)
        frame.rule(
            self._titled("Estimate ± margin (95%)") + (f"  ({self._keys.parameter}: {hidden} more)" if hidden else "")
        )
        leads_with_power = focus.power_aim or focus.featured[0] in self._plan.tests
        frame.rows([*powers, *lines] if leads_with_power else [*lines, *powers])
        frame.rows([*trouble, *remarks])

    def _titled(self, subject: str) -> str:
        return f"{subject}{at_start(self._plan)}{', on example values' if examples_note(self._plan) else ''}"

    def _line(self, text: str, tone: str) -> Line:
        return [Span(self._frame.lettering.clip(text, self._frame.width - 2), tone)]

    def _warnings(self, solution: "Solution | None") -> list[str]:
        from ss_tui.report.words.advice import warnings_on

        return (solution and warnings_on(solution)) or warning_texts(self._analysis)

    def _remarks(self, warnings: Sequence[str], room: int) -> list[Line]:
        """The first warning, that no losses are allowed for, and why survival stops short."""
        notes = list(filter(None, [self._losses(), one_site_short(self._plan, self._parameter)]))
        lines = []
        if warnings:
            more = f" (and {len(warnings) - 1} more)" if len(warnings) > 1 else ""
            rows = self._frame.lettering.wrap(f"! {warnings[0]}{more}", self._frame.width - 2)
            spare = max(room, 1)
            if len(rows) > spare:
                rows[spare - 1 :] = [" ".join(rows[spare - 1 :])]
            lines = [self._line(row, "warning") for row in rows]
        rows = [row for note in notes for row in self._frame.lettering.wrap(note, self._frame.width - 2)]
        # A note that has no room to wrap is cut short, and says so.
        lines += (self._line(note, "faint") for note in (rows if len(lines) + len(rows) <= room else notes))
        return lines[: max(room, 0)]

    def _losses(self) -> str:
        """A condition that a design asks for in the open matters most."""
        plan, given = self._plan, self._plan.values()
        if any(f.is_field_condition and not f.extra and f.name not in given for f in plan.fields.values()):
            return f"More must be tagged upstream: press {self._keys.losses} to say what share arrive."
        return no_losses(plan, f"press {self._keys.losses} to add them")

    def _powers(self) -> list[Line]:
        """One line: the chance of finding what the design looks for, with as many of its tests as fit."""
        analysis, plan, parameter = self._analysis, self._plan, self._parameter
        if plan.focus.power_aim and (power := analysis.power(parameter)) is not None and not plan.target.test:
            null = plan.null_for(parameter)
            is_usual = null == plan.parameters[parameter].usual_null
            aim = plan.focus.power_aim if is_usual else f"tell {plan.meaning(parameter)} from {null:g}"
            return [[Span(f"Power to {aim}: "), Span(percent(power[0]), "strong")]]
        named = [plan.target.test, *plan.focus.featured, *analysis.tests]
        tests = list(dict.fromkeys(name for name in named if name and name in analysis.tests))
        line = [Span("Power to find:", "faint")]
        for test in tests:
            label = self._frame.lettering.spell(plan.tests[test].label)
            entry = [Span(f"  {label[0].lower()}{label[1:]} "), Span(percent(analysis.tests[test][0]), "strong")]
            if len(line) == 1 or line_width([*line, *entry]) <= self._frame.width - 2:
                line += entry
        return [line] if tests else []

    def _results(self, names: Sequence[str]) -> list[Line]:
        """In columns. The symbols give way to the words."""
        if not names:
            return []
        lettering, rows = self._frame.lettering, [self._result(name) for name in names]
        widths = [max(width_of(lettering.spell(span.text)) for span in column) for column in zip(*rows, strict=True)]
        room = self._frame.width - 1 - sum(width + 2 for width in widths[2:] if width)
        widths[:2] = widths[:2] if widths[0] + widths[1] + 2 <= room else [min(widths[0], max(room, 12)), 0]
        return [
            [
                Span(f"{lettering.fit(text, width, right=column in (1, 2))}  ", tone)
                for column, ((text, tone), width) in enumerate(zip(row, widths, strict=True))
                if width
            ]
            for row in rows
        ]

    def _result(self, name: str) -> Line:
        analysis, plan, found = self._analysis, self._plan, self._analysis.precision[name]
        is_chosen = name == self._parameter and not plan.target.test
        tone = "strong" if is_chosen else ""
        words = [Span(capitalised(plan.meaning(name)), tone), Span(name, "faint")]
        se = finite(found.se[0])
        if se is None:
            return [*words, Span("no estimate", tone), Span("")]
        facts = [f"SE {significant(se)}"]
        if self._frame.width >= _WIDE:
            facts.append(f"CV {significant(found.cv[0])}")
        if found.bias is not None:
            facts.append(f"bias {significant(found.bias[0])}")
        if is_chosen and not plan.focus.power_aim and (power := analysis.power(name)) is not None:
            facts.append(f"power {percent(power[0])}")
        if is_chosen and (chance := analysis.meets_standard(name)) is not None:
            facts.append(f"{percent(chance[0])} reach {plan.target.standard:g}")
        return [*words, Span(f"{amount(found.value[0])} ± {significant(se * Z95)}", tone), Span("  ".join(facts), tone)]

"""The live answer under the inputs."""

from collections.abc import Sequence

from ss_tui.model import designs
from ss_tui.model.parts import tests_of
from ss_tui.numbers import amount, finite, percent, significant
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.report.lettering import Line, Span, line_width
from ss_tui.report.pages.study import at_start, examples_note, target_status
from ss_tui.study.checking import Problem
from ss_tui.study.options import Z95
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, usable_config
from ss_tui.tui.widgets.canvas import Frame

_WIDE = 100


def live_analysis(plan: Plan) -> Analysis:
    """What the live answer shows, at the start of any range. It runs in a worker."""
    analysis = analyse(plan._replace(sweep=plan.sweep and plan.sweep._replace(points=plan.sweep.points[:1])))
    return analysis._replace(powers=dict(analysis.powers))


def answer_height(study: Study, screen_height: int) -> int:
    """It follows the configuration alone, so that the grid does not jump as values are typed."""
    design = designs.lookup(study.design)
    if design is None:
        return 4
    config = usable_config(design, study)
    wanted = 4 + sum(not parameter.extra for parameter in design.parameters_by_name(config).values())
    height = max(min(screen_height // 5, wanted), 4)
    return height + 1 if tests_of(design, config) or design.focus(config).power_aim else height


def paint_problems(frame: Frame, problems: Sequence[Problem], cursor_key: str) -> None:
    messages = list(dict.fromkeys(p.message for p in sorted(problems, key=lambda problem: problem.key != cursor_key)))
    frame.rule(f"No answer yet: {len(messages)} things to mend" if len(messages) > 1 else "No answer yet", "error")
    for message in messages[: frame.height]:
        frame.say(f"! {message}", "error")


def paint_answer(frame: Frame, analysis: Analysis, parameter: str, target_problems: Sequence[Problem]) -> None:
    plan, room = analysis.plan, frame.height - 1
    featured = plan.focus.featured
    powers = _powers(analysis, parameter, featured, frame)
    remarks = _remarks(analysis, target_problems, frame, room - len(powers) - 1)

    names = list(dict.fromkeys(name for name in [*featured, *analysis.precision] if name in analysis.precision))
    kept = list(dict.fromkeys([parameter, *names]))[: max(room - len(powers) - len(remarks), 1)]
    shown = [name for name in names if name in kept]
    value_width = max(len(amount(analysis.precision[name].value[0])) for name in shown)
    results = [_result(analysis, name, name == parameter, value_width, frame.width) for name in shown]
    lines = _aligned(results, frame)

    title = f"Answer{at_start(plan)} ± interval (95%)"
    if examples_note(plan):
        title += ", on example values"
    hidden = f"  (p: {len(names) - len(shown)} more)" if len(names) > len(shown) else ""
    frame.rule(title + hidden)
    leads_with_power = plan.focus.power_aim or featured[0] in plan.tests
    frame.rows([*powers, *lines, *remarks] if leads_with_power else [*lines, *powers, *remarks])


def _powers(analysis: Analysis, parameter: str, featured: Sequence[str], frame: Frame) -> list[Line]:
    """One line: the chance of finding what the design looks for, with as many of its tests as fit."""
    plan, power = analysis.plan, analysis.power(parameter)
    if plan.focus.power_aim and power is not None and not plan.target.test:
        null = plan.null_for(parameter)
        is_usual = null == plan.parameters[parameter].usual_null
        aim = plan.focus.power_aim if is_usual else f"tell {parameter} from {null:g}"
        return [[Span(f"Power to {aim}: "), Span(percent(power[0]), "strong")]]
    tests = list(
        dict.fromkeys(name for name in [plan.target.test, *featured, *analysis.tests] if name in analysis.tests)
    )
    line = [Span("Power to find:", "faint")]
    for test in filter(None, tests):
        label = plan.tests[test].label
        words = (
            f"  {label[0].lower()}{label[1:]} ({test}) "
            if frame.width >= _WIDE
            else f"  {label[0].lower()}{label[1:]} "
        )
        entry = [Span(frame.lettering.spell(words)), Span(percent(analysis.tests[test][0]), "strong")]
        if len(line) == 1 or line_width([*line, *entry]) <= frame.width - 2:
            line += entry
    return [line] if tests else []


def _remarks(analysis: Analysis, target_problems: Sequence[Problem], frame: Frame, room: int) -> list[Line]:
    lettering, width = frame.lettering, frame.width - 2
    remarks: list[Line] = []
    if target_problems:
        remarks.append([Span(lettering.clip(f"! {target_problems[0].message}", width), "error")])
    elif status := target_status(analysis):
        remarks.append([Span(lettering.clip(status.text, width), status.tone)])
    if analysis.warnings:
        more = f" (and {len(analysis.warnings) - 1} more: r)" if len(analysis.warnings) > 1 else ""
        rows, spare = lettering.wrap(f"! {analysis.warnings[0]}{more}", width), max(room - len(remarks), 1)
        if len(rows) > spare:
            rows[spare - 1 :] = [lettering.clip(" ".join(rows[spare - 1 :]), width)]
        remarks += [[Span(row, "warning")] for row in rows]
    return remarks


def _result(analysis: Analysis, name: str, is_chosen: bool, value_width: int, width: int) -> Line:
    plan, found, strong = analysis.plan, analysis.precision[name], "strong" if is_chosen else ""
    key, meaning = Span(name, "heading" if is_chosen else ""), Span(plan.meaning(name), "faint")
    se = finite(found.se[0])
    if se is None:
        return [key, Span("no estimate", strong), Span(""), meaning]
    errors = f"SE {significant(se)}"
    if width >= _WIDE or (plan.target.goal and plan.target.goal.measure == "cv"):
        errors += f"  CV {significant(found.cv[0])}"
    extras = [] if found.bias is None else [f"bias {significant(found.bias[0])}"]
    if is_chosen and not plan.focus.power_aim and (power := analysis.power(name)) is not None:
        extras.append(f"power {percent(power[0])}")
    if is_chosen and (chance := analysis.meets_standard(name)) is not None:
        extras.append(f"{percent(chance[0])} of estimates {plan.target.standard:g}+")
    interval = f"{amount(found.value[0]):>{value_width}} ± {significant(se * Z95)}"
    return [key, Span(interval, strong), Span(errors, strong), Span(", ".join(extras)) if extras else meaning]


def _aligned(results: Sequence[Line], frame: Frame) -> list[Line]:
    widths = [
        max(len(frame.lettering.spell(span.text)) for span in column) + 2 for column in zip(*results, strict=True)
    ]
    lines = []
    for *numbers, last in results:
        line = [
            Span(frame.lettering.fit(text, width), tone) for (text, tone), width in zip(numbers, widths, strict=False)
        ]
        lines.append([*line, Span(frame.lettering.clip(last.text, frame.width - 2 - line_width(line)), last.tone)])
    return lines

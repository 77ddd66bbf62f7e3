"""The live answer under the inputs."""

from collections.abc import Sequence

from ss_tui.model import designs
from ss_tui.numbers import amount, finite, percent, significant
from ss_tui.planning.analysis import Analysis, analyse
from ss_tui.report.lettering import Line, Span, line_width
from ss_tui.report.pages.study import at_start, target_status
from ss_tui.study.checking import Problem
from ss_tui.study.options import Z95
from ss_tui.study.plan import Plan
from ss_tui.study.study import Study, usable_config
from ss_tui.tui.widgets.canvas import Frame


def live_analysis(plan: Plan) -> Analysis:
    """What the live answer shows, at the start of any range. It runs in a worker."""
    return analyse(plan._replace(sweep=plan.sweep and plan.sweep._replace(points=plan.sweep.points[:1])))


def answer_height(study: Study, screen_height: int) -> int:
    """It follows the configuration alone, so that the grid does not jump as values are typed."""
    design = designs.lookup(study.design)
    if design is None:
        return 4
    config = usable_config(design, study)
    wanted = 4 + len(design.parameters_by_name(config))
    height = max(min(screen_height // 5, wanted), 4)
    return height + 1 if design.tests(config) else height


def paint_problems(frame: Frame, problems: Sequence[Problem], cursor_key: str) -> None:
    messages = list(dict.fromkeys(p.message for p in sorted(problems, key=lambda problem: problem.key != cursor_key)))
    frame.rule("No answer yet" + f": {len(messages)} things to mend" * (len(messages) > 1), "error")
    for message in messages[: frame.height]:
        frame.say(f"! {message}", "error")


def paint_answer(frame: Frame, analysis: Analysis, parameter: str, target_problems: Sequence[Problem]) -> None:
    room, lettering = frame.height - 1, frame.lettering
    remarks: list[Line] = []
    if analysis.tests:
        powers = ((Span(f"  {test} "), Span(percent(power[0]), "strong")) for test, power in analysis.tests.items())
        remarks.append([Span("Power:", "faint"), *(span for pair in powers for span in pair)])
    if target_problems:
        remarks.append([Span(lettering.clip(f"! {target_problems[0].message}", frame.width - 2), "error")])
    elif status := target_status(analysis):
        remarks.append([Span(lettering.spell(status.text), status.tone)])
    if analysis.warnings:
        more = f" (and {len(analysis.warnings) - 1} more: r)" * (len(analysis.warnings) > 1)
        rows = lettering.wrap(f"! {analysis.warnings[0]}{more}", frame.width - 2)
        spare = max(room - 1 - len(remarks), 1)
        rows[spare - 1 :] = [lettering.clip(" ".join(rows[spare - 1 :]), frame.width - 2)] * (len(rows) >= spare)
        remarks += [[Span(row, "warning")] for row in rows]

    names = list(analysis.precision)
    count = max(room - len(remarks), 1)
    first = max(0, min(names.index(parameter) - count + 1, len(names) - count))
    shown = names[first : first + count]
    hidden = f"  (p: {len(names) - len(shown)} more)" * (len(names) > len(shown))
    frame.rule(f"Answer{at_start(analysis.plan)}{hidden}")
    value_width = max(len(amount(analysis.precision[name].value[0])) for name in shown)
    lines = _aligned([_result(analysis, name, name == parameter, value_width) for name in shown], frame)
    frame.rows([*lines, *remarks])


def _result(analysis: Analysis, name: str, is_chosen: bool, value_width: int) -> Line:
    found, strong = analysis.precision[name], "strong" if is_chosen else ""
    se, meaning = finite(found.se[0]), analysis.plan.parameters[name].meaning
    extras = [f"bias {significant(found.bias[0])}"] if found.bias is not None and se is not None else []
    if is_chosen and se is not None:
        if (power := analysis.power(name)) is not None:
            extras.append(f"power {percent(power[0])}")
        if (chance := analysis.meets_standard(name)) is not None:
            extras.append(f"{percent(chance[0])} chance of {analysis.plan.target.standard:g}+")
    return [
        Span(name, "heading" if is_chosen else ""),
        Span(
            "no estimate" if se is None else f"{amount(found.value[0]):>{value_width}} ± {significant(se * Z95)} (95%)",
            strong,
        ),
        Span("" if se is None else f"SE {significant(se)}", strong),
        Span(", ".join(extras), "") if extras else Span(meaning, "faint"),
    ]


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

"""What is said about a study and its precision."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from ss_tui.errors import InputError, listed
from ss_tui.model.design import Design
from ss_tui.model.fields import Input, Setting
from ss_tui.model.kinds import Span
from ss_tui.numbers import Num, aligned, amount, exact, finite, headcount, percent, significant
from ss_tui.planning.formula.analysis import Analysis, analyse
from ss_tui.planning.formula.goals import below_standard, is_met
from ss_tui.planning.formula.wider_models import wider_models
from ss_tui.report.blocks import Block, Bullets, Heading, Paragraph, Picture, Table
from ss_tui.report.lettering import capitalised
from ss_tui.report.pages.notes import notes_blocks
from ss_tui.report.pages.picture import study_picture
from ss_tui.report.words.phrases import in_words
from ss_tui.report.words.testing import null_note
from ss_tui.report.words.warnings import warning_texts
from ss_tui.study.listing import listed_inputs, listed_settings
from ss_tui.study.options import Z90, Z95
from ss_tui.study.parsing import as_text, is_product, parse_input, shown
from ss_tui.study.plan import Plan
from ss_tui.study.ranges import ranged
from ss_tui.study.study import Study, linked_input, untouched_examples, usable_config

_MOST_SPELLED_OUT = 3


def shown_inputs(design: Design[Any], study: Study, derived: Mapping[str, Num] | None = None) -> dict[str, str]:
    """Each input tidied, or as typed if it is a product or not valid."""
    config, texts = usable_config(design, study), {}
    linked = linked_input(design, config)
    for name, field in design.inputs_by_name(config).items():
        source = design.link[0] if design.link and name == linked else name
        if field.replaces and name not in study.inputs:
            source = field.replaces
        typed = study.inputs.get(source, field.default if field.optional else "")
        try:
            value = parse_input(typed, field.kind)
            texts[name] = as_text(typed).strip() if is_product(typed) else shown(value)
        except InputError:
            texts[name] = as_text(typed) or "?"
    for name, values in (derived or {}).items():
        texts[name] = "-" if finite(values[0]) is None else f"{values[0]:.4g}"
    return texts


def picture_of(analysis: Analysis) -> Picture:
    plan = analysis.plan
    return study_picture(plan.design, plan.study, shown_inputs(plan.design, plan.study, analysis.derived))


def title_blocks(plan: Plan) -> Iterator[Block]:
    title = plan.title if plan.title == plan.design.title else f"{plan.title} ({plan.design.title})"
    yield Heading(title, major=True)
    yield from notes_blocks(plan.study.notes)


def inputs_blocks(analysis: Analysis, with_unused: bool = True) -> Iterator[Block]:
    yield Heading("Inputs")
    yield inputs_table(analysis, with_unused)


def inputs_table(analysis: Analysis, with_unused: bool) -> Table:
    plan = analysis.plan
    texts = shown_inputs(plan.design, plan.study, analysis.derived)
    examples = untouched_examples(plan.study)
    rows = [_setting_row(plan, setting) for setting in listed_settings(plan)]
    for name in listed_inputs(plan):
        field = plan.fields[name]
        if field.optional and not field.replaces and texts[name] == "0" and not with_unused:
            continue
        mark = " (example value)" if name in examples else " (derived)" if field.derived else ""
        if name in plan.standard_errors:
            mark = f" (SE {significant(plan.standard_errors[name])})"
        rows.append([capitalised(_with_role(plan, name)) + mark, texts[name], name])
    return Table(["Meaning", "Value", "Name"], rows, (0, 2))


def _with_role(plan: Plan, name: str) -> str:
    field = plan.fields[name]
    return plan.named(f"{heading}: {field.meaning}" if (heading := heading_for(field)) else field.meaning)


def heading_for(field: Input) -> str:
    """A guess's meaning is written to stand under its role's heading. Empty for one that is clear without."""
    if field.with_survival:
        return "Survival and detection"
    return field.role.heading if field.role.guessed and not field.is_field_condition else ""


def opening_blocks(plan: Plan) -> Iterator[Block]:
    """The title and the inputs, for an answer that stands alone."""
    yield from title_blocks(plan)
    yield from inputs_blocks(analyse(plan.at(), with_tests=False))


def examples_note(plan: Plan, replaced: Collection[str] = ()) -> str:
    """Says that an answer rests on guesses that are still ours. Empty if it does not."""
    names = [name for name in untouched_examples(plan.study) if name not in replaced and name not in plan.releases]
    if len(names) > _MOST_SPELLED_OUT:
        return f"This rests on {len(names)} example values, for {listed(names, most=6)}."
    values = "example values" if len(names) > 1 else "an example value"
    meanings = [f"“{in_words(plan, name)}”" for name in names]
    return f"This rests on {values} for {listed(meanings)}." if names else ""


def _setting_row(plan: Plan, setting: Setting) -> list[str]:
    value = plan.config[setting.name]
    if plan.sweep and plan.sweep.name == setting.name:
        value = Span(plan.sweep.points[0], plan.sweep.points[-1])
    meaning = plan.named(setting.labels.get(as_text(value), setting.meaning))
    return [f"{setting.label}: {meaning}", _setting_text(value), setting.name]


def _setting_text(value: object) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else as_text(value)


def result_columns(analysis: Analysis, parameter: str) -> dict[str, list[str]]:
    """One parameter's results as text, a row for each point."""
    found, target = analysis.precision[parameter], analysis.plan.target
    columns = {"Value": [amount(value) for value in found.value.tolist()]}
    errors = {"SE": found.se, "± 95%": found.se * Z95, "± 90%": found.se * Z90, "CV": found.cv, "Bias": found.bias}
    columns |= {
        head: [significant(x) for x in column.tolist()] for head, column in errors.items() if column is not None
    }
    chances = {
        "Power": analysis.power(parameter),
        f"P({exact(target.standard or 0)}+)": analysis.meets_standard(parameter),
    }
    return columns | {
        head: [percent(x) for x in column.tolist()] for head, column in chances.items() if column is not None
    }


def parameters_table(analysis: Analysis) -> Table:
    """Every parameter, at the first point."""
    plan = analysis.plan
    first = analysis._replace(precision={name: found.first() for name, found in analysis.precision.items()})
    columns = {name: result_columns(first, name) for name in analysis.precision}
    headers = list(dict.fromkeys(head for heads in columns.values() for head in heads))
    rows = [
        [capitalised(plan.meaning(name)), *(columns[name].get(head, [""])[0] for head in headers), name]
        for name in columns
    ]
    return Table(["Meaning", *headers, "Name"], rows, (0, len(headers) + 1))


def range_table(analysis: Analysis, parameter: str | None) -> Table:
    """One parameter along the range, or the tests' powers if there is none."""
    plan = analysis.plan
    assert plan.sweep
    if parameter:
        columns = result_columns(analysis, parameter)
    else:
        columns = {test: [percent(x) for x in power.tolist()] for test, power in analysis.tests.items()}
    rows = [list(row) for row in zip(aligned(plan.sweep.points), *columns.values(), strict=True)]
    return Table([ranged(plan).label, *columns], rows, ())


def at_start(plan: Plan) -> str:
    return f" at {plan.sweep.name} = {exact(plan.sweep.points[0])}" if plan.sweep else ""


def target_status(analysis: Analysis) -> Paragraph | None:
    target = analysis.plan.target
    if target.goal is None:
        return None
    goal = target.goal
    if below_standard(analysis)[0]:
        return Paragraph(f"Target NOT met: {target.parameter} is below its standard of {target.standard:g}", "warning")
    aim = str(goal) if goal.measure == "budget" else f"{target.test or target.parameter} {goal}"
    if not is_met(analysis)[0]:
        return Paragraph(f"Target NOT met: {aim}", "warning")
    if target.assurance:
        return Paragraph(f"Target open: solve it to check an assurance of {target.assurance:g}")
    return Paragraph(f"Target met{'' if goal.measure == 'budget' else ' by the formula'}: {aim}", "good")


def tests_blocks(analysis: Analysis) -> Iterator[Block]:
    if analysis.tests:
        plan = analysis.plan
        yield Heading(f"Power of the tests{at_start(plan)} (alpha {plan.target.alpha:g})")
        rows = [
            [plan.named(plan.tests[test].meaning), percent(power[0]), test] for test, power in analysis.tests.items()
        ]
        yield Table(["Finds that", "Power", "Test"], rows, (0, 2))


def remarks_blocks(analysis: Analysis) -> Iterator[Block]:
    if status := target_status(analysis):
        yield status._replace(text=f"{status.text}{at_start(analysis.plan)}.")
    yield Bullets(warning_texts(analysis), "warning")
    yield from key_blocks(analysis)


def key_blocks(analysis: Analysis) -> Iterator[Block]:
    """How to read the table of results."""
    plan, target = analysis.plan, analysis.plan.target
    key = []
    if analysis.powers:
        name = target.parameter if target.parameter in analysis.powers else next(iter(analysis.powers))
        null = "its value with no effect" if target.null is None else exact(target.null)
        key += [f"Power is the chance of telling the parameter from {null}.", null_note(plan, name)]
    if target.standard is not None:
        standard = exact(target.standard)
        key.append(f"P({standard}+) is the chance that the estimate alone comes out at or above {standard}.")
    yield from map(Paragraph, [" ".join(key), *map(plan.named, plan.design.notes(plan.config))])


def wider_models_blocks(plan: Plan, parameter: str) -> Iterator[Block]:
    """What each wider model would cost in precision, for a design that has a sequence of them."""
    if models := wider_models(plan, parameter):
        rows = [[model.name, significant(model.se), significant(model.cost), model.meaning] for model in models]
        yield Heading(f"What a wider model costs {parameter}{at_start(plan)}")
        yield Table(["Model", "SE", "× animals", "It frees"], rows, (0, 3))


def counts_blocks(analysis: Analysis) -> Iterator[Block]:
    plan = analysis.plan
    cells = {(count.row, count.column): headcount(count.value[0]) for count in analysis.counts}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells, strict=True))
    each = ", in each replicate" if plan.base["replicates"] > 1 else ""
    yield Heading(f"Expected counts{at_start(plan)}{each}")
    yield Table(
        ["", *map(plan.named, columns)],
        [[plan.named(row), *(cells.get((row, column), "") for column in columns)] for row in rows],
    )


def analysis_blocks(analysis: Analysis, only: str | None = None) -> Iterator[Block]:
    plan = analysis.plan
    yield from title_blocks(plan)
    yield from inputs_blocks(analysis)
    yield from counts_blocks(analysis)
    if plan.sweep:
        for name in [only] if only else analysis.precision:
            yield Heading(f"{capitalised(plan.meaning(name))} ({name}) against {plan.sweep.name}")
            yield range_table(analysis, name)
        if analysis.tests:
            yield Heading(f"Power of the tests against {plan.sweep.name}")
            yield range_table(analysis, None)
    yield Heading(f"Results{at_start(plan)}")
    yield parameters_table(analysis)
    yield from tests_blocks(analysis)
    yield from wider_models_blocks(plan, plan.headline)
    yield from remarks_blocks(analysis)

"""The rows of the input sheet and of the target sheet, from a design's declaration."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from ss_tui.errors import InputError, nearest
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import RELEASE, Input, Setting
from ss_tui.model.kinds import PRICE, Kind, whole_number
from ss_tui.numbers import Num, exact
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study import options
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import as_text, parse_number, parse_switch, split_range
from ss_tui.study.plan import Plan
from ss_tui.study.study import TABLES, Study, Table, known_keys, linked_input, usable_config
from ss_tui.tui.state.cells import MAX, MIN, STRAY, Cell, Row

_MOST_STRAYS = 50
_SWITCH = ((False, "no"), (True, "yes"))


def study_rows(study: Study, problems: Sequence[Problem], derived: Mapping[str, Num]) -> list[Row]:
    design = designs.lookup(study.design)
    if design is None:
        return []
    config = usable_config(design, study)
    fields, linked = design.inputs_by_name(config), linked_input(design, config)
    texts = shown_inputs(design, study, derived)
    ranged = [name for name in fields if name != linked and split_range(study.inputs.get(name, ""))[1]]
    rows = [Row("Configuration")] * bool(design.settings) + [
        _setting_row(setting, study) for setting in design.settings
    ]

    def cell(field: Input, text: str) -> Cell:
        follows = design.link is not None and field.name == linked and not any(p.key == linked for p in problems)
        meaning = f"linked to {design.link[0]}" if design.link and follows else field.meaning
        is_unset = field.name not in study.inputs
        return Cell(
            "inputs",
            field.name,
            text,
            meaning,
            kind=field.kind,
            locked=field.derived or follows,
            is_default=field.optional and is_unset,
        )

    for heading, members in groupby(fields.values(), lambda field: field.cell[0] if field.cell else field.role.heading):
        group = list(members)
        if group[0].cell:
            places = {field.cell[1:]: field for field in group if field.cell}
            names, columns = (list(dict.fromkeys(axis)) for axis in zip(*places, strict=True))
            rows.append(Row(heading, columns=columns, tabular=True))
            rows += [
                Row(name, [cell(places[name, c], texts[places[name, c].name]) for c in columns], tabular=True)
                for name in names
            ]
            continue
        rows.append(Row(heading, columns=["Min", "Max"] if not ranged or any(f.name in ranged for f in group) else []))
        for field in group:
            low, high = split_range(texts[field.name])
            first = cell(field, low if high else texts[field.name])._replace(part=MIN)
            has_max = bool(high) or not (ranged or first.locked)
            rows.append(Row(field.label, [first, *[first._replace(part=MAX, text=high)] * has_max]))
    return _with_strays(rows, study, [p for p in problems if p.table in (None, "config", "inputs", "checks")])


def target_rows(plan: Plan, parameter: str, problems: Sequence[Problem]) -> list[Row]:
    study, design = plan.study, plan.design

    def number(label: str, table: Table, key: str, meaning: str, kind: Kind, default: str = "") -> Row:
        typed = getattr(study, table).get(key)
        text = default if typed is None else _shown(typed, kind)
        return Row(label, [Cell(table, key, text, meaning, kind=kind, is_default=typed is None)])

    def choice(label: str, key: str, meaning: str, choices: Sequence[tuple[Any, str]], default: str) -> Row:
        typed = study.target.get(key)
        return Row(
            label,
            [
                Cell(
                    "target",
                    key,
                    default if typed is None else _labelled(typed, choices),
                    meaning,
                    choices=choices,
                )
            ],
        )

    rows = [Row("Target: fill in one")]
    rows += [
        number(o.label, "target", key, o.meaning, o.kind)
        for key, o in options.GOALS.items()
        if key != "budget" or plan.releases
    ]
    rows.append(Row("How"))
    meaning = plan.parameters[plan.target.parameter if "parameter" in study.target else parameter].meaning
    rows.append(
        choice(
            "Parameter",
            "parameter",
            "a test is chosen instead" if plan.target.test else meaning,
            [(name, name) for name in plan.parameters],
            "-" if plan.target.test else parameter,
        )
    )
    if plan.tests:
        rows.append(
            choice(
                "Test",
                "test",
                "aim at a test's power instead",
                [(None, "none"), *((name, name) for name in plan.tests)],
                "none",
            )
        )
    together = "all releases" if plan.releases else " and ".join(design.effort(plan.config))
    rows.append(
        choice(
            "Change",
            "vary",
            "what may change to meet the target",
            [(None, together), *((n, n) for n in plan.variables)],
            together,
        )
    )
    if plan.releases:
        rows.append(
            choice(
                "Cheapest",
                "cheapest",
                "find the cheapest mix, not today's proportions",
                ((None, "no"), (True, "yes")),
                "no",
            )
        )
    rows.append(Row("Power and standards"))
    rows += [
        number(o.label, "target", key, o.meaning, o.kind, "0.05" * (key == "alpha"))
        for key, o in options.LEVELS.items()
    ]
    if plan.releases:
        rows.append(Row("Cost of each animal"))
        rows += [
            number(name, "costs", name, f.meaning, PRICE, "1") for name, f in plan.fields.items() if f.role is RELEASE
        ]
    return _with_strays(rows, study, [problem for problem in problems if problem.table in ("target", "costs")])


def advice_for(design: Design[Any], cell: Cell) -> str:
    if cell.table == "inputs" and cell.key in design.every_input:
        field = design.every_input[cell.key]
        return f"{field.role.advice} It must be {field.kind.allowed}. For a curve, give it a range: a Max, or low:high."
    return f"It must be {cell.kind.allowed}." if cell.kind else "Enter or space changes it." if cell.choices else ""


def _setting_row(setting: Setting, study: Study) -> Row:
    typed = study.config.get(setting.name, setting.default)
    if isinstance(setting.choices, range):
        kind = whole_number(setting.choices[0], setting.choices[-1])
        return Row(
            setting.label,
            [
                Cell(
                    "config",
                    setting.name,
                    _shown(typed, kind),
                    f"{setting.meaning} ({setting.allowed})",
                    kind=kind,
                )
            ],
        )
    choices = _SWITCH if isinstance(setting.default, bool) else [(name, str(name)) for name in setting.choices]
    return Row(
        setting.label,
        [Cell("config", setting.name, _labelled(typed, choices), setting.meaning, choices=choices)],
    )


def _shown(typed: Any, kind: Kind) -> str:
    try:
        return exact(parse_number(typed, kind))
    except InputError:
        return as_text(typed)


def _labelled(typed: Any, choices: Sequence[tuple[Any, str]]) -> str:
    if any(value is True for value, _ in choices):
        try:
            return _SWITCH[parse_switch(typed)][1]
        except InputError:
            return as_text(typed)
    return next((label for _, label in choices if label.casefold() == as_text(typed).casefold()), as_text(typed))


def _with_strays(rows: list[Row], study: Study, problems: Sequence[Problem]) -> list[Row]:
    """Whatever a file holds that has no cell is listed, so that it can be seen and removed."""
    placed = {(cell.table, cell.key) for row in rows for cell in row.cells if not cell.locked}
    strays = list(_stray_rows(study, [p for p in problems if (p.table, p.key) not in placed][:_MOST_STRAYS]))
    return [Row("Not understood: Enter takes the suggestion, Del removes it"), *strays, *rows] if strays else rows


def _stray_rows(study: Study, problems: Sequence[Problem]) -> Iterator[Row]:
    for table, key, message in problems:
        entries = getattr(study, table) if table in TABLES else study._strays
        if key in entries:
            design = designs.lookup(study.design)
            free = [name for name in known_keys(design, table) if name not in entries and name != key] if table else []
            match = nearest(key, free) if key not in known_keys(design, table or "config") else None
            choices = [(match, match)] if match else []
            yield Row(key, [Cell(table or "config", key, as_text(entries[key]), message, STRAY, choices=choices)])

"""The rows of the input sheet, from a design's declaration."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Input, Setting
from ss_tui.model.kinds import whole_number
from ss_tui.numbers import Num
from ss_tui.report.pages.study import shown_inputs
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import split_range
from ss_tui.study.study import Study, linked_input, usable_config
from ss_tui.tui.state.cells import MAX, MIN, SWITCH_CHOICES, Cell, Row, shown_choice, shown_number
from ss_tui.tui.state.strays import with_strays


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
    return with_strays(rows, study, [p for p in problems if p.table in (None, "config", "inputs", "checks")])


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
                    shown_number(typed, kind),
                    f"{setting.meaning} ({setting.allowed})",
                    kind=kind,
                )
            ],
        )
    choices = SWITCH_CHOICES if isinstance(setting.default, bool) else [(name, str(name)) for name in setting.choices]
    return Row(
        setting.label,
        [Cell("config", setting.name, shown_choice(typed, choices), setting.meaning, choices=choices)],
    )

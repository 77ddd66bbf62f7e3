"""The cells of a sheet, and what typing in one does to a study. No Textual here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.model import designs
from ss_tui.model.design import Design
from ss_tui.model.fields import Config
from ss_tui.model.kinds import Kind, Span
from ss_tui.numbers import exact
from ss_tui.study.parsing import as_text, parse_input, parse_number, parse_setting, parse_switch, split_range
from ss_tui.study.study import Study, Table, edited, linked_input, retargeted, usable_config

WHOLE, MIN, MAX, STRAY = "whole", "min", "max", "stray"
SWITCH_CHOICES = ((False, "no"), (True, "yes"))


class Cell(NamedTuple):
    table: Table
    key: str
    text: str
    meaning: str
    part: str = WHOLE
    kind: Kind | None = None
    choices: Sequence[tuple[Any, str]] = ()
    """Each value with its label. A cell that has them is chosen rather than typed."""
    locked: bool = False
    is_default: bool = False

    @property
    def place(self) -> tuple[str, str, str]:
        return self.table, self.key, MAX if self.part == MAX else ""


class Row(NamedTuple):
    label: str
    cells: Sequence[Cell] = ()
    """Empty for a heading."""
    columns: Sequence[str] = ()
    tabular: bool = False


def shown_number(typed: Any, kind: Kind) -> str:
    try:
        return exact(parse_number(typed, kind))
    except InputError:
        return as_text(typed)


def shown_choice(typed: Any, choices: Sequence[tuple[Any, str]]) -> str:
    if any(value is True for value, _ in choices):
        try:
            return SWITCH_CHOICES[parse_switch(typed)][1]
        except InputError:
            return as_text(typed)
    return next((label for _, label in choices if label.casefold() == as_text(typed).casefold()), as_text(typed))


def written(study: Study, cell: Cell, typed: object, history: Iterable[Study] = ()) -> Study:
    """Valid text is tidied, and anything else is kept as typed. Nothing empties the cell. A stray takes a new name."""
    text = "" if typed is None else as_text(typed).strip()
    if cell.part == STRAY and text:
        return edited(study, cell.table, {cell.key: None, text: getattr(study, cell.table)[cell.key]})
    if cell.part == STRAY:
        if cell.key in study._strays and cell.key not in getattr(study, cell.table):
            return replace(study, _strays={key: value for key, value in study._strays.items() if key != cell.key})
        return edited(study, cell.table, {cell.key: None})
    low, high = split_range(getattr(study, cell.table).get(cell.key, 0 if cell.is_default else ""))
    if cell.part == MAX:
        text = f"{low}:{text}" if text not in ("", "0") or (text == "0" and low.startswith("-")) else low
    elif cell.part == MIN and text and high and not split_range(text)[1]:
        text = f"{text}:{high}"
    value = _tidied(text, cell) if text else None
    if cell.table == "target":
        return retargeted(study, {cell.key: value})
    changed = edited(study, cell.table, {cell.key: value})
    return _reconfigured(changed, list(history) or [study]) if cell.table == "config" else changed


def nudged(cell: Cell, direction: int) -> object | None:
    """The next value up or down, or None if there is none."""
    if cell.choices:
        labels = [label for _, label in cell.choices]
        position = labels.index(cell.text) if cell.text in labels else -direction
        value = cell.choices[(position + direction) % len(labels)][0]
        return "" if value is None else as_text(value)
    try:
        now = parse_number(cell.text.replace(",", ""), cell.kind) if cell.kind else None
    except InputError:
        return None
    if now is None or cell.kind is None:
        return None
    if cell.table == "config":
        step = 1.0
    elif cell.kind.high <= 1:
        step = 0.01
    else:
        # A tenth of the leading digit's place. Going down from 1,000 that is 10, so that up undoes it.
        size = abs(now) * (1 + 1e-9 * direction * (1 if now > 0 else -1))
        step = 10.0 ** (math.floor(math.log10(size)) - 1) if size else 1.0
        step = max(step, 1) if cell.kind.whole else step
    moved = float(f"{min(max(now + direction * step, cell.kind.low), cell.kind.high):.10g}")
    return (int(moved) if moved == int(moved) else moved) if cell.kind.admits(moved) else None


def _tidied(text: str, cell: Cell) -> object:
    if cell.kind is None:
        return text
    try:
        value = (parse_input if cell.table == "inputs" else parse_number)(text, cell.kind)
    except InputError:
        return text
    return str(value) if isinstance(value, Span) else value


def _reconfigured(study: Study, history: Sequence[Study]) -> Study:
    """Fit the inputs to a new configuration. Those that come back take the values that they last had."""
    design = designs.find(study.design)
    config = _sound_config(design, study)
    if config is None:
        return study
    earlier = [(old, _typable(design, c)) for old in history if (c := _sound_config(design, old)) is not None]
    before, now = earlier[0][1] if earlier else [], _typable(design, config)
    gone = dict.fromkeys(name for name in before if name not in now)
    inputs: dict[str, object] = dict(gone)
    costs: dict[str, object] = {name: None for name in gone if name != linked_input(design, config)}
    for name in (name for name in now if name not in before and name not in study.inputs):
        field = design.inputs_by_name(config)[name]
        last = next((old for old, names in earlier if name in names), None)
        inputs[name] = last.inputs.get(name) if last else None if field.optional else field.example
        costs[name] = study.costs.get(name, last.costs.get(name) if last else None)
        if design.link and name == design.link[1]:
            inputs[name] = split_range(study.inputs.get(design.link[0], field.example))[0]
    return edited(edited(study, "inputs", inputs), "costs", costs)


def _sound_config(design: Design[Any], study: Study) -> Config | None:
    try:
        for setting in design.settings:
            parse_setting(study.config.get(setting.name, setting.default), setting)
    except InputError:
        return None
    return usable_config(design, study)


def _typable(design: Design[Any], config: Config) -> list[str]:
    linked = linked_input(design, config)
    return [name for name, field in design.inputs_by_name(config).items() if not field.derived and name != linked]

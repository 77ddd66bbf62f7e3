"""The cells of a sheet, and what typing in one does to a study. No Textual here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

from ss_tui.errors import InputError, folded
from ss_tui.model.kinds import Kind, Span
from ss_tui.numbers import exact
from ss_tui.study.parsing import (
    as_text,
    is_product,
    parse_input,
    parse_number,
    parse_switch,
    split_error,
    split_range,
)
from ss_tui.study.study import (
    Study,
    Table,
    edited,
    retargeted,
    retyped,
)
from ss_tui.tui.state.reconfiguring import reconfigured

Place: TypeAlias = tuple[str, str, str]
"""A table, a key, and whether it is the upper end of that key's range."""

WHOLE, MIN, MAX, NAME, STRAY, FOLD = "whole", "min", "max", "name", "stray", "fold"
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
    is_rest: bool = False
    """For the last of a column of shares, which is worked out. What is typed there is checked, and not kept."""
    is_default: bool = False
    is_example: bool = False
    includes_survival: bool = False
    """For a last site, whose detection comes multiplied by the survival to it."""
    implied_min: str = ""
    """For a Max: what its Min shows, which counts if none has been typed."""
    error: str = ""
    """The standard error of a guess that has one."""
    also: Sequence[str] = ()
    """Other keys that take whatever is typed here."""
    is_passed: bool = False
    """Whether Enter passes over it, on its way down the numbers."""
    is_alternative: bool = False
    """Whether it is one of several neighbours, of which only one is filled in."""
    stands_for: str = ""
    """For a link: the input that has no cell of its own until the link is undone."""

    @property
    def place(self) -> Place:
        return self.table, self.key, MAX if self.part == MAX else ""

    @property
    def name(self) -> str:
        if self.part != NAME:
            return self.key
        return f"the name of site {self.key}" if self.key.isdigit() else "the name of the release site"

    @property
    def is_typed(self) -> bool:
        return self.kind is not None or self.part == NAME

    @property
    def editable_text(self) -> str:
        """Without the commas that we put in thousands. Those that the user typed stay."""
        if self.kind is None:
            return self.text
        plain = self.text.replace(",", "")
        if plain != self.text and shown_number(plain, self.kind) == self.text and not has_product(self.text):
            return plain
        return "" if self.text == "?" else self.text


class Row(NamedTuple):
    label: str
    cells: Sequence[Cell] = ()
    """Empty for a heading."""
    columns: Sequence[str] = ()
    tabular: bool = False
    symbol: str = ""
    remark: str = ""


def fold_rows(topics: Sequence[str]) -> list[Row]:
    """The last of a sheet: the way to what is folded away or, when nothing is, the way back."""
    label = f"More: {', '.join(topics)}" if topics else "Fewer: fold away what has no value"
    return [Row(""), Row(label, [Cell("config", "", "", "", FOLD, is_passed=True)])]


def has_product(typed: Any) -> bool:
    return any(is_product(end) for end in split_range(typed))


def shown_number(typed: Any, kind: Kind) -> str:
    try:
        return as_text(typed) if is_product(typed) else exact(parse_number(typed, kind))
    except InputError:
        return as_text(typed)


def shown_choice(typed: Any, choices: Sequence[tuple[Any, str]]) -> str:
    if any(value is True for value, _ in choices):
        try:
            return SWITCH_CHOICES[parse_switch(typed)][1]
        except InputError:
            return as_text(typed)
    text = as_text(typed)
    return next((label for value, label in choices if folded(as_text(value)) == folded(text)), text)


def written(study: Study, cell: Cell, typed: object, history: Iterable[Study] = ()) -> Study:
    """Valid text is tidied, and anything else is kept as typed. Nothing empties the cell. A stray takes a new name."""
    text = "" if typed is None else as_text(typed).strip()
    if cell.part == STRAY and text:
        return edited(study, cell.table, {cell.key: None, text: getattr(study, cell.table)[cell.key]})
    if cell.part == STRAY:
        if cell.key in study._strays and cell.key not in getattr(study, cell.table):
            return replace(study, _strays={key: value for key, value in study._strays.items() if key != cell.key})
        return edited(study, cell.table, {cell.key: None})
    if cell.part == NAME:
        return edited(study, "sites", {cell.key: text or None})
    low, high = split_range(getattr(study, cell.table).get(cell.key, cell.implied_min.strip("?")))
    if cell.part == MAX:
        text = f"{low}:{text}" if text not in ("", "0") or (text == "0" and low.startswith("-")) else low
    elif cell.part == MIN and text and high and not split_range(text)[1] and not split_error(text):
        text = f"{text}:{high}"
    value = _tidied(text, cell) if text else None
    if cell.table == "target":
        return retargeted(study, {cell.key: value})
    if cell.table == "inputs" and cell.part != MAX:
        return retyped(study, {cell.key: value})
    changed = edited(study, cell.table, dict.fromkeys((cell.key, *cell.also), value))
    return reconfigured(changed, list(history) or [study]) if cell.table == "config" else changed


def nudged(cell: Cell, direction: int) -> object | None:
    """The next value up or down, or None if there is none."""
    if cell.choices:
        labels = [label for _, label in cell.choices]
        position = labels.index(cell.text) if cell.text in labels else -direction
        value = cell.choices[(position + direction) % len(labels)][0]
        return "" if value is None else as_text(value)
    if cell.kind is None:
        return None
    try:
        now = parse_number(cell.editable_text, cell.kind)
    except InputError:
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
    # A bare 1 may draw the question of whether 1% was meant, so its answer is kept.
    if cell.kind is None or has_product(text) or (text == "100%" and cell.table == "inputs"):
        return text
    try:
        value = (parse_input if cell.table in ("inputs", "config") else parse_number)(text, cell.kind)
    except InputError:
        return text
    return str(value) if isinstance(value, Span) else value

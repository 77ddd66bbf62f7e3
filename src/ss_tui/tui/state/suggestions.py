"""Carrying out what a problem suggests."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ss_tui.errors import InputError
from ss_tui.model.kinds import Kind
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import as_text, parse_number, split_range
from ss_tui.study.study import TABLES, Study, edited
from ss_tui.tui.state.cells import STRAY, WHOLE, Cell, written


class Suggestion(NamedTuple):
    text: str
    key: str
    study: Study
    """The study with the suggestion taken."""


def first_suggestion(
    study: Study, problems: Iterable[Problem], cells: Sequence[Cell], history: Iterable[Study] = ()
) -> Suggestion | None:
    """For a problem that these cells show, or for the design's name."""
    for table, key, _, text, suggested_table in problems:
        if not text:
            continue
        if (table, key) == (None, "design") and key not in study._strays:
            return Suggestion(text, key, replace(study, design=text))
        cell = next((cell for cell in cells if (cell.table, cell.key) == (table or "config", key)), None)
        if cell is None:
            continue
        if table is None:
            mended = _adopted(study, key, text)
        elif cell.part == STRAY and suggested_table:
            mended = edited(edited(study, table, {key: None}), suggested_table, {text: getattr(study, table)[key]})
        elif cell.part == STRAY:
            mended = None if text in getattr(study, table) else written(study, cell, text)
        else:
            typed = as_text(getattr(study, table).get(key, ""))
            whole = _in_place_of_fault(typed, text, cell.kind) if cell.kind else text
            mended = written(study, cell._replace(part=WHOLE), whole, history)
        if mended:
            return Suggestion(text, key, mended)
    return None


def _in_place_of_fault(typed: str, proposal: str, kind: Kind) -> str:
    """In a range or a product, the proposal is for the first number that is wrong."""
    ends = [re.split("[*×]", end) for end in split_range(typed) if end]
    for factors in ends:
        for i, factor in enumerate(factors):
            try:
                parse_number(factor, kind)
            except InputError:
                factors[i] = proposal
                return ":".join("*".join(end) for end in ends)
    return proposal


def _adopted(study: Study, key: str, part: str) -> Study | None:
    """A misspelt part of a study, such as [study.imputs], unless the real one is there too."""
    value = study._strays[key]
    fits = isinstance(value, Mapping) if part in TABLES else isinstance(value, str)
    if not fits or getattr(study, part, True):
        return None
    changes: dict[str, Any] = {part: value, "_strays": {k: v for k, v in study._strays.items() if k != key}}
    return replace(study, **changes)

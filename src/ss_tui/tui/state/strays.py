"""Rows for what a file holds and a sheet has no cell for."""

from collections.abc import Iterator, Sequence

from ss_tui.errors import nearest
from ss_tui.model import designs
from ss_tui.study.checking import Problem
from ss_tui.study.parsing import as_text
from ss_tui.study.study import TABLES, Study, known_keys
from ss_tui.tui.state.cells import STRAY, Cell, Row

_MOST_STRAYS = 50


def with_strays(rows: list[Row], study: Study, problems: Sequence[Problem]) -> list[Row]:
    """Whatever a file holds that has no cell is listed, so that it can be seen and removed."""
    placed = {
        (cell.table, key)
        for row in rows
        for cell in row.cells
        if not (cell.locked or cell.is_rest)
        for key in (cell.key, *cell.also)
    }
    strays = list(_stray_rows(study, [p for p in problems if (p.table, p.key) not in placed][:_MOST_STRAYS]))
    return [Row("Not understood: Enter takes the suggestion, Del removes it"), *strays, *rows] if strays else rows


def _stray_rows(study: Study, problems: Sequence[Problem]) -> Iterator[Row]:
    for table, key, message, *_ in problems:
        entries = getattr(study, table) if table in TABLES else study._strays
        if key in entries:
            design = designs.lookup(study.design)
            free = [name for name in known_keys(design, table) if name not in entries and name != key] if table else []
            match = nearest(key, free) if key not in known_keys(design, table or "config") else None
            choices = [(match, match)] if match else []
            yield Row(key, [Cell(table or "config", key, as_text(entries[key]), message, STRAY, choices=choices)])

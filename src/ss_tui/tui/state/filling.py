"""Putting values in several cells at once: a paste, or fill down. Neither runs past the end of a block."""

import re
from itertools import zip_longest
from typing import NamedTuple

from ss_tui.errors import InputError, listed, quoted
from ss_tui.tui.state.cells import MAX, Cell
from ss_tui.tui.state.grid import Grid


class Filling(NamedTuple):
    entries: list[tuple[Cell, str]]
    left_over: list[str]

    def summary(self) -> str:
        names = [f"the end of {cell.name}" if cell.part == MAX else cell.name for cell, _ in self.entries]
        if len(names) > 1:
            filled = f"Filled {len(names)} cells, from {names[0]} to {names[-1]}."
        else:
            filled = f"Filled 1 cell, {names[0]}." if names else "Filled no cell."
        if not self.left_over:
            return filled
        values = listed([quoted(value) for value in self.left_over], most=4)
        return f"{filled} {len(self.left_over):,} did not fit: {values}."


def pasted_table(text: str) -> list[list[str]]:
    """Lines of values, as a spreadsheet copies them. Blanks keep their places."""
    return [[value.strip() for value in line.split("\t")] for line in re.split("\r\n|\r|\n", text.rstrip())]


def pasted(grid: Grid, start: Cell, table: list[list[str]]) -> Filling:
    filling = Filling([], [])
    rows = grid.rest_of_block(start)
    if len(table) > 1 and not grid.row_of(start).tabular:
        # Only one input can have a range.
        rows = [cells[:1] for cells in rows]
    for values, cells in zip_longest(table, rows, fillvalue=()):
        for value, cell in zip_longest(values, cells):
            if value and cell and _can_be_filled(cell):
                filling.entries.append((cell, value))
            elif value:
                filling.left_over.append(value)
    return filling


def filled_down(grid: Grid, start: Cell) -> Filling:
    if start.table != "inputs" or start.part == MAX or not _can_be_filled(start):
        raise InputError("Fill down copies an input's value to those below it. Move to an input first.")
    below = [cells[0] for cells in grid.rest_of_block(start)[1:] if _can_be_filled(cells[0])]
    # A detection is no value for survival times detection.
    below = [cell for cell in below if cell.includes_survival == start.includes_survival]
    if not below:
        raise InputError(f"There is nothing below {start.name} in this block to fill.")
    return Filling([(cell, start.editable_text) for cell in below], [])


def _can_be_filled(cell: Cell) -> bool:
    return cell.is_typed and not (cell.locked or cell.is_rest)

"""Where the cells of a sheet lie, and which one is next to which."""

from collections.abc import Sequence
from itertools import groupby

from ss_tui.tui.state.cells import STRAY, Cell, Place, Row


class Grid:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.cells = [cell for row in rows for cell in row.cells if not cell.locked]
        """Those that the cursor can reach, as a page is read."""
        self._by_place = {cell.place: cell for cell in self.cells}
        self._row_numbers = {cell.place: y for y, row in enumerate(rows) for cell in row.cells if not cell.locked}
        self._entry_order = [cell for cell in _in_entry_order(rows) if not (cell.locked or cell.is_passed)]

    def find(self, place: Place | None) -> Cell | None:
        """The cell at this place, or its value if it was the end of a range that has gone, or else the first input."""
        if place and (cell := self._by_place.get(place) or self._by_place.get((place[0], place[1], ""))):
            return cell
        inputs = (cell for cell in self._entry_order if cell.table != "config" or cell.part == STRAY)
        return next(inputs, None)

    def row_number(self, cell: Cell) -> int:
        return self._row_numbers[cell.place]

    def row_of(self, cell: Cell) -> Row:
        return self.rows[self.row_number(cell)]

    def block_around(self, y: int) -> range:
        """The row numbers from a heading to the last row under it."""
        heading = next((i for i in range(y, -1, -1) if not self.rows[i].cells), 0)
        return range(heading, next((i for i in range(y + 1, len(self.rows)) if not self.rows[i].cells), len(self.rows)))

    def rest_of_block(self, cell: Cell) -> list[Sequence[Cell]]:
        """The rows from this cell to the end of its block, each from the cell's column on."""
        y = self.row_number(cell)
        column = self.rows[y].cells.index(cell)
        return [self.rows[i].cells[column:] for i in range(y, self.block_around(y).stop)]

    def later_than(self, cell: Cell) -> list[Cell]:
        """Those that Enter has yet to reach."""
        keys = [other.place[:2] for other in self._entry_order]
        return self._entry_order[keys.index(cell.place[:2]) + 1 :] if cell.place[:2] in keys else []

    def down(self, cell: Cell, distance: int) -> Cell:
        reachable = list(dict.fromkeys(self._row_numbers.values()))
        position = reachable.index(self.row_number(cell)) + distance
        here, there = self.row_of(cell), self.rows[reachable[max(0, min(position, len(reachable) - 1))]]
        column = here.cells.index(cell) if here.tabular == there.tabular else 0
        return min((c for c in there.cells if not c.locked), key=lambda c: abs(there.cells.index(c) - column))

    def across(self, cell: Cell, direction: int, wrap: bool) -> Cell:
        cells = self.cells if wrap else [other for other in self.row_of(cell).cells if not other.locked]
        position = cells.index(cell) + direction
        return cells[position] if 0 <= position < len(cells) else cell

    def after(self, cell: Cell) -> Cell | None:
        """Where Enter leads: down, and from the foot of a table's column to the head of the next."""
        return next(
            (other for other in self.later_than(cell) if not (cell.is_alternative and other.is_alternative)), None
        )


def _in_entry_order(rows: Sequence[Row]) -> list[Cell]:
    order: list[Cell] = []
    for is_table, group in groupby(rows, lambda row: row.tabular and bool(row.cells)):
        if is_table:
            columns = zip(*(row.cells for row in group), strict=True)
            order += [cell for column in columns for cell in column]
        else:
            order += [row.cells[0] for row in group if row.cells]
    return order

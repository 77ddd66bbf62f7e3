"""An m-array: a row for each release, and the numbers first seen again on each later occasion. We cannot read one."""

from collections.abc import Sequence

from ss_tui.errors import InputError
from ss_tui.histories.limits import MAX_OCCASIONS
from ss_tui.histories.table import Table

_NONE = ("", "0", "-", ".", "NA")
_FEWEST_RELEASES = 3


def refuse(table: Table) -> None:
    counted = [row for _, row in table.top if all(cell in _NONE or cell.isdecimal() for cell in row[1:])]
    counted = [row for row in counted if any(row[1:])]
    if len(table.top) > MAX_OCCASIONS:
        return
    # Years above the columns, and totals below them, are numbers too.
    for rows in (counted, counted[1:], counted[:-1], counted[1:-1]):
        is_most = len(rows) >= max(_FEWEST_RELEASES, len(counted) - 2)
        if is_most and any(_is_triangle(rows, first) for first in range(3)):
            raise InputError(
                "This is an m-array: the numbers next seen on each occasion, from each release. "
                "Give the capture histories, or the sightings, that it was made from."
            )


def _is_triangle(rows: Sequence[Sequence[str]], first: int) -> bool:
    """Nothing is seen again before its release, and several are on the very next occasion."""
    if any(len(row) <= first + i for i, row in enumerate(rows)):
        return False
    diagonal = [row[first + i] for i, row in enumerate(rows)]
    several = sum(cell.isdecimal() and cell not in ("0", "1", "2") for cell in diagonal)
    return several > len(rows) / 2 and all(c in _NONE for i, row in enumerate(rows) for c in row[first : first + i])

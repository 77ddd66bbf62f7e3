"""Sharing the study screen's height among the diagram, the inputs and the answer."""

from ss_tui.tui.state.cells import FOLD
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.widgets.answer import TALL
from ss_tui.tui.widgets.sheet_painter import rows_drawn

_FIXED_ROWS = 5
"""The title, the tabs, the grid's column heads, the line for messages and the keys."""
_SMALLEST_DIAGRAM, _SMALLEST_ANSWER = 3, 4
_REASON_ROWS, _MARGINS = 2, 2


def share_rows(height: int, diagram: int, grid: Grid, answer: tuple[int, int], is_refused: bool) -> tuple[int, int]:
    """The rows of the diagram and of the answer, given what the one needs, and the least and most for the other.

    The diagram gives way if all the inputs then show, or else a whole table. The answer takes what they leave.
    """
    room, lines = height - _FIXED_ROWS, len(rows_drawn(grid))
    least, most = min(answer[0], max(room // 3, _SMALLEST_ANSWER)), answer[1]
    inputs = lines - sum(cell.part == FOLD for cell in grid.cells)
    tables = [len(grid.block_around(y)) for y, row in enumerate(grid.rows) if row.columns]
    left = (room - least - wanted for wanted in (inputs, max(tables, default=0)))
    diagram = min(diagram, (room - least) // 2, next((rows for rows in left if rows >= _SMALLEST_DIAGRAM), diagram))
    spare = room - diagram - lines - (_REASON_ROWS if is_refused else 0)
    if diagram and spare >= most + _MARGINS:
        diagram += _MARGINS if height >= TALL else 1
    if height >= TALL:
        spare = max(spare, height // 5)
    return diagram, max(least, min(most, spare, height // 3))

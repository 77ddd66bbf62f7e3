"""Drawing a sheet, scrolled to its cursor: a ledger of inputs, or a form with a remark beside each field."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from ss_tui.report.lettering import Span, width_of
from ss_tui.tui.state.cells import FOLD, MAX, NAME, STRAY, Cell, Row
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.widgets.canvas import Button, Frame, scrolled

_WIDEST_SIDE_HEADING = 10
_WIDEST_TABLE_LABEL, _WIDEST_COLUMN, _NAME_WIDTH = 16, 13, 30
_NARROWEST_VALUE, _WIDEST_VALUE, _WIDEST_EDITOR = 6, 14, 24
_MOST_REASON_ROWS = 3
_EXAMPLE, _SHORT_EXAMPLE = " e.g.", "~"
"""What marks an example value, and its stand-in where room is short, as in a table."""

Parts = list[Span | Button]


def rows_drawn(grid: Grid) -> list[int]:
    """The rows that take a line. A short heading takes none, since it sits beside its first row."""
    return [y for y, row in enumerate(grid.rows) if not _is_side_heading(row)]


def _is_side_heading(row: Row) -> bool:
    return not row.cells and not row.tabular and len(row.label) <= _WIDEST_SIDE_HEADING


class SheetPainter:
    def __init__(self, click: Callable[[Cell], None]) -> None:
        self._click = click
        self._top, self.height = 0, 10

    def paint(
        self,
        frame: Frame,
        grid: Grid,
        cursor: Cell | None,
        editor: Editor | None,
        faults: Mapping[tuple[str, str], str],
    ) -> None:
        if not grid.rows:
            return
        rows = _RowPainter(frame, grid, cursor, editor, faults, self._click)
        if rows.is_ledger:
            rows.paint_column_heads()
        here, first_line = grid.row_number(cursor) if cursor else 0, len(frame.lines)
        reason = rows.reason(most=min(_MOST_REASON_ROWS, frame.height - first_line - 1))
        self.height = max(frame.height - first_line - len(reason), 1)
        drawn = rows_drawn(grid)
        visible = self._scroll_to(grid, drawn, here)
        for y in visible:
            if grid.rows[y].cells:
                heading = grid.block_around(y)[0]
                is_first = y in (heading + 1, visible[0]) and _is_side_heading(grid.rows[heading])
                rows.paint_cells(grid.rows[y], grid.rows[heading].label if is_first else "")
            else:
                rows.paint_heading(grid.rows[y])
            if y == here:
                frame.rows([Span(line, "error")] for line in reason)
        if self._top:
            frame.mark_more(first_line, "▲")
        if self._top + self.height < len(drawn):
            frame.mark_more(frame.height - 1, "▼")

    def _scroll_to(self, grid: Grid, drawn: list[int], y: int) -> list[int]:
        """Show a table whole where it fits, and otherwise keep a row spare for its column names."""
        block, last = grid.block_around(y), drawn.index(y) if y in drawn else 0
        first = max(last - 1, 0)
        if grid.rows[y].tabular and len(block) <= self.height:
            first, last = drawn.index(block[0]), drawn.index(block[-1])
        if not self._top <= first <= last < self._top + self.height:
            # Turn a page rather than creep, since every scroll resends the whole grid.
            self._top = first if last >= self._top + self.height else last - self.height + 2
        self._top = scrolled(self._top, first, last, self.height, len(drawn))
        top, *rest = drawn[self._top : self._top + self.height]
        if grid.rows[top].tabular and top != y and top + 1 in grid.block_around(top):
            top = grid.block_around(top)[0]
        return [top, *rest]


class _RowPainter:
    def __init__(
        self,
        frame: Frame,
        grid: Grid,
        cursor: Cell | None,
        editor: Editor | None,
        faults: Mapping[tuple[str, str], str],
        click: Callable[[Cell], None],
    ) -> None:
        self._frame, self._lettering = frame, frame.lettering
        self._cursor, self._editor, self._faults, self._click = cursor, editor, faults, click
        listed = [row for row in grid.rows if row.cells and not row.tabular and row.cells[0].part not in (FOLD, NAME)]
        cells = [cell for row in listed for cell in row.cells if not cell.choices and cell.part != STRAY]
        self.is_ledger = any(cell.table == "inputs" and cell.part != STRAY for cell in grid.cells)
        self._gutter = max((len(row.label) + 1 for row in grid.rows if _is_side_heading(row) and row.label), default=0)
        labels = (width_of(row.label) + 1 for row in grid.rows if row.tabular and row.cells)
        self._table_label = min(max(labels, default=0), _WIDEST_TABLE_LABEL)
        self._value_width = _column_width([cell for cell in cells if cell.part != MAX])
        self._max_width = _column_width([cell for cell in cells if cell.part == MAX])
        self._error_width = max((len(cell.error) + 2 for cell in cells if cell.error), default=0)
        self._words_width = max((width_of(row.label) + len(row.symbol) + 2 for row in listed), default=0)
        value = len(_EXAMPLE) + self._value_width
        room = frame.width - self._gutter - self._error_width - self._max_width - 6
        self._to_value_end = min(self._words_width + value, room)

    def reason(self, most: int) -> list[str]:
        """Why the cell under the cursor is refused."""
        cell = self._cursor
        fault = self._faults.get((cell.table, cell.key), "") if cell else ""
        lines = self._lettering.wrap(fault, self._frame.width - 6) if fault else []
        return [f"  {'  ' if i else '! '}{line}" for i, line in enumerate(lines[: max(most, 0)])]

    def paint_column_heads(self) -> None:
        self._frame.row(
            Span("─" * (self._gutter + self._to_value_end - 3), "rule"),
            Span(" Value" + "up to".rjust(1 + self._error_width + self._max_width) + " ", "faint"),
            Span("─" * self._frame.width, "rule"),
        )

    def paint_heading(self, row: Row) -> None:
        """A long heading runs on over the spare room of the first column."""
        heads = "".join(f"{self._lettering.fit(head, self._column(row), right=True)} " for head in row.columns)
        if not heads:
            self._frame.row(Span(f" {row.label}", "accent"))
            return
        room = self._gutter + 1 + self._table_label + len(heads) - len(heads.lstrip())
        self._frame.row(Span(f" {self._lettering.fit(row.label, room)} ", "accent"), Span(heads.lstrip(), "faint"))

    def paint_cells(self, row: Row, heading: str) -> None:
        lead = [
            Span(f" {heading:<{self._gutter}}", "accent"),
            Span("> " if self._cursor in row.cells else "  ", "heading"),
        ]
        first = row.cells[0]
        if row.tabular:
            parts = self._table_row(row)
        elif first.part == FOLD:
            words = self._lettering.clip(row.label, self._frame.width - self._gutter - 5)
            parts = [Button(words, "cursor" if first == self._cursor else "faint", partial(self._click, first))]
        elif first.part == NAME:
            parts = [self._label(row, _WIDEST_VALUE), *self._cell(first, _NAME_WIDTH, right=False)]
        else:
            parts = self._ledger_row(row) if self.is_ledger else self._form_row(row)
        self._frame.row(*lead, *parts)

    def _table_row(self, row: Row) -> Parts:
        parts: Parts = [self._label(row, self._table_label)]
        for cell in row.cells:
            mark, error = _SHORT_EXAMPLE if cell.is_example else "", f"±{cell.error}" if cell.error else ""
            parts += self._cell(cell, self._column(row), text=mark + cell.text + error)
        return parts

    def _ledger_row(self, row: Row) -> Parts:
        """The symbol gives way to the words, and both to a long value."""
        first, *rest = row.cells
        width = self._width_for(first, self._value_width, _NAME_WIDTH)
        mark = (_EXAMPLE if first.is_example and width == self._value_width else "").ljust(
            max(len(_EXAMPLE) + self._value_width - width, 1)
        )
        room = self._to_value_end - width - len(mark)
        symbol = row.symbol if width_of(row.label) + len(row.symbol) < room else ""
        parts: Parts = [self._label(row, room - len(symbol)), Span(symbol + mark, "faint"), *self._cell(first, width)]
        parts.append(Span(self._lettering.fit(f"±{first.error}" if first.error else "", self._error_width), "faint"))
        return parts + [part for cell in rest for part in self._cell(cell, self._max_width)]

    def _form_row(self, row: Row) -> Parts:
        (cell,), words = row.cells, min(self._words_width, self._frame.width // 2)
        room = self._frame.width - self._gutter - words - 6
        width = self._width_for(cell, self._value_width + 1, room)
        remark = self._lettering.spell(row.remark)
        return [
            self._label(row, words),
            *self._cell(cell, width, right=False),
            Span(f" {remark}" if width + width_of(remark) < room else "", "faint"),
        ]

    def _label(self, row: Row, width: int) -> Button:
        return Button(self._lettering.fit(row.label, width), "", partial(self._click, row.cells[0]))

    def _column(self, row: Row) -> int:
        room = self._frame.width - self._gutter - self._table_label - 4
        return min(room // len(row.cells or row.columns) - 1, _WIDEST_COLUMN)

    def _width_for(self, cell: Cell, usual: int, most: int) -> int:
        """Wider than usual for a choice in words, or for long typing."""
        if cell == self._cursor and self._editor:
            return max(usual, min(width_of(self._lettering.spell(self._editor.text)) + 1, _WIDEST_EDITOR))
        is_words = cell.choices or cell.part == STRAY
        return max(usual, min(width_of(self._lettering.spell(cell.text)), most)) if is_words else usual

    def _cell(self, cell: Cell, width: int, right: bool = True, text: str = "") -> Parts:
        is_faulty = (cell.table, cell.key) in self._faults and bool(cell.text or cell.part != MAX)
        flag = Span("!" if is_faulty else " ", "error")
        if cell == self._cursor and self._editor:
            return [*self._editor.spans(self._lettering, width), flag]
        if cell == self._cursor:
            tone = "cursor"
        elif is_faulty:
            tone = "error"
        else:
            tone = "faint" if cell.locked or cell.is_rest or cell.is_default or not cell.text else ""
        shown = self._lettering.fit(text or cell.text or "·", width, right)
        return [Button(shown, tone, partial(self._click, cell)), flag]


def _column_width(cells: Sequence[Cell]) -> int:
    return min(max([_NARROWEST_VALUE, *(len(cell.text) + cell.is_example for cell in cells)]), _WIDEST_VALUE)

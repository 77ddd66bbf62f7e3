"""Drawing a sheet, scrolled to its cursor."""

from collections.abc import Callable, Mapping
from functools import partial

from ss_tui.report.lettering import Span, width_of
from ss_tui.study.problems import Problem
from ss_tui.tui.state.cells import MAX, NAME, Cell, Row
from ss_tui.tui.state.editor import Editor
from ss_tui.tui.state.grid import Grid
from ss_tui.tui.widgets.canvas import Button, Frame, scrolled

_INDENT, _LABEL_WIDTH, _NAME_WIDTH = 3, 14, 30
_EXAMPLE, _SHORT_EXAMPLE = "e.g.", "~"
"""What marks an example value, and its stand-in where room is short, as in a table."""


class SheetPainter:
    def __init__(self, click: Callable[[Cell], None]) -> None:
        self._click = click
        self._top, self.height = 0, 10

    def paint(
        self,
        frame: Frame,
        grid: Grid,
        cursor: Cell | None,
        focused: bool,
        editor: Editor | None,
        faults: Mapping[tuple[str, str], Problem],
    ) -> None:
        if not grid.rows:
            return
        self.height = frame.height
        visible = self._scroll_to(grid, grid.row_number(cursor) if cursor else 0)
        marks = {0: "▲"} if self._top else {}
        if self._top + self.height < len(grid.rows):
            marks[self.height - 1] = "▼" if visible[-1].tabular else "▼ more"
        rows = _RowPainter(frame, grid, cursor if focused else None, editor, faults, self._click)
        for y, row in enumerate(visible):
            if row.cells:
                rows.paint_cells(row, margin=len(marks.get(y, "")))
            else:
                rows.paint_heading(row)
        for y, mark in marks.items():
            frame.mark_more(y, mark)

    def _scroll_to(self, grid: Grid, y: int) -> list[Row]:
        """Show a table whole where it fits, and otherwise keep a row spare for its column names."""
        block = grid.block_around(y)
        first, last = max(y - 1, 0), y
        if grid.rows[y].tabular and len(block) <= self.height:
            first, last = block[0], block[-1]
        if not self._top <= first <= last < self._top + self.height:
            # Turn a page rather than creep, since every scroll resends the whole grid.
            self._top = first if last >= self._top + self.height else last - self.height + 2
        self._top = top = scrolled(self._top, first, last, self.height, len(grid.rows))
        visible = list(grid.rows[top : top + self.height])
        if visible[0].cells and visible[0].tabular and top != y and top + 1 in grid.block_around(top):
            visible[0] = grid.rows[grid.block_around(top)[0]]
        return visible


class _RowPainter:
    def __init__(
        self,
        frame: Frame,
        grid: Grid,
        cursor: Cell | None,
        editor: Editor | None,
        faults: Mapping[tuple[str, str], Problem],
        click: Callable[[Cell], None],
    ) -> None:
        self._frame, self._lettering = frame, frame.lettering
        self._cursor, self._editor, self._faults, self._click = cursor, editor, faults, click
        listed = [cell for row in grid.rows if not row.tabular for cell in row.cells if cell.part != NAME]
        self._has_max_column = any(cell.table == "inputs" for cell in listed)
        longest = max((len(cell.text) for cell in listed if not cell.choices), default=0)
        self._value_width = min(max(longest, 7), 14)

    def paint_heading(self, row: Row) -> None:
        """A long heading runs on over the spare room of the first column."""
        heads = "".join(f"{self._lettering.fit(head, self._width(row), right=True)} " for head in row.columns)
        if not heads:
            self._frame.row(Span(f" {row.label}", "heading"))
            return
        room = _INDENT + _LABEL_WIDTH - 2 + len(heads) - len(heads.lstrip())
        self._frame.row(Span(f" {self._lettering.fit(row.label, room)} ", "heading"), Span(heads.lstrip(), "faint"))

    def paint_cells(self, row: Row, margin: int) -> None:
        is_here, first = self._cursor in row.cells, row.cells[0]
        is_marked = first.is_example and not row.tabular and len(row.label) + len(_EXAMPLE) < _LABEL_WIDTH
        mark = _EXAMPLE if is_marked and not (is_here and self._editor) else ""
        label = self._lettering.fit(row.label, _LABEL_WIDTH - len(mark))
        parts: list[Span | Button] = [
            Span(" > " if is_here else "   ", "heading"),
            Button(label, "strong" if is_here else "", partial(self._click, first)),
            Span(mark, "faint"),
        ]
        for cell in row.cells:
            parts += self._cell(cell, self._width(row), is_marked)
        if not row.tabular:
            remarks_start = _INDENT + _LABEL_WIDTH + (self._value_width + 1) * (2 if self._has_max_column else 1)
            parts.append(Span(" " * (remarks_start - _width_of(parts))))
        self._frame.row(*parts, self._remark(row, self._frame.width - _width_of(parts) - 2 - margin))

    def _width(self, row: Row) -> int:
        if row.tabular:
            return min((self._frame.width - _INDENT - _LABEL_WIDTH) // len(row.cells or row.columns) - 1, 13)
        if row.cells and row.cells[0].part == NAME:
            return _NAME_WIDTH
        if row.cells and row.cells[0].choices:
            return min(max(width_of(row.cells[0].text), self._value_width), _NAME_WIDTH)
        return self._value_width

    def _cell(self, cell: Cell, width: int, is_marked: bool) -> list[Span | Button]:
        is_faulty = (cell.table, cell.key) in self._faults
        flag = Span("!" if is_faulty and (cell.text or cell.part != MAX) else " ", "error")
        if cell == self._cursor and self._editor:
            return [*self._editor.spans(self._lettering, width), flag]
        if cell == self._cursor:
            tone = "cursor"
        elif is_faulty:
            tone = "error"
        else:
            tone = "faint" if cell.locked or cell.is_default or not cell.text else ""
        text = _SHORT_EXAMPLE + cell.text if cell.is_example and not is_marked else cell.text or "·"
        return [
            Button(self._lettering.fit(text, width, right=cell.part != NAME), tone, partial(self._click, cell)),
            flag,
        ]

    def _remark(self, row: Row, room: int) -> Span:
        """The reason for a fault, or else the meaning."""
        fault = next((self._faults[c.table, c.key] for c in row.cells if (c.table, c.key) in self._faults), None)
        if room <= 15 or (row.tabular and not fault):
            return Span("")
        remark = fault.message.removeprefix(f"{row.cells[0].key} ") if fault else row.cells[0].meaning
        if len(remark) > room and fault and fault.suggestion:
            remark = f"Did you mean {fault.suggestion}?"
        return Span(" " + self._lettering.clip(remark, room), "error" if fault else "faint")


def _width_of(parts: list[Span | Button]) -> int:
    return sum(width_of(part.text) for part in parts)

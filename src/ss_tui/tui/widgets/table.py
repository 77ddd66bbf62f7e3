"""A DataTable whose cursor follows its screen's state."""

from collections.abc import Callable

from rich.text import Text
from textual.widgets import DataTable

from ss_tui.report.blocks import Table
from ss_tui.report.lettering import Lettering

_NARROWEST = 5


class ResultsTable(DataTable[Text], can_focus=False):
    def __init__(self, on_click: Callable[[int], object]) -> None:
        super().__init__(cursor_type="row", cursor_foreground_priority="css")
        self._clicked = on_click
        self._version: object = None
        self._row = 0

    def show(self, version: object, table: Callable[[], Table] | None, lettering: Lettering, row: int) -> None:
        """The rows are rebuilt only when `version` changes."""
        if not self.is_mounted:
            return
        if version != self._version:
            self._version = version
            self.clear(columns=True)
            if table:
                self._fill(table(), lettering)
        self._row = row
        if self.row_count and self.cursor_row != row:
            self.move_cursor(row=row, animate=False)

    def on_resize(self) -> None:
        self.move_cursor(row=self._row, animate=False)

    def on_data_table_row_highlighted(self) -> None:
        if self.row_count and self.cursor_row != self._row:
            self._clicked(self.cursor_row)

    def _fill(self, table: Table, lettering: Lettering) -> None:
        rows = [[lettering.spell(cell) for cell in row] for row in (table.headers, *table.rows)]

        widths = [max(*map(len, column), _NARROWEST) for column in zip(*rows, strict=True)]
        wordiest = max(table.text_columns, key=widths.__getitem__, default=len(widths) - 1)
        room = self.app.size.width - sum(widths) - 2 * len(widths) + widths[wordiest]
        for row in rows:
            row[wordiest] = lettering.clip(row[wordiest], max(room, 14))

        def cell(text: str, column: int) -> Text:
            return Text(text, justify="left" if column in table.text_columns else "right", no_wrap=True)

        for i, column in enumerate(zip(*rows, strict=True)):
            self.add_column(cell(column[0], i), width=max(*map(len, column), _NARROWEST))
        self.add_rows([cell(text, i) for i, text in enumerate(row)] for row in rows[1:])

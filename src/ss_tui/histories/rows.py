"""A table's rows of data, as a stream. They come many at a time, so that a long file is read column by column."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from ss_tui.histories.plain_cells import PlainCells
from ss_tui.histories.reading import Account, broken
from ss_tui.histories.separators import BLANKS, filled, row_reader
from ss_tui.histories.table import Table, is_comment

_TOTAL = re.compile(r"(grand |sub-? ?)?totals?( [a-z ]+)?:?|sum:?", re.IGNORECASE)
_TOTAL_STARTS = "grand|sub-? ?total|total|sum"


class Batch:
    def __init__(self, lines: Sequence[int], column: Callable[[int], list[str]]) -> None:
        self.lines = lines
        self.column = cache(column)
        """Its cells may have blanks round them."""

    def row(self, position: int, width: int) -> list[str]:
        return [self.column(column)[position].strip() for column in range(width)]


def rows_of(table: Table, account: Account) -> Iterator[tuple[int, list[str]]]:
    """Each row, as wide as the header, with its line."""
    for batch in batches_of(table, account):
        columns = (map(str.strip, batch.column(column)) for column in range(table.width))
        yield from zip(batch.lines, map(list, zip(*columns, strict=True)), strict=True)


def batches_of(table: Table, account: Account, fewest_cells: int = 0) -> Iterator[Batch]:
    """Whatever is not data is left out and counted. A row of data with fewer cells than stated is refused."""
    titles = sum(line <= table.start for line, _ in table.top) - table.header_rows
    account.leave_out("lines of title above the table", titles)
    splitter, blocks = _Splitter(table, account, fewest_cells), _below_header(table)
    for block in blocks:
        batch = splitter.split_plainly(block) or splitter.split_carefully(block, blocks)
        if batch.lines:
            yield batch
    if splitter.joined_lines:
        # Two stray quotation marks make one cell of all the rows between them.
        account.warn(
            f"Lines inside quotation marks, read as part of a cell above them: {splitter.joined_lines:,}. "
            "If they are rows of their own, remove the stray marks."
        )


def _below_header(table: Table) -> Iterator[str]:
    above = table.start
    for block in table.text.blocks():
        pieces = block.split("\n", above)
        if len(pieces) > above:
            yield pieces[-1]
        above = max(above - len(pieces), 0)


class _Splitter:
    def __init__(self, table: Table, account: Account, fewest_cells: int) -> None:
        self._table, self._account, self._fewest_cells = table, account, fewest_cells
        self._lines_done = table.start
        self.joined_lines = 0
        self._header = filled(table.header)
        header_start = f"|{re.escape(self._header[0])} *\n" if self._header else ""
        initial = re.escape(self._header[0][0]) if self._header else ""
        self._odd_start = re.compile(rf"\n(?=[\s#GgSsTt{initial}])\s*?(?:[\n#]|(?i:{_TOTAL_STARTS}){header_start})")
        """Finds, among first cells, one that may start a row that is not data."""

    def split_plainly(self, block: str) -> Batch | None:
        separator = self._table.separator
        cells = None if separator == BLANKS else PlainCells.of(block, separator)
        if cells is None or not self._fewest_cells <= cells.width <= self._table.width:
            return None
        batch = Batch(range(self._lines_done + 1, self._lines_done + 1 + cells.rows), cells.column)
        if self._has_odd_start(batch.column(0)):
            return None
        self._lines_done += cells.rows
        return batch

    def split_carefully(self, block: str, later_blocks: Iterator[str]) -> Batch:
        rows, lines = self._parsed(block, later_blocks)
        width = self._table.width
        if set(map(len, rows)) == {width} and not self._has_odd_start([row[0] for row in rows]):
            return Batch(lines, lambda column: [row[column] for row in rows])
        fewest = width if self._table.separator == BLANKS else max(self._fewest_cells, 1)
        kept, kept_lines = [], []
        for line, row in zip(lines, rows, strict=True):
            is_usual = fewest <= len(row) <= width and not self._odd_start.match(f"\n{row[0]}\n")
            if is_usual or self._is_data(row, line):
                kept.append(row + [""] * (width - len(row)))
                kept_lines.append(line)
        return Batch(kept_lines, lambda column: [row[column] for row in kept])

    def _has_odd_start(self, first_cells: Sequence[str]) -> bool:
        return bool(self._odd_start.search("\n" + "\n".join(first_cells) + "\n"))

    def _parsed(self, block: str, later_blocks: Iterator[str]) -> tuple[list[list[str]], Sequence[int]]:
        """The rows, and the lines that they end on. A cell in quotes may run on into the next block."""
        done, separator = self._lines_done, self._table.separator
        while True:
            reader = row_reader(block, separator, strict=True)
            try:
                rows = list(reader)
                break
            except csv.Error:
                if reader.line_num <= block.count("\n") or (more := next(later_blocks, None)) is None:
                    problem = "or one above it has a quotation mark without its pair."
                    raise broken(done + reader.line_num, problem) from None
                block = f"{block}\n{more}"
        self._lines_done += reader.line_num
        if reader.line_num == len(rows):
            return rows, range(done + 1, self._lines_done + 1)
        self.joined_lines += reader.line_num - len(rows)
        reader = row_reader(block, separator, strict=True)
        return rows, [done + reader.line_num for _ in reader]

    def _is_data(self, raw: Sequence[str], line: int) -> bool:
        table, account = self._table, self._account
        row = [cell.strip() for cell in raw]
        inside, beyond = filled(row[: table.width]), row[table.width :]
        has_notes = any(beyond) and not beyond[0]
        if not any(row):
            account.leave_out("empty rows")
        elif is_comment(row):
            account.leave_out("comment lines")
        elif filled(row) == self._header:
            account.leave_out("rows that repeat the header")
        elif _TOTAL.fullmatch(filled(row)[0]):
            account.leave_out("rows of totals")
        elif (any(beyond) and not has_notes) or (table.separator == BLANKS and len(row) < table.width):
            raise broken(
                line,
                f"has {len(row)} cells, and the table has {table.width} columns. "
                "Mend the row, and put quotes round any cell that holds the separator.",
            )
        elif len(row) < self._fewest_cells:
            raise broken(line, f"has {len(row)} cells, and the header has {table.width}. Was the file cut short?")
        else:
            account.leave_out("cells of notes beside the table", len(filled(beyond)))
            return bool(inside)
        return False

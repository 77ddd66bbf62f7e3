"""Text as a table: which separator it has, where its header is, and its rows."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING

from ss_tui.errors import InputError, folded, quoted, suggestion
from ss_tui.histories.limits import MAX_COLUMNS
from ss_tui.histories.reading import Account, broken
from ss_tui.histories.text import Text

if TYPE_CHECKING:
    from _csv import Reader

_BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|")
_SAMPLE_CHARACTERS = 2**18
_PADDING_AFTER_QUOTE = re.compile(r'" +(?=[,;|\t]|$)', re.MULTILINE)
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)
_LONGEST_TITLE = 50


class Table:
    """The header is what the first row of data has above it, so a layout says what its data look like."""

    def __init__(self, text: Text) -> None:
        self.text = text
        lines = _within(_SAMPLE_CHARACTERS, text.head)
        self.separator = _separator(lines)
        self.top = _sample(lines, self.separator)
        """The first rows that hold anything, each with the line that it ends on."""
        self.width = _usual_width([row for _, row in self.top])
        if self.width > MAX_COLUMNS:
            raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns. Remove some.")
        self.header: list[str] = []
        self.start = 0
        """The number of lines above the data."""

    def find_header(self, is_header: Callable[[Sequence[str]], bool]) -> bool:
        for line, row in self.top[:_LONGEST_TITLE]:
            if is_header(row):
                self._take_header(line, row)
                return True
        return False

    def find_data(self, is_data: Callable[[Sequence[str]], bool]) -> bool:
        """Takes for the header the fullest row above the first data, if it names most of the columns."""
        for position, (line, row) in enumerate(self.top[:_LONGEST_TITLE]):
            if not is_data(row) or (self.separator == _BLANKS and len(row) != self.width):
                continue
            self.header, self.start = [], self.top[position - 1][0] if position else 0
            above = [(line, cells) for line, cells in self.top[:position] if self._could_head(cells, row)]
            if above:
                self._take_header(*max(reversed(above), key=lambda found: len(_filled(found[1]))))
            return True
        return False

    def _could_head(self, cells: Sequence[str], data: Sequence[str]) -> bool:
        if self.separator == _BLANKS:
            return len(cells) in (self.width, self.width - 1)
        return len(_filled(cells)) > len(_filled(data)) / 2

    def _take_header(self, line: int, row: Sequence[str]) -> None:
        self.header, self.start = list(row), line
        full = [cells for cells in self.sample if len(cells) == len(row) + 1 and cells[-1]]
        if len(full) > len(self.sample) / 2 and len({cells[0] for cells in full}) == len(full):
            self.header.insert(0, "")  # R writes row numbers, with no name above them.
        self.width = len(self.header)

    @property
    def sample(self) -> list[list[str]]:
        """The first rows of data."""
        return [row for line, row in self.top if line > self.start]

    def sample_of(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.sample]

    @property
    def names(self) -> list[str]:
        header = self.header or [""] * self.width
        return [name or f"column {i}" for i, name in enumerate(header, 1)]

    def find(self, *names: str) -> int | None:
        """The column of the first of these names that the header has, whatever its case and word marks."""
        header = [plain_name(name) for name in self.header]
        return next((header.index(plain_name(name)) for name in names if plain_name(name) in header), None)

    def column(self, name: str) -> int:
        """One that the user named. A column with no name goes by its number."""
        for spell in (str, str.casefold, plain_name):
            found = [i for i, known in enumerate(self.names) if spell(known) == spell(name.strip())]
            if len(found) > 1:
                raise InputError(f"Two columns are named {quoted(name)}. Rename one.")
            if found:
                return found[0]
        if name.isascii() and name.isdecimal() and len(name) < 5 and 1 <= int(name) <= self.width and not self.header:
            return int(name) - 1
        raise InputError(f"There is no column {quoted(name)}. {suggestion(name, self.names)}")

    @contextmanager
    def raw_rows(self, account: Account) -> Iterator["Reader"]:
        """The csv module's own reader, from the first data on, for a layout whose files are very long."""
        reader = _reader(self.text.blocks(), self.separator, strict=True)
        titles = sum(line <= self.start for line, _ in self.top) - bool(self.header)
        account.leave_out("lines of title above the table", titles)
        try:
            while reader.line_num < self.start and next(reader, None) is not None:
                pass
            yield reader
        except csv.Error:
            raise broken(reader.line_num, "or one above it has a quotation mark without its pair.") from None

    def rows(self, account: Account) -> Iterator[tuple[int, list[str]]]:
        """Each row of data, as wide as the header, with its line."""
        with self.raw_rows(account) as reader:
            count = 0
            for raw in reader:
                count += 1
                if row := self.tidy(raw, reader.line_num, account):
                    yield reader.line_num, row
            self.warn_of_joined_lines(count, reader.line_num, account)

    def warn_of_joined_lines(self, rows: int, last_line: int, account: Account) -> None:
        """Two stray quotation marks make one cell of all the rows between them."""
        if (joined := last_line - self.start - rows) > 0:
            account.warn(
                f"Lines inside quotation marks, read as part of a cell above them: {joined:,}. "
                "If they are rows of their own, remove the stray marks."
            )

    def tidy(self, raw: Sequence[str], line: int, account: Account) -> list[str] | None:
        """None for a row that is not data, which is counted."""
        row = [cell.strip() for cell in raw]
        filled = _filled(row)
        if not filled:
            account.leave_out("empty rows")
        elif filled[0].startswith("#") and (len(filled) == 1 or filled[0] == "#" or filled[0].startswith("# ")):
            account.leave_out("comment lines")
        elif filled == _filled(self.header):
            account.leave_out("rows that repeat the header")
        elif _TOTAL.fullmatch(filled[0]):
            account.leave_out("rows of totals")
        elif any(row[self.width :]) or (self.separator == _BLANKS and len(row) < self.width):
            raise broken(
                line,
                f"has {len(row)} cells, and the table has {self.width} columns. "
                "Mend the row, and put quotes round any cell that holds the separator.",
            )
        else:
            return row[: self.width] + [""] * (self.width - len(row))
        return None


def plain_name(name: str) -> str:
    return folded(name.replace(".", " "))


def _filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]


def _within(characters: int, lines: Sequence[str]) -> list[str]:
    kept = []
    for line in lines:
        kept.append(line)
        characters -= len(line)
        if characters < 0:
            break
    return kept


def _separator(lines: Sequence[str]) -> str:
    """The one that gives most rows the same number of cells. Blanks are the last resort."""
    best, most = _BLANKS, 0
    filled = list(islice((line.strip(" ") for line in lines if line.strip()), 200))
    for separator in _SEPARATORS:
        rows = [row for _, row in _sample(filled, separator)]
        split = [row for row in rows if len(_filled(row)) > 1]
        alike = max(Counter(map(len, split)).values(), default=0)
        if len(split) >= len(rows) / 3 and alike > most:
            best, most = separator, alike
    if best == _BLANKS:
        # One column may still have separators round it, as a sheet with a note to one side has.
        return next((mark for mark in _SEPARATORS if filled and all(mark in line for line in filled)), _BLANKS)
    return best


def _sample(lines: Sequence[str], separator: str) -> list[tuple[int, list[str]]]:
    reader = _reader(["\n".join(lines)], separator, strict=False)
    rows = []
    try:
        for row in reader:
            rows.append((reader.line_num, [cell.strip() for cell in row]))
    except csv.Error:
        pass  # Reading it in earnest will say which line is at fault.
    return [(line, row) for line, row in rows if any(row)]


def _usual_width(rows: Sequence[Sequence[str]]) -> int:
    """Of two that are as common, the later, since a title comes first."""
    widths = Counter(map(len, reversed(rows)))
    return widths.most_common(1)[0][0] if widths else 0


def _reader(blocks: Iterable[str], separator: str, strict: bool) -> "Reader":
    lines = chain.from_iterable(_lines(block, separator) for block in blocks)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _lines(block: str, separator: str) -> list[str]:
    if separator == _BLANKS:
        return [line.strip() for line in block.replace("\t", " ").split("\n")]
    if '"' in block and '" ' in block:
        block = _PADDING_AFTER_QUOTE.sub('"', block)
    return block.split("\n")

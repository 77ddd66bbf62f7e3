"""Text as a table: where its header is, and what its first rows hold."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, zip_longest

from ss_tui.errors import InputError, quoted, suggestion
from ss_tui.histories.comments import apart_from_comments
from ss_tui.histories.limits import MAX_COLUMNS
from ss_tui.histories.separators import BLANKS, filled, filled_rows, separator_of
from ss_tui.histories.site_names import plain_name
from ss_tui.histories.text import HEAD_LINES, Text

ERROR_CELL = re.compile(r"#(REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|N/A)")
_SAMPLE_CHARACTERS = 2**18
_LONGEST_TITLE = 50


class Table:
    """The header is what the first row of data has above it, so a layout says what its data look like."""

    def __init__(self, text: Text, sample_lines: int = HEAD_LINES, separator: str = "") -> None:
        lines = text.start(sample_lines)
        if any(line.lstrip().startswith("/*") or line.rstrip().endswith("*/") for line in lines) and any(
            "/*" in line for line in lines
        ):
            text = _without_comments(text)
            lines = text.start(sample_lines)
        lines = _within(_SAMPLE_CHARACTERS, lines)
        self.text = text
        self.separator = separator or separator_of(lines)
        self.top = filled_rows(lines, self.separator)
        """The first rows that hold anything, each with the line that it ends on."""
        self.width = _usual_width([row for _, row in self.top])
        if self.width > MAX_COLUMNS:
            raise InputError(f"The table has more than the limit of {MAX_COLUMNS:,} columns. Remove some.")
        self.header: list[str] = []
        self.header_rows = 0
        self.start = 0
        """The number of lines above the data."""
        self._uncommented = [(line, row) for line, row in self.top if not is_comment(row)]
        self.sample = self._rows_below(0)
        """The first rows of data."""
        self._by_column: tuple[object, list[tuple[str, ...]]] = None, []

    def find_header(self, is_header: Callable[[Sequence[str]], bool]) -> bool:
        for line, row in self.top[:_LONGEST_TITLE]:
            if is_header(row):
                self._take_header(line, row)
                return True
        return False

    def find_data(self, is_data: Callable[[Sequence[str]], bool]) -> bool:
        """Takes for the header the fullest row above the first data, if it names most of the columns."""
        for position, (line, row) in enumerate(self.top[:_LONGEST_TITLE]):
            if not is_data(row) or (self.separator == BLANKS and len(row) != self.width):
                continue
            self.header, self.header_rows, self.start = [], 0, self.top[position - 1][0] if position else 0
            self.sample = self._rows_below(self.start)
            above = [(line, cells) for line, cells in self.top[:position] if self._could_head(cells, row)]
            if above:
                self._take_header(*max(reversed(above), key=lambda found: len(filled(found[1]))))
                self._join_two_rows(self.top[max(position - 2, 0) : position])
            return True
        return False

    def _could_head(self, cells: Sequence[str], data: Sequence[str]) -> bool:
        if self.separator == BLANKS:
            return len(cells) in (self.width, self.width - 1)
        return len(filled(cells)) > len(filled(data)) / 2

    def _take_header(self, line: int, row: Sequence[str]) -> None:
        self.header, self.header_rows, self.start = list(row), 1, line
        self.sample = self._rows_below(line)
        full = [cells for cells in self.sample if len(cells) == len(row) + 1 and cells[-1]]
        if len(full) > len(self.sample) / 2 and len({cells[0] for cells in full}) == len(full):
            self.header.insert(0, "")  # R writes row numbers, with no name above them.
        self.width = len(self.header)

    def _join_two_rows(self, rows: Sequence[tuple[int, list[str]]]) -> None:
        """A year above its seasons, or a dam above its routes: neither row names the columns by itself."""
        if len(rows) < 2 or self.separator == BLANKS:
            return
        (upper_line, upper), (line, lower) = rows
        are_distinct = len(set(filled(self.header))) == len(filled(self.header))
        is_above_gaps = any(above and not below for above, below in zip(upper, lower, strict=False))
        if line != upper_line + 1 or len(filled(upper)) < 2 or (are_distinct and self.start != line):
            return
        if are_distinct and not is_above_gaps:
            return
        names, spanning = [], ""
        for above, below in zip_longest(upper, lower, fillvalue=""):
            spanning = (above or spanning) if below else ""
            names.append(f"{spanning} {below}".strip() if below and not are_distinct else below or above)
        self._take_header(line, names)
        self.header_rows = 2

    def _rows_below(self, start: int) -> list[list[str]]:
        return [row for line, row in self._uncommented if line > start]

    def sample_of(self, column: int) -> Sequence[str]:
        if self._by_column[0] is not self.sample:
            self._by_column = self.sample, list(zip_longest(*self.sample, fillvalue=""))
        columns = self._by_column[1]
        return columns[column] if column < len(columns) else [""] * len(self.sample)

    @property
    def names(self) -> list[str]:
        header = self.header or [""] * self.width
        return [name or f"column {i}" for i, name in enumerate(header, 1)]

    def find(self, *names: str) -> int | None:
        """The column of the first of these names that the header has, whatever its case and word marks."""
        header = header_names(self.header)
        return next((header.index(plain_name(name)) for name in names if plain_name(name) in header), None)

    def named(self, name: str) -> int | None:
        """One that the user named. A column with no name goes by its number."""
        for spell in (str, str.casefold, plain_name):
            found = [i for i, known in enumerate(self.names) if spell(known) == spell(name.strip())]
            if len(found) > 1:
                raise InputError(f"Two columns are named {quoted(name)}. Rename one.")
            if found:
                return found[0]
        if name.isascii() and name.isdecimal() and len(name) < 5 and 1 <= int(name) <= self.width and not self.header:
            return int(name) - 1
        return None

    def column(self, name: str) -> int:
        if (column := self.named(name)) is None:
            raise InputError(f"There is no column {quoted(name)}. {suggestion(name, self.names)}")
        return column

    def error_cell(self, line: int, column: int, text: str) -> InputError:
        return InputError(
            f"{self.text.place(line, column)} has the spreadsheet error {text} under {quoted(self.names[column])}. "
            "Mend its formula, or type the value."
        )


def header_names(row: Sequence[str]) -> list[str]:
    return [plain_name(name.lstrip("#")) for name in row]


def is_comment(row: Sequence[str]) -> bool:
    first = next(filter(None, row), "")
    if not first.startswith("#") or ERROR_CELL.fullmatch(first):
        return False
    return len(filled(row)) == 1 or first == "#" or first.startswith(("# ", "##"))


def _without_comments(text: Text) -> Text:
    def blocks() -> Iterator[str]:
        parts = apart_from_comments(text.lines())
        lines = ("#" if inside and not outside.strip(' ,;\t"') else outside for outside, inside in parts)
        while batch := list(islice(lines, HEAD_LINES)):
            yield "\n".join(batch)

    return Text(blocks, text.form, text.first_column)


def _within(characters: int, lines: Sequence[str]) -> list[str]:
    kept = []
    for line in lines:
        kept.append(line)
        characters -= len(line)
        if characters < 0:
            break
    return kept


def _usual_width(rows: Sequence[Sequence[str]]) -> int:
    """Of two that are as common, the later, since a title comes first."""
    widths = Counter(map(len, reversed(rows)))
    return widths.most_common(1)[0][0] if widths else 0

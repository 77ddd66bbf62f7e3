"""A look through a workbook's XML before it is parsed: how far its cells reach, and which hold errors."""

import posixpath
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

_FILLED_CELL = re.compile(rb' r="([A-Z]{1,9})([0-9]{1,15})"[^<>]*(?<!/)>\s*<[^/]')
_ERROR_CELL = re.compile(rb'<(?:\w+:)?c( [^<>]*t="e"[^<>]*)>(?:(?!</(?:\w+:)?c>).){0,9000}?v>(#[^<]{1,20})<', re.DOTALL)
_ADDRESS = re.compile(rb' r="([A-Z]{1,9})([0-9]{1,15})"')
_FAR_ROWS, _FAR_COLUMNS = 10_000, 200
_MOST_STRAYS = 20


class Cell(NamedTuple):
    """Both count from 1."""

    row: int
    column: int

    def __str__(self) -> str:
        letters, number = "", self.column
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}"


class XlsxScan:
    """Cells that are only formatted take no room when the sheet is parsed, and do not count."""

    def __init__(self) -> None:
        self.errors: dict[Cell, str] = {}
        self._unscanned = b""
        self._columns: Counter[bytes] = Counter()
        self._first_in_column: dict[bytes, list[int]] = {}
        self._last_cells: list[tuple[bytes, bytes]] = []

    def feed(self, block: bytes) -> None:
        block = self._unscanned + block
        end = block.rfind(b"row>") + 4 if b"row>" in block else max(len(block) - 100, 0)
        block, self._unscanned = block[:end], block[end:]
        cells = _FILLED_CELL.findall(block)
        self._last_cells = (self._last_cells + cells)[-_MOST_STRAYS - 1 :]
        counts = Counter(letters for letters, _ in cells)
        self._columns += counts
        rare = {letters for letters in counts if self._columns[letters] <= _MOST_STRAYS}
        for letters, row in cells if rare else ():
            if letters in rare:
                self._first_in_column.setdefault(letters, []).append(int(row))
        for attributes, text in _ERROR_CELL.findall(block) if b't="e"' in block else ():
            if address := _ADDRESS.search(attributes):
                self.errors[_cell(address[1], address[2])] = text.decode(errors="replace")

    @property
    def strays(self) -> list[Cell]:
        """A few cells far below or to the right of all the rest. The library would make room for all between."""
        last = [_cell(*cell) for cell in self._last_cells]
        jumps = [i for i, (above, below) in enumerate(pairwise(last), 1) if below.row - above.row > _FAR_ROWS]
        strays = last[jumps[0] :] if jumps else []
        columns = sorted(self._columns, key=_column_number)
        for i, (left, right) in enumerate(pairwise(columns), 1):
            is_far = _column_number(right) - _column_number(left) > _FAR_COLUMNS
            if is_far and sum(self._columns[letters] for letters in columns[i:]) <= _MOST_STRAYS:
                strays += [Cell(row, _column_number(at)) for at in columns[i:] for row in self._first_in_column[at]]
        return sorted(set(strays))

    @property
    def cells(self) -> int:
        """That the sheet spans without its strays."""
        strays = self.strays
        in_column = Counter(cell.column for cell in strays)
        rows = [cell.row for cell in (_cell(*cell) for cell in self._last_cells) if cell not in strays]
        columns = [n for letters, count in self._columns.items() if count > in_column[n := _column_number(letters)]]
        return max(rows, default=0) * max(columns, default=0)


class OdsScan:
    """The cells that the sheets span, as far as their last values. One row or cell may stand for very many."""

    def __init__(self) -> None:
        self.errors: dict[str, dict[Cell, str]] = {}
        self.cells = self._in_earlier_sheets = self._row = self._column = self._widest = 0
        self._sheet, self._is_error = "", False
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.CharacterDataHandler = self._text

    def feed(self, block: bytes) -> None:
        self._parser.Parse(block)

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        if element == "table:table":
            self._sheet = attributes.get("table:name", "")
            self._in_earlier_sheets, self._row, self._widest = self.cells, 0, 0
        elif element == "table:table-row":
            self._row, self._column = self._row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif element.endswith("table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            self._is_error = attributes.get("calcext:value-type") == "error"
            if "office:value-type" in attributes:
                self._widest = max(self._widest, self._column)
                self.cells = self._in_earlier_sheets + self._row * self._widest

    def _text(self, text: str) -> None:
        if self._is_error and text.strip():
            shown = text if text.startswith("#") else "#VALUE!"
            self.errors.setdefault(self._sheet, {})[Cell(self._row, self._column)] = shown


def sheet_members(archive: ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and the member of an .xlsx archive that holds it."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        yield sheet.get("name", ""), posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")


def without_cells(xml: bytes, cells: list[Cell]) -> bytes:
    addresses = "|".join(map(str, cells))
    return re.sub(rf'(?s)<((?:\w+:)?c) (?:[^<>]* )?r="(?:{addresses})".*?</\1>'.encode(), b"", xml)


def _cell(letters: bytes, row: bytes) -> Cell:
    return Cell(int(row), _column_number(letters))


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number

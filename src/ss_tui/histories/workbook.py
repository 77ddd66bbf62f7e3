"""A workbook's sheets as tab-separated text, so that every layout reads from a sheet as it does from a file."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING
from xml.parsers import expat

from ss_tui.errors import InputError, quoted
from ss_tui.histories.limits import MAX_CELLS, check_size
from ss_tui.histories.text import BLOCK, Progress, Text, plain, unpacked

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CELL_COLUMN = re.compile(rb' r="([A-Z]{1,9})[0-9]')
_CELL_ROW = re.compile(rb' r="[A-Z]*([0-9]{1,15})')
_BREAKS = re.compile("[\t\r\n]")


def is_workbook(path: Path) -> bool:
    with unpacked(path) as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def open_sheets(path: Path, progress: Progress) -> dict[str, Text]:
    """The sheets that hold anything, by name."""
    from python_calamine import CalamineWorkbook

    data = io.BytesIO()
    with unpacked(path) as file:
        while block := file.read(BLOCK):
            progress(0)
            data.write(block)
            check_size(data.tell())
    data.seek(0)
    if data.read(4) == _ZIP:
        for _ in _checked_blocks(data):
            progress(0)
    data.seek(0)
    with _damage_explained():
        workbook = CalamineWorkbook.from_filelike(data)
        sheets = [workbook.get_sheet_by_name(name) for name in workbook.sheet_names]
    return {
        sheet.name: Text(partial(_blocks, sheet, progress), f"sheet {quoted(sheet.name)} of a workbook")
        for sheet in sheets
        if sheet.height
    }


@contextmanager
def _damage_explained() -> Iterator[None]:
    """The libraries fail in many ways on a damaged file, and a panic in Rust is not even an Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, GeneratorExit, SystemExit):
        raise
    except BaseException:
        raise InputError(
            "The workbook is damaged or has a password. Open it in a spreadsheet, and save the sheet as CSV."
        ) from None


def _checked_blocks(data: IO[bytes]) -> Iterator[None]:
    """Holds the archive to the limits before it is parsed, pausing after each block for progress."""
    with _damage_explained(), zipfile.ZipFile(data) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
            raise InputError("This zip archive is not an .xlsx or .ods workbook. Unpack it, or export the data as CSV.")
        cells = 0
        for member in archive.infolist():
            if member.filename != "content.xml" and "worksheets/" not in member.filename:
                continue
            extent = _OdsExtent() if member.filename == "content.xml" else _XlsxExtent()
            with archive.open(member) as file:
                while block := file.read(BLOCK):
                    extent.feed(block)
                    _check_cells(cells + extent.cells)
                    yield
            cells += extent.cells


class _XlsxExtent:
    """The cells that a sheet spans, by the furthest row and column that any names."""

    def __init__(self) -> None:
        self.cells = self._rows = self._columns = 0
        self._tail = b""

    def feed(self, block: bytes) -> None:
        block, self._tail = self._tail + block, block[-40:]
        self._rows = max([self._rows, *map(int, set(_CELL_ROW.findall(block)))])
        self._columns = max([self._columns, *map(_column_number, set(_CELL_COLUMN.findall(block)))])
        self.cells = self._rows * self._columns


class _OdsExtent:
    """The cells that the sheets span, as far as their last values. One row or cell may stand for very many."""

    def __init__(self) -> None:
        self.cells = self._in_earlier_sheets = self._row = self._column = self._widest = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start

    def feed(self, block: bytes) -> None:
        self._parser.Parse(block)

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        if element == "table:table":
            self._in_earlier_sheets, self._row, self._widest = self.cells, 0, 0
        elif element == "table:table-row":
            self._row, self._column = self._row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif element.endswith("table-cell"):
            self._column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self._widest = max(self._widest, self._column)
                self.cells = self._in_earlier_sheets + self._row * self._widest


def _check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"The workbook spans more than the limit of {MAX_CELLS:,} cells. "
            "Clear any stray cell far from the data, or save the sheet as CSV."
        )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _blocks(sheet: "CalamineSheet", progress: Progress) -> Iterator[str]:
    rows, done, size = sheet.iter_rows(), 0, 0
    while True:
        with _damage_explained():
            batch = list(islice(rows, 2000))
        if not batch:
            return
        out = io.StringIO()
        csv.writer(out, delimiter="\t", lineterminator="\n").writerows(map(_cell_text, row) for row in batch)
        done, size = done + len(batch), size + out.tell()
        check_size(size, done)
        progress(min(done / (sheet.total_height + 1), 1))
        yield plain(out.getvalue()).removesuffix("\n")


def _cell_text(cell: object) -> str:
    """A number of over 15 digits keeps the exponent that shows it to be rounded. An empty cell is a blank."""
    if isinstance(cell, bool):
        return "1" if cell else "0"
    if isinstance(cell, int | float):
        return f"{cell:.15G}"
    return _BREAKS.sub(" ", str(cell)) or " "

"""A workbook's sheets as tab-separated text, so that every layout reads from a sheet as it does from a file."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple
from zipfile import ZipFile

from ss_tui.errors import InputError, quoted
from ss_tui.histories.limits import Allowance, check_size
from ss_tui.histories.sheet_scan import Cell, OdsScan, XlsxScan, sheet_members, without_cells
from ss_tui.histories.text import BLOCK, Progress, Text, plain, unpacked

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_BREAKS = re.compile("[\t\r\n]")


class Sheet(NamedTuple):
    text: Text
    is_hidden: bool = False
    strays: Sequence[Cell] = ()
    """Cells far from the rest, which were not read."""


class _Scanned:
    """By the name of the sheet."""

    def __init__(self) -> None:
        self.errors: dict[str, dict[Cell, str]] = {}
        self.strays: dict[str, list[Cell]] = {}


def is_workbook(path: Path) -> bool:
    with unpacked(path) as file:
        return file.read(4) in (_ZIP, _OLD_EXCEL)


def open_sheets(path: Path, progress: Progress, allowance: Allowance) -> dict[str, Sheet]:
    """The sheets that hold anything, by name."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    data, scanned = io.BytesIO(), _Scanned()
    with unpacked(path) as file:
        while block := file.read(BLOCK):
            progress(0)
            data.write(block)
            check_size(data.tell())
    data.seek(0)
    if data.read(4) == _ZIP:
        for _ in _scan(data, scanned, allowance):
            progress(0)
    with _damage_explained():
        if any(scanned.strays.values()):
            data = _without_strays(data, scanned.strays)
        data.seek(0)
        workbook = CalamineWorkbook.from_filelike(data)
        parsed = [workbook.get_sheet_by_name(name) for name in workbook.sheet_names]
    hidden = {sheet.name for sheet in workbook.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    sheets = {}
    for sheet in parsed:
        if sheet.height and sheet.start:
            allowance.spend(rows=sheet.height)
            name, first_column = sheet.name, sheet.start[1] + 1
            form = f"{'hidden sheet' if name in hidden else 'sheet'} {quoted(name)} of a workbook"
            blocks = partial(_blocks, sheet, first_column, scanned.errors.get(name, {}), progress)
            sheets[name] = Sheet(Text(blocks, form, first_column), name in hidden, scanned.strays.get(name, ()))
    return sheets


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


def _scan(data: IO[bytes], scanned: _Scanned, allowance: Allowance) -> Iterator[None]:
    """Holds the archive to the limits before it is parsed, pausing after each block for progress."""
    with _damage_explained(), ZipFile(data) as archive:
        allowance.spend(size=sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            for name, member in sheet_members(archive):
                sheet = XlsxScan()
                yield from _feed(sheet, archive, member)
                allowance.spend(cells=sheet.cells)
                scanned.errors[name], scanned.strays[name] = sheet.errors, sheet.strays
        elif "content.xml" in archive.namelist():
            sheets = OdsScan()
            yield from _feed(sheets, archive, "content.xml")
            allowance.spend(cells=sheets.cells)
            scanned.errors = sheets.errors
        else:
            raise InputError("This zip archive is not an .xlsx or .ods workbook. Unpack it, or export the data as CSV.")


def _feed(scan: XlsxScan | OdsScan, archive: ZipFile, member: str) -> Iterator[None]:
    with archive.open(member) as file:
        while block := file.read(BLOCK):
            scan.feed(block)
            yield


def _without_strays(data: IO[bytes], strays: Mapping[str, list[Cell]]) -> io.BytesIO:
    out = io.BytesIO()
    with ZipFile(data) as old, ZipFile(out, "w") as new:
        in_member = {member: strays[name] for name, member in sheet_members(old)}
        for member in old.namelist():
            content = old.read(member)
            new.writestr(member, without_cells(content, in_member[member]) if in_member.get(member) else content)
    return out


def _blocks(sheet: "CalamineSheet", first_column: int, errors: Mapping[Cell, str], progress: Progress) -> Iterator[str]:
    rows, done, size = sheet.iter_rows(), 0, 0
    while True:
        with _damage_explained():
            batch = [list(map(_cell_text, row)) for row in islice(rows, 2000)]
        if not batch:
            return
        for (row, column), error in errors.items():  # The library gives them as empty cells.
            if 0 < row - done <= len(batch) and 0 <= column - first_column < len(batch[0]):
                batch[row - done - 1][column - first_column] = error
        out = io.StringIO()
        csv.writer(out, delimiter="\t", lineterminator="\n").writerows(batch)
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

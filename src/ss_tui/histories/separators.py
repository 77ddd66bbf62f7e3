"""Finding what separates a table's cells, and splitting its lines with the csv module."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _csv import Reader

BLANKS = " "
_SEPARATORS = ("\t", ";", ",", "|")
_PADDING_AFTER_QUOTE = re.compile(r'" +(?=[,;|\t]|$)', re.MULTILINE)


def separator_of(lines: Sequence[str]) -> str:
    """The one that gives most rows the same number of cells. Blanks are the last resort."""
    best, most = BLANKS, 0
    written = [line.strip(" ") for line in islice(filter(str.strip, lines), 200)]
    written = [line for line in written if not line.startswith("##")] or written
    for separator in _SEPARATORS:
        rows = [row for _, row in filled_rows(written, separator)] if any(separator in line for line in written) else []
        split = [row for row in rows if len(filled(row)) > 1]
        alike = max(Counter(map(len, split)).values(), default=0)
        if len(split) >= len(rows) / 3 and alike > most:
            best, most = separator, alike
    if best == BLANKS:
        # One column may still have separators round it, as a sheet with a note to one side has.
        return next((mark for mark in _SEPARATORS if written and all(mark in line for line in written)), BLANKS)
    return best


def filled_rows(lines: Sequence[str], separator: str) -> list[tuple[int, list[str]]]:
    """The rows that hold anything, each with the line that it ends on."""
    reader = row_reader("\n".join(lines), separator, strict=False)
    rows = []
    try:
        for row in reader:
            rows.append((reader.line_num, list(map(str.strip, row))))
    except csv.Error:
        pass  # Reading it in earnest will say which line is at fault.
    return [(line, row) for line, row in rows if any(row)]


def row_reader(block: str, separator: str, strict: bool) -> "Reader":
    if separator == BLANKS:
        lines = [line.strip() for line in block.replace("\t", " ").split("\n")]
    else:
        lines = (_PADDING_AFTER_QUOTE.sub('"', block) if '" ' in block else block).split("\n")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def filled(row: Sequence[str]) -> list[str]:
    return [cell for cell in row if cell]

"""From the bytes of a file, as people save them, to a stream of text that can be walked more than once."""

import codecs
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cached_property, partial
from itertools import chain, islice
from pathlib import Path
from typing import TypeAlias

from ss_tui.errors import InputError
from ss_tui.histories.limits import MAX_LINE_BYTES, Allowance, check_size
from ss_tui.histories.reading import broken
from ss_tui.histories.sheet_scan import Cell

Progress: TypeAlias = Callable[[float], None]
"""Told the share that is done. It may raise, to cancel the read."""

BLOCK = 2**18
HEAD_LINES = 2000
_MOST_REPAIRED = 2**27
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
)
_OTHER_FILES = {
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\x00", b"MM\x00*", b"<svg"): "a picture",
    (b"%PDF",): "a PDF document",
    (b"RDX2", b"RDX3", b"X\n\x00\x00"): "an R data file",
    (b"\x00\x01\x00\x00Standard", b"SQLite format"): "a database",
}
_CONTROLS = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LOOKALIKES = {"\ufeff": "", "\u200b": "", "\u00a0": " ", "\u202f": " ", "\u2212": "-"}


class Text:
    def __init__(self, blocks: Callable[[], Iterator[str]], form: str, first_column: int = 0) -> None:
        self.blocks = blocks
        """Whole lines, many at a time, without the last line end."""
        self.form = form
        """How it was stored, such as "gzipped UTF-8 text"."""
        self.first_column = first_column
        """In a workbook, where the text starts on its sheet, from 1."""

    @property
    def is_sheet(self) -> bool:
        return self.first_column > 0

    def place(self, line: int, column: int) -> str:
        return f"Cell {Cell(line, self.first_column + column)}" if self.is_sheet else f"Line {line:,}"

    def lines(self) -> Iterator[str]:
        return chain.from_iterable(block.split("\n") for block in self.blocks())

    def start(self, lines: int) -> list[str]:
        first_blocks = (block.split("\n", lines) for block in islice(self.blocks(), 4))
        return list(islice(chain.from_iterable(first_blocks), lines))

    @cached_property
    def head(self) -> list[str]:
        """Enough lines to tell the layout by."""
        return self.start(HEAD_LINES)


@contextmanager
def unpacked(path: Path) -> Iterator[io.BufferedIOBase]:
    try:
        with gzip.open(path) if is_gzipped(path) else open(path, "rb") as file:
            yield file
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("The gzip file is damaged or cut short. Copy or download it again.") from None
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror or error}.") from None


def is_gzipped(path: Path) -> bool:
    with open(path, "rb") as file:
        return file.read(2) == b"\x1f\x8b"


def open_text(path: Path, progress: Progress, allowance: Allowance) -> Text:
    with unpacked(path) as file:
        check_size(path.stat().st_size)
        start = file.read(4096)
        encoding = _declared_encoding(start)
        file.seek(0)
        size, is_utf8 = _measure(file, progress, allowance)
    encoding = encoding or ("UTF-8" if is_utf8 else "Windows-1252")
    form = f"gzipped {encoding} text" if is_gzipped(path) else f"{encoding} text"
    if not _has_damaged_line_ends(start, encoding):
        return Text(partial(_blocks, partial(unpacked, path), encoding, size, progress), form)
    if size > _MOST_REPAIRED:
        raise InputError("The line ends of this UTF-16 file were damaged when it was copied. Export it again.")
    with unpacked(path) as file:
        repaired = _repaired(file.read())
    blocks = partial(_blocks, partial(io.BytesIO, repaired), encoding, len(repaired), progress)
    return Text(blocks, f"{form} whose damaged line ends were repaired")


def start_of(path: Path) -> Text:
    with unpacked(path) as file:
        start = file.read(BLOCK // 8)
    encoding = _declared_encoding(start[:4096]) or "utf-8"
    if _has_damaged_line_ends(start, encoding):
        start = _repaired(start)
    text = plain(start.decode(encoding, "replace"))
    return Text(lambda: iter(["\n".join(text.splitlines())]), "")


def _has_damaged_line_ends(start: bytes, encoding: str) -> bool:
    """Git and FTP, taking UTF-16 for plain text, add one byte to each line end, which garbles every other line."""
    return encoding.startswith("UTF-16") and b"\x00\r\n\x00" in start


def _repaired(content: bytes) -> bytes:
    return content.replace(b"\r\n", b"\n")


def _declared_encoding(start: bytes) -> str:
    """The encoding, where the first bytes show it. Raises if they are not text at all."""
    for signatures, kind in _OTHER_FILES.items():
        if start.startswith(signatures):
            raise InputError(f"This is {kind}, not a file of capture histories. Export the data as CSV.")
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if start.startswith(mark)), "")
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "UTF-16-BE" if start[0] == 0 else "UTF-16-LE"
    if _CONTROLS.search(start.decode(encoding or "latin-1", "replace")):
        raise InputError("This is neither text nor a workbook. Export the data as CSV.")
    return encoding


def _measure(file: io.BufferedIOBase, progress: Progress, allowance: Allowance) -> tuple[int, bool]:
    """The size, and whether it is UTF-8. This quick pass also refuses what is past a limit, before any parsing."""
    size = rows = since_line_end = 0
    decoder, is_utf8 = codecs.getincrementaldecoder("utf-8")(), True
    while block := file.read(BLOCK):
        progress(0)
        size += len(block)
        line_ends = block.count(b"\n") or block.count(b"\r")
        rows += line_ends
        since_line_end = 0 if line_ends else since_line_end + len(block)
        allowance.spend(len(block), line_ends)
        if since_line_end > MAX_LINE_BYTES:
            raise broken(rows + 1, "is longer than the limit of 8 MB, which no history needs.")
        if is_utf8 and not (block.isascii() and decoder.getstate()[0] == b""):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                is_utf8 = False
    return size, is_utf8


def _blocks(
    opened: Callable[[], AbstractContextManager[io.BufferedIOBase]], encoding: str, size: int, progress: Progress
) -> Iterator[str]:
    with opened() as file, io.TextIOWrapper(file, encoding, errors="replace") as text:  # type: ignore[type-var]
        while block := text.read(BLOCK):
            block += text.readline()
            progress(min(file.tell() / max(size, 1), 1))
            yield plain(block).removesuffix("\n")


def plain(text: str) -> str:
    """Without what cannot be seen, such as the byte 0x1A with which DOS ended a file."""
    if not text.isascii():
        for lookalike, meant in _LOOKALIKES.items():
            text = text.replace(lookalike, meant)
        text = unicodedata.normalize("NFC", text)
    return text.replace("\x1a", "")

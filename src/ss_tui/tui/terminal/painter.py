"""Textual's frames in fewer bytes, for a slow link: only the cells that changed, and only the colours that change."""

import re
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len

_MOVE = re.compile(r"\x1b\[(\d+);(\d+)H")
_COLOUR_CODES = re.compile(r"\x1b\[([\d;]*)m")
_CODE = re.compile(r"[34]8;5;\d+|[34]8;2;\d+;\d+;\d+|\d+")
_FRAME = re.compile(r"(?:\x1b\[\d+;\d+H(?:\x1b\[[\d;]*m|[^\x00-\x1f]++)*+\n?)++")
_SYNCHRONISE = ("\x1b[?2026h", "\x1b[?2026l")
_SHOWS_ON_A_BLANK = {"4", "7", "9"}
_SHORTEST_SKIP = 5


class Pen(NamedTuple):
    """As the terminal's own codes. Empty for its defaults."""

    effects: frozenset[str] = frozenset()
    ink: str = ""
    ground: str = ""


class Painter:
    """Remembers what the terminal shows. A frame that starts at the top left is sent whole, so any damage heals."""

    def __init__(self) -> None:
        self._shown: dict[int, dict[int, tuple[str, Pen]]] = {}
        self._pen, self._last_frame = Pen(), ""
        self._out: list[str] = []

    def shortened(self, output: str) -> str:
        """Whatever is not a frame passes as it is."""
        if not _FRAME.fullmatch(output):
            if output not in _SYNCHRONISE:
                self._shown, self._last_frame = {}, ""
            return output
        if output == self._last_frame:
            return ""
        self._last_frame = output
        parts = _MOVE.split(output.replace("\n", ""))[1:]
        if parts[:2] == ["1", "1"]:
            self._shown.clear()
        self._out = []
        for y, x, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            self._paint_row(int(y), int(x), _stretches(text))
        self._take_up(Pen())
        return "".join(self._out)

    def _paint_row(self, y: int, left: int, stretches: list[tuple[str, Pen]]) -> None:
        if not all(text.isascii() or all(cell_len(letter) == 1 for letter in text) for text, _ in stretches):
            # Terminals disagree on the width of these, so we cannot count columns.
            self._shown.pop(y, None)
            self._out.append(f"\x1b[{y};{left}H")
            for text, pen in stretches:
                self._take_up(pen)
                self._out.append(text)
            return
        shown = self._shown.setdefault(y, {})
        cells = [cell for text, pen in stretches for cell in _cells(text, pen)]
        caret = None
        for x, cell in enumerate(cells, left):
            if shown.get(x) == cell:
                continue
            shown[x] = cell
            if caret is None:
                self._out.append(f"\x1b[{y};{x}H")
            elif caret < x:
                self._pass_over(cells[caret - left : x - left])
            if cell[1] is not self._pen and not self._can_write(cell):
                self._take_up(cell[1])
            self._out.append(cell[0])
            caret = x + 1

    def _pass_over(self, cells: list[tuple[str, Pen]]) -> None:
        if len(cells) < _SHORTEST_SKIP and all(cell[0].isascii() and self._can_write(cell) for cell in cells):
            self._out += (letter for letter, _ in cells)
        else:
            self._out.append(f"\x1b[{len(cells)}C")

    def _can_write(self, cell: tuple[str, Pen]) -> bool:
        letter, pen = cell
        return pen == (_for_blanks(self._pen) if letter == " " else self._pen)

    def _take_up(self, pen: Pen) -> None:
        old, self._pen = self._pen, pen
        if pen == old:
            return
        lost = old.effects - pen.effects
        if pen == Pen() or lost - {"1"} or (lost and "2" in pen.effects):
            old, codes = Pen(), ["0"]
        else:
            codes = ["22"] if lost else []
        codes += sorted(pen.effects - old.effects)
        if pen.ink != old.ink:
            codes.append(pen.ink or "39")
        if pen.ground != old.ground:
            codes.append(pen.ground or "49")
        self._out.append(f"\x1b[{';'.join(codes)}m")


def _stretches(text: str) -> list[tuple[str, Pen]]:
    first, *rest = _COLOUR_CODES.split(text)
    pen, stretches = Pen(), [(first, Pen())]
    for codes, letters in zip(rest[::2], rest[1::2], strict=True):
        pen = _after(pen, codes)
        stretches.append((letters, pen))
    return [stretch for stretch in stretches if stretch[0]]


def _cells(text: str, pen: Pen) -> list[tuple[str, Pen]]:
    blank = (" ", _for_blanks(pen))
    return [blank if letter == " " else (letter, pen) for letter in text]


@lru_cache(maxsize=256)
def _for_blanks(pen: Pen) -> Pen:
    return pen if pen.effects & _SHOWS_ON_A_BLANK else Pen(ground=pen.ground)


@lru_cache(maxsize=256)
def _after(pen: Pen, codes: str) -> Pen:
    """Rich turns an effect off only by a reset."""
    for code in _CODE.findall(codes) or ["0"]:
        number = int(code.partition(";")[0])
        if number == 0:
            pen = Pen()
        elif 30 <= number <= 39 or 90 <= number <= 97:
            pen = pen._replace(ink="" if number == 39 else code)
        elif 40 <= number <= 49 or 100 <= number <= 107:
            pen = pen._replace(ground="" if number == 49 else code)
        else:
            pen = pen._replace(effects=pen.effects | {code})
    return pen

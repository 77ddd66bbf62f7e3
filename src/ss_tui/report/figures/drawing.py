"""The common ground of every picture. This and its users import matplotlib, so import them only to export."""

import io
import os
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from ss_tui.report.lettering import printable, printable_lines

INK, FAINT, WATER, PALE, ALERT = "#1a1a1a", "#666666", "#17608f", "#dcebf5", "#9a4a00"
POINTS_PER_INCH = 72

_WIDE_SCRIPTS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Noto Sans JP",
    "Noto Sans SC",
    "Noto Sans KR",
    "Microsoft YaHei",
    "Malgun Gothic",
    "PingFang SC",
    "WenQuanYi Micro Hei",
    "WenQuanYi Zen Hei",
    "Droid Sans Fallback",
)
_UNDATED: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_one_at_a_time = threading.RLock()


class Drawn(NamedTuple):
    data: bytes
    boxed: set[str]
    """The characters that no font has, which came out as boxes."""


@contextmanager
def drawing() -> Iterator[None]:
    """Our settings whatever the user's matplotlibrc says, with text never read as mathematics."""
    with _one_at_a_time, matplotlib.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(
            {
                "font.family": ["DejaVu Sans", *_wide_script_fonts()],
                "font.size": 9,
                "text.parse_math": False,
                "text.color": INK,
                "svg.hashsalt": "ss-tui",
                "svg.fonttype": "none",
                "pdf.fonttype": 42,
            }
        )
        yield


def _wide_script_fonts() -> list[str]:
    """matplotlib lists the fonts once and keeps that list on disk, so we add those installed since."""
    for path in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):  # It is not a font that matplotlib can draw with.
            fontManager.addfont(path)
            _advance.cache_clear()
    installed = {font.name for font in fontManager.ttflist if os.path.exists(font.fname)}
    return [name for name in _WIDE_SCRIPTS if name in installed]


def encoded(figure: Figure, kind: str) -> Drawn:
    out, boxed = io.BytesIO(), proofread(figure)
    figure.savefig(out, format=kind, dpi=200, metadata=_UNDATED[kind])
    # An SVG holds text, which the reader's own fonts draw.
    return Drawn(out.getvalue(), set() if kind == "svg" else boxed)


def proofread(figure: Figure) -> set[str]:
    """Take out of a finished figure the characters that a file cannot hold, and return those that no font has."""
    characters: set[str] = set()
    for text in figure.findobj(Text):
        if not text.get_text().isprintable():
            text.set_text(printable_lines(text.get_text()))
        characters.update(text.get_text())
    boxed = {character for character in characters if character.isprintable() and not character.isascii()}
    for family in matplotlib.rcParams["font.family"]:
        font = get_font(findfont(FontProperties(family=[family])))
        boxed = {character for character in boxed if not font.get_char_index(ord(character))}
    return boxed


def sheet(width: float, height: float) -> tuple[Figure, Axes]:
    """A blank figure to draw on in points, from the top left."""
    figure = Figure((width / POINTS_PER_INCH, height / POINTS_PER_INCH))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    return figure, axes


def text_width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance(character, bold) for character in text)


@cache
def _advance(character: str, bold: bool) -> float:
    font = FontProperties(size=100, weight="bold" if bold else "normal")
    with_it, without = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in (f"|{character}|", "||"))
    return float(with_it - without) / 100


def wrapped(text: str, width: float, size: float, bold: bool = False) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        line, used = "", 0.0
        for word in printable(paragraph).split():
            too_long = text_width(word, size, bold) > width
            for i, piece in enumerate(word if too_long else [word]):
                addition = f" {piece}" if line and not i else piece
                if line and used + text_width(addition, size, bold) > width + 0.01:
                    lines.append(line)
                    line, used, addition = "", 0.0, piece
                line, used = line + addition, used + text_width(addition, size, bold)
        lines.append(line)
    return lines


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    text = printable(text)[:400]
    if text_width(text, size, bold) <= width:
        return text
    while text and text_width(text + "…", size, bold) > width:
        text = text[:-1]
    return text + "…"

"""Making any text safe and measurable for a terminal, in Unicode or in plain ASCII."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]")
_SPELLED = {
    "λ": "lambda",
    "ω": "omega",
    "ψ": "psi",
    "φ": "phi",
    "π": "pi",
    "θ": "theta",
    "±": "+/-",
    "ß": "ss",
}
_DRAWN = {
    "-": "─━–—·", "|": "│┃║▏▕", "+": "┌┐└┘├┤┬┴┼╭╮╰╯", "o": "●", "#": "█▌▐▉▊▋▍▎", ":": "┊¦", ".": "╌•▄▁▂▃▅▆▇…",
    ">": "►›→", "<": "◄‹←", "^": "▲↑", "v": "▼↓", "x": "×", "=": "═", "'": "‘’▀", '"': "“”", " ": "\u00a0",
}  # fmt: skip
_STAND_INS = {glyph: plain for plain, glyphs in _DRAWN.items() for glyph in glyphs}
_WORDS = re.compile(r"(?:± )?\S+(?: = \S+)?")  # "R0 = 1,400" stays on one line, and so does "± 0.05".
_OLD_TERMINALS = re.compile(r"vt\d+.*|dumb|ansi|sun|wy.*")


class Span(NamedTuple):
    text: str
    tone: str = ""


Line: TypeAlias = list[Span]


@lru_cache(maxsize=1024)
def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def line_width(line: Line) -> int:
    return sum(width_of(span.text) for span in line)


def printable(text: str) -> str:
    """Without the control characters by which a name could command a terminal, or those that XML cannot hold."""
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "", text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def capitalised(phrase: str) -> str:
    """Unlike `str.capitalize`, it leaves the capitals of names alone."""
    return phrase[:1].upper() + phrase[1:]


def to_ascii(text: str) -> str:
    """Cell for cell, so that a finished layout keeps its shape."""
    return text if text.isascii() else "".join(map(_stand_in, text))


def _stand_in(character: str) -> str:
    base = unicodedata.normalize("NFD", _STAND_INS.get(character, character))[0]
    return (base if base.isascii() else "?") * width_of(character)


def wants_ascii(environment: Mapping[str, str], coerced: bool) -> bool:
    """No locale at all is usual over SSH, and no sign of an old terminal.

    Under the C locale Python sets LC_CTYPE to C.UTF-8 itself; `coerced` says that it may have.
    """
    names = (
        ("LC_ALL", "LANG") if coerced and environment.get("LC_CTYPE") == "C.UTF-8" else ("LC_ALL", "LC_CTYPE", "LANG")
    )
    locale = next((environment[name] for name in names if environment.get(name)), "UTF-8")
    return bool(_OLD_TERMINALS.fullmatch(environment.get("TERM", ""))) or "utf8" not in locale.lower().replace("-", "")


class Lettering(NamedTuple):
    ascii: bool = False

    def spell(self, text: str) -> str:
        text = printable(text)
        if self.ascii and not text.isascii():
            return to_ascii("".join(_SPELLED.get(character, character) for character in text))
        return text

    def clip(self, text: str, width: int, keep_end: bool = False) -> str:
        text = self.spell(text)
        if width_of(text) <= width:
            return text
        dots = ("..." if self.ascii else "…")[: max(width, 0)]
        room = width - len(dots)
        return dots + _head(text[::-1], room)[::-1] if keep_end else _head(text, room) + dots

    def fit(self, text: str, width: int, right: bool = False) -> str:
        text = self.clip(text, width)
        gap = " " * (width - width_of(text))
        return gap + text if right else text + gap

    def wrap(self, text: str, width: int) -> list[str]:
        width = max(width, 2)
        lines = []
        for paragraph in text.split("\n"):
            line = ""
            for word in _WORDS.findall(self.spell(paragraph)):
                if line and width_of(line) + 1 + width_of(word) > width:
                    lines.append(line)
                    line = ""
                while (head := _head(word, width)) != word:
                    lines.append(head)
                    word = word[len(head) :]
                line = f"{line} {word}" if line else word
            lines.append(line)
        return lines


def _head(text: str, width: int) -> str:
    head = text[: max(width, 0)]
    while width_of(head) > max(width, 0):
        head = head[:-1]
    return head

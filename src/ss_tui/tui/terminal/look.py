"""Colours and glyphs to suit the terminal."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from rich.style import Style
from textual.theme import Theme

from ss_tui.report.lettering import Lettering

DARK, LIGHT, TERMINAL, MONO = "dark", "light", "terminal", "mono"


class Colours(NamedTuple):
    background: str
    bar: str
    text: str
    faint: str
    rule: str
    accent: str
    water: str
    second: str
    good: str
    warning: str
    error: str


# Every value is in the 256-colour table, which is all that we send.
_COLOURS = {
    DARK: Colours(
        background="#1c1c1c", bar="#303030", text="#dadada", faint="#a8a8a8", rule="#4e4e4e",
        accent="#5fd7ff", water="#5f87af", second="#ffaf5f", good="#87d787", warning="#ffd75f", error="#ff8787",
    ),
    LIGHT: Colours(
        background="#ffffff", bar="#e4e4e4", text="#262626", faint="#585858", rule="#bcbcbc",
        accent="#005f87", water="#005faf", second="#af5f00", good="#005f00", warning="#875f00", error="#af0000",
    ),
}  # fmt: skip
_TERMINAL_TONES = {
    "strong": "bold", "faint": "dim", "rule": "dim", "heading": "bold cyan", "accent": "cyan", "water": "cyan",
    "second": "magenta", "good": "green", "warning": "bold magenta", "error": "bold red", "cursor": "reverse bold",
    "editing": "underline bold", "bar": "", "bar key": "bold cyan", "bar strong": "bold", "bar faint": "dim",
    "answer": "bold reverse green",
}  # fmt: skip

TONES = ("", *_TERMINAL_TONES)


class Look(NamedTuple):
    scheme: str = DARK
    lettering: Lettering = Lettering()
    braille: bool = False

    @property
    def theme_name(self) -> str:
        return f"ss-tui-{self.scheme}" if self.scheme in _COLOURS else "ansi-dark"

    def style(self, tone: str) -> Style:
        return _style(self.scheme, tone)


def choose_scheme(environment: Mapping[str, str], preferred: str) -> str:
    term = environment.get("TERM", "")
    if environment.get("NO_COLOR") or term.startswith("vt") or term == "dumb":
        return MONO
    has_many_colours = (
        not term
        or any(sign in term for sign in ("256", "kitty"))
        or environment.get("COLORTERM") in ("truecolor", "24bit")
    )
    if not has_many_colours:
        return TERMINAL
    if preferred in (DARK, LIGHT, TERMINAL):
        return preferred
    return LIGHT if environment.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15") else DARK


def themes() -> list[Theme]:
    """For the stock widgets, to match our own."""
    return [
        Theme(
            f"ss-tui-{scheme}",
            primary=c.accent,
            secondary=c.faint,
            foreground=c.text,
            background=c.background,
            panel=c.bar,
            dark=scheme == DARK,
        )
        for scheme, c in _COLOURS.items()
    ]


@cache
def _style(scheme: str, tone: str) -> Style:
    if scheme not in _COLOURS:
        style = Style.parse(_TERMINAL_TONES.get(tone) or "none")
        return style.without_color if scheme == MONO else style
    c = _COLOURS[scheme]
    tones = {
        "strong": "bold", "heading": f"bold {c.accent}", "cursor": f"bold {c.background} on {c.accent}",
        "editing": f"bold on {c.bar}", "bar": f"on {c.bar}", "bar key": f"bold {c.accent} on {c.bar}",
        "bar strong": f"bold on {c.bar}", "bar faint": f"{c.faint} on {c.bar}",
        "answer": f"bold {c.background} on {c.good}",
    }  # fmt: skip
    return Style(color=c.text, bgcolor=c.background) + Style.parse(tones.get(tone) or getattr(c, tone or "text"))

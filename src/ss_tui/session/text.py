"""From the bytes of a file, as people save them, to TOML data."""

import codecs
import re
import tomllib
from typing import Any

from ss_tui.errors import InputError

MAX_BYTES = 5 * 2**20
MAX_STUDIES = 500
MAX_NESTING = 20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Closing quotes are optional, so that the scan stays linear on broken files.
_STRING_OR_COMMENT = re.compile(
    r'''("""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|'{3}(?:[^']++|'(?!''))*+'{0,5}'''
    r"""|"(?:[^"\\\n]++|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+)""",
    re.DOTALL,
)
_ODD_SPACES = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ") | dict.fromkeys("\ufeff\u200b\x1a", "")
)
_HINTS = (
    ("[\u201c\u201d\u2018\u2019]", 'Replace the curly quotes with straight ones (").'),
    (r"=\s*-?\.\d", "Write a 0 before the point, as in 0.95."),
    (r"=\s*[\d.,]+\s*(:|\.\.|-)\s*[\d.]", 'Put a range in quotes, as in "1000:2000".'),
    (r"=\s*0,\d", "Use a point for decimals, as in 0.95."),
    (r"=\s*\[?\d+[, ]\d", 'Leave out the separator, as in 1000, or use quotes, as in "1,000".'),
    (r"=\s*(True|TRUE|False|FALSE)\b", "Write true or false in small letters."),
    (r"=\s*(#|$)", "Give a value after the =, or remove the line."),
    (r'=\s*".*\\', "Double each backslash, or use single quotes."),
    (r"""=\s*([^\s"'\[{\d+-]|[\d.]+\s*[%kK])""", 'Put the value in quotes, as in "95%" or "ricker".'),
    (r"^\s*[^\s\[#=][^=]*$", "Write name = value, or start a remark with #."),
)


class Decimal(str):
    """A TOML float with its text intact, since 1.000 and 1.0 need different answers."""


def decode(data: bytes) -> str:
    if len(data) > MAX_BYTES:
        raise InputError("The file is larger than the limit of 5 MB. Split it into several sessions.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = _with_plain_line_ends(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        raise InputError(
            f"Line {line} is not {encoding.upper()} text. Save the file as UTF-8 (in Notepad: File, Save As, Encoding)."
        ) from None
    return _with_plain_line_ends(text)


def has_comments(text: str) -> bool:
    return "#" in text and any(token[0].startswith("#") for token in _STRING_OR_COMMENT.finditer(text))


def parse_toml(text: str) -> dict[str, Any]:
    pieces = _STRING_OR_COMMENT.split(text)
    pieces[::2] = [
        piece if piece.isascii() and "\x1a" not in piece else piece.translate(_ODD_SPACES) for piece in pieces[::2]
    ]
    _check_limits("s".join(pieces[::2]))
    text = "".join(pieces)
    try:
        return tomllib.loads(text, parse_float=lambda digits: Decimal(digits.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text)) from None
    except ValueError:
        raise InputError("The file holds a number with thousands of digits. Counts go up to 1,000,000,000.") from None


def check_study_count(count: int) -> None:
    if count > MAX_STUDIES:
        raise InputError(
            f"A session holds at most {MAX_STUDIES} studies, and this has {count:,}. Split it into several."
        )


def _with_plain_line_ends(text: str) -> str:
    return re.sub(r"\r+\n|\r", "\n", text) if "\r\r\r" not in text else text.replace("\r", "\n")


def _check_limits(syntax: str) -> None:
    """Before parsing, which is slow on large files and recursive on deep ones."""
    check_study_count(len(re.findall(r"\[\[[ \t]*+study[ \t]*+\]\]", syntax, re.IGNORECASE)))
    too_deep = InputError(f"The file is nested more than {MAX_NESTING} levels deep, which no session needs.")
    if re.search(rf"(?:\.[\w \t-]++){{{MAX_NESTING}}}", syntax):
        raise too_deep
    depth = 0
    for bracket in re.sub(r"[^][{}]+", "", syntax):
        depth = depth + 1 if bracket in "[{" else max(0, depth - 1)
        if depth > MAX_NESTING:
            raise too_deep


def _explain(message: str, text: str) -> str:
    lines = text.split("\n")
    place = re.search(r"\(at line (\d+), column \d+\)$", message)
    number = int(place[1]) if place else len(text.rstrip("\n").split("\n"))
    line = lines[number - 1].strip()[:70]
    if re.search("overwrite|twice|redefine", message):
        hint = "This is given twice. Remove one, or start the next study with [[study]]."
    else:
        hint = next(
            (hint for pattern, hint in _HINTS if re.search(pattern, line)),
            f"{message.split(' (at ')[0][:80]}.",
        )
    return f"Line {number} cannot be read: {line}\n{hint}"

"""What a character or an escape sequence is called, in the encodings of xterm, PuTTY, rxvt, Linux and kitty.

A key that types something is named by its character, except "space". Kitty's codes are from
https://sw.kovidgoyal.net/kitty/keyboard-protocol/.
"""

import re
import sys

_CONTROLS = {"\r": "enter", "\n": "enter", "\t": "tab", "\x08": "backspace", "\x7f": "backspace", "\x1b": "escape"}
_BY_LETTER = {
    "A": "up", "B": "down", "C": "right", "D": "left", "H": "home", "F": "end", "Z": "shift+tab",
    "P": "f1", "Q": "f2", "R": "f3", "S": "f4",
}  # fmt: skip
_BY_NUMBER = {
    1: "home", 2: "insert", 3: "delete", 4: "end", 5: "pageup", 6: "pagedown", 7: "home", 8: "end",
    11: "f1", 12: "f2", 13: "f3", 14: "f4", 15: "f5", 17: "f6", 18: "f7", 19: "f8", 20: "f9", 21: "f10",
    23: "f11", 24: "f12",
}  # fmt: skip
_LINUX_CONSOLE = {"A": "f1", "B": "f2", "C": "f3", "D": "f4", "E": "f5"}
_KEYPAD = dict(zip("jklmnopqrstuvwxyX", "*++-./0123456789=", strict=True)) | {"M": "enter"}
# PuTTY's Num Lock, slash, star and minus are other terminals' F1 to F4.
_PUTTY_KEYPAD_TOP = {"P": "", "Q": "/", "R": "*", "S": "-"}
_KITTY_KEYPAD_KEYS = [
    *"0123456789./*-+", "enter", "=", ",",
    "left", "right", "up", "down", "pageup", "pagedown", "home", "end", "insert", "delete",
]  # fmt: skip
_KITTY_KEYPAD = dict(enumerate(_KITTY_KEYPAD_KEYS, 57399))
_KITTY_OTHER_KEYS = range(57344, 63744)
_SHIFT, _ALT, _CTRL, _CAPS_LOCK, _NUM_LOCK = 1, 2, 4, 64, 128
_KITTY_RELEASE = 3
_NUMBERED = re.compile(r"\x1b\[([0-9:;]*)([A-Z~u])")


def name_character(character: str) -> str:
    """Empty for one that is no key."""
    if character in _CONTROLS:
        return _CONTROLS[character]
    if "\x01" <= character <= "\x1a":
        return f"ctrl+{chr(ord(character) + 96)}"
    if character.isspace():
        return "space"
    return character if character.isprintable() else ""


def is_keypad(sequence: str) -> bool:
    return sequence.startswith("\x1bO") and sequence[2:] in _KEYPAD


def name_sequence(sequence: str, putty_keypad: bool = False) -> list[str]:
    """Usually one key, and none for a bare modifier, a lock or anything unknown."""
    last = sequence[-1]
    if sequence.startswith("\x1b[["):
        names = [_LINUX_CONSOLE.get(last, "")]
    elif sequence.startswith("\x1bO"):
        known = _BY_LETTER | _KEYPAD | (_PUTTY_KEYPAD_TOP if putty_keypad else {})
        names = [known.get(sequence[2:], "")]
    elif parts := _NUMBERED.fullmatch(sequence):
        names = _name_numbered(parts[1], last)
    else:
        names = []
    return [name for name in names if name]


def _name_numbered(parameters: str, last: str) -> list[str]:
    codes, modifiers, text, *_ = ([int(n or 0) for n in field.split(":")] for field in f"{parameters};;".split(";"))
    if modifiers[1:] == [_KITTY_RELEASE]:
        return []
    held = max(modifiers[0] - 1, 0)
    if last == "u" and text[0]:
        return [name_character(chr(code)) for code in text if code <= sys.maxunicode]
    if last == "u":
        name = _name_kitty_code(codes[0])
        if len(name) == 1 and held & ~(_SHIFT | _CAPS_LOCK | _NUM_LOCK) == 0:
            return [_shifted(name, codes, held)]
    else:
        name = _BY_NUMBER.get(codes[0], "") if last == "~" else _BY_LETTER.get(last, "")
    return [_modified(name, held)] if name else []


def _name_kitty_code(code: int) -> str:
    if code in _KITTY_OTHER_KEYS:
        return _KITTY_KEYPAD.get(code, "")
    return name_character(chr(code)) if code <= sys.maxunicode else ""


def _shifted(character: str, codes: list[int], held: int) -> str:
    """What a key types when the terminal does not say. Shift and 5 must never be taken for 5."""
    if character.isalpha():
        return character.upper()[0] if bool(held & _SHIFT) != bool(held & _CAPS_LOCK) else character
    if held & _SHIFT and codes[0] not in _KITTY_KEYPAD:
        return _name_kitty_code(codes[1]) if len(codes) > 1 else ""
    return character


def _modified(name: str, held: int) -> str:
    held &= ~(_CAPS_LOCK | _NUM_LOCK)
    # A classic terminal sends these the same with Shift as without.
    if not held or (held == _SHIFT and name in ("enter", "space", "backspace", "escape", "shift+tab")):
        return name
    prefix = {_SHIFT: "shift", _ALT: "alt", _CTRL: "ctrl"}.get(held)
    return f"{prefix}+{name}" if prefix else ""

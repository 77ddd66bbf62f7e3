"""Values as people type them: the one parser behind cells, arguments and files."""

import math
import re
from decimal import Decimal
from typing import Any

from ss_tui.errors import InputError, folded, quoted
from ss_tui.model.fields import Setting
from ss_tui.model.kinds import Kind, Span, Typed, whole_number
from ss_tui.numbers import exact

_LONGEST = 80


_LOOKALIKES = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f\t", " ")
    | dict.fromkeys("\u2212\u2013\u2014", "-")
    | {"\u2019": "'", "\u2026": "..", "\u200b": "", "\ufeff": ""}
)
_QUOTES = "\"'\u201c\u201d\u2018 "
_DECIMAL = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?P<mark>[, '_])[0-9]{3}((?P=mark)[0-9]{3})*(\.[0-9]*)?")
_ONE_COMMA = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_POINT_GROUPED = re.compile(r"\+?[1-9][0-9]{0,2}(\.[0-9]{3})+")
_RANGE_MARK = re.compile(r":|\.{2,}| to |(?<=[0-9%k.]) *-")
_TIMES = re.compile("[*×]")
_PLUS_OR_MINUS = re.compile(r"±|(?<=[0-9%k.]) *\+/?[-\u2212]")
_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Span):
        return str(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, int) and value.bit_length() > 1000:
        return hex(value)
    return str(value).encode("utf-8", "replace").decode()


def stored(value: object) -> Typed:
    """The form that a study keeps, which survives a trip through TOML unchanged."""
    text = as_text(value)
    if text in ("true", "false"):
        return text == "true"
    if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text):
        return int(text)
    # As a float, 1.000 would become a plain 1 and the doubt about a thousand would be lost.
    doubtful = _POINT_GROUPED.fullmatch(text) and text.endswith("0")
    if not doubtful and re.fullmatch(r"-?(0|[1-9][0-9]{0,14})\.[0-9]{1,20}|-?[1-9](\.[0-9]+)?e-[0-9]{1,2}", text):
        return float(text)
    return text


def is_product(value: Typed) -> bool:
    """Such as .65*.3, for a survival and a detection that are known apart."""
    factors = _TIMES.split(as_text(value)[: _LONGEST + 1])
    return len(factors) > 1 and all(factor.strip() for factor in factors) and len(as_text(value)) <= _LONGEST


def split_error(value: object) -> tuple[str, str] | None:
    """The value and the standard error of 0.9±0.03. None if it has not that form."""
    parts = _PLUS_OR_MINUS.split(as_text(value)[: 2 * _LONGEST])
    return (parts[0].strip(_QUOTES), parts[1].strip(_QUOTES)) if len(parts) == 2 else None


def parse_switch(value: Typed) -> bool:
    text = _tidy(value)
    if text not in _TRUTHS:
        raise InputError(f"must be true or false, not {quoted(as_text(value))}.")
    return _TRUTHS[text]


def parse_number(value: Typed, kind: Kind) -> float:
    """Raises an InputError whose message reads on from the name of the value."""
    text = _tidy(value)

    def refusal(hint: str = "", meant: str = "") -> InputError:
        got = f", not {quoted(as_text(value).strip())}" if text else ""
        return InputError(f"must be {kind.allowed}{got}. {hint}".strip(), meant)

    if split_error(text):
        raise refusal("Only a guess takes a standard error, as in 0.9±0.03.")
    if kind.percent and kind.high <= 100 and is_product(text):
        factors = (parse_number(factor, kind) for factor in _TIMES.split(text))
        product = float(f"{math.prod(factors):.15g}")
        if not kind.admits(product):
            raise refusal()
        return product
    digits, factor = text, Decimal(1)
    if text.endswith("%") and kind.percent:
        digits, factor = text[:-1].rstrip(), Decimal("0.01")
    elif text.endswith("k") and kind.thousands:
        digits, factor = text[:-1].rstrip(), Decimal(1000)
    if kind.thousands and _POINT_GROUPED.fullmatch(text) and (kind.whole or text.endswith("0")):
        meant = text.replace(".", "")
        raise refusal(f"Did you mean {meant}? Write thousands without a point.", meant)
    if _ONE_COMMA.fullmatch(digits) and not (kind.thousands and factor == 1):
        raise InputError(f"is unclear as {quoted(text)}. Write {_readings(text, kind)}.")
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped["mark"], "")
    elif not kind.whole or factor != 1:
        digits = digits.replace(",", ".")
    if len(digits) > _LONGEST or not _DECIMAL.fullmatch(digits):
        raise refusal()
    number = float(Decimal(digits) * factor) + 0.0
    if not kind.admits(number):
        if kind.percent and factor == 1 and 2 <= number <= 100 and kind.admits(number / 100):
            raise refusal(f"Did you mean {number / 100:g} ({number:g}%)?", f"{number / 100:g}")
        if kind.percent and factor == 1 and kind.high == 1 and 1 < number < 2:
            raise refusal(f"For {number:g}%, type the % sign.")
        raise refusal()
    if kind.whole and number != int(number):
        raise refusal()
    return int(number) if number == int(number) else number


def parse_setting(value: Typed, setting: Setting) -> Any:
    if isinstance(setting.choices, range):
        return parse_number(value, whole_number(setting.choices[0], setting.choices[-1]))
    if isinstance(setting.default, bool):
        return parse_switch(value)
    for choice in setting.choices:
        if folded(as_text(choice)) == folded(as_text(value)):
            return choice
    raise InputError(f"must be {setting.allowed}, not {quoted(as_text(value))}.")


def parse_setting_range(value: Typed, setting: Setting) -> Any:
    """A setting that is effort may be a Span."""
    if setting.effort and isinstance(setting.choices, range):
        return parse_input(value, whole_number(setting.choices[0], setting.choices[-1]))
    return parse_setting(value, setting)


def split_range(value: Typed) -> tuple[str, str]:
    """The minimum and maximum as typed. The maximum is empty for a single value."""
    text = as_text(value).translate(_LOOKALIKES).strip(_QUOTES)
    if len(text) > 2 * _LONGEST or split_error(text):
        return text, ""
    if text.startswith("[") and text.endswith("]"):
        inside = text[1:-1]
        parts = inside.split(", " if ", " in inside else ",")
        is_pair = len(parts) == 2 and not re.match(r"0[0-9]", parts[1])
        return (parts[0].strip(), parts[1].strip()) if is_pair else (text, "")
    mark = re.search(":", text) or _RANGE_MARK.search(text.lower())
    if mark is None or mark[0].startswith("..."):
        return text, ""
    return text[: mark.start()].strip(), text[mark.end() :].strip()


def parse_input(value: Typed, kind: Kind) -> float | Span:
    low_text, high_text = split_range(value)
    low = parse_number(low_text, kind)
    if not high_text:
        return low
    high = parse_number(high_text, kind)
    # In 1-2k or 0.5-90%, the unit may or may not be meant for both ends.
    unit = high_text[-1].lower()
    if low and low_text[-1].lower() != unit and (unit == "%" or (unit == "k" and 1000 * low <= high)):
        raise InputError(f"is unclear as a range. Write {unit} after both ends, or after neither.")
    if high == low or (high == 0 and low > 0):
        return low
    if high < low:
        raise InputError(f"has its maximum below its minimum. Did you mean {high}:{low}?", f"{high}:{low}")
    return Span(low, high)


def shown(value: float | Span) -> str:
    return f"{exact(value.low)}:{exact(value.high)}" if isinstance(value, Span) else exact(value)


def _tidy(value: Typed) -> str:
    return as_text(value).translate(_LOOKALIKES).strip(_QUOTES).strip().lower()


def _readings(text: str, kind: Kind) -> str:
    as_decimal = text.replace(",", ".")
    return f"{text.replace(',', '')} or {as_decimal}" if kind.high >= 1000 else f"{kind.allowed}, with a point"

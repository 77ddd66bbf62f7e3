"""Numbers as they are shown, everywhere."""

import math
from collections.abc import Iterable
from typing import Any, TypeAlias

from numpy.typing import NDArray

Num: TypeAlias = NDArray[Any]
"""One number for each point of a range or each simulated run, or a single one that broadcasts."""

BLANK = "-"


def exact(number: float) -> str:
    """An input, with the digits that it was typed with."""
    if number == int(number) and abs(number) < 1e15:
        return f"{int(number):,}"
    return f"{number:,.10g}"


def aligned(numbers: Iterable[float]) -> list[str]:
    """A column of inputs, with their decimal points in line."""
    texts = [exact(number) for number in numbers]
    decimals = max(len(text.partition(".")[2]) for text in texts)
    if not decimals or any("e" in text for text in texts):
        return texts
    return [f"{whole}.{part:0<{decimals}}" for whole, _, part in (text.partition(".") for text in texts)]


def significant(number: float | None, digits: int = 3) -> str:
    """An error or a half-width."""
    if number is None or not math.isfinite(number):
        return BLANK
    if number == 0:
        return "0"
    rounded = float(f"{number:.{digits}g}")
    if abs(rounded) < 1e-7:
        return f"{rounded:.{digits - 1}e}"
    return f"{rounded:,.{max(0, digits - 1 - math.floor(math.log10(abs(rounded))))}f}"


def amount(number: float | None) -> str:
    """A planning value or a mean: whole where it is large, and never rounded up to a certain 1."""
    if number is not None and 100 <= abs(number) < math.inf:
        return f"{number:,.0f}"
    return significant(number, 5 if number is not None and 0.9995 <= number < 1 else 3)


def headcount(number: float | None) -> str:
    """An expected number of animals."""
    if number is None or not math.isfinite(number):
        return BLANK
    return f"{number:,.0f}" if number >= 99.95 or number < 1e-9 else f"{number:.1f}"


def money(number: float) -> str:
    return f"{number:,.2f}".removesuffix(".00")


def percent(share: float | None) -> str:
    if share is None or not math.isfinite(share):
        return BLANK
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 else f"{share:.1%}"


def finite(number: Any) -> float | None:
    return float(number) if math.isfinite(number) else None

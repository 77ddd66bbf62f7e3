"""The kinds of value that an input or an option may hold."""

from typing import NamedTuple, TypeAlias

Typed: TypeAlias = bool | int | float | str
"""What a study keeps: a number where the text was plainly one, and otherwise the text."""
MAX_COUNT = 10**9


class Kind(NamedTuple):
    allowed: str
    low: float
    high: float
    whole: bool = False
    percent: bool = False
    thousands: bool = False
    """Whether 1,500 is surely fifteen hundred. For a dose it may as well be one and a half."""
    exclusive: bool = False

    def admits(self, number: float) -> bool:
        return self.low < number < self.high if self.exclusive else self.low <= number <= self.high


class Span(NamedTuple):
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low}:{self.high}"


def whole_number(low: int, high: int) -> Kind:
    return Kind(f"a whole number from {low:,} to {high:,}", low, high, whole=True, thousands=True)


COUNT = whole_number(0, MAX_COUNT)
PROBABILITY = Kind("a probability from 0 to 1", 0, 1, percent=True)
CHANCE = Kind("above 0 and below 1", 0, 1, percent=True, exclusive=True)
DEVIATION = Kind("a standard deviation from 0 to 0.5", 0, 0.5, percent=True)
CHANGE = Kind("a change in survival from -1 to 1", -1, 1, percent=True)
RATIO = Kind("a number from 0 to 100", 0, 100, percent=True)
# Low enough that 95, typed for 95%, is refused.
SURVIVAL_RATIO = Kind("a ratio from 0 to 20", 0, 20, percent=True)
MEASURE = Kind("a number from -1,000,000,000 to 1,000,000,000", -1e9, 1e9)
LEVEL = MEASURE._replace(percent=True)
POSITIVE = Kind("a number above 0 and below 1,000,000,000", 0, 1e9, percent=True, exclusive=True)
PRICE = Kind("an amount from 0 to 1,000,000,000", 0, 1e9, thousands=True)
ERROR = Kind("a standard error from 0 to 1,000,000,000", 0, 1e9, percent=True)
BUDGET = Kind("an amount above 0 and below 10^15", 0, 1e15, thousands=True, exclusive=True)

"""Dates and times as PTAGIS, ATLAS and spreadsheets spell them. They feed warnings and guesses, and never a count."""

import re
from collections.abc import Iterable
from datetime import date
from functools import lru_cache

UNREADABLE = 0
YEAR = 365
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_HOUR = re.compile(r"[ T,]+[0-9]{1,2}$")
_CLOCK = re.compile(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?[0-9.]{0,10} ?([ap]?)", re.IGNORECASE)
_SERIAL = re.compile(r"([2-6][0-9]{4})(?:[.,]([0-9]{1,20}))?")
_SERIAL_ORIGIN = date(1899, 12, 30).toordinal()
_MOST_KEPT = 100_000


class Calendar(dict[str, int]):
    """The day's number for the text of a time up to its first colon.

    A season has few such texts, so looking them up is many times quicker than parsing each row's own.
    """

    def __init__(self, sample: Iterable[str]) -> None:
        """4/5/2022 is in April, as PTAGIS means it, unless another date in the sample shows that days come first."""
        days = {_without_hour(text.partition(":")[0]) for text in sample}
        self._day_first = any(_day_number(day, True) and not _day_number(day, False) for day in days)

    def __missing__(self, text: str) -> int:
        if len(self) > _MOST_KEPT:
            self.clear()
        self[text] = _day_number(_without_hour(text), self._day_first)
        return self[text]

    def day(self, text: str) -> int:
        return self[text.partition(":")[0]]

    def moment(self, text: str) -> float:
        """In days."""
        day = self.day(text)
        if day == UNREADABLE:
            return day
        if clock := _CLOCK.search(text):
            hour = int(clock[1])
            if clock[4]:
                hour = hour % 12 + (12 if clock[4] in "pP" else 0)
            return day + (3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0)) / 86400
        serial = _SERIAL.fullmatch(text.strip())
        return day + float(f"0.{serial[2] or 0}") if serial else day


def day_text(day: int) -> str:
    return date.fromordinal(day).isoformat()


def _without_hour(text: str) -> str:
    text = text.strip()[:40]
    without = _HOUR.sub("", text)
    return without if len(re.findall("[0-9]+|[A-Za-z]{3,}", without)) >= 3 or len(without) == 8 else text


@lru_cache(maxsize=4096)
def _day_number(text: str, day_first: bool) -> int:
    if serial := _SERIAL.fullmatch(text):
        return _SERIAL_ORIGIN + int(serial[1])
    numbers = re.findall("[0-9]+", text)
    named = [month for month, name in enumerate(_MONTHS, 1) if name in text.lower()]
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if named and len(numbers) >= 2:
        day, year = numbers[1::-1] if len(numbers[0]) == 4 else numbers[:2]
        month = str(named[0])
    elif len(numbers) < 3:
        return UNREADABLE
    elif len(numbers[0]) == 4:
        year, month, day = numbers[:3]
    elif day_first or "." in text:
        day, month, year = numbers[:3]
    else:
        month, day, year = numbers[:3]
    century = 0 if len(year) > 2 else 1900 if int(year) >= 70 else 2000
    try:
        return date(century + int(year), int(month), int(day)).toordinal()
    except (ValueError, OverflowError):
        return UNREADABLE

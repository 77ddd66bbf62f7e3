"""Dates and times as receivers, PTAGIS, ATLAS and spreadsheets spell them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

import numpy as np

from ss_tui.histories.lookup import LONGEST_SLICE, Lookup, Whole, looked_up, looked_up_slices

UNREADABLE = 0
HOUR, DAY = 3600, 86400
YEAR = 365 * DAY
"""In seconds, as all moments are."""
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_HOUR = re.compile(r"[ T,]+([0-9]{1,2})$")
_PAST_THE_HOUR = re.compile(r":([0-5][0-9])(?::([0-5][0-9]))?[0-9.,]{0,10} ?(?:([ap])\.?m)?", re.IGNORECASE)
_SERIAL = re.compile(r"([2-6][0-9]{4})(?:[.,]([0-9]{1,20}))?")
_SERIAL_ORIGIN = date(1899, 12, 30).toordinal()
_DATE = re.compile(
    rf"[0-9]{{1,4}}([-/. ]) ?[0-9]{{1,2}}\1 ?[0-9]{{1,4}}([ T,].*)?|.*[0-9].*({'|'.join(_MONTHS)}).*[0-9]{{2}}.*"
    rf"|({'|'.join(_MONTHS)})[a-z.]* [0-9]{{1,2}},? [0-9]{{2}}.*",
    re.IGNORECASE,
)
_MORNING, _AFTERNOON = 1, 2
_MISCUT = -1
_PLAIN_CLOCK = re.compile(r":[0-9]{2}(:[0-9]{2})?(?:\.[0-9]+)?(?:( ?[AP]M)|Z| UTC)?$")
_SHAPES = bytes.maketrans(b"123456789P", b"000000000A")


class Calendar:
    """A time is split at its first colon. A season has few texts on either side, so each is parsed only once."""

    def __init__(self, sample: Iterable[str], day_first: bool = False) -> None:
        """4/5/2022 is in April, as PTAGIS means it, unless another date in the sample shows that days come first."""
        days = {_day_and_hour(start)[0] for start in {text.partition(":")[0] for text in sample}}
        shown = {order for day in days for order in (True, False) if _reads_only_as(day, order)}
        self.day_first = True in shown or (day_first and not shown)
        self.is_contradicted = False
        """Whether a date has been met that can only be read the other way round."""
        self._is_confirmed = bool(shown)
        self._two_ways = ""
        self._hours = Lookup(self._hour)
        self._remainders = Lookup(_past_the_hour)
        self._moments = Lookup(self.moment)

    @property
    def ambiguous(self) -> str:
        """A date that could be read either way round, if no other that was read has settled it."""
        return "" if self._is_confirmed else self._two_ways

    def moment(self, text: str) -> int:
        before, _, after = text.partition(":")
        hour, (half, seconds) = self._hours[before], divmod(self._remainders[f":{after}"], HOUR)
        if hour == UNREADABLE or not half:
            return hour and hour + seconds
        return hour - hour % DAY + hour % (12 * HOUR) + (half - _MORNING) * 12 * HOUR + seconds

    def moments(self, texts: Sequence[str]) -> Whole:
        """As `moment`, for a whole column. Where all end as the first does, their clocks are read as bytes."""
        clock = _PLAIN_CLOCK.search(texts[0])
        if clock is None:
            return looked_up(self._moments, texts)
        joined = "\n".join(texts).encode() + b"\n"
        characters = np.frombuffer(joined, np.uint8)
        ends = np.flatnonzero(characters == ord("\n"))
        starts, colons = np.concatenate([[0], ends[:-1] + 1]), ends - len(clock[0])
        lengths = colons - starts
        if len(ends) != len(texts) or lengths.min() < 1 or lengths.max() > LONGEST_SLICE:
            return looked_up(self._moments, texts)
        clocks = np.ndarray(len(joined) - len(clock[0]), f"S{len(clock[0])}", joined, strides=1)[colons].tobytes()
        hour = looked_up_slices(self._hours, joined, starts, lengths)
        if (hour == _MISCUT).any() or clocks.translate(_SHAPES) != clock[0].encode().translate(_SHAPES) * len(texts):
            return looked_up(self._moments, texts)

        def two_digits(offset: int) -> Whole:
            return 10 * characters[colons + offset].astype(np.int64) + characters[colons + offset + 1] - 11 * ord("0")

        seconds = 60 * two_digits(1) + (two_digits(4) if clock[1] else 0)
        half = np.where(characters[ends - 2] == ord("P"), _AFTERNOON, _MORNING) if clock[2] else 0
        by_halves = hour - hour % DAY + hour % (12 * HOUR) + (half - _MORNING) * 12 * HOUR
        return np.where(hour == UNREADABLE, UNREADABLE, np.where(half, by_halves, hour) + seconds)

    def _hour(self, text: str) -> int:
        day, hour = _day_and_hour(text)
        if ":" in text:
            return _MISCUT
        if serial := _SERIAL.fullmatch(day):
            return (_SERIAL_ORIGIN + int(serial[1])) * DAY + round(float(f"0.{serial[2] or 0}") * DAY)
        number, other = _day_number(day, self.day_first), _day_number(day, not self.day_first)
        self.is_contradicted |= bool(other) and not number
        self._is_confirmed |= bool(number) and not other
        if number and other and number != other:
            self._two_ways = self._two_ways or day
        return number * DAY + hour * HOUR if number else UNREADABLE


def is_date(text: str) -> bool:
    """Written as one, and not merely a number that could be a spreadsheet's."""
    day = _day_and_hour(text.partition(":")[0])[0]
    return bool(_DATE.fullmatch(day)) and bool(_day_number(day, False) or _day_number(day, True))


def date_of(moment: int) -> date:
    return date.fromordinal(moment // DAY)


def _reads_only_as(day: str, day_first: bool) -> bool:
    return bool(_day_number(day, day_first)) and not _day_number(day, not day_first)


def _day_and_hour(text: str) -> tuple[str, int]:
    text = text.strip()[:40]
    if hour := _HOUR.search(text):
        day = text[: hour.start()]
        if len(re.findall("[0-9]+|[A-Za-z]{3,}", day)) >= 3 or len(day) == 8:
            return day, min(int(hour[1]), 23)
    return text, 0


def _past_the_hour(text: str) -> int:
    """The seconds, and an hour more for AM or two for PM."""
    clock = _PAST_THE_HOUR.match(text)
    if clock is None:
        return 0
    half = {"": 0, "a": _MORNING, "p": _AFTERNOON}[(clock[3] or "").lower()]
    return half * HOUR + 60 * int(clock[1]) + int(clock[2] or 0)


@lru_cache(maxsize=4096)
def _day_number(text: str, day_first: bool) -> int:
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

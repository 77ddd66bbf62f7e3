"""What the cells of a table with a column for each site may say, each as one character."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.histories.dates import is_date
from ss_tui.histories.lookup import Lookup
from ss_tui.histories.table import ERROR_CELL

ZERO, ONE, TWO, MORE, NO, YES, CROSS, DATE, ABSENT, ERROR, OTHER = CODES = "0129NYXD_#?"
_SPELLINGS = {
    "false": ZERO,
    "true": ONE,
    **dict.fromkeys(("n", "no"), NO),
    **dict.fromkeys(("y", "yes"), YES),
    **dict.fromkeys(("x", "×", "✓", "✔"), CROSS),
    **dict.fromkeys(("", "na", "n/a", "#n/a", "nan", "nat", "null", ".", "-"), ABSENT),
}
_NO_DIGITS = str.maketrans("", "", ZERO + ONE)
# With any decimals or exponent that a program adds, but not 1,000.
_ZERO_OR_ONE = re.compile(r"([01])(?:\.0+|,00?)?(?:[eE][+-]?0+)?")
_WHOLE = re.compile(r"([1-9][0-9]{0,8})(?:[.,]0{1,2})?")


class Style(NamedTuple):
    """A way to write seen and not seen. The columns of a table's sites have the same one."""

    seen: str
    missed: str
    words: str
    advice: str


DIGITS = Style(ONE, ZERO, "0 and 1", "Write 1 for seen and 0 for not.")
DATES = Style(DATE, ZERO, "dates", "Write a date for seen, and nothing for not.")
STYLES = (
    DIGITS,
    Style(YES, NO, "Y and N", "Write Y for seen and N for not."),
    Style(CROSS, ZERO, "X", "Write X for seen, and nothing for not."),
    DATES,
)


class Coder:
    def __init__(self, is_sheet: bool) -> None:
        """In text, #N/A is one more way to write nothing. In a workbook it is a formula that failed."""
        self._is_sheet = is_sheet
        self._codes, self._is_date = Lookup(self._code), Lookup(is_date)

    def codes(self, cells: Sequence[str]) -> str:
        joined = ",".join(cells)
        digits = joined[::2]
        if len(joined) == 2 * len(cells) - 1 and not digits.translate(_NO_DIGITS):
            return digits
        return "".join(map(self._codes.__getitem__, cells))

    def profile(self, cells: Sequence[str]) -> Counter[str]:
        codes = self.codes(cells)
        return Counter({code: codes.count(code) for code in CODES if code in codes})

    def _code(self, cell: str) -> str:
        cell = cell.strip()
        if cell.startswith("#") and ERROR_CELL.fullmatch(cell) and (self._is_sheet or cell != "#N/A"):
            return ERROR
        if code := _SPELLINGS.get(cell.casefold()):
            return code
        if digit := _ZERO_OR_ONE.fullmatch(cell):
            return digit[1]
        if number := number_in(cell):
            return TWO if number == 2 else MORE
        return DATE if self._is_date[cell.partition(":")[0]] else OTHER


def number_in(cell: str) -> int:
    """0 for whatever is not a whole number."""
    whole = _WHOLE.fullmatch(cell.strip())
    return int(whole[1]) if whole else 0


def style_of(profile: Counter[str]) -> Style:
    return max(STYLES, key=lambda style: (profile[style.seen], profile[style.missed]))


def holds_codes(profile: Counter[str], style: Style) -> bool:
    """A slip of the finger does not disqualify a column: it gets its line number instead."""
    codes = profile[style.seen] + profile[style.missed] + profile[ERROR]
    above_one = profile[TWO] + profile[MORE] if style is DIGITS else 0
    has_misses = profile[ABSENT] > codes / 4 or profile[style.missed] > 0
    slips = profile.total() - codes - profile[ABSENT] - above_one
    return codes > 0 and slips <= max(1, codes / 4) and (has_misses or above_one <= codes / 10)

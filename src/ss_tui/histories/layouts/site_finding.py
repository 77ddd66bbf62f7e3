"""Which of a table's columns are sites, on the evidence of their names and of what they hold."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ss_tui.histories.column_names import is_release_name, is_tag_name, is_trait_name
from ss_tui.histories.layouts.animal_rows import count_columns
from ss_tui.histories.layouts.cell_codes import (
    ABSENT,
    DATE,
    DATES,
    DIGITS,
    MORE,
    STYLES,
    TWO,
    ZERO,
    Coder,
    Style,
    holds_codes,
    number_in,
)
from ss_tui.histories.site_names import plain_name
from ss_tui.histories.table import Table

Profiles = Sequence[Counter[str]]
"""How often each column has each code."""

_ENOUGH_ROWS = 20
"""For a column of 0 and 1 not to be the sum of others by chance."""
_ENOUGH_SITES = 3


def sample_profiles(table: Table) -> list[Counter[str]]:
    coder = Coder(table.text.is_sheet)
    return [coder.profile(table.sample_of(column)) for column in range(table.width)]


def site_columns_of(table: Table, profiles: Profiles) -> tuple[list[int], list[int]]:
    """The sites, and any columns that only add them up. Digits win over the dates or flags that go with them."""
    runs = [_longest_run(table, profiles, style) for style in STYLES]
    run = runs[0] if len(runs[0]) >= _ENOUGH_SITES else max(runs, key=len)
    sums = _sums(table, run)
    return [column for column in run if column not in sums], sums


def _longest_run(table: Table, profiles: Profiles, style: Style) -> list[int]:
    """Neighbouring columns of codes, and any of numbers or blanks between them."""
    counts = count_columns(table)
    series = {stem for name in table.header if (stem := re.sub("[0-9]+$", "", plain_name(name))) != plain_name(name)}

    def could_be_site(column: int) -> bool:
        name, profile = table.header[column] if table.header else "unnamed", profiles[column]
        starts_series = plain_name(name) in series and f"{plain_name(name)}1" not in map(plain_name, table.header)
        if not name or is_tag_name(name) or (is_trait_name(name) and not starts_series):
            return False
        if column in counts and (len(name) > 1 or not profile[style.missed]):
            return False
        return holds_codes(profile, style) or set(profile) <= ({ABSENT, TWO, MORE} if style is DIGITS else {ABSENT})

    longest: list[int] = []
    for is_run, run in groupby(range(table.width), could_be_site):
        coded = [column for column in run if is_run and holds_codes(profiles[column], style)]
        if coded and coded[-1] - coded[0] >= len(longest):
            longest = list(range(coded[0], coded[-1] + 1))
    if style is DATES:
        return _from_release_date(table, longest, profiles)
    return longest if style is DIGITS or any(profiles[column][style.seen] for column in longest) else []


def _from_release_date(table: Table, run: list[int], profiles: Profiles) -> list[int]:
    """Dates of tagging and of activation come before that of release, and every animal has them all."""
    full = 0
    while full < len(run) and set(profiles[run[full]]) == {DATE}:
        full += 1
    releases = [i for i in range(full) if is_release_name(table.names[run[i]])]
    sites = run[releases[-1] if releases else max(full - 1, 0) :]
    has_gaps = sum(bool(profiles[i][DATE] and (profiles[i][ABSENT] or profiles[i][ZERO])) for i in sites)
    return sites if has_gaps >= 2 else []


def _sums(table: Table, run: Sequence[int]) -> list[int]:
    """Columns in or beside the run that add up all those to one side of them, with or without the release."""
    if len(run) < 2:
        return []
    columns = sorted({*run, *count_columns(table), min(run[-1] + 1, table.width - 1)})
    coder, styles_seen = Coder(table.text.is_sheet), [style.seen for style in STYLES]
    numbers = {}
    for i in columns:
        cells = table.sample_of(i)[:300]
        codes = coder.codes(cells)
        numbers[i] = np.array([number_in(cell) or code in styles_seen for cell, code in zip(cells, codes, strict=True)])
    sums: list[int] = []
    for column in [*columns[::-1][:6], *columns[:2]]:
        before, after = ([i for i in run if side(i) and i not in sums] for side in (column.__gt__, column.__lt__))
        for parts in (before, before[1:], before[:-1], after, after[1:]):
            if column not in sums and _adds_up(numbers[column], [numbers[i] for i in parts]):
                sums.append(column)
    return sorted(sums)


def _adds_up(total: np.ndarray, parts: Sequence[np.ndarray]) -> bool:
    if len(parts) < 2:
        return False
    cells = np.array(parts, int)
    kinds = len(set(map(bytes, cells.T)))
    is_telling = kinds > 3 if total.max(initial=0) > 1 else kinds > 2 and len(total) >= _ENOUGH_ROWS and not total.all()
    if not is_telling or cells.any(axis=1).sum() < 2:
        return False
    # One row may be the totals of the columns, which add up in another way.
    wrong = min(np.sum(total != cells.sum(axis=0)), np.sum(total != (cells > 0).sum(axis=0)))
    return bool(wrong == 0 or (wrong == 1 and np.sum(total > 1) >= _ENOUGH_ROWS / 2))

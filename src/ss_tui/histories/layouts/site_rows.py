"""The two passes through a table with a column for each site: what its columns hold, and then its histories."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import is_release_name
from ss_tui.histories.layouts import cell_codes as cell
from ss_tui.histories.layouts import history_column
from ss_tui.histories.layouts.animal_rows import AnimalRows
from ss_tui.histories.layouts.site_finding import Profiles, sample_profiles
from ss_tui.histories.reading import Account, broken
from ss_tui.histories.rows import Batch, batches_of
from ss_tui.histories.table import Table
from ss_tui.histories.tags import Repeats
from ss_tui.model.stats.histories import MISSED, SEEN
from ss_tui.remedies import DataError

SEEN_CODES = [style.seen for style in cell.STYLES]
_FEWEST_FOR_TOTALS = 5


class Survey(NamedTuple):
    profiles: Profiles
    tag: int | None
    end_rows: dict[int, list[str]]
    """The first and the last few, by line: where totals are."""


def survey_of(table: Table, choices: Choices) -> Survey:
    """Every row counts, since a sorted file starts unlike the rest. Columns of names or of lengths do not."""
    profiles, coder, repeats = sample_profiles(table), cell.Coder(table.text.is_sheet), Repeats(table, choices)
    coded = [
        i for i, profile in enumerate(profiles) if profile[cell.OTHER] + profile[cell.MORE] <= 0.9 * profile.total()
    ]
    for column in coded:
        profiles[column] = Counter()
    first: dict[int, list[str]] = {}
    last: dict[int, list[str]] = {}
    for batch in batches_of(table, Account()):
        repeats.add(batch)
        for column in coded:
            profiles[column].update(coder.profile(batch.column(column)))
        first = first or {batch.lines[0]: batch.row(0, table.width)}
        last = {batch.lines[i]: batch.row(i, table.width) for i in range(len(batch.lines))[-3:]}
    repeats.check()
    return Survey(profiles, repeats.column, first | last)


class Decoder:
    """Makes histories of the rows. Those that are alike in every column that matters are decoded once."""

    def __init__(
        self,
        table: Table,
        survey: Survey,
        columns: Sequence[int],
        picked: Collection[int],
        history: int | None,
        rows: AnimalRows,
        account: Account,
    ) -> None:
        self._table, self._columns, self._picked, self._history = table, columns, picked, history
        self._rows, self._account, self._tag = rows, account, survey.tag
        self._coder = cell.Coder(table.text.is_sheet)
        self._styles = {i: cell.style_of(survey.profiles[i]) for i in columns}
        self._writes_misses = any(survey.profiles[i][self._styles[i].missed] for i in picked or columns)
        self._are_digits = all(style is cell.DIGITS for style in self._styles.values())
        self._totals = {line for line, row in survey.end_rows.items() if _is_totals(row, columns, survey.profiles)}
        self._blanks = self._first_blank = 0
        self.takes_first_as_release = is_release_name(table.names[columns[0]])

    def add(self, batch: Batch) -> None:
        by_column = "".join(self._coder.codes(batch.column(i)) for i in self._columns).encode()
        by_row = np.frombuffer(by_column, np.uint8).reshape(len(self._columns), -1).T.copy()
        patterns: list[bytes] = by_row.view(f"S{len(self._columns)}").ravel().tolist()
        if any(line in batch.lines for line in self._totals):
            patterns = [
                b"" if line in self._totals else codes for line, codes in zip(batch.lines, patterns, strict=True)
            ]
        others = [batch.column(i) for i in (*self._rows.columns, self._history) if i is not None]
        if self._tag is not None and cell.ABSENT.encode() in by_column:
            others.append([SEEN if tag.strip() else MISSED for tag in batch.column(self._tag)])
        keys = list(zip(patterns, *others, strict=True)) if others else patterns
        firsts = dict(zip(reversed(keys), reversed(range(len(keys))), strict=True))
        for key, times in Counter(keys).items():
            at = firsts[key]
            self._add(batch.lines[at], batch.row(at, self._table.width), patterns[at].decode(), times)

    def finish(self) -> None:
        if self._blanks and self._writes_misses:
            self._account.warn(
                f"Empty cells before an animal's first 1 are taken to mean not yet marked: there are "
                f"{self._blanks:,}, the first on line {self._first_blank:,}."
            )
        elif self._blanks:
            self._account.say(f"Empty cells are taken to mean not seen: there are {self._blanks:,}.")

    def _add(self, line: int, row: Sequence[str], codes: str, times: int) -> None:
        is_blank, is_untagged = not codes.strip(cell.ABSENT), self._tag is not None and not row[self._tag]
        if not codes:
            self._account.leave_out("rows of totals", times)
        elif is_blank and is_untagged:
            self._account.leave_out("rows with no tag and no codes", times)
        elif is_blank and (self._writes_misses or self.takes_first_as_release):
            self._account.leave_out("tags with no codes", times)
        else:
            is_plain = self._are_digits and not codes.strip(cell.ZERO + cell.ONE)
            history = codes if is_plain else "".join(self._code(line, row, codes, i, times) for i in range(len(codes)))
            if self._history is not None and not agree(row[self._history], history):
                raise DataError(
                    f"Line {line:,} has the history {quoted(row[self._history])}, and its sites' columns say "
                    f"{history}. Correct one.",
                    "Or name the columns with --sites, to use them alone.",
                )
            self._rows.add(line, row, history, times)

    def _code(self, line: int, row: Sequence[str], codes: str, position: int, times: int) -> str:
        code, column = codes[position], self._columns[position]
        style, is_count = self._styles[column], code in (cell.TWO, cell.MORE)
        if code in (style.seen, style.missed):
            return SEEN if code == style.seen else MISSED
        rest = codes.lstrip(cell.ABSENT)
        is_before_release = position < len(codes) - len(rest) and rest[:1] in SEEN_CODES
        if code == cell.ABSENT and (not self._writes_misses or is_before_release):
            self._blanks, self._first_blank = self._blanks + times, self._first_blank or line
            return MISSED
        if self._picked and column not in self._picked:
            return SEEN if is_count else MISSED
        if is_count and style is cell.DIGITS:
            return self._rows.code_above_one(str(cell.number_in(row[column])), line, times)
        if code == cell.ERROR:
            raise self._table.error_cell(line, column, row[column])
        shown = quoted(row[column]) if row[column] else "nothing"
        raise broken(line, f"has {shown} under {quoted(self._table.names[column])}. {style.advice}")


def _is_totals(row: Sequence[str], columns: Sequence[int], profiles: Profiles) -> bool:
    """At every site it has at least as many as all the other rows that were seen there."""
    numbers = [cell.number_in(row[i]) for i in columns]
    seen = [sum(profiles[i][code] for code in (*SEEN_CODES, cell.TWO, cell.MORE)) for i in columns]
    return max(seen) > _FEWEST_FOR_TOTALS and all(n >= rows - bool(n) for n, rows in zip(numbers, seen, strict=True))


def agree(history: str, codes: str) -> bool:
    seen = re.sub("[2-9]", SEEN, history_column.unwrapped(history))
    return seen.zfill(len(codes)) == re.sub("[2-9]", SEEN, codes)

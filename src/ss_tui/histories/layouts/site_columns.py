"""A table with a column for each site or occasion, between other columns."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import is_release_name
from ss_tui.histories.doubts import SiteOffer
from ss_tui.histories.layouts import cell_codes as cell
from ss_tui.histories.layouts import history_column
from ss_tui.histories.layouts.animal_rows import AnimalRows, count_columns
from ss_tui.histories.layouts.site_finding import Profiles, sample_profiles, site_columns_of
from ss_tui.histories.reading import RELEASE, Account, Reading, apart, broken
from ss_tui.histories.rows import Batch, batches_of
from ss_tui.histories.separators import filled
from ss_tui.histories.site_names import matches
from ss_tui.histories.table import Table
from ss_tui.histories.tags import Repeats
from ss_tui.model.stats.histories import MISSED, SEEN
from ss_tui.remedies import DataError

NAME = "a column for each site"
CHOICES = ("by", "release", "above_one")
_SEEN_CODES = [style.seen for style in cell.STYLES]
_FEWEST_FOR_TOTALS = 5


class _Survey(NamedTuple):
    profiles: Profiles
    tag: int | None
    end_rows: dict[int, list[str]]
    """The first and the last few, by line: where totals are."""


def recognises(table: Table) -> bool:
    """With a history column too, these win if they agree with it, since they have names.

    A column that only looks like one loses to as many sites as it has digits.
    """
    digits = 0
    if history_column.recognises(table) and (column := history_column.history_column(table)) is not None:
        if _spelled_out(table) or history_column.is_named(table):
            return bool(_spelled_out(table))
        digits = max(map(len, table.sample_of(column)), default=0)
    return _find_data(table) and len(site_columns_of(table, sample_profiles(table))[0]) >= max(digits, 2)


def names_its_columns(table: Table, choices: Choices) -> bool:
    """Whether the sites that the user chose are columns, however the table looks to us."""
    wanted = {name.casefold() for together in choices.sites for name in together} - {RELEASE.casefold()}
    if all(name.isdecimal() and len(name) < 3 for name in wanted):
        return False
    return table.find_header(lambda row: wanted <= {name.casefold() for name in row})


def read(table: Table, choices: Choices, account: Account) -> Reading:
    survey, spelled_out = _survey(table, choices), _spelled_out(table)
    found, sums = (spelled_out, []) if spelled_out else site_columns_of(table, survey.profiles)
    picked = _picked(table, choices, found)
    columns = sorted({*found, *picked})
    if not columns:
        raise InputError("The first rows have columns of 0 and 1 for the sites, and the later rows do not.")
    names = [table.header[i] for i in columns] if table.header else [str(i) for i in range(1, len(columns) + 1)]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"Two of the sites' columns have the same name, among {listed(names)}. Rename one.")
    history = history_column.history_column(table) if spelled_out else None
    counts = [i for i in count_columns(table) if i not in (*columns, *sums)]
    rows = AnimalRows(table, choices, account, counts)
    decoder = _Decoder(table, survey, columns, picked, None if picked else history, rows, account)
    decoder.takes_first_as_release |= choices.release == "first"
    for batch in batches_of(table, account):
        decoder.add(batch)
    decoder.finish()
    flags = _flags(table, survey.profiles, [*columns, *sums, *counts], cell.style_of(survey.profiles[columns[0]]))
    if not picked:
        _say_which(table, columns, sums, flags, survey.profiles, account)
    used = [*columns, *sums] if history is None else [*columns, history]
    reading = rows.finish(Reading(NAME, apart(names), rows.groups(), account), used)
    seen = {table.names[i]: sum(survey.profiles[i][code] for code in _SEEN_CODES) for i in flags if table.header}
    return reading._replace(on_offer=SiteOffer(doubtful=seen))


def _find_data(table: Table) -> bool:
    """Digits show where the data start. A header may have an X or a date in it, so other styles go by its names."""
    coder = cell.Coder(table.text.is_sheet)

    def has_digits(row: Sequence[str]) -> bool:
        numbers = [int(text) for text in row if text.isascii() and text.isdecimal() and len(text) < 4]
        numbers_the_sites = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return bool({cell.ZERO, cell.ONE} & set(coder.codes(row))) and not numbers_the_sites

    def is_header(row: Sequence[str]) -> bool:
        codes = coder.codes(row)
        is_marked = sum(map(codes.count, (cell.YES, cell.NO, cell.CROSS, cell.ZERO))) > 1
        return len(filled(row)) > table.width / 2 and cell.OTHER in codes and not is_marked

    def has_sites(styles: Collection[cell.Style]) -> bool:
        profiles = sample_profiles(table)
        columns = site_columns_of(table, profiles)[0]
        return len(columns) > 1 and cell.style_of(profiles[columns[0]]) in styles

    if table.find_data(has_digits) and has_sites([cell.DIGITS]):
        return True
    if not table.find_header(is_header):
        return False
    if len(table.sample) > 1 and not table.sample[0][0] and set(coder.codes(filled(table.sample[0]))) == {cell.OTHER}:
        table.find_data(table.sample[1].__eq__)  # A header of two rows.
    return has_sites(cell.STYLES)


def _survey(table: Table, choices: Choices) -> _Survey:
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
    return _Survey(profiles, repeats.column, first | last)


def _picked(table: Table, choices: Choices, found: Sequence[int]) -> list[int]:
    picked = []
    for name in (name for together in choices.sites for name in together) if table.header else ():
        if several := matches(name, [table.names[i] for i in found]):
            picked += [found[i] for i in several]
        elif name.casefold() != RELEASE.casefold() or table.find(name) is not None:
            picked.append(table.column(name))
    return picked


class _Decoder:
    """Makes histories of the rows. Those that are alike in every column that matters are decoded once."""

    def __init__(
        self,
        table: Table,
        survey: _Survey,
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
            if self._history is not None and not _agree(row[self._history], history):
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
        is_before_release = position < len(codes) - len(rest) and rest[:1] in _SEEN_CODES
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
    seen = [sum(profiles[i][code] for code in (*_SEEN_CODES, cell.TWO, cell.MORE)) for i in columns]
    return max(seen) > _FEWEST_FOR_TOTALS and all(n >= rows - bool(n) for n, rows in zip(numbers, seen, strict=True))


def _spelled_out(table: Table) -> list[int]:
    """The neighbouring columns, if any, that say what the history column says in most rows."""
    history = history_column.history_column(table) if table.header else None
    if history is None:
        return []
    coder = cell.Coder(table.text.is_sheet)
    rows = [(row[history], coder.codes(row)) for row in table.sample[:200] if len(row) >= table.width]
    length = max((len(history_column.unwrapped(written)) for written, _ in rows), default=0)
    best, most = [], len(rows) / 2
    for first in range(table.width - length + 1) if length > 1 else ():
        columns = list(range(first, first + length))
        if history not in columns and table.header[first]:
            agreeing = sum(_agree(written, codes[first : first + length]) for written, codes in rows)
            if agreeing > most:
                best, most = columns, agreeing
    return best


def _agree(history: str, codes: str) -> bool:
    seen = re.sub("[2-9]", SEEN, history_column.unwrapped(history))
    return seen.zfill(len(codes)) == re.sub("[2-9]", SEEN, codes)


def _flags(table: Table, profiles: Profiles, taken: Collection[int], style: cell.Style) -> list[int]:
    """The other columns that look just as sites do."""
    codes = {style.seen, style.missed, cell.ZERO, cell.ONE, cell.ABSENT}
    return [i for i in range(table.width) if i not in taken and {cell.ABSENT} != set(profiles[i]) <= codes]


def _say_which(
    table: Table,
    columns: Sequence[int],
    sums: Sequence[int],
    flags: Sequence[int],
    profiles: Profiles,
    account: Account,
) -> None:
    names, style = table.names, cell.style_of(profiles[columns[0]])
    written = "" if style is cell.DIGITS else f" of {style.words}"
    account.say(
        f"The sites are the {len(columns)} columns{written} from {names[columns[0]]} to {names[columns[-1]]}.",
        "--sites picks and orders them.",
    )
    if sums:
        account.say(f"Columns that only add up the sites, and are left out: {listed([names[i] for i in sums])}.")
    if flags:
        account.warn(
            f"Other columns are written as the sites are, and were not taken for sites: "
            f"{listed([names[i] for i in flags])}.",
            "To take them, name all the sites with --sites.",
            "To take them, press {s}.",
        )
    unnamed = [i for i, name in enumerate(table.header) if not name and i > columns[-1]]
    notes = sum(profiles[i].total() - profiles[i][cell.ABSENT] for i in unnamed)
    account.leave_out("cells of notes beside the table", notes)

"""A table with a column of 0 and 1 for each site or occasion, between other columns."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.layouts import history_column
from ss_tui.histories.layouts.animal_rows import AnimalRows, count_columns, is_tag_name
from ss_tui.histories.limits import check_occasions
from ss_tui.histories.reading import Account, Reading, apart, broken
from ss_tui.histories.table import Table, plain_name
from ss_tui.model.stats.histories import MISSED, SEEN

NAME = "a column for each site"
CHOICES = ("by", "release", "above_one")
_CODES = {
    **dict.fromkeys(("0", "0.0", "0,0", "0.00", "FALSE", "False", "false"), MISSED),
    **dict.fromkeys(("1", "1.0", "1,0", "1.00", "TRUE", "True", "true"), SEEN),
}
_ABSENT = ("", "NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", ".", "-")
_ABOVE_ONE = re.compile(r"([1-9][0-9]{0,8})(?:[.,]0{1,2})?")
_COVARIATE_NAME = re.compile(
    r"(is)?(sex|male|female|age|adult|juvenile|group|lot|rep|replicate|treat|treated|treatment|control|dose|"
    r"hatchery|wild|origin|clip|clipped|adclip|dead|alive|mort|removed|censored|total|index|row|x)"
)


def recognises(table: Table) -> bool:
    """With a history column too, these win if they agree with it, since they have names.

    A column that only looks like one, as a month of 10 or 11 does, loses to as many sites as it has digits.
    """
    digits = 0
    if history_column.recognises(table) and (column := history_column.history_column(table)) is not None:
        if _spelled_out(table) or history_column.is_named(table):
            return bool(_spelled_out(table))
        digits = max(map(len, table.sample_of(column)), default=0)
    return _find_data(table) and len(_longest_run(table, _sample_profile(table))) >= max(digits, 2)


def names_its_columns(table: Table, choices: Choices) -> bool:
    """Whether the sites that the user chose are columns, however the table looks to us."""
    wanted = {name.casefold() for together in choices.sites for name in together}
    if not wanted or all(name.isdecimal() and len(name) < 3 for name in wanted - {"release"}):
        return False
    return table.find_header(lambda row: wanted - {"release"} <= {cell.casefold() for cell in row})


def read(table: Table, choices: Choices, account: Account) -> Reading:
    profile = _whole_profile(table)
    spelled_out = _spelled_out(table)
    history = history_column.history_column(table) if spelled_out else None
    found = spelled_out or _longest_run(table, profile)
    wanted = [name for together in choices.sites for name in together]
    wanted = [name for name in wanted if name.casefold() != "release" or table.find(name) is not None]
    picked = [table.column(name) for name in wanted] if table.header else []
    columns = sorted({*found, *picked})
    check_occasions(len(columns))
    names = [table.header[i] for i in columns] if table.header else [str(i) for i in range(1, len(columns) + 1)]
    if len({name.casefold() for name in names}) < len(names):
        raise InputError(f"Two of the sites' columns have the same name, among {listed(names)}. Rename one.")
    rows = AnimalRows(table, choices, account, [i for i in count_columns(table) if i not in columns])
    has_zeros = any(_CODES.get(cell) == MISSED for i in picked or columns for cell in profile[i])
    blanks = first_blank = 0
    for line, row in rows:
        codes = ""
        for column in columns:
            cell = row[column]
            if cell in _CODES:
                codes += _CODES[cell]
            elif cell in _ABSENT and (not has_zeros or _is_before_release(codes, row, columns)):
                codes, blanks, first_blank = codes + MISSED, blanks + 1, first_blank or line
            elif (number := _ABOVE_ONE.fullmatch(cell)) and (column in picked or not picked):
                codes += rows.code_above_one(number[1], line)
            elif picked and column not in picked:
                codes += SEEN if number else MISSED
            else:
                shown = quoted(cell) if cell else "nothing"
                raise broken(line, f"has {shown} under {quoted(table.names[column])}. Write 1 for seen and 0 for not.")
        if history is not None and not picked and not _agree(row[history], codes):
            raise broken(
                line,
                f"has the history {quoted(row[history])}, and its sites' columns say {codes}. "
                "Correct one, or name the columns with --sites to use them alone.",
            )
        rows.add(line, row, codes)
    if blanks and has_zeros:
        account.warn(
            f"Empty cells before an animal's first 1 are taken to mean not yet marked: there are {blanks:,}, "
            f"the first on line {first_blank:,}."
        )
    elif blanks:
        account.say(f"Empty cells are taken to mean not seen: there are {blanks:,}.")
    if not picked:
        _say_which(table, columns, profile, account)
    used = columns if history is None else [*columns, history]
    return rows.finish(Reading(NAME, apart(names), rows.groups(), account), used)


def _find_data(table: Table) -> bool:
    def is_data(row: Sequence[str]) -> bool:
        numbers = [int(cell) for cell in row if cell.isascii() and cell.isdecimal() and len(cell) < 4]
        numbers_the_sites = len(numbers) > 2 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
        return any(cell in _CODES for cell in row) and not numbers_the_sites

    return table.find_data(is_data)


def _sample_profile(table: Table) -> list[Counter[str]]:
    return [Counter(table.sample_of(column)) for column in range(table.width)]


def _whole_profile(table: Table) -> list[Counter[str]]:
    """How often each column has each code. Every row counts, since a sorted file starts unlike the rest."""
    profile: list[Counter[str]] = [Counter() for _ in range(table.width)]
    for _, row in table.rows(Account()):
        for cells, cell in zip(profile, row, strict=True):
            if cell not in cells and cell not in _CODES and cell not in _ABSENT:
                cell = "2" if _ABOVE_ONE.fullmatch(cell) else "other"
            cells[cell] += 1
    return profile


def _holds_codes(cells: Counter[str]) -> bool:
    """A slip of the finger does not disqualify a column: it gets its line number instead."""
    codes = sum(count for cell, count in cells.items() if cell in _CODES)
    absent = sum(cells[cell] for cell in _ABSENT)
    above_one = sum(count for cell, count in cells.items() if cell not in _CODES and _ABOVE_ONE.fullmatch(cell))
    has_misses = absent > codes / 4 or any(_CODES.get(cell) == MISSED for cell in cells)
    slips = cells.total() - codes - absent - above_one
    return codes > 0 and slips <= max(1, codes / 4) and (has_misses or above_one <= codes / 10)


def _longest_run(table: Table, profile: Sequence[Counter[str]]) -> list[int]:
    """Neighbouring columns of codes, and any of numbers or blanks between them."""
    counts = count_columns(table)

    def could_be_site(column: int) -> bool:
        name = table.header[column] if table.header else "unnamed"
        if not name or is_tag_name(name) or _COVARIATE_NAME.fullmatch(plain_name(name)):
            return False
        if column in counts and (len(name) > 1 or not any(_CODES.get(cell) == MISSED for cell in profile[column])):
            return False
        numbers_only = all(cell in _ABSENT or _ABOVE_ONE.fullmatch(cell) for cell in profile[column])
        return _holds_codes(profile[column]) or numbers_only

    longest: list[int] = []
    for is_run, run in groupby(range(table.width), could_be_site):
        coded = [column for column in run if is_run and _holds_codes(profile[column])]
        if coded and coded[-1] - coded[0] >= len(longest):
            longest = list(range(coded[0], coded[-1] + 1))
    return longest


def _spelled_out(table: Table) -> list[int]:
    """The neighbouring columns, if any, that say what the history column says in most rows."""
    history = history_column.history_column(table) if table.header else None
    if history is None:
        return []
    rows = [row for row in table.sample[:200] if len(row) >= table.width]
    length = max((len(history_column.unwrapped(row[history])) for row in rows), default=0)
    best, most = [], len(rows) / 2
    for first in range(table.width - length + 1) if 1 < length <= 100 else ():
        columns = list(range(first, first + length))
        if history not in columns and table.header[first]:
            agreeing = sum(_agree(row[history], "".join(_CODES.get(row[i], row[i]) for i in columns)) for row in rows)
            if agreeing > most:
                best, most = columns, agreeing
    return best


def _agree(history: str, codes: str) -> bool:
    seen = re.sub("[2-9]", SEEN, history_column.unwrapped(history))
    return seen.zfill(len(codes)) == re.sub("[2-9]", SEEN, codes)


def _is_before_release(codes: str, row: Sequence[str], columns: Sequence[int]) -> bool:
    """Some leave the cells empty until an animal is marked."""
    rest = [row[column] for column in columns[len(codes) :] if row[column] not in _ABSENT]
    return (
        all(row[column] in _ABSENT for column in columns[: len(codes)]) and bool(rest) and _CODES.get(rest[0]) == SEEN
    )


def _say_which(table: Table, columns: Sequence[int], profile: Sequence[Counter[str]], account: Account) -> None:
    first, last = table.names[columns[0]], table.names[columns[-1]]
    account.say(f"The sites are the {len(columns)} columns from {first} to {last}.", "--sites picks and orders them.")
    others = [i for i in range(table.width) if i not in columns and i not in count_columns(table)]
    if binary := [table.names[i] for i in others if all(cell in _CODES for cell in profile[i])]:
        account.warn(
            f"Other columns hold only 0 and 1, and were not taken for sites: {listed(binary)}.",
            "To take them, name all the sites with --sites.",
        )

"""A table with the whole history in one column, as RMark, marked and E-SURGE have it."""

import re
from collections.abc import Mapping, Sequence

from ss_tui.errors import InputError, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import is_group_name, is_place_name, is_tag_name
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.layouts.animal_rows import AnimalRows, count_columns
from ss_tui.histories.layouts.skipped import DOT, without_skipped
from ss_tui.histories.limits import check_length
from ss_tui.histories.reading import Account, Reading, broken
from ss_tui.histories.rows import batches_of, rows_of
from ss_tui.histories.site_names import plain_name
from ss_tui.histories.table import ERROR_CELL, Table
from ss_tui.histories.tags import Repeats
from ss_tui.model.stats.histories import MISSED, SEEN, Histories

NAME = "history column"
CHOICES = ("by", "groups", "release", "above_one")
_NAMES = ("ch", "cap_hist", "H:", "history", "capture history", "encounter history")
_HISTORY = re.compile(r"[012.]*[012][012.]*|1(?:[.,][01]+)?E\+?0*[1-9][0-9]*", re.IGNORECASE)
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]+)?E\+?[0-9]+", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"[12][012]{0,2}([, ][012]{3})+")
_LIKE_A_NAME = re.compile(r".*(hist|enc).*|eh|ch[0-9]*")
_EXACT_DIGITS = 15
_FEWEST_KINDS = 4
_AS_TEXT = (
    "A spreadsheet has rounded the histories, and their last occasions are lost. Go back to the original, "
    "format the column as Text before the histories go in, and export it again."
)


def recognises(table: Table) -> bool:
    names = set(map(plain_name, _NAMES))
    if table.find_header(lambda row: any(plain_name(cell) in names for cell in row) and len(row) <= table.width + 1):
        return True
    has_data = table.find_data(lambda row: any(cell in (MISSED, SEEN) or _is_long_history(cell) for cell in row))
    return has_data and history_column(table) is not None


def is_named(table: Table) -> bool:
    return table.find(*_NAMES) is not None


def history_column(table: Table) -> int | None:
    """The one named so or else the first that holds histories, unless those could be row numbers."""
    if (named := table.find(*_NAMES)) is not None:
        return named
    return next((column for column in range(table.width) if _holds_histories(table, column)), None)


def _holds_histories(table: Table, column: int) -> bool:
    """Months, antennas and plots are numbered 10, 11 or 101 too, but have few digits or few kinds."""
    name, cells = table.names[column], [unwrapped(cell) for cell in table.sample_of(column)]
    histories = [cell for cell in cells if _HISTORY.fullmatch(cell)]
    if len(histories) <= 0.9 * len(cells) or not any(map(_is_long_history, histories)):
        return False
    digits = max(map(len, histories))
    if not table.header:
        has_only_counts = all(re.fullmatch("-?[0-9]*", cell) for row in table.sample for cell in row[1:])
        is_counted = column == 0 and has_only_counts and len(set(cells)) == len(cells)
        return digits > 2 or table.width == 1 or is_counted
    if _LIKE_A_NAME.fullmatch(plain_name(name)) or name[0].isdecimal():
        return True
    is_something_else = is_tag_name(name) or is_place_name(name) or is_group_name(name)
    return not is_something_else and digits > 2 and len(set(histories)) >= min(_FEWEST_KINDS, len(cells))


def unwrapped(cell: str) -> str:
    """Without the marks that keep it text in a spreadsheet ('0101 and ="0101"), or that set off its thousands."""
    if _IN_THOUSANDS.fullmatch(cell):
        return cell.replace(",", "").replace(" ", "")
    return cell.lstrip("='\"").rstrip("'\"")


def read(table: Table, choices: Choices, account: Account) -> Reading:
    column = history_column(table)
    assert column is not None
    if table.names[column][0].isdecimal():
        raise broken(table.start, f"has {quoted(table.names[column])}, which is neither a history nor a column's name.")
    repeats = Repeats(table, choices)
    if repeats.column not in (None, column):
        for batch in batches_of(table, Account()):
            repeats.add(batch)
        repeats.check()
    rows = AnimalRows(table, choices, account, _count_columns(table, column, choices))
    lines: dict[str, int] = {}
    has_point_zero = all(cell.endswith(".0") for cell in table.sample_of(column))
    for line, row in rows_of(table, account):
        if ERROR_CELL.fullmatch(row[column]):
            raise table.error_cell(line, column, row[column])
        cell = unwrapped(row[column].removesuffix(".0") if has_point_zero else row[column])
        history = cell if cell and not cell.strip(MISSED + SEEN + DOT) else _recoded(cell, line, rows)
        check_length(len(history))
        lines.setdefault(history, line)
        rows.add(line, row, history)
    if not lines:
        raise InputError("The file has a header, and no rows of data below it.")
    account.say(f"The histories are in {table.names[column]}.")
    occasions = _occasions(lines, _are_text(table, column), account)
    padded = {history.zfill(occasions): line for history, line in lines.items()}
    sites, shortened = without_skipped(padded, choices.sites, account)
    groups = []
    for group in rows.groups():
        counts: dict[str, int] = {}
        for history, animals in group.counts.items():
            whole = _aligned(history.zfill(occasions), shortened)
            counts[whole] = counts.get(whole, 0) + animals
        groups.append(Histories(group.name, len(sites), counts))
    return rows.finish(Reading(NAME, sites, groups, account), [column])


def _aligned(history: str, shortened: Mapping[str, str]) -> str:
    """Without skipped occasions. A negative count may have turned its last 1 into a 2 since it was noted."""
    if history in shortened:
        return shortened[history]
    before, _, after = shortened[history.replace("2", SEEN)].rpartition(SEEN)
    return f"{before}2{after}"


def _is_long_history(cell: str) -> bool:
    cell = unwrapped(cell)
    is_decimal = re.fullmatch(r"[0-9]{0,2}\.[0-9]{1,2}|[01]\.0+", cell)
    return len(cell) > 1 and not is_decimal and bool(_HISTORY.fullmatch(cell)) and not cell.startswith("2")


def _count_columns(table: Table, history: int, choices: Choices) -> Sequence[int]:
    if table.header:
        if choices.groups is not None:
            raise InputError("--groups is for columns of counts that have no header. Use --by COLUMN.")
        return count_columns(table)
    whole = 0
    for column in range(history + 1, table.width):
        if not all(re.fullmatch("-?[0-9]+", cell) for cell in table.sample_of(column)):
            break
        whole += 1
    if choices.groups is None and whole:
        meanings = {n: f"the first {n} count a group each" for n in range(2, whole + 1)}
        meanings = {1: "the first is a count of animals", **meanings, 0: "none is a count: each row is one animal"}
        question = Question(
            "The whole numbers after each history have no header, and may be counts of animals or covariates.",
            [Answer(meaning, {"groups": groups}) for groups, meaning in meanings.items()],
            [table.names, *table.sample[:3]],
        )
        raise Doubt(question, "Say how many columns are counts with --groups N, or --groups 0 for none.")
    if (choices.groups or 0) > whole:
        raise InputError(f"There cannot be {choices.groups} groups: {whole} columns after the history hold counts.")
    return range(history + 1, history + 1 + (choices.groups or 0))


def _recoded(cell: str, line: int, rows: AnimalRows) -> str:
    if not cell:
        raise broken(line, "has no history. Fill it in, or remove the row.")
    if _SCIENTIFIC.fullmatch(cell):
        raise broken(line, f"has the history {quoted(cell)}. {_AS_TEXT}")
    if cell.strip("0123456789" + DOT):
        raise broken(line, f"has the history {quoted(cell)}. Write 0 and 1 only. Letters for states cannot be read.")
    return "".join(code if code in (MISSED, SEEN, DOT) else rows.code_above_one(code, line) for code in cell)


def _are_text(table: Table, column: int) -> bool:
    """A sheet's long numbers show their exponent, and R puts quotes round text alone."""
    cells = table.sample_of(column)
    start = "\n".join(table.text.head)
    return table.text.is_sheet or all(unwrapped(cell) != cell or f'"{cell}"' in start for cell in cells[:20])


def _occasions(lines: Mapping[str, int], are_text: bool, account: Account) -> int:
    """Histories of unequal length have lost their leading zeros, if none has kept any."""
    longest = max(map(len, lines))
    short = [history for history in lines if len(history) < longest]
    were_numbers = not any(DOT in history or (history.startswith(MISSED) and history != MISSED) for history in lines)
    if were_numbers and longest > _EXACT_DIGITS:
        long = [history for history in lines if len(history) > _EXACT_DIGITS]
        if short or not (are_text or any(history[_EXACT_DIGITS:].strip(MISSED) for history in long)):
            raise broken(lines[long[0]], f"has a history of over {_EXACT_DIGITS} digits, kept as a number. {_AS_TEXT}")
    if short and not were_numbers:
        lengths = [len(history) for history in lines]
        usual = max(lengths, key=lengths.count if len(lengths) < 2000 else lengths[:2000].count)
        odd = next(history for history in lines if len(history) != usual)
        raise broken(lines[odd], f"has a history of {len(odd)} occasions, and others have {usual}.")
    if short:
        account.warn(
            f"Some histories are shorter than {longest} digits, the first on line {lines[short[0]]:,}. "
            "A spreadsheet drops leading zeros, so they were put back."
        )
    return longest

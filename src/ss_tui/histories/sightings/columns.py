"""Which columns hold the tag, the site and the time: a dialect's, the user's, or those that are plain to see."""

from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.errors import InputError, listed
from ss_tui.histories import column_names as named
from ss_tui.histories.choices import PERIODS, Choices
from ss_tui.histories.dates import is_date
from ss_tui.histories.doubts import Doubt
from ss_tui.histories.separators import BLANKS, filled
from ss_tui.histories.sightings.dialects import GENERIC, Dialect, dialect_of
from ss_tui.histories.sightings.questions import NO_REASON, columns_in_doubt, date_columns, holds_dates, period_question
from ss_tui.histories.table import Table, header_names, is_comment
from ss_tui.histories.tags import tag_column
from ss_tui.remedies import Remark


class Columns(NamedTuple):
    dialect: Dialect
    tag: int
    place: int
    """The site or the occasion."""
    is_occasion: bool = False
    every: str = ""
    """For occasions that are dates."""
    time: int | None = None
    spare_place: int | None = None
    event: int | None = None
    stage: int | None = None
    release_site: int | None = None
    release_time: int | None = None


def find_dialect(table: Table) -> Dialect | None:
    if not table.find_header(lambda row: bool(dialect_of(row))):
        return None
    return dialect_of(table.header)


def find_header(table: Table, choices: Choices) -> bool:
    """Of a table in no known dialect: the row with the names that were given, or else the first full row of words."""
    given = set(header_names(filled([choices.id, choices.where, choices.when])))

    def is_words(row: Sequence[str]) -> bool:
        words = [cell for cell in filled(row) if any(map(str.isalpha, cell)) and not is_date(cell)]
        is_full = len(row) >= table.width - 1 if table.separator == BLANKS else len(words) > table.width / 2
        return is_full and len(words) > 1 and len(words) >= 0.8 * len(filled(row)) and not is_comment(row)

    def has_names(row: Sequence[str]) -> bool:
        return bool(given & set(header_names(row))) and len(filled(row)) > 1

    def has_tag(row: Sequence[str]) -> bool:
        return is_words(row) and any(map(named.is_tag_name, row))

    return any(table.find_header(is_header) for is_header in (has_names, has_tag, is_words))


def columns_of(table: Table, choices: Choices, reason: Remark = NO_REASON) -> Columns:
    """Raises a Doubt where they are not plain. `reason` is why the table was taken for sightings."""
    dialect = find_dialect(table) or GENERIC
    if dialect is GENERIC:
        _take_any_header(table, choices)
    tag = table.column(choices.id) if choices.id else table.find(*dialect.tag)
    if tag is None and dialect is GENERIC:
        tag = _plain_tag(table)
    place, is_occasion = _place(table, dialect, choices, tag)
    if dialect.event and (tag is None or place is None):
        raise InputError(
            f"A {dialect.name} needs the columns {dialect.tag[0]} and {dialect.site[0]}. Add them to the query, "
            f"with {dialect.event[0]} and {dialect.time[0]}."
        )
    if tag is None or place is None:
        raise columns_in_doubt(table, choices, tag, reason)
    if tag == place:
        raise InputError(f"{table.names[tag]} cannot hold both the tags and where or when they were seen.")
    has_dates = is_occasion and holds_dates(table, place, may_be_numbers=bool(choices.every))
    if has_dates and not choices.every:
        raise Doubt(period_question(table, place), f"Say which with --every {listed(PERIODS, 'or')}.")
    if choices.every and not has_dates and not all(len(cell) in (0, 4) for cell in table.sample_of(place)):
        raise InputError(f"--every is for dates, and {table.names[place]} has none that can be read. Leave it out.")
    time = table.find(*dialect.time) if dialect.time else _time_column(table)
    return Columns(
        dialect,
        tag,
        place,
        is_occasion,
        choices.every if has_dates else "",
        place if has_dates else time if dialect.time or not is_occasion else None,
        None if choices.where or is_occasion else table.find(*dialect.spare_site),
        table.find(*dialect.event),
        table.find(*dialect.stage),
        table.find(*dialect.release_site),
        table.find(*dialect.release_time),
    )


def ask_for_columns(table: Table, choices: Choices, reason: Remark, may_be_histories: bool) -> Doubt:
    """For a table that could as well be something else, however plain its columns look."""
    _take_any_header(table, choices)
    return columns_in_doubt(table, choices, None, reason, may_be_histories)


def _take_any_header(table: Table, choices: Choices) -> None:
    if not find_header(table, choices):
        table.find_data(lambda row: len(row) >= table.width)


def as_choices(table: Table, columns: Columns, choices: Choices) -> Choices:
    """So that the other files of one read are read by the same columns as the first."""
    if columns.dialect is not GENERIC:
        return choices
    place = table.names[columns.place]
    where, when = ("", place) if columns.is_occasion else (place, "")
    return choices._replace(id=table.names[columns.tag], where=where, when=when)


def _plain_tag(table: Table) -> int | None:
    """The only column that is named like one. Where there are two, the row's own number may be one of them."""
    candidates = [i for i, name in enumerate(table.header) if named.is_tag_name(name)]
    return candidates[0] if candidates == [tag_column(table)] else None


def _place(table: Table, dialect: Dialect, choices: Choices, tag: int | None) -> tuple[int | None, bool]:
    """The column of sites or of occasions, and whether it is the latter."""
    if choices.where or choices.when:
        return table.column(choices.where or choices.when), bool(choices.when)
    if dialect is not GENERIC:
        return (
            (table.find(*dialect.time), True)
            if choices.every
            else (table.find(*dialect.site, *dialect.spare_site), False)
        )
    dates = [i for i in date_columns(table) if i != tag]
    if choices.every and len(dates) == 1:
        return dates[0], True
    occasions = [i for i, name in enumerate(table.header) if named.is_occasion_name(name)] + dates
    rivals = [name for name in table.header if named.is_place_name(name) or named.is_part_of_year_name(name)]
    return (occasions[0], True) if len(set(occasions)) == 1 and not rivals else (None, False)


def _time_column(table: Table) -> int | None:
    """Of several, the one that changes most from row to row: a date of release does not."""
    dates = [i for i in date_columns(table) if not named.is_release_name(table.names[i])]
    return max(dates, key=lambda i: len(set(table.sample_of(i))), default=None)

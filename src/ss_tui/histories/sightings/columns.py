"""Which columns hold the tag, the site and the time: a dialect's, the user's, or those that are plain to see."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from ss_tui.errors import InputError, listed
from ss_tui.histories import column_names as named
from ss_tui.histories.choices import PERIODS, Choices
from ss_tui.histories.dates import Calendar, is_date
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.separators import BLANKS, filled
from ss_tui.histories.sightings.dialects import DIALECTS, GENERIC, Dialect
from ss_tui.histories.table import Table, header_names, is_comment
from ss_tui.histories.tags import tag_column

_ROWS_SHOWN = 3
_MOST_COLUMNS_LISTED = 40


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
    return next((dialect for dialect in DIALECTS if table.find_header(dialect.heads)), None)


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


def columns_of(table: Table, choices: Choices, reason: str = "") -> Columns:
    """Raises a Doubt where they are not plain. `reason` is why the table was taken for sightings."""
    dialect = find_dialect(table) or GENERIC
    if dialect is GENERIC and not find_header(table, choices):
        table.find_data(lambda row: len(row) >= table.width)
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
        raise _columns_in_doubt(table, choices, tag, reason)
    if tag == place:
        raise InputError(f"{table.names[tag]} cannot hold both the tags and where or when they were seen.")
    has_dates = is_occasion and _holds_dates(table, place, may_be_numbers=bool(choices.every))
    if has_dates and not choices.every:
        raise Doubt(_period_question(table, place), f"Say which with --every {listed(PERIODS, 'or')}.")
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


def as_choices(table: Table, columns: Columns, choices: Choices) -> Choices:
    """So that the other files of one read are read by the same columns as the first."""
    if columns.dialect is not GENERIC:
        return choices
    place = table.names[columns.place]
    where, when = ("", place) if columns.is_occasion else (place, "")
    return choices._replace(id=table.names[columns.tag], where=where, when=when)


def column_question(table: Table, choices: Choices, reason: str = "") -> Question:
    """The column of tags, then whether there are sites or occasions, and then their column."""
    answers = [
        Answer(table.names[i], {"id": table.names[i]}, _examples(table, i), _route_question(table, i))
        for i in _likeliest_first(table, [tag_column(table)])
    ]
    return Question("Which column names the animal?", answers, _first_rows(table), reason)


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
    dates = [i for i in _date_columns(table) if i != tag]
    if choices.every and len(dates) == 1:
        return dates[0], True
    occasions = [i for i, name in enumerate(table.header) if named.is_occasion_name(name)] + dates
    rivals = [name for name in table.header if named.is_place_name(name) or named.is_part_of_year_name(name)]
    return (occasions[0], True) if len(set(occasions)) == 1 and not rivals else (None, False)


def _holds_dates(table: Table, column: int, may_be_numbers: bool) -> bool:
    cells = filled(table.sample_of(column))[:50]
    is_dated = Calendar(cells).moment if may_be_numbers or named.is_time_name(table.names[column]) else is_date
    return sum(bool(is_dated(cell)) for cell in cells) > len(cells) / 2


def _date_columns(table: Table) -> list[int]:
    return [i for i in range(table.width) if _holds_dates(table, i, may_be_numbers=False)]


def _time_column(table: Table) -> int | None:
    """Of several, the one that changes most from row to row: a date of release does not."""
    dates = [i for i in _date_columns(table) if not named.is_release_name(table.names[i])]
    return max(dates, key=lambda i: len(set(table.sample_of(i))), default=None)


def _columns_in_doubt(table: Table, choices: Choices, tag: int | None, reason: str) -> Doubt:
    names = table.names
    likely_tag = tag_column(table) if tag is None else tag
    sites, occasions = _likely_sites(table, likely_tag), _likely_occasions(table, likely_tag)
    flag = f"--id {'COLUMN' if likely_tag is None else shlex.quote(names[likely_tag])}"
    where = shlex.quote(choices.where or names[sites[0]]) if choices.where or sites else "COLUMN"
    when = shlex.quote(choices.when or names[occasions[0]]) if choices.when or occasions else "COLUMN"
    if occasions and not choices.when and _holds_dates(table, occasions[0], may_be_numbers=False):
        when += " --every year"
    return Doubt(
        column_question(table, choices, reason),
        f"Its columns are {listed(names, most=_MOST_COLUMNS_LISTED)}. Check and edit one of these, for animals that "
        f"pass sites or are caught on occasions:\n  {flag} --where {where}\n  {flag} --when {when}",
        f"{reason} If it has a row for each sighting, say which columns to read.".strip(),
    )


def _likely_sites(table: Table, tag: int | None) -> list[int]:
    return [i for i, name in enumerate(table.header) if named.is_place_name(name) and i != tag and _varies(table, i)]


def _likely_occasions(table: Table, tag: int | None) -> list[int]:
    by_name = [i for i, name in enumerate(table.header) if named.is_occasion_name(name)]
    return [i for i in (*by_name, *_date_columns(table)) if i != tag and _varies(table, i)]


def _varies(table: Table, column: int) -> bool:
    """A long file may be sorted by it."""
    return len(set(table.sample_of(column))) > 1 or len(table.sample) > 1000


def _route_question(table: Table, tag: int) -> Question:
    def columns(text: str, choice: str, likely: Sequence[int]) -> Question:
        cleared = {"where": "", "when": "", "every": "", "sites": ()}
        others = [i for i in _likeliest_first(table, likely) if i != tag]
        answers = [Answer(table.names[i], cleared | {choice: table.names[i]}, _examples(table, i)) for i in others]
        return Question(text, answers, _first_rows(table))

    sites, occasions = _likely_sites(table, tag), _likely_occasions(table, tag)
    answers = [
        Answer(
            "From site to site", {}, "as fish pass receivers", columns("Which column names the site?", "where", sites)
        ),
        Answer(
            "From time to time",
            {},
            "as birds are caught each year",
            columns("Which column has the date or the occasion?", "when", occasions),
        ),
    ]
    return Question("Which survival do you want?", answers if sites else answers[::-1], _first_rows(table))


def _period_question(table: Table, column: int) -> Question:
    return Question(
        f"{table.names[column]} holds dates. Is an occasion a year, a month, a week or a day?",
        [Answer(f"A {period}", {"every": period}) for period in PERIODS],
        _first_rows(table),
    )


def _likeliest_first(table: Table, likely: Sequence[int | None]) -> list[int]:
    return [i for i in dict.fromkeys([*likely, *range(table.width)]) if i is not None]


def _first_rows(table: Table) -> list[Sequence[str]]:
    return [table.names, *table.sample[:_ROWS_SHOWN]]


def _examples(table: Table, column: int) -> str:
    return ", ".join(list(dict.fromkeys(filled(table.sample_of(column)[:200])))[:5])

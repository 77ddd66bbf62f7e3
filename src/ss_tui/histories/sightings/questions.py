"""What is asked where the columns of sightings are in doubt, with the likeliest answers first."""

import shlex
from collections.abc import Sequence

from ss_tui.errors import listed
from ss_tui.histories import column_names as named
from ss_tui.histories.choices import PERIODS, Choices
from ss_tui.histories.dates import Calendar, is_date
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.separators import filled
from ss_tui.histories.table import Table
from ss_tui.histories.tags import tag_column
from ss_tui.remedies import Remark

NO_REASON = Remark("")
_ROWS_SHOWN = 3
_MOST_COLUMNS_LISTED = 40


def columns_in_doubt(
    table: Table, choices: Choices, tag: int | None, reason: Remark, may_be_histories: bool = False
) -> Doubt:
    names = table.names
    likely_tag = tag_column(table) if tag is None else tag
    sites, occasions = _likely_sites(table, likely_tag), _likely_occasions(table, likely_tag)
    flag = f"--id {'COLUMN' if likely_tag is None else shlex.quote(names[likely_tag])}"
    where = shlex.quote(choices.where or names[sites[0]]) if choices.where or sites else "COLUMN"
    when = shlex.quote(choices.when or names[occasions[0]]) if choices.when or occasions else "COLUMN"
    if occasions and not choices.when and holds_dates(table, occasions[0], may_be_numbers=False):
        when += " --every year"
    question = column_question(table, reason.text)
    if may_be_histories:
        groups = Question(
            "Which column names the group?",
            [Answer(n, {"by": n}, _examples(table, i)) for i, n in enumerate(names)],
            question.first_rows,
        )
        afresh = Answer("Each row is one", {}, "the tags start afresh in each group", groups)
        question = question._replace(answers=[*question.answers[:1], afresh, *question.answers[1:]])
    return Doubt(
        question,
        f"{reason.by_flag} If it has a row for each sighting, say which columns to read. ".lstrip()
        + f"Its columns are {listed(names, most=_MOST_COLUMNS_LISTED)}. Check and edit one of these, for animals that "
        f"pass sites or are caught on occasions:\n  {flag} --where {where}\n  {flag} --when {when}",
        reason.text or "The columns of this table are not known.",
    )


def column_question(table: Table, reason: str = "") -> Question:
    """The column of tags, then whether there are sites or occasions, and then their column."""
    tag = tag_column(table)
    route = _route_question(table, tag)
    names = table.names
    answers = [Answer(names[i], {"id": names[i]}, _examples(table, i), route) for i in _likeliest_first(table, [tag])]
    return Question("Which column names the animal?", answers, _first_rows(table), reason)


def holds_dates(table: Table, column: int, may_be_numbers: bool) -> bool:
    cells = filled(table.sample_of(column))[:50]
    is_dated = Calendar(cells).moment if may_be_numbers or named.is_time_name(table.names[column]) else is_date
    return sum(bool(is_dated(cell)) for cell in cells) > len(cells) / 2


def date_columns(table: Table) -> list[int]:
    return [i for i in range(table.width) if holds_dates(table, i, may_be_numbers=False)]


def _likely_sites(table: Table, tag: int | None) -> list[int]:
    return [i for i, name in enumerate(table.header) if named.is_place_name(name) and i != tag and _varies(table, i)]


def _likely_occasions(table: Table, tag: int | None) -> list[int]:
    by_name = [i for i, name in enumerate(table.header) if named.is_occasion_name(name)]
    return [i for i in (*by_name, *date_columns(table)) if i != tag and _varies(table, i)]


def _varies(table: Table, column: int) -> bool:
    """A long file may be sorted by it."""
    return len(set(table.sample_of(column))) > 1 or len(table.sample) > 1000


def _route_question(table: Table, tag: int | None) -> Question:
    def columns(text: str, choice: str, likely: Sequence[int]) -> Question:
        cleared = {"where": "", "when": "", "every": "", "sites": ()}
        names, others = table.names, sorted(_likeliest_first(table, likely), key=lambda i: i == tag)
        answers = [Answer(names[i], cleared | {choice: names[i]}, _examples(table, i)) for i in others]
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


def period_question(table: Table, column: int) -> Question:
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

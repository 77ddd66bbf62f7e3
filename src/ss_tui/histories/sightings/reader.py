"""From one or more files of sightings, and perhaps a list of tags, to histories."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ss_tui.errors import InputError, listed, quoted, suggestion
from ss_tui.histories.choices import Choices
from ss_tui.histories.dates import Calendar
from ss_tui.histories.lookup import Whole
from ss_tui.histories.reading import Account, Reading
from ss_tui.histories.sightings import by_occasion, by_site
from ss_tui.histories.sightings.columns import Columns, as_choices, columns_of
from ss_tui.histories.sightings.dialects import GENERIC
from ss_tui.histories.sightings.questions import NO_REASON, column_question
from ss_tui.histories.sightings.sightings import Sightings
from ss_tui.histories.sightings.survey import Survey
from ss_tui.histories.sightings.tag_list import TagList, as_list, no_tag_column, read_tag_list
from ss_tui.histories.table import Table
from ss_tui.histories.tags import tag_code
from ss_tui.histories.text import Text
from ss_tui.remedies import DataError, Remark, remark_of

CHOICES = ("by", "id", "where", "when", "every", "tags")
_LINES_TO_FIND_A_HEADER = 100
_EARLY_SHARE = 0.2


class Source(NamedTuple):
    texts: Mapping[str, Text]
    """By the name of the file."""
    lead: Text
    """The one whose columns say how to read them all."""
    tag_list: Sequence[Text] = ()
    """Its text, or its workbook's sheets."""
    reason: Remark = NO_REASON


def read(source: Source, choices: Choices, account: Account) -> Reading:
    table = Table(source.lead)
    columns = columns_of(table, choices, source.reason)
    calendar = Calendar([] if columns.time is None else table.sample_of(columns.time))
    tag_list = _tag_list(source, table, columns, choices, calendar, account) if choices.tags else None
    names = [name for i, name in enumerate(table.names) if i not in (columns.tag, columns.event, columns.time)]
    names = list(dict.fromkeys([*(tag_list.columns if tag_list else ()), *names]))
    if choices.by and not (tag_list and tag_list.groups) and table.named(choices.by) is None:
        raise InputError(f"There is no column {quoted(choices.by)}. {suggestion(choices.by, names)}")
    survey = _settled_survey(source, columns, as_choices(table, columns, choices), calendar, tag_list)
    _check(survey, table, tag_list)
    _say_how(survey, table, tag_list, choices, account)
    release_column = "" if columns.release_site is None else table.names[columns.release_site]
    sightings = Sightings(
        survey,
        account,
        tag_list is not None or columns.dialect.lists_every_tag,
        (tag_list.release_column if tag_list else "") or release_column,
    )
    reading = (by_occasion if columns.is_occasion else by_site).read(sightings, choices)
    return reading._replace(
        columns=sorted(names, key=lambda name: name != sightings.release_column),
        other_columns=column_question(table),
        has_chosen_sites=not columns.is_occasion,
    )


def _tag_list(
    source: Source, table: Table, columns: Columns, choices: Choices, calendar: Calendar, account: Account
) -> TagList:
    tag_name, seen = table.names[columns.tag], set(map(tag_code, table.sample_of(columns.tag)))
    assert choices.tags is not None
    with naming(f"The tag list {choices.tags.name}"):
        for text in source.tag_list:
            if found := as_list(text, [tag_name], seen):
                return read_tag_list(*found, choices.by, calendar.day_first, account)
        raise no_tag_column(source.tag_list[0], tag_name)


def _settled_survey(
    source: Source, columns: Columns, choices: Choices, calendar: Calendar, tag_list: TagList | None
) -> Survey:
    """Seldom, a late row shows that earlier ones were misjudged: a date with its day first, or a Mark out of turn."""

    def surveyed(calendar: Calendar, starts: Whole | None = None) -> Survey:
        survey = Survey(columns, calendar, tag_list, choices.by, starts)
        for name, text in source.texts.items():
            with naming(name if len(source.texts) > 1 else ""):
                table = Table(text, _LINES_TO_FIND_A_HEADER)
                survey.read(table, _same_columns(table, columns, choices))
        survey.finish()
        return survey

    try:
        survey = surveyed(calendar)
    except InputError:
        if not calendar.is_contradicted:
            raise
    if calendar.is_contradicted:
        survey = surveyed(Calendar([], not calendar.day_first))
    if columns.time is not None and survey.met_starts_late:
        survey = surveyed(survey.calendar, survey.start)
    return survey


def _same_columns(table: Table, lead: Columns, choices: Choices) -> Columns:
    if not table.top:
        raise InputError("The file is empty.")
    columns = columns_of(table, choices._replace(every=choices.every if table.top[1:] else ""))
    if columns.dialect is not lead.dialect:
        raise InputError(f"It is not in the layout of the others, {lead.dialect.name}.")
    return columns


def unlike(texts: Mapping[Path, Text], lead: Text, choices: Choices) -> list[Path]:
    """The files that lie in a folder of sightings, and are something else."""
    if not texts:
        return []
    table, others = Table(lead), []
    columns = columns_of(table, choices)
    for path, text in texts.items():
        try:
            _same_columns(Table(text, _LINES_TO_FIND_A_HEADER), columns, as_choices(table, columns, choices))
        except InputError:
            others.append(path)
    return others


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Says which of several files an error is in."""
    try:
        yield
    except InputError as error:
        if not subject:
            raise
        text, by_flag, by_key = remark_of(error)
        raise DataError(f"{subject}: {text}", by_flag, by_key) from None


def _check(survey: Survey, table: Table, tag_list: TagList | None) -> None:
    if not survey.rows:
        raise InputError("The file has a header, and no rows of data below it.")
    if len(survey.seen.animal):
        return
    if tag_list and survey.unlisted_tags and not len(survey.early.animal):
        raise InputError(
            f"No tag that was seen is on the list. The sightings have {quoted(min(survey.unlisted_tags))}, and the "
            f"list has {quoted(next(iter(tag_list.numbers)))}. Write them alike in both."
        )
    reasons = [f"{reason} ({count:,})" for reason, count in survey.account.left_out.items()]
    raise InputError(f"No sighting is left to count{', after leaving out ' if reasons else ''}{listed(reasons)}.")


def _say_how(survey: Survey, table: Table, tag_list: TagList | None, choices: Choices, account: Account) -> None:
    columns, names = survey.columns, table.names
    account.left_out.update(survey.account.left_out)
    account.warnings += survey.account.warnings
    if columns.dialect is GENERIC or choices.id or choices.where or columns.is_occasion:
        place = f"the {columns.every}s of" if columns.every else "in"
        account.say(
            f"The tags are in {names[columns.tag]}, and the {'occasions' if columns.is_occasion else 'sites'} are "
            f"{place} {names[columns.place]}.",
            by_key="Press {w} for other columns.",
        )
    if tag_list and choices.tags:
        account.say(f"The animals released are the {survey.animals:,} in {choices.tags.name}.")
    if unlisted := len(survey.unlisted_tags):
        example = f"such as {quoted(min(survey.unlisted_tags))}"
        say = account.warn if unlisted > survey.seen.animals() / 2 else account.say
        say(f"Tags that were seen and are not on the list: {unlisted:,}, {example}.")
    if choices.by:
        rows = "the tag list" if tag_list and tag_list.groups else "each tag's first row"
        account.say(f"The groups are those of {choices.by}, on {rows if columns.event is None else 'Mark rows'}.")
    else:
        account.say("All tags are pooled.", "Split them with --by COLUMN.")
    if choices.by and (ungrouped := int((survey.group < 0).sum())):
        raise DataError(
            f"{choices.by} is a column of the sightings, so {ungrouped:,} animals that were never seen have no group. "
            "The others would all seem to have survived. Add that column to the tag list.",
        )
    if (early := survey.early.animals()) > max(_EARLY_SHARE * survey.animals, 5):
        account.warn(
            f"{early:,} animals have sightings from before their release, which were left out. "
            "If those are not tests of the tags, check the dates of release, and that both are in one time zone."
        )
    if survey.undated and survey.start.any():
        account.warn(f"Rows whose time cannot be read, and that count whenever they were: {survey.undated:,}.")
    calendars = [survey.calendar, *([tag_list.calendar] if tag_list else [])]
    matters = survey.start.any() or columns.every not in ("", "year")
    for calendar in [calendar for calendar in calendars if calendar.ambiguous][:1]:
        if matters and not columns.dialect.is_pit:
            account.warn(
                f"Dates such as {calendar.ambiguous} are read with the {'day' if calendar.day_first else 'month'} "
                "first, and none shows which is meant. If that is wrong, write them as 2024-05-13."
            )

"""Telling a layout by its content, since a file's extension often lies, and on evidence that it is one."""

import re
from collections.abc import Callable, Collection
from copy import copy
from functools import partial
from typing import NamedTuple

from ss_tui.errors import InputError, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import is_tag_name
from ss_tui.histories.layouts import atlas, history_column, m_array, mark, mark_job, site_columns, surph
from ss_tui.histories.reading import Account, Reading
from ss_tui.histories.separators import BLANKS
from ss_tui.histories.sightings.columns import find_dialect, find_header
from ss_tui.histories.sightings.questions import NO_REASON
from ss_tui.histories.table import Table
from ss_tui.histories.tags import tag_column
from ss_tui.histories.text import Text
from ss_tui.remedies import DataError, Remark

_SESSION_LINE = re.compile(r"\s*(format\s*=\s*[0-9]+|\[\[study\]\])\s*(#.*)?", re.IGNORECASE)
_UNKNOWN = (
    "This is not a layout that ss-tui reads: MARK input or a job, SURPH 2, ATLAS, a row for each sighting, or a "
    "table with a column ch of histories or a column of 0 and 1 for each site."
)
NOT_DATA, SOME_TABLE, DATA = range(3)


class OfHistories(NamedTuple):
    read: Callable[[Choices, Account], Reading]
    choices: Collection[str]
    """Those that it has a use for, besides the ones that every layout takes."""


class OfSightings(NamedTuple):
    reason: Remark = NO_REASON
    """Why it is not taken for histories, where nothing names it as sightings."""
    is_sure: bool = True
    may_be_histories: bool = False


def is_session(text: Text) -> bool:
    return any(_SESSION_LINE.fullmatch(line) for line in text.head[:400])


def likeness(text: Text, choices: Choices) -> int:
    try:
        layout = layout_of(text, choices._replace(tags=None))
    except InputError:
        return NOT_DATA
    return SOME_TABLE if isinstance(layout, OfSightings) and not layout.is_sure else DATA


def layout_of(text: Text, choices: Choices) -> OfHistories | OfSightings:
    lines = [line for line in text.head if line.strip()]
    if not lines:
        raise InputError("The file is empty.")
    if is_session(text):
        raise DataError("This is a session, not a file of capture histories.", "Open it with: ss-tui SESSION")
    for layout in (surph, mark_job, mark):
        if layout.recognises(text):
            return OfHistories(partial(layout.read, text), layout.CHOICES)
    blank = Table(text)
    if find_dialect(copy(blank)):
        return OfSightings()
    if named := [name for name in (choices.id, choices.where, choices.when) if name]:
        table = copy(blank)
        return OfSightings(is_sure=find_header(table, choices) and all(table.named(n) is not None for n in named))
    m_array.refuse(blank)
    tabled = (
        (atlas, atlas.recognises),
        (site_columns, partial(site_columns.names_its_columns, choices=choices)),
        (site_columns, site_columns.recognises),
        (history_column, history_column.recognises),
    )
    for layout, recognises in tabled:
        table = copy(blank)
        if recognises(table):
            return OfHistories(partial(layout.read, table), layout.CHOICES)
    if len(lines) == 1 and not re.search("[01][ ,;\t]+[01]", lines[0]):
        raise InputError("The file has one line, which may be a header, and no rows of data below it.")
    if sightings := _as_sightings(blank, choices):
        return sightings
    raise InputError(f"{_UNKNOWN} It starts {quoted(lines[0].strip())}.")


def _as_sightings(table: Table, choices: Choices) -> OfSightings | None:
    """Any table with a header may be, but only the user can say so."""
    if not find_header(table, choices) or len(table.sample) < 2:
        return None
    if table.separator == BLANKS and not any(map(is_tag_name, table.header)):
        return None
    column = tag_column(table)
    if column is not None and len(set(table.sample_of(column))) < len(table.sample):
        return OfSightings(Remark("This table has several rows for an animal."))
    if doubt := site_columns.ask_of_traits(table):
        raise doubt
    if column is None:
        return OfSightings(Remark("No columns of this table hold capture histories."), is_sure=False)
    reason = Remark(
        "No columns of this table hold capture histories, and no tag repeats in its first rows. "
        "If it lists the animals released, open the file of sightings instead.",
        "Then give this one with --tags.",
    )
    return OfSightings(reason, is_sure=False)

"""The list of the animals that were released, a row for each."""

from collections.abc import Collection, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.column_names import is_tag_name
from ss_tui.histories.dates import Calendar
from ss_tui.histories.lookup import Lookup, Whole
from ss_tui.histories.reading import Account
from ss_tui.histories.rows import batches_of
from ss_tui.histories.separators import BLANKS, filled
from ss_tui.histories.sightings.dialects import LIST_RELEASE_SITE, LIST_RELEASE_TIME, LIST_TAG
from ss_tui.histories.site_names import plain_name
from ss_tui.histories.table import Table, header_names
from ss_tui.histories.tags import NO_TAG, checked_tag, tag_code
from ss_tui.histories.text import Text

_MOST_REPEATS = 0.1
_DEAD = ("mortality", "mort", "dead")


class TagList(NamedTuple):
    numbers: dict[str, int]
    """Each tag's animal. One animal may have several tags."""
    released: Whole
    release_sites: Sequence[str]
    groups: Sequence[str]
    """Empty unless the list has the column to split by."""
    columns: Sequence[str]
    release_column: str
    calendar: Calendar


def as_list(text: Text, tag_names: Sequence[str], seen: Collection[str]) -> tuple[Table, int] | None:
    """The table and its column of tags: one that is named so, or else one that holds tags that were seen."""
    table = Table(text)
    if table.separator == BLANKS and table.width == 1:
        table = Table(text, separator="\t")  # One column, whose name may have a blank in it.
    known = set(map(plain_name, (*tag_names, *LIST_TAG)))

    def names_tags(row: Sequence[str]) -> bool:
        is_full = len(filled(row)) > table.width / 2
        return is_full and (bool(known & set(header_names(row))) or any(map(is_tag_name, row)))

    if not table.find_header(names_tags):
        table.find_data(lambda row: any(map(str.isdecimal, "".join(row))) and len(row) >= table.width)
    tags = {i: set(map(tag_code, filled(table.sample_of(i)))) for i in range(table.width)}
    by_name = [table.find(name) for name in (*tag_names, *LIST_TAG)]
    named = [i for i in (*by_name, *(i for i, name in enumerate(table.header) if is_tag_name(name))) if i is not None]
    unique = [i for i in tags if len(tags[i]) > (1 - _MOST_REPEATS) * len(table.sample)]
    for candidates in (named, unique):
        if shared := [i for i in candidates if not tags[i].isdisjoint(seen)]:
            return table, max(shared, key=lambda i: len(tags[i].intersection(seen)))
    return (table, (named or unique)[0]) if named or (unique and table.width == 1) else None


def read_tag_list(table: Table, tag: int, by: str, day_first: bool, account: Account) -> TagList:
    site, time, dead = (table.find(*names) for names in (LIST_RELEASE_SITE, LIST_RELEASE_TIME, _DEAD))
    group = table.named(by) if by else None
    numbers: dict[str, int] = {}
    kept: dict[int, list[str]] = {column: [] for column in (site, time, group, dead) if column is not None}
    texts, of_list = Lookup(str.strip), Account()
    animals, repeats = 0, list[int]()
    for batch in batches_of(copy(table), of_list):
        rows = []
        for row, (line, cell) in enumerate(zip(batch.lines, batch.column(tag), strict=True)):
            tags = [checked_tag(table, line, tag, signal) for signal in cell.split("|")]  # As actel has two sensors.
            if tags[0] in NO_TAG or not any(map(str.isalnum, tags[0])):
                of_list.leave_out("rows with no tag")
            elif tags[0] in numbers:
                repeats.append(line)
            else:
                numbers |= dict.fromkeys(tags, animals)
                animals += 1
                rows.append(row)
        for column, cells in kept.items():
            cells += map(texts.__getitem__, map(batch.column(column).__getitem__, rows))
    _check_repeats(animals, repeats, account)
    for reason, count in of_list.left_out.items():
        account.leave_out(f"{reason}, in the tag list", count)
    account.warnings += of_list.warnings
    if dead is not None and (flagged := sum(cell.casefold() in ("1", "y", "yes", "true") for cell in kept[dead])):
        account.warn(
            f"The tag list flags {flagged:,} animals under {table.names[dead]}, and they count as released alive. "
            "If they were not, split by that column, or take them off the list."
        )
    times = [] if time is None else kept[time]
    calendar = Calendar(set(times), day_first)
    return TagList(
        numbers,
        calendar.moments(times) if times else np.zeros(animals, np.int64),
        [] if site is None else kept[site],
        [] if group is None else kept[group],
        [name for i, name in enumerate(table.header) if name and i != tag],
        "" if site is None else table.names[site],
        calendar,
    )


def no_tag_column(text: Text, tag_name: str) -> InputError:
    first = next((line.strip() for line in text.head if line.strip()), "")
    if not first:
        return InputError("It is empty.")
    return InputError(f"No column holds the tags that were seen. Name it {tag_name}. The list starts {quoted(first)}.")


def _check_repeats(animals: int, lines: Sequence[int], account: Account) -> None:
    if not animals:
        raise InputError("It has no rows of tags.")
    shown = listed([f"{line:,}" for line in lines], most=4)
    if len(lines) > max(_MOST_REPEATS * animals, 1):
        raise InputError(
            f"Its tags repeat, on lines {shown}. It should have one row for each animal that was released. "
            "Is it a file of sightings?"
        )
    if lines:
        account.leave_out("rows that repeat a tag, in the tag list", len(lines))
        account.warn(
            f"The tag list repeats a tag on line {shown}, and only its first row was used. "
            "A tag that went into a second animal needs a name of its own."
        )

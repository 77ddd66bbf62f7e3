"""Which column of a table names the animals, and whether it names any twice."""

import re
from collections.abc import Sequence

import numpy as np

from ss_tui.errors import quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import (
    is_group_name,
    is_place_name,
    is_release_name,
    is_surely_tag_name,
    is_tag_name,
    is_time_name,
)
from ss_tui.histories.dates import is_date
from ss_tui.histories.lookup import Whole, whole_numbers
from ss_tui.histories.reading import Account, broken
from ss_tui.histories.rows import Batch, batches_of
from ss_tui.histories.table import ERROR_CELL, Table
from ss_tui.remedies import DataError

NO_TAG = frozenset(("", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE", "UNKNOWN", "UNMARKED", "UNTAGGED", "?", "-", "."))
_LIKE_A_TAG = re.compile(r"(?![0-9.]+E[-+][0-9])(?=.*[0-9])(?=.*[A-Za-z])[-.\w]+|[0-9]+-[0-9]{3,}|(?=.*[3-9])[0-9]{6,}")
_FEWEST_TAGS = 10
_NOT_TAGS = (is_group_name, is_place_name, is_release_name, is_time_name)


class RepeatedTagError(DataError):
    """So the table does not have a row for each animal, unless its tags start afresh in each group."""


def tag_code(cell: str) -> str:
    """The same for one tag in any file, whether a spreadsheet or R has been at it."""
    tag = cell.strip().upper()
    return tag[:-2] if tag.endswith(".0") and tag[:-2].isdecimal() else tag


def are_tag_codes(cells: Sequence[str]) -> bool:
    """A quick look at many, that all are sound and need no tidying."""
    joined = ",".join(cells) + ","
    is_tidy = joined == joined.upper() and not any(sign in joined for sign in (" ", "\t", ".0,", "E+", "#"))
    return is_tidy and NO_TAG.isdisjoint(cells)


def is_damaged_tag(tag: str) -> bool:
    return "E+" in tag or (tag.startswith("#") and tag != "#N/A" and bool(ERROR_CELL.fullmatch(tag)))


def checked_tag(table: Table, line: int, column: int, cell: str) -> str:
    tag = tag_code(cell)
    if not is_damaged_tag(tag):
        return tag
    if ERROR_CELL.fullmatch(tag):
        raise table.error_cell(line, column, tag)
    raise broken(
        line, f"has the tag {quoted(cell)}, which a spreadsheet has rounded. Export it again, with tags as text."
    )


def tag_column(table: Table) -> int | None:
    """By its name, or else by its many different codes. Of several, the one that tells most animals apart."""
    different = {i: set(table.sample_of(i)) for i in range(table.width)}

    def has_many(column: int) -> bool:
        return len(different[column]) >= max(min(_FEWEST_TAGS, len(table.sample) / 2), len(table.sample) / 50)

    def holds_tags(column: int) -> bool:
        cells = list(different[column])[:100]
        like_tags = sum(bool(_LIKE_A_TAG.fullmatch(cell)) and not is_date(cell) for cell in cells)
        return len(different[column]) >= max(_FEWEST_TAGS, len(table.sample) / 10) and like_tags > 0.9 * len(cells)

    def is_numbered(column: int) -> bool:
        return len(different[column]) > 2 and any(character.isdecimal() for character in max(different[column]))

    def is_id(column: int) -> bool:
        return table.header[column].casefold() == "id" and len(different[column]) > 2

    names = dict(enumerate(table.header))
    surely = [i for i, name in names.items() if is_surely_tag_name(name) and (has_many(i) or is_numbered(i))]
    maybe = [i for i, name in names.items() if is_tag_name(name) and (has_many(i) or is_id(i))]
    others = (i for i in different if not any(is_name(names.get(i, "")) for is_name in _NOT_TAGS))
    return max(surely or maybe or filter(holds_tags, others), key=lambda i: len(different[i]), default=None)


class Repeats:
    """Watches a table that should have a row for each animal. Tags may start afresh in each group."""

    def __init__(self, table: Table, choices: Choices) -> None:
        self._table, self.column = table, tag_column(table)
        groups = [i for i, name in enumerate(table.header) if is_group_name(name)]
        self._groups = sorted({*groups, table.column(choices.by)}) if choices.by else groups
        self._hashes: list[Whole] = []

    def add(self, batch: Batch) -> None:
        if self.column is not None:
            self._hashes.append(whole_numbers(map(hash, self._keys(batch, self.column))))

    def check(self) -> None:
        """Only hashes were kept, so that a million tags take little room. A second look finds the lines."""
        hashes = np.sort(np.concatenate(self._hashes or [np.zeros(0, np.int64)]))
        suspects = set(hashes[1:][hashes[1:] == hashes[:-1]].tolist())
        lines: dict[object, int] = {}
        if self.column is None or not suspects:
            return
        for batch in batches_of(self._table, Account()):
            for line, tag, key in zip(
                batch.lines, batch.column(self.column), self._keys(batch, self.column), strict=True
            ):
                if (
                    hash(key) in suspects
                    and tag_code(tag) not in NO_TAG | {"0"}
                    and lines.setdefault(key, line) != line
                ):
                    raise RepeatedTagError(
                        f"The tag {quoted(tag.strip())} is on lines {lines[key]:,} and {line:,}, so this table does "
                        "not have one row for each animal. If it should, mend those rows.",
                        "If tags start afresh in each group, name the groups' column with --by.",
                    )

    def _keys(self, batch: Batch, column: int) -> Sequence[object]:
        tags = batch.column(column)
        return list(zip(tags, *map(batch.column, self._groups), strict=True)) if self._groups else tags

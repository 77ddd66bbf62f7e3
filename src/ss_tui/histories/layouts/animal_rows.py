"""What the two tables with a row for each animal share: counts, groups, codes above 1 and the release."""

import re
from collections.abc import Collection, Sequence

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Choices
from ss_tui.histories.column_names import is_tag_name
from ss_tui.histories.doubts import Answer, Doubt, Question
from ss_tui.histories.reading import (
    EVERYONE,
    RELEASE,
    Account,
    GroupCounts,
    Reading,
    add_counted,
    broken,
    followed,
    whole_count,
)
from ss_tui.histories.table import ERROR_CELL, Table
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN, Histories

_COUNT_NAMES = ("freq", "frequency", "n", "count", "s:")


def count_columns(table: Table) -> list[int]:
    """E-SURGE's headed format has a column S: for each group."""
    for_groups = [i for i, name in enumerate(table.header) if name.casefold().startswith("s:")]
    column = table.find(*_COUNT_NAMES)
    return for_groups or ([] if column is None else [column])


def _like_counts(table: Table, used: Collection[int]) -> list[int]:
    """Columns of whole numbers, in a table whose other columns have no row twice and name no animal."""
    cells = {i: table.sample_of(i) for i in range(table.width)}
    others = [i for i in cells if i not in used]
    whole = [i for i in others if all(re.fullmatch("-?[0-9]{1,9}", cell) for cell in cells[i])]
    rows = list(zip(*(cells[i] for i in cells if i not in whole), strict=True))
    if len(rows) < 3 or len(set(rows)) < len(rows):
        return []
    if any(len(set(cells[i])) == len(rows) for i in others if i not in whole):
        return []
    row_numbers = [str(number) for number in range(1, len(rows) + 1)]
    return [i for i in whole if list(cells[i]) != row_numbers and max(map(int, cells[i])) > 1]


class AnimalRows:
    def __init__(self, table: Table, choices: Choices, account: Account, counts: Sequence[int]) -> None:
        self._table, self._choices, self._account, self._counts = table, choices, account, counts
        self._by = table.column(choices.by) if choices.by else None
        if self._by is not None and len(counts) > 1:
            raise InputError("The table has a column of counts for each group already. Leave out --by.")
        self._counted = GroupCounts(account)
        self._cells_above_one = 0
        self._counts_detections = len(counts) == 1
        self._counts_over_one = 0

    @property
    def columns(self) -> list[int]:
        """Those that `add` looks at."""
        return list(self._counts) if self._by is None else [self._by, *self._counts]

    def code_above_one(self, cell: str, line: int, times: int = 1) -> str:
        if not self._choices.above_one:
            question = Question(
                f"Line {line:,} has the code {cell}. A code above 1 may count detections, or mark a removal.",
                [
                    Answer("a number of detections: the animal was seen", {"above_one": "seen"}),
                    Answer("2 means seen and taken out", {"above_one": "removed"}),
                ],
            )
            raise Doubt(
                question, "Say which with --above-one seen or --above-one removed. Multistate data cannot be read."
            )
        if self._choices.above_one == "removed" and cell != REMOVED:
            raise broken(
                line, f"has the code {quoted(cell)}. With removals, write 0 (missed), 1 (seen) or 2 (removed)."
            )
        self._cells_above_one += times
        return REMOVED if self._choices.above_one == "removed" else SEEN

    def add(self, line: int, row: Sequence[str], history: str, times: int = 1) -> None:
        for column in self.columns:
            if ERROR_CELL.fullmatch(row[column]) and (self._table.text.is_sheet or column != self._by):
                raise self._table.error_cell(line, column, row[column])
        group = EVERYONE if self._by is None else row[self._by]
        if not self._counts:
            self._counted.add(group, history, times)
        for number, column in enumerate(self._counts, 1):
            name = group if len(self._counts) == 1 else self._group_name(number, column)
            count = whole_count(row[column], line)
            add_counted(self._counted, name, history, count * times)
            if self._counts_detections:
                self._counts_detections = count == history.count(SEEN)
                self._counts_over_one += times if count > 1 else 0

    def _group_name(self, number: int, column: int) -> str:
        return (self._table.header[column][2:] if self._table.header else "") or str(number)

    def groups(self) -> list[Histories]:
        """As they were added. Their number of occasions is for the reader to settle."""
        return self._counted.histories(0)

    def finish(self, reading: Reading, used: Collection[int]) -> Reading:
        """Settles the release, ends histories at a removal, and says what was made of the other columns."""
        table, account = self._table, self._account
        others = [name for i, name in enumerate(table.names) if i not in (*used, *self._counts)]
        others = [name for name in others if any(table.sample_of(table.names.index(name))) and not is_tag_name(name)]
        self._check_counts(used)
        if self._counts:
            account.say(f"The numbers of animals are in {listed([table.names[i] for i in self._counts])}.")
        if self._cells_above_one:
            meaning = "seen and taken out" if self._choices.above_one == "removed" else "seen"
            account.say(f"Codes above 1 are taken to mean {meaning}: there are {self._cells_above_one:,}.")
        if self._by is not None:
            account.say(f"The groups are those of {table.names[self._by]}.")
        elif len(self._counts) < 2:
            account.say("All rows are pooled.", f"Split them with --by {listed(others, 'or')}." if others else "")
        implied = self._release_is_implied(reading)
        sites = ((RELEASE,), *reading.sites) if implied else reading.sites
        counted = GroupCounts(account)
        for group in reading.groups:
            counted.add(group.name, "", 0)
            for history, animals in group.counts.items():
                history = followed(history, animals, account)
                counted.add(group.name, SEEN + history if implied else history, animals)
        return reading._replace(
            sites=sites,
            groups=counted.histories(len(sites)),
            implied_release=implied,
            release_in_doubt=True,
            columns=others if len(self._counts) < 2 else (),
        )

    def _check_counts(self, used: Collection[int]) -> None:
        """A column's name alone can mislead, either way, about whether it counts animals."""
        names = self._table.names
        if self._counts_detections and self._counts_over_one > 2:
            raise InputError(
                f"The column {names[self._counts[0]]} is named like a number of animals, and in every row is the "
                "number of times that one was seen. Rename it, or remove it."
            )
        if not self._counts and (like_counts := [names[i] for i in _like_counts(self._table, used)]):
            self._account.warn(
                f"Each row is taken as one animal, yet no two are alike, as in a table of counts. If "
                f"{listed(like_counts, 'or')} holds numbers of animals, give it the header freq."
            )

    def _release_is_implied(self, reading: Reading) -> bool:
        counts = [(history, animals) for group in reading.groups for history, animals in group.counts.items()]
        unseen = sum(animals for history, animals in counts if not history.strip(MISSED))
        implied = self._choices.release == "implied" if self._choices.release else unseen > 0
        if implied:
            reason = "" if self._choices.release else f" (histories of all zeros: {unseen:,})"
            self._account.say(
                f"The release has no column of its own{reason}: every animal starts before the first.",
                "If the first is the release, give --release first.",
                "If the first is the release, press {r}.",
            )
            if not self._choices.release and all(h.startswith(SEEN) for h, _ in counts if h.strip(MISSED)):
                self._account.warn(
                    "Every animal that was seen at all was seen at the first site, as if that were the release and "
                    "the rows of zeros were not animals.",
                    "If so, give --release first.",
                    "If so, press {r}.",
                )
        else:
            self._account.say(
                "The first site is the release, and an animal starts at its first 1.",
                "If all were released before it, give --release implied.",
                "If all were released before it, press {r}.",
            )
        return implied

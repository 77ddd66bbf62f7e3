"""What the two tables with a row for each animal share: counts, groups, codes above 1 and the release."""

import re
from collections.abc import Collection, Iterator, Sequence

from ss_tui.errors import InputError, listed, quoted
from ss_tui.histories.choices import Choices, Doubt
from ss_tui.histories.reading import (
    EVERYONE,
    RELEASE,
    Account,
    GroupCounts,
    Reading,
    add_counted,
    broken,
    ended_at_removal,
    whole_count,
)
from ss_tui.histories.table import Table, plain_name
from ss_tui.model.stats.histories import MISSED, REMOVED, SEEN, Histories

_COUNT_NAMES = ("freq", "frequency", "n", "count", "s:")
_TAG_NAME = re.compile(r"((pit)?tag|band|ring|fish|animal)?(id|code|no|number)|(pit)?tag|pit")


def count_columns(table: Table) -> list[int]:
    """E-SURGE's headed format has a column S: for each group."""
    for_groups = [i for i, name in enumerate(table.header) if name.casefold().startswith("s:")]
    column = table.find(*_COUNT_NAMES)
    return for_groups or ([] if column is None else [column])


def is_tag_name(name: str) -> bool:
    return bool(_TAG_NAME.fullmatch(plain_name(name)))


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
    return [i for i in whole if cells[i] != row_numbers and max(map(int, cells[i])) > 1]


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

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        column = next((i for i, name in enumerate(self._table.header) if is_tag_name(name)), None)
        tags: set[str] = set()
        repeats, first_repeat = 0, 0
        for line, row in self._table.rows(self._account):
            if column is not None and row[column] and not self._counts:
                if row[column] in tags:
                    repeats, first_repeat = repeats + 1, first_repeat or line
                tags.add(row[column])
            yield line, row
        if repeats:
            self._account.warn(
                f"Rows that repeat an earlier row's tag: {repeats:,}, the first on line {first_repeat:,}. "
                "Each was counted as another animal."
            )

    def code_above_one(self, cell: str, line: int) -> str:
        if not self._choices.above_one:
            raise Doubt(
                f"Line {line:,} has the code {cell}. A code above 1 may count detections, or mark a removal.",
                "Say which with --above-one seen or --above-one removed. Multistate data cannot be read.",
                "above_one",
                {"seen": "a number of detections: the animal was seen", "removed": "2 means seen and taken out"},
            )
        if self._choices.above_one == "removed" and cell != REMOVED:
            raise broken(
                line, f"has the code {quoted(cell)}. With removals, write 0 (missed), 1 (seen) or 2 (removed)."
            )
        self._cells_above_one += 1
        return REMOVED if self._choices.above_one == "removed" else SEEN

    def add(self, line: int, row: Sequence[str], history: str) -> None:
        group = EVERYONE if self._by is None else row[self._by]
        if not self._counts:
            self._counted.add(group, history)
        for number, column in enumerate(self._counts, 1):
            name = group if len(self._counts) == 1 else self._group_name(number, column)
            count = whole_count(row[column], line)
            add_counted(self._counted, name, history, count)
            if self._counts_detections:
                self._counts_detections = count == history.count(SEEN)
                self._counts_over_one += count > 1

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
                followed = ended_at_removal(history)
                lost = followed.count(MISSED) - history.count(MISSED)
                account.leave_out("detections after a removal", animals * lost)
                counted.add(group.name, SEEN + followed if implied else followed, animals)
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
            )
            if not self._choices.release and all(h.startswith(SEEN) for h, _ in counts if h.strip(MISSED)):
                self._account.warn(
                    "Every animal that was seen at all was seen at the first site, as if that were the release and "
                    "the rows of zeros were not animals.",
                    "If so, give --release first.",
                )
        else:
            self._account.say(
                "The first site is the release, and an animal starts at its first 1.",
                "If all were released before it, give --release implied.",
            )
        return implied

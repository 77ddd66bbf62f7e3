"""The pass through the rows. It works on whole columns, and keeps something for each animal and nothing for a row."""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np

from ss_tui.errors import folded, quoted
from ss_tui.histories.dates import DAY, Calendar, date_of
from ss_tui.histories.lookup import Lookup, Whole, looked_up
from ss_tui.histories.reading import Account, broken
from ss_tui.histories.rows import Batch, batches_of
from ss_tui.histories.sightings.columns import Columns
from ss_tui.histories.sightings.numbering import DAMAGED, NO_PLACE, NONE, UNLISTED, Animals, Labels, Places
from ss_tui.histories.sightings.passages import MOST_PLACES, PassageLog
from ss_tui.histories.sightings.tag_list import TagList
from ss_tui.histories.table import Table
from ss_tui.histories.tags import checked_tag

_SIGHTING, _MARK, _RECOVERY, _DUPLICATE = range(4)
_EVENTS = {"mark": _MARK, "recovery": _RECOVERY, "markduplicate": _DUPLICATE}


class Survey:
    """Arrays by animal have room to spare until `finish`."""

    def __init__(self, columns: Columns, calendar: Calendar, tag_list: TagList | None, by: str, starts: Whole | None):
        """`starts` are the times before which no sighting counts, where an earlier pass has found them."""
        self.columns, self.calendar, self.account = columns, calendar, Account()
        self._by = "" if tag_list and tag_list.groups else by
        self._animals, self._events = Animals(tag_list), Lookup(lambda cell: _EVENTS.get(folded(cell), _SIGHTING))
        self.places = Places(columns.dialect.is_pit and not columns.is_occasion)
        self.groups, self.release_sites = Labels(), Labels(columns.dialect.is_pit)
        self._logs = {name: PassageLog() for name in ("seen", "early", "recovered")}
        self.rows_at = np.zeros(MOST_PLACES, np.int64)
        self.rows = self.undated = 0
        self.start, self.released = np.zeros((2, 0), np.int64)
        self.group, self.release_site, self.marked_at = np.zeros((3, 0), np.int32)
        self._make_room()
        self._lists_releases = bool(tag_list and tag_list.released.any())
        self._knows_release_sites = bool(tag_list and tag_list.release_sites)
        self._marks = 0
        if tag_list:
            self.start[: self.animals] = self.released[: self.animals] = tag_list.released
            self.group[: len(tag_list.groups)] = self.groups.numbers(tag_list.groups)
            self.release_site[: len(tag_list.release_sites)] = self.release_sites.numbers(tag_list.release_sites)
        self._earlier_starts = starts

    @property
    def animals(self) -> int:
        return self._animals.count

    @property
    def unlisted_tags(self) -> set[str]:
        return self._animals.unlisted

    def read(self, table: Table, columns: Columns) -> None:
        by = table.column(self._by) if self._by else None
        place = min(columns.place, columns.place if columns.spare_place is None else columns.spare_place)
        needed = [columns.tag] if columns.dialect.lists_every_tag else [columns.tag, place, columns.event, columns.time]
        for batch in batches_of(table, self.account, max(column or 0 for column in needed) + 1):
            self._add(batch, table, columns, by)

    def finish(self) -> None:
        end = self.animals
        self._animals.forget_tags()
        self.start, self.released, self.group = self.start[:end], self.released[:end], self.group[:end]
        self.release_site, self.marked_at = self.release_site[:end], self.marked_at[:end]
        self.seen, self.early, self.recovered = (log.passages() for log in self._logs.values())
        self._logs.clear()

    @property
    def met_starts_late(self) -> bool:
        """Whether a sighting was counted before the row that shows it to be too early had been read."""
        if self._lists_releases:
            return False
        are_some_marked_twice = self._marks > np.count_nonzero(self.marked_at >= 0)
        return bool(are_some_marked_twice or _is_before(self.seen.first, self.start[self.seen.animal]).any())

    def _add(self, batch: Batch, table: Table, columns: Columns, by: int | None) -> None:
        known, rows = self.animals, len(batch.lines)
        animal = self._animals.numbers(batch.column(columns.tag))
        moment = self._moments(batch, columns, animal)
        place = self._places(batch, table, columns, moment)
        event = np.zeros(rows, int) if columns.event is None else looked_up(self._events, batch.column(columns.event))
        for at in np.flatnonzero((animal == DAMAGED) | (place == DAMAGED))[:1].tolist():
            row = batch.row(at, table.width)
            checked_tag(table, batch.lines[at], columns.tag, row[columns.tag])
            raise table.error_cell(batch.lines[at], columns.place, row[columns.place])
        self._make_room()
        self.rows += rows
        kept = np.ones(rows, bool)

        def leave_out(reason: str, which: np.ndarray) -> None:
            self.account.leave_out(reason, int(np.count_nonzero(kept & which)))
            kept[which] = False

        leave_out("rows with no tag", animal == NONE)
        leave_out("rows of tags that are not on the list", animal == UNLISTED)
        self._note_animals(batch, columns, by, animal, place, moment, kept & (event == _MARK), known)
        leave_out("rows of Mark Duplicate", event == _DUPLICATE)
        if columns.dialect.lists_every_tag:
            kept &= place != NONE
        leave_out("rows with no occasion" if columns.is_occasion else "rows with no site", place == NONE)
        if columns.stage is not None:
            leave_out("rows of adults", np.array([cell.strip().upper() == "A" for cell in batch.column(columns.stage)]))
        if columns.time is not None:
            self.undated += int(np.count_nonzero(kept & (moment == 0)))
            early = kept & _is_before(moment, self.start[np.maximum(animal, 0)]) & (event != _MARK)
            self._logs["early"].add(animal[early], place[early], moment[early])
            leave_out("rows from before the animal's release", early)
        self.rows_at += np.bincount(place[kept], minlength=MOST_PLACES)
        self._logs["seen"].add(animal[kept], place[kept], moment[kept])
        dead = kept & (event == _RECOVERY)
        self._logs["recovered"].add(animal[dead], place[dead], moment[dead])

    def _moments(self, batch: Batch, columns: Columns, animal: Whole) -> Whole:
        """Without times, the order of the rows is all that tells which came first."""
        if columns.time is None:
            return np.arange(len(animal)) + self.rows + 1
        return self.calendar.moments(batch.column(columns.time))

    def _places(self, batch: Batch, table: Table, columns: Columns, moment: Whole) -> Whole:
        cells = batch.column(columns.place)
        if columns.every:
            for at in np.flatnonzero(moment == 0).tolist():
                if cells[at].strip().upper() not in NO_PLACE:
                    raise broken(
                        batch.lines[at], f"has {quoted(cells[at].strip())} for a date. Write it as 2024-05-13."
                    )
            days, which = np.unique(moment // DAY, return_inverse=True)
            return self.places.numbers(period_name(day * DAY, columns.every) for day in days.tolist())[which]
        place = self.places.numbers(cells)
        if columns.spare_place is not None and (blank := place == NONE).any():
            place[blank] = self.places.numbers(compress(batch.column(columns.spare_place), blank.tolist()))
        return place

    def _note_animals(
        self,
        batch: Batch,
        columns: Columns,
        by: int | None,
        animal: Whole,
        place: Whole,
        moment: Whole,
        is_mark: np.ndarray,
        known: int,
    ) -> None:
        """An animal's group and release are on its Mark row, or else on its first."""
        # New animals are numbered in turn, so the highest number so far rises on each one's first row.
        new_rows = np.flatnonzero(np.diff(np.maximum.accumulate(np.maximum(animal, known - 1)), prepend=known - 1))
        marks = np.flatnonzero(is_mark)

        def note(
            values: np.ndarray, rows: Whole, column: int | None, convert: Callable[[Sequence[str]], Whole]
        ) -> None:
            if column is not None and len(rows):
                values[animal[rows]] = convert(list(map(batch.column(column).__getitem__, rows.tolist())))

        if by is not None:
            ungrouped = np.flatnonzero((animal >= 0) & (self.group[np.maximum(animal, 0)] == NONE))
            note(self.group, ungrouped[np.unique(animal[ungrouped], return_index=True)[1]], by, self.groups.numbers)
        note(self.group, marks, by, self.groups.numbers)
        release_rows = new_rows if columns.event is None else marks
        if not self._knows_release_sites:
            note(self.release_site, release_rows, columns.release_site, self.release_sites.numbers)
        self.marked_at[animal[marks]] = place[marks]
        if self._lists_releases:
            return
        note(self.released, release_rows, columns.release_time, self.calendar.moments)
        released = animal[release_rows]
        if columns.event is None:
            self.start[released] = self.released[released]
        elif columns.time is not None:
            self._marks += len(marks)
            self.released[released] = np.where(self.released[released], self.released[released], moment[marks])
            self.start[released] = np.where(self.start[released], self.start[released], moment[marks])
            np.minimum.at(self.start, released, moment[marks])
        if self._earlier_starts is not None:
            self.start[: self.animals] = self._earlier_starts[: self.animals]

    def _make_room(self) -> None:
        if (lacking := self.animals + 1 - len(self.start)) > 0:
            room = (0, max(lacking, len(self.start) // 8))
            self.start, self.released = np.pad(self.start, room), np.pad(self.released, room)
            self.group, self.release_site, self.marked_at = (
                np.pad(values, room, constant_values=NONE) for values in (self.group, self.release_site, self.marked_at)
            )


def period_name(moment: int, every: str) -> str:
    """They sort as text. A week goes by its Monday."""
    if not moment:
        return ""
    if every == "week":
        moment -= date_of(moment).weekday() * DAY
    return date_of(moment).isoformat()[: {"year": 4, "month": 7}.get(every, 10)]


def _is_before(moment: Whole, start: Whole) -> np.ndarray:
    """A date with no time of day may be any time on that day."""
    return (moment > 0) & (np.where(moment % DAY, moment, moment + DAY - 1) < start)

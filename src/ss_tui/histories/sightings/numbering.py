"""Numbers for the animals, places and groups that cells name, so that the rest is arithmetic."""

import re
from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np

from ss_tui.errors import InputError
from ss_tui.histories.lookup import Lookup, Whole, looked_up, whole_numbers
from ss_tui.histories.sightings.passages import MOST_PLACES
from ss_tui.histories.sightings.tag_list import TagList
from ss_tui.histories.table import ERROR_CELL
from ss_tui.histories.tags import NO_TAG, are_tag_codes, is_damaged_tag, tag_code

NONE, UNLISTED, DAMAGED = -1, -2, -3
"""In place of an animal's or a place's number."""
NO_PLACE = ("", "NA", "N/A", "NAN", "NULL")
_FIRST_ROW = 10**9
_WHOLE = re.compile(r"([0-9]+)\.0+")


class Animals:
    """The number of the animal that a cell names."""

    def __init__(self, tag_list: TagList | None) -> None:
        self._numbers = dict(tag_list.numbers) if tag_list else {}
        self._is_closed = tag_list is not None
        self.count = len(tag_list.released) if tag_list else 0
        self.unlisted: set[str] = set()

    def numbers(self, cells: Sequence[str]) -> Whole:
        # One pass: a new tag is noted with the row that it first came in, and is given its number afterwards.
        numbers = whole_numbers(map(self._numbers.setdefault, cells, count(_FIRST_ROW)))
        if (is_new := numbers >= _FIRST_ROW).any():
            firsts = np.flatnonzero(numbers == np.arange(len(cells)) + _FIRST_ROW)
            numbers[firsts] = self._added([cells[row] for row in firsts.tolist()])
            is_new[firsts] = False
            numbers[is_new] = numbers[numbers[is_new] - _FIRST_ROW]
        return numbers

    def forget_tags(self) -> None:
        """They take more room than all else."""
        self._numbers.clear()

    def _added(self, cells: Sequence[str]) -> Whole:
        if not self._is_closed and are_tag_codes(cells):
            self._numbers.update(zip(cells, count(self.count)))
            self.count += len(cells)
            return np.arange(self.count - len(cells), self.count)
        for cell in cells:
            if self._numbers.get(tag := tag_code(cell), _FIRST_ROW) >= _FIRST_ROW:
                self._numbers[tag] = self._new_number(tag)
            self._numbers[cell] = self._numbers[tag]
        return looked_up(self._numbers, cells)

    def _new_number(self, tag: str) -> int:
        if is_damaged_tag(tag):
            return DAMAGED
        if tag in NO_TAG:
            return NONE
        if self._is_closed:
            self.unlisted.add(tag)
            return UNLISTED
        self.count += 1
        return self.count - 1


class Labels:
    """Numbers for names, in the order met. Names that differ only in letter case are one."""

    def __init__(self, is_pit: bool = False) -> None:
        self.names: list[str] = []
        self._is_pit = is_pit
        self._numbers: dict[str, int] = {}
        self._lookup = Lookup(self._number)

    def numbers(self, cells: Iterable[str]) -> Whole:
        return looked_up(self._lookup, cells)

    def _number(self, cell: str) -> int:
        name = " ".join(cell.split())
        if self._is_pit:
            name = name.partition(" - ")[0].upper()
        if name.casefold() not in self._numbers:
            self._numbers[name.casefold()] = len(self.names)
            self.names.append(name)
        return self._numbers[name.casefold()]


class Places(Labels):
    def _number(self, cell: str) -> int:
        cell = cell.strip()
        if ERROR_CELL.fullmatch(cell):
            return DAMAGED
        if cell.upper() in NO_PLACE:
            return NONE
        whole = _WHOLE.fullmatch(cell)
        number = super()._number(whole[1] if whole else cell)
        if number >= MOST_PLACES:
            raise InputError(
                f"There are more than the limit of {MOST_PLACES:,} sites or occasions. Is that the right column?"
            )
        return number

"""When each animal was first and last seen at each place: all that is kept of any number of rows."""

from typing import NamedTuple

import numpy as np

from ss_tui.histories.lookup import Whole

MOST_PLACES = 5000
_ROWS_HELD = 200_000


class Passages(NamedTuple):
    """One entry for each animal and place, in that order."""

    animal: Whole
    place: Whole
    first: Whole
    last: Whole
    """Both are 0 where no row had a time."""

    def animals(self, which: np.ndarray | slice = slice(None)) -> int:
        return int(np.count_nonzero(np.diff(self.animal[which], prepend=-1)))


class PassageLog:
    def __init__(self) -> None:
        self._keys: list[Whole] = [np.zeros(0, np.int64)]
        self._firsts, self._lasts = self._keys.copy(), self._keys.copy()
        self._held = 0

    def add(self, animal: Whole, place: Whole, moment: Whole) -> None:
        self._keys.append(animal * MOST_PLACES + place)
        self._firsts.append(moment)
        self._lasts.append(moment)
        self._held += len(animal)
        if self._held > max(_ROWS_HELD, len(self._keys[0])):
            self._condense()

    def passages(self) -> Passages:
        self._condense()
        return Passages(*np.divmod(self._keys[0], MOST_PLACES), self._firsts[0], self._lasts[0])

    def _condense(self) -> None:
        keys = _drained(self._keys)
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        last = np.maximum.reduceat(_drained(self._lasts)[order], starts)
        firsts = _drained(self._firsts)[order]
        firsts[firsts == 0] = np.iinfo(np.int64).max
        first = np.minimum(np.minimum.reduceat(firsts, starts), last)
        self._keys, self._firsts, self._lasts, self._held = [keys[starts]], [first], [last], 0


def _drained(parts: list[Whole]) -> Whole:
    whole = np.concatenate(parts)
    parts.clear()
    return whole

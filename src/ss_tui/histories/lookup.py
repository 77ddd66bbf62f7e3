"""Working out what a cell means once for each text, and not once for each of a million rows."""

import struct
from collections.abc import Callable, Iterable
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Whole: TypeAlias = NDArray[np.int64]
T = TypeVar("T")
_MOST_KEPT = 100_000


class Lookup(dict[str, T]):
    def __init__(self, meaning: Callable[[str], T]) -> None:
        self._meaning = meaning

    def __missing__(self, text: str) -> T:
        if len(self) > _MOST_KEPT:
            self.clear()
        meaning = self[text] = self._meaning(text)
        return meaning


def looked_up(lookup: dict[str, int], cells: Iterable[str]) -> Whole:
    return whole_numbers(map(lookup.__getitem__, cells))


def whole_numbers(numbers: Iterable[int]) -> Whole:
    """Twice as quick as NumPy's own conversion."""
    listed = list(numbers)
    return np.frombuffer(bytearray(struct.pack(f"{len(listed)}q", *listed)), np.int64)

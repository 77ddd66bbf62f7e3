"""Working out what a cell means once for each text, and not once for each of a million rows."""

import struct
from collections.abc import Callable, Iterable
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Whole: TypeAlias = NDArray[np.int64]
T = TypeVar("T")
_MOST_KEPT = 100_000
LONGEST_SLICE = 16
_MASKS = (np.tri(LONGEST_SLICE + 1, LONGEST_SLICE, -1, np.uint8) * np.uint8(255)).view("<u8").T
"""For each length, the bytes that belong to a slice, as two numbers."""
_MIXER = np.uint64(0x9E3779B97F4A7C15)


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


def looked_up_slices(lookup: dict[str, int], text: bytes, starts: Whole, lengths: Whole) -> Whole:
    """For many short slices of which few differ. Sorting them as numbers finds those without making a str of each."""
    windows = np.ndarray((len(text) + 1, 2), "<u8", text + bytes(LONGEST_SLICE), strides=(1, 8))
    low, high = windows[:, 0][starts] & _MASKS[0][lengths], windows[:, 1][starts] & _MASKS[1][lengths]
    order = np.argsort(low * _MIXER + high)
    is_new = np.concatenate([[True], (np.diff(low[order]) != 0) | (np.diff(high[order]) != 0)])
    firsts = order[is_new]
    spans = zip(starts[firsts].tolist(), (starts + lengths)[firsts].tolist(), strict=True)
    numbers = np.empty(len(starts), np.int64)
    numbers[order] = looked_up(lookup, (text[a:b].decode(errors="replace") for a, b in spans))[np.cumsum(is_new) - 1]
    return numbers


def whole_numbers(numbers: Iterable[int]) -> Whole:
    """Twice as quick as NumPy's own conversion."""
    listed = list(numbers)
    return np.frombuffer(bytearray(struct.pack(f"{len(listed)}q", *listed)), np.int64)

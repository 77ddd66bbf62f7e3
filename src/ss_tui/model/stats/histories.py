"""Capture histories, counted: all that an estimator needs of a real study."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Site, Tally
from ss_tui.model.stats.sampling import Split

MISSED, SEEN, REMOVED = "0", "1", "2"


class Histories(NamedTuple):
    """One group of marked animals.

    A history has a code for each occasion, the release first: 0 missed, 1 seen or released, 2 seen and not
    released again. Its first 1 is where the animal was marked, and nothing follows a 2.
    """

    name: str
    occasions: int
    counts: Mapping[str, int]

    @property
    def animals(self) -> int:
        return sum(self.counts.values())

    def seen(self) -> list[int]:
        """The animals seen or released on each occasion."""
        codes, animals = self._arrays()
        return list(map(int, animals @ (codes != ord(MISSED))))

    def newly_released(self) -> list[int]:
        """The animals first released on each occasion."""
        released = [0] * self.occasions
        for history, animals in self.counts.items():
            if SEEN in history:
                released[history.index(SEEN)] += animals
        return released

    def removed(self) -> list[int]:
        """The marked animals taken out on each occasion."""
        taken = [0] * self.occasions
        for history, animals in self.counts.items():
            if SEEN in history and REMOVED in history:
                taken[history.index(REMOVED)] += animals
        return taken

    def merged(self, occasions: Sequence[Sequence[int]]) -> "Histories":
        """With each list of occasions made into one, and those in no list left out."""
        counts: Counter[str] = Counter()
        for history, animals in self.counts.items():
            counts["".join(max(history[i] for i in together) for together in occasions)] += animals
        return Histories(self.name, len(occasions), counts)

    def tally(self) -> Tally:
        """The sufficient statistics of the Cormack-Jolly-Seber model: m, z, r and R of Burnham et al. (1987)."""
        codes, animals = self._arrays()
        is_released, is_seen = codes == ord(SEEN), codes != ord(MISSED)
        occasion = np.arange(self.occasions)
        first = np.where(is_released.any(axis=1), is_released.argmax(axis=1), self.occasions)[:, None]
        last = self.occasions - 1 - is_seen[:, ::-1].argmax(axis=1)[:, None]
        seen = animals @ (is_seen & (occasion > first))
        missed = animals @ (~is_seen & (occasion > first) & (occasion < last))
        again = animals @ (is_seen & (occasion >= first) & (occasion < last))
        never = animals @ (is_released & (occasion == last))
        return [
            Site(seen[i : i + 1], missed[i : i + 1], Split(again[i : i + 1], never[i : i + 1]))
            for i in range(self.occasions - 1)
        ]

    def _arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """A row of characters for each history, and the animals that have it."""
        codes = np.frombuffer("".join(self.counts).encode(), np.uint8).reshape(len(self.counts), self.occasions)
        return codes, np.fromiter(self.counts.values(), float)

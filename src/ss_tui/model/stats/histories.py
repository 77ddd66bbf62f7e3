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
        seen, missed, again, never = (np.zeros(self.occasions) for _ in range(4))
        for history, animals in self.counts.items():
            if SEEN not in history:
                continue
            first, last = history.index(SEEN), len(history.rstrip(MISSED)) - 1
            for i in range(first, last + 1):
                if history[i] == MISSED:
                    missed[i] += animals
                    continue
                if i > first:
                    seen[i] += animals
                if i < last:
                    again[i] += animals
                elif history[i] == SEEN:
                    never[i] += animals
        return [
            Site(seen[i : i + 1], missed[i : i + 1], Split(again[i : i + 1], never[i : i + 1]))
            for i in range(self.occasions - 1)
        ]

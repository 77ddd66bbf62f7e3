"""The Cormack-Jolly-Seber likelihood (Burnham et al. 1987) as a table of binomials, with its derivatives.

A cell is one binomial of the data. A slot is one probability of the model, such as a reach's survival.
Arrays run over data sets, then groups, then slots or cells.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ss_tui.model.stats.cjs import Tally
from ss_tui.numbers import Num

FACTOR = 0
"""Every likelihood's first slot: a multiplier that only some groups have, such as the survival of a treatment."""


def seen_again(by_cell: Num) -> Num:
    """The cells of sites 0 to K - 1: of the animals released there, those that are ever seen again."""
    return by_cell[..., : (by_cell.shape[-1] + 1) // 2]


def seen_here(by_cell: Num) -> Num:
    """The cells of sites 1 to K - 1: of the animals seen there or later, those that are seen there."""
    return by_cell[..., (by_cell.shape[-1] + 1) // 2 :]


class Cells(NamedTuple):
    """The counts of each binomial: first those of `seen_again`, and then those of `seen_here`."""

    yes: Num
    no: Num

    @classmethod
    def of(cls, tallies: Sequence[Tally]) -> "Cells":
        pairs = [[*(s.again for s in tally), *((s.seen, s.missed) for s in tally[1:])] for tally in tallies]
        counts = np.broadcast_arrays(*(count for group in pairs for pair in group for count in pair))
        table = np.maximum(np.stack(counts, axis=-1), 0).reshape(-1, len(pairs), len(pairs[0]), 2)
        return cls(table[..., 0], table[..., 1])

    @property
    def total(self) -> Num:
        return self.yes + self.no

    @property
    def has_no_variation(self) -> Num:
        """In each cell, all the animals of all the groups did the same."""
        return np.asarray(((self.yes.sum(axis=1) == 0) | (self.no.sum(axis=1) == 0)).all(axis=-1))

    def rows(self, chosen: Num) -> "Cells":
        return Cells(self.yes[chosen], self.no[chosen])


class Likelihood(Protocol):
    def chances(self, slots: Num) -> Num:
        """Each cell's probability."""

    def slopes(self, slots: Num, chances: Num) -> Num:
        """The derivative of each cell's probability in each slot, as ... x slots x cells."""


class CjsSlots(NamedTuple):
    """A FACTOR on the first reach, K - 1 survivals, K - 1 detections, and the final chance."""

    reaches: int
    last_apart: bool = False
    """Whether the model can tell the last reach's survival from its detection. The final chance is then two slots."""

    @property
    def size(self) -> int:
        return 2 * self.reaches + 1 if self.last_apart else 2 * self.reaches

    @property
    def final(self) -> range:
        return range(2 * self.reaches - 1, self.size)

    def survival(self, reach: int) -> int:
        return reach if reach < self.reaches else self.final[0]

    def detection(self, site: int) -> int:
        return self.reaches - 1 + site if site < self.reaches else self.final[-1]

    @property
    def survivals(self) -> list[int]:
        """Those that have a slot to themselves."""
        last = self.reaches if self.last_apart else self.reaches - 1
        return [self.survival(reach) for reach in range(1, last + 1)]

    @property
    def detections(self) -> list[int]:
        """The last is the whole final chance, unless that is apart."""
        return [self.detection(site) for site in range(1, self.reaches + 1)]

    def chances(self, slots: Num) -> Num:
        """From the bottom up. With `arriving` = P + (1 - P) again, a site's `here` is P/arriving, and `again` at
        the site above is S arriving.
        """
        chances = np.empty((*slots.shape[:-1], 2 * self.reaches - 1))
        again, here = seen_again(chances), seen_here(chances)
        again[..., -1] = slots[..., self.final].prod(axis=-1)
        for site in range(self.reaches - 1, 0, -1):
            detection = slots[..., self.detection(site)]
            arriving = detection + (1 - detection) * again[..., site]
            again[..., site - 1] = slots[..., self.survival(site)] * arriving
            here[..., site - 1] = detection / arriving
        again[..., 0] *= slots[..., FACTOR]
        return chances

    def slopes(self, slots: Num, chances: Num) -> Num:
        """The chain rule, on the recursion in `chances`."""
        # Stored a cell at a time, since that is how they are worked out.
        slopes = np.zeros((*chances.shape, self.size)).swapaxes(-1, -2)
        again, d_again, d_here = seen_again(chances), seen_again(slopes), seen_here(slopes)
        final = slots[..., self.final]
        d_again[..., self.final, -1] = final.prod(axis=-1, keepdims=True) / final
        for site in range(self.reaches - 1, 0, -1):
            at_survival, at_detection = self.survival(site), self.detection(site)
            survival, detection = slots[..., at_survival], slots[..., at_detection]
            arriving = detection + (1 - detection) * again[..., site]
            d_arriving = (1 - detection)[..., None] * d_again[..., site]
            d_arriving[..., at_detection] += 1 - again[..., site]
            d_again[..., site - 1] = survival[..., None] * d_arriving
            d_again[..., at_survival, site - 1] += arriving
            d_here[..., site - 1] = -(detection / arriving**2)[..., None] * d_arriving
            d_here[..., at_detection, site - 1] += 1 / arriving
        d_again[..., 0] *= slots[..., FACTOR, None]
        d_again[..., FACTOR, 0] = again[..., 0] / slots[..., FACTOR]
        return slopes


def first_guess(cells: Cells) -> Num:
    """Where every fit starts: each group's closed-form estimates, in the slots of `CjsSlots`.

    Detection is pooled over the groups, and half an animal is added to each count to keep off 0 and 1.
    A survival may be above 1.
    """
    pooled = (cells.yes.sum(axis=1, keepdims=True) + 0.5) / (cells.total.sum(axis=1, keepdims=True) + 1)
    again = (seen_again(cells.yes) + seen_again(pooled)) / (seen_again(cells.total) + 1)
    here, later = seen_here(pooled), seen_again(pooled)[..., 1:]
    detection = here * later / (1 - here + here * later)

    layout = CjsSlots(reaches=again.shape[-1])
    slots = np.empty((*again.shape[:2], layout.size))
    slots[..., FACTOR] = again[..., 0] / again[:, :1, 0]
    slots[..., layout.survivals] = again[..., :-1] / (detection + (1 - detection) * again[..., 1:])
    slots[..., layout.detections[:-1]] = detection
    slots[..., layout.final] = again[..., -1:]
    return np.maximum(slots, 1e-9)

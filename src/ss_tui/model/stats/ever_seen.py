"""Tests on the table of groups by seen or never seen: TEST 1.R1 of Burnham et al. (1987), in 8.2.1.2."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats import significance
from ss_tui.model.stats.cjs import Tally
from ss_tui.model.stats.fitting.regression import columns
from ss_tui.model.stats.sampling import fraction
from ss_tui.numbers import Num


class EverSeen(NamedTuple):
    """Groups are the last axis."""

    seen: Num
    released: Num

    @classmethod
    def of(cls, tallies: Sequence[Tally]) -> "EverSeen":
        first_release = [tally[0].again for tally in tallies]
        return cls(columns([split.yes for split in first_release]), columns([split.total for split in first_release]))

    @property
    def shares(self) -> Num:
        return fraction(self.seen, self.released)

    @property
    def has_no_variation(self) -> Num:
        """Every animal was seen, or none was. A test's statistic is then 0/0, and there is nothing to reject."""
        seen = self.seen.sum(axis=-1)
        return np.asarray((seen == 0) | (seen == self.released.sum(axis=-1)))

    def step(self, group: int) -> "EverSeen":
        """The 2 x 2 table of all lower groups pooled, and then this one."""
        return EverSeen(*(columns([counts[..., :group].sum(axis=-1), counts[..., group]]) for counts in self))

    def trend(self, doses: Num) -> significance.Trend:
        return significance.trend(self.shares, self.released, doses)

    def trend_p(self, doses: Num) -> Num:
        contrast, null_sd, _ = self.trend(doses)
        return np.where(self.has_no_variation, 1, significance.chi_square_p((contrast / null_sd) ** 2, 1))

    def trend_power(self, doses: Num, alpha: float, one_sided: bool) -> Num:
        power = significance.trend_power(self.shares, self.released, doses, alpha, two_sided=not one_sided)
        return np.where(self._can_be_compared, power, np.nan)

    def homogeneity_p(self) -> Num:
        p = significance.chi_square_p(*significance.homogeneity(self.shares, self.released))
        return np.where(self.has_no_variation, 1, p)

    def homogeneity_power(self, alpha: float, one_sided: bool = False) -> Num:
        noncentrality, df = significance.homogeneity(self.shares, self.released)
        power = significance.chi_square_power(noncentrality, df, alpha, one_sided)
        return np.where(self._can_be_compared, power, np.nan)

    @property
    def _can_be_compared(self) -> Num:
        return np.asarray((np.sum(self.released > 0, axis=-1) > 1) & (self.shares.max(axis=-1) > 1e-30))

"""How much a check simulates. It follows the configuration and never the clock, so a question has one answer."""

from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.sampling import EXPECTED, Sampler, Split
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan

MOST_RUNS, FEWEST_RUNS = 10_000, 1_000
REPLICATES_PER_POOL = 20
"""A pool this many times a run's replicates adds about 2.5% to the error that is found."""

_DRAWS_AFFORDED = 800_000
_DRAWS_PER_FITTED_DRAW = 30
_DRAWS_WORTH_A_POOL = 4_000_000
_SMALLEST_POOL = 10_000
_DRAWS_IN_A_SEARCH = 40_000_000


class Workload(NamedTuple):
    runs: int
    pool: int
    """The replicates that are drawn for all runs to choose from, or 0 if each run draws its own."""
    share_of_search: float
    """Of all that one answer may simulate."""


@np.errstate(all="ignore")
def workload(plan: Plan) -> Workload:
    counter, replicates = _DrawCounter(), int(plan.base["replicates"])
    plan.design.observe(plan.config, plan.values(), counter)
    draws = max(counter.draws, 1) * (_DRAWS_PER_FITTED_DRAW if plan.design.needs_fit(plan.config) else 1)
    runs = min(max(_DRAWS_AFFORDED // (draws * replicates) // 1000 * 1000, FEWEST_RUNS), MOST_RUNS)
    pool = max(REPLICATES_PER_POOL * replicates, _SMALLEST_POOL)
    if runs * replicates <= pool or runs * replicates * draws <= _DRAWS_WORTH_A_POOL:
        pool = 0
    return Workload(runs, pool, (pool or runs * replicates) * draws / _DRAWS_IN_A_SEARCH)


class _DrawCounter(Sampler):
    draws = 0

    def split(self, animals: Num, chance: Num, otherwise: Num | None = None) -> Split:
        self.draws += 1
        return EXPECTED.split(animals, chance, otherwise)

    def catch(self, sample: Num, marked: Num, population: Num) -> Num:
        self.draws += 1
        return EXPECTED.catch(sample, marked, population)

    def vary(self, mean: Num, sd: Num) -> Num:
        self.draws += 1
        return mean

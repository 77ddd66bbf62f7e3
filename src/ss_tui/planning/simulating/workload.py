"""How much a check simulates. It follows the configuration and never the clock, so a question has one answer."""

from typing import NamedTuple

import numpy as np

from ss_tui.model.fields import DETECTION, SURVIVAL
from ss_tui.model.stats.sampling import EXPECTED, Sampler, Split
from ss_tui.numbers import Num
from ss_tui.study.plan import Plan

MOST_RUNS, FEWEST_RUNS = 10_000, 1_000

_DRAWS_AFFORDED = 800_000
_DRAWS_PER_FITTED_DRAW = 30
_REPLICATES_PER_POOL = 20
"""A pool this many times a run's replicates adds about 2.5% to the error that is found."""
_SMALLEST_POOL = 10_000

# Work is counted in plain draws. A fit takes many, and more where it creeps towards a chance of 0 or 1.
_WORK_OF_AN_ANSWER = 40_000_000
_WORK_WORTH_A_POOL = 1_500_000
_MOST_WORK_IN_A_POOL = 10_000_000
_WORK_OF_A_FITTED_DRAW, _MORE_FOR_EACH_GUESS = 50, 8
_MOST_WORK_OF_A_FIT = 9000
_WORK_OF_A_PAIR_OF_GUESSES = 3
"""With many guesses, the information matrix is most of a fit's work."""
_WORK_NEAR_AN_EDGE = 3
_EDGE = 0.005


class Workload(NamedTuple):
    runs: int
    pool: int
    """The replicates that are drawn for all runs to choose from, or 0 if each run draws its own."""
    share_of_search: float
    """Of all that one answer may simulate."""


@np.errstate(all="ignore")
def workload(plan: Plan) -> Workload:
    counter, replicates, is_fitted = _DrawCounter(), int(plan.base["replicates"]), plan.design.needs_fit(plan.config)
    plan.design.observe(plan.config, plan.values(), counter)
    draws = max(counter.draws, 1)
    afforded = _DRAWS_AFFORDED // (draws * replicates * (_DRAWS_PER_FITTED_DRAW if is_fitted else 1))
    runs = min(max(afforded // 1000 * 1000, FEWEST_RUNS), MOST_RUNS)
    work = _work_of_a_fit(plan, draws) if is_fitted else draws
    pool = min(max(_REPLICATES_PER_POOL * replicates, _SMALLEST_POOL), _MOST_WORK_IN_A_POOL // work)
    pool = max(pool, replicates, FEWEST_RUNS)
    if runs * replicates <= pool or runs * replicates * work <= _WORK_WORTH_A_POOL:
        pool = 0
    return Workload(runs, pool, (pool or runs * replicates) * work / _WORK_OF_AN_ANSWER)


def is_small_pool(pool: int, replicates: int) -> bool:
    return pool < _REPLICATES_PER_POOL * replicates


def _work_of_a_fit(plan: Plan, draws: int) -> int:
    work = min(draws * (_WORK_OF_A_FITTED_DRAW + _MORE_FOR_EACH_GUESS * len(plan.guesses)), _MOST_WORK_OF_A_FIT)
    work = max(work, _WORK_OF_A_PAIR_OF_GUESSES * len(plan.guesses) ** 2)
    return work * _WORK_NEAR_AN_EDGE if _is_near_an_edge(plan) else work


def _is_near_an_edge(plan: Plan) -> bool:
    chances = (plan.base[name] for name in plan.guesses if plan.fields[name].role in (SURVIVAL, DETECTION))
    return any(not _EDGE < chance < 1 - _EDGE for chance in chances)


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

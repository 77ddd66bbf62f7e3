"""A group's Cormack-Jolly-Seber estimates, by the closed forms that simulation uses."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import Cjs
from ss_tui.model.stats.estimates import Estimate
from ss_tui.model.stats.histories import Histories
from ss_tui.numbers import finite


class Result(NamedTuple):
    """None for what the data cannot give."""

    value: float | None
    se: float | None

    @classmethod
    def of(cls, estimate: Estimate) -> "Result":
        value, variance = finite(np.ravel(estimate.value)[0]), finite(np.ravel(estimate.variance)[0])
        return cls(value, None if value is None or variance is None or variance < 0 else math.sqrt(variance))


class GroupFit(NamedTuple):
    histories: Histories
    results: Mapping[str, Result]

    @property
    def survivals(self) -> dict[int, Result]:
        """To each site that has one."""
        return {site: self.results[f"S{site}"] for site in range(1, self.histories.occasions - 1)}


def fit_group(group: Histories) -> GroupFit:
    sites = range(1, group.occasions - 1)
    with np.errstate(all="ignore"):
        cjs = Cjs.of(group.tally())
        statistics = {f"S{i}": cjs.survival(i) for i in sites} | {f"P{i}": cjs.detection(i) for i in sites}
        statistics["SP"] = cjs.final()
        results = {name: Result.of(statistic.estimate) for name, statistic in statistics.items()}
        results["S_overall"] = Result.of(cjs.overall().estimate) if sites else Result(None, None)
    return GroupFit(group, results)

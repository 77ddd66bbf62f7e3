"""Fish that take one of several routes, each with two lines of receivers at its head, and then pass two sites."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ss_tui.model.stats.cjs import ZERO
from ss_tui.model.stats.delta import ONE, Statistic, share, shares, total
from ss_tui.model.stats.sampling import Sampler, Split
from ss_tui.numbers import Num


class Route(NamedTuple):
    share: Num
    line_a: Num
    line_b: Num
    survival: Num


class TwoLines(NamedTuple):
    """The fish that were seen by either of two independent lines or sites."""

    both: Num
    a_only: Num
    b_only: Num

    @property
    def seen(self) -> Num:
        return self.both + self.a_only + self.b_only

    def detection(self, line: str) -> Statistic:
        """Of those that the other line saw, the share that this one saw."""
        return share(Split(self.both, self.b_only if line == "a" else self.a_only))

    def passed_per_seen(self) -> Statistic:
        """Lincoln and Petersen's (seen by a)(seen by b)/(seen by both), over the number seen."""
        both, a_only, b_only = shares(self)
        return (ONE + a_only * b_only / both).unless(self.both == 0, np.nan)


class Passage(NamedTuple):
    lines: Sequence[TwoLines]
    """For each route."""
    seen_below: Sequence[Split]
    """Of the fish seen in each route."""
    unseen: Num
    """The rest of the release, which is seen in no route."""
    below: TwoLines
    """All fish at the last two sites, whatever their route."""


def pass_the_fork(sampler: Sampler, arrivals: Split, routes: Sequence[Route], at_join: Num, final: Num) -> Passage:
    """`at_join` is the detection there, and `final` the chance of then reaching the last site and being seen."""
    lines, seen_below, unseen, all_below = [], [], arrivals.no, ZERO
    # The shares of a replicate or a doubted plan can add up to a little over 1.
    taking = sampler.spread(arrivals.yes, [np.maximum(route.share, 0) for route in routes])
    for route, fish in zip(routes, taking, strict=True):
        by_a, past_a = sampler.split(fish, route.line_a)
        both, a_only = sampler.split(by_a, route.line_b)
        b_only, neither = sampler.split(past_a, route.line_b)
        lines.append(TwoLines(both, a_only, b_only))
        chance_below = route.survival * (at_join + (1 - at_join) * final)
        seen_below.append(sampler.split(lines[-1].seen, chance_below))
        unseen = unseen + neither
        all_below = all_below + seen_below[-1].yes + sampler.split(neither, chance_below).yes
    below = sampler.spread(all_below, [at_join * final, at_join * (1 - final), (1 - at_join) * final])
    return Passage(lines, seen_below, unseen, TwoLines(*below))


class RouteEstimator:
    """Closed forms in independent shares, so that the delta method gives their variances. Routes count from 1."""

    def __init__(self, passage: Passage) -> None:
        self._passage = passage

    def to_fork(self) -> Statistic:
        return total(self._taking)

    def share(self, route: int) -> Statistic:
        return self._taking[route - 1] / self.to_fork()

    def survival(self, route: int) -> Statistic:
        """The share seen below, over P + (1 - P) SP."""
        return self._seen_below[route - 1] * self._alive_per_seen

    def difference(self, route: int) -> Statistic:
        return self.survival(route) - self.survival(1)

    def overall(self) -> Statistic:
        """A route that no fish took adds nothing, though its own survival is unknown."""
        routes = zip(self._taking, self._seen_below, strict=True)
        return total([(taking * seen).unless(taking.value == 0, 0) for taking, seen in routes]) * self._alive_per_seen

    def through_routes(self) -> Statistic:
        return self.overall() / self.to_fork()

    @cached_property
    def _taking(self) -> list[Statistic]:
        """The share of the whole release that takes each route."""
        lines = self._passage.lines
        *seen, _ = shares([*(route.seen for route in lines), self._passage.unseen])
        return [
            (part * route.passed_per_seen()).unless(route.seen == 0, 0) for part, route in zip(seen, lines, strict=True)
        ]

    @cached_property
    def _seen_below(self) -> list[Statistic]:
        return [share(split) for split in self._passage.seen_below]

    @cached_property
    def _alive_per_seen(self) -> Statistic:
        return self._passage.below.passed_per_seen()

"""Variances at a chance of exactly 0 or 1, which a log or logit link cannot reach: the limit from just inside."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ss_tui.model.stats.estimates import Estimate, Lazy
from ss_tui.numbers import Num

_EDGE = 1e-7
_WIDER_EDGE = 1e-5


def limit_at_edges(
    precision: Callable[[Mapping[str, Num]], Mapping[str, Estimate]], values: Mapping[str, Num], chances: Sequence[str]
) -> Mapping[str, Estimate]:
    """`precision` at these values, of which `chances` names those that have a link."""

    def inside(low: float, high: float) -> Mapping[str, Estimate]:
        return precision({**values, **{name: np.clip(values[name], low, 1 - high) for name in chances}})

    estimates = inside(_EDGE, _EDGE)
    if not any((values[name] < _EDGE).any() for name in chances):
        return estimates
    near, nearer = inside(_WIDER_EDGE, _WIDER_EDGE), inside(_EDGE, _WIDER_EDGE)

    def limit(name: str) -> Estimate:
        # A variance that keeps growing as a chance nears 0 has no limit.
        settles = nearer[name].variance < 2 * near[name].variance
        return estimates[name]._replace(variance=np.where(settles, estimates[name].variance, np.nan))

    return Lazy({name: partial(limit, name) for name in estimates})

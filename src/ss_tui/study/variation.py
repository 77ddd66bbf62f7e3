"""Natural variation: a true survival that differs from one replicate to the next."""

from collections.abc import Iterator, Mapping

import numpy as np

from ss_tui.model.design import Flag
from ss_tui.model.fields import Input, Values
from ss_tui.numbers import Num


def moved(fields: Mapping[str, Input], values: Values, survival: str, to: Num) -> Values:
    """A survival at its value in one replicate. Those for single occasions move by as much."""
    occasions = [name for name, field in fields.items() if field.replaces == survival]
    return {survival: to} | {name: to + (values[name] - values[survival]) for name in occasions}


def varying_scale(survival: Input, values: Values) -> Num:
    """What turns a survival into the chance that varies. A ratio of 1 or more varies with its base."""
    if not survival.relative_to:
        return np.ones(1)
    return np.maximum(np.where(values[survival.name] >= 1, values[survival.relative_to], 1), 1e-30)


def too_variable(fields: Mapping[str, Input], values: Values) -> Iterator[Flag]:
    for sigma in (field for field in fields.values() if field.varies and values[field.name].any()):
        for survival in sigma.varies:
            scale = varying_scale(fields[survival], values)
            mean = np.minimum(values[survival] * scale, 1)
            limit = np.sqrt(mean * (1 - mean)) / scale
            where = (values[sigma.name] > 0) & (values[sigma.name] >= limit)
            if where.any():
                most = f"under {limit.min():.3g}" if limit.min() else "0"
                message = f"{sigma.name} must be {most}: a survival with the mean {survival} cannot vary more."
                yield Flag(where, message, [sigma.name])

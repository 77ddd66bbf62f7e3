"""Round numbers for the axis of a graph."""

import math

from ss_tui.numbers import exact


def ticks(low: float, high: float, most: int, whole: bool = False) -> list[tuple[float, str]]:
    """Round positions within the limits, with their labels."""
    rough = (high - low) / max(most - 1, 1)
    if not rough > 1e-13 * max(abs(low), abs(high), 1e-200):
        return [(low, exact(low))]
    for step in (step for step in round_steps(rough) if not whole or step % 1 == 0):
        marks = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(marks) <= max(most, 1):
            return [(i * step, tick_label(i * step, step)) for i in marks]
    return [(low, exact(low))]


def round_steps(rough: float) -> list[float]:
    """Round distances between ticks, from well under `rough` to well over."""
    nearest = math.floor(math.log10(rough))
    return [multiple * 10.0**power for power in (nearest - 1, nearest, nearest + 1) for multiple in (1, 2, 2.5, 5)]


def tick_label(value: float, step: float) -> str:
    decimals = next(places for places in range(340) if abs(round(step, places) - step) < step * 1e-6)
    return f"{value + 0.0:,.{decimals}f}" if decimals < 10 else f"{value:.3g}"

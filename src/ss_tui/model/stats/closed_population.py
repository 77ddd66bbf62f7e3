"""Population size from repeated samples of a closed population (Otis et al. 1978; Chao 1987)."""

from collections.abc import Callable, Sequence
from math import comb

import numpy as np

from ss_tui.numbers import Num

_CHANCES = np.append(1 / (1 + np.exp(-np.linspace(-12, 14, 4000))), 1.0)


def frequency_chances(capture: Num, cv: Num, samples: int) -> list[Num]:
    """The chance of being caught 0, 1, ... times when catchability is beta-distributed between animals."""
    correlation = np.where(cv > 0, cv**2 * capture / (1 - capture), 0)
    step = correlation / (1 - correlation)

    def rising(start: Num) -> list[Num]:
        products = [np.ones(1)]
        for i in range(samples):
            products.append(products[-1] * (start + i * step))
        return products

    hits, misses, both = rising(capture), rising(1 - capture), rising(np.ones(1))[-1]
    return [comb(samples, j) * hits[j] * misses[samples - j] / both for j in range(samples + 1)]


def equal_catchability(frequencies: Sequence[Num]) -> tuple[Num, Num]:
    """Model M0, from the numbers caught once, twice and so on: the estimate and its variance."""
    samples = len(frequencies)
    caught, mean_captures = _total_and_mean(frequencies)
    miss = 1 - _invert(lambda p: samples / _series(1 - p, [1] * samples), mean_captures)
    never = miss**samples
    size = caught / (1 - never)
    return size, size * never / (1 + (samples - 1) * never - samples * miss ** (samples - 1))


def trap_response(first_captures: Sequence[Num]) -> tuple[Num, Num]:
    """Model Mb, from the numbers first caught in each sample."""
    samples = len(first_captures)
    caught, mean_sample = _total_and_mean(first_captures)
    capture = _invert(lambda p: -_series(1 - p, range(1, samples + 1)) / _series(1 - p, [1] * samples), -mean_sample)
    never = (1 - capture) ** samples
    size = caught / (1 - never)
    divisor = (1 - never) ** 2 - (samples * capture) ** 2 * (1 - capture) ** (samples - 1)
    return size, size * (1 - never) * never / divisor


def heterogeneity(frequencies: Sequence[Num], true_size: Num | None) -> tuple[Num, Num]:
    """Model Mh: Chao's lower bound, in the form that is exact for a finite number of equal samples."""
    samples = len(frequencies)
    caught, _ = _total_and_mean(frequencies)
    once, twice = frequencies[:2]
    per_single = np.where(once > 1e-30 * caught, (samples - 1) / samples * once / (2 * twice), 0)
    unseen = per_single * once
    per_double = np.where(unseen > 0, unseen / twice, 0)
    size = np.where(caught > 1e-9, caught + unseen, np.nan)
    squares = once * (1 + 2 * per_single) ** 2 + twice * (1 - per_double) ** 2 + (caught - once - twice)
    return size, squares - size**2 / (size if true_size is None else true_size)


def _total_and_mean(classes: Sequence[Num]) -> tuple[Num, Num]:
    total = sum(classes, np.zeros(1))
    return total, sum((j * animals for j, animals in enumerate(classes, 1)), np.zeros(1)) / total


def _series(x: Num, coefficients: Sequence[int]) -> Num:
    return np.asarray(np.polyval(np.array(coefficients[::-1], float), x))


def _invert(rising: Callable[[Num], Num], statistic: Num) -> Num:
    """The capture probability at which a statistic has this expectation, or NaN if there is none."""
    table = rising(_CHANCES)
    aim = statistic
    # Each pass aims off by the error that interpolation made in the one before.
    for _ in range(3):
        chance: Num = np.interp(aim, table, _CHANCES)
        aim = aim + statistic - rising(chance)
    return np.where(statistic > table[0], chance, np.nan)

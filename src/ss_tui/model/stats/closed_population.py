"""Population size from repeated samples of a closed population, under the models of Otis et al. (1978).

There are l samples. An animal is caught in one with chance p = 1 - q, and in any with chance w = 1 - q^l.
"""

from collections.abc import Callable, Sequence
from math import comb

import numpy as np

from ss_tui.model.stats.estimates import Estimate
from ss_tui.numbers import Num

_CHANCES = np.append(1 / (1 + np.exp(-np.linspace(-12, 14, 4000))), 1.0)
_MOST_STEPS = 100


def chapman(samples: Sequence[Num], different: Num) -> Num:
    """(n1 + 1)(n2 + 1)/(m + 1) - 1, where m animals are in both samples (Chapman 1951)."""
    first, second = samples
    recaptured = first + second - different
    return np.where(first * second > 0, (first + 1) * (second + 1) / (recaptured + 1) - 1, np.nan)


def darroch(samples: Sequence[Num], different: Num) -> Num:
    """The N at which these samples are expected to hold that many different animals (Darroch 1958).

    That expectation, N(1 - (1 - n1/N)(1 - n2/N)...), is convex and falling in 1/N, so Newton's steps from 0
    never overshoot. With no recapture there is no estimate.
    """
    reciprocal = np.zeros(1)
    for _ in range(_MOST_STEPS):
        expected, slope = np.zeros(1), np.zeros(1)
        for sample in samples:
            slope = slope - sample * (expected + reciprocal * slope)
            expected = expected + sample * (1 - reciprocal * expected)
        step = (different - expected) / slope
        reciprocal = reciprocal + step
        if not (step > 1e-10 * reciprocal).any():
            break
    return np.where(reciprocal > 0, 1 / reciprocal, np.nan)


def with_set_samples(size: Num, samples: Sequence[Num]) -> Estimate:
    """Model Mt: with qj = 1 - nj/N, the variance is N/(1/Πqj + l - 1 - Σ1/qj) (Darroch 1958).

    That is N times the chance of never being caught over the chance of being caught more than once, a form
    that keeps its digits when the samples are a tiny share of the population.
    """
    never, once, more = np.ones(1), np.zeros(1), np.zeros(1)
    for sample in samples:
        p = np.minimum(sample / size, 1)
        more = more + once * p
        once = once * (1 - p) + never * p
        never = never * (1 - p)
    return Estimate(size, size * never / more, scale=np.maximum(size, 1))


def class_chances(model: str, capture: Num, cv: Num, samples: int) -> list[Num]:
    """The chance of being caught once, twice and so on or, under Mb, of being first caught in each sample."""
    if model == "Mb":
        return [capture * (1 - capture) ** j for j in range(samples)]
    return frequency_chances(capture, cv, samples)[1:]


def from_classes(model: str, classes: Sequence[Num], true_size: Num | None = None) -> Estimate:
    """Under M0, Mb or Mh, from the animals in the classes of `class_chances`."""
    if model == "Mh":
        size, variance = heterogeneity(classes, true_size)
    elif model == "Mb":
        size, variance = trap_response(classes)
    else:
        size, variance = equal_catchability(classes)
    scale = np.maximum(size if true_size is None else true_size, 1)
    return Estimate(size, variance, scale, biased=model == "Mh")


def greatest_cv(capture: Num) -> Num:
    """No beta distribution with this mean has so large a coefficient of variation."""
    return np.sqrt((1 - capture) / capture)


def frequency_chances(capture: Num, cv: Num, samples: int) -> list[Num]:
    """The beta-binomial chance of being caught 0, 1, ... times, when catchability differs between animals."""
    correlation = np.where(cv > 0, cv**2 * capture / (1 - capture), 0)
    step = correlation / (1 - correlation)

    def rising_products(start: Num) -> list[Num]:
        products = [np.ones(1)]
        for i in range(samples):
            products.append(products[-1] * (start + i * step))
        return products

    hits, misses = rising_products(capture), rising_products(1 - capture)
    divisor = rising_products(np.ones(1))[-1]
    return [comb(samples, j) * hits[j] * misses[samples - j] / divisor for j in range(samples + 1)]


def equal_catchability(frequencies: Sequence[Num]) -> tuple[Num, Num]:
    """Model M0, from the numbers caught once, twice and so on: the estimate and its variance.

    An animal that is caught at all is caught lp/w times on average, which gives p. The variance is
    N/(q^-l + l - 1 - l/q).
    """
    samples = len(frequencies)
    caught, mean_captures = _total_and_mean(frequencies)
    miss = 1 - _invert(lambda p: samples / _series(1 - p, [1] * samples), mean_captures)
    never = miss**samples
    size = caught / (1 - never)
    return size, size * never / (1 + (samples - 1) * never - samples * miss ** (samples - 1))


def trap_response(first_captures: Sequence[Num]) -> tuple[Num, Num]:
    """Model Mb, from the numbers first caught in each sample: the estimate and its variance.

    The higher p is, the earlier the mean sample of first capture, which gives p. The variance is
    N w q^l/(w² - l²p²q^(l - 1)).
    """
    samples = len(first_captures)
    caught, mean_sample = _total_and_mean(first_captures)

    def earliness(p: Num) -> Num:
        return -_series(1 - p, range(1, samples + 1)) / _series(1 - p, [1] * samples)

    capture = _invert(earliness, -mean_sample)
    never = (1 - capture) ** samples
    size = caught / (1 - never)
    divisor = (1 - never) ** 2 - (samples * capture) ** 2 * (1 - capture) ** (samples - 1)
    return size, size * (1 - never) * never / divisor


def heterogeneity(frequencies: Sequence[Num], true_size: Num | None) -> tuple[Num, Num]:
    """Model Mh: the lower bound of Chao (1987), in the form that is exact for a finite number of equal samples.

    With f1 caught once and f2 twice, (l - 1)f1²/(2l f2) are never caught. The variance is by the delta method,
    with the frequencies multinomial.
    """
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
    """The animals in classes 1, 2..., and their mean class."""
    total = sum(classes, np.zeros(1))
    return total, sum((j * animals for j, animals in enumerate(classes, 1)), np.zeros(1)) / total


def _series(x: Num, coefficients: Sequence[int]) -> Num:
    """c0 + c1 x + c2 x²..."""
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

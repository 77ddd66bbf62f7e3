"""Large-sample tests and their power. SciPy is imported on use, to keep it off the start-up path."""

import math
from statistics import NormalDist

import numpy as np

from ss_tui.numbers import Num

_erfc = np.frompyfunc(math.erfc, 1, 1)


def normal_cdf(z: Num) -> Num:
    return 0.5 * np.asarray(_erfc(-z / math.sqrt(2)), dtype=float)


def critical_z(tail: float) -> float:
    return -NormalDist().inv_cdf(max(tail, 1e-300))


def chi_square_p(statistic: Num, df: Num | int) -> Num:
    from scipy.special import chdtrc

    return np.asarray(chdtrc(df, np.maximum(statistic, 0)))


def chi_square_power(noncentrality: Num, df: Num | int, alpha: float) -> Num:
    from scipy.special import chdtri, chndtr

    return np.asarray(1 - chndtr(chdtri(df, alpha), df, np.clip(noncentrality, 0, 1e5)))


def trend(shares: Num, sizes: Num, doses: Num) -> tuple[Num, Num, Num]:
    """The Cochran-Armitage contrast with its null and true standard deviations. Groups are the last axis."""
    centred = doses - _pooled(doses, sizes)
    pooled = _pooled(shares, sizes)
    return (
        np.sum(sizes * shares * centred, axis=-1),
        np.sqrt(np.sum(sizes * pooled * (1 - pooled) * centred**2, axis=-1)),
        np.sqrt(np.sum(sizes * shares * (1 - shares) * centred**2, axis=-1)),
    )


def trend_power(shares: Num, sizes: Num, doses: Num, alpha: float, two_sided: bool = True) -> Num:
    """One-sided, the test looks for a share that rises with dose."""
    contrast, null_sd, true_sd = trend(shares, sizes, doses)
    hurdle = critical_z(alpha / 2 if two_sided else alpha) * null_sd
    rising = normal_cdf((contrast - hurdle) / true_sd)
    return rising + normal_cdf((-contrast - hurdle) / true_sd) if two_sided else rising


def homogeneity(shares: Num, sizes: Num) -> tuple[Num, Num]:
    """Pearson's chi-square for equal shares, and its degrees of freedom."""
    pooled = _pooled(shares, sizes)
    return np.sum(sizes * (shares - pooled) ** 2 / (pooled * (1 - pooled)), axis=-1), np.sum(sizes > 0, axis=-1) - 1


def _pooled(values: Num, sizes: Num) -> Num:
    return np.asarray(np.sum(sizes * values, axis=-1, keepdims=True) / np.sum(sizes, axis=-1, keepdims=True))

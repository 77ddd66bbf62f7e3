"""Large-sample tests and their power. SciPy is imported on use, to keep it off the start-up path."""

import math
from statistics import NormalDist
from typing import NamedTuple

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


def chi_square_power(noncentrality: Num, df: Num | int, alpha: float, one_sided: bool = False) -> Num:
    """From the noncentral chi-square. A one-sided test has one degree of freedom, and power Φ(√noncentrality - z)."""
    from scipy.special import chdtri, chndtr

    noncentrality = np.clip(noncentrality, 0, 1e5)
    if one_sided:
        return normal_cdf(np.sqrt(noncentrality) - critical_z(alpha))
    return np.asarray(1 - chndtr(chdtri(df, alpha), df, noncentrality))


class Trend(NamedTuple):
    contrast: Num
    """Positive where the share rises with dose."""
    null_sd: Num
    true_sd: Num


def trend(shares: Num, sizes: Num, doses: Num) -> Trend:
    """The test for a linear trend in proportions (Cochran 1954; Armitage 1955). Groups are the last axis."""
    centred = doses - _pooled(doses, sizes)
    pooled = _pooled(shares, sizes)
    return Trend(
        np.sum(sizes * shares * centred, axis=-1),
        np.sqrt(np.sum(sizes * pooled * (1 - pooled) * centred**2, axis=-1)),
        np.sqrt(np.sum(sizes * shares * (1 - shares) * centred**2, axis=-1)),
    )


def trend_power(shares: Num, sizes: Num, doses: Num, alpha: float, two_sided: bool = True) -> Num:
    """Φ((|contrast| - z null_sd)/true_sd), and the far tail. One-sided, it looks the way that the shares point."""
    contrast, null_sd, true_sd = trend(shares, sizes, doses)
    hurdle = critical_z(alpha / 2 if two_sided else alpha) * null_sd
    near_tail = normal_cdf((abs(contrast) - hurdle) / true_sd)
    far_tail = normal_cdf((-abs(contrast) - hurdle) / true_sd)
    return near_tail + far_tail if two_sided else near_tail


def homogeneity(shares: Num, sizes: Num) -> tuple[Num, Num]:
    """Pearson's chi-square for equal shares, and its degrees of freedom."""
    pooled = _pooled(shares, sizes)
    return np.sum(sizes * (shares - pooled) ** 2 / (pooled * (1 - pooled)), axis=-1), np.sum(sizes > 0, axis=-1) - 1


def _pooled(values: Num, sizes: Num) -> Num:
    return np.asarray(np.sum(sizes * values, axis=-1, keepdims=True) / np.sum(sizes, axis=-1, keepdims=True))

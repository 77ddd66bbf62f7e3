"""Student's t, for a variance that is taken from the spread of a few replicates."""

import numpy as np

from ss_tui.numbers import Num


def critical_t(tail: float, df: Num | int) -> Num:
    from scipy.special import stdtrit

    return -np.asarray(stdtrit(df, tail))


def t_power(effect: Num, df: Num, tail: float, two_sided: bool) -> Num:
    """From the noncentral t distribution. `effect` is the distance from the null in true standard errors."""
    from scipy.special import nctdtr

    hurdle, effect = critical_t(tail, df), np.minimum(effect, 1e4)
    # SciPy gives NaN for a tail that is too small to compute.
    power = 1 - np.nan_to_num(nctdtr(df, effect, hurdle))
    if two_sided:
        power = power + np.nan_to_num(nctdtr(df, effect, -hurdle))
    return np.where(np.isnan(effect), np.nan, np.clip(power, 0, 1))

"""The number of animals seen: binomial or, where fates are tied, beta-binomial with `chat` times that variance."""

import math

import numpy as np

from ss_tui.model.stats.significance import normal_cdf
from ss_tui.numbers import Num

_MOST_TERMS = 5000


def correlation(animals: Num, chat: Num) -> Num:
    """Between any two fates. The variance is the binomial's times 1 + (n - 1) of this."""
    return np.clip((chat - 1) / np.maximum(animals - 1, 1e-9), 0, 1 - 1e-9)


def at_least(level: float, animals: Num, chance: Num, chat: Num) -> Num:
    from scipy.special import betainc

    fewest = math.ceil(level - 1e-9)
    animals, chance, chat = np.broadcast_arrays(animals, chance, chat)
    if fewest <= 0:
        return np.ones(animals.shape)
    tail = betainc(fewest, np.maximum(animals - fewest + 1, 1), chance)
    is_tied = (chat > 1) & (chance > 0) & (chance < 1)
    if is_tied.any():
        tail = np.where(is_tied, _beta_binomial_tail(fewest, animals, chance, chat), tail)
    return np.where(animals >= fewest, tail, 0)


def _beta_binomial_tail(fewest: int, animals: Num, chance: Num, chat: Num) -> Num:
    if fewest > _MOST_TERMS:
        return normal_cdf((animals * chance - fewest + 0.5) / np.sqrt(chat * animals * chance * (1 - chance)))
    from scipy.special import betaln

    weight = 1 / np.maximum(correlation(animals, chat), 1e-12) - 1
    a, b, k = chance * weight, (1 - chance) * weight, np.arange(fewest)[:, None]
    log_ways = -np.log(animals + 1) - betaln(animals - k + 1, k + 1)
    return np.clip(1 - np.exp(log_ways + betaln(k + a, animals - k + b) - betaln(a, b)).sum(axis=0), 0, 1)

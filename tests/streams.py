"""NumPy does not promise that a seed gives the same numbers in its next version."""

from unittest import mock

import numpy as np


def another_stream(number):
    """A patch under which each seed gives other numbers."""
    seeded = np.random.default_rng

    def reseeded(seed=None):
        return seeded([number, *np.atleast_1d(seed)] if isinstance(seed, int | np.integer | list | tuple) else seed)

    return mock.patch.object(np.random, "default_rng", reseeded)

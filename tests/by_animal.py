"""Capture histories drawn one animal at a time, and fitted by a general optimiser or by the design under test."""

from collections import Counter

import numpy as np
from scipy import optimize

from ss_tui.model import designs
from ss_tui.model.stats.histories import Histories


def followed(survival, detection, releases, generator):
    """`releases` has the animals newly marked on each occasion, from the first."""
    counts = Counter()
    for first, animals in enumerate(releases):
        shape = (animals, len(survival) - first)
        alive = np.cumprod(generator.random(shape) < survival[first:], axis=1)
        seen = alive * (generator.random(shape) < detection[first:])
        counts.update("0" * first + "1" + "".join(map(str, row)) for row in seen.tolist())
    return Histories("", len(survival) + 1, counts)


def drawn(rivers, animals=300, seed=1):
    generator = np.random.default_rng(seed)
    return [followed(survival, detection, [animals], generator) for survival, detection in rivers]


def chance_of(history, survival, detection):
    """Given its first capture, and summed over the interval in which the animal dies, if it does."""
    first = history.index("1")
    history, survival, detection = history[first + 1 :], survival[first:], detection[first:]
    total = 0
    for reached in range(len(history.rstrip("0")), len(history) + 1):
        chance = 1 - survival[reached] if reached < len(history) else 1
        for i in range(reached):
            chance *= survival[i] * (detection[i] if history[i] == "1" else 1 - detection[i])
        total += chance
    return total


def best_fit(groups, rivers, start):
    """`rivers` turns coefficients into each group's survivals and detections."""

    def deviance(theta):
        return -2 * sum(
            count * np.log(chance_of(history, *river))
            for group, river in zip(groups, rivers(np.asarray(theta)), strict=True)
            for history, count in group.counts.items()
        )

    return optimize.minimize(deviance, start, method="BFGS", jac="3-point")


def fitted(name, groups, levels=None, **given):
    """The design's findings, and the inputs of a study like the one that was made."""
    design = designs.find(name)
    config = {setting.name: setting.default for setting in design.settings} | given
    config |= design.config_for(groups, given)
    data, releases = design.read_histories(config, groups)
    values = {key: np.array([float(level)]) for key, level in (levels or {}).items()}
    inputs = {key: estimate.value[0] for key, estimate in design.estimate_inputs(config, values, data).items()}
    return design.estimate(config, values, data), inputs | dict(releases)

"""Variances from the multinomial likelihood, with every capture history written out. Shares no code with ss_tui."""

import numpy as np


def histories(survival, detection, removal=None):
    """The chance of each history of one animal. The last site's detection is part of its survival."""
    cells, alive = {}, {(): 1.0}
    for i, (s, p) in enumerate(zip(survival, detection, strict=True)):
        taken, onward = removal[i] if removal and i < len(removal) else 0, {}
        for past, chance in alive.items():
            rest = (0,) * (len(survival) - i)
            cells[past + rest] = cells.get(past + rest, 0) + chance * (1 - s)
            cells[(*past, 2, *rest[1:])] = chance * s * p * taken
            onward[(*past, 1)] = chance * s * p * (1 - taken)
            onward[(*past, 0)] = chance * s * (1 - p)
        alive = onward
    for past, chance in alive.items():
        cells[past] = cells.get(past, 0) + chance
    return np.array(list(cells.values()))


def jacobian(function, theta):
    steps = np.eye(len(theta)) * 1e-30j
    return np.array([np.imag(function(np.asarray(theta) + step)) / 1e-30 for step in steps]).T


def standard_errors(expected_cells, theta, derived=lambda theta: theta):
    """`expected_cells` gives the expected count of every history of every release."""
    cells, slopes = np.real(expected_cells(np.asarray(theta, complex))), jacobian(expected_cells, theta)
    possible = cells > 1e-12
    information = slopes[possible].T @ (slopes[possible] / cells[possible, None])
    gradient = jacobian(lambda t: np.array(derived(t)), theta)
    return np.sqrt(np.diag(gradient @ np.linalg.inv(information) @ gradient.T))

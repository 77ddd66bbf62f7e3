"""Inverting an information matrix, for many matrices at once."""

import numpy as np

from ss_tui.numbers import Num

_SINGULAR = 1e-12


def covariance_root(information: Num) -> Num:
    """A matrix that times its own transpose is the covariance, or NaN throughout where there is none."""
    balanced, scale = _balance(information)
    eigenvalues, eigenvectors = np.linalg.eigh(balanced)
    eigenvalues = np.where(eigenvalues[..., :1] < _SINGULAR, np.nan, eigenvalues)
    root: Num = scale[..., :, None] * eigenvectors / np.sqrt(eigenvalues)[..., None, :]
    return root


def damped_solve(information: Num, right: Num) -> Num:
    """For the steps of a fit, which must go on through a singular matrix. Never for a variance."""
    balanced, scale = _balance(information)
    damped = balanced + _SINGULAR * np.eye(balanced.shape[-1])
    solution: Num = np.linalg.solve(damped, np.nan_to_num(right) * scale[..., None]) * scale[..., None]
    return solution


def _balance(information: Num) -> tuple[Num, Num]:
    """Rescale to a unit diagonal, so that singularity does not depend on the parameters' units."""
    usable = np.where(np.isfinite(information).all(axis=(-1, -2), keepdims=True), information, 0)
    diagonal = np.diagonal(usable, axis1=-2, axis2=-1)
    scale = np.where(diagonal > 1e-200, 1 / np.sqrt(diagonal), 0)
    return usable * scale[..., :, None] * scale[..., None, :], scale

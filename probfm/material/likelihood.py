"""Find the maximum of a smooth log-likelihood, for many samples at once."""

from collections.abc import Callable

import numpy as np

from probfm.numerics.arrays import Floats

# Takes parameters along the last axis, and keeps all the axes before it.
LogLikelihood = Callable[[Floats], Floats]

_DIFFERENCE = 1e-3  # the step of finite differences; a parameter should be of the order of 1
_LONGEST_STEP = 2.0
_CONVERGED = 1e-6
_MOST_ITERATIONS = 100
_MOST_HALVINGS = 25


def slope_and_curvature(log_likelihood: LogLikelihood, at: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, by central differences."""
    count = at.shape[-1]
    steps = _DIFFERENCE * np.eye(count)
    centre = log_likelihood(at)
    ahead = [log_likelihood(at + step) for step in steps]
    behind = [log_likelihood(at - step) for step in steps]
    gradient = np.stack(ahead, axis=-1) - np.stack(behind, axis=-1)
    hessian = np.empty((*at.shape, count))
    for i in range(count):
        hessian[..., i, i] = ahead[i] + behind[i] - 2 * centre
        for j in range(i):
            both = steps[i] + steps[j]
            diagonal = log_likelihood(at + both) + log_likelihood(at - both) - 2 * centre
            mixed = (diagonal - hessian[..., i, i] - hessian[..., j, j]) / 2
            hessian[..., i, j] = hessian[..., j, i] = mixed
    return gradient / (2 * _DIFFERENCE), hessian / _DIFFERENCE**2


def maximise(log_likelihood: LogLikelihood, start: Floats) -> Floats:
    """The parameters at the maximum, by Newton's method.

    scipy's optimisers take one sample at a time, which is too slow for resampled p-values.
    """
    at = start.astype(float)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ITERATIONS):
            step = _newton_step(log_likelihood, at)
            if np.abs(step).max() < _CONVERGED:
                break
            at = at + step
    return at


def _newton_step(log_likelihood: LogLikelihood, at: Floats) -> Floats:
    """The step |H|⁻¹ g, halved until the likelihood does not fall.

    g is the gradient. |H| is the Hessian with its eigenvalues made positive, so the step goes
    uphill even where the surface is not concave.
    """
    gradient, hessian = (
        np.where(np.isfinite(x), x, 0.0) for x in slope_and_curvature(log_likelihood, at)
    )
    eigenvalues, eigenvectors = np.linalg.eigh(hessian)
    along = np.einsum("...ij,...i->...j", eigenvectors, gradient) / np.maximum(
        np.abs(eigenvalues), 1e-9
    )
    step = np.einsum("...ij,...j->...i", eigenvectors, along)
    step /= np.maximum(np.abs(step).max(axis=-1, keepdims=True) / _LONGEST_STEP, 1.0)
    current = log_likelihood(at)
    for _ in range(_MOST_HALVINGS):
        worse = ~(log_likelihood(at + step) >= current) & (np.abs(step).max(axis=-1) >= _CONVERGED)
        if not worse.any():
            break
        step = np.where(worse[..., None], step / 2, step)
    return step

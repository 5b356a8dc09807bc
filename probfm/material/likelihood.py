"""Climb to the maximum of a smooth log-likelihood, for many samples at once."""

from collections.abc import Callable

import numpy as np

from probfm.numerics.arrays import Floats

# Takes parameters along the last axis, and keeps all the axes before it.
LogLikelihood = Callable[[Floats], Floats]

_STEP = 1e-3  # of the finite differences; a parameter should be of the order of 1
_LONGEST_MOVE = 2.0
_SETTLED = 1e-6
_MOST_MOVES = 100
_MOST_HALVINGS = 25


def slope_and_curvature(log_likelihood: LogLikelihood, at: Floats) -> tuple[Floats, Floats]:
    """The gradient and the Hessian, by central differences."""
    count = at.shape[-1]
    steps = _STEP * np.eye(count)
    centre = log_likelihood(at)
    ahead = [log_likelihood(at + step) for step in steps]
    behind = [log_likelihood(at - step) for step in steps]
    slope = np.stack(ahead, axis=-1) - np.stack(behind, axis=-1)
    curvature = np.empty((*at.shape, count))
    for i in range(count):
        curvature[..., i, i] = ahead[i] + behind[i] - 2 * centre
        for j in range(i):
            both = steps[i] + steps[j]
            diagonal = log_likelihood(at + both) + log_likelihood(at - both) - 2 * centre
            mixed = (diagonal - curvature[..., i, i] - curvature[..., j, j]) / 2
            curvature[..., i, j] = curvature[..., j, i] = mixed
    return slope / (2 * _STEP), curvature / _STEP**2


def maximise(log_likelihood: LogLikelihood, start: Floats) -> Floats:
    """Newton's method, turned uphill where the surface is not concave, with halved steps.

    scipy's optimisers take one sample at a time, which is too slow for resampled p-values.
    """
    at = start.astype(float)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_MOVES):
            move = _uphill(log_likelihood, at)
            if np.abs(move).max() < _SETTLED:
                break
            at = at + move
    return at


def _uphill(log_likelihood: LogLikelihood, at: Floats) -> Floats:
    slope, curvature = (
        np.where(np.isfinite(x), x, 0.0) for x in slope_and_curvature(log_likelihood, at)
    )
    bends, axes = np.linalg.eigh(curvature)
    along = np.einsum("...ij,...i->...j", axes, slope) / np.maximum(np.abs(bends), 1e-9)
    move = np.einsum("...ij,...j->...i", axes, along)
    move /= np.maximum(np.abs(move).max(axis=-1, keepdims=True) / _LONGEST_MOVE, 1.0)
    height = log_likelihood(at)
    for _ in range(_MOST_HALVINGS):
        worse = ~(log_likelihood(at + move) >= height) & (np.abs(move).max(axis=-1) >= _SETTLED)
        if not worse.any():
            break
        move = np.where(worse[..., None], move / 2, move)
    return move

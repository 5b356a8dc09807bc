"""A response surface for hazards λ, as functions of independent standard normal scores z.

It is a cut high-dimensional model representation (Rabitz and Aliş 1999) of second order:

    ln λ(z) = ln λ(0) + Σ_i g_i(z_i) + Σ_{i<j} c_ij z_i z_j

Each g_i is a spline through runs along axis i, and each c_ij comes from one run off the axes.
"""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np

from probfm.numerics.arrays import Floats

AXIS = np.array([-2.4, -1.6, -0.8, 0.0, 0.8, 1.6, 2.4])  # the scores that are run
_CORNER = 1.6
_FLOOR = 1e-9  # of the centre's hazard: stands for none, so that it has a logarithm
_TINY = 1e-300


def runs_for(dimensions: int) -> int:
    return 1 + (len(AXIS) - 1) * dimensions + dimensions * (dimensions - 1) // 2


def _curve(logs: Floats) -> Any:
    """A spline through the runs of one axis.

    It is a monotonic one where a run has no failures, since the usual one would overshoot there.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator

    smooth, monotonic = (kind(AXIS, logs)(AXIS, 1) for kind in (CubicSpline, PchipInterpolator))
    has_none = (logs <= np.log(_FLOOR)).any(axis=0)
    return CubicHermiteSpline(AXIS, logs, np.where(has_none, monotonic, smooth))


class ResponseSurface:
    def __init__(
        self, dimensions: int, run: Callable[[Floats], Floats], risk: Callable[[Floats], float]
    ):
        """`run` gives the hazards at some scores, and `risk` the one figure that matters most."""
        axes = np.eye(dimensions)
        self.centre = run(np.zeros(dimensions))
        lines = [[run(score * axis) if score else self.centre for score in AXIS] for axis in axes]
        self.largest = np.max(lines, axis=(0, 1))
        self._curves = [_curve(self._logs(np.array(line))) for line in lines]
        # Each pair is run where both raise the risk, since that end of the band matters.
        sides = [_CORNER if risk(line[-1]) >= risk(line[0]) else -_CORNER for line in lines]
        self._products: dict[tuple[int, int], Floats] = {}
        for i, j in combinations(range(dimensions), 2):
            corner = sides[i] * axes[i] + sides[j] * axes[j]
            rest = self._logs(run(corner)) - self._change(corner[None])[0]
            self._products[i, j] = rest / (sides[i] * sides[j])

    def _logs(self, hazards: Floats) -> Floats:
        """ln(λ / λ(0))."""
        return np.log(np.maximum(hazards / np.maximum(self.centre, _TINY), _FLOOR))

    def _change(self, scores: Floats) -> Floats:
        """ln(λ(z) / λ(0)). Beyond its last run, each spline goes on as a straight line."""
        change = np.zeros((len(scores), *self.centre.shape))
        for curve, along_axis in zip(self._curves, scores.T, strict=True):
            inside = along_axis.clip(AXIS[0], AXIS[-1])
            change += curve(inside) + curve(inside, 1) * (along_axis - inside)[:, None, None]
        for (i, j), product in self._products.items():
            change += (scores[:, i] * scores[:, j])[:, None, None] * product
        return change

    def __call__(self, scores: Floats) -> Floats:
        """The hazards for each row of scores. One that is 0 at the centre stays so."""
        return self.centre * np.exp(self._change(scores).clip(max=-np.log(_TINY) / 2))

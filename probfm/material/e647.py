"""Reduce crack length against cycles to da/dN against ΔK, by ASTM E647.

Units are SI. a is the crack length, W the specimen's width, B its thickness and P the force. A
`load` is P / B, in N/m.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from probfm.numerics.arrays import Flags, Floats

WINDOW = 7  # readings under one parabola


@dataclass(frozen=True)
class MiddleTension:
    """The middle tension specimen, M(T). Its a is half the crack's length from tip to tip."""

    width: float

    name = "M(T)"
    valid_range = "2a/W < 0.95"

    @property
    def longest(self) -> float:
        return self.width / 2

    def intensity(self, a: Floats, load: float) -> Floats:
        """The stress intensity in Pa√m, for α = 2a / W < 0.95.

        K = (P / B) √(π α / (2W) sec(π α / 2))
        """
        angle = np.pi * a / self.width
        return load * np.sqrt(angle / self.width / np.cos(angle))

    def in_range(self, a: Floats) -> Flags:
        return 2 * a / self.width < 0.95

    def is_elastic(self, a: Floats, max_load: float, yield_strength: float) -> Flags:
        """Whether the ligament stays mostly elastic: W − 2a ≥ 1.25 P_max / (B σ_ys)."""
        return self.width - 2 * a >= 1.25 * max_load / yield_strength


@dataclass(frozen=True)
class CompactTension:
    """The compact tension specimen, C(T). Its a and W are measured from the load line."""

    width: float

    name = "C(T)"
    valid_range = "a/W ≥ 0.2"

    @property
    def longest(self) -> float:
        return self.width

    def intensity(self, a: Floats, load: float) -> Floats:
        """The stress intensity in Pa√m, for α = a / W ≥ 0.2.

        K = P / (B √W) (2 + α) / (1 − α)^1.5 (0.886 + 4.64 α − 13.32 α² + 14.72 α³ − 5.6 α⁴)
        """
        alpha = a / self.width
        series = np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], alpha)
        return load / np.sqrt(self.width) * (2 + alpha) / (1 - alpha) ** 1.5 * series

    def in_range(self, a: Floats) -> Flags:
        return a / self.width >= 0.2 - 1e-9

    def is_elastic(self, a: Floats, max_load: float, yield_strength: float) -> Flags:
        """Whether the ligament stays mostly elastic: W − a ≥ (4 / π) (K_max / σ_ys)²."""
        return self.width - a >= 4 / np.pi * (self.intensity(a, max_load) / yield_strength) ** 2


Specimen = MiddleTension | CompactTension
SPECIMENS: dict[str, type[Specimen]] = {"mt": MiddleTension, "ct": CompactTension}


def has_grown(a: Floats) -> Flags:
    """Whether each reading is longer than all before it. The first counts as grown."""
    return np.append(True, a[1:] > np.maximum.accumulate(a)[:-1])


def secant(cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
    """The secant method: the mean length of each interval, and its growth rate.

        a = (a_i + a_i+1) / 2,  da/dN = (a_i+1 − a_i) / (N_i+1 − N_i)

    A reading that is no longer than an earlier one joins the next interval, so that its cycles
    still count.
    """
    grown = has_grown(a)
    cycles = cycles[grown]
    a = a[grown]
    return (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(cycles)


def incremental_polynomial(cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
    """The incremental polynomial method: a smoothed length and a growth rate at each reading.

        a = b0 + b1 x + b2 x²,  x = (N − N_i) / (N_i+3 − N_i−3)

    The parabola is fitted by least squares to the seven readings around reading i. The length there
    is b0, and da/dN = b1 / (N_i+3 − N_i−3). The three readings at each end give no rate.
    """
    if len(a) < WINDOW:
        return np.empty(0), np.empty(0)
    windows = sliding_window_view(cycles, WINDOW)
    spans = windows[:, -1] - windows[:, 0]
    scaled = (windows - windows[:, [WINDOW // 2]]) / spans[:, None]
    solvers = np.linalg.pinv(scaled[..., None] ** np.arange(3))
    length, slope, _ = np.einsum("wkr,wr->kw", solvers, sliding_window_view(a, WINDOW))
    return length, slope / spans


METHODS = {"polynomial": incremental_polynomial, "secant": secant}

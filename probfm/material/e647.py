"""Crack length against cycles, reduced to da/dN against ΔK by ASTM E647. Units are SI."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from probfm.numerics.arrays import Flags, Floats

WINDOW = 7  # readings under one parabola


@dataclass(frozen=True)
class MiddleTension:
    """The M(T) specimen. Its a is half the crack's length, and its load is P / B."""

    width: float

    name = "M(T)"
    valid_range = "2a/W < 0.95"

    @property
    def longest(self) -> float:
        return self.width / 2

    def intensity(self, a: Floats, load: float) -> Floats:
        """K = (P / B) √(π α / 2W sec(π α / 2)), with α = 2a / W."""
        angle = np.pi * a / self.width
        return load * np.sqrt(angle / self.width / np.cos(angle))

    def in_range(self, a: Floats) -> Flags:
        return 2 * a / self.width < 0.95

    def is_elastic(self, a: Floats, max_load: float, yield_strength: float) -> Flags:
        """W − 2a ≥ 1.25 P_max / (B σ_ys)."""
        return self.width - 2 * a >= 1.25 * max_load / yield_strength


@dataclass(frozen=True)
class CompactTension:
    """The C(T) specimen. Its a and W are measured from the load line, and its load is P / B."""

    width: float

    name = "C(T)"
    valid_range = "a/W ≥ 0.2"

    @property
    def longest(self) -> float:
        return self.width

    def intensity(self, a: Floats, load: float) -> Floats:
        """K = P / (B √W) (2 + α) / (1 − α)^1.5 (0.886 + 4.64 α − 13.32 α² + 14.72 α³ − 5.6 α⁴)."""
        share = a / self.width
        series = np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], share)
        return load / np.sqrt(self.width) * (2 + share) / (1 - share) ** 1.5 * series

    def in_range(self, a: Floats) -> Flags:
        return a / self.width >= 0.2 - 1e-9

    def is_elastic(self, a: Floats, max_load: float, yield_strength: float) -> Flags:
        """W − a ≥ (4 / π) (K_max / σ_ys)²."""
        return self.width - a >= 4 / np.pi * (self.intensity(a, max_load) / yield_strength) ** 2


Specimen = MiddleTension | CompactTension
SPECIMENS: dict[str, type[Specimen]] = {"mt": MiddleTension, "ct": CompactTension}


def has_grown(a: Floats) -> Flags:
    return np.append(True, a[1:] > np.maximum.accumulate(a)[:-1])


def secant(cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
    """The mean length of each interval, and its rate.

    A reading that is no longer than an earlier one joins the next interval, so that its cycles
    still count.
    """
    grown = has_grown(a)
    cycles = cycles[grown]
    a = a[grown]
    return (a[1:] + a[:-1]) / 2, np.diff(a) / np.diff(cycles)


def incremental_polynomial(cycles: Floats, a: Floats) -> tuple[Floats, Floats]:
    """The height and the slope, at the middle one of seven readings, of their parabola."""
    if len(a) < WINDOW:
        return np.empty(0), np.empty(0)
    windows = sliding_window_view(cycles, WINDOW)
    spans = windows[:, -1] - windows[:, 0]
    scaled = (windows - windows[:, [WINDOW // 2]]) / spans[:, None]
    solvers = np.linalg.pinv(scaled[..., None] ** np.arange(3))
    height, slope, _ = np.einsum("wkr,wr->kw", solvers, sliding_window_view(a, WINDOW))
    return height, slope / spans


METHODS = {"polynomial": incremental_polynomial, "secant": secant}

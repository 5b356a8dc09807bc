"""Crack growth by Paris's law, da/dN = C ΔK^m, in closed form and by SciPy's integrator."""

import math
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Floats = NDArray[np.float64]

PENNY = 2 / math.sqrt(math.pi)  # K / (σ √a) of a circular crack in an infinite body
THROUGH = math.sqrt(math.pi)  # the same for a through crack in an infinite plate
SURFACE_TOUGHNESS = 1.1  # the default factor on the toughness at a tip in a free surface


def surface_closure(ratio: float) -> float:
    """Newman and Raju's factor on ΔK at a tip in a free surface, at the stress ratio R."""
    positive = max(ratio, 0)
    return 0.9 + 0.2 * positive**2 - 0.1 * positive**4


def closed_form_life(
    *,
    shape: float,
    size: float,
    peak: float,
    ranges: Iterable[float],
    toughness: float,
    paris_c: float,
    paris_m: float,
) -> float:
    """The missions to failure where K = Y σ √a, and each mission has these stress ranges Δσ.

    N = (a_c^p − a^p) / (p C Σ (Y Δσ)^m), with p = 1 − m/2 and a_c = (K_Ic / (Y σ_peak))².
    """
    power = 1 - paris_m / 2
    critical = (toughness / (shape * peak)) ** 2
    rate = paris_c * sum((shape * stress) ** paris_m for stress in ranges)
    return (critical**power - size**power) / (power * rate)


def grow(
    rates: Callable[[float, float], Iterable[float]],
    margin: Callable[[float, float], float],
    axes: tuple[float, float],
) -> tuple[float, tuple[float, float]]:
    """Grow the half axes a and c until `margin` falls to zero. Return the cycles and the axes."""

    def stop(_cycles: float, now: Floats) -> float:
        return margin(*np.abs(now).tolist())

    stop.terminal = True  # type: ignore[attr-defined]
    path = solve_ivp(
        lambda _cycles, now: rates(*np.abs(now).tolist()),
        (0, 1e12),
        axes,
        events=stop,
        rtol=1e-9,
        atol=1e-14,
    )
    if path.status != 1:
        raise RuntimeError("The reference crack never failed.")
    a, c = path.y[:, -1]
    return path.t[-1], (a, c)

"""The life of a surface crack under a stress that varies with depth, or in the bore of a hole."""

import math
from collections.abc import Callable

import numpy as np

from verification.plain import equations
from verification.plain.equations import DEEPEST, SIDE
from verification.plain.growth import SURFACE_TOUGHNESS, Floats, grow, surface_closure

Intensities = Callable[[float, float], Floats]  # K at the deepest point and at the surface

_ROOTS = (np.arange(2000) + 0.5) / 2000  # √(distance from the tip / a), which lifts the pole
_POWERS = _ROOTS ** np.arange(4)[:, None]


def weighted_k(stress: Callable[[Floats], Floats], thickness: float, a: float, c: float) -> Floats:
    """K at the deepest point and at the surface, by Shen and Glinka's (1991) weight functions.

    K = ∫ σ(x) w(x) dx over the depth x, with w ∝ (1 + M₁ s + M₂ s² + M₃ s³) / s, where s² is the
    distance from the tip over a. Newman and Raju's K in tension and in bending fix two of the three
    M. The third follows from M₂ = 3 at the deepest point, and from w(a) = 0 at the surface.
    """
    base = math.sqrt(math.pi * a) / equations.elliptic_integral(a, c)
    tips = []
    for phi, depths, scale, condition, value in (
        (DEEPEST, a * (1 - _ROOTS**2), math.sqrt(8 * a / math.pi), [0, 1, 0], 3),
        (SIDE, a * _ROOTS**2, math.sqrt(16 * a / math.pi), [1, 1, 1], -1),
    ):
        terms = scale * _POWERS / len(_ROOTS)
        in_tension = base * equations.surface_factor(a, c, thickness, phi)
        in_bending = in_tension * equations.surface_bending(a, c, thickness, phi)
        tension, bending = terms.sum(axis=1), terms @ (1 - 2 * depths / thickness)
        constants = np.linalg.solve(
            np.array([tension[1:], bending[1:], condition]),
            np.array([in_tension - tension[0], in_bending - bending[0], value]),
        )
        tips.append(np.append(1, constants) @ terms @ stress(depths))
    return np.array(tips)


def bore_k(stress: float, radius: float, thickness: float, depth: float, along: float) -> Floats:
    """K of one crack in a hole's bore, from its depth and its half length along the bore."""
    base = stress * math.sqrt(math.pi * along) / equations.elliptic_integral(along, depth)
    factors = [
        equations.bore_factor(along, depth, radius, thickness / 2, phi) for phi in (0, math.pi / 2)
    ]
    return base * np.array(factors)


def surface_life(
    *,
    lowest: Intensities,
    highest: Intensities,
    depth: float,
    toughness: float,
    paris_c: float,
    paris_m: float,
    surface_toughness_factor: float = SURFACE_TOUGHNESS,
) -> float:
    """The cycles to failure of a crack that starts as a semicircle. No cycle may have R above 0."""

    def rates(a: float, c: float) -> Floats:
        peak = highest(a, c)
        ranges = (peak - lowest(a, c)) * [1, surface_closure(0)]
        return paris_c * np.where(peak > 0, ranges.clip(0), 0) ** paris_m

    def margin(a: float, c: float) -> float:
        return toughness - (highest(a, c) / [1, surface_toughness_factor]).max()

    return grow(rates, margin, (depth, depth))[0]

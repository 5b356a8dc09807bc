"""The POF of the rotating steel ring of testcases/ring-*.yaml by quadrature, with no sampling."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from numpy.polynomial.legendre import leggauss
from scipy.integrate import solve_ivp
from scipy.special import ellipe, ndtr

from verification.plain.growth import Floats

INNER, OUTER, THICKNESS = 0.1, 1.0, 0.3
VOLUME = math.pi * (OUTER**2 - INNER**2) * THICKNESS

_DENSITY, _POISSON, _SPEED = 7824, 0.285, 100 * math.pi  # kg/m³, and rad/s
_PARIS_C, _PARIS_M = 1.5e-10, 2.2
_TOUGHNESS_SIGMA, _GROWTH_SIGMA = 0.15, 0.2
_FLAW_DENSITY, _MEDIAN_DIAMETER, _DIAMETER_SIGMA = 0.1, 1.5e-3, 0.5
_LEAST_ASPECT, _MOST_ASPECT = 0.2, 0.5
_GAUSS_POINTS = 6  # along each side of an element; three would make the POF 0.2% too low


class StressedVolumes(NamedTuple):
    """The points of a quadrature over the ring."""

    hoop_stress: Floats
    volume: Floats


def plane_stress_ring() -> StressedVolumes:
    """σ = (3 + ν)/8 ρ ω² (r_i² + r_o² + r_i² r_o² / r² − (1 + 3ν)/(3 + ν) r²)."""
    nodes, weights = leggauss(40)
    span = math.log(OUTER / INNER)
    r = INNER * np.exp(span * (nodes + 1) / 2)
    shape = (3 + _POISSON) * (INNER**2 + OUTER**2 + (INNER * OUTER / r) ** 2)
    stress = _DENSITY * _SPEED**2 / 8e6 * (shape - (1 + 3 * _POISSON) * r**2)
    return StressedVolumes(stress, math.pi * r**2 * THICKNESS * span * weights)


def quad8_ring(result: Path) -> StressedVolumes:
    """From the last step of a CalculiX result in text, whose elements are rectangles in mm."""
    blocks = [block.splitlines() for block in result.read_text().split("\n -3")]

    def nodal(block: list[str], column: int) -> dict[int, float]:
        start = 13 + 12 * column
        return {int(s[3:13]): float(s[start : start + 12]) for s in block if s.startswith(" -1")}

    stresses = [block for block in blocks if any(s.startswith(" -4  STRESS") for s in block)]
    elements = [list(map(int, s.split()[1:])) for s in blocks[1] if s.startswith(" -2")]
    radius, height, hoop = (
        np.array([[values[node] for node in element] for element in elements])
        for values in (nodal(blocks[0], 0), nodal(blocks[0], 1), nodal(stresses[-1], 2))
    )

    def monomials(u: Floats, v: Floats) -> Floats:
        return np.stack([u**0, u, v, u * v, u**2, v**2, u**2 * v, u * v**2], axis=-1)

    at_nodes = monomials(
        np.array([-1.0, 1, 1, -1, 0, 1, 0, -1]), np.array([-1.0, -1, 1, 1, -1, 0, 1, 0])
    )
    nodes, weights = leggauss(_GAUSS_POINTS)
    u, v = np.meshgrid(nodes, nodes)
    shapes = monomials(u.ravel(), v.ravel()) @ np.linalg.inv(at_nodes)
    areas = (
        np.outer(np.ptp(radius, axis=1) * np.ptp(height, axis=1), np.outer(weights, weights)) / 4
    )
    volumes = 2 * math.pi * (radius @ shapes.T) * areas / 1e9
    return StressedVolumes((hoop @ shapes.T).ravel(), volumes.ravel())


def _unit_path(aspect: float) -> tuple[Floats, Floats]:
    """The cycles n and the K of an ellipse with the area of a circle of diameter 1.

    The stress and Paris's C are 1, and K is Irwin's. The ellipse has a ≤ c throughout.
    """

    def k_at_a(a: Floats, c: Floats) -> Floats:
        return np.sqrt(math.pi * a) / ellipe(1 - (a / c) ** 2)

    def slopes(log_a: float, state: Floats) -> list[Floats]:
        a, (c, _cycles) = np.exp(log_a), state
        return [a * (a / c) ** (_PARIS_M / 2), a / k_at_a(a, c) ** _PARIS_M]

    logs = math.log(math.sqrt(aspect) / 2) + np.append(0, np.geomspace(1e-6, 20, 4000))
    start = [0.5 / math.sqrt(aspect), 0]
    c, cycles = solve_ivp(slopes, logs[[0, -1]], start, t_eval=logs, rtol=1e-9, atol=1e-12).y
    return cycles, k_at_a(np.exp(logs), c)


def pof(ring: StressedVolumes, cycles: float, median_toughness: float = 60) -> float:
    """1 − exp(−λ), where λ is the expected number of flaws that fail within these cycles.

    A flaw of diameter d under the stress σ follows the unit path (n, k), scaled to K = σ √d k and
    N = d^(1 − m/2) n / (C σ^m). It fails at N if N C σ² K_Ic^(m − 2) = n k^(m − 2), which gives k
    and so the fatal diameter (K_Ic / (σ k))².
    """
    scores, shares = hermegauss(16)
    shares = shares / shares.sum()
    stress = ring.hoop_stress[:, None, None]
    toughness = median_toughness * np.exp(_TOUGHNESS_SIGMA * scores)[:, None]
    paris_c = _PARIS_C * np.exp(_GROWTH_SIGMA * scores)
    duty = cycles * paris_c * stress**2 * toughness ** (_PARIS_M - 2)
    failing = 0.0
    for node, weight in zip(*leggauss(4), strict=True):
        n, k = _unit_path(np.interp(node, [-1, 1], [_LEAST_ASPECT, _MOST_ASPECT]))
        fatal = (toughness / (stress * np.interp(duty, n * k ** (_PARIS_M - 2), k))) ** 2
        larger = ndtr(np.log(_MEDIAN_DIAMETER / fatal) / _DIAMETER_SIGMA)
        failing += weight / 2 * _FLAW_DENSITY * ring.volume @ (larger @ shares @ shares)
    return -math.expm1(-failing)

"""What a round hole does to the stress beside it, and to the K of a crack in its bore."""

from functools import cache

import numpy as np
from scipy.special import ellipe

from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import OUTLINE_OF
from probfm.fracture.geometry.interface import Correction
from probfm.fracture.geometry.through import EDGE_FACTOR, edge_weights
from probfm.numerics.arrays import Floats

_BOWIE_DEPTH_LIMIT = 0.5  # a/r up to which a crack at a round notch acts as one at a whole hole


def kirsch(depth_over_radius: Floats, biaxiality: float) -> Floats:
    """The uncracked stress across the crack's path, over the nominal stress (Kirsch 1898).

        σ / σ_nominal = 1 + (1 + λ) / 2 × (r / (r + x))² + 3 (1 − λ) / 2 × (r / (r + x))⁴

    r is the hole's radius, and x the depth below its bore. The `biaxiality` λ is the nominal stress
    along the crack over that across it. It is exact for an infinite elastic plate.
    """
    near = (1 + depth_over_radius) ** -2.0
    return 1 + 0.5 * (1 + biaxiality) * near + 1.5 * (1 - biaxiality) * near**2


def bowie(depth_over_radius: Floats, biaxiality: float, cracks: int) -> Floats:
    """F = K / (σ √(π a)) of one or two through cracks of depth a at a hole of radius r.

    These are Tada, Paris and Irwin's fits to Bowie (1956), for any s = a / (r + a) in an infinite
    plate. F₀ is for uniaxial stress, F₁ for equal biaxial stress, and λ is as in `kirsch`:

        F = F₀ + λ (F₁ − F₀)
        one crack:   F₁ = 2.243 − 2.64 s + 1.352 s² − 0.248 s³
                     F₀ = (1 + 0.2 (1 − s) + 0.3 (1 − s)⁶) F₁
        two cracks:  F₁ = 1 + (1 − s) (0.5 + 0.743 (1 − s)²)
                     F₀ = 0.5 (3 − s) (1 + 1.243 (1 − s)³)
    """
    s = depth_over_radius / (1 + depth_over_radius)
    rest = 1 - s
    if cracks == 1:
        equibiaxial = 2.243 + s * (-2.64 + s * (1.352 - 0.248 * s))
        uniaxial = (1 + 0.2 * rest + 0.3 * rest**6) * equibiaxial
    else:
        equibiaxial = 1 + rest * (0.5 + 0.743 * rest * rest)
        uniaxial = 0.5 * (3 - s) * (1 + 1.243 * rest**3)
    return uniaxial + biaxiality * (equibiaxial - uniaxial)


def second_crack(a: Floats, c: Floats, radius: float, length: float) -> Floats:
    """K of two opposite surface cracks in a hole, over K of one (Shah 1976).

        √((2r + 2d) / (2r + d)),    d = π a c / 2L

    d is the crack's area spread over the hole's `length` L, with c at most L/2. Lengths are in m.
    """
    mean_depth = np.pi / 2 * a * np.minimum(c / length, 0.5)
    return np.sqrt((2 * radius + 2 * mean_depth) / (2 * radius + mean_depth))


@cache
def _plane_relief() -> tuple[Floats, Floats]:
    """Depths over the radius, and Bowie's K over that of an edge crack under Kirsch's stress.

    Two cracks are taken, which have the higher K. Beyond `_BOWIE_DEPTH_LIMIT` the ratio returns to
    1 with the depth to the power −0.7, as at a semicircular notch, where a long crack acts as a
    plain edge crack.
    """
    depths = np.linspace(0, _BOWIE_DEPTH_LIMIT, 51)
    nodes = np.linspace(0, 1, 65)
    flat = EDGE_FACTOR * kirsch(depths[:, None] * nodes, 0.0) @ edge_weights(nodes)
    relief = 1 - bowie(depths, 0.0, 2) / flat
    relief -= relief[0]  # the two fits differ in their fourth digit
    longer = np.geomspace(1.1, 1e4, 100)
    faded = relief[-1] * longer**-0.7
    return np.append(depths, _BOWIE_DEPTH_LIMIT * longer), 1 - np.append(relief, faded)


def curvature_relief(kind: int, a: Floats, c: Floats, radius: Floats | float) -> Floats:
    """The factor on each tip's K, along a new last axis, where the front face is a bore.

    A curved bore holds a crack's mouth shut more than a flat face does. Each tip takes the ratio of
    `_plane_relief` at the depth d of the straight crack that has the same K per unit stress:

        d = s² / (a Q) at the a tips,    d = s² / (c Q) at the c tips

    s is the minor semi-axis, and Q the shape factor. A corner crack has one flat face, so it takes
    the square root of the ratio. Lengths are in m. This rule is probfm's own, and
    docs/verification.md compares it with cracked FE models.
    """
    outline = OUTLINE_OF[kind]
    minor = np.minimum(a, c)
    major = np.maximum(a, c)
    q = ellipe(1 - (minor / major) ** 2) ** 2
    at_a = minor**2 / (a * q)
    at_c = minor**2 / (c * q)
    if outline >= m.THROUGH:
        at_a = at_c = np.broadcast_to(a * (outline == m.FRONT_EDGE), q.shape)
    depths = np.stack([at_a, at_a, at_c, at_c], axis=-1) / np.asarray(radius)[..., None]
    return np.interp(depths, *_plane_relief()) ** (0.5 if outline == m.CORNER else 1.0)


def bore_correction(front_radii: Floats, side_radii: Floats) -> Correction | None:
    """The `curvature_relief` at places whose front or side face may be a bore, if any is.

    A flat face has an infinite radius. A corner crack takes the smaller of the two radii.
    """
    if not (np.isfinite(front_radii).any() or np.isfinite(side_radii).any()):
        return None
    front = front_radii[:, None, None]
    side = side_radii[:, None, None]

    def correction(kind: int, a: Floats, c: Floats) -> Floats:
        outline = OUTLINE_OF[kind]
        if outline == m.SIDE_EDGE:
            return curvature_relief(m.FRONT_EDGE, c, a, side)
        radius = np.minimum(front, side) if outline == m.CORNER else front
        return curvature_relief(kind, a, c, radius)

    return correction

"""What a round hole does to the stress beside it, and to the K of a crack in its bore."""

from functools import cache

import numpy as np
from scipy.special import ellipe

from probfm.fracture import model as m
from probfm.fracture.geometry.through import EDGE_FACTOR, edge_weights
from probfm.numerics.arrays import Floats

_AS_IN_A_NOTCH = 0.5  # depth over radius, up to which it does not matter how the curve goes on


def kirsch(depth_over_radius: Floats, biaxiality: float) -> Floats:
    """The uncracked stress across the crack's path, over the nominal one (Kirsch 1898).

    `biaxiality` is the nominal stress along the crack over that across it.
    """
    near = (1 + depth_over_radius) ** -2.0
    return 1 + 0.5 * (1 + biaxiality) * near + 1.5 * (1 - biaxiality) * near**2


def bowie(depth_over_radius: Floats, biaxiality: float, cracks: int) -> Floats:
    """K / (σ √(π a)) of one or two through cracks (Bowie 1956), in Tada, Paris and Irwin's fits."""
    s = depth_over_radius / (1 + depth_over_radius)
    rest = 1 - s
    if cracks == 1:
        equal = 2.243 + s * (-2.64 + s * (1.352 - 0.248 * s))
        alone = (1 + 0.2 * rest + 0.3 * rest**6) * equal
    else:
        equal = 1 + rest * (0.5 + 0.743 * rest * rest)
        alone = 0.5 * (3 - s) * (1 + 1.243 * rest**3)
    return alone + biaxiality * (equal - alone)


def second_crack(a: Floats, c: Floats, radius: float, length: float) -> Floats:
    """K of two opposite surface cracks in a hole of that length, over K of one (Shah 1976).

    Each crack's area is spread along the hole, and adds to its diameter.
    """
    spread = np.pi / 2 * a * np.minimum(c / length, 0.5)
    return np.sqrt((2 * radius + 2 * spread) / (2 * radius + spread))


@cache
def _plane_relief() -> tuple[Floats, Floats]:
    """Depths over the radius, and Bowie's K over that of an edge crack under Kirsch's stress.

    Two cracks are taken, which have the higher K. Beyond `_AS_IN_A_NOTCH` the relief fades as it
    does for a semicircular notch, in which a long crack is an edge crack again.
    """
    depths = np.linspace(0, _AS_IN_A_NOTCH, 51)
    nodes = np.linspace(0, 1, 65)
    flat = EDGE_FACTOR * kirsch(depths[:, None] * nodes, 0.0) @ edge_weights(nodes)
    relief = 1 - bowie(depths, 0.0, 2) / flat
    relief -= relief[0]  # the two fits differ in their fourth digit
    longer = np.geomspace(1.1, 1e4, 100)
    faded = relief[-1] * longer**-0.7
    return np.append(depths, _AS_IN_A_NOTCH * longer), 1 - np.append(relief, faded)


def curvature_relief(kind: int, a: Floats, c: Floats, radius: Floats | float) -> Floats:
    """The factor on each tip's K, along a new last axis, where the front is a bore of that radius.

    A curved bore holds a crack's mouth shut more than a flat face does. A tip gains as much from
    that as a straight crack with the same K per unit stress. A corner crack has one flat face, and
    gains half as much.
    """
    minor = np.minimum(a, c)
    major = np.maximum(a, c)
    q = ellipe(1 - (minor / major) ** 2) ** 2
    at_a = minor**2 / (a * q)
    at_c = minor**2 / (c * q)
    if kind >= m.THROUGH:
        at_a = at_c = np.broadcast_to(a * (kind == m.FRONT_EDGE), q.shape)
    depths = np.stack([at_a, at_a, at_c, at_c], axis=-1) / np.asarray(radius)[..., None]
    return np.interp(depths, *_plane_relief()) ** (0.5 if kind == m.CORNER else 1.0)

"""Helpers for the CalculiX models of half of a disk's sector.

Such a model starts at the plane y = 0 and turns about the z axis.
"""

import math
from collections.abc import Sequence

import numpy as np

from cracked.elements import Floats
from cracked.mesh import Mesh


def subdivided(refinement: int, stops: Sequence[float]) -> Floats:
    """The stops, with each interval divided evenly into `refinement` parts."""
    steps = np.linspace(0, len(stops) - 1, refinement * (len(stops) - 1) + 1)
    return np.interp(steps, range(len(stops)), stops)


def polar(radius: Floats | float, angle: Floats) -> Floats:
    """The points (x, y) at these radii and angles, along a new last axis."""
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)


def graded(wall: Floats, edge: Floats, outwards: Floats) -> Floats:
    """Points from a wall (0) to the edge of its patch (1), closest together at the wall."""
    return wall + (edge - wall) * (np.expm1(2.5 * outwards) / math.expm1(2.5))[..., None]


def patch_edge(around: Floats, inner: float, outer: float, half_sector: float) -> Floats:
    """Points on the edge of the patch of elements around a hole, which lies between two radii.

    `around` runs from 0, outboard of the hole, to 4, inboard of it.
    """
    stops = [0, 1, 3, 4]
    return polar(
        np.interp(around, stops, [outer, outer, inner, inner]),
        np.interp(around, stops, [0, half_sector, half_sector, 0]),
    )


def symmetry_cards(mesh: Mesh, half_sector: float) -> list[str]:
    """The boundary conditions: no hoop motion on either cut face, and no axial motion at z = 0."""
    x, y, _ = mesh.points.T
    cuts = mesh.on(1, 0) | np.isclose(np.arctan2(y, x), half_sector)
    lines = ["*TRANSFORM,NSET=NALL,TYPE=C", "0,0,0,0,0,1", "*BOUNDARY"]
    lines += [f"{node + 1},2,2" for node in np.flatnonzero(cuts)]
    return lines + [f"{node + 1},3,3" for node in np.flatnonzero(mesh.on(2, 0))]

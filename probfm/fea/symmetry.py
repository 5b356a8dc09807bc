"""The rigid motions that copy a sector or a mirrored part into the whole component."""

import math
from collections.abc import Sequence

import numpy as np

from probfm.numerics.arrays import Floats

IDENTITY = np.eye(4)[None]
MOST_COPIES = 4000


def rotation(axis: int, sectors: int) -> Floats:
    """A turn by one sector about a coordinate axis."""
    angle = 2 * math.pi / sectors
    i = (axis + 1) % 3
    j = (axis + 2) % 3
    motion = np.eye(4)
    motion[[i, i, j, j], [i, j, i, j]] = [
        math.cos(angle),
        -math.sin(angle),
        math.sin(angle),
        math.cos(angle),
    ]
    return motion


def mirror(normal: Sequence[float], offset: float) -> Floats:
    """A reflection in the plane that lies `offset` from the origin along `normal`."""
    unit = np.array(normal) / np.linalg.norm(normal)
    motion = np.eye(4)
    motion[:3, :3] -= 2 * np.outer(unit, unit)
    motion[:3, 3] = 2 * offset * unit
    return motion


def all_copies(motions: Sequence[Floats], extent: float) -> Floats | None:
    """Return every product of the motions, the identity first, or None if they have no end.

    Two products count as one if they differ by no more than a normal typed to five digits can
    cause.
    """
    scale = np.array([1, 1, 1, 1 / extent])
    copies = np.empty((MOST_COPIES + 1, 4, 4))
    copies[0] = np.eye(4)
    done = 0
    count = 1
    while done < count:
        for motion in motions:
            product = np.einsum("ij,jk->ik", motion, copies[done])
            if (np.abs(copies[:count] - product) * scale).max(axis=(1, 2)).min() > 1e-3:
                if count > MOST_COPIES - 1:
                    return None
                copies[count] = product
                count += 1
        done += 1
    return copies[:count].copy()

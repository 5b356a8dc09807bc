"""A grid over a whole section, on which its force and moments are summed."""

import numpy as np

from probfm.fea.sections import Sections
from probfm.numerics.arrays import Floats

# The grid's lines, as shares of the thickness and of the width. They are closest at the front face,
# at the nearer side face and beside the flaw, where the stress is likely to be concentrated.
_FROM_FRONT = np.concatenate([[0], np.geomspace(5e-4, 0.2, 16), np.linspace(0.3, 1, 6)])
_FROM_SIDE = np.concatenate([[0], np.geomspace(1e-3, 0.2, 10), np.linspace(0.35, 1, 4)])
_FROM_FLAW = np.array([-0.06, -0.015, 0, 0.015, 0.06])

GRID_POINTS = len(_FROM_FRONT) * (len(_FROM_SIDE) + len(_FROM_FLAW))
LINEAR_TERMS = 3


def grid_lines(fronts: Sections) -> tuple[Floats, Floats]:
    """The lines x and y, in metres from each section's centre, which lies on its front face."""
    width = fronts.width[:, None]
    side = fronts.side[:, None]
    y = np.sort(np.hstack([width * _FROM_SIDE - side, width * _FROM_FLAW]), axis=1)
    return fronts.thickness[:, None] * _FROM_FRONT, y.clip(-side, width - side)


def grid_points(planes: Sections, x: Floats, y: Floats) -> Floats:
    """The points at which the lines cross, as (planes, x × y, 3)."""
    return planes.point(x.repeat(y.shape[1], axis=1), np.tile(y, x.shape[1]))


def linear_terms(fronts: Sections, points: Floats) -> Floats:
    """The terms 1, x/t and y/W of a linear stress at each point, along a new last axis.

    x and y are measured from the middle of the section, whose thickness is t and width W.
    """
    offset = points - fronts.centre[:, None]
    depth = (offset * fronts.inward[:, None]).sum(axis=2)
    from_side = (offset * fronts.along[:, None]).sum(axis=2) + fronts.side[:, None]
    down = (depth / fronts.thickness[:, None]).clip(0, 1) - 0.5
    across = (from_side / fronts.width[:, None]).clip(0, 1) - 0.5
    return np.stack([np.ones_like(down), down, across], axis=2)

"""The part of a component that an inspection covers, and whether a crack lies in it."""

import math
from typing import NamedTuple

from probfm.fracture.model import EMBEDDED, Crack
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import kernel

# The directions in which a free surface can face, by the largest component of its outward normal.
FACINGS = ("inward", "outward", "axial_minus", "axial_plus", "hoop")

# The columns of a flaw's place. Its mouth is the point at which it opens onto its nearest surface.
(
    RADIUS,  # of the flaw's centre
    AXIAL,  # the position of its centre along the axis
    MOUTH_RADIUS,
    MOUTH_AXIAL,
    FACING,  # the direction of that surface, as an index into `FACINGS`
    DEPTH,  # below that surface, in the crack's plane
    SIDE,  # the distance to the nearer side of the section
    LEAST_DEPTH,  # below any surface, in the crack's plane or out of it
) = range(8)
PLACE_COLUMNS = 8

MOUTH_SLACK = 1e-4  # metres; with it, a range that ends at a surface includes that surface


class Coverage(NamedTuple):
    """The limits of the inspected region, in metres."""

    least_radius: float = -math.inf
    most_radius: float = math.inf
    least_axial: float = -math.inf
    most_axial: float = math.inf
    dead_zone: float = 0.0  # the layer below a surface in which no embedded crack is found
    max_depth: float = math.inf
    facings: float = 2 ** len(FACINGS) - 1  # bit n is set if the nth of `FACINGS` is covered


EVERYWHERE = Coverage()


@kernel
def is_covered(row: Floats, place: Floats, crack: Crack) -> bool:
    """Whether a crack lies in the inspected region. `row` holds the fields of a `Coverage`.

    An embedded crack is located by its centre, and its nearest tip must be clear of the dead zone.
    Any other crack is located by its mouth, at a depth of zero.
    """
    covered = Coverage(
        least_radius=row[0],
        most_radius=row[1],
        least_axial=row[2],
        most_axial=row[3],
        dead_zone=row[4],
        max_depth=row[5],
        facings=row[6],
    )
    radius = place[MOUTH_RADIUS]
    axial = place[MOUTH_AXIAL]
    slack = MOUTH_SLACK
    depth = ligament = 0.0
    if crack.kind == EMBEDDED:
        radius = place[RADIUS]
        axial = place[AXIAL]
        slack = 0.0
        depth = place[DEPTH]
        ligament = max(min(depth - crack.a, place[SIDE] - crack.c, place[LEAST_DEPTH]), 0.0)
    return (
        covered.least_radius - slack <= radius <= covered.most_radius + slack
        and covered.least_axial - slack <= axial <= covered.most_axial + slack
        and ligament >= covered.dead_zone
        and depth <= covered.max_depth
        and (int(covered.facings) >> int(place[FACING])) & 1 == 1
    )

"""What the elliptical cracks share: the crack in an infinite body, and the pull of a surface.

Whatever depends on a/c alone is tabulated once over ln(a/c).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import ellipe, elliprd

from probfm.arrays import Floats
from probfm.fracture.model import Section
from probfm.jit import hot_kernel
from probfm.tables import blend, locate

_ROWS = 2801
_SPACING = 0.005
_START = -_SPACING * (_ROWS - 1) / 2

ASPECTS = np.exp(_START + _SPACING * np.arange(_ROWS))
WIDE = ASPECTS <= 1
MINOR_OVER_MAJOR = np.minimum(ASPECTS, 1 / ASPECTS)

FITTED_LIGAMENT = 0.8  # Newman and Raju's equations hold until a crack has used this share of one
FITTED_WIDTH = 0.45  # and their width corrections up to this c/b √(a/t)

# The secant of the width correction has a pole where the crack fills the section.
_WIDEST_ANGLE = 0.4 * math.pi

_Q, _TIP_A, _TIP_C, _ARM, _NEAR_2, _NEAR_4, _NEAR_SIDE = range(7)


def by_aspect(columns: Sequence[Floats]) -> Floats:
    """A table with a row for each of `ASPECTS`."""
    return np.column_stack(columns)


def _shape_table() -> Floats:
    r = MINOR_OVER_MAJOR
    e = ellipe(1 - r**2)
    d = elliprd(0, r**2, 1) / 3  # (K − E) / k², free of cancellation at the circle
    m1 = np.where(WIDE, 1, np.sqrt(r))
    columns = {
        _Q: e**2,
        _TIP_A: m1**2 / e,
        _TIP_C: np.sqrt(r) / e,
        _ARM: e / np.where(WIDE, 2 * e - r**2 * d, e + r**2 * d),
        _NEAR_2: 0.05 / (0.11 + ASPECTS**1.5) / m1,
        _NEAR_4: 0.29 / (0.23 + ASPECTS**1.5) / m1,
        _NEAR_SIDE: 1 / (1 + 4 * ASPECTS),
    }
    return by_aspect([columns[index] for index in range(len(columns))])


_SHAPES = _shape_table()


class Lone(NamedTuple):
    """K per unit stress at the ends of the two axes, and the shape factor Q."""

    at_a: float
    at_c: float
    q: float


class Pull(NamedTuple):
    """The factors by which a free surface raises K."""

    facing: float  # at the tip that points at it
    beside: float  # at the ends of the other axis


@hot_kernel
def aspect_row(log_aspect: float) -> tuple[int, float]:
    return locate(log_aspect, _START, _SPACING, _ROWS)


@hot_kernel
def lone_crack(a: float, log_aspect: float) -> Lone:
    """Irwin (1962): K = σ √(π a / Q) at the end of the minor axis a, and √(a/c) of that at c."""
    row, weight = aspect_row(log_aspect)
    root = math.sqrt(math.pi * a)
    return Lone(
        at_a=root * blend(_SHAPES, row, weight, _TIP_A),
        at_c=root * blend(_SHAPES, row, weight, _TIP_C),
        q=blend(_SHAPES, row, weight, _Q),
    )


@hot_kernel
def linear_arm(log_aspect: float) -> float:
    """K at the a tip under the stress x / a, over K under unit stress.

    This is exact (Shah and Kobayashi 1971): 2/3 for a circle and 1/2 for a tunnel.
    """
    row, weight = aspect_row(log_aspect)
    return blend(_SHAPES, row, weight, _ARM)


@hot_kernel
def surface_pull(log_aspect: float, reach: float) -> Pull:
    """The effect of a surface that lies across the a axis, of which a takes the share `reach`.

    It is that of Newman and Raju's embedded crack (1984, NASA TM-85793), with the distance from
    the centre as the half-thickness, as in BS 7910: M = 1 + M2 x² + M3 x⁴ at the facing tip, and
    M (1 − x⁴ √(2.6 − 2x) / (1 + 4 a/c)) beside it.
    """
    if reach == 0.0:
        return Pull(1.0, 1.0)
    row, weight = aspect_row(log_aspect)
    x = min(reach, 1.0)
    fourth = blend(_SHAPES, row, weight, _NEAR_4)
    facing = 1.0 + x * x * (blend(_SHAPES, row, weight, _NEAR_2) + x * x * fourth)
    relief = x**4 * math.sqrt(2.6 - 2.0 * x) * blend(_SHAPES, row, weight, _NEAR_SIDE)
    return Pull(facing, facing * (1.0 - relief))


@hot_kernel
def width_used(c: float, section: Section, through: float) -> float:
    """c/b √(a/t), with the distance to the nearer side as b. `through` is a/t."""
    return c / min(section.side, 0.5 * section.width) * math.sqrt(min(through, 1.0))


@hot_kernel
def width_correction(used: float) -> float:
    """√sec(π/2 × `used`), the finite plate correction of Newman and Raju. It is held at 1.8."""
    square = (0.5 * math.pi * used) ** 2
    if square < 0.01:  # the series is exact to 1e-9, and much quicker
        return 1.0 + square * (1 / 4 + square * (7 / 96 + square * 139 / 5760))
    return 1.0 / math.sqrt(math.cos(min(math.sqrt(square), _WIDEST_ANGLE)))


@hot_kernel
def side_factors(
    c: float, log_aspect: float, section: Section, used: float
) -> tuple[float, float, float]:
    """The side faces' effect on the a tips, the nearer c tip and the further one.

    It is the width correction, or the pull of the side face where that is larger, as it is in a
    thick section.
    """
    plate = width_correction(used)
    if section.side == math.inf:
        return plate, plate, plate
    near = surface_pull(-log_aspect, c / section.side)
    far = surface_pull(-log_aspect, c / max(section.width - section.side, 1e-9))
    beside = max(plate, near.beside, far.beside)
    return beside, max(beside, near.facing), max(beside, far.facing)

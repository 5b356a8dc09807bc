"""What the elliptical cracks share: the crack in an infinite body, and the pull of a surface."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ellipe, elliprd

from probfm.fracture.model import Section
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import Mask, some, take, where

FITTED_LIGAMENT = 0.8  # Newman and Raju's equations hold until a crack has used this share of one
FITTED_WIDTH = 0.45  # and their width corrections up to this c/b √(a/t)

# The secant of the width correction has a pole where the crack fills the section.
_WIDEST_ANGLE = 0.4 * math.pi
_SLENDEREST = 7.0  # |ln(a/c)|, beyond which a shape is held
_FAR = 1e9  # metres: keeps one infinite distance from being taken from another
_ARM_ROWS = 200  # for each unit of ln(a/c)


class Shape(NamedTuple):
    wide: Mask  # whether a is the minor axis
    deep: Mask  # whether c is; a circle is both
    ratio: float  # of the minor axis to the major
    root: float  # of that ratio
    integral: float  # the complete elliptic one of the second kind, E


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
def shape_of(log_aspect: float) -> Shape:
    """E is within 2 × 10⁻⁸, by Hastings's polynomials (Abramowitz and Stegun, 17.3.36)."""
    slender = min(abs(log_aspect), _SLENDEREST)
    root = math.exp(-0.5 * slender)
    m = root**4
    plain = 0.44325141463 + m * (0.06260601220 + m * (0.04757383546 + m * 0.01736506451))
    logged = 0.24998368310 + m * (0.09200180037 + m * (0.04069697526 + m * 0.00526449639))
    integral = 1.0 + m * (plain + 2.0 * slender * logged)
    return Shape(log_aspect <= 0.0, log_aspect >= 0.0, root * root, root, integral)


@hot_kernel
def turned(shape: Shape) -> Shape:
    """The same ellipse with a and c exchanged."""
    return Shape(shape.deep, shape.wide, shape.ratio, shape.root, shape.integral)


@hot_kernel
def lone_crack(a: float, shape: Shape) -> Lone:
    """Irwin (1962): K = σ √(π a / Q) at the end of the minor axis a, and √(a/c) of that at c."""
    k = math.sqrt(math.pi * a) / shape.integral
    return Lone(k * where(shape.wide, 1.0, shape.ratio), k * shape.root, shape.integral**2)


def _arm_table() -> Floats:
    log_aspects = np.arange(-_SLENDEREST * _ARM_ROWS, _SLENDEREST * _ARM_ROWS + 2) / _ARM_ROWS
    square = np.exp(-2 * np.abs(log_aspects))
    e = ellipe(1 - square)
    d = elliprd(0, square, 1) / 3  # (K − E) / k², free of cancellation at the circle
    return e / np.where(log_aspects <= 0, 2 * e - square * d, e + square * d)


_ARMS = _arm_table()


@hot_kernel
def linear_arm(log_aspect: float) -> float:
    """K at the a tip under the stress x / a, over K under unit stress.

    This is exact (Shah and Kobayashi 1971): 2/3 for a circle and 1/2 for a tunnel.
    """
    position = _ARM_ROWS * min(max(0.0, log_aspect + _SLENDEREST), 2.0 * _SLENDEREST)
    row = math.floor(position)
    lower = take(_ARMS, row)
    return lower + (position - row) * (take(_ARMS, row + 1) - lower)


@hot_kernel
def surface_pull(shape: Shape, reach: float) -> Pull:
    """The effect of a surface that lies across the a axis, of which a takes the share `reach`.

    It is that of Newman and Raju's embedded crack (1984, NASA TM-85793), with the distance from
    the centre as the half-thickness, as in BS 7910: M = 1 + M2 x² + M3 x⁴ at the facing tip, and
    M (1 − x⁴ √(2.6 − 2x) / (1 + 4 a/c)) beside it. M2 = 0.05 / (0.11 + (a/c)^1.5) and
    M3 = 0.29 / (0.23 + (a/c)^1.5) are divided by √(c/a) where a > c, as the lone crack has that.
    """
    x = min(reach, 1.0)
    power = shape.ratio * shape.root
    top = where(shape.wide, 1.0, shape.ratio)
    under = where(shape.wide, 1.0, power)
    over = where(shape.wide, power, 1.0)
    second = 0.05 * top / (0.11 * under + over)
    fourth = 0.29 * top / (0.23 * under + over)
    facing = 1.0 + x * x * (second + x * x * fourth)
    sideways = top / (top + 4.0 * where(shape.wide, shape.ratio, 1.0))
    return Pull(facing, facing * (1.0 - x**4 * math.sqrt(2.6 - 2.0 * x) * sideways))


@hot_kernel
def beyond(distance: float, chord: float) -> float:
    """From a flaw to the far end of a chord, given the distance to its near end."""
    return chord - min(distance, _FAR)


@hot_kernel
def width_used(c: float, section: Section, through: float) -> float:
    """c/b √(a/t), with the distance to the nearer side as b. `through` is a/t."""
    return c / min(section.side, 0.5 * section.width) * math.sqrt(min(through, 1.0))


@hot_kernel
def width_correction(used: float) -> float:
    """√sec(π/2 × `used`), the finite plate correction of Newman and Raju. It is held at 1.8."""
    return 1.0 / math.sqrt(math.cos(min(0.5 * math.pi * used, _WIDEST_ANGLE)))


@hot_kernel
def side_factors(
    c: float, shape: Shape, section: Section, used: float
) -> tuple[float, float, float]:
    """The side faces' effect on the a tips, the nearer c tip and the further one.

    It is the width correction, or the pull of the side face where that is larger, as it is in a
    thick section.
    """
    plate = width_correction(used)
    sided = section.side < math.inf
    if not some(sided):
        return plate, plate, plate
    further = where(sided, max(beyond(section.side, section.width), 1e-9), math.inf)
    near = surface_pull(turned(shape), c / section.side)
    far = surface_pull(turned(shape), c / further)
    beside = max(plate, max(near.beside, far.beside))
    return beside, max(beside, near.facing), max(beside, far.facing)

"""The records and constants of the crack model. All values are in SI units.

A crack lies in a rectangular section of the part. x is the depth below the front face, which is the
free surface nearest to the flaw. y runs along that face, away from the nearer side face. The
semi-axis `a` lies along x, and `c` along y.

A cycle of life is one pass through the mission, such as one flight or one start.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats

# The built-in kinds of crack, by their place in `probfm.fracture.geometry.catalogue`. The last
# three are through cracks: one that spans the thickness and has two ends, one that spans it and
# starts at the side face, and one that spans the width of the front face. These six are also the
# outlines that any further geometry can have.
EMBEDDED, SURFACE, CORNER, THROUGH, SIDE_EDGE, FRONT_EDGE = range(6)
OUTLINE_COUNT = 6

# K is found at up to four tips, which are the ends of the two axes. The first two grow a, and the
# last two grow c. Of two such tips, the first points to the front face or the nearer side face.
A_TIP, SECOND_A_TIP, C_TIP, SECOND_C_TIP = range(4)
TIPS = 4
Tips = tuple[float, float, float, float]

# Failure criteria.
LEFM, IRWIN, FAD = range(3)
MODELS = ("lefm", "irwin", "fad")

# The stress behind the load ratio Lr: that at the crack, a mean over the part, or none if the user
# gives Lr itself.
LOCAL_LR, AVERAGE_LR, GIVEN_LR = range(3)

# Ways in which an embedded crack becomes a surface crack.
SURFACE_LAYER, CONSTANT_AREA, INCREASED_AREA, SAME_SHAPE = range(4)
TRANSITIONS = ("surface_layer", "constant_area", "increased_area", "same_shape")

# Ways in which a crack's life ends.
SURVIVED, TOUGHNESS_REACHED, COLLAPSE, BREAKTHROUGH = range(4)
OUTCOMES = ("survived", "toughness", "collapse", "breakthrough")

FOR_EVER = 1e15  # cycles
LONGEST = 10.0  # metres: a crack that nothing else stops ends here
LIGAMENT_USED = 0.9  # a tip breaks through to a surface when it has crossed this share of the way


class Crack(NamedTuple):
    """A crack's kind and its semi-axes in metres.

    A through crack has the whole dimension that it spans as that semi-axis.
    """

    kind: int
    a: float
    c: float


class Section(NamedTuple):
    """The rectangle of material around a flaw. Any of its lengths may be infinite."""

    depth: float = math.inf  # from the flaw to the front face
    thickness: float = math.inf
    side: float = math.inf  # from the flaw to the nearer side face
    width: float = math.inf


class Solution(NamedTuple):
    """A geometry's stress intensity solution under uniform stress, for a crack of one size."""

    tips: Tips  # K per unit of uniform stress, in √m; zero for a tip that the crack does not have
    q: float  # the shape factor Q, which is the square of the elliptic integral
    validity_ratio: float  # above 1 outside the range to which the solution was fitted


class Centroids(NamedTuple):
    """The centroid of each tip's weight function, in metres from the crack's origin.

    Under a linear stress, K at a tip is that of a uniform stress equal to the stress at its
    centroid.
    """

    x: Tips
    y: Tips


class UserTables(NamedTuple):
    """A user's geometry factors, by kind of crack: embedded, surface and corner."""

    given: tuple[bool, bool, bool] = (False, False, False)  # whether each kind has a table
    log_aspects: Floats = np.array([0.0, 1.0])
    depths: Floats = np.array([0.0, 1.0])  # a over the depth of the centre, or over the thickness
    factors: Floats = np.zeros((3, 3, 2, 2))  # (kind, factor as in `tabulated`, a/c, depth)
    ranges: Floats = np.zeros((3, 3))  # by kind: the least and largest ln(a/c), the largest depth


class Rules(NamedTuple):
    """The choices that hold for every crack of a run."""

    model: int  # the failure criterion: LEFM, IRWIN or FAD
    overspeed: float  # the factor on the load in the failure check: the speed ratio squared
    lr_kind: int  # LOCAL_LR, AVERAGE_LR or GIVEN_LR
    lr: float  # the given Lr, or the average one at the nominal load and yield strength
    tensile_at_hottest: bool  # whether strengths are those at the mission's highest temperature
    transition: int  # how an embedded crack becomes a surface crack
    surface_layer: float  # a flaw that is less deep than this starts as a surface crack
    side_reach: float  # the share of the way to a side face at which a surface tip breaks through
    deepest: float  # the life of a crack that spans the width ends at this depth
    surface_closure: bool  # whether closure lowers ΔK at tips on a free surface
    surface_toughness_factor: float  # on K_Ic at those tips
    fixed_shape: bool  # whether a/c is held as the crack grows
    growth_temperature: int  # one of the rules of `probfm.fracture.spectrum`
    # The plate of Amann (2017): a crack fails at the plate's boundary, a stress gradient acts as
    # Newman and Raju's bending stress, and plasticity goes by the stress at the flaw alone.
    substitute_plate: bool
    gradient_relief: bool  # whether a linear stress that falls with depth may lower K
    tolerance: float  # of a step of the integration
    user_tables: UserTables


class Life(NamedTuple):
    """How long one crack lasted, and how it ended."""

    cycles: float  # the horizon, if the crack survives
    outcome: int
    crack: Crack  # at the end
    extrapolated: float  # the share of those cycles that lay outside a solution's fitted range
    rows: int  # the number of rows of the trace that were filled

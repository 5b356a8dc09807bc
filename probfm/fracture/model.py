"""What a crack is, where it lies and which rules it follows. All values are in SI units.

A crack lies in a rectangular section of the part. x is the depth below the front face, which is
the free surface nearest to the flaw. y runs along that face, away from the nearer side face. The
semi-axis `a` lies along x, and `c` along y.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats

# Kinds of crack. The last three are through cracks: one that spans the thickness and has two ends,
# one that spans it and starts at the side face, and one that spans the width of the front face.
EMBEDDED, SURFACE, CORNER, THROUGH, SIDE_EDGE, FRONT_EDGE = range(6)
KINDS = ("embedded", "surface", "corner", "through", "through", "through")

# A crack is followed at up to four tips. The first two grow a, and the last two grow c.
TIPS = 4
Tips = tuple[float, float, float, float]

# Failure criteria.
LEFM, IRWIN, FAD = range(3)
MODELS = ("lefm", "irwin", "fad")

# Where the assessment diagram takes its load parameter Lr from.
LOCAL_LR, AVERAGE_LR, GIVEN_LR = range(3)

# Ways in which an embedded crack becomes a surface crack.
SURFACE_LAYER, CONSTANT_AREA, INCREASED_AREA, SAME_SHAPE = range(4)
TRANSITIONS = ("surface_layer", "constant_area", "increased_area", "same_shape")

# Ways in which a crack's life ends.
SURVIVED, TOUGHNESS, COLLAPSE, BREAKTHROUGH = range(4)
OUTCOMES = ("survived", "toughness", "collapse", "breakthrough")

FOR_EVER = 1e15  # cycles
LONGEST = 10.0  # metres: a crack that nothing else stops ends here
LIGAMENT_USED = 0.9  # the share of the way to a surface at which a tip breaks through to it


class Crack(NamedTuple):
    """A through crack has the whole dimension that it spans as that semi-axis."""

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
    """What a crack's geometry contributes to K."""

    tips: Tips  # K per unit of uniform stress; zero for a tip that the crack does not have
    q: float  # the shape factor, which is the square of the elliptic integral
    extent: float  # above 1 outside the range to which the solution was fitted


class Arms(NamedTuple):
    """The place at which each tip feels a linear stress, from the centre of the ellipse."""

    x: Tips
    y: Tips


class UserTables(NamedTuple):
    """A user's geometry factors, by kind of crack: embedded, surface and corner."""

    given: tuple[bool, bool, bool] = (False, False, False)
    log_aspects: Floats = np.array([0.0, 1.0])
    depths: Floats = np.array([0.0, 1.0])  # a over the depth of the centre, or over the thickness
    factors: Floats = np.zeros((3, 3, 2, 2))  # at a, at c, and for the gradient (or else 0)
    ranges: Floats = np.zeros((3, 3))  # the least and largest ln(a/c), and the largest depth


class Rules(NamedTuple):
    """The choices that hold for every crack of a run."""

    model: int
    overspeed: float  # the factor on the load in the failure check
    lr_kind: int
    lr: float  # the given one, or the average at the nominal load and yield strength
    tensile_at_hottest: bool
    transition: int
    layer: float  # a flaw within it starts as a surface crack
    side_reach: float  # the share of the way to a side face at which a surface tip breaks through
    deepest: float  # a life ends at this depth
    surface_closure: bool
    surface_toughness_factor: float
    fixed_shape: bool
    growth_temperature: int  # one of the rules of `probfm.fracture.spectrum`
    # As in Amann (2017): a crack ends at the plate's boundary, feels a gradient as Newman and
    # Raju's bending, and has the plasticity of the stress at the flaw.
    substitute_plate: bool
    gradient_relief: bool  # whether a linear stress that falls with depth may lower K
    tolerance: float  # of a step of the integration
    user_tables: UserTables


class Life(NamedTuple):
    cycles: float  # the horizon, if the crack survives
    outcome: int
    crack: Crack  # at the end
    extrapolated: float  # the share of those cycles that lay outside a solution's fitted range
    rows: int  # of the trace

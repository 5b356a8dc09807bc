"""A user's own geometry factors Y = K / (σ √(π a)), tabulated against a/c and depth.

They replace the solution of the embedded, surface or corner crack, as in Amann (2017), eqs. 2.9 and
2.10.
"""

import math

from probfm.fracture.geometry import ellipse
from probfm.fracture.model import CORNER, EMBEDDED, Crack, Section, Solution, UserTables
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import where
from probfm.numerics.lookup import bilinear, held_bracket

# The factors in `UserTables.factors`, and the columns of `UserTables.ranges`.
AT_A, AT_C, GRADIENT = range(3)
LEAST_ASPECT, LARGEST_ASPECT, LARGEST_DEPTH = range(3)


@hot_kernel
def is_given(tables: UserTables, kind: int) -> bool:
    return kind <= CORNER and tables.given[min(kind, CORNER)]


@hot_kernel
def _depth_ratio(crack: Crack, section: Section) -> float:
    """a over the depth of an embedded crack's centre, or else over the thickness."""
    return crack.a / (section.depth if crack.kind == EMBEDDED else section.thickness)


@hot_kernel
def _factor(tables: UserTables, which: int, kind: int, log_aspect: float, depth: float) -> float:
    row, down = held_bracket(tables.log_aspects, log_aspect)
    column, across = held_bracket(tables.depths, depth)
    return bilinear(tables.factors[kind, which], row, down, column, across)


@kernel
def solution(tables: UserTables, crack: Crack, log_aspect: float, section: Section) -> Solution:
    """K / σ = Y √(π a) f_w, in √m.

    Y is linear in ln(a/c) and the depth ratio within the table, and stays constant beyond its
    edges. f_w is the width correction, which a corner crack does not get.
    """
    kind = crack.kind
    depth = _depth_ratio(crack, section)
    thickness_ratio = (2.0 if kind == EMBEDDED else 1.0) * crack.a / section.thickness
    scale = math.sqrt(math.pi * crack.a)
    if kind != CORNER:
        scale *= ellipse.width_correction(ellipse.width_ratio(crack.c, section, thickness_ratio))
    at_a = scale * _factor(tables, AT_A, kind, log_aspect, depth)
    at_c = scale * _factor(tables, AT_C, kind, log_aspect, depth)
    limits = tables.ranges[kind]
    outside = max(limits[LEAST_ASPECT] - log_aspect, log_aspect - limits[LARGEST_ASPECT])
    outside = max(outside, depth - limits[LARGEST_DEPTH])
    tips = (at_a, where(kind == EMBEDDED, at_a, 0.0), at_c, where(kind == CORNER, 0.0, at_c))
    return Solution(tips, ellipse.shape_of(log_aspect).integral ** 2, 0.99 + outside)


@kernel
def gradient_centroid(
    tables: UserTables, crack: Crack, log_aspect: float, section: Section
) -> float:
    """The centroid of an embedded crack's a tip, in m, or 0 if the table has no gradient factor.

    The table gives K = Y_gradient 2a (dσ/dx) √(π a), so the centroid is at 2a Y_gradient / Y_a.
    """
    depth = _depth_ratio(crack, section)
    gradient = _factor(tables, GRADIENT, EMBEDDED, log_aspect, depth)
    return 2.0 * crack.a * gradient / _factor(tables, AT_A, EMBEDDED, log_aspect, depth)

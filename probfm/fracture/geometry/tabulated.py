"""Users' geometry factors, K / (σ √(π a)) against a/c and depth (Amann 2017, eqs. 2.9 and 2.10)."""

import math

from probfm.fracture.geometry import ellipse
from probfm.fracture.model import CORNER, EMBEDDED, Crack, Section, Solution, UserTables
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import where
from probfm.numerics.lookup import bilinear, held_bracket

AT_A, AT_C, GRADIENT = range(3)
LEAST_ASPECT, LARGEST_ASPECT, LARGEST_DEPTH = range(3)


@hot_kernel
def is_given(tables: UserTables, kind: int) -> bool:
    return kind <= CORNER and tables.given[min(kind, CORNER)]


@hot_kernel
def _depth_ratio(crack: Crack, section: Section) -> float:
    return crack.a / (section.depth if crack.kind == EMBEDDED else section.thickness)


@hot_kernel
def _factor(tables: UserTables, which: int, kind: int, log_aspect: float, depth: float) -> float:
    row, down = held_bracket(tables.log_aspects, log_aspect)
    column, across = held_bracket(tables.depths, depth)
    return bilinear(tables.factors[kind, which], row, down, column, across)


@kernel
def solution(tables: UserTables, crack: Crack, log_aspect: float, section: Section) -> Solution:
    """The table's factors, which are held beyond its ends, times the width correction."""
    kind = crack.kind
    depth = _depth_ratio(crack, section)
    through = (2.0 if kind == EMBEDDED else 1.0) * crack.a / section.thickness
    scale = math.sqrt(math.pi * crack.a)
    if kind != CORNER:
        scale *= ellipse.width_correction(ellipse.width_used(crack.c, section, through))
    at_a = scale * _factor(tables, AT_A, kind, log_aspect, depth)
    at_c = scale * _factor(tables, AT_C, kind, log_aspect, depth)
    limits = tables.ranges[kind]
    beyond = max(limits[LEAST_ASPECT] - log_aspect, log_aspect - limits[LARGEST_ASPECT])
    beyond = max(beyond, depth - limits[LARGEST_DEPTH])
    tips = (at_a, where(kind == EMBEDDED, at_a, 0.0), at_c, where(kind == CORNER, 0.0, at_c))
    return Solution(tips, ellipse.shape_of(log_aspect).integral ** 2, 0.99 + beyond)


@kernel
def gradient_arm(tables: UserTables, crack: Crack, log_aspect: float, section: Section) -> float:
    """Where an embedded crack's a tips feel a linear stress, or 0 if the table does not say."""
    depth = _depth_ratio(crack, section)
    gradient = _factor(tables, GRADIENT, EMBEDDED, log_aspect, depth)
    return 2.0 * crack.a * gradient / _factor(tables, AT_A, EMBEDDED, log_aspect, depth)

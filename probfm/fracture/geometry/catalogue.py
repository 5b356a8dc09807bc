"""Every kind of crack, and the way to its solution. A new geometry is registered here."""

from collections.abc import Callable
from typing import NamedTuple

from probfm.fracture import model as m
from probfm.fracture.geometry import corner, embedded, surface, tabulated, through
from probfm.fracture.model import Arms, Crack, Rules, Section, Solution
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import where


class Geometry(NamedTuple):
    origin: int  # the kind of crack whose centre it shares: embedded, surface or corner
    weights: Callable[[Floats, Floats], Floats]  # (tips, aspects, u, v)
    spans_thickness: bool = False
    spans_width: bool = False


GEOMETRIES = {
    m.EMBEDDED: Geometry(m.EMBEDDED, embedded.weights),
    m.SURFACE: Geometry(m.SURFACE, surface.weights),
    m.CORNER: Geometry(m.CORNER, corner.weights),
    m.THROUGH: Geometry(m.SURFACE, through.centre_weights, spans_thickness=True),
    m.SIDE_EDGE: Geometry(m.CORNER, through.side_edge_weights, spans_thickness=True),
    m.FRONT_EDGE: Geometry(m.CORNER, through.front_edge_weights, spans_width=True),
}
ORIGINS = tuple(geometry.origin for geometry in GEOMETRIES.values())


@hot_kernel
def solution(rules: Rules, crack: Crack, log_aspect: float, section: Section) -> Solution:
    """`log_aspect` is ln(a/c), which callers have to hand."""
    kind, a, c = crack
    if tabulated.is_given(rules.user_tables, kind):
        return tabulated.solution(rules.user_tables, crack, log_aspect, section)
    if kind == m.EMBEDDED:
        return embedded.solution(a, c, log_aspect, section)
    if kind == m.SURFACE:
        return surface.solution(a, c, log_aspect, section)
    return _rarer_solution(crack, log_aspect, section)


@kernel
def _rarer_solution(crack: Crack, log_aspect: float, section: Section) -> Solution:
    kind, a, c = crack
    if kind == m.CORNER:
        return corner.solution(a, c, log_aspect, section)
    if kind == m.THROUGH:
        return through.centre_solution(c, section)
    if kind == m.SIDE_EDGE:
        return through.edge_solution(c, section.width)
    return through.edge_solution(a, section.thickness)


@kernel
def arms(crack: Crack, log_aspect: float, section: Section) -> Arms:
    kind, a, c = crack
    if kind == m.EMBEDDED:
        return embedded.arms(a, c, log_aspect)
    if kind == m.SURFACE:
        return surface.arms(a, c, log_aspect, section)
    if kind == m.CORNER:
        return corner.arms(a, c, log_aspect, section)
    if kind == m.THROUGH:
        return through.centre_arms(a, c)
    if kind == m.SIDE_EDGE:
        return through.side_edge_arms(a, c, section)
    return through.front_edge_arms(a, c, section)


@hot_kernel
def depth_arms(rules: Rules, crack: Crack, log_aspect: float, section: Section) -> m.Tips:
    """The arms along x, as the rules and a user's tables change them."""
    if crack.kind == m.SURFACE and rules.substitute_plate:
        return surface.bending_arms(crack.a, log_aspect, section)
    own = arms(crack, log_aspect, section).x
    if crack.kind == m.EMBEDDED and rules.user_tables.given[m.EMBEDDED]:
        arm = tabulated.gradient_arm(rules.user_tables, crack, log_aspect, section)
        arm = where(arm > 0.0, arm, own[1])
        return -arm, arm, own[2], own[3]
    return own


@hot_kernel
def is_at_surface(kind: int, tip: int) -> bool:
    """Whether a tip runs along a free surface, where closure and toughness differ."""
    return kind == m.CORNER or (kind == m.SURFACE and tip >= 2)

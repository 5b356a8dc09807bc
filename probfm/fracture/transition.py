"""How a crack becomes another kind when it nears a surface, until it has cut the section.

    embedded → surface → corner → through, from an edge → breakthrough
        └────────────────↗           ↑
               surface → through, with two ends

An embedded crack opens to the front face by one of the models of Amann (2017), 2.6, or AC 33.70-3,
appendix A. At a side face a crack loses half of its ellipse, and keeps its area by doubling c. The
rules go by a crack's outline, and the new crack is always of a built-in kind.

Below, D and E are the distances from the flaw to the front face and to the nearer side face, and t
and W are the section's thickness and width.
"""

import math

from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import OUTLINE_OF
from probfm.fracture.model import LIGAMENT_USED, Crack, Rules, Section
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, where

# The a/D at which an embedded crack opens, for each of `probfm.fracture.model.TRANSITIONS`.
OPENING_RATIOS = (math.inf, LIGAMENT_USED, 0.99, 1.0)
TRANSITION = -1  # an event of the integration after which the life goes on
_DUE_RATIO = 1.0 - 1e-4  # allows for the error with which a transition was located


@hot_kernel
def _ligament_ratios(rules: Rules, crack: Crack, section: Section) -> tuple[float, float]:
    """Two ratios that reach 1 when the crack is due to change, along a and along c.

        embedded:  a / (r D)         and  c / (r E)
        surface:   a / 0.9 t         and  c / (`side_reach` E)
        corner:    a / 0.9 t         and  c / (`side_reach` W)
        through:   0                 and  c / (`side_reach` E)

    r is from `OPENING_RATIOS`. An edge crack has no further transition, and neither has any open
    crack in a substitute plate.
    """
    outline = OUTLINE_OF[crack.kind]
    a = crack.a
    c = crack.c
    if outline == m.EMBEDDED:
        reach = OPENING_RATIOS[rules.transition]
        depth = section.depth
        if not rules.substitute_plate:
            depth = min(depth, 0.5 * section.thickness)
        return a / (reach * depth), c / (reach * section.side)
    if rules.substitute_plate or outline > m.THROUGH:
        return like(a, 0.0), like(a, 0.0)
    along_a = where(outline == m.THROUGH, 0.0, a / (LIGAMENT_USED * section.thickness))
    to_side = section.width if outline == m.CORNER else section.side
    return along_a, c / (rules.side_reach * to_side)


@hot_kernel
def transition_progress(rules: Rules, crack: Crack, section: Section) -> float:
    """A ratio that reaches 1 when the crack is due to become another kind."""
    along_a, along_c = _ligament_ratios(rules, crack, section)
    return max(along_a, along_c)


@hot_kernel
def breakthrough_ratio(rules: Rules, crack: Crack, section: Section) -> float:
    """A ratio that reaches 1 when the crack has cut the section, which ends its life.

    An edge crack does so at 90% of the section. Any other crack does so when it spans the thickness
    or the width, unless a transition comes first.
    """
    outline = OUTLINE_OF[crack.kind]
    a = crack.a
    c = crack.c
    if outline == m.FRONT_EDGE:
        return max(a / (LIGAMENT_USED * section.thickness), a / rules.deepest)
    if outline == m.SIDE_EDGE:
        return max(c / (LIGAMENT_USED * section.width), c / m.LONGEST)
    across = c / ((1.0 if outline == m.CORNER else 0.5) * section.width)
    if outline == m.THROUGH:
        return max(across, c / m.LONGEST)
    deep = (2.0 if outline == m.EMBEDDED else 1.0) * a / section.thickness
    return max(max(deep, across), max(a, c) * (1 / m.LONGEST))


@kernel
def _surface_crack(rules: Rules, crack: Crack, depth: float) -> Crack:
    """The surface crack (a', c') that replaces an embedded one (a, c) at the depth D.

    constant area:   a' = 2a,     c' = c                        (Amann 2017, eq. 2.31)
    same shape:      a' = 2a,     c' = 2c                       (AC 33.70-3, appendix A)
    increased area:  a' = a + D,  π a' c' / 2 = π a c / 2 + 2cD  (Amann 2017, eq. 2.32)
    """
    if rules.transition == m.CONSTANT_AREA:
        return Crack(m.SURFACE, 2.0 * crack.a, crack.c)
    if rules.transition == m.SAME_SHAPE:
        return Crack(m.SURFACE, 2.0 * crack.a, 2.0 * crack.c)
    area = 0.5 * math.pi * crack.a * crack.c + 2.0 * crack.c * depth
    a = crack.a + depth
    return Crack(m.SURFACE, a, 2.0 * area / (math.pi * a))


@kernel
def next_crack(rules: Rules, crack: Crack, section: Section) -> Crack:
    """The crack that replaces one which is due to change."""
    outline = OUTLINE_OF[crack.kind]
    a = crack.a
    c = crack.c
    along_a, along_c = _ligament_ratios(rules, crack, section)
    at_front = along_a >= min(along_c, _DUE_RATIO)
    if outline == m.EMBEDDED:
        depth = min(section.depth, 0.5 * section.thickness)
        if at_front:
            return _surface_crack(rules, crack, section.depth if rules.substitute_plate else depth)
        # It meets the side first, and becomes a corner crack about as deep as its far tip.
        return Crack(m.CORNER, a + OPENING_RATIOS[rules.transition] * depth, 2.0 * c)
    if outline == m.SURFACE:
        return Crack(m.THROUGH, section.thickness, c) if at_front else Crack(m.CORNER, a, 2.0 * c)
    if outline == m.THROUGH:
        return Crack(m.SIDE_EDGE, a, 2.0 * c)
    if at_front:
        return Crack(m.SIDE_EDGE, section.thickness, c)
    return Crack(m.FRONT_EDGE, a, section.width)


@hot_kernel
def after_transitions(rules: Rules, crack: Crack, section: Section, due: bool) -> Crack:
    """The crack after every transition that is due. `due` forces the first one."""
    while due or transition_progress(rules, crack, section) >= _DUE_RATIO:
        crack = next_crack(rules, crack, section)
        due = False
    return crack


@hot_kernel
def at_start(rules: Rules, crack: Crack, section: Section) -> Crack:
    """The crack that a flaw is in its first cycle.

    An embedded flaw within the surface layer becomes a surface crack of the same area and a/c, so
    both semi-axes grow by √2.
    """
    if OUTLINE_OF[crack.kind] == m.EMBEDDED and section.depth < rules.surface_layer:
        crack = Crack(m.SURFACE, math.sqrt(2.0) * crack.a, math.sqrt(2.0) * crack.c)
    return after_transitions(rules, crack, section, False)

"""How a crack becomes another kind when it nears a surface, until it has cut the section.

    embedded → surface → corner → through, from an edge → breakthrough
        └────────────────↗           ↑
               surface → through, with two ends

An embedded crack opens to the front face by one of the models of Amann (2017), 2.6, or AC 33.70-3,
appendix A. At a side face a crack loses half of its ellipse, and keeps its area by doubling c.
"""

import math

from probfm.fracture import model as m
from probfm.fracture.model import LIGAMENT_USED, Crack, Rules, Section
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like, where

REACH = (math.inf, LIGAMENT_USED, 0.99, 1.0)  # a / depth at each model's transition
TRANSITION = -1  # an event that is no outcome
_DUE = 1.0 - 1e-4  # allows for the error with which a transition was located


@hot_kernel
def _ligaments_used(rules: Rules, crack: Crack, section: Section) -> tuple[float, float]:
    """Measures that reach 1 when the crack is due to change, along a and along c."""
    kind, a, c = crack
    if kind == m.EMBEDDED:
        reach = REACH[rules.transition]
        depth = section.depth
        if not rules.substitute_plate:
            depth = min(depth, 0.5 * section.thickness)
        return a / (reach * depth), c / (reach * section.side)
    if rules.substitute_plate or kind > m.THROUGH:
        return like(a, 0.0), like(a, 0.0)
    along_a = where(kind == m.THROUGH, 0.0, a / (LIGAMENT_USED * section.thickness))
    return along_a, c / (rules.side_reach * (section.width if kind == m.CORNER else section.side))


@hot_kernel
def transition_progress(rules: Rules, crack: Crack, section: Section) -> float:
    along_a, along_c = _ligaments_used(rules, crack, section)
    return max(along_a, along_c)


@hot_kernel
def section_used(rules: Rules, crack: Crack, section: Section) -> float:
    """A measure that reaches 1 when the crack has cut the section, which ends its life."""
    kind, a, c = crack
    if kind == m.FRONT_EDGE:
        return max(a / (LIGAMENT_USED * section.thickness), a / rules.deepest)
    if kind == m.SIDE_EDGE:
        return max(c / (LIGAMENT_USED * section.width), c / m.LONGEST)
    across = c / ((1.0 if kind == m.CORNER else 0.5) * section.width)
    if kind == m.THROUGH:
        return max(across, c / m.LONGEST)
    deep = (2.0 if kind == m.EMBEDDED else 1.0) * a / section.thickness
    return max(max(deep, across), max(a, c) * (1 / m.LONGEST))


@kernel
def _opened(rules: Rules, crack: Crack, depth: float) -> Crack:
    """The surface crack that replaces an embedded one."""
    if rules.transition == m.CONSTANT_AREA:  # Amann's eq. 2.31
        return Crack(m.SURFACE, 2.0 * crack.a, crack.c)
    if rules.transition == m.SAME_SHAPE:
        return Crack(m.SURFACE, 2.0 * crack.a, 2.0 * crack.c)
    area = 0.5 * math.pi * crack.a * crack.c + 2.0 * crack.c * depth  # eq. 2.32
    a = crack.a + depth
    return Crack(m.SURFACE, a, 2.0 * area / (math.pi * a))


@kernel
def next_crack(rules: Rules, crack: Crack, section: Section) -> Crack:
    """The crack that replaces one which is due to change."""
    kind, a, c = crack
    along_a, along_c = _ligaments_used(rules, crack, section)
    at_front = along_a >= min(along_c, _DUE)
    if kind == m.EMBEDDED:
        depth = min(section.depth, 0.5 * section.thickness)
        if at_front:
            return _opened(rules, crack, section.depth if rules.substitute_plate else depth)
        # It meets the side first. The corner crack reaches as deep as it did.
        return Crack(m.CORNER, a + REACH[rules.transition] * depth, 2.0 * c)
    if kind == m.SURFACE:
        return Crack(m.THROUGH, section.thickness, c) if at_front else Crack(m.CORNER, a, 2.0 * c)
    if kind == m.THROUGH:
        return Crack(m.SIDE_EDGE, a, 2.0 * c)
    if at_front:
        return Crack(m.SIDE_EDGE, section.thickness, c)
    return Crack(m.FRONT_EDGE, a, section.width)


@hot_kernel
def settled(rules: Rules, crack: Crack, section: Section, due: bool) -> Crack:
    """The crack after every transition that is due. With `due`, the first is known to be."""
    while due or transition_progress(rules, crack, section) >= _DUE:
        crack = next_crack(rules, crack, section)
        due = False
    return crack


@hot_kernel
def at_start(rules: Rules, crack: Crack, section: Section) -> Crack:
    """The crack that a flaw is in its first cycle."""
    if crack.kind == m.EMBEDDED and section.depth < rules.layer:  # same area, same a/c
        crack = Crack(m.SURFACE, math.sqrt(2.0) * crack.a, math.sqrt(2.0) * crack.c)
    return settled(rules, crack, section, False)

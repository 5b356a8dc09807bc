"""A bound on the size below which a crack cannot fail, so that it need not be grown.

Let s be a crack's longer semi-axis. Whatever its shape, K ≤ Y σ √(π s) with the largest Y and σ
that it can meet, which `probfm.fracture.load_bounds` finds. A bounding crack that grows at that
rate stays larger than the real one, so if it survives, the real one does. Nothing is promised for a
crack that may reach a side or the back of its section.

This takes the place of the coarse integration in Amann 2017, 2.5, which is conservative for
typical conditions only.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import fad, irwin
from probfm.fracture import load_bounds as lb
from probfm.fracture import model as m
from probfm.fracture.geometry import ellipse, embedded, surface, tabulated
from probfm.fracture.growth_bound import LARGEST_JUMP, cycles_between, size_before
from probfm.fracture.load_bounds import LoadBounds
from probfm.fracture.model import Crack, Rules, Section
from probfm.fracture.transition import REACH, at_start
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel

_MARGIN = 1.01  # on K and on cycles: covers the spacing of the tables and the integrator's error
_SHAPE_LEVELS = 32


class Conditions(NamedTuple):
    """The worst that a flaw, or a set of flaws, can meet at a site."""

    site: int
    section: Section
    stress_factor: float
    toughness_factor: float
    yield_factor: float
    growth_factor: float
    lr: float  # unless it is local
    elongation: float  # the longer semi-axis over the shorter


class Screen(NamedTuple):
    shapes: Floats  # K / (σ √(π s)), by kind of crack and by s over its depth or the thickness
    loads: LoadBounds


def shape_bounds(rules: Rules) -> Floats:
    shapes = np.zeros((2, _SHAPE_LEVELS + 1))
    tables = rules.user_tables
    _scan_shapes(shapes, REACH[rules.transition])
    for kind in np.flatnonzero(tables.given[:2]):
        largest = tables.factors[kind, [tabulated.AT_A, tabulated.AT_C]].max(axis=0)
        # A knot's factor may hold up to the next knots in a/c and in depth.
        a_over_s = np.exp(np.minimum(np.append(tables.log_aspects[1:], 0), 0))
        by_depth = np.maximum.accumulate((largest * np.sqrt(a_over_s)[:, None]).max(axis=0))
        levels = np.append(np.arange(_SHAPE_LEVELS) / _SHAPE_LEVELS, np.inf)
        shapes[kind] = by_depth[np.searchsorted(tables.depths, levels).clip(max=len(by_depth) - 1)]
    return np.maximum.accumulate(shapes, axis=1) * _MARGIN


@entry_kernel
def _scan_shapes(bounds: Floats, reach: float) -> None:
    for level in range(_SHAPE_LEVELS + 1):
        # The last level stands for all deeper cracks, whose a / depth ends at `reach`.
        room = _SHAPE_LEVELS / max(level, 1e-9) if level < _SHAPE_LEVELS else 1e-9
        for index in range(-400, 401):
            log_aspect = 0.02 * index
            a = min(math.exp(log_aspect), 1.0)
            c = min(math.exp(-log_aspect), 1.0)
            within = Section(max(room, a / reach), math.inf, math.inf, math.inf)
            inner = max(embedded.solution(a, c, log_aspect, within).tips)
            outer = max(
                surface.solution(a, c, log_aspect, Section(0.0, room, math.inf, math.inf))[0]
            )
            bounds[m.EMBEDDED, level] = max(bounds[m.EMBEDDED, level], inner / math.sqrt(math.pi))
            bounds[m.SURFACE, level] = max(bounds[m.SURFACE, level], outer / math.sqrt(math.pi))


@hot_kernel
def _shape_bound(screen: Screen, kind: int, ratio: float) -> float:
    return screen.shapes[kind, math.ceil(min(ratio, 1.0) * _SHAPE_LEVELS)]


@hot_kernel
def _plasticity(rules: Rules, worst: Conditions, over_yield: float) -> tuple[float, float]:
    """The largest factors on the failure K and on ΔK. `over_yield` includes the overspeed."""
    over_yield *= worst.stress_factor / worst.yield_factor
    if rules.model == m.IRWIN:
        at_peak = irwin.plastic_zone_factor(over_yield / rules.overspeed, 1.0)
        return irwin.plastic_zone_factor(over_yield, 1.0), at_peak
    if rules.model == m.FAD:
        lr = over_yield if rules.lr_kind == m.LOCAL_LR else worst.lr
        return 1.0 / fad.contained_yielding_curve(lr, fad.LARGEST_MU) if lr <= 1.0 else 1e9, 1.0
    return 1.0, 1.0


@hot_kernel
def _intensities(
    rules: Rules, screen: Screen, worst: Conditions, size: float, may_be_open: bool
) -> tuple[float, float]:
    """Bounds on K / K_Ic and on ΔK, over √(π s), for all cracks up to a size."""
    section = worst.section
    kind = m.SURFACE if may_be_open else m.EMBEDDED
    y = _shape_bound(screen, m.EMBEDDED, 1.0 if may_be_open else size / section.depth)
    if may_be_open:
        y = max(y, _shape_bound(screen, m.SURFACE, size / section.thickness))
    beside = (size / section.side) ** 2  # the side pulls most on a tunnel that lies along it
    plate = ellipse.width_correction(
        ellipse.width_used(size, section, 2 * size / section.thickness)
    )
    y *= max(plate, 1.0 + beside * (0.46 + 1.27 * beside))
    y *= max(worst.stress_factor, screen.loads.least_factor)
    stresses = screen.loads.stresses[worst.site, kind, lb.level_above(size)]
    at_failure, in_growth = _plasticity(rules, worst, float(stresses[lb.OVER_YIELD]))
    toughness = worst.toughness_factor * min(rules.surface_toughness_factor, 1.0)
    return y * at_failure * stresses[lb.FRACTURE] / toughness, y * in_growth * stresses[lb.SWING]


@hot_kernel
def _ceiling(screen: Screen, worst: Conditions) -> float:
    return min(lb.clear_of_section(worst.section), screen.loads.limits[worst.site, lb.LARGEST])


@hot_kernel
def _bounding_cycles(rules: Rules, worst: Conditions, cycles: float) -> float:
    """A fixed shape drags its longer axis along with the shorter, and a jump may lengthen it."""
    dragged = worst.elongation * LARGEST_JUMP if rules.fixed_shape else 1.0
    return (_MARGIN * cycles + 1.0) * worst.growth_factor * dragged


@kernel
def _largest_safe(
    rules: Rules, screen: Screen, worst: Conditions, ceiling: float, may_be_open: bool
) -> float:
    """The size up to which no crack is critical."""
    safe = 0.0
    for level in range(len(lb.SIZES)):
        size = min(lb.SIZES[level], ceiling)
        critical = 1.0 / (math.pi * _intensities(rules, screen, worst, size, may_be_open)[0] ** 2)
        safe = max(safe, min(critical, size))
        if critical < size or size == ceiling:
            break
    return safe


@kernel
def harmless_size(rules: Rules, screen: Screen, worst: Conditions, cycles: float) -> float:
    """A size such that an embedded flaw with both semi-axes below it survives `cycles`.

    The critical size is grown backwards. Where a crack is large enough to jump to the surface, it
    counts as having jumped already.
    """
    depth = worst.section.depth
    ceiling = _ceiling(screen, worst)
    clear = m.LIGAMENT_USED * depth if depth > rules.layer else 0.0
    if ceiling <= 0.0:
        return 0.0
    size = 0.0
    jumped = LARGEST_JUMP * clear < ceiling
    if jumped:
        size = _largest_safe(rules, screen, worst, ceiling, True)
    if size <= LARGEST_JUMP * clear:
        size = _largest_safe(rules, screen, worst, min(ceiling, clear), False)
        jumped = False
    cycles = _bounding_cycles(rules, worst, cycles)
    while size > 0.0:
        speed = screen.loads.limits[worst.site, lb.JUMP_SPEED] if jumped else 1.0
        stress = _intensities(rules, screen, worst, size, jumped)[1]
        floor = LARGEST_JUMP * clear if jumped else 0.0
        level = lb.level_above(size)
        start = max(lb.SIZES[level - 1] if level else 0.0, floor)
        taken = cycles_between(screen.loads.lines[worst.site], stress, start, size) / speed
        if taken >= cycles:
            size = max(
                size_before(screen.loads.lines[worst.site], stress, size, speed * cycles), start
            )
            return size / (LARGEST_JUMP if jumped else 1.0)
        cycles -= taken
        size, jumped = (clear, False) if jumped and start == floor else (start, jumped)
    return 0.0


@hot_kernel
def is_harmless(
    rules: Rules, screen: Screen, worst: Conditions, flaw: Crack, cycles: float
) -> bool:
    """Whether the bound, grown forwards, shows that one embedded flaw survives.

    Its a axis gains no more than the bound does, so a wide flaw meets the surface late. Where the
    transition only doubles a, it then jumps to a known depth.
    """
    crack = at_start(rules, flaw, worst.section)
    ceiling = _ceiling(screen, worst)
    if crack.kind > m.SURFACE:
        return False
    size = max(crack.a, crack.c)
    is_open = crack.kind == m.SURFACE
    turning = REACH[rules.transition] * worst.section.depth
    clear = turning + size - crack.a
    cycles = _bounding_cycles(rules, worst, cycles)
    while size < ceiling:
        if size >= clear and not is_open:
            is_open = True
            if rules.transition == m.CONSTANT_AREA:
                size = max(size, 2.0 * turning)
            else:
                size *= LARGEST_JUMP
                cycles *= screen.loads.limits[worst.site, lb.JUMP_SPEED]
            continue
        end = min(lb.SIZES[lb.level_above(1.1 * size)], ceiling, math.inf if is_open else clear)
        fracture, stress = _intensities(rules, screen, worst, end, is_open)
        if math.pi * end * fracture**2 > 1.0:
            return False
        cycles -= cycles_between(screen.loads.lines[worst.site], stress, size, end)
        if cycles < 0.0:
            return True
        size = end
    return False

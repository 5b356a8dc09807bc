"""The screen: proof that a flaw survives, so that it need not be grown.

Let s be a crack's longer semi-axis. Whatever its shape, K ≤ Y σ √(π s), where Y is the largest
geometry factor and σ the largest effective stress, which `probfm.fracture.load_bounds` finds. A
bounding crack that grows with this K stays larger than the real crack. If the bounding crack
survives, so does the real one. The screen clears no crack that may reach a side face or the back of
its section.

This takes the place of the coarse integration in Amann (2017), 2.5, which is conservative for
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
from probfm.fracture.transition import OPENING_RATIOS, at_start
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel

_MARGIN = 1.01  # on K and on cycles: covers the spacing of the tables and the integrator's error
_SHAPE_LEVELS = 32
_ROOT_PI = math.sqrt(math.pi)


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
    shapes: Floats  # as `shape_bounds` gives them
    loads: LoadBounds


class _IntensityBounds(NamedTuple):
    """Bounds for all cracks up to a size s, each over √(π s)."""

    utilisation: float  # on K over the K of failure
    delta_k: float  # on ΔK, in Pa


def shape_bounds(rules: Rules) -> Floats:
    """The largest Y = K / (σ √(π s)) over all a/c, for embedded and for surface cracks.

    The columns are levels of s over the flaw's depth, or over the thickness, from 0 to 1.
    """
    shapes = np.zeros((2, _SHAPE_LEVELS + 1))
    tables = rules.user_tables
    _scan_shapes(shapes, OPENING_RATIOS[rules.transition])
    for kind in np.flatnonzero(tables.given[: m.CORNER]):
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
        distance = _SHAPE_LEVELS / max(level, 1e-9) if level < _SHAPE_LEVELS else 1e-9
        for index in range(-400, 401):
            log_aspect = 0.02 * index
            a = min(math.exp(log_aspect), 1.0)
            c = min(math.exp(-log_aspect), 1.0)
            section = Section(
                depth=max(distance, a / reach), thickness=math.inf, side=math.inf, width=math.inf
            )
            embedded_k = max(embedded.solution(a, c, log_aspect, section).tips)
            plate = Section(depth=0.0, thickness=distance, side=math.inf, width=math.inf)
            surface_k = max(surface.solution(a, c, log_aspect, plate).tips)
            bounds[m.EMBEDDED, level] = max(bounds[m.EMBEDDED, level], embedded_k / _ROOT_PI)
            bounds[m.SURFACE, level] = max(bounds[m.SURFACE, level], surface_k / _ROOT_PI)


@hot_kernel
def _shape_bound(screen: Screen, kind: int, ratio: float) -> float:
    return screen.shapes[kind, math.ceil(min(ratio, 1.0) * _SHAPE_LEVELS)]


@hot_kernel
def _plasticity_factors(rules: Rules, worst: Conditions, over_yield: float) -> tuple[float, float]:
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
) -> _IntensityBounds:
    """`may_be_open` says whether the cracks include surface cracks."""
    section = worst.section
    kind = m.SURFACE if may_be_open else m.EMBEDDED
    y = _shape_bound(screen, m.EMBEDDED, 1.0 if may_be_open else size / section.depth)
    if may_be_open:
        y = max(y, _shape_bound(screen, m.SURFACE, size / section.thickness))
    # A side face raises K most for a tunnel crack along it, by 1 + 0.46 x² + 1.27 x⁴.
    side_ratio_squared = (size / section.side) ** 2
    plate = ellipse.width_correction(
        ellipse.width_ratio(size, section, 2 * size / section.thickness)
    )
    y *= max(plate, 1.0 + side_ratio_squared * (0.46 + 1.27 * side_ratio_squared))
    y *= max(worst.stress_factor, screen.loads.least_factor)
    stresses = screen.loads.stresses[worst.site, kind, lb.level_above(size)]
    at_failure, in_growth = _plasticity_factors(rules, worst, float(stresses[lb.OVER_YIELD]))
    toughness = worst.toughness_factor * min(rules.surface_toughness_factor, 1.0)
    return _IntensityBounds(
        y * at_failure * stresses[lb.OVER_TOUGHNESS] / toughness,
        y * in_growth * stresses[lb.RANGE_MULTIPLE],
    )


@hot_kernel
def _size_limit(screen: Screen, worst: Conditions) -> float:
    """The size beyond which the bounds do not hold."""
    return min(lb.clear_of_section(worst.section), screen.loads.limits[worst.site, lb.LARGEST_SIZE])


@hot_kernel
def _bounding_cycles(rules: Rules, worst: Conditions, cycles: float) -> float:
    """The cycles that the bounding crack must survive, with a margin and the flaw's growth factor.

    In a fixed shape the longer axis keeps pace with the shorter one. It may then grow faster than
    its own K gives, by the elongation, which a transition may raise by `LARGEST_JUMP`.
    """
    shape_allowance = worst.elongation * LARGEST_JUMP if rules.fixed_shape else 1.0
    return (_MARGIN * cycles + 1.0) * worst.growth_factor * shape_allowance


@kernel
def _largest_subcritical(
    rules: Rules, screen: Screen, worst: Conditions, size_limit: float, may_be_open: bool
) -> float:
    """The size up to which no crack fails at once, from K ≤ Y σ √(π s) < K_Ic."""
    safe = 0.0
    for level in range(len(lb.SIZES)):
        size = min(lb.SIZES[level], size_limit)
        utilisation = _intensities(rules, screen, worst, size, may_be_open).utilisation
        critical = 1.0 / (math.pi * utilisation**2)
        safe = max(safe, min(critical, size))
        if critical < size or size == size_limit:
            break
    return safe


@kernel
def harmless_size(rules: Rules, screen: Screen, worst: Conditions, cycles: float) -> float:
    """A size (m) such that an embedded flaw with both semi-axes below it survives `cycles`.

    The bounding crack is grown backwards from the critical size. Where a crack is large enough to
    open to the surface, it counts with the size that it would have after that transition.
    """
    depth = worst.section.depth
    size_limit = _size_limit(screen, worst)
    opening_size = m.LIGAMENT_USED * depth if depth > rules.surface_layer else 0.0
    if size_limit <= 0.0:
        return 0.0
    size = 0.0
    jumped = LARGEST_JUMP * opening_size < size_limit
    if jumped:
        size = _largest_subcritical(rules, screen, worst, size_limit, True)
    if size <= LARGEST_JUMP * opening_size:
        size = _largest_subcritical(rules, screen, worst, min(size_limit, opening_size), False)
        jumped = False
    cycles = _bounding_cycles(rules, worst, cycles)
    while size > 0.0:
        speed_up = screen.loads.limits[worst.site, lb.JUMP_SPEED] if jumped else 1.0
        stress = _intensities(rules, screen, worst, size, jumped).delta_k
        least_size = LARGEST_JUMP * opening_size if jumped else 0.0
        level = lb.level_above(size)
        start = max(lb.SIZES[level - 1] if level else 0.0, least_size)
        integral = screen.loads.integrals[worst.site]
        cycles_taken = cycles_between(integral, stress, start, size) / speed_up
        if cycles_taken >= cycles:
            size = max(size_before(integral, stress, size, speed_up * cycles), start)
            return size / (LARGEST_JUMP if jumped else 1.0)
        cycles -= cycles_taken
        if jumped and start == least_size:  # go on with the embedded crack, before its transition
            size = opening_size
            jumped = False
        else:
            size = start
    return 0.0


@hot_kernel
def is_harmless(
    rules: Rules, screen: Screen, worst: Conditions, flaw: Crack, cycles: float
) -> bool:
    """Whether one embedded flaw is sure to survive `cycles`.

    The bounding crack is grown forwards. The flaw's a gains no more than the bounding crack does,
    which says when it can first reach the surface. The bounding crack then jumps by `LARGEST_JUMP`.
    Under the constant area model only a doubles, so it jumps to that known depth.
    """
    crack = at_start(rules, flaw, worst.section)
    size_limit = _size_limit(screen, worst)
    if crack.kind > m.SURFACE:
        return False
    size = max(crack.a, crack.c)
    is_open = crack.kind == m.SURFACE
    opening_a = OPENING_RATIOS[rules.transition] * worst.section.depth
    opening_size = opening_a + size - crack.a
    cycles = _bounding_cycles(rules, worst, cycles)
    while size < size_limit:
        if size >= opening_size and not is_open:
            is_open = True
            if rules.transition == m.CONSTANT_AREA:
                size = max(size, 2.0 * opening_a)
            else:
                size *= LARGEST_JUMP
                cycles *= screen.loads.limits[worst.site, lb.JUMP_SPEED]
            continue
        next_level = lb.SIZES[lb.level_above(1.1 * size)]
        end = min(next_level, size_limit, math.inf if is_open else opening_size)
        bounds = _intensities(rules, screen, worst, end, is_open)
        if math.pi * end * bounds.utilisation**2 > 1.0:
            return False
        cycles -= cycles_between(screen.loads.integrals[worst.site], bounds.delta_k, size, end)
        if cycles < 0.0:
            return True
        size = end
    return False

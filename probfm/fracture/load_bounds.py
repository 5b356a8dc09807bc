"""For the screen: the largest effective stress that any crack at a site can have.

The bound on growth is a multiple of the site's history in `probfm.fracture.reference_history`.
Three shapes of crack are examined at each size, and `_MARGIN` covers the shapes in between.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.fracture import sites as s
from probfm.fracture.faces import NO_TABLE
from probfm.fracture.growth_bound import DELTA_K_SQUARES, set_integral, set_rates
from probfm.fracture.model import TIPS, Section
from probfm.fracture.reference_history import (
    COLDEST,
    HOTTEST,
    LEAST_TOUGHNESS,
    LEAST_YIELD,
    REFERENCE,
    RISE,
    ROW_COUNT,
    CornerSpread,
    ReferenceMeasures,
    corner_spread,
    measure_reference,
    set_reference,
    split_history,
)
from probfm.fracture.sites import CrackModel, Flaw, Place, Workspace, workspace
from probfm.fracture.tips import context_of, set_tip_stresses
from probfm.fracture.transition import OPENING_RATIOS
from probfm.material.growth import hotter_is_faster
from probfm.material.properties import VALUE
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel
from probfm.numerics.lookup import least_between, locate_by_bits, spaced_by_bits

# The last axis of `LoadBounds.stresses`: the multiple of the reference history that does as much
# damage (Pa), the largest stress over toughness, and the largest stress over yield strength.
RANGE_MULTIPLE, OVER_TOUGHNESS, OVER_YIELD = range(3)
_BOUNDS = 3

# The columns of `LoadBounds.limits`: the largest size that was examined, and the speed-up that
# `probfm.fracture.growth_bound.set_integral` returns.
LARGEST_SIZE, JUMP_SPEED = range(2)

_SMALLEST = 2.0**-14
SIZES = spaced_by_bits(_SMALLEST, 1.0, 1)[:-1]

_MARGIN = 1.01
_ELONGATION = 6.0  # of the slender shapes that are examined

# The shapes, in the order in which they are examined. A point stands for a flaw of no size.
_ROUND, _SHALLOW, _DEEP, _POINT = range(4)


class LoadBounds(NamedTuple):
    """Each array has one row per site."""

    # (sites, 2, `SIZES`, 3), for embedded cracks up to each size, and for surface cracks too.
    stresses: Singles
    integrals: Singles  # the integral of `probfm.fracture.growth_bound`, for the reference history
    limits: Singles
    least_factor: float  # a factor on the load that is below this does not lower the bounds


def load_bounds(model: CrackModel) -> LoadBounds:
    count = len(model.sites.corners)
    fields = model.sites.field_count
    bounds = LoadBounds(
        stresses=np.zeros((count, 2, len(SIZES), _BOUNDS), dtype=np.float32),
        integrals=np.zeros((count, len(DELTA_K_SQUARES)), dtype=np.float32),
        limits=np.zeros((count, 2), dtype=np.float32),
        least_factor=float(fields > model.spectrum.loads.shape[1]),
    )
    rows = np.empty((ROW_COUNT, len(model.spectrum.loads)))
    rates = np.empty(len(DELTA_K_SQUARES))
    _fill_bounds(
        model, hotter_is_faster(model.material.growth), workspace(model), rows, rates, bounds
    )
    return bounds


@hot_kernel
def level_above(size: float) -> int:
    """The first of `SIZES` that is no less than a size, or else the last."""
    level, beyond = locate_by_bits(min(max(size, _SMALLEST), 1.0), _SMALLEST, 1)
    return level + int(beyond > 0.0)


@hot_kernel
def clear_of_section(section: Section) -> float:
    """A size (m) below which a crack meets no surface but the front.

    The factors keep it short of every transition and breakthrough at the back and the sides.
    """
    return min(0.44 * section.thickness, 0.22 * section.width, 0.85 * section.side)


@entry_kernel
def _fill_bounds(
    model: CrackModel,
    hotter_is_faster: bool,
    work: Workspace,
    rows: Floats,
    rates: Floats,
    bounds: LoadBounds,
) -> None:
    for site in range(len(bounds.limits)):
        for column in range(s.FIRST_STRESS, len(work.values)):
            work.values[column] = s.value_at(
                model.sites.corners, Place(site=site, u=0.5, v=0.5, w=0.5), column
            )
        _set_weakest(model, site, len(work.means), rows)
        set_reference(model, work, rows[REFERENCE])
        coldest = math.inf
        hottest = -math.inf
        for point in range(model.spectrum.ends[-1]):
            coldest = min(coldest, rows[COLDEST, point])
            hottest = max(hottest, rows[HOTTEST, point])
        temperatures = (hottest if hotter_is_faster else coldest), hottest
        set_rates(model, rows[REFERENCE], temperatures, work, rates)
        bounds.limits[site, JUMP_SPEED] = set_integral(rates, bounds.integrals[site])
        bounds.limits[site, LARGEST_SIZE] = 1.0
        for kind in (m.EMBEDDED, m.SURFACE):
            _fill_stress_bounds(model, site, kind, work, rows, bounds)


@hot_kernel
def _set_weakest(model: CrackModel, site: int, fields: int, rows: Floats) -> None:
    """Fill in each point's range of temperature, and the least toughness and strength within it."""
    spectrum = model.spectrum
    material = model.material
    hottest = -math.inf
    for point in range(rows.shape[1]):
        low = math.inf
        high = -math.inf
        for corner in model.sites.corners[site]:
            temperature = s.combine(
                spectrum.temperatures, point, corner, s.FIRST_STRESS + s.ORIGINS * fields
            )
            low = min(low, temperature)
            high = max(high, temperature)
        rows[COLDEST, point] = low
        rows[HOTTEST, point] = high
        hottest = max(hottest, high)
        rows[LEAST_TOUGHNESS, point] = least_between(material.toughness, VALUE, low, high)
    for point in range(rows.shape[1]):
        checked = max(point, spectrum.first_checked)
        high = hottest if model.rules.tensile_at_hottest else rows[HOTTEST, checked]
        rows[LEAST_YIELD, point] = least_between(
            material.yield_strength, VALUE, rows[COLDEST, checked], high
        )


@hot_kernel
def _raise_bounds(
    model: CrackModel,
    history: Floats,
    residual: float,
    spread: CornerSpread,
    reference: ReferenceMeasures,
    rows: Floats,
    bound: Singles,
) -> None:
    """Raise the three values of `bound` to cover one tip's `history`, anywhere in the voxel."""
    residual = max(residual + spread.residual, 0.0)
    spectrum = model.spectrum
    peak = over_toughness = over_yield = 0.0
    for point in range(len(history)):
        stress = history[point] + rows[RISE, point]
        over_yield = max(over_yield, model.rules.overspeed * stress / rows[LEAST_YIELD, point])
        peak = max(peak, stress + residual) if point < spectrum.ends[-1] else peak
        if point >= spectrum.first_checked:
            stress = model.rules.overspeed * stress + residual
            over_toughness = max(over_toughness, stress / rows[LEAST_TOUGHNESS, point])
    multiple, remainder = split_history(model, history, rows)
    multiple = max(abs(multiple + spread.least_multiple), abs(multiple + spread.largest_multiple))
    by_range = multiple + (remainder + spread.remainder) / reference.equivalent_range
    scale = max(by_range, peak / reference.peak)
    for column, value in enumerate((scale if peak > 0.0 else 0.0, over_toughness, over_yield)):
        bound[column] = max(bound[column], _MARGIN * value)


@kernel
def _fill_stress_bounds(
    model: CrackModel, site: int, kind: int, work: Workspace, rows: Floats, bounds: LoadBounds
) -> None:
    """Fill a site's bounds for one kind of crack. The embedded kind must be done first."""
    nearest, furthest = s.section_range(model.sites, site)
    shallowest = nearest.depth
    deepest, thickness, side, width = furthest
    clear = min(clear_of_section(furthest), 1.0)
    opens_at = m.LIGAMENT_USED * shallowest if shallowest > model.rules.surface_layer else 0.0
    spread = corner_spread(model, site, kind, work, rows)
    reference = measure_reference(model, rows)
    by_size = bounds.stresses[site, kind]
    largest = bounds.limits[site, LARGEST_SIZE]
    is_started = False
    for level, size in enumerate(SIZES):
        for column in range(_BOUNDS):
            before = by_size[level - 1, column] if level else 0.0
            by_size[level, column] = max(before, bounds.stresses[site, m.EMBEDDED, level, column])
        if size > largest or (kind == m.SURFACE and size < opens_at):
            continue
        # A linear stress is measured from the flaw, which lies within the surface crack.
        for depth in (min(deepest, max(size, model.rules.surface_layer)), shallowest):
            flaw = Flaw(
                site=site,
                section=Section(depth, thickness, side, width),
                stress_factor=1.0,
                growth_factor=1.0,
                lr=0.0,
                collapsed=False,
            )
            context = context_of(model, flaw, kind, work)
            varies = context.table != NO_TABLE or context.is_linear
            # Where the stress does not vary over the face, one examination serves all sizes.
            shape_count = _POINT + 1 if not is_started else _POINT if varies else 0
            for shape in range(shape_count):
                a = size / _ELONGATION if shape == _SHALLOW else size
                c = size / _ELONGATION if shape == _DEEP else size
                if shape == _POINT:
                    a = c = 1e-9
                if kind == m.EMBEDDED:
                    a = min(a, OPENING_RATIOS[model.rules.transition] * max(deepest, 1e-9))
                else:
                    a = max(a, opens_at)
                    c = max(c, opens_at / _ELONGATION)
                residuals = set_tip_stresses(context, a, c, math.log(a), math.log(c)).residual
                for tip in range(TIPS):
                    history = work.stress[:, tip]
                    bound = by_size[level]
                    _raise_bounds(model, history, residuals[tip], spread, reference, rows, bound)
            is_started = True
            if kind == m.EMBEDDED or not context.is_linear:
                break
        far_past_critical = math.pi * size * by_size[level, OVER_TOUGHNESS] ** 2 > 6.0
        if size >= clear or far_past_critical:
            bounds.limits[site, LARGEST_SIZE] = largest = size

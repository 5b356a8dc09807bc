"""For the screen: the most stress that any crack at a site can feel.

Each site has a reference history, with a range of 1. Any other history there is a multiple of it
plus a remainder, and does no more damage than the reference scaled by the sum of the two.

The stress is searched at three shapes of each size, and `_MARGIN` covers those in between.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.fracture import sites as s
from probfm.fracture.faces import NO_TABLE
from probfm.fracture.growth_bound import SQUARES, set_line, set_rates
from probfm.fracture.model import TIPS, Section
from probfm.fracture.sites import CrackModel, Flaw, Place, Workspace, workspace
from probfm.fracture.spectrum import swing
from probfm.fracture.tips import set_tip_stresses, setting_of
from probfm.fracture.transition import REACH
from probfm.material.growth import hotter_is_faster
from probfm.material.properties import VALUE
from probfm.numerics.arrays import Floats, Singles
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel
from probfm.numerics.lookup import least_between, locate_by_bits, spaced_by_bits

SWING, FRACTURE, OVER_YIELD = range(3)  # S, stress over toughness, and stress over yield strength
LARGEST, JUMP_SPEED = range(2)

_SMALLEST = 2.0**-14
SIZES = spaced_by_bits(_SMALLEST, 1.0, 1)[:-1]

_MARGIN = 1.01
_ELONGATION = 6.0

# The rows of the work space, each with a value for each point of the mission.
_REFERENCE, _CENTRE, _RISE, _REST, _TOUGHNESS, _YIELD, _COLDEST, _HOTTEST = range(8)


class LoadBounds(NamedTuple):
    """Each array has one row per site."""

    # (sites, 2, `SIZES`, 3), for embedded cracks up to each size, and for surface cracks too.
    stresses: Singles
    lines: Singles  # of `probfm.fracture.growth_bound`, for the reference history
    limits: Singles  # the largest size that was searched, and what `set_line` returned
    least_factor: float  # a factor on the load that is below this does not lower the bounds


class _Spread(NamedTuple):
    """How far the corners of a voxel are from its centre."""

    least: float  # multiple of the reference
    most: float
    rest: float
    residual: float


def load_bounds(model: CrackModel) -> LoadBounds:
    count, fields = model.sites.slopes.shape[::2]
    bounds = LoadBounds(
        stresses=np.zeros((count, 2, len(SIZES), 3), dtype=np.float32),
        lines=np.zeros((count, len(SQUARES)), dtype=np.float32),
        limits=np.zeros((count, 2), dtype=np.float32),
        least_factor=float(fields > model.spectrum.loads.shape[1]),
    )
    rows = np.empty((8, len(model.spectrum.loads)))
    rates = np.empty(len(SQUARES))
    _fill(model, hotter_is_faster(model.material.growth), workspace(model), rows, rates, bounds)
    return bounds


@hot_kernel
def level_above(size: float) -> int:
    """The first of `SIZES` that is no less than a size, or else the last."""
    level, beyond = locate_by_bits(min(max(size, _SMALLEST), 1.0), _SMALLEST, 1)
    return level + int(beyond > 0.0)


@hot_kernel
def clear_of_section(section: Section) -> float:
    """A size below which a crack meets no surface but the front."""
    return min(0.44 * section.thickness, 0.22 * section.width, 0.85 * section.side)


@entry_kernel
def _fill(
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
                model.sites.corners, Place(site, 0.5, 0.5, 0.5), column
            )
        _set_weakest(model, site, len(work.means), rows)
        _set_reference(model, work, rows[_REFERENCE])
        coldest = math.inf
        hottest = -math.inf
        for point in range(model.spectrum.ends[-1]):
            coldest = min(coldest, rows[_COLDEST, point])
            hottest = max(hottest, rows[_HOTTEST, point])
        temperatures = hottest if hotter_is_faster else coldest, hottest
        set_rates(model, rows[_REFERENCE], temperatures, work, rates)
        bounds.limits[site, JUMP_SPEED] = set_line(rates, bounds.lines[site])
        bounds.limits[site, LARGEST] = 1.0
        for kind in (m.EMBEDDED, m.SURFACE):
            _search(model, site, kind, work, rows, bounds)


@hot_kernel
def _set_weakest(model: CrackModel, site: int, fields: int, rows: Floats) -> None:
    """The range of each point's temperature, and the least toughness and strength within it."""
    spectrum = model.spectrum
    material = model.material
    hottest = -math.inf
    for point in range(rows.shape[1]):
        low = math.inf
        high = -math.inf
        for corner in model.sites.corners[site]:
            own = s.combine(
                spectrum.temperatures, point, corner, s.FIRST_STRESS + s.ORIGINS * fields
            )
            low = min(low, own)
            high = max(high, own)
        rows[_COLDEST, point], rows[_HOTTEST, point], hottest = low, high, max(hottest, high)
        rows[_TOUGHNESS, point] = least_between(material.toughness, VALUE, low, high)
    for point in range(rows.shape[1]):
        own = max(point, spectrum.first_checked)
        high = hottest if model.rules.tensile_at_hottest else rows[_HOTTEST, own]
        rows[_YIELD, point] = least_between(
            material.yield_strength, VALUE, rows[_COLDEST, own], high
        )


@hot_kernel
def _set_reference(model: CrackModel, work: Workspace, reference: Floats) -> None:
    """The history at the flaw, or at the surface if that swings far more, lifted above zero."""
    spectrum = model.spectrum
    fields = len(work.means)
    flown = model.spectrum.ends[-1]
    for origin in (m.EMBEDDED, m.SURFACE):
        for point in range(flown):
            first = s.FIRST_STRESS + origin * fields
            work.stress[point, origin] = s.combine(spectrum.loads, point, work.values, first)
    inner = swing(work.stress[:, m.EMBEDDED], 0, flown)
    outer = swing(work.stress[:, m.SURFACE], 0, flown)
    origin, own = (m.SURFACE, outer) if outer.span > 3.0 * inner.span else (m.EMBEDDED, inner)
    residual = s.residual_of(spectrum, fields, work.values, s.FIRST_STRESS + origin * fields)
    lift = max(residual, own.span - own.peak)
    for point in range(flown):
        steady = own.span <= 0.01 * (own.peak + lift)
        reference[point] = point & 1 if steady else (work.stress[point, origin] + lift) / own.span


@hot_kernel
def _split(model: CrackModel, history: Floats, rows: Floats) -> tuple[float, float]:
    """The multiple of the reference in a history, and a bound on the damage of what is left.

    Cycles with the ranges S do no more damage than one of √ΣS², if the law's exponent is 2 or more.
    """
    reference = rows[_REFERENCE]
    flown = model.spectrum.ends[-1]
    product = square = 0.0
    for point in range(1, flown):
        step = reference[point] - reference[0]
        product = product + step * (history[point] - history[0])
        square = square + step * step
    multiple = product / square
    for point in range(flown):
        rows[_REST, point] = history[point] - multiple * reference[point]
    rest = swing(rows[_REST], 0, flown)
    return multiple, math.sqrt(0.5 * rest.span * rest.travel)


@hot_kernel
def _spread(model: CrackModel, site: int, origin: int, work: Workspace, rows: Floats) -> _Spread:
    """It also finds the most that each point's stress rises from the centre to a corner."""
    spectrum = model.spectrum
    fields = len(work.means)
    first = s.FIRST_STRESS + origin * fields
    difference = work.stress[:, 0]
    for point in range(rows.shape[1]):
        rows[_CENTRE, point] = s.combine(spectrum.loads, point, work.values, first)
        rows[_RISE, point] = 0.0
    centre = s.residual_of(spectrum, fields, work.values, first)
    least = most = rest = residual = 0.0
    for corner in model.sites.corners[site]:
        for point in range(rows.shape[1]):
            difference[point] = (
                s.combine(spectrum.loads, point, corner, first) - rows[_CENTRE, point]
            )
            rows[_RISE, point] = max(rows[_RISE, point], difference[point])
        multiple, own = _split(model, difference, rows)
        least = min(least, multiple)
        most = max(most, multiple)
        rest = max(rest, own)
        residual = max(residual, s.residual_of(spectrum, fields, corner, first) - centre)
    return _Spread(least, most, rest, residual)


@hot_kernel
def _reference_sizes(model: CrackModel, rows: Floats) -> tuple[float, float]:
    """The reference's peak, and the range of one cycle that does no more damage than it."""
    peak = 0.0
    strength = 0.0
    first = 0
    for mission, end in enumerate(model.spectrum.ends):
        own = swing(rows[_REFERENCE], first, end)
        peak = max(peak, own.peak)
        first = end
        strength = max(strength, own.span * math.sqrt(model.spectrum.shares[mission]))
    return peak, strength


@hot_kernel
def _raise_bounds(
    model: CrackModel,
    history: Floats,
    residual: float,
    spread: _Spread,
    reference: tuple[float, float],
    rows: Floats,
    bound: Singles,
) -> None:
    residual = max(residual + spread.residual, 0.0)
    spectrum = model.spectrum
    peak = fracture = over_yield = 0.0
    for point in range(len(history)):
        stress = history[point] + rows[_RISE, point]
        over_yield = max(over_yield, model.rules.overspeed * stress / rows[_YIELD, point])
        peak = max(peak, stress + residual) if point < spectrum.ends[-1] else peak
        if point >= spectrum.first_checked:
            stress = model.rules.overspeed * stress + residual
            fracture = max(fracture, stress / rows[_TOUGHNESS, point])
    multiple, rest = _split(model, history, rows)
    multiple = max(abs(multiple + spread.least), abs(multiple + spread.most))
    scale = max(multiple + (rest + spread.rest) / reference[1], peak / reference[0])
    for column, value in enumerate((scale if peak > 0.0 else 0.0, fracture, over_yield)):
        bound[column] = max(bound[column], _MARGIN * value)


@kernel
def _search(
    model: CrackModel, site: int, kind: int, work: Workspace, rows: Floats, bounds: LoadBounds
) -> None:
    """Fill a site's bounds for one kind of crack. The embedded one comes first."""
    nearest, furthest = s.section_range(model.sites, site)
    shallowest = nearest.depth
    deepest, thickness, side, width = furthest
    clear = min(clear_of_section(furthest), 1.0)
    opens_at = m.LIGAMENT_USED * shallowest if shallowest > model.rules.layer else 0.0
    spread = _spread(model, site, kind, work, rows)
    reference = _reference_sizes(model, rows)
    own = bounds.stresses[site, kind]
    largest = bounds.limits[site, LARGEST]
    searched = False
    for level, size in enumerate(SIZES):
        for column in range(3):
            before = own[level - 1, column] if level else 0.0
            own[level, column] = max(before, bounds.stresses[site, m.EMBEDDED, level, column])
        if size > largest or (kind == m.SURFACE and size < opens_at):
            continue
        # A linear stress is measured from the flaw, which lies within the surface crack.
        for depth in (min(deepest, max(size, model.rules.layer)), shallowest):
            flaw = Flaw(site, Section(depth, thickness, side, width), 1.0, 1.0, 0.0, False)
            setting = setting_of(model, flaw, kind, work)
            varies = setting.table != NO_TABLE or setting.is_linear
            for shape in range(4 if not searched else 3 if varies else 0):
                a = size / (_ELONGATION if shape & 1 else 1.0)
                c = size
                a, c = (
                    (a, c / _ELONGATION) if shape == 2 else (1e-9, 1e-9) if shape == 3 else (a, c)
                )
                if kind == m.EMBEDDED:
                    a = min(a, REACH[model.rules.transition] * max(deepest, 1e-9))
                else:
                    a = max(a, opens_at)
                    c = max(c, opens_at / _ELONGATION)
                residuals = set_tip_stresses(setting, a, c, math.log(a), math.log(c)).residual
                for tip in range(TIPS):
                    history = work.stress[:, tip]
                    bound = own[level]
                    _raise_bounds(model, history, residuals[tip], spread, reference, rows, bound)
            searched = True
            if kind == m.EMBEDDED or not setting.is_linear:
                break
        if size >= clear or math.pi * size * own[level, FRACTURE] ** 2 > 6.0:  # far past critical
            bounds.limits[site, LARGEST] = largest = size

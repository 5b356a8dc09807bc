"""Find the planes on which a crack may have its shortest life.

A small crack fails first on the plane where it grows fastest. A large one fails first on the plane
where the stress over toughness is highest. These planes can differ, so a place keeps every plane
that no other beats in both scores, and each flaw is grown on all of them.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.model import Rules
from probfm.fracture.spectrum import Counting, Spectrum, counting_space, set_laws, tip_growth
from probfm.material.growth import CONSTANTS, Growth
from probfm.material.properties import VALUE, Material
from probfm.numerics.arrays import Flags, Floats
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel

# A plane is a row of its unit normal and two scores. `GROWTH` is the cube root of the growth rate,
# so that it scales about as the stress does. `OVER_TOUGHNESS` is the largest stress over toughness.
_NORMAL = slice(0, 3)
GROWTH = 3
OVER_TOUGHNESS = 4
_COLUMNS = 5

# The first planes of a place are the tilted ones: the worst by both scores, and by growth alone.
TILTED_PLANES = 2
MOST_PLANES = 3

_TYPICAL_K = 0.6  # over the toughness
_TILTS = (0.2, 0.06, 0.02)  # radians, in turn
_LEAST_GAIN = 1 + 1e-3  # the least gain for which a tilt is kept
_EQUAL = 1.002  # scores within this factor count as the same
_GEOMETRY_ALLOWANCE = 1.05  # a plane's section may make up for a score this much lower
_NEARLY_PARALLEL = 0.9  # the cosine of the angle between two planes
_ACROSS = 0.5  # and that below which they have different sections


class Places(NamedTuple):
    tensors: Floats  # (places, fields, 6)
    temperature: Floats  # (places, points)
    toughness: Floats  # (places, points)


class _PlaceHistory(NamedTuple):
    """The history at one point, and the space in which to score a plane there."""

    growth: Growth
    rule: int
    spectrum: Spectrum
    overspeed: float
    unit_k: float
    tensors: Floats  # (fields, 6)
    temperature: Floats
    toughness: Floats
    counting: Counting
    normal_stress: Floats  # of each field
    stress: Floats  # at each point


def typical_unit_k(spectrum: Spectrum, tensors: Floats, material: Material) -> float:
    """K per unit stress (√m) of the crack by whose growth planes are compared.

    Its K is 60% of the least toughness where the stress is highest. `tensors` covers the whole
    model, as (nodes, fields, 6).
    """
    loads = spectrum.loads
    amplitude = np.abs(tensors[:, : loads.shape[1]]).max(axis=2) @ np.abs(loads).max(axis=0)
    high_stress = float(np.quantile(amplitude, 0.995)) + 1.0
    return _TYPICAL_K * float(material.toughness[:, VALUE].min()) / high_stress


def checked_tensors(rules: Rules, spectrum: Spectrum, tensors: Floats) -> Floats:
    """The stress of the failure check, overspeed × load + residual, as (places, points, 6)."""
    load_fields = spectrum.loads.shape[1]
    stress = rules.overspeed * spectrum.loads @ tensors[:, :load_fields]
    stress += tensors[:, load_fields:].sum(axis=1, keepdims=True)
    return stress


def scored_planes(
    rules: Rules,
    growth: Growth,
    spectrum: Spectrum,
    places: Places,
    normals: Floats,
    unit_k: float,
) -> Floats:
    """Score each place's trial `normals`. The result starts with the `TILTED_PLANES`.

    Growth is that of a crack whose K is `unit_k` times the stress.
    """
    tensors, temperature, toughness = map(np.ascontiguousarray, places)
    planes = np.zeros((len(normals), normals.shape[1] + TILTED_PLANES, _COLUMNS))
    planes[:, TILTED_PLANES:, _NORMAL] = normals
    place = _PlaceHistory(
        growth=growth,
        rule=rules.growth_temperature,
        spectrum=spectrum,
        overspeed=rules.overspeed,
        unit_k=unit_k,
        tensors=np.empty(tensors.shape[1:]),
        temperature=np.empty(temperature.shape[1]),
        toughness=np.empty(temperature.shape[1]),
        counting=counting_space(spectrum, CONSTANTS),
        normal_stress=np.empty(tensors.shape[1]),
        stress=np.empty(temperature.shape[1]),
    )
    _score_all(place, tensors, temperature, toughness, planes)
    return planes


def worst_planes(planes: Floats, in_section: bool) -> Floats:
    """The planes that must be grown, as (places, `MOST_PLANES`, columns), with NaN in spare rows.

    `in_section` says whether a plane's section affects the life, as well as its stress.
    """
    peak = planes[np.arange(len(planes)), planes[..., OVER_TOUGHNESS].argmax(axis=1)]
    first, second, *others = np.ascontiguousarray(planes.transpose(1, 2, 0))
    kept = np.full((MOST_PLANES, _COLUMNS, len(planes)), np.nan)
    kept[0] = first
    for plane in (second, peak.T, *others):
        across = _cosines(kept, plane) < _ACROSS
        margin = np.where(across & in_section, 1 / _GEOMETRY_ALLOWANCE, _EQUAL)[:, None]
        dominated = (kept[:, GROWTH:] * margin >= plane[GROWTH:]).all(axis=1).any(axis=0)
        _keep(kept, plane, ~dominated & (plane[GROWTH:] > 0).any(axis=0))
    return kept.transpose(2, 0, 1)


def add_deeper_planes(kept: Floats, deeper: Floats) -> None:
    """Add the worst planes of deeper points, if they score higher and are unlike any that is kept.

    A crack can reach through a surface layer whose own stress would not open it.
    """
    kept = kept.transpose(1, 2, 0)
    for plane in deeper.transpose(1, 2, 0):
        worse = (plane[GROWTH:] > _EQUAL * np.nanmax(kept[:, GROWTH:], axis=0)).any(axis=0)
        wanted = worse & ~(_cosines(kept, plane) > _NEARLY_PARALLEL).any(axis=0)
        kept[-1, :, wanted] = np.nan  # makes room where there is none
        _keep(kept, plane, wanted)


def _cosines(kept: Floats, plane: Floats) -> Floats:
    """|cos| of the angles between a plane and the kept ones. Places are the last axis."""
    return np.abs((kept[:, _NORMAL] * plane[_NORMAL]).sum(axis=1))


def _keep(kept: Floats, plane: Floats, wanted: Flags) -> None:
    """Put the plane into the first free row of each place where it is `wanted`."""
    for row in kept:
        free = wanted & np.isnan(row[0])
        np.copyto(row, plane, where=free)
        wanted = wanted & ~free


@kernel
def _score(place: _PlaceHistory, x: float, y: float, z: float) -> tuple[float, float]:
    """The two scores of the plane with the normal n = (x, y, z), whose normal stress is n·σ·n."""
    loads = place.spectrum.loads
    residual = 0.0
    over_toughness = 0.0
    for field in range(len(place.tensors)):
        xx, yy, zz, xy, yz, xz = place.tensors[field]
        direct = xx * x * x + yy * y * y + zz * z * z
        place.normal_stress[field] = direct + 2.0 * (xy * x * y + yz * y * z + xz * x * z)
        residual += place.normal_stress[field] if field >= loads.shape[1] else 0.0
    for point in range(len(loads)):
        stress = 0.0
        for field in range(loads.shape[1]):
            stress += loads[point, field] * place.normal_stress[field]
        place.stress[point] = stress
        checked_stress = place.overspeed * stress + residual
        over_toughness = max(over_toughness, checked_stress / place.toughness[point])
    growth = tip_growth(
        place.growth,
        place.rule,
        place.spectrum,
        place.counting,
        place.temperature,
        place.stress,
        residual,
        place.unit_k,
        False,
    )
    return growth.rate ** (1 / 3), over_toughness


@hot_kernel
def _severity(growth: float, over_toughness: float, both: bool) -> float:
    """One number that ranks planes: the growth score, times √(stress over toughness) if `both`."""
    return (growth + 1e-30) * (math.sqrt(over_toughness + 1e-30) if both else 1.0)


@hot_kernel
def _tilt_to_worst(place: _PlaceHistory, planes: Floats, row: int, known_best: int) -> int:
    """Fill a row with the most severe trial plane, tilted for as long as that raises its severity.

    Row 0 is judged by both scores, and row 1 by growth alone. The result is the number of the trial
    plane if no tilt raised either measure, and otherwise −1. Passed back as `known_best`, it spares
    tilting that plane again.
    """
    best = TILTED_PLANES
    both = row == 0
    for other in range(TILTED_PLANES + 1, len(planes)):
        severity = _severity(planes[other, GROWTH], planes[other, OVER_TOUGHNESS], both)
        best_severity = _severity(planes[best, GROWTH], planes[best, OVER_TOUGHNESS], both)
        if severity > best_severity * (1 + 1e-9):
            best = other
    x, y, z, growth, over_toughness = planes[best]
    is_best = True
    for tilt in _TILTS:
        direction = misses = 0
        while misses < 4 and best != known_best:
            # Two directions at right angles to the normal, of which the first has no z or no x.
            p, q, r = (-y, x, 0.0) if abs(z) < 0.9 else (0.0, -z, y)
            if direction & 1:
                p, q, r = y * r - z * q, z * p - x * r, x * q - y * p
            step = (-tilt if direction & 2 else tilt) / math.sqrt(p * p + q * q + r * r)
            length = math.sqrt(1.0 + tilt * tilt)
            p = (x + step * p) / length
            q = (y + step * q) / length
            r = (z + step * r) / length
            new_growth, new_over_toughness = _score(place, p, q, r)
            is_best &= not new_growth + 1e-30 > (growth + 1e-30) * _LEAST_GAIN
            new_severity = _severity(new_growth, new_over_toughness, both)
            if new_severity > _severity(growth, over_toughness, both) * _LEAST_GAIN:
                is_best = False
                x = p
                y = q
                z = r
                growth = new_growth
                over_toughness = new_over_toughness
                misses = 0
            else:
                direction = direction + 1
                misses = misses + 1
    for column, value in enumerate((x, y, z, growth, over_toughness)):
        planes[row, column] = value
    return best if is_best else -1


@entry_kernel
def _score_all(
    space: _PlaceHistory,
    tensors: Floats,
    temperature: Floats,
    toughness: Floats,
    planes: Floats,
) -> None:
    for index in range(len(planes)):
        place = _PlaceHistory(
            growth=space.growth,
            rule=space.rule,
            spectrum=space.spectrum,
            overspeed=space.overspeed,
            unit_k=space.unit_k,
            tensors=tensors[index],
            temperature=temperature[index],
            toughness=toughness[index],
            counting=space.counting,
            normal_stress=space.normal_stress,
            stress=space.stress,
        )
        set_laws(place.growth, place.rule, place.spectrum.ends, place.temperature, place.counting)
        for plane in planes[index, TILTED_PLANES:]:
            x, y, z = plane[:GROWTH]
            plane[GROWTH], plane[OVER_TOUGHNESS] = _score(place, x, y, z)
        known_best = -1
        for row in range(TILTED_PLANES):
            known_best = _tilt_to_worst(place, planes[index], row, known_best)

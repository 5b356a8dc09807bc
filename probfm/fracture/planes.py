"""The planes on which a crack may have its shortest life.

A small crack fails first on the plane where it grows fastest, and a large one where the stress is
highest against the toughness. These can differ, so a place keeps every plane that is not outdone in
both, and each flaw is grown on all of them.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fracture.model import Rules
from probfm.fracture.spectrum import Counting, Spectrum, counting_space, set_laws, tip_growth
from probfm.material.growth import CONSTANTS, Growth
from probfm.numerics.arrays import Flags, Floats
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel, kernel

# A plane is a row of its unit normal, and then these. The first is the cube root of the growth
# rate, so that both scale about as the stress does.
GROWTH = 3
FRACTURE = 4
MOST_PLANES = 3

_TILTS = (0.2, 0.06, 0.02)  # radians, in turn
_WORSE = 1 + 1e-3  # the least gain for which a tilt is kept
_EQUAL = 1.002  # scores within this factor count as the same
_GEOMETRY = 1.05  # the factor by which another plane's surroundings might make up for its stress
_NEARLY_PARALLEL, _ACROSS = 0.9, 0.5  # cosines


class Places(NamedTuple):
    tensors: Floats  # (places, fields, 6)
    temperature: Floats  # (places, points)
    toughness: Floats  # the same


class _Place(NamedTuple):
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


def scored_planes(
    rules: Rules,
    growth: Growth,
    spectrum: Spectrum,
    places: Places,
    normals: Floats,
    unit_k: float,
) -> Floats:
    """Each place's trial `normals` with their scores, after two more that are tilted to do worst.

    Growth is that of a crack whose K is `unit_k` times the stress.
    """
    tensors, temperature, toughness = map(np.ascontiguousarray, places)
    planes = np.zeros((len(normals), normals.shape[1] + 2, 5))
    planes[:, 2:, :3] = normals
    place = _Place(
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
    """(places, `MOST_PLANES`, 5): those that must be grown, and then rows of NaN.

    `in_section` says whether a plane's surroundings count as well as its stress.
    """
    peak = planes[np.arange(len(planes)), planes[..., FRACTURE].argmax(axis=1)]
    first, second, *others = np.ascontiguousarray(planes.transpose(1, 2, 0))
    kept = np.full((MOST_PLANES, 5, len(planes)), np.nan)
    kept[0] = first
    for plane in (second, peak.T, *others):
        across = _cosines(kept, plane) < _ACROSS
        margin = np.where(across & in_section, 1 / _GEOMETRY, _EQUAL)[:, None]
        outdone = (kept[:, GROWTH:] * margin >= plane[GROWTH:]).all(axis=1).any(axis=0)
        _keep(kept, plane, ~outdone & (plane[GROWTH:] > 0).any(axis=0))
    return kept.transpose(2, 0, 1)


def add_deeper_planes(kept: Floats, deeper: Floats) -> None:
    """Add the planes of points further in, where they are worse and unlike any that is kept.

    A crack reaches through a skin whose stress would not open it.
    """
    kept = kept.transpose(1, 2, 0)
    for plane in deeper.transpose(1, 2, 0):
        worse = (plane[GROWTH:] > _EQUAL * np.nanmax(kept[:, GROWTH:], axis=0)).any(axis=0)
        wanted = worse & ~(_cosines(kept, plane) > _NEARLY_PARALLEL).any(axis=0)
        kept[-1, :, wanted] = np.nan  # makes room where there is none
        _keep(kept, plane, wanted)


def _cosines(kept: Floats, plane: Floats) -> Floats:
    """Here and in `_keep` the places are the last axis, along which numpy is fast."""
    return np.abs((kept[:, :3] * plane[:3]).sum(axis=1))


def _keep(kept: Floats, plane: Floats, wanted: Flags) -> None:
    for row in kept:
        free = wanted & np.isnan(row[0])
        np.copyto(row, plane, where=free)
        wanted = wanted & ~free


@kernel
def _score(place: _Place, x: float, y: float, z: float) -> tuple[float, float]:
    loads = place.spectrum.loads
    residual = 0.0
    fracture = 0.0
    for field, s in enumerate(place.tensors):
        direct = s[0] * x * x + s[1] * y * y + s[2] * z * z
        place.normal_stress[field] = direct + 2.0 * (s[3] * x * y + s[4] * y * z + s[5] * x * z)
        residual += place.normal_stress[field] if field >= loads.shape[1] else 0.0
    for point in range(len(loads)):
        stress = 0.0
        for field in range(loads.shape[1]):
            stress += loads[point, field] * place.normal_stress[field]
        place.stress[point] = stress
        fracture = max(fracture, (place.overspeed * stress + residual) / place.toughness[point])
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
    return growth.rate ** (1 / 3), fracture


@hot_kernel
def _merit(growth: float, fracture: float, both: bool) -> float:
    return (growth + 1e-30) * (math.sqrt(fracture + 1e-30) if both else 1.0)


@hot_kernel
def _climb(place: _Place, planes: Floats, row: int, settled: int) -> int:
    """Fill a row with the best trial plane, tilted for as long as that makes it worse.

    Row 0 is judged by both scores, and row 1 by growth alone. The result is the trial plane if no
    tilt made it worse in either way, or else −1. Such a `settled` plane is not tilted again.
    """
    best = 2
    both = row == 0
    for other in range(3, len(planes)):
        merit = _merit(planes[other, GROWTH], planes[other, FRACTURE], both)
        if merit > _merit(planes[best, GROWTH], planes[best, FRACTURE], both) * (1 + 1e-9):
            best = other
    x, y, z, growth, fracture = planes[best]
    steady = True
    for tilt in _TILTS:
        direction = misses = 0
        while misses < 4 and best != settled:
            # Two directions at right angles to the normal, of which the first has no z or no x.
            p, q, r = (-y, x, 0.0) if abs(z) < 0.9 else (0.0, -z, y)
            if direction & 1:
                p, q, r = y * r - z * q, z * p - x * r, x * q - y * p
            step = (-tilt if direction & 2 else tilt) / math.sqrt(p * p + q * q + r * r)
            length = math.sqrt(1.0 + tilt * tilt)
            p = (x + step * p) / length
            q = (y + step * q) / length
            r = (z + step * r) / length
            scores = _score(place, p, q, r)
            steady &= not scores[0] + 1e-30 > (growth + 1e-30) * _WORSE
            if _merit(scores[0], scores[1], both) > _merit(growth, fracture, both) * _WORSE:
                steady = False
                x = p
                y = q
                z = r
                growth, fracture = scores
                misses = 0
            else:
                direction = direction + 1
                misses = misses + 1
    for column, value in enumerate((x, y, z, growth, fracture)):
        planes[row, column] = value
    return best if steady else -1


@entry_kernel
def _score_all(
    space: _Place,
    tensors: Floats,
    temperature: Floats,
    toughness: Floats,
    planes: Floats,
) -> None:
    for index in range(len(planes)):
        place = _Place(
            space.growth,
            space.rule,
            space.spectrum,
            space.overspeed,
            space.unit_k,
            tensors[index],
            temperature[index],
            toughness[index],
            space.counting,
            space.normal_stress,
            space.stress,
        )
        set_laws(place.growth, place.rule, place.spectrum.ends, place.temperature, place.counting)
        for plane in planes[index, 2:]:
            plane[GROWTH], plane[FRACTURE] = _score(place, plane[0], plane[1], plane[2])
        settled = -1
        for row in range(2):
            settled = _climb(place, planes[index], row, settled)

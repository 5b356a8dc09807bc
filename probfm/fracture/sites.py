"""The one crack model: geometry × load spectrum × criterion, and the flaws that it can hold.

A site is a crack plane at a place: a point, or a voxel within which values are interpolated. Every
analysis describes its problem as sites, and grows its cracks by `probfm.fracture.life`.
"""

from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion
from probfm.fracture.faces import Faces
from probfm.fracture.model import TIPS, Rules, Section
from probfm.fracture.spectrum import Counting, Spectrum, counting_space, set_laws
from probfm.material.growth import CONSTANTS
from probfm.material.properties import VALUE, Factors, Material
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import hot_kernel, kernel
from probfm.numerics.compiled.lanes import like
from probfm.numerics.lookup import interpolate

ORIGINS = 3  # the centres of an embedded, a surface and a corner crack

# The columns of a site's corners. The stress of each field at each origin follows, and then each
# temperature field.
DEPTH, SIDE, FIRST_STRESS = range(3)


class Sites(NamedTuple):
    """Each array has one row per site."""

    corners: Floats  # (sites, 1 or 4 or 8, columns)
    sections: Floats  # the thickness and the width
    # (sites, 2, fields): the rise of a linear stress towards the front face, for an embedded crack
    # and for the others. It takes the place of tables.
    slopes: Floats
    tables: Ints  # the number of each kind of crack's table among the faces
    # Whether a flaw's front is the nearest of all four faces. It need not be so all over a voxel.
    nearest_is_front: bool = False


class CrackModel(NamedTuple):
    rules: Rules
    material: Material
    spectrum: Spectrum
    sites: Sites
    faces: Faces


class Place(NamedTuple):
    """A site, and the coordinates within its voxel, from 0 to 1."""

    site: int
    u: float = 0.5
    v: float = 0.5
    w: float = 0.5


class Workspace(NamedTuple):
    """One thread's arrays, which `flaw_at` fills for the flaw that is to be grown."""

    values: Floats  # the columns of the corners, at the flaw
    points: Floats  # as `probfm.fracture.criterion` describes
    temperature: Floats  # at each point
    means: Floats  # (fields, tips)
    stress: Floats  # (points, tips): the load's, as each tip feels it
    counting: Counting


class Flaw(NamedTuple):
    site: int
    section: Section
    stress_factor: float  # on the load, and not on a residual stress
    growth_factor: float
    lr: float  # unless it is local
    collapsed: bool


def site_columns(depth: Floats, side: Floats, stress: Floats, temperature: Floats) -> Floats:
    """The corners of sites. `stress` ends with the axes (origins, fields)."""
    stress = stress.reshape(*depth.shape, -1)
    return np.concatenate([depth[..., None], side[..., None], stress, temperature], axis=-1)


def workspace(model: CrackModel) -> Workspace:
    points = len(model.spectrum.loads)
    return Workspace(
        values=np.empty(model.sites.corners.shape[2]),
        points=np.ones((points, criterion.POINT_COLUMNS)),
        temperature=np.empty(points),
        means=np.empty((model.sites.slopes.shape[2], TIPS)),
        stress=np.empty((points, TIPS)),
        counting=counting_space(model.spectrum, CONSTANTS),
    )


@hot_kernel
def value_at(corners: Floats, place: Place, column: int) -> float:
    """Interpolate multilinearly. Bit k of a corner's number is its coordinate k."""
    if corners.shape[1] == 1:
        return corners[place.site, 0, column]
    value = _on_face(corners, place, 0, column)
    if corners.shape[1] == 4:
        return value
    return value + place.w * (_on_face(corners, place, 4, column) - value)


@hot_kernel
def _on_face(corners: Floats, place: Place, first: int, column: int) -> float:
    near = corners[place.site, first, column]
    far = corners[place.site, first + 2, column]
    near += place.u * (corners[place.site, first + 1, column] - near)
    far += place.u * (corners[place.site, first + 3, column] - far)
    return near + place.v * (far - near)


@hot_kernel
def _folded(sites: Sites, site: int, depth: float, side: float) -> tuple[float, float]:
    """The distances to the nearer of the front and the back, and to the nearer side."""
    if not sites.nearest_is_front:
        return depth, side
    thickness = sites.sections[site, 0]
    width = sites.sections[site, 1]
    return max(min(depth, thickness - depth), 0.0), max(min(side, width - side), 0.0)


@hot_kernel
def section_at(sites: Sites, place: Place) -> Section:
    """An infinite distance is so at every corner."""
    depth = sites.corners[place.site, 0, DEPTH]
    side = sites.corners[place.site, 0, SIDE]
    depth = depth if depth == np.inf else value_at(sites.corners, place, DEPTH)
    side = side if side == np.inf else value_at(sites.corners, place, SIDE)
    depth, side = _folded(sites, place.site, depth, side)
    thickness = sites.sections[place.site, 0]
    width = sites.sections[place.site, 1]
    if sites.nearest_is_front and side < depth:
        depth, side = side, min(depth, 0.5 * width)
    return Section(depth, thickness, side, width)


@hot_kernel
def section_range(sites: Sites, site: int) -> tuple[Section, Section]:
    """Sections that are no further from the surfaces than any flaw of a site, and no nearer."""
    least_depth = least_side = np.inf
    most_depth = most_side = 0.0
    for corner in sites.corners[site]:
        depth, side = _folded(sites, site, corner[DEPTH], corner[SIDE])
        least_depth = min(least_depth, depth)
        least_side = min(least_side, side)
        most_depth = max(most_depth, corner[DEPTH])
        most_side = max(most_side, corner[SIDE])
    thickness = sites.sections[site, 0]
    width = sites.sections[site, 1]
    if sites.nearest_is_front:
        nearest = min(least_depth, least_side)
        further = max(least_depth, least_side)
        least_depth = nearest
        least_side = min(further, 0.5 * width)
        most_side = max(most_side, most_depth)
    return (
        Section(least_depth, thickness, least_side, width),
        Section(most_depth, thickness, most_side, width),
    )


@hot_kernel
def combine(factors: Floats, point: int, values: Floats, first: int) -> float:
    """A point's stress or temperature, from the fields that start at `first`."""
    total = like(values[0], 0.0)
    for field in range(factors.shape[1]):
        total += factors[point, field] * values[first + field]
    return total


@hot_kernel
def residual_of(spectrum: Spectrum, fields: int, values: Floats, first: int) -> float:
    total = like(values[0], 0.0)
    for field in range(spectrum.loads.shape[1], fields):
        total += values[first + field]
    return total


@hot_kernel
def set_points(
    spectrum: Spectrum, fields: int, stress_factor: float, values: Floats, points: Floats
) -> None:
    """Fill in each point's temperature and stress, from the columns of the corners at a flaw."""
    for point in range(len(points)):
        temperature = combine(spectrum.temperatures, point, values, FIRST_STRESS + ORIGINS * fields)
        points[point, criterion.TEMPERATURE] = temperature
        stress = combine(spectrum.loads, point, values, FIRST_STRESS)
        points[point, criterion.STRESS] = stress_factor * stress


@hot_kernel
def flaw_at(
    model: CrackModel, place: Place, stress_factor: float, factors: Factors, work: Workspace
) -> Flaw:
    """Find what a flaw meets at every point of the mission. `factors` are its scatter."""
    rules = model.rules
    spectrum = model.spectrum
    for column in range(FIRST_STRESS, len(work.values)):
        work.values[column] = value_at(model.sites.corners, place, column)
    set_points(spectrum, len(work.means), stress_factor, work.values, work.points)
    for point in range(len(work.points)):
        work.temperature[point] = work.points[point, criterion.TEMPERATURE]
    set_laws(
        model.material.growth,
        rules.growth_temperature,
        spectrum.ends,
        work.temperature,
        work.counting,
    )
    lr = criterion.constant_lr(rules, stress_factor, factors.yield_strength)
    collapsed = criterion.set_resistance(
        rules, model.material, factors, lr, spectrum.first_checked, work.points
    )
    section = section_at(model.sites, place)
    return Flaw(place.site, section, stress_factor, factors.growth, lr, collapsed)


@kernel
def stress_over_yield(
    spectrum: Spectrum, strength: Floats, factor: float, fields: Floats, points: Floats
) -> float:
    """The most that the stress of the `fields` at a point is of the nominal yield strength.

    Compression counts too, since yielding in it leaves a tensile stress behind.
    """
    residual = residual_of(spectrum, len(fields), fields, 0)
    largest = like(factor, 0.0)
    for point in range(len(points)):
        stress = factor * combine(spectrum.loads, point, fields, 0) + residual
        own = interpolate(strength, VALUE, points[point, criterion.TEMPERATURE])
        largest = max(largest, abs(stress) / own)
    return largest


@hot_kernel
def is_above_yield(
    model: CrackModel, flaw: Flaw, first_origin: int, last_origin: int, work: Workspace
) -> bool:
    """Whether the elastic stress passes yield where a crack starts, or where it opens."""
    strength = model.material.yield_strength
    factor = model.rules.overspeed * flaw.stress_factor
    for origin in (first_origin, last_origin):
        fields = work.values[FIRST_STRESS + origin * len(work.means) :][: len(work.means)]
        if stress_over_yield(model.spectrum, strength, factor, fields, work.points) > 1.0:
            return True
    return False

"""The one crack model: geometry × load spectrum × criterion, and the flaws that it can hold.

A site is a crack plane at a place. The place is a point, or a voxel within which values are
interpolated from its corners. Every analysis describes its problem as sites, and grows its cracks
by `probfm.fracture.life` or `probfm.fracture.vector.lives`.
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

# A crack's origin is the centre of its ellipse: the flaw itself for an embedded crack, the nearest
# point of the front face for a surface crack, and the nearest point of the edge for a corner crack.
ORIGINS = 3

# The columns of a site's corners. The stress of each field at each origin follows, and then each
# temperature field.
DEPTH, SIDE, FIRST_STRESS = range(3)

THICKNESS, WIDTH = range(2)  # the columns of `Sites.sections`


class Sites(NamedTuple):
    """Each array has one row per site."""

    corners: Floats  # (sites, 1 or 4 or 8, columns)
    sections: Floats  # the thickness and the width
    # (sites, 2, fields): the rise of a linear stress towards the front face, for an embedded crack
    # and for the others. It takes the place of tables.
    slopes: Floats
    tables: Ints  # (sites, kinds of crack): the number of a table in `Faces`, or `NO_TABLE`
    # Whether each flaw takes the nearest of the four faces as its front. Within one voxel, that
    # may be a different face for different flaws.
    nearest_is_front: bool = False

    @property
    def field_count(self) -> int:
        """The number of stress fields, residual ones included. Kernels cannot call this."""
        return self.slopes.shape[2]


class CrackModel(NamedTuple):
    """All that is needed to grow a crack at any site, apart from its size and its scatter."""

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
    means: Floats  # (fields, tips): the effective stress, a weighted mean over the crack's face
    stress: Floats  # (points, tips): the effective stress of the load
    counting: Counting


class Flaw(NamedTuple):
    """One flaw's place and scatter, as `flaw_at` finds them."""

    site: int
    section: Section
    stress_factor: float  # on the load, and not on a residual stress
    growth_factor: float  # on the growth rate
    lr: float  # unless it is local
    collapsed: bool  # whether that Lr is beyond plastic collapse


def site_columns(depth: Floats, side: Floats, stress: Floats, temperature: Floats) -> Floats:
    """The array `Sites.corners`. `stress` ends with the axes (origins, fields)."""
    stress = stress.reshape(*depth.shape, -1)
    return np.concatenate([depth[..., None], side[..., None], stress, temperature], axis=-1)


def workspace(model: CrackModel) -> Workspace:
    points = len(model.spectrum.loads)
    return Workspace(
        values=np.empty(model.sites.corners.shape[2]),
        points=np.ones((points, criterion.POINT_COLUMNS)),
        temperature=np.empty(points),
        means=np.empty((model.sites.field_count, TIPS)),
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
def _nearer_distances(sites: Sites, site: int, depth: float, side: float) -> tuple[float, float]:
    """The distances to the nearer of the front and the back, and to the nearer side."""
    if not sites.nearest_is_front:
        return depth, side
    thickness = sites.sections[site, THICKNESS]
    width = sites.sections[site, WIDTH]
    return max(min(depth, thickness - depth), 0.0), max(min(side, width - side), 0.0)


@hot_kernel
def section_at(sites: Sites, place: Place) -> Section:
    """The section around a flaw. A distance that is infinite at one corner is so at all."""
    depth = sites.corners[place.site, 0, DEPTH]
    side = sites.corners[place.site, 0, SIDE]
    depth = depth if depth == np.inf else value_at(sites.corners, place, DEPTH)
    side = side if side == np.inf else value_at(sites.corners, place, SIDE)
    depth, side = _nearer_distances(sites, place.site, depth, side)
    thickness = sites.sections[place.site, THICKNESS]
    width = sites.sections[place.site, WIDTH]
    if sites.nearest_is_front and side < depth:
        depth, side = side, min(depth, 0.5 * width)
    return Section(depth, thickness, side, width)


@hot_kernel
def section_range(sites: Sites, site: int) -> tuple[Section, Section]:
    """The sections of a site's flaws that are nearest to the surfaces, and furthest from them."""
    least_depth = least_side = np.inf
    most_depth = most_side = 0.0
    for corner in sites.corners[site]:
        depth, side = _nearer_distances(sites, site, corner[DEPTH], corner[SIDE])
        least_depth = min(least_depth, depth)
        least_side = min(least_side, side)
        most_depth = max(most_depth, corner[DEPTH])
        most_side = max(most_side, corner[SIDE])
    thickness = sites.sections[site, THICKNESS]
    width = sites.sections[site, WIDTH]
    if sites.nearest_is_front:
        nearest = min(least_depth, least_side)
        further = max(least_depth, least_side)
        least_depth = nearest
        least_side = min(further, 0.5 * width)
        most_side = max(most_side, most_depth)
    return (
        Section(depth=least_depth, thickness=thickness, side=least_side, width=width),
        Section(depth=most_depth, thickness=thickness, side=most_side, width=width),
    )


@hot_kernel
def combine(factors: Floats, point: int, values: Floats, first: int) -> float:
    """A mission point's stress or temperature: Σ factor × field, over `values[first:]`."""
    total = like(values[0], 0.0)
    for field in range(factors.shape[1]):
        total += factors[point, field] * values[first + field]
    return total


@hot_kernel
def residual_of(spectrum: Spectrum, fields: int, values: Floats, first: int) -> float:
    """The sum of the residual stress fields, which follow those of the load."""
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
        points[point, criterion.LOAD_STRESS] = stress_factor * stress


@hot_kernel
def flaw_at(
    model: CrackModel, place: Place, stress_factor: float, factors: Factors, work: Workspace
) -> Flaw:
    """Fill `work` with a flaw's stress, temperature and material at every point of the mission.

    `factors` are the flaw's random factors on the material's properties.
    """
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
    return Flaw(
        site=place.site,
        section=section,
        stress_factor=stress_factor,
        growth_factor=factors.growth,
        lr=lr,
        collapsed=collapsed,
    )


@kernel
def stress_over_yield(
    spectrum: Spectrum, strength: Floats, factor: float, fields: Floats, points: Floats
) -> float:
    """The largest |σ| / σ_y in the mission, with the nominal yield strength.

    σ is `factor` times the load of the `fields`, plus their residual stress. Compression counts
    too, since yielding in compression leaves a tensile residual stress.
    """
    residual = residual_of(spectrum, len(fields), fields, 0)
    largest = like(factor, 0.0)
    for point in range(len(points)):
        stress = factor * combine(spectrum.loads, point, fields, 0) + residual
        yield_strength = interpolate(strength, VALUE, points[point, criterion.TEMPERATURE])
        largest = max(largest, abs(stress) / yield_strength)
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

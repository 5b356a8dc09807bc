"""Where flaws lie in the component, for inspections that cover only a part of it."""

from typing import NamedTuple

import numpy as np

from probfm.fea.elements import corner_weights
from probfm.fracture import sites as site_columns
from probfm.fracture.sites import Sites
from probfm.fracture.vector import result_columns
from probfm.inspection import coverage
from probfm.numerics.arrays import Floats, Ints, Singles


class Layout(NamedTuple):
    """The geometry of the voxels and of their crack planes."""

    corner_points: Singles  # of each voxel
    corner_depths: Singles  # below the nearest free surface
    # (sites, 4, 3): the outward normals of each section's front, back, nearer and further side.
    # They are zero where the model does not know them, and a crack then opens where its flaw is.
    outward: Singles
    axis: int  # of rotation
    is_meridional: bool  # whether the model is axisymmetric, with x as the radius

    def radial(self, points: Floats) -> Floats:
        """The part of each point that is at right angles to the axis."""
        return points * ([1, 0, 0] if self.is_meridional else np.arange(3) != self.axis)

    def radius(self, points: Floats) -> Floats:
        return np.linalg.norm(self.radial(points), axis=-1)


def places_of(
    layout: Layout, sites: Sites, voxels: Ints, local: Floats, site: Ints, results: Floats
) -> Floats:
    """A row for each flaw, with the columns of `probfm.inspection.coverage`.

    `local` is its place within its voxel, `site` its crack plane, and `results` the table of its
    growth. Its mouth is the point at which it would open onto the nearest face of its section.
    """
    weights = corner_weights(local.T, layout.corner_points.shape[1])
    centre = np.einsum("sc,sck->sk", weights, layout.corner_points[voxels])
    depth = results[:, result_columns.DEPTH]
    outward = layout.outward[site, _nearest_face(sites, site, weights)].astype(float)
    mouth = centre + np.where(np.isfinite(depth), depth, 0.0)[:, None] * outward

    places = np.empty((len(voxels), coverage.PLACE_COLUMNS))
    places[:, coverage.RADIUS] = layout.radius(centre)
    places[:, coverage.AXIAL] = centre[:, layout.axis]
    places[:, coverage.MOUTH_RADIUS] = layout.radius(mouth)
    places[:, coverage.MOUTH_AXIAL] = mouth[:, layout.axis]
    places[:, coverage.FACING] = _facing(layout, mouth, outward)
    places[:, coverage.DEPTH] = depth
    places[:, coverage.SIDE] = results[:, result_columns.SIDE]
    places[:, coverage.LEAST_DEPTH] = (weights * layout.corner_depths[voxels]).sum(axis=1)
    return places


def _nearest_face(sites: Sites, site: Ints, weights: Floats) -> Ints:
    """The face of its section that each flaw takes as its front, as `section_at` chooses it."""
    if not sites.nearest_is_front:
        return np.zeros(len(site), dtype=np.int64)
    depth = (weights * sites.corners[site, :, site_columns.DEPTH]).sum(axis=1)
    side = (weights * sites.corners[site, :, site_columns.SIDE]).sum(axis=1)
    thickness, width = sites.sections[site].T
    return np.argmin([depth, thickness - depth, side, width - side], axis=0)


def _facing(layout: Layout, points: Floats, normals: Floats) -> Ints:
    """Which way each normal points most: inward, outward, axially down, axially up or hoopwise."""
    radial_direction = layout.radial(points) / np.maximum(layout.radius(points), 1e-30)[:, None]
    radial = (normals * radial_direction).sum(axis=1)
    axial = normals[:, layout.axis]
    hoop = np.sqrt(np.maximum((normals**2).sum(axis=1) - radial**2 - axial**2, 0))
    return np.argmax([-radial, radial, -axial, axial, hoop], axis=0)

"""The corners of crack sites, and the stress normal to each site's plane there.

A site is a crack plane at a point or in a voxel. `corners` is (sites, 1 or 4 or 8, 3), and bit k of
a corner's number is its coordinate k within the voxel.
"""

from typing import NamedTuple

import numpy as np

from probfm.fea.field import Field, PointValues
from probfm.fea.sections import Sections
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Floats

_INSET = 0.999  # the share of its distance from the centre that an inset corner keeps


class CornerValues(NamedTuple):
    """Each array is (sites, corners, fields)."""

    stress: Floats  # normal to the site's plane
    temperature: Floats


def inset_corners(sections: Sections, corners: Floats) -> Floats:
    """The corners, moved a little towards the centre so that they lie in their own element."""
    centre = sections.centre[:, None]
    return centre + _INSET * (corners - centre)


def corner_values(
    field: Field, sections: Sections, corners: Floats, at_centre: PointValues
) -> CornerValues:
    """The fields at the corners, shifted so that interpolation gives each voxel its true mean.

    Plain interpolation would overstate a convex field. The mean of a quadratic field is

        mean = 2/3 × value at the centre + 1/3 × mean of the corners

    A corner outside the material takes the value at the centre.
    """
    x, y, z = sections.normal.T
    projection = np.column_stack([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z])

    def on_plane(values: PointValues) -> Floats:
        normal_stress = np.einsum("sfk,sk->sf", values.tensors, projection)
        return np.hstack([normal_stress, values.temperatures])

    centre = on_plane(at_centre)
    inset = inset_corners(sections, corners)
    values = np.empty((*corners.shape[:2], centre.shape[1]))
    for corner in range(values.shape[1]):
        at_corner = field.at(inset[:, corner], or_nearest=False)
        rise = at_corner.found[:, None] * (on_plane(at_corner) - centre) / _INSET
        values[:, corner] = centre + rise
    values += 2 / 3 * (centre - values.mean(axis=1))[:, None]
    return CornerValues(stress=values[..., : field.fields], temperature=values[..., field.fields :])


def extent_along(corners: Floats, direction: Floats) -> Floats:
    """Each voxel's length along its own `direction`."""
    return np.ptp(dots(corners, direction[:, None]), axis=1)


def shortest_edges(corners: Floats) -> Floats:
    """Each voxel's shortest edge, where an edge is averaged with the one opposite."""
    count = corners.shape[1]
    neighbours = [1 << axis for axis in range(count.bit_length() - 1)]
    edges = corners[:, neighbours] - corners[:, :1]
    edges += corners[:, -1:] - corners[:, [count - 1 - corner for corner in neighbours]]
    return lengths(edges).min(axis=1) / 2 + 1e-9

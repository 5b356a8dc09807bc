"""Let sites that lie close together, against the size of their cracks, share one crack plane.

The stress over a plane is then sampled once for all of them. A plane is centred on a crack's
origin, which is the flaw itself, the nearest point of the front face, or the nearest point of the
edge between the front and the side face.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fea.field import Field
from probfm.fea.sections import Sections, bore_radii
from probfm.fea.site_corners import extent_along, inset_corners, shortest_edges
from probfm.fea.surface import FreeSurface
from probfm.fea.vectors import dots
from probfm.numerics.arrays import Floats, Ints

# The origins, numbered by the free faces on which they lie. The crack model numbers its embedded,
# surface and corner cracks alike.
AT_FLAW, ON_FRONT, ON_EDGE = range(3)

# Sites share a plane only if they agree when rounded to this many steps: for each unit of a
# component of a direction, and for each unit of the logarithm of the thickness and the width.
_DIRECTION_STEPS = 6
_SECTION_STEPS = 4

# A direction and a shift with no round component, so that symmetric models give no ties.
_ODD_DIRECTION = (0.31, 0.57, 0.76)
_ODD_SHIFT = 0.37


class SharedPlanes(NamedTuple):
    """The planes about one origin."""

    origin: int
    planes: Sections
    of_site: Ints  # the plane that each site uses
    own_site: Ints  # the site that each plane belongs to

    def face_radii(self, surface: FreeSurface) -> tuple[Floats, Floats]:
        """The radii of the bores that the front and the side face are part of, or else inf."""
        planes = self.planes
        front = side = np.full(len(planes.depth), math.inf)
        if self.origin != AT_FLAW:
            front = bore_radii(surface, planes)
        if self.origin == ON_EDGE:
            side = bore_radii(surface, planes._replace(inward=planes.along))
        return front, side


def share_planes(sections: Sections, corners: Floats, origin: int) -> SharedPlanes:
    """Group the sites by cell, orientation and section. Sites that are points share nothing."""
    depth = sections.depth * (origin > AT_FLAW)
    side = sections.side * (origin == ON_EDGE)
    planes = sections._replace(centre=sections.point(-depth, -side))
    if corners.shape[1] == 1:
        sites = np.arange(len(corners))
        return SharedPlanes(origin, planes, of_site=sites, own_site=sites)
    level = np.ceil(np.log2(_cell_sizes(sections, corners, origin) + 1e-9))[:, None]
    normal = planes.normal * np.sign(planes.normal @ _ODD_DIRECTION)[:, None]
    place = planes.centre / 2**level + _ODD_SHIFT
    keys = np.hstack(
        [
            level,
            np.floor(place),
            np.round(_DIRECTION_STEPS * np.hstack([normal, planes.inward, planes.along])),
            np.round(_SECTION_STEPS * np.log(np.column_stack([planes.thickness, planes.width]))),
        ]
    )
    # The site nearest to the middle of a cell gives its plane to the others.
    order = np.abs(place % 1 - 0.5).sum(axis=1).argsort(kind="stable")
    rows = keys[order].astype(np.int64).view(f"V{8 * keys.shape[1]}").ravel()
    _, first, inverse = np.unique(rows, return_index=True, return_inverse=True)
    own_site = order[first]
    return SharedPlanes(
        origin, planes.of(own_site), of_site=inverse[order.argsort()], own_site=own_site
    )


def _cell_sizes(sections: Sections, corners: Floats, origin: int) -> Floats:
    """The distance within which each site may share a plane."""
    if origin == AT_FLAW:
        return np.minimum(sections.depth / 6, 1.5 * shortest_edges(corners))
    # A crack that opens is at least as large as its flaw is deep, so finer detail does not matter.
    extent = extent_along(corners, sections.along if origin == ON_FRONT else sections.normal)
    extent = np.where(extent > 0, extent, extent_along(corners, sections.inward))
    return np.maximum(extent, (sections.depth + sections.side * (origin == ON_EDGE)) / 2)


def matching_stress(
    field: Field, shared: SharedPlanes, sections: Sections, corners: Floats, depth: Floats
) -> Floats:
    """The stress on each site's shared plane, at the points that match the site's corners.

    On the front face, the matching point lies at the corner's `depth` below the origin. On an edge,
    it is the corner's projection onto the plane. The result is NaN for sites that are points.
    """
    planes = shared.planes.of(shared.of_site)
    if corners.shape[1] == 1:
        return np.full((len(depth), 1, field.fields), np.nan)
    if shared.origin == ON_FRONT:
        return field.normal_stress(planes.point(depth, 0 * depth), planes.normal)
    inset = inset_corners(sections, corners)
    height = dots(inset - planes.centre[:, None], planes.normal[:, None])
    return field.normal_stress(inset - height[..., None] * planes.normal[:, None], planes.normal)

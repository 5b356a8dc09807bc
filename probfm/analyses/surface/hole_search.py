"""The places in a hole at which the smallest anomalies fail (AC 33.70-2, figure A7-2)."""

from collections.abc import Sequence

import numpy as np

from probfm.analyses.cracks.fe_sites import in_plate
from probfm.analyses.surface.fe_place import FePlaces
from probfm.fea.hole_places import HolePlaces
from probfm.fea.sections import Sections
from probfm.fracture import model as m
from probfm.fracture.face_grid import SAMPLING, SINGLE, Resolution
from probfm.numerics.arrays import Floats

_MOST_PLACES = 400
_SHORT_LIST = 8
# Ratios of the limiting sizes at two places: below which one is worse, and up to which they tie.
_SMALLER = 0.99
_EQUAL = 1.0005
_CENTRAL = 0.9  # of the greatest distance from an edge


def wall_sections(search: FePlaces, holes: HolePlaces, points: Floats) -> Sections:
    """A section for each crack plane at each point of a wall. Depth runs away from the axis."""
    if search.direction is not None:
        return search.sections(points)
    at_edge = search.shape.kind == m.CORNER
    sections = holes.sections(
        points, search.finder.planes_at(points, in_section=True)[..., :3], at_edge
    )
    sections = in_plate(sections, search.fracture.plate)
    return sections._replace(side=0 * sections.side) if at_edge else sections


def limiting_sections(
    search: FePlaces, holes: HolePlaces, horizons: Sequence[float]
) -> list[Sections]:
    """For each number of cycles, the place where the smallest anomaly fails within it.

    Coarse tables of the stress make a short list, and fine ones decide. A place is left out if one
    before it is as good. There is none if the hole has no place for such a crack.
    """
    points = holes.edges() if search.shape.kind == m.CORNER else holes.wall_points()
    if not len(points):
        return []
    sections = wall_sections(search, holes, search.most_stressed(points, _MOST_PLACES))
    if not len(sections.side):
        return []
    coarse = _sizes(search, sections, horizons, SAMPLING)
    listed = np.unique(coarse.argsort(axis=1)[:, :_SHORT_LIST])
    sections = sections.of(listed[np.isfinite(coarse[:, listed]).any(axis=0)])
    chosen: list[int] = []
    for sizes in _sizes(search, sections, horizons, SINGLE):
        if sizes.min() < _SMALLER * sizes[chosen].min(initial=np.inf):
            equals = np.flatnonzero(sizes <= _EQUAL * sizes.min())
            chosen.append(int(equals[sections.side[equals].argmax()]))
    return [sections.of(np.array([index])) for index in chosen]


def _sizes(
    search: FePlaces, sections: Sections, horizons: Sequence[float], resolution: Resolution
) -> Floats:
    """The depth from which anomalies fail, as (horizons, sections).

    It is infinite for a surface anomaly that would reach an edge, since the corner crack covers
    that case.
    """
    sizes = np.array(search.limiting_sizes(sections, horizons, resolution))
    if search.shape.kind == m.CORNER:
        return sizes
    fits = sizes * search.shape.c / search.shape.a < m.LIGAMENT_USED * sections.side
    is_central = sections.side >= _CENTRAL * sections.side.max()
    return np.where(fits | is_central, sizes, np.inf)

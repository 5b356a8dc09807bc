"""The circular holes of a solid model, as rows of equal ones in the whole component."""

from dataclasses import dataclass

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.fea.cylinders import Wall, WallFinder
from probfm.fea.surface import FreeSurface
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Floats, Ints

_ALIKE = 0.02  # relative, between the sizes of holes in one row
_IN_LINE = 0.1  # of a radius


@dataclass(frozen=True)
class HoleRow:
    """Holes of one size, at one distance from the middle of the component."""

    count: int
    diameter: float
    length: float  # the mean around the wall, without chamfers
    centre: Floats  # of one of them
    middle: Floats  # of the component
    walls: tuple[Wall, ...]  # their pieces in the mesh

    @property
    def is_central(self) -> bool:
        """Whether it is one hole through the middle of the component, as a disk's bore is."""
        cylinder = self.walls[0].cylinder
        off_axis = np.linalg.norm(cylinder.split(self.middle)[1])
        return self.count == 1 and bool(off_axis < _IN_LINE * cylinder.radius)

    def pitch_radius(self, axis: int) -> float:
        return float(np.linalg.norm(np.delete(self.centre, axis)))

    def touches(self, point: Floats) -> bool:
        """Whether a point of the mesh is on the wall or at the edge of one of these holes."""
        for wall in self.walls:
            along, outwards = wall.cylinder.split(point)
            beyond_end = abs(along) - wall.span / 2
            if np.linalg.norm(outwards) < 0.7 * self.diameter and beyond_end < self.diameter / 2:
                return True
        return False


def hole_rows(points: Floats, surface: FreeSurface) -> list[HoleRow]:
    """Find the holes of the whole component, and group those that are alike into rows."""
    walls = list(WallFinder(points, surface).walls()) if surface.dimension == 3 else []
    if not walls:
        return []
    turns = surface.images[:, :3, :3]
    shifts = surface.images[:, :3, 3]
    own_middle = np.average(surface.faces.centre, axis=0, weights=surface.faces.area)
    middle = (turns @ own_middle + shifts).mean(axis=0)

    # Every copy of every wall is a piece of some hole.
    wall_of = np.arange(len(walls)).repeat(len(turns))
    centres = np.concatenate([turns @ wall.cylinder.centre + shifts for wall in walls])
    axes = np.concatenate([turns @ wall.cylinder.axis for wall in walls])
    radii, spans, areas = np.array([(w.cylinder.radius, w.span, w.area) for w in walls])[wall_of].T
    hole_of = _holes_of_pieces(centres, axes, radii, spans)

    area = np.bincount(hole_of, areas)
    diameter = 2 * np.bincount(hole_of, areas * radii) / area
    length = area / (np.pi * diameter)
    centre = np.column_stack([np.bincount(hole_of, areas * x) / area for x in centres.T])
    distance = lengths(centre - middle)
    rows = []
    left = np.ones(len(area), dtype=bool)
    while left.any():
        first = int(left.argmax())
        alike = left & (np.abs(distance - distance[first]) < _IN_LINE * diameter[first])
        for size in (diameter, length):
            alike &= np.abs(size / size[first] - 1) < _ALIKE
        left &= ~alike
        row = HoleRow(
            count=int(alike.sum()),
            diameter=float(diameter[alike].mean()),
            length=float(length[alike].mean()),
            centre=centre[first],
            middle=middle,
            walls=tuple(walls[index] for index in np.unique(wall_of[alike[hole_of]])),
        )
        rows.append(row)
    return rows


def _holes_of_pieces(centres: Floats, axes: Floats, radii: Floats, spans: Floats) -> Ints:
    """Number the holes. Pieces of wall are of one hole if they meet and share axis and radius."""
    reach = float((spans + radii).max())
    one, other = scipy.spatial.KDTree(centres).query_pairs(reach, output_type="ndarray").T
    step = centres[other] - centres[one]
    slack = _IN_LINE * radii[one]
    same = (
        (lengths(np.cross(step, axes[one])) < slack)
        & (np.abs(dots(axes[one], axes[other])) > 0.99)
        & (np.abs(radii[other] / radii[one] - 1) < _ALIKE)
        & (lengths(step) < (spans[one] + spans[other]) / 2 + slack)
    )
    links = (np.ones(same.sum()), (one[same], other[same]))
    graph = scipy.sparse.coo_array(links, shape=(len(radii), len(radii)))
    return scipy.sparse.csgraph.connected_components(graph, directed=False)[1]

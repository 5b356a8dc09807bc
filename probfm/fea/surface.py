"""The free surface of the whole component: the mesh's boundary without its cut faces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.errors import InputError
from probfm.fea.boundary import Boundary, boundary
from probfm.fea.boxes import Boxes, axis_points
from probfm.fea.model import FeModel
from probfm.fea.symmetry import IDENTITY, all_copies, mirror
from probfm.fea.triangle_tree import ENTERING, LEAVING, TriangleTree, build_tree, cast, nearest
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Flags, Floats

_GAP = 3e-5  # of the model's extent: coordinates in result files have six digits
_OVERLAP_PROBES = 200


@dataclass(frozen=True)
class FreeSurface:
    faces: Boundary
    tree: TriangleTree
    images: Floats  # the motions under which the faces repeat
    copies: int  # of the mesh in the whole component
    warnings: tuple[str, ...]
    dimension: int
    extent: float
    area: float  # of one copy, without any elements that only surround it

    @cached_property
    def gap(self) -> float:
        """A distance within which a point may as well be on the surface."""
        return _GAP * self.extent + 2 * float(self.faces.sag.max())

    def offset(self, points: Floats) -> Floats:
        """The vector from each point to the nearest free surface."""
        return nearest(self.tree, self.images, points)[0]

    def depth(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the distance to the nearest free surface, negative outside, and the outward
        normal.
        """
        offset, normal = nearest(self.tree, self.images, points)
        distance = lengths(offset)[..., None]
        outward = np.where(distance > self.gap, offset / np.maximum(distance, self.gap), normal)
        return dots(offset, outward), outward

    def chord(self, points: Floats, directions: Floats) -> Floats:
        """Return `reach`, limited to a finite length. In two dimensions z is the hoop direction."""
        longest = np.pi * self.extent
        if self.dimension == 3:
            return np.minimum(self.reach(points, directions), longest)
        flat = directions * [1, 1, 0]
        length = np.maximum(lengths(flat), 1e-12)
        reach = self.reach(points * [1, 1, 0], flat / length[:, None])
        return np.minimum(reach / length, longest)

    def reach(self, points: Floats, directions: Floats) -> Floats:
        """Return the distance from each point, along its direction, to the end of the material."""
        return cast(self.tree, self.images, points, directions, LEAVING)


def free_surface(model: FeModel, elements: list[Boxes], motions: list[Floats]) -> FreeSurface:
    """Find the free surface. A face is a cut if another copy of the mesh lies against it."""
    copies = all_copies(motions, model.extent)
    if copies is None:
        raise InputError(
            f"{model.name}: the sectors and symmetry planes never close up into one component; "
            "planes must not be parallel, and must meet at 180° over a whole number"
        )
    faces = boundary(model, elements)
    images = copies
    if model.dimension == 2:  # the axis is no surface, and rays pass through it
        faces = faces[faces.centre[:, 0] > _GAP * model.extent]
        images = np.concatenate([copies, copies @ mirror((1, 0, 0), 0)])
    tree = build_tree(faces.triangles)
    gap = _GAP * model.extent + 2 * faces.sag

    warnings = []
    if _lies_against(tree, IDENTITY, faces, gap).any():
        warnings.append(
            f"{model.name}: some faces touch without sharing nodes, as in a tie or contact. "
            "They count as free surfaces, which overstates the risk near them."
        )
    if len(copies) > 1:
        _check_no_overlap(model, elements, tree, copies)
        cuts = [_lies_against(tree, copy[None], faces, gap) for copy in copies[1:]]
        touching = [copy for copy, cut in zip(copies[1:], cuts, strict=True) if cut.any()]
        joined = all_copies(touching, model.extent)
        if joined is None or len(joined) < len(copies):
            raise InputError(
                f"{model.name}: the mesh has no cut faces where its sectors or symmetry planes "
                "should meet; check sectors, axis and symmetry_planes (the axis of rotation must "
                "pass through the origin)"
            )
        faces = faces[~np.any(cuts, axis=0)]
        tree = build_tree(faces.triangles)
    holds_flaws = model.rows_of(tuple(block for block in model.blocks if not block.surrounds))
    area = float(faces.area[holds_flaws[faces.corners[:, 0]]].sum())
    return FreeSurface(
        faces=faces,
        tree=tree,
        images=images,
        copies=len(copies),
        warnings=tuple(warnings),
        dimension=model.dimension,
        extent=model.extent,
        area=area,
    )


def _lies_against(tree: TriangleTree, image: Floats, faces: Boundary, gap: Floats) -> Flags:
    """Whether a step outwards from each triangle enters an image of the mesh at once."""
    start = faces.centre - gap[:, None] * faces.normal
    return cast(tree, image, start, faces.normal, ENTERING) < 2 * gap


def _check_no_overlap(
    model: FeModel, elements: list[Boxes], tree: TriangleTree, copies: Floats
) -> None:
    centre = axis_points(model.dimension)[:1]
    some = [boxes[:: len(boxes) // _OVERLAP_PROBES + 1] for boxes in elements]
    points = np.concatenate([boxes.locate(centre)[1][:, 0] for boxes in some])
    # A point is inside if a ray from it leaves before it enters. One may graze, so two are cast.
    rays = [(0.6, 0.8, 0), (0.96, -0.28, 0)]
    for copy in copies[1:, None]:
        inside = [
            cast(tree, copy, points, np.zeros_like(points) + ray, LEAVING) + _GAP * model.extent
            < cast(tree, copy, points, np.zeros_like(points) + ray, ENTERING)
            for ray in rays
        ]
        if np.all(inside, axis=0).mean() > 0.01:
            raise InputError(
                f"{model.name}: the copies of the mesh overlap; there are too many sectors, or a "
                "symmetry plane runs through the mesh. Check sectors, axis and symmetry_planes"
            )

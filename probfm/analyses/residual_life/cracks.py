"""The cracks to grow at places on the surface: each plane, and each kind that fits there."""

from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.residual_life.rule import CRACK_DEPTH
from probfm.fea.sections import Sections, sections_at
from probfm.fea.surface_outline import Places
from probfm.fea.tensors import as_matrices
from probfm.fea.vectors import dots, lengths
from probfm.fracture import model as m
from probfm.numerics.arrays import Flags, Floats, Ints

# The least distance from a surface crack's centre to an edge, at which it is still such a crack.
BESIDE_EDGE = 1.001 * CRACK_DEPTH / m.LIGAMENT_USED
_STEEPEST = 0.7  # the most that a plane's normal may be along that of the face
_SAME_PLANE = 0.995  # the cosine between two normals above which their planes count as one
_ANGLES = np.radians(np.arange(0, 180, 5))
# The plane at right angles to the most stressed one is grown if it has this share of its stress.
_LESSER_STRESS = 0.5
_TURNS = np.radians(np.arange(0, 180, 15))
_TURNED_STRESS = 0.7  # the share of the highest stress from which a turned plane is grown


class Cracks(NamedTuple):
    place: Ints
    kind: Ints
    sections: Sections

    def of(self, which: Ints | Flags | slice) -> "Cracks":
        return Cracks(self.place[which], self.kind[which], self.sections.of(which))


def joined(parts: list[Cracks]) -> Cracks:
    place, kind, sections = zip(*parts, strict=True)
    whole = Sections._make(map(np.concatenate, zip(*sections, strict=True)))
    return Cracks(np.concatenate(place), np.concatenate(kind), whole)


def _directions_in_face(outward: Floats, angles: Floats) -> Floats:
    """Unit vectors within each face at the given angles, as (places, angles, 3)."""
    first = np.cross(outward, np.eye(3)[np.where(np.abs(outward[:, 2]) < 0.9, 2, 1)])
    first /= lengths(first)[:, None]
    second = np.cross(outward, first)
    return np.cos(angles)[:, None] * first[:, None] + np.sin(angles)[:, None] * second[:, None]


def stress_history(finder: PlaneFinder, points: Floats, normals: Floats) -> Floats:
    """The normal stress on the `normals` (places, planes, 3), at each point of the mission."""
    tensors = as_matrices(finder.field.at(points).tensors)
    loads = finder.spectrum.loads
    fields = np.einsum("pni,pfij,pnj->pnf", normals, tensors, normals, optimize=True)
    residual = fields[..., loads.shape[1] :].sum(axis=2, keepdims=True)
    return fields[..., : loads.shape[1]] @ loads.T + residual


def likely_normals(finder: PlaneFinder, places: Places) -> Floats:
    """The normals of the planes on which a crack is likely to be worst, as (places, planes, 3).

    They are the planes that the crack model chooses, the two planes across the face with the
    highest stress and the largest range, and the plane at right angles to the highest stress, whose
    section may be thinner. NaN stands for no plane. Every place has one or more.
    """
    of_model = finder.planes_at(places.point, in_section=True)[..., :3]
    of_model[np.abs(dots(of_model, places.outward[:, None])) > _STEEPEST] = np.nan
    directions = _directions_in_face(places.outward, _ANGLES)
    rows = np.arange(len(of_model))
    stress = stress_history(finder, places.point, directions)
    peaks = stress.max(axis=2)
    ranges = np.ptp(stress, axis=2)
    highest = peaks.argmax(axis=1)
    across = (highest + len(_ANGLES) // 2) % len(_ANGLES)
    more = directions[rows[:, None], np.column_stack([highest, ranges.argmax(axis=1), across])]
    more[peaks[rows, across] < _LESSER_STRESS * peaks.max(axis=1), 2] = np.nan
    normals = np.concatenate([of_model, more], axis=1)
    for plane in range(1, normals.shape[1]):
        cosines = np.abs(dots(normals[:, :plane], normals[:, plane, None]))
        normals[(cosines > _SAME_PLANE).any(axis=1), plane] = np.nan
    return normals


def turned_normals(finder: PlaneFinder, places: Places) -> Floats:
    """Planes at even steps of angle, in the layout of `likely_normals`.

    Near an edge, a plane with less stress may have a worse section.
    """
    normals = _directions_in_face(places.outward, _TURNS)
    peaks = stress_history(finder, places.point, normals).max(axis=2)
    highest = peaks.max(axis=1, keepdims=True)
    normals[peaks < np.minimum(_TURNED_STRESS * highest, highest)] = np.nan
    return normals


def cracks_at(finder: PlaneFinder, places: Places, normals: Floats) -> Cracks:
    """The surface crack on each plane, and a corner crack too where the plane meets an edge.

    A surface crack that is too near an edge is moved along the face until it fits.
    """
    place, plane = np.nonzero(~np.isnan(normals[..., 0]))
    normal = normals[place, plane]
    outward = places.outward[place]
    inward = dots(outward, normal)[:, None] * normal - outward
    inward /= lengths(inward)[:, None]
    sections = sections_at(
        finder.field.surface, finder.body_scale, places.point[place], normal, inward
    )
    sections = sections._replace(depth=0 * sections.depth)

    def at_side(side: Floats) -> Sections:
        return sections._replace(
            centre=sections.point(sections.depth, side - sections.side), side=side
        )

    surface = Cracks(place, 0 * place + m.SURFACE, at_side(sections.side.clip(min=BESIDE_EDGE)))
    corner = Cracks(place, 0 * place + m.CORNER, at_side(0 * sections.side))
    # On a face too narrow for both its ends, only the corner crack is left.
    fits = (sections.side >= BESIDE_EDGE) | (sections.width >= 2 * BESIDE_EDGE)
    at_edge = sections.side < max(BESIDE_EDGE, 3 * finder.field.surface.gap)
    return joined([surface.of(fits), corner.of(at_edge)])

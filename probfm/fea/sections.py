"""The section at a place: a rectangle of material in a crack's plane, set by the real surfaces.

The stress intensity solutions are those of a rectangular plate, and this is that plate:

            ┌──────────── width ────────────┐
      front ├───────────────────────────────┤ ─┬─ ──▶ y (along)
            │         │ depth               │  │
            │◀─side──▶● centre              │  thickness
            │                               │  │
            └───────────────────────────────┘ ─┴─  ▼ x (inward)

The front is the nearest free surface within the plane. The thickness is the chord from there
inwards. The sides are where a crack that spreads along the front would leave the material.
"""

from typing import NamedTuple

import numpy as np

from probfm.fea.surface import FreeSurface
from probfm.fea.vectors import dots, lengths
from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.threads import even_slices, in_parallel

_CHUNK = 4096  # places at a time
_IN_PLANE = 0.9  # a cosine: if the nearest surface lies this close to the plane, it is the front
_SAME_SURFACE = 0.8  # the least cosine between the normals at two points of one front
_RAYS = 16
# Rays to the sides first slant inwards, so that a gently curved front does not count as a side.
_SLANT = np.radians(20)
_WIDEST_BORE = 0.025  # metres of radius
_PULLED = 0.9  # depths are taken this share of the way to a corner, which may lie on two surfaces


class Sections(NamedTuple):
    """Each array has one row per place."""

    centre: Floats
    normal: Floats
    inward: Floats  # x
    along: Floats  # y, which leads away from the nearer side
    depth: Floats
    thickness: Floats
    side: Floats
    width: Floats

    def of(self, which: Ints | Flags | slice) -> "Sections":
        return Sections._make(array[which] for array in self)

    def point(self, x: Floats, y: Floats) -> Floats:
        """Return positions in space. `x` and `y` are from the centre, with a row for each place."""
        new = (slice(None), *[None] * (x.ndim - 1))
        points = np.empty((*np.broadcast_shapes(x.shape, y.shape), 3))
        for axis in range(3):  # numpy is slow along a last axis as short as this
            centre, inward, along = (
                v[:, axis][new] for v in (self.centre, self.inward, self.along)
            )
            np.add(centre + x * inward, y * along, out=points[..., axis])
        return points


def sections_at(
    surface: FreeSurface,
    body_scale: float,
    centres: Floats,
    normals: Floats,
    inward: Floats | None = None,
) -> Sections:
    """Lay out the section at each centre, in the plane of its normal.

    `body_scale` is the component's volume over its free area. If `inward` is given, the front is
    the surface behind that direction, and not the nearest.
    """

    def some(rows: slice) -> Sections:
        chosen = None if inward is None else inward[rows]
        return _sections_at(surface, body_scale, centres[rows], normals[rows], chosen)

    pieces = in_parallel(some, even_slices(len(centres), _CHUNK))
    return Sections._make(map(np.concatenate, zip(*pieces, strict=True)))


def _sections_at(
    surface: FreeSurface, body_scale: float, centres: Floats, normals: Floats, inward: Floats | None
) -> Sections:
    start = _well_inside(surface, centres)
    if inward is None:
        outward, depth = _front(surface, start, normals)
        inward = -outward
    else:
        depth = surface.chord(start, -inward)
    thickness = depth + surface.chord(start, inward)
    along = np.cross(normals, inward)

    slant = np.maximum(np.minimum(thickness, body_scale) / 2 - depth, 0) / np.sin(_SLANT)
    beneath = start + (slant * np.sin(_SLANT))[:, None] * inward
    sides = []
    chords = []
    for way in (-along, along):
        ray = np.cos(_SLANT) * way + np.sin(_SLANT) * inward
        first = surface.chord(start, ray)
        second = surface.chord(start + np.minimum(first, slant)[:, None] * ray, way)
        moved = dots(start - centres, way)
        sides.append(np.minimum(first, slant) * np.cos(_SLANT) + second * (first > slant) + moved)
        chords.append(np.maximum(surface.chord(beneath, way) + moved, sides[-1]))
    flipped = sides[1] < sides[0] * (1 - 1e-6)
    side = np.maximum(np.where(flipped, sides[1], sides[0]), 0)
    width = side + np.where(flipped, chords[0], chords[1])
    depth = np.maximum(depth - dots(start - centres, inward), 0)
    along = np.where(flipped[:, None], -along, along)
    return Sections(
        centre=centres,
        normal=normals,
        inward=inward,
        along=along,
        depth=depth,
        thickness=thickness,
        side=side,
        width=width,
    )


def _well_inside(surface: FreeSurface, points: Floats) -> Floats:
    """Move points slightly into the material, so that rays from them do not graze the surface."""
    points, near = points.copy(), np.arange(len(points))
    for _ in range(3):
        depth, outward = surface.depth(points[near])
        close = depth < 0.6 * surface.gap
        if not close.any():
            break
        near = near[close]
        points[near] -= (0.9 * surface.gap - depth[close, None]) * outward[close]
    return points


def _front(surface: FreeSurface, points: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """The direction of the nearest surface within each plane, and its distance."""
    depth, outward = surface.depth(points)
    outward = outward - dots(outward, normals)[:, None] * normals
    cosine = lengths(outward)
    steep = cosine < _IN_PLANE
    cosine[steep] = 1.0
    outward = outward / cosine[:, None]
    depth = depth / cosine
    if steep.any():
        outward[steep], depth[steep] = _nearest_by_rays(surface, points[steep], normals[steep])
    return outward, depth


def _nearest_by_rays(
    surface: FreeSurface, points: Floats, normals: Floats
) -> tuple[Floats, Floats]:
    """Find the nearest surface within each plane by casting a fan of rays in that plane."""
    first = np.cross(normals, np.eye(3)[np.where(np.abs(normals[:, 2]) < 0.9, 2, 1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    second = np.cross(normals, first)
    step = 2 * np.pi / _RAYS

    def ray(angle: Floats) -> Floats:
        return np.cos(angle)[:, None] * first + np.sin(angle)[:, None] * second

    rows = np.arange(len(points))
    chords = [surface.chord(points, ray(np.full(len(points), step * n))) for n in range(_RAYS)]
    closeness = 1 / np.maximum(chords, 1e-12)
    best = closeness.argmax(axis=0)
    # Towards a flat surface, 1 / distance is a cosine of the angle. Three rays fix its peak.
    rise = closeness[(best + 1) % _RAYS, rows] - closeness[best - 1, rows]
    turn = np.arctan(rise / (2 * closeness[best, rows] * np.sin(step))).clip(-step / 2, step / 2)
    outward = ray(step * best + turn)
    return outward, np.minimum(surface.chord(points, outward), 1 / closeness[best, rows])


def bore_radii(surface: FreeSurface, fronts: Sections) -> Floats:
    """Return the radius of the hole or slot in which each front lies, or inf if it is flat.

    The sections must be centred on their fronts. If the surface rises by h at a distance s out of
    the plane, its radius is (s² + h²) / 2h. The curve must go on for 25° or more on either side. A
    radius above `_WIDEST_BORE` counts as flat, which overstates K by a few percent.
    """
    radii = np.full(len(fronts.depth), np.inf)
    inside = _well_inside(surface, fronts.centre)
    for offset in _WIDEST_BORE * 0.65 ** np.arange(10, 0, -1) if surface.dimension == 3 else ():
        inset = 0.2 * offset
        ends = []
        for way in (-offset, offset):
            start = inside + way * fronts.normal
            rise = surface.chord(start + inset * fronts.inward, -fronts.inward) - inset
            rise -= dots(start - fronts.centre, fronts.inward)
            curved = (rise > 0.21 * offset) & (rise < offset) & (offset > 4 * surface.gap)
            ends.append(np.where(curved, (offset**2 + rise**2) / (2 * rise.clip(1e-12)), np.inf))
        widest = np.maximum(*ends)
        radii = np.where(widest < _WIDEST_BORE, widest, radii)
    return radii


def corner_distances(
    surface: FreeSurface, sections: Sections, corners: Floats
) -> tuple[Floats, Floats]:
    """The distances from the corners of voxels to the front and to the nearer side."""
    away = corners - sections.centre[:, None]
    flat = sections.depth[:, None] + dots(away, sections.inward[:, None])
    side = sections.side[:, None] + dots(away, sections.along[:, None])
    # A curved front is followed wherever it is still the nearest surface.
    depth, outward = surface.depth(sections.centre[:, None] + _PULLED * away)
    across = np.abs(dots(outward, sections.normal[:, None]))
    facing = -dots(outward, sections.inward[:, None])
    depth /= np.sqrt(np.maximum(1 - across**2, _SAME_SURFACE**2))
    curved = sections.depth[:, None] + (depth - sections.depth[:, None]) / _PULLED
    return np.where(facing > _SAME_SURFACE, curved, flat).clip(min=0), side.clip(min=0)

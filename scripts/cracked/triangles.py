"""Graded triangles that fill the section on both sides of the tube around the crack front."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay

from cracked.elements import Floats, Ints, with_midsides
from cracked.geometry import Crack
from cracked.mesh import TOLERANCE, spaced

Size = Callable[[Floats], Floats]


def triangles(crack: Crack, angles: Floats, tube: float, corners: Floats, growth: float) -> Floats:
    """Six-node triangles in a rectangle, leaving out the strip within `tube` of the front."""
    middles = (angles[1:] + angles[:-1]) / 2
    front = crack.point(middles)
    lengths = np.maximum(crack.speed(middles) * np.diff(angles), 0.6 * tube)

    def size(points: Floats) -> Floats:
        distance = np.linalg.norm(points[:, None] - front, axis=2)
        return np.min(lengths + growth * np.maximum(distance - tube, 0), axis=1)

    walls = np.concatenate([crack.point(angles, -tube), crack.point(angles, tube)]).round(10)
    ends = walls[[0, len(angles) - 1, len(angles), -1]]
    points = np.concatenate([walls, _outline(corners, ends, tube, size)])
    points = _fill(points, len(angles), size)
    cells = _cells(points, len(angles))

    nodes = with_midsides(points[cells])
    following = np.roll(cells, -1, axis=1)
    low = np.minimum(cells, following)
    on_wall = (np.abs(cells - following) == 1) & (low < len(walls) - 1)
    if on_wall.sum() != 2 * len(middles):
        raise RuntimeError("The triangles do not meet the tube edge to edge.")
    outer, step = np.divmod(low[on_wall], len(angles))
    nodes[:, 3:][on_wall] = crack.point(middles[step], tube * (2.0 * outer - 1))
    return nodes


def _outline(corners: Floats, ends: Floats, tube: float, size: Size) -> Floats:
    """Points around the rectangle, except where the tube meets it."""
    found = [corners]
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        length = float(np.linalg.norm(end - start))
        direction = (end - start) / length
        met = ends[np.abs((ends - start) @ [direction[1], -direction[0]]) < TOLERANCE]
        stops = np.sort([0, length, *((met - start) @ direction)])
        for low, high in list(pairwise(stops))[::2]:
            along = np.linspace(low, high, int(10 * (high - low) / tube) + 2)
            along = spaced(along, size(start + along[:, None] * direction))
            found.append(start + along[1:-1, None] * direction)
    return np.concatenate(found)


def _cells(points: Floats, wall: int) -> Ints:
    """Delaunay triangles outside the tube, each of whose two walls has `wall` points."""
    cells = Delaunay(points).simplices.astype(np.int64)
    in_tube = (cells < 2 * wall).all(axis=1) & (np.ptp(cells // wall, axis=1) == 1)
    flat = np.abs(np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]])) < TOLERANCE
    return cells[~in_tube & ~flat]


def _fill(points: Floats, wall: int, size: Size) -> Floats:
    """Add the centroids of triangles that are too large, and smooth them, until none is left."""
    fixed = len(points)
    count = 0
    while len(points) > count:
        count = len(points)
        centroids = points[_cells(points, wall)].mean(axis=1)
        for wanted, centroid in sorted(zip(size(centroids), centroids.tolist(), strict=True)):
            if np.linalg.norm(points - centroid, axis=1).min() > 0.65 * wanted:
                points = np.vstack([points, centroid])
        for _ in range(3):
            cells = _cells(points, wall)
            total = np.zeros_like(points)
            np.add.at(total, cells, points[cells].mean(axis=1, keepdims=True))
            points[fixed:] = (total / np.bincount(cells.ravel())[:, None])[fixed:]
    return points

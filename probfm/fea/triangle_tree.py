"""Nearest points and ray hits on a set of triangles, through a tree of bounding boxes.

Both searches also cover images of the triangles under rigid motions, given as 4 × 4 matrices,
so that a sector stands for the whole component.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.fea.vectors import Vector, cross, dot, minus, times, unit
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.compiled.quads import Quad

LEAVING, ENTERING = 1.0, -1.0  # a ray's direction against a triangle's outward normal

_LEAF_SIZE = 4
_SLACK = 0.02  # of a triangle, so that no ray slips between faces that are divided differently


class TriangleTree(NamedTuple):
    """A complete binary tree: node 1 is the root, and node n has the children 2n and 2n + 1."""

    triangles: Floats  # (triangles, 3, 3), anticlockwise seen from outside, in leaf order
    bounds: Floats  # (nodes, 2, 4): the low and the high corner, each with a spare zero
    leaf_starts: Ints


def box_tree(low: Floats, high: Floats) -> tuple[Ints, Floats, Ints]:
    """Split boxes in halves, along their longest spread, until few are left in each leaf.

    Return their order in the leaves, and the `bounds` and `leaf_starts` of a `TriangleTree`.
    """
    count = len(low)
    levels = max(math.ceil(math.log2(count / _LEAF_SIZE)), 0)
    order = np.arange(count)
    centres = (low + high) / 2
    for level in range(levels):
        starts = np.arange((1 << level) + 1) * count >> level
        group = np.repeat(np.arange(1 << level), np.diff(starts))
        here = centres[order]
        spread = np.maximum.reduceat(here, starts[:-1]) - np.minimum.reduceat(here, starts[:-1])
        order = order[np.lexsort((here[np.arange(count), spread.argmax(axis=1)[group]], group))]

    leaves = 1 << levels
    starts = np.arange(leaves + 1) * count >> levels
    bounds = np.zeros((2 * leaves, 2, 4))
    bounds[leaves:, 0, :3] = np.minimum.reduceat(low[order], starts[:-1])
    bounds[leaves:, 1, :3] = np.maximum.reduceat(high[order], starts[:-1])
    for level in reversed(range(levels)):
        children = bounds[2 << level : 4 << level].reshape(-1, 2, 2, 4)
        bounds[1 << level : 2 << level, 0] = children[:, :, 0].min(axis=1)
        bounds[1 << level : 2 << level, 1] = children[:, :, 1].max(axis=1)
    return order, bounds, starts


def build_tree(triangles: Floats) -> TriangleTree:
    pad = _SLACK * np.ptp(triangles, axis=1) + 1e-9 * np.abs(triangles).max()
    order, bounds, starts = box_tree(triangles.min(axis=1) - pad, triangles.max(axis=1) + pad)
    return TriangleTree(triangles[order], bounds, starts)


def nearest(tree: TriangleTree, images: Floats, points: Floats) -> tuple[Floats, Floats]:
    """The vector from each point to the nearest triangle, and that triangle's outward normal."""
    flat = np.ascontiguousarray(points).reshape(-1, 3)
    out = np.empty((len(flat), 6))
    _nearest(tree, images, flat, np.empty(128, dtype=np.int64), np.empty(128), out)
    return out[:, :3].reshape(points.shape), out[:, 3:].reshape(points.shape)


def cast(
    tree: TriangleTree, images: Floats, origins: Floats, directions: Floats, side: float
) -> Floats:
    """The distance along each ray to the first triangle that it leaves or enters by, or inf."""
    out = np.empty(len(origins))
    origins = np.ascontiguousarray(origins)
    directions = np.ascontiguousarray(directions)
    _cast(tree, images, origins, directions, side, np.empty(128, dtype=np.int64), out)
    return out


@hot_kernel
def _row(array: Floats, index: int, row: int) -> Vector:
    at = np.uint64(index)
    which = np.uint64(row)
    return array[at, which, 0], array[at, which, 1], array[at, which, 2]


@hot_kernel
def turn(images: Floats, which: int, v: Vector) -> Vector:
    return (
        dot(_row(images, which, 0), v),
        dot(_row(images, which, 1), v),
        dot(_row(images, which, 2), v),
    )


@hot_kernel
def _turn_back(images: Floats, which: int, v: Vector) -> Vector:
    a = _row(images, which, 0)
    b = _row(images, which, 1)
    c = _row(images, which, 2)
    return dot((a[0], b[0], c[0]), v), dot((a[1], b[1], c[1]), v), dot((a[2], b[2], c[2]), v)


@hot_kernel
def move(images: Floats, which: int, v: Vector) -> Vector:
    x, y, z = turn(images, which, v)
    at = np.uint64(which)
    return x + images[at, 0, 3], y + images[at, 1, 3], z + images[at, 2, 3]


@hot_kernel
def _box_distance_squared(bounds: Floats, node: int, p: Vector) -> float:
    low = quads.load(bounds, 8 * node)
    high = quads.load(bounds, 8 * node + 4)
    point = quads.quad_of(p[0], p[1], p[2], 0.0)
    zero = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    away = quads.larger(quads.larger(low - point, point - high), zero)
    x, y, z, _ = quads.lanes(away * away)
    return x + y + z


@hot_kernel
def _to_segment(a: Vector, b: Vector) -> Vector:
    """The point nearest the origin on the segment from a to b."""
    edge = minus(b, a)
    return minus(a, times(edge, max(min(dot(a, edge) / dot(edge, edge), 0.0), -1.0)))


@hot_kernel
def _to_triangle(triangles: Floats, index: int, p: Vector, best: Vector) -> Vector:
    """The vector from p to a triangle, or `best` if that is shorter."""
    a = minus(_row(triangles, index, 0), p)
    b = minus(_row(triangles, index, 1), p)
    c = minus(_row(triangles, index, 2), p)
    normal = cross(minus(b, a), minus(c, a))
    height = dot(a, normal)
    square = dot(normal, normal)
    if height * height >= dot(best, best) * square:
        return best
    inside = True
    for _ in range(3):
        if dot(cross(a, b), normal) < 0.0:
            inside = False
            candidate = _to_segment(a, b)
            if dot(candidate, candidate) < dot(best, best):
                best = candidate
        a, b, c = b, c, a
    return times(normal, height / square) if inside else best


@hot_kernel
def _search_nearest(
    tree: TriangleTree, p: Vector, best: Vector, stack: Ints, distances: Floats
) -> tuple[Vector, int]:
    """The vector to the nearest triangle and its number, or `best` and −1 if that is shorter."""
    leaves = len(tree.leaf_starts) - 1
    found = -1
    least = dot(best, best)
    node = 1
    distance = 0.0
    top = 0
    while True:
        if distance < least:
            if node < leaves:
                left = _box_distance_squared(tree.bounds, 2 * node, p)
                right = _box_distance_squared(tree.bounds, 2 * node + 1, p)
                node = 2 * node + (right < left)
                distance = min(left, right)
                stack[np.uint64(top)], distances[np.uint64(top)] = node ^ 1, max(left, right)
                top += max(left, right) < least
                continue
            leaf = node - leaves
            for index in range(tree.leaf_starts[leaf], tree.leaf_starts[leaf + 1]):
                closer = _to_triangle(tree.triangles, index, p, best)
                if dot(closer, closer) < least:
                    best = closer
                    found = index
                    least = dot(closer, closer)
        if top == 0:
            return best, found
        top -= 1
        node = stack[np.uint64(top)]
        distance = distances[np.uint64(top)]


@entry_kernel
def _nearest(
    tree: TriangleTree, images: Floats, points: Floats, stack: Ints, distances: Floats, out: Floats
) -> None:
    for index in range(len(points)):
        point = (points[index, 0], points[index, 1], points[index, 2])
        best = normal = (1e100, 0.0, 0.0)
        for which in range(len(images)):
            p = move(images, which, point)
            if _box_distance_squared(tree.bounds, 1, p) < dot(best, best):
                offset, found = _search_nearest(
                    tree, p, turn(images, which, best), stack, distances
                )
                if found >= 0:
                    a = _row(tree.triangles, found, 0)
                    b = _row(tree.triangles, found, 1)
                    across = unit(cross(minus(b, a), minus(_row(tree.triangles, found, 2), a)))
                    best = _turn_back(images, which, offset)
                    normal = _turn_back(images, which, across)
        out[index, 0], out[index, 1], out[index, 2] = best
        out[index, 3], out[index, 4], out[index, 5] = normal


@hot_kernel
def _ray_meets_box(bounds: Floats, node: int, start: Quad, slowness: Quad, far: float) -> bool:
    """The slab test of a ray against a node's box. `slowness` is 1 / the ray's direction."""
    low = quads.load(bounds, 8 * node)
    high = quads.load(bounds, 8 * node + 4)
    leaves = quads.lanes(quads.larger((low - start) * slowness, (high - start) * slowness))
    behind = quads.lanes(quads.larger((start - low) * slowness, (start - high) * slowness))
    return -min(behind[0], behind[1], behind[2], 0.0) <= min(leaves[0], leaves[1], leaves[2], far)


@hot_kernel
def _slowness(speed: float) -> float:
    return 1.0 / speed if abs(speed) > 1e-30 else 1e100


@hot_kernel
def _ray_to_triangle(triangles: Floats, index: int, p: Vector, d: Vector, side: float) -> float:
    """Möller and Trumbore's (1997) intersection, from one side only."""
    a = _row(triangles, index, 0)
    ab = minus(_row(triangles, index, 1), a)
    ac = minus(_row(triangles, index, 2), a)
    normal = cross(ab, ac)
    facing = dot(normal, d)
    if facing * side <= 0.0 or facing * side <= 1e-6 * math.sqrt(dot(normal, normal)):
        return math.inf
    ap = minus(p, a)
    twist = cross(d, ap)
    u = dot(ac, twist) / facing
    v = -dot(ab, twist) / facing
    distance = -dot(ap, normal) / facing
    if min(u, v, 1.0 - u - v) < -_SLACK or distance < 0.0:
        return math.inf
    return distance


@entry_kernel
def _cast(
    tree: TriangleTree,
    images: Floats,
    origins: Floats,
    directions: Floats,
    side: float,
    stack: Ints,
    out: Floats,
) -> None:
    leaves = len(tree.leaf_starts) - 1
    for ray in range(len(origins)):
        origin = (origins[ray, 0], origins[ray, 1], origins[ray, 2])
        direction = (directions[ray, 0], directions[ray, 1], directions[ray, 2])
        best = math.inf
        for which in range(len(images)):
            p = move(images, which, origin)
            d = turn(images, which, direction)
            start = quads.quad_of(p[0], p[1], p[2], 0.0)
            slowness = quads.quad_of(_slowness(d[0]), _slowness(d[1]), _slowness(d[2]), 0.0)
            stack[0] = 1
            top = 1
            while top:
                top -= 1
                node = stack[np.uint64(top)]
                if not _ray_meets_box(tree.bounds, node, start, slowness, best):
                    continue
                if node < leaves:
                    stack[np.uint64(top)] = 2 * node
                    stack[np.uint64(top + 1)] = 2 * node + 1
                    top += 2
                    continue
                leaf = node - leaves
                for index in range(tree.leaf_starts[leaf], tree.leaf_starts[leaf + 1]):
                    best = min(best, _ray_to_triangle(tree.triangles, index, p, d, side))
        out[ray] = best

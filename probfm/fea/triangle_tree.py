"""Nearest points and ray hits on a set of triangles, through a tree of bounding boxes.

Both searches also cover images of the triangles under rigid motions, given as 4 × 4 matrices,
so that a sector stands for the whole component.
"""

import math
from typing import NamedTuple

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.fea.vectors import Vector, cross, dot, minus, times, unit, vector
from probfm.jit import entry_kernel, kernel

LEAVING, ENTERING = 1.0, -1.0  # a ray's direction against a triangle's outward normal

_LEAF_SIZE = 4
_SLACK = 0.02  # of a triangle, so that no ray slips between faces that are divided differently


class TriangleTree(NamedTuple):
    """A complete binary tree: node 1 is the root, and node n has the children 2n and 2n + 1."""

    triangles: Floats  # (triangles, 3, 3), anticlockwise seen from outside, in leaf order
    bounds: Floats  # (nodes, 2, 3)
    leaf_starts: Ints


def box_tree(low: Floats, high: Floats) -> tuple[Ints, Floats, Ints]:
    """Halve boxes along their longest spread until few are left in each leaf.

    The result is their order in the leaves, and the bounds and leaf starts of a `TriangleTree`.
    """
    count = len(low)
    levels = max(math.ceil(math.log2(count / _LEAF_SIZE)), 0)
    order, centres = np.arange(count), (low + high) / 2
    for level in range(levels):
        starts = np.arange((1 << level) + 1) * count >> level
        group, here = np.repeat(np.arange(1 << level), np.diff(starts)), centres[order]
        spread = np.maximum.reduceat(here, starts[:-1]) - np.minimum.reduceat(here, starts[:-1])
        order = order[np.lexsort((here[np.arange(count), spread.argmax(axis=1)[group]], group))]

    leaves = 1 << levels
    starts = np.arange(leaves + 1) * count >> levels
    bounds = np.zeros((2 * leaves, 2, 3))
    bounds[leaves:, 0] = np.minimum.reduceat(low[order], starts[:-1])
    bounds[leaves:, 1] = np.maximum.reduceat(high[order], starts[:-1])
    for level in reversed(range(levels)):
        children = bounds[2 << level : 4 << level].reshape(-1, 2, 2, 3)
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
    _nearest(tree, images, flat, np.empty(128, dtype=np.int64), out)
    return out[:, :3].reshape(points.shape), out[:, 3:].reshape(points.shape)


def cast(
    tree: TriangleTree, images: Floats, origins: Floats, directions: Floats, side: float
) -> Floats:
    """The distance along each ray to the first triangle that it leaves or enters by, or inf."""
    out = np.empty(len(origins))
    origins, directions = np.ascontiguousarray(origins), np.ascontiguousarray(directions)
    _cast(tree, images, origins, directions, side, np.empty(128, dtype=np.int64), out)
    return out


@kernel
def turn(image: Floats, v: Vector) -> Vector:
    return dot(vector(image[0]), v), dot(vector(image[1]), v), dot(vector(image[2]), v)


@kernel
def _turn_back(image: Floats, v: Vector) -> Vector:
    return dot(vector(image[:, 0]), v), dot(vector(image[:, 1]), v), dot(vector(image[:, 2]), v)


@kernel
def move(image: Floats, v: Vector) -> Vector:
    x, y, z = turn(image, v)
    return x + image[0, 3], y + image[1, 3], z + image[2, 3]


@kernel
def _box_distance_squared(bounds: Floats, node: int, p: Vector) -> float:
    x = max(bounds[node, 0, 0] - p[0], p[0] - bounds[node, 1, 0], 0.0)
    y = max(bounds[node, 0, 1] - p[1], p[1] - bounds[node, 1, 1], 0.0)
    z = max(bounds[node, 0, 2] - p[2], p[2] - bounds[node, 1, 2], 0.0)
    return x * x + y * y + z * z


@kernel
def _to_segment(a: Vector, b: Vector) -> Vector:
    """The point nearest the origin on the segment from a to b."""
    edge = minus(b, a)
    return minus(a, times(edge, max(min(dot(a, edge) / dot(edge, edge), 0.0), -1.0)))


@kernel
def _to_triangle(triangle: Floats, p: Vector, best: Vector) -> Vector:
    """The vector from p to a triangle, or `best` if that is shorter."""
    a, b = minus(vector(triangle[0]), p), minus(vector(triangle[1]), p)
    c = minus(vector(triangle[2]), p)
    normal = cross(minus(b, a), minus(c, a))
    height, square = dot(a, normal), dot(normal, normal)
    if height * height >= dot(best, best) * square:
        return best
    inside = True
    for start, end in ((a, b), (b, c), (c, a)):
        if dot(cross(start, end), normal) < 0.0:
            inside, candidate = False, _to_segment(start, end)
            if dot(candidate, candidate) < dot(best, best):
                best = candidate
    return times(normal, height / square) if inside else best


@kernel
def _search_nearest(tree: TriangleTree, p: Vector, best: Vector, stack: Ints) -> tuple[Vector, int]:
    """The vector to the nearest triangle and its number, or `best` and −1 if that is shorter."""
    leaves, found = len(tree.leaf_starts) - 1, -1
    stack[0], top = 1, 1
    while top:
        top -= 1
        node = stack[top]
        if _box_distance_squared(tree.bounds, node, p) >= dot(best, best):
            continue
        if node >= leaves:
            for index in range(
                tree.leaf_starts[node - leaves], tree.leaf_starts[node - leaves + 1]
            ):
                closer = _to_triangle(tree.triangles[index], p, best)
                if dot(closer, closer) < dot(best, best):
                    best, found = closer, index
        else:
            left = _box_distance_squared(tree.bounds, 2 * node, p)
            nearer = 2 * node + (_box_distance_squared(tree.bounds, 2 * node + 1, p) < left)
            stack[top], stack[top + 1] = nearer ^ 1, nearer
            top += 2
    return best, found


@entry_kernel
def _nearest(tree: TriangleTree, images: Floats, points: Floats, stack: Ints, out: Floats) -> None:
    for index in range(len(points)):
        best = normal = (1e100, 0.0, 0.0)
        for which in range(len(images)):
            image = images[which]
            p = move(image, vector(points[index]))
            if _box_distance_squared(tree.bounds, 1, p) < dot(best, best):
                offset, found = _search_nearest(tree, p, turn(image, best), stack)
                if found >= 0:
                    a, b, c = tree.triangles[found]
                    across = cross(minus(vector(b), vector(a)), minus(vector(c), vector(a)))
                    best, normal = _turn_back(image, offset), _turn_back(image, unit(across))
        out[index, 0], out[index, 1], out[index, 2] = best
        out[index, 3], out[index, 4], out[index, 5] = normal


@kernel
def _ray_meets_box(bounds: Floats, node: int, p: Vector, d: Vector, far: float) -> bool:
    near = 0.0
    for axis in range(3):
        low, high = bounds[node, 0, axis] - p[axis], bounds[node, 1, axis] - p[axis]
        if abs(d[axis]) > 1e-30:
            one, other = low / d[axis], high / d[axis]
            near, far = max(near, min(one, other)), min(far, max(one, other))
        elif low > 0.0 or high < 0.0:
            return False
    return near <= far


@kernel
def _ray_to_triangle(triangle: Floats, p: Vector, d: Vector, side: float) -> float:
    """Möller and Trumbore's (1997) intersection, from one side only."""
    a = vector(triangle[0])
    ab, ac, ap = minus(vector(triangle[1]), a), minus(vector(triangle[2]), a), minus(p, a)
    normal = cross(ab, ac)
    facing = dot(normal, d)
    if facing * side <= 1e-6 * math.sqrt(dot(normal, normal)):
        return math.inf
    twist = cross(d, ap)
    u, v, distance = dot(ac, twist) / facing, -dot(ab, twist) / facing, -dot(ap, normal) / facing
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
        best = math.inf
        for which in range(len(images)):
            p = move(images[which], vector(origins[ray]))
            d = turn(images[which], vector(directions[ray]))
            stack[0], top = 1, 1
            while top:
                top -= 1
                node = stack[top]
                if not _ray_meets_box(tree.bounds, node, p, d, best):
                    continue
                if node < leaves:
                    stack[top], stack[top + 1] = 2 * node, 2 * node + 1
                    top += 2
                    continue
                leaf = node - leaves
                for index in range(tree.leaf_starts[leaf], tree.leaf_starts[leaf + 1]):
                    best = min(best, _ray_to_triangle(tree.triangles[index], p, d, side))
        out[ray] = best

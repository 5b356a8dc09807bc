"""Find the elements that hold many points, and interpolate nodal values there."""

import math
from typing import NamedTuple

import numpy as np

from probfm.fea import polynomials
from probfm.fea.model import FeModel
from probfm.fea.triangle_tree import box_tree, move, turn
from probfm.fea.vectors import Vector, cross, dot, minus, times
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import entry_kernel, fused_kernel, hot_kernel
from probfm.numerics.compiled.quads import Quad

_BULGE = 0.06  # of an element's extent: how far a curved face may lie beyond its nodes
_INSIDE, _NEARLY_INSIDE = 1e-7, 0.04  # how far natural coordinates may be outside their element
_START = 0.3  # of each natural coordinate. In two dimensions t has no effect, and stays there.
_CLEAR = 1e-3  # and how far inside they must be for no other image to hold the point too


class SearchableMesh(NamedTuple):
    """Elements are in the order of the tree's leaves, and padded to the most nodes of any."""

    bounds: Floats  # as in a `TriangleTree`
    leaf_starts: Ints
    boxes: Floats  # (elements, 2, 3)
    types: Ints
    nodes: Ints
    geometry: Floats  # (elements, terms, 4): the coordinates as polynomials
    first_steps: Floats  # (elements, 4, 4): where `_START` lies, and the inverse Jacobian there
    sizes: Floats
    simplex_axes: Ints  # of each type
    shapes: Floats  # (types, groups of four nodes, terms, 4): the shape functions
    layers: int  # of every polynomial
    images: Floats
    planar: bool


def searchable(model: FeModel, images: Floats) -> SearchableMesh:
    most = max(len(block.type.nodes) for block in model.blocks)
    layers = max(polynomials.layers_of(block.type) for block in model.blocks)
    shapes = [polynomials.shape_polynomials(block.type, layers, most) for block in model.blocks]
    parts = []
    for index, block in enumerate(model.blocks):
        kind = block.type
        points = model.points[block.nodes]
        node_count = len(kind.nodes)
        spare = most - len(kind.nodes)
        pad = _BULGE * np.ptp(points, axis=1)
        pad += 1e-3 * pad.max(axis=1, keepdims=True)
        parts.append(
            (
                np.stack([points.min(axis=1) - pad, points.max(axis=1) + pad], axis=1),
                np.full(len(points), index),
                np.pad(block.nodes, ((0, 0), (0, spare)), "edge"),
                polynomials.in_fours(shapes[index][:, :node_count] @ points),
                kind.shortest_edges(points),
            )
        )
    columns = [np.concatenate(column) for column in zip(*parts, strict=True)]
    order, bounds, leaf_starts = box_tree(columns[0][:, 0], columns[0][:, 1])
    boxes, types, nodes, geometry, sizes = (column[order] for column in columns)
    return SearchableMesh(
        bounds=bounds,
        leaf_starts=leaf_starts,
        boxes=boxes,
        types=types,
        nodes=nodes,
        geometry=geometry,
        first_steps=_first_steps(geometry, layers),
        sizes=sizes,
        simplex_axes=np.array([block.type.simplex_axes for block in model.blocks]),
        shapes=np.stack([polynomials.by_fours(table) for table in shapes]),
        layers=layers,
        images=np.ascontiguousarray(images),
        planar=model.dimension == 2,
    )


def _first_steps(geometry: Floats, layers: int) -> Floats:
    at_start = polynomials.terms_at(layers, _START) @ geometry[..., :3]
    slopes = at_start[:, 1:]
    if layers == 1:
        slopes[:, 2, 2] = 1.0
    duals = np.cross(slopes[:, [1, 2, 0]], slopes[:, [2, 0, 1]])
    with np.errstate(divide="ignore", invalid="ignore"):  # a flat element holds no point
        duals /= (duals[:, 0] * slopes[:, 0]).sum(axis=1)[:, None, None]
    return polynomials.in_fours(np.concatenate([at_start[:, :1], duals.swapaxes(1, 2)], axis=1))


def interpolate(mesh: SearchableMesh, nodal: Floats, points: Floats) -> tuple[Floats, Ints, Ints]:
    """Interpolate nodal values at points, and return them with each point's element and image.

    A point outside the material gets NaN and −1. `nodal` must have a multiple of four columns.
    """
    return _run(mesh, nodal, points[:, None], np.empty((0, 3)), nodal.shape[1], 1)


def normal_stresses(
    mesh: SearchableMesh, nodal: Floats, groups: int, points: Floats, normals: Floats
) -> Floats:
    """Return n·σ·n for each field at `points`, (planes, …, 3), or NaN outside the material.

    A row of `nodal` starts with the stresses, as (groups of four fields, 6 components, 4).
    """
    row = points.shape[-2] if points.ndim > 3 else 1
    by_plane = points.reshape(len(points), math.prod(points.shape[1:-1]), 3)
    values = _run(mesh, nodal, by_plane, np.ascontiguousarray(normals), 4 * groups, row)[0]
    return values.reshape(*points.shape[:-1], 4 * groups)


def _run(
    mesh: SearchableMesh, nodal: Floats, points: Floats, normals: Floats, columns: int, row: int
) -> tuple[Floats, Ints, Ints]:
    count = points.shape[0] * points.shape[1]
    out = np.empty((count, columns))
    found = np.empty((count, 2), dtype=np.int64)
    stack = np.empty(128, dtype=np.int64)
    weights = np.empty(4 * mesh.shapes.shape[1])
    _interpolate(
        mesh, nodal, np.ascontiguousarray(points), normals, row, stack, weights, out, found
    )
    return out, found[:, 0], found[:, 1]


@hot_kernel
def _holds(boxes: Floats, index: int, p: Vector) -> bool:
    at = np.uint64(index)
    return (
        (boxes[at, 0, 0] <= p[0])
        & (p[0] <= boxes[at, 1, 0])
        & (boxes[at, 0, 1] <= p[1])
        & (p[1] <= boxes[at, 1, 1])
        & (boxes[at, 0, 2] <= p[2])
        & (p[2] <= boxes[at, 1, 2])
    )


@fused_kernel
def _newton_step(geometry: Floats, element: int, layers: int, natural: Vector, p: Vector) -> Vector:
    value, slope_r, slope_s, slope_t = polynomials.evaluate(geometry, element, layers, natural)
    miss = minus(p, quads.lanes(value)[:3])
    along_r = quads.lanes(slope_r)[:3]
    along_s = quads.lanes(slope_s)[:3]
    if layers == 1:
        inverse = 1.0 / (along_r[0] * along_s[1] - along_r[1] * along_s[0])
        dr = miss[0] * along_s[1] - miss[1] * along_s[0]
        return dr * inverse, (along_r[0] * miss[1] - along_r[1] * miss[0]) * inverse, 0.0
    along_t = quads.lanes(slope_t)[:3]
    normal = cross(along_s, along_t)
    twist = cross(miss, along_r)
    steps = (dot(miss, normal), -dot(twist, along_t), dot(twist, along_s))
    return times(steps, 1.0 / dot(along_r, normal))


@fused_kernel
def _first_guess(steps: Floats, element: int, p: Vector) -> Vector:
    at = 16 * element
    x, y, z = minus(p, quads.lanes(quads.load(steps, at))[:3])
    step = x * quads.load(steps, at + 4) + y * quads.load(steps, at + 8)
    return quads.lanes(_START + (step + z * quads.load(steps, at + 12)))[:3]


@hot_kernel
def _outside(natural: Vector, simplex_axes: int) -> float:
    """Return how far a point is outside its element, in natural coordinates; negative within it.

    A point just beyond a free surface is equally far outside all the elements along that surface. A
    small share of its other distances is added, so that the element directly beneath it wins.
    """
    r, s, t = natural
    total = r + (s if simplex_axes > 1 else 0.0) + (t if simplex_axes > 2 else 0.0)
    along_r = max(-r, total - 1.0)
    along_s = max(-s, s - 1.0)
    along_t = max(-t, t - 1.0)
    every = max(along_r, 0.0) + max(along_s, 0.0) + max(along_t, 0.0)
    return max(along_r, along_s, along_t) + 1e-5 * every


@hot_kernel
def _natural(mesh: SearchableMesh, element: int, p: Vector) -> tuple[Vector, float]:
    """A point's natural coordinates by Newton's method, and how far outside the element it is."""
    r, s, t = _first_guess(mesh.first_steps, element, p)
    simplex_axes = mesh.simplex_axes[np.uint64(mesh.types[np.uint64(element)])]
    for _ in range(11):
        dr, ds, dt = _newton_step(mesh.geometry, element, mesh.layers, (r, s, t), p)
        r = r + dr
        s = s + ds
        t = t + dt
        outside = _outside((r, s, t), simplex_axes)
        change = abs(dr) + abs(ds) + abs(dt)
        if change < 1e-4:
            return (r, s, t), outside
        if not change < 1e3 or outside > 2.0 * change + _NEARLY_INSIDE:
            break
    return (r, s, t), math.inf


@hot_kernel
def _search(mesh: SearchableMesh, p: Vector, likely: int, stack: Ints) -> tuple[int, Vector, float]:
    """Find the element that holds a point, or most nearly does. `likely` is tried first."""
    best = -1
    best_natural = (0.0, 0.0, 0.0)
    least = _NEARLY_INSIDE
    leaves = len(mesh.leaf_starts) - 1
    stack[0] = 1
    top = 1
    element = likely
    end = likely + 1
    first = True
    while True:
        while element < end:
            if (first or element != likely) and _holds(mesh.boxes, element, p):
                natural, outside = _natural(mesh, element, p)
                if outside < least:
                    best = element
                    best_natural = natural
                    least = outside
                if least <= _INSIDE:
                    return best, best_natural, least
            element += 1
        if top == 0:
            return best, best_natural, least
        top = top - 1
        first = False
        node = stack[top]
        if node >= leaves:
            element = mesh.leaf_starts[node - leaves]
            end = mesh.leaf_starts[node - leaves + 1]
            continue
        for child in range(2 * node, 2 * node + 2):
            stack[top] = child
            top += _holds(mesh.bounds, child, p)


@hot_kernel
def _find(
    mesh: SearchableMesh, point: Vector, likely: int, likely_image: int, stack: Ints
) -> tuple[int, int, Vector]:
    """Return a point's element, image and natural coordinates. On a cut, the first image wins."""
    element = -1
    image = -1
    natural = (0.0, 0.0, 0.0)
    least = math.inf
    for trial in range(-1 if likely_image > 0 else 0, len(mesh.images)):
        tried = likely_image if trial < 0 else trial
        x, y, z = move(mesh.images, tried, point)
        p = (x, y, 0.0 if mesh.planar else z)
        if not _holds(mesh.bounds, 1, p):
            continue
        candidate, coordinates, outside = _search(mesh, p, likely, stack)
        if candidate >= 0 and outside < least and (trial >= 0 or outside < -_CLEAR):
            element = candidate
            image = tried
            natural = coordinates
            least = outside
            if least <= _INSIDE:
                break
    return element, image, natural


@fused_kernel
def _blend(nodal: Floats, column: int, nodes: Ints, element: int, weights: Floats) -> Quad:
    total = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for node in range(nodes.shape[1]):
        at = nodes[np.uint64(element), node] * nodal.shape[1] + column
        total = total + weights[node] * quads.load(nodal, at)
    return total


@fused_kernel
def _blend_normal(
    nodal: Floats, column: int, nodes: Ints, element: int, weights: Floats, normal: Vector
) -> Quad:
    xx = yy = zz = xy = yz = xz = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    for node in range(nodes.shape[1]):
        at = nodes[np.uint64(element), node] * nodal.shape[1] + column
        weight = weights[node]
        xx = xx + weight * quads.load(nodal, at)
        yy = yy + weight * quads.load(nodal, at + 4)
        zz = zz + weight * quads.load(nodal, at + 8)
        xy = xy + weight * quads.load(nodal, at + 12)
        yz = yz + weight * quads.load(nodal, at + 16)
        xz = xz + weight * quads.load(nodal, at + 20)
    x, y, z = normal
    return x * x * xx + y * y * yy + z * z * zz + 2.0 * (x * y * xy + y * z * yz + x * z * xz)


@entry_kernel
def _interpolate(
    mesh: SearchableMesh,
    nodal: Floats,
    points: Floats,
    normals: Floats,
    row: int,
    stack: Ints,
    weights: Floats,
    out: Floats,
    found: Ints,
) -> None:
    """Fill `out` and `found`. Points form a grid with `row` columns, so the search for each starts
    in the element of its neighbour in the row before.
    """
    likely = likely_image = index = 0
    element = image = -1
    nothing = quads.quad_of(math.nan, math.nan, math.nan, math.nan)
    columns = out.shape[1]
    for plane in range(len(points)):
        before = (math.nan, math.nan, math.nan)
        for number in range(points.shape[1]):
            z = 0.0 if mesh.planar else points[plane, number, 2]
            point = (points[plane, number, 0], points[plane, number, 1], z)
            # A line round the axis of a two-dimensional model stays at one point.
            moved = (point[0] != before[0]) | (point[1] != before[1]) | (z != before[2])
            if moved:
                if index >= row and found[index - row, 0] >= 0:
                    likely = found[index - row, 0]
                    likely_image = found[index - row, 1]
                element, image, natural = _find(mesh, point, likely, likely_image, stack)
                if element >= 0:
                    likely = element
                    likely_image = image
                    first = mesh.types[element] * mesh.shapes.shape[1]
                    polynomials.set_weights(mesh.shapes, first, mesh.layers, natural, weights)
            for column in range(0, columns, 4):
                if element < 0:
                    value = nothing
                elif not moved:
                    value = quads.load(out, (index - 1) * columns + column)
                elif len(normals):
                    normal = (normals[plane, 0], normals[plane, 1], normals[plane, 2])
                    normal = turn(mesh.images, image, normal)
                    value = _blend_normal(nodal, 6 * column, mesh.nodes, element, weights, normal)
                else:
                    value = _blend(nodal, column, mesh.nodes, element, weights)
                quads.store(out, index * columns + column, value)
            found[index, 0] = element
            found[index, 1] = image
            before = point
            index = index + 1

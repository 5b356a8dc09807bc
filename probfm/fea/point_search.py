"""Find the elements that hold many points, and interpolate nodal values there."""

import math
from typing import NamedTuple

import numpy as np

from probfm.arrays import Floats, Ints
from probfm.fea.model import FeModel
from probfm.fea.tensors import normal_stress
from probfm.fea.triangle_tree import box_tree, move, turn
from probfm.fea.vectors import Vector, cross, dot, vector
from probfm.jit import entry_kernel, hot_kernel, kernel

_BULGE = 0.06  # of an element's extent: how far a curved face may lie beyond its nodes
_INSIDE, _NEARLY_INSIDE = 1e-7, 0.04  # how far natural coordinates may be outside their element


class SearchableMesh(NamedTuple):
    """Elements are in the order of the tree's leaves, and padded to the most nodes of any."""

    bounds: Floats  # as in a `TriangleTree`
    leaf_starts: Ints
    boxes: Floats  # (elements, 2, 3)
    types: Ints
    nodes: Ints
    geometry: Floats  # (elements, terms, 3): the coordinates as a polynomial
    sizes: Floats
    shapes: Ints  # for each type, its number of nodes and its simplex axes
    exponents: Ints  # (types, terms, 3)
    coefficients: Floats  # (types, terms, nodes)
    images: Floats
    planar: bool


class _Space(NamedTuple):
    stack: Ints
    powers: Floats  # (2, axes, exponents): of the natural coordinates, and their derivatives
    weights: Floats
    values: Floats


def searchable(model: FeModel, images: Floats) -> SearchableMesh:
    most, count = max(len(block.type.nodes) for block in model.blocks), len(model.blocks)
    exponents, coefficients = (
        np.zeros((count, most, 3), dtype=np.int64),
        np.zeros((count, most, most)),
    )
    parts = []
    for index, block in enumerate(model.blocks):
        kind, points = block.type, model.points[block.nodes]
        own, spare = len(kind.nodes), most - len(kind.nodes)
        exponents[index, :own], coefficients[index, :own, :own] = kind.exponents, kind.coefficients
        pad = _BULGE * np.ptp(points, axis=1)
        pad += 1e-3 * pad.max(axis=1, keepdims=True)
        ends = np.unique(
            np.stack([kind.faces, np.roll(kind.faces, 1, axis=1)], 2).reshape(-1, 2), axis=0
        )
        edges = np.linalg.norm(points[:, ends[:, 0]] - points[:, ends[:, 1]], axis=2)
        edges[edges < 1e-6 * edges.max(axis=1, keepdims=True)] = np.inf  # collapsed
        parts.append(
            (
                np.stack([points.min(axis=1) - pad, points.max(axis=1) + pad], axis=1),
                np.full(len(points), index),
                np.pad(block.nodes, ((0, 0), (0, spare))),
                np.pad(kind.coefficients @ points, ((0, 0), (0, spare), (0, 0))),
                edges.min(axis=1),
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
        sizes=sizes,
        shapes=np.array([(len(b.type.nodes), b.type.simplex_axes) for b in model.blocks]),
        exponents=exponents,
        coefficients=coefficients,
        images=np.ascontiguousarray(images),
        planar=model.dimension == 2,
    )


def interpolate(
    mesh: SearchableMesh, nodal: Floats, points: Floats, normals: Floats | None, tensors: int
) -> tuple[Floats, Ints, Ints]:
    """The values, the element and the image of each point, or NaN and −1 outside the material.

    With `normals`, of which each serves an equal run of the points, the values are the normal
    stresses of the first so many `tensors` among the nodal values.
    """
    out = np.empty((len(points), nodal.shape[1] if normals is None else tensors))
    found = np.empty((len(points), 2), dtype=np.int64)
    space = _Space(
        np.empty(128, dtype=np.int64),
        np.zeros((2, 3, 3)),
        np.empty(mesh.nodes.shape[1]),
        np.empty(nodal.shape[1] if normals is None else 6 * tensors),
    )
    planes = np.empty((0, 3)) if normals is None else np.ascontiguousarray(normals)
    _interpolate(mesh, nodal, np.ascontiguousarray(points), planes, space, out, found)
    return out, found[:, 0], found[:, 1]


@hot_kernel
def _holds(boxes: Floats, index: int, p: Vector) -> bool:
    return (
        (boxes[index, 0, 0] <= p[0])
        & (p[0] <= boxes[index, 1, 0])
        & (boxes[index, 0, 1] <= p[1])
        & (p[1] <= boxes[index, 1, 1])
        & (boxes[index, 0, 2] <= p[2])
        & (p[2] <= boxes[index, 1, 2])
    )


@hot_kernel
def _set_powers(natural: Vector, powers: Floats) -> None:
    for axis, x in enumerate(natural):
        powers[0, axis, 0], powers[0, axis, 1], powers[0, axis, 2] = 1.0, x, x * x
        powers[1, axis, 1], powers[1, axis, 2] = 1.0, 2.0 * x


@hot_kernel
def _outside(natural: Vector, simplex_axes: int) -> float:
    r, s, t = natural
    total = r + (s if simplex_axes > 1 else 0.0) + (t if simplex_axes > 2 else 0.0)
    return max(-r, -s, -t, total - 1.0, s - 1.0, t - 1.0)


@hot_kernel
def _natural(mesh: SearchableMesh, element: int, p: Vector, powers: Floats) -> tuple[Vector, float]:
    """A point's natural coordinates by Newton's method, and how far outside the element it is."""
    kind = mesh.types[element]
    r, s, t = 0.3, 0.3, 0.0 if mesh.planar else 0.3
    for iteration in range(12):
        _set_powers((r, s, t), powers)
        miss = p
        along_r = along_s = (0.0, 0.0, 0.0)
        along_t = (0.0, 0.0, 1.0 if mesh.planar else 0.0)
        for term in range(mesh.shapes[kind, 0]):
            i, j = (
                np.uint64(mesh.exponents[kind, term, 0]),
                np.uint64(mesh.exponents[kind, term, 1]),
            )
            k, geometry = np.uint64(mesh.exponents[kind, term, 2]), mesh.geometry
            g = (geometry[element, term, 0], geometry[element, term, 1], geometry[element, term, 2])
            x, y, z = powers[0, 0, i], powers[0, 1, j], powers[0, 2, k]
            miss = _plus(miss, g, -x * y * z)
            along_r = _plus(along_r, g, powers[1, 0, i] * y * z)
            along_s = _plus(along_s, g, x * powers[1, 1, j] * z)
            along_t = _plus(along_t, g, x * y * powers[1, 2, k])
        normal = cross(along_s, along_t)
        inverse = 1.0 / dot(along_r, normal)
        dr, ds = dot(miss, normal) * inverse, dot(miss, cross(along_t, along_r)) * inverse
        dt = dot(miss, cross(along_r, along_s)) * inverse
        r, s, t = r + dr, s + ds, t + dt
        outside, change = _outside((r, s, t), mesh.shapes[kind, 1]), abs(dr) + abs(ds) + abs(dt)
        if change < 1e-4:
            return (r, s, t), outside
        if not change < 1e3 or (iteration > 0 and outside > 2.0 * change + _NEARLY_INSIDE):
            break
    return (r, s, t), math.inf


@hot_kernel
def _plus(a: Vector, b: Vector, factor: float) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@kernel
def _search(
    mesh: SearchableMesh, p: Vector, likely: int, space: _Space
) -> tuple[int, Vector, float]:
    """The element that a point is least outside of. The `likely` one is tried first."""
    best, best_natural, least = -1, (0.0, 0.0, 0.0), _NEARLY_INSIDE
    leaves, stack = len(mesh.leaf_starts) - 1, space.stack
    stack[0], top, element, end, first = 1, 1, likely, likely + 1, True
    while True:
        while element < end:
            if (first or element != likely) and _holds(mesh.boxes, element, p):
                natural, outside = _natural(mesh, element, p, space.powers)
                if outside < least:
                    best, best_natural, least = element, natural, outside
                if least <= _INSIDE:
                    return best, best_natural, least
            element += 1
        if top == 0:
            return best, best_natural, least
        top, first = top - 1, False
        node = stack[top]
        if _holds(mesh.bounds, node, p):
            if node < leaves:
                stack[top], stack[top + 1] = 2 * node, 2 * node + 1
                top += 2
            else:
                element, end = mesh.leaf_starts[node - leaves], mesh.leaf_starts[node - leaves + 1]


@hot_kernel
def _evaluate(
    mesh: SearchableMesh, nodal: Floats, element: int, natural: Vector, space: _Space
) -> None:
    kind, weights, powers, values = mesh.types[element], space.weights, space.powers, space.values
    count = mesh.shapes[kind, 0]
    _set_powers(natural, powers)
    for node in range(count):
        weights[node] = 0.0
    for term in range(count):
        i, j, k = mesh.exponents[kind, term]
        value = powers[0, 0, i] * powers[0, 1, j] * powers[0, 2, k]
        for node in range(count):
            weights[node] += value * mesh.coefficients[kind, term, node]
    for column in range(len(values)):
        values[column] = 0.0
    for node in range(count):
        row, weight = np.uint64(mesh.nodes[element, node]), weights[node]
        for column in range(len(values)):
            values[column] += weight * nodal[row, column]


@entry_kernel
def _interpolate(
    mesh: SearchableMesh,
    nodal: Floats,
    points: Floats,
    normals: Floats,
    space: _Space,
    out: Floats,
    found: Ints,
) -> None:
    likely, run, values = 0, len(points) // max(len(normals), 1), space.values
    for index in range(len(points)):
        element, image, natural, least = -1, -1, (0.0, 0.0, 0.0), math.inf
        for trial in range(len(mesh.images)):
            x, y, z = move(mesh.images[trial], vector(points[index]))
            p = (x, y, 0.0 if mesh.planar else z)
            if least > _INSIDE and _holds(mesh.bounds, 1, p):
                own, own_natural, outside = _search(mesh, p, likely, space)
                if own >= 0 and outside < least:
                    element, image, natural, least = own, trial, own_natural, outside
        found[index, 0], found[index, 1] = element, image
        if element < 0:
            for column in range(out.shape[1]):
                out[index, column] = math.nan
            continue
        likely = element
        _evaluate(mesh, nodal, element, natural, space)
        if len(normals) == 0:
            for column in range(len(values)):
                out[index, column] = values[column]
            continue
        normal = turn(mesh.images[image], vector(normals[index // run]))
        for field in range(out.shape[1]):
            out[index, field] = normal_stress(values[6 * field : 6 * field + 6], normal)

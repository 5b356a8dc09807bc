"""Tell elements that have no volume by their geometry, where the files do not name their type.

Each function judges all the elements of one type together.
"""

import numpy as np

from probfm.fea.readers.ansys.elements import Elements
from probfm.numerics.arrays import Flags, Floats, Ints

_MOST_NODES = 9  # of a face, with a node that orients it
_FLAT = 1e-3  # a height, as a share of the length, that no type of solid has throughout
_WARPED = 0.05  # the same, which a facet of a curved surface may have
_OFF_MIDDLE = 0.3  # how far a mid-side node may be from its edge's middle, per length of edge


def span_nothing(elements: Elements, planar: bool) -> bool:
    """Whether each has too few nodes for a triangle, or for a tetrahedron."""
    return bool((_distinct(elements.nodes) > 0).sum(axis=1).max() < (3 if planar else 4))


def lie_on_others(elements: Elements, model: Elements, planar: bool) -> bool:
    """Whether each is a point or a line, or has only some of the nodes of another element."""
    if elements.sizes.max() > _MOST_NODES:
        return False
    nodes = elements.nodes[:, :_MOST_NODES].copy()
    oriented = np.flatnonzero(np.isin(elements.sizes, (5, 9)))
    nodes[oriented, elements.sizes[oriented] - 1] = 0
    nodes = _distinct(nodes)
    nodes = nodes[(nodes > 0).sum(axis=1) >= (3 if planar else 4)]
    others = model.nodes[model.type != elements.type[0]]
    return _within(nodes[:1], others) and _within(nodes, others)  # the first tells most solids


def are_faces(elements: Elements, labels: Ints, points: Floats, planar: bool) -> bool:
    """Whether they are surfaces or, in a planar model, lines, wherever they lie."""
    spanning = (_distinct(elements.nodes) > 0).sum(axis=1) >= (3 if planar else 4)
    elements = elements[spanning]
    if elements.sizes.max() > (3 if planar else 8):
        return False
    order = labels.argsort()
    nodes = elements.nodes[:, :8]
    places = order[np.searchsorted(labels, nodes, sorter=order).clip(max=len(labels) - 1)]
    if ((labels[places] != nodes) & (nodes > 0)).any():
        return False
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))[places]
    if planar:  # the third node of a line is its middle
        return _near_middles(points[:, :1], points[:, 1:2], points[:, 2:3], nodes[:, 2:3] > 0)
    corners = points[:, :4]
    if (elements.sizes == 8).all():
        return _near_middles(corners, np.roll(corners, -1, axis=1), points[:, 4:], nodes[:, 4:] > 0)
    return bool((elements.sizes == 4).all()) and _flat(corners)


def _distinct(nodes: Ints) -> Ints:
    """With 0 for a node that repeats."""
    nodes = np.sort(nodes, axis=1)
    nodes[:, 1:][nodes[:, 1:] == nodes[:, :-1]] = 0
    return nodes


def _within(nodes: Ints, others: Ints) -> bool:
    """Whether the distinct nodes of each row are some, but not all, of those of another."""
    from scipy.sparse import csr_array

    others = _distinct(others[np.isin(others, nodes[nodes > 0]).any(axis=1)])
    labels = np.union1d(nodes, others)

    def incidence(table: Ints) -> csr_array:
        rows, columns = np.nonzero(table)
        places = rows, np.searchsorted(labels, table[rows, columns])
        return csr_array((np.ones(len(rows), int), places), shape=(len(table), len(labels)))

    shared = (incidence(nodes) @ incidence(others).T).tocoo()
    sizes = (nodes > 0).sum(axis=1)[shared.row]
    held = (shared.data == sizes) & ((others > 0).sum(axis=1)[shared.col] > sizes)
    return len(np.unique(shared.row[held])) == len(nodes)


def _near_middles(first: Floats, second: Floats, middles: Floats, given: Flags) -> bool:
    off = np.linalg.norm(middles - (first + second) / 2, axis=2)
    return bool((off <= _OFF_MIDDLE * np.linalg.norm(second - first, axis=2))[given].all())


def _flat(corners: Floats) -> bool:
    """Quadrilaterals are flat or, on a curved surface, warped a little to either side."""
    edges = corners[:, 1:] - corners[:, :1]
    heights = np.linalg.det(edges) / np.linalg.norm(edges, axis=2).prod(axis=1)
    of_either_sign = heights.min() < 0 < heights.max()
    return bool(np.abs(heights).max() < (_WARPED if of_either_sign else _FLAT))

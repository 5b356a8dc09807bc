"""Elements for nodes that come without any: an alpha shape whose scale follows the nodes' spacing.

Delaunay's triangles or tetrahedra fill the convex hull. Those across a hole or a hollow have far
larger empty circles or spheres than their neighbours within the material, and are left out.
"""

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.errors import InputError
from probfm.fea.elements import TYPES
from probfm.fea.model import Block
from probfm.numerics.arrays import Flags, Floats, Ints

_JIGGLE = 2e-7  # of the extent: on a regular grid, Delaunay's elements would otherwise be flat
_VOID = 1.85  # how much larger than its neighbours' an empty sphere may be
_CAVITY = 1.5  # and how much larger again to make a hole that is closed all round
_LEAST_SHARE = 0.1  # of the angle around a node that is material, even at a corner


def fill_cloud(name: str, points: Floats, widest_gap: float | None) -> tuple[Block, Floats, str]:
    """The elements, the points as they were moved for them, and a warning."""
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    span = np.ptp(points, axis=0)
    dimension = 3 if span[2] > 1e-5 * span.max() else 2
    if len(np.unique(points, axis=0)) < len(points):
        raise InputError(f"{name}: some nodes lie at one place; merge them, or give fe.mesh")
    own = points[:, :dimension]
    own += _JIGGLE * span.max() * np.random.default_rng(0).random(own.shape)
    try:
        hull = scipy.spatial.Delaunay(own - own.mean(axis=0))
    except (scipy.spatial.QhullError, ValueError):
        raise InputError(f"{name}: the nodes enclose no material; give fe.mesh") from None
    nodes = hull.simplices.astype(np.int64)
    edges = own[nodes[:, 1:]] - own[nodes[:, :1]]
    volume = np.linalg.det(edges)
    radius = np.full(len(nodes), np.inf)
    edges = edges[volume != 0]
    centres = np.linalg.solve(2 * edges, (edges**2).sum(axis=2, keepdims=True))[..., 0]
    radius[volume != 0] = np.linalg.norm(centres, axis=1)
    if widest_gap:
        void = radius > widest_gap / 2
    else:
        excess = radius / _usual(own, nodes, radius, volume)[nodes].max(axis=1)
        void = _true_voids(hull.neighbors, excess / _VOID)
    nodes[volume < 0, :2] = nodes[volume < 0, 1::-1]
    nodes = nodes[~void]
    if len(np.unique(nodes)) < 0.99 * len(points):
        raise InputError(f"{name}: the nodes are too uneven; raise fe.widest_gap, or give fe.mesh")
    warning = (
        f"{name} has no elements, so the outline is inferred from the nodes. A hole or notch "
        "under four spacings of the nodes across may be filled. Check the volume."
    )
    kind = TYPES["tet4" if dimension == 3 else "tri3"]
    return Block(kind, nodes, np.arange(len(nodes)) + 1), points, warning


def _angles(corners: Floats, volume: Floats) -> Floats:
    """Half the plane or solid angle at each element's first corner (van Oosterom and Strackee)."""
    rays = corners[:, 1:] - corners[:, :1]
    lengths = np.linalg.norm(rays, axis=2)
    rays /= lengths[..., None]
    cosines = (rays.sum(axis=1) ** 2).sum(axis=1) / 2 - rays.shape[1] / 2
    return np.arctan2(np.abs(volume) / lengths.prod(axis=1), 1 + cosines)


def _usual(points: Floats, nodes: Ints, radius: Floats, volume: Floats) -> Floats:
    """The radius of the smaller elements around each node, by their share of its angle."""
    turns = range(nodes.shape[1])
    angles = np.column_stack([_angles(points[np.roll(nodes, -n, 1)], volume) for n in turns])
    owners = nodes.ravel()
    radii = np.repeat(radius, nodes.shape[1])
    order = np.lexsort((radii, owners))
    totals = np.bincount(owners, angles.ravel(), len(points))
    wanted = np.cumsum(totals) - (1 - _LEAST_SHARE) * totals
    places = np.searchsorted(np.cumsum(angles.ravel()[order]), wanted)
    return radii[order][places.clip(max=len(order) - 1)]


def _true_voids(neighbours: Ints, excess: Floats) -> Flags:
    """Of the elements that are too large, those that open to the outside or make a cavity."""
    large = ~(excess <= 1)
    element, side = np.nonzero(large[:, None] & large[neighbours] & (neighbours >= 0))
    links = scipy.sparse.coo_array(
        (np.ones(len(element)), (element, neighbours[element, side])), (len(large), len(large))
    )
    groups = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    certain = large & ((neighbours < 0).any(axis=1) | ~(excess <= _CAVITY))
    return np.isin(groups, groups[certain])

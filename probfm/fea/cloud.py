"""Mesh a cloud of nodes that comes without elements, as an alpha shape.

The Delaunay triangles or tetrahedra fill the convex hull. Those that span a hole or a hollow have a
far larger circumscribed sphere than their neighbours within the material, and are left out.
"""

import numpy as np
import scipy  # its submodules are slow to import, and load on first use

from probfm.errors import InputError
from probfm.fea.elements import TYPES
from probfm.fea.model import Block
from probfm.numerics.arrays import Flags, Floats, Ints

_JITTER = 2e-7  # of the extent: on a regular grid, Delaunay's elements would otherwise be flat
_VOID = 1.85  # how much larger than its neighbours' an empty sphere may be
_CAVITY = 1.5  # and how much larger again to make a hole that is closed all round
_LEAST_SHARE = 0.1  # of the angle around a node that is material, even at a corner


def fill_cloud(name: str, points: Floats, widest_gap: float | None) -> tuple[Block, Floats, str]:
    """Return the elements, the points after a slight random shift, and a warning for the user."""
    points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
    span = np.ptp(points, axis=0)
    dimension = 3 if span[2] > 1e-5 * span.max() else 2
    if len(np.unique(points, axis=0)) < len(points):
        raise InputError(f"{name}: some nodes lie at one place; merge them, or give fe.mesh")
    coordinates = points[:, :dimension]
    coordinates += _JITTER * span.max() * np.random.default_rng(0).random(coordinates.shape)
    try:
        hull = scipy.spatial.Delaunay(coordinates - coordinates.mean(axis=0))
    except (scipy.spatial.QhullError, ValueError):
        raise InputError(f"{name}: the nodes enclose no material; give fe.mesh") from None
    nodes = hull.simplices.astype(np.int64)
    edges = coordinates[nodes[:, 1:]] - coordinates[nodes[:, :1]]
    volume = np.linalg.det(edges)
    radius = np.full(len(nodes), np.inf)
    edges = edges[volume != 0]
    centres = np.linalg.solve(2 * edges, (edges**2).sum(axis=2, keepdims=True))[..., 0]
    radius[volume != 0] = np.linalg.norm(centres, axis=1)
    if widest_gap:
        void = radius > widest_gap / 2
    else:
        excess = radius / _typical_radius(coordinates, nodes, radius, volume)[nodes].max(axis=1)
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
    """Return half the plane or solid angle at each element's first corner.

    For unit edge vectors a, b and c, tan(Ω/2) = |a·(b × c)| / (1 + a·b + b·c + c·a) (van Oosterom
    and Strackee 1983).
    """
    rays = corners[:, 1:] - corners[:, :1]
    lengths = np.linalg.norm(rays, axis=2)
    rays /= lengths[..., None]
    cosines = (rays.sum(axis=1) ** 2).sum(axis=1) / 2 - rays.shape[1] / 2
    return np.arctan2(np.abs(volume) / lengths.prod(axis=1), 1 + cosines)


def _typical_radius(points: Floats, nodes: Ints, radius: Floats, volume: Floats) -> Floats:
    """Return the circumradius that is typical of the material around each node.

    It is a low quantile over the node's elements, each weighted by its angle at the node.
    """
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
    """Flag the oversized elements that are joined to the outside or to a large cavity."""
    large = ~(excess <= 1)
    element, side = np.nonzero(large[:, None] & large[neighbours] & (neighbours >= 0))
    links = scipy.sparse.coo_array(
        (np.ones(len(element)), (element, neighbours[element, side])), (len(large), len(large))
    )
    groups = scipy.sparse.csgraph.connected_components(links, directed=False)[1]
    certain = large & ((neighbours < 0).any(axis=1) | ~(excess <= _CAVITY))
    return np.isin(groups, groups[certain])

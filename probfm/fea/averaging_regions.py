"""Find the elements of the regions within which a solver has averaged its nodal values."""

import numpy as np

from probfm.fea.mesh import Mesh
from probfm.numerics.arrays import Flags, Floats, Ints


def regions_of_elements(mesh: Mesh, levels: Floats, names: list[str]) -> Ints:
    """The region of each element: the set of that name, or else that which has its corners.

    `levels` is (regions, nodes): the size of the value that a region gives a node, or NaN.
    """
    listed = ~np.isnan(levels)
    covered = np.array([_at_corners(mesh, np.add, own.astype(np.uint8)) for own in listed])
    fits = covered == covered.max(axis=0)
    sets = {name.casefold(): members for name, members in mesh.sets.items()}
    for region, name in enumerate(names):
        if name.casefold() in sets:
            _narrow(fits, region, np.isin(mesh.elements.labels, sets[name.casefold()]))

    # A thin layer has all its corners in the region around it too.
    doubtful = (fits.sum(axis=0) > 1) & covered.any(axis=0)
    if doubtful.any():
        _by_bodies(mesh, fits)
        _by_unclaimed_nodes(mesh, fits, listed)
        highest = [_at_corners(mesh, np.fmax, own) for own in np.nan_to_num(levels)]
        return np.where(fits, highest, -np.inf).argmax(axis=0)
    return fits.argmax(axis=0)


def _at_corners(mesh: Mesh, reduce: np.ufunc, at_nodes: np.ndarray) -> np.ndarray:
    at_rows = at_nodes[mesh.node_of_row]
    corners = [block.nodes[:, : len(block.type.vertices)] for block in mesh.blocks]
    return np.concatenate([reduce.reduce(at_rows[own], axis=1) for own in corners])


def _narrow(fits: Flags, region: int, elements: Flags) -> None:
    """Leave these elements only this region, if it is among those that fit them."""
    elements = elements & fits[region]
    fits[:, elements] = False
    fits[region, elements] = True


def _by_bodies(mesh: Mesh, fits: Flags) -> None:
    for body in range(len(mesh.bodies)):
        own = mesh.elements.bodies == body
        regions = np.flatnonzero(fits[:, own].all(axis=1))
        if len(regions) == 1:
            _narrow(fits, regions[0], own)


def _by_unclaimed_nodes(mesh: Mesh, fits: Flags, listed: Flags) -> None:
    """A region lists a node only if one of its own elements has it."""
    sure = fits.sum(axis=0) == 1
    wants = np.zeros_like(fits)
    for region, own in enumerate(listed):
        unclaimed = own.copy()
        unclaimed[mesh.node_of_row[mesh.rows_of(sure & fits[region])]] = False
        wants[region] = fits[region] & _at_corners(mesh, np.logical_or, unclaimed)
    wanted = wants.any(axis=0)
    fits[:, wanted] = wants[:, wanted]

"""Find the elements of the regions within which a solver has averaged its nodal values."""

import numpy as np

from probfm.fea.mesh import Mesh
from probfm.numerics.arrays import Flags, Floats, Ints


def regions_of_elements(mesh: Mesh, levels: Floats, names: list[str]) -> Ints:
    """Return the averaging region of each element.

    An element belongs to the region that is named after its set, or else to the region that lists
    most of its corner nodes. A tie that nothing else settles goes to the region with the higher
    values, which is the safe choice. `levels` is (regions, nodes): the value that a region gives a
    node, or NaN.
    """
    listed = ~np.isnan(levels)
    covered = np.array(
        [_at_corners(mesh, np.add, at_nodes.astype(np.uint8)) for at_nodes in listed]
    )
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
        highest = [_at_corners(mesh, np.fmax, at_nodes) for at_nodes in np.nan_to_num(levels)]
        return np.where(fits, highest, -np.inf).argmax(axis=0)
    return fits.argmax(axis=0)


def _at_corners(mesh: Mesh, reduce: np.ufunc, at_nodes: np.ndarray) -> np.ndarray:
    at_rows = at_nodes[mesh.node_of_row]
    corners = [block.nodes[:, : len(block.type.vertices)] for block in mesh.blocks]
    return np.concatenate([reduce.reduce(at_rows[nodes], axis=1) for nodes in corners])


def _narrow(fits: Flags, region: int, elements: Flags) -> None:
    """Assign these elements to this region, wherever it is among their candidates."""
    elements = elements & fits[region]
    fits[:, elements] = False
    fits[region, elements] = True


def _by_bodies(mesh: Mesh, fits: Flags) -> None:
    """Assign a whole body to a region if no other region fits all of its elements."""
    for body in range(len(mesh.bodies)):
        in_body = mesh.elements.bodies == body
        regions = np.flatnonzero(fits[:, in_body].all(axis=1))
        if len(regions) == 1:
            _narrow(fits, regions[0], in_body)


def _by_unclaimed_nodes(mesh: Mesh, fits: Flags, listed: Flags) -> None:
    """Settle ties by the rule that a region lists a node only if one of its elements has it."""
    sure = fits.sum(axis=0) == 1
    wants = np.zeros_like(fits)
    for region, in_region in enumerate(listed):
        unclaimed = in_region.copy()
        unclaimed[mesh.node_of_row[mesh.rows_of(sure & fits[region])]] = False
        wants[region] = fits[region] & _at_corners(mesh, np.logical_or, unclaimed)
    wanted = wants.any(axis=0)
    fits[:, wanted] = wants[:, wanted]

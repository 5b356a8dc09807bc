"""Find elements that lie on other elements, and so would count their volume twice."""

import numpy as np

from probfm.fea.mesh import Mesh
from probfm.numerics.arrays import Ints

_SAME_PLACE = 5e-3  # of an element's shortest edge
_SKEW = np.array([0.5377, 0.7219, 0.4356])  # a direction along which no regular mesh repeats


def coincident_elements(mesh: Mesh) -> Ints:
    """Return the pairs of chosen elements that have the same centre, the lower label first.

    The centres are sorted along one skew direction, so that only near neighbours need be compared.
    """
    chosen = np.flatnonzero(mesh.elements.chosen)
    centres = mesh.centres()[chosen]
    sizes = np.concatenate([b.type.shortest_edges(mesh.points[b.nodes]) for b in mesh.blocks])
    order = (centres @ _SKEW).argsort(kind="stable")
    centres = centres[order]
    elements = chosen[order]
    place = centres @ _SKEW
    reach = _SAME_PLACE * sizes[elements]

    pairs = [np.empty((0, 2), dtype=np.int64)]
    first = np.arange(len(elements) - 1)
    lag = 1
    while len(first := first[place[first + lag] - place[first] <= reach[first]]):
        distance = np.linalg.norm(centres[first + lag] - centres[first], axis=1)
        same = first[distance <= np.minimum(reach[first], reach[first + lag])]
        pairs.append(np.column_stack([elements[same], elements[same + lag]]))
        lag += 1
        first = first[first + lag < len(elements)]
    found = np.concatenate(pairs)
    return np.take_along_axis(found, mesh.elements.labels[found].argsort(axis=1), axis=1)

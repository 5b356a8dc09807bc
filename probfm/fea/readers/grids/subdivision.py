"""Replace cells of a higher order by quadratic elements, as many as their fields need.

Every cell of the mesh is halved equally often, because a face that met several smaller ones would
count as a free surface.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from probfm.fea.readers.grids.arrays import peak
from probfm.fea.readers.grids.kinds import LINEAR, QUADRATIC, Kind
from probfm.fea.readers.grids.seams import Field
from probfm.numerics.arrays import Floats, Ints

TOLERANCE = 1e-3  # of a field's peak, and of a cell's size

_MOST_HALVINGS = 3
_MOST_ELEMENTS = 200_000  # unless the first halving makes more
_MOST_PROBES = 200
_CHUNK = 4096  # cells

# The parts of a halved simplex or pyramid. Each corner lies between two corners of the whole.
_PARTS = {
    "tri": ("00 01 02", "01 11 12", "02 12 22", "01 12 02"),
    "tet": (
        *("00 01 02 03", "01 11 12 13", "02 12 22 23", "03 13 23 33"),
        *("01 02 03 13", "01 12 02 13", "02 03 13 23", "02 13 12 23"),
    ),
    "pyramid": (
        *("00 01 02 03 04", "01 11 12 02 14", "02 12 22 23 24", "03 02 23 33 34"),
        *("04 14 24 34 44", "04 34 24 14 02"),
        *("01 02 04 14", "12 02 14 24", "23 02 24 34", "03 02 34 04"),
    ),
}


@dataclass(frozen=True)
class Template:
    """The elements that stand for one cell."""

    points: Floats  # in the cell's natural coordinates, those of fewer halvings first
    depths: Ints  # how many halvings of the cell's edges lead to each
    elements: Sequence[tuple[Kind, Ints]]  # each with its nodes among the points


def _halves(shape: str) -> list[tuple[str, Floats]]:
    """The shape and the corners of each part."""
    corners = LINEAR[shape].nodes
    if shape in ("quad", "brick"):
        return [(shape, (corner + corners) / 2) for corner in corners]
    if shape == "wedge":
        return [
            (shape, np.vstack([base + np.array([0, 0, z]) for z in heights]))
            for _, base in _halves("tri")
            for heights in ((0, 0.5), (0.5, 1))
        ]
    parts = [[[int(i) for i in pair] for pair in part.split()] for part in _PARTS[shape]]
    return [(shape if len(p) == len(corners) else "tet", corners[p].mean(axis=1)) for p in parts]


@cache
def _parts(shape: str, halvings: int) -> list[tuple[str, Floats]]:
    if not halvings:
        return [(shape, LINEAR[shape].nodes)]
    return [
        (inner, LINEAR[outer].weights(corners) @ outer_corners)
        for outer, outer_corners in _parts(shape, halvings - 1)
        for inner, corners in _halves(outer)
    ]


@cache
def template_of(kind: Kind, halvings: int) -> Template:
    parts = _parts(kind.shape, halvings)
    kinds = [kind if kind.is_element and not halvings else QUADRATIC[shape] for shape, _ in parts]
    nodes = [
        LINEAR[part.shape].weights(part.nodes) @ corners
        for part, (_, corners) in zip(kinds, parts, strict=True)
    ]
    finest = 2 << halvings
    lattice = np.rint(np.vstack(nodes) * finest).astype(np.int64)
    depths = sum((lattice % (finest >> k)).any(axis=1) for k in range(halvings + 1))
    # The middles of a cell's edges come before those of its faces, which only a halved one has.
    is_edge = (lattice[:, None] == QUADRATIC[kind.shape].nodes * finest).all(axis=2).any(axis=1)
    rows = np.column_stack([depths + ~is_edge, lattice])
    distinct, indices = np.unique(rows, axis=0, return_inverse=True)
    by_part = np.split(indices.ravel(), np.cumsum([len(part) for part in nodes])[:-1])
    return Template(
        distinct[:, 1:] / finest, distinct[:, 0], list(zip(kinds, by_part, strict=True))
    )


@cache
def _misfits(kind: Kind, halvings: int) -> Floats:
    """Return the elements' error at some points (rows), for a unit value at each node (columns)."""
    template = template_of(kind, halvings)
    rows = []
    weights = kind.weights(template.points)
    for element, nodes in template.elements:
        probes = template_of(element, 1).points
        places = LINEAR[element.shape].weights(probes) @ template.points[nodes[: element.corners]]
        rows.append(kind.weights(places) - element.weights(probes) @ weights[nodes])
    misfits = np.vstack(rows)
    misfits = misfits[np.abs(misfits).max(axis=1) > 1e-9]
    return misfits[np.random.default_rng(0).permutation(len(misfits))[:_MOST_PROBES]]


def _largest(kind: Kind, halvings: int, nodes: Ints, values: Floats) -> Floats:
    """The largest misfit of a field in each cell. Where it has gaps, that is 0."""
    misfits = _misfits(kind, halvings)
    values = np.where(np.isfinite(values), values, np.nan)
    largest = [
        np.nan_to_num(np.abs(misfits @ values[nodes[start : start + _CHUNK]])).max(
            (1, 2), initial=0
        )
        for start in range(0, len(nodes), _CHUNK)
    ]
    return np.concatenate(largest)


def misfit(
    cells: Sequence[tuple[Kind, Ints]],
    halvings: int,
    points: Floats,
    quantities: Sequence[Sequence[Field]],
) -> float:
    """Return the largest error, as a share of a cell's size or of a quantity's highest peak."""
    cells = [(kind, nodes) for kind, nodes in cells if not kind.is_element]
    shares = [0.0]
    for kind, nodes in cells:
        sizes = np.ptp(points[nodes[:, : kind.corners]], axis=1).max(axis=1)
        shares.append((_largest(kind, halvings, nodes, points) / sizes.clip(min=1e-300)).max())
    for fields in quantities if cells else ():
        highest = worst = 0.0
        for values in (field() for field in fields):
            highest = max(highest, peak(values))
            worst = max(worst, *(_largest(k, halvings, n, values).max() for k, n in cells))
        shares.append(worst / highest if highest else 0.0)
    return float(max(shares))


def most_halvings(cells: Sequence[tuple[Kind, Ints]]) -> int:
    if all(kind.is_element for kind, _ in cells):
        return 0
    count = sum(len(nodes) for _, nodes in cells)
    parts = 2 ** cells[0][0].dimension
    fitting = [n for n in range(_MOST_HALVINGS + 1) if count * parts**n <= _MOST_ELEMENTS]
    return max([1, *fitting])

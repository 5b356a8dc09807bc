"""Kinds of cell: where their nodes lie, and the polynomial that they interpolate.

Natural coordinates run from 0 to 1, and a pyramid's apex is at (0, 0, 1). Nodes are in VTK's order.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import product

import numpy as np
from numpy.polynomial.legendre import legvander

from probfm.fea.elements import TYPES
from probfm.numerics.arrays import Floats

Terms = Callable[[Floats], Floats]  # from points to the value of each term there


@dataclass(frozen=True, eq=False)
class Kind:
    shape: str
    nodes: Floats
    terms: Terms

    @property
    def name(self) -> str:
        return f"{self.shape}{len(self.nodes)}"

    @property
    def dimension(self) -> int:
        return 2 if self.shape in ("tri", "quad") else 3

    @property
    def corners(self) -> int:
        return len(LINEAR[self.shape].nodes)

    @property
    def is_element(self) -> bool:
        """Whether probfm has an element of this kind."""
        return self in (LINEAR[self.shape], QUADRATIC[self.shape])

    @cached_property
    def _coefficients(self) -> Floats:
        return np.asarray(np.linalg.inv(self.terms(self.nodes)))

    def weights(self, points: Floats) -> Floats:
        """The shape function of each node (columns) at some natural coordinates (rows)."""
        return self.terms(points) @ self._coefficients


def polynomial(exponents: Iterable[Sequence[int]]) -> Terms:
    """Legendre's polynomials span the same as powers, and stay distinct at a high order."""
    powers = np.array(list(exponents))

    def terms(points: Floats) -> Floats:
        along = legvander(2 * points - 1, int(powers.max()))
        return along[:, 0, powers[:, 0]] * along[:, 1, powers[:, 1]] * along[:, 2, powers[:, 2]]

    return terms


def _element(name: str) -> Kind:
    element = TYPES[name]
    return Kind(name.rstrip("0123456789"), element.nodes, polynomial(element.exponents.tolist()))


def _centres(kind: Kind, groups: str) -> Floats:
    """The nodes of a kind, and the centres of some groups of its corners."""
    more = [kind.nodes[[int(i) for i in group]].mean(axis=0) for group in groups.split()]
    return np.vstack([kind.nodes, more])


def _pyramid_terms(count: int, points: Floats) -> Floats:
    """Rational terms that are polynomials on each face. The last five are VTK's bubbles."""
    x, y, z = points.T
    side = 1 - z
    u, v = (np.divide(axis, side, out=0 * axis, where=side > 0) for axis in (x, y))
    linear = [side**0, x, y, z, x * v]
    quadratic = [x * x, y * y, z * z, x * y, x * z, y * z, x * x * v, y * y * u, x * y * u * v]
    faces = [
        along * (side - along) * z * towards * (2 * towards - 1)
        for along, towards in ((x, v), (x, 1 - v), (y, u), (y, 1 - u))
    ]
    inside = x * (1 - u) * v * (1 - v) * z
    return np.column_stack([*linear, *quadratic, *faces, inside][:count])


def _pyramid(nodes: Floats) -> Kind:
    return Kind("pyramid", nodes, partial(_pyramid_terms, len(nodes)))


def _triangle7_terms(points: Floats) -> Floats:
    x, y, _ = points.T
    return np.column_stack([QUADRATIC["tri"].terms(points), x * y * (1 - x - y)])


def _tetrahedron15_terms(points: Floats) -> Floats:
    shares = np.column_stack([points, 1 - points.sum(axis=1)])
    faces = [np.delete(shares, corner, axis=1).prod(axis=1) for corner in range(4)]
    return np.column_stack([QUADRATIC["tet"].terms(points), *faces, shares.prod(axis=1)])


def _extruded(base: Terms, order: int) -> Terms:
    return lambda points: np.hstack([base(points) * points[:, 2:] ** k for k in range(order + 1)])


def _with_centres(shape: str, groups: str, terms: Terms) -> Kind:
    return Kind(shape, _centres(QUADRATIC[shape], groups), terms)


LINEAR = {kind.shape: kind for kind in map(_element, ("tri3", "quad4", "tet4", "wedge6", "brick8"))}
QUADRATIC = {
    kind.shape: kind for kind in map(_element, ("tri6", "quad8", "tet10", "wedge15", "brick20"))
}
LINEAR["pyramid"] = _pyramid(np.vstack([LINEAR["quad"].nodes, [0, 0, 1]]))
QUADRATIC["pyramid"] = _pyramid(_centres(LINEAR["pyramid"], "01 12 23 30 04 14 24 34"))

_BIQUADRATIC = polynomial(product(range(3), range(3), [0]))
_WEDGE_SIDES = "0143 1254 2035"
_BRICK_SIDES = "0374 1265 0154 3267"
_PYRAMID14 = _pyramid(_centres(QUADRATIC["pyramid"], "0123"))
_PYRAMID_CENTRE = [3 / 8, 3 / 8, 1 / 4]

KINDS = {
    kind.name: kind
    for kind in (
        *LINEAR.values(),
        *QUADRATIC.values(),
        _with_centres("tri", "012", _triangle7_terms),
        Kind("quad", _centres(LINEAR["quad"], "01 23"), polynomial(product(range(3), [0, 1], [0]))),
        _with_centres("quad", "0123", _BIQUADRATIC),
        _with_centres("tet", "012 013 123 023 0123", _tetrahedron15_terms),
        Kind("wedge", QUADRATIC["wedge"].nodes[:12], _extruded(QUADRATIC["tri"].terms, 1)),
        _with_centres("wedge", _WEDGE_SIDES, _extruded(QUADRATIC["tri"].terms, 2)),
        _with_centres("wedge", f"012 345 {_WEDGE_SIDES} 012345", _extruded(_triangle7_terms, 2)),
        _with_centres("brick", _BRICK_SIDES, _extruded(QUADRATIC["quad"].terms, 2)),
        _with_centres("brick", f"{_BRICK_SIDES} 0123 4567 01234567", _extruded(_BIQUADRATIC, 2)),
        _PYRAMID14,
        _pyramid(np.vstack([_centres(_PYRAMID14, "014 124 234 304"), _PYRAMID_CENTRE])),
    )
}

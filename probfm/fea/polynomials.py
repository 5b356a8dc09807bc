"""Polynomials in an element's natural coordinates r, s and t, evaluated four at a time.

One set of terms serves every type of element: eight terms in r and s form a layer, and there is a
layer for each power of t. Four polynomials are stored side by side as a group, so that one vector
instruction serves all four.
"""

import numpy as np

from probfm.fea.elements import ElementType
from probfm.fea.vectors import Vector
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled import quads
from probfm.numerics.compiled.jit import fused_kernel, hot_kernel
from probfm.numerics.compiled.quads import Quad

_POWERS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (2, 0), (2, 1)]  # of r and s
LAYER = 4 * len(_POWERS)  # numbers in one layer of four polynomials


def in_fours(values: Floats) -> Floats:
    """The values, contiguous, with zeros added to make the last axis a multiple of four."""
    padded = np.zeros((*values.shape[:-1], -(-values.shape[-1] // 4) * 4))
    padded[..., : values.shape[-1]] = values
    return padded


def layers_of(kind: ElementType) -> int:
    return int(kind.exponents[:, 2].max()) + 1


def shape_polynomials(kind: ElementType, layers: int, nodes: int) -> Floats:
    """(terms, nodes): each node's shape function, and zero for any further nodes."""
    factors = np.zeros((layers * len(_POWERS), nodes))
    rows = [t * len(_POWERS) + _POWERS.index((r, s)) for r, s, t in kind.exponents.tolist()]
    factors[rows, : len(kind.nodes)] = kind.coefficients
    return factors


def terms_at(layers: int, x: float) -> Floats:
    """(4, terms): each term where r = s = t = x, and its slopes along r, s and t."""
    powers = np.array([(r, s, t) for t in range(layers) for r, s in _POWERS])
    values = x ** powers.sum(axis=1)
    return np.vstack([values, powers.T * values / x])


def by_fours(factors: Floats) -> Floats:
    """Rearrange (terms, polynomials) into (groups, terms, 4), as `evaluate` reads them."""
    return np.ascontiguousarray(in_fours(factors).reshape(len(factors), -1, 4).swapaxes(0, 1))


@fused_kernel
def evaluate(
    table: Floats, group: int, layers: int, natural: Vector
) -> tuple[Quad, Quad, Quad, Quad]:
    """Return the four polynomials of `table[group]`, and their slopes along r, s and t."""
    r, s, t = natural
    value = along_r = along_s = along_t = quads.quad_of(0.0, 0.0, 0.0, 0.0)
    at = (group + 1) * layers * LAYER
    for _ in range(layers):
        at -= LAYER
        # The layer is a + b r + c r², where a and b are parabolas in s, and c is a line.
        a2 = s * quads.load(table, at + 8)
        b2 = s * quads.load(table, at + 20)
        a1 = quads.load(table, at + 4) + a2
        b1 = quads.load(table, at + 16) + b2
        c1 = quads.load(table, at + 28)
        a = quads.load(table, at) + s * a1
        b = quads.load(table, at + 12) + s * b1
        cr = r * (quads.load(table, at + 24) + s * c1)
        along_t = t * along_t + value
        along_s = t * along_s + ((a1 + a2) + r * ((b1 + b2) + r * c1))
        along_r = t * along_r + (b + cr + cr)
        value = t * value + (a + r * (b + cr))
    return value, along_r, along_s, along_t


@hot_kernel
def set_weights(shapes: Floats, first: int, layers: int, natural: Vector, weights: Floats) -> None:
    """Fill `weights` with the shape functions at a point. Their first group is `first`."""
    for group in range(len(weights) >> 2):
        quads.store(weights, 4 * group, evaluate(shapes, first + group, layers, natural)[0])

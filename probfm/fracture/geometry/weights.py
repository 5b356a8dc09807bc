"""Weight functions: how much the stress at each point of a crack's face adds to K at a tip.

    K = K₁ × ∫ w σ dA / ∫ w dA,    w = √(1 − ρ²) / l²

K₁ is the tip's K under unit uniform stress, and σ the stress of the uncracked part normal to the
face. ρ is a point's elliptical radius, which is 1 on the crack front, and l is its distance to the
tip. This w is exact for a circle (Galin 1946), and approximate for an ellipse. The face of a
surface or corner crack is mirrored in its free surfaces to make a whole ellipse.

The stress is known at nodes u = x/a and v = y/c, and is interpolated between them. Each function
integrates w against that interpolation, and returns every node's share. The shares sum to 1.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from probfm.numerics.arrays import Floats

LOG_ASPECT_STEP = np.log(2) / 4
LOG_ASPECTS = LOG_ASPECT_STEP * np.arange(-16, 17)


def _gauss(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """The points and weights of a Gauss rule on each interval."""
    points, weights = np.polynomial.legendre.leggauss(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + points)).ravel(), (half * weights).ravel()


@cache
def _quarter_turn() -> tuple[Floats, Floats]:
    """A quadrature rule for angles from 0 to π/2, with closely spaced points at both ends."""
    half = np.concatenate([[0], np.geomspace(5e-4, 0.2, 9), np.linspace(0.2, np.pi / 4, 4)[1:]])
    return _gauss(np.append(half, np.pi / 2 - half[-2::-1]), 3)


def _interpolation(nodes: Floats, points: Floats) -> Floats:
    """Each node's factor in the value at each point, along a new last axis.

    Nodes that start at 0 stand for both signs. The value is a parabola through an interval and the
    node inside it, or a straight line where the nodes are too far apart for that.
    """
    if len(nodes) == 1:
        return np.ones((*points.shape, 1))
    centre = int(np.flatnonzero(nodes == 0)[0])
    positive_nodes = nodes[centre:]
    size = np.abs(points).ravel()
    low = np.searchsorted(positive_nodes, size, side="right").clip(1, len(positive_nodes) - 1) - 1
    inner = np.maximum(low - 1, 0)
    x0 = positive_nodes[inner]
    x1 = positive_nodes[low]
    x2 = positive_nodes[low + 1]
    curved = (x2 < 2.01 * x1) & (low > 0)
    bend = np.divide((size - x1) * (size - x2), x2 - x0, out=np.zeros_like(size), where=curved)
    before = bend / np.where(curved, x1 - x0, 1)
    after = (size - x1 + bend) / (x2 - x1)
    side = np.where((points.ravel() < 0) & (centre > 0), -1, 1)
    factors = np.zeros((len(size), len(nodes)))
    rows = np.arange(len(size))
    factors[rows, centre + side * inner] = before
    factors[rows, centre + side * low] += 1 - before - after
    factors[rows, centre + side * (low + 1)] = after
    return factors.reshape(*points.shape, len(nodes))


def _at_tip(along: Floats, across: Floats, log_aspects: Floats) -> Floats:
    """The nodes' shares as (aspects, along, across), for the tip at along = 1.

    An aspect is the semi-axis that ends at this tip over the other one.
    """
    quarter, quarter_weights = _quarter_turn()
    angle = np.append(-quarter, quarter)
    angle_weights = np.tile(quarter_weights, 2)
    # A ray from the tip of the unit circle is a chord of length L. At the distance L sin²θ along
    # it, the weight times the element of area is 2 L cos²θ dθ dφ.
    chord = 2 * np.cos(angle)[:, None]
    share = np.sin(quarter) ** 2
    weight = chord * (1 - share) * quarter_weights
    first = _interpolation(along, 1 - chord * share * np.cos(angle)[:, None])
    second = _interpolation(across, chord * share * np.sin(angle)[:, None])
    rays = np.einsum("ar,ari,arj->aij", weight, first, second, optimize=True)
    # Stretching the circle into an ellipse changes the distance by a factor for each ray.
    stretch = np.exp(2 * log_aspects)[:, None] * np.cos(angle) ** 2 + np.sin(angle) ** 2
    shares = np.einsum("sa,aij->sij", angle_weights / stretch, rays)
    return shares / shares.sum(axis=(1, 2), keepdims=True)


def ellipse_weights(u: Floats, v: Floats) -> tuple[Floats, Floats]:
    """The nodes' shares for the tips at u = 1 and at v = 1, each as (`LOG_ASPECTS`, u, v)."""
    return _at_tip(u, v, LOG_ASPECTS), _at_tip(v, u, -LOG_ASPECTS).swapaxes(1, 2)


def line_weights(nodes: Floats, weight: Callable[[Floats], Floats]) -> Floats:
    """The nodes' shares of a weight function of one coordinate, which may be singular at ±1."""
    angle, rule = _quarter_turn()
    points = np.sin(angle)
    rule = rule * np.cos(angle)
    if nodes[0] < 0:
        points = np.append(-points, points)
        rule = np.tile(rule, 2)
    shares = (rule * weight(points)) @ _interpolation(nodes, points)
    return shares / shares.sum()

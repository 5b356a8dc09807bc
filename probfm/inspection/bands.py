"""Divide the radius into a few bands, each with one limit that holds throughout it."""

import numpy as np

from probfm.numerics.arrays import Floats

_MOST_BORDERS = 60


def best_borders(
    inner: Floats, outer: Floats, limits: Floats, volumes: Floats, bands: int
) -> Floats:
    """The radii between the bands, in round millimetres.

    Each voxel reaches from `inner` to `outer`, and a band has the least limit of those that reach
    into it. The borders make the mean logarithm of the bands' limits over the volume the largest.
    """
    span = (outer.max() - inner.min()) * 1e3
    step = next(n for n in (1, 2, 5, 10, 20, 50, 100, span) if span <= n * _MOST_BORDERS) / 1e3
    steps = np.arange(np.floor(inner.min() / step + 1e-3) + 1, np.ceil(outer.max() / step - 1e-3))
    edges = np.concatenate([[-np.inf], step * steps, [np.inf]])
    logs = np.log(limits.clip(1e-9, 1e3))
    count = len(edges) - 1
    least = [
        logs[reach_into(inner, outer, *edges[n : n + 2])].min(initial=9.0) for n in range(count)
    ]
    below = np.append(0, np.histogram((inner + outer) / 2, edges, weights=volumes)[0].cumsum())

    # The best score of the slices before each edge, and its borders, with ever more bands.
    best: list[tuple[float, list[int]]] = [(0.0, []), *[(-np.inf, [])] * count]
    for _ in range(bands):
        before = list(best)
        for end in range(1, count + 1):
            for start in range(end):
                score = before[start][0] + min(least[start:end]) * (below[end] - below[start])
                if score > best[end][0] + 1e-3 * below[-1]:  # a further band must gain something
                    best[end] = score, [*before[start][1], start]
    return edges[best[-1][1][1:]]


def reach_into(inner: Floats, outer: Floats, low: float, high: float) -> np.ndarray:
    slack = 1e-3 * (outer - inner)
    return (inner + slack < high) & (outer - slack > low)

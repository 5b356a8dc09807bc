"""Divide the radius into a few bands, each with one allowable flaw size that holds throughout."""

from typing import NamedTuple

import numpy as np

from probfm.numerics.arrays import Flags, Floats

_MOST_BORDERS = 60  # candidates, of which the best are chosen
_LEAST_GAIN = 1e-3  # in the mean logarithm of the limit, which a further band must bring


class _Division(NamedTuple):
    score: float
    starts: list[int]  # the edge at which each band starts


def best_borders(
    inner: Floats, outer: Floats, limits: Floats, volumes: Floats, bands: int
) -> Floats:
    """The radii between the bands, in metres, at round numbers of millimetres.

    Each voxel reaches from the radius `inner` to `outer`, and a band has the smallest limit of the
    voxels that reach into it. Dynamic programming finds the borders that maximise the sum over the
    bands of volume × ln(limit).
    """
    span = (outer.max() - inner.min()) * 1e3
    step = next(n for n in (1, 2, 5, 10, 20, 50, 100, span) if span <= n * _MOST_BORDERS) / 1e3
    steps = np.arange(np.floor(inner.min() / step + 1e-3) + 1, np.ceil(outer.max() / step - 1e-3))
    edges = np.concatenate([[-np.inf], step * steps, [np.inf]])
    logs = np.log(limits.clip(1e-9, 1e3))
    count = len(edges) - 1
    least_logs = [
        logs[reach_into(inner, outer, *edges[n : n + 2])].min(initial=9.0) for n in range(count)
    ]
    slice_volumes, _ = np.histogram((inner + outer) / 2, edges, weights=volumes)
    volume_below = np.append(0, slice_volumes.cumsum())

    # The best division of the slices before each edge. Each round allows one band more.
    best = [_Division(0.0, []), *[_Division(-np.inf, [])] * count]
    for _ in range(bands):
        before = list(best)
        for end in range(1, count + 1):
            for start in range(end):
                volume = volume_below[end] - volume_below[start]
                score = before[start].score + min(least_logs[start:end]) * volume
                if score > best[end].score + _LEAST_GAIN * volume_below[-1]:
                    best[end] = _Division(score, [*before[start].starts, start])
    return edges[best[-1].starts[1:]]


def reach_into(inner: Floats, outer: Floats, low: float, high: float) -> Flags:
    """Whether each voxel reaches into the band between two radii, and does not just touch it."""
    slack = 1e-3 * (outer - inner)
    return (inner + slack < high) & (outer - slack > low)

"""Rainflow counting by ASTM E1049, with the points that make each cycle.

This is for Python's use, such as reports and flight records. Kernels count with
`probfm.fracture.spectrum.rainflow`.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
import rainflow

from probfm.numerics.arrays import Floats, Ints


class Pair(NamedTuple):
    peak: int  # points of the history
    valley: int
    cycles: float


def _reversals(stress: Floats, temperature: Floats) -> Ints:
    """The points at which the stress turns. Of equal neighbours, the hottest is kept."""
    level = np.cumsum(np.diff(stress, prepend=np.nan) != 0)
    order = np.lexsort((-temperature, level))
    kept = order[np.diff(level[order], prepend=0) > 0]
    rising = np.diff(stress[kept]) > 0
    return kept[np.r_[True, rising[1:] != rising[:-1], True][: len(kept)]]


def count_cycles(stress: Floats, temperature: Floats, repeating: bool = True) -> list[Pair]:
    """Each counted peak and valley with its number of cycles, the largest range first.

    A repeating history is started at its maximum and closed there, so that it has no half cycles.
    """
    points = np.arange(len(stress))
    if repeating:
        maxima = np.flatnonzero(stress == stress.max())
        points = np.roll(points, -maxima[temperature[maxima].argmax()])
        points = np.append(points, points[0])
    points = points[_reversals(stress[points], temperature[points])]
    counts: Counter[tuple[int, int]] = Counter()
    # The library needs three points, so the last one is repeated.
    for stress_range, _, count, *ends in rainflow.extract_cycles(
        stress[np.append(points, points[-1])].tolist()
    ):
        first, second = (int(points[min(end, len(points) - 1)]) for end in ends)
        if stress_range:
            counts[(first, second) if stress[first] > stress[second] else (second, first)] += count
    pairs = [Pair(*ends, count) for ends, count in counts.items()]
    return sorted(pairs, key=lambda pair: stress[pair.valley] - stress[pair.peak])

"""The tallies of failed samples from which every POF curve is estimated."""

from typing import NamedTuple

import numpy as np

from probfm.arrays import Ints
from probfm.compute.tallies import NOTHING, Tallies, add, empty_sums
from probfm.jit import hot_kernel
from probfm.tables import last_at_or_below

INSPECTED, UNINSPECTED = 0, 1  # the two curves, which are the same where nothing is inspected
GROUPS = 64  # samples are dealt into these by number, for the errors of ratios between runs
LISTED = 1024


class Scores(NamedTuple):
    failures: Ints  # in the interval up to each point of the curve
    weight_sums: Ints  # (curves, points)
    square_sums: Ints
    group_sums: Ints  # (groups, points), of the inspected curve
    validity_sums: Ints  # the inspected weights from outside a fitted range, and above yield
    failed_least: Ints  # the first failed sample for each remainder of its number
    heaviest_least: Ints  # the largest weight, as the negative of its bits


DESCRIPTIONS = {
    "failures": "samples that failed in the interval up to each point of the curve",
    "weight_sums": "their weights, with and without inspection",
    "square_sums": "the squares of those weights",
    "group_sums": f"the weights with inspection, by sample number modulo {GROUPS}",
    "validity_sums": "the same weights from outside a fitted range, and from stress above yield",
    "failed_least": f"the first failed sample for each sample number modulo {LISTED}",
    "heaviest_least": "the largest weight, as the negative of its bits",
}


def empty_scores(points: int) -> Tallies:
    return Scores(
        np.zeros(points, dtype=np.int64),
        empty_sums(2, points),
        empty_sums(2, points),
        empty_sums(GROUPS, points),
        empty_sums(2),
        np.full(LISTED, NOTHING),
        np.zeros(1, dtype=np.int64),
    )._asdict()


def scores_in(tallies: Tallies) -> Scores:
    return Scores(*(tallies[name] for name in Scores._fields))


def heaviest_weight(scores: Scores) -> float:
    return float((-scores.heaviest_least).view(np.float64)[0])


@hot_kernel
def score_validity(scores: Scores, weight: float, extrapolated: float, above_yield: bool) -> None:
    """`extrapolated` is the share of a failed sample's life outside a solution's fitted range."""
    if extrapolated > 0.0:
        add(scores.validity_sums[0], weight * extrapolated)
    if above_yield:
        add(scores.validity_sums[1], weight)


@hot_kernel
def score_failure(
    scores: Scores, cycles: Ints, sample: int, life: float, weight: float, escape: float
) -> None:
    """`escape` is the chance that no inspection prevents the failure."""
    point = last_at_or_below(cycles, life)
    point = min(point + int(cycles[point] < life), len(cycles) - 1)
    scores.failures[point] += 1
    for curve, value in enumerate((weight * escape, weight)):
        add(scores.weight_sums[curve, point], value)
        add(scores.square_sums[curve, point], value * value)
    add(scores.group_sums[sample % GROUPS, point], weight * escape)
    scores.failed_least[sample % LISTED] = min(scores.failed_least[sample % LISTED], sample)
    bits = np.float64(weight * escape).view(np.int64)
    scores.heaviest_least[0] = min(scores.heaviest_least[0], -bits)

"""The tallies of failed samples from which every POF curve and map is estimated."""

from typing import NamedTuple

import numpy as np

from probfm.compute.tallies import LARGEST, NOTHING, Tallies, add, empty_sums
from probfm.fracture.model import OUTCOMES, SURVIVED
from probfm.fracture.vector.lives import ABOVE_YIELD, EXTRAPOLATED, OUTCOME
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.lookup import last_at_or_below, locate_by_bits, spaced_by_bits

INSPECTED, UNINSPECTED = 0, -1  # the curves, which are one where nothing is inspected
GROUPS = 64  # of samples, or of pairs of nets, from whose differences errors are found
LISTED = 1024

_STAGES = np.unique(np.outer(1 << np.arange(61), [4, 5, 6, 7]) // 4)
STAGE_STARTS = np.append(0, _STAGES)  # four for each doubling of the samples
_GUESS_BITS = 8  # of a life's first digits, from which its point on the curve is guessed


class Scores(NamedTuple):
    failures: Ints
    weight_sums: Ints  # (curves, points)
    square_sums: Ints  # (curves, points), or empty for pairs
    group_sums: Ints  # (groups, points); for pairs, by curve, group and half
    stage_sums: Ints
    validity_sums: Ints
    outcome_sums: Ints
    outcomes: Ints
    voxel_samples: Ints
    voxel_failures: Ints
    voxel_weight_sums: Ints
    voxel_square_sums: Ints
    failed_least: Ints
    heaviest_least: Ints


DESCRIPTIONS = {
    "failures": "samples that failed in the interval up to each point of the curve",
    "weight_sums": "their weights with inspection and, if there is any, without",
    "square_sums": "the squares of those weights; empty under importance sampling",
    "group_sums": f"the weights by sample number modulo {GROUPS}, or by curve, group and half",
    "stage_sums": "the weights by sample number, in four stages for each doubling",
    "validity_sums": "the weights from outside a fitted range, and from stress above yield",
    "outcome_sums": "the weights by the way in which a life ends",
    "outcomes": "the samples that were grown, by the way in which their life ends",
    "voxel_samples": "the samples in each voxel",
    "voxel_failures": "those that failed",
    "voxel_weight_sums": "their weights, for a flaw that is known to be there",
    "voxel_square_sums": "the squares of those weights",
    "failed_least": f"the first failed sample for each sample number modulo {LISTED}",
    "heaviest_least": "the largest weight, as the negative of its bits",
}


class Failures(NamedTuple):
    """A row for each sample. The last three have a column for each draw of its growth factor."""

    numbers: Ints
    voxels: Ints
    groups: Ints  # modulo their count
    listed: Ints  # the draw that stands for the sample where only one can
    scales: Floats  # from a weight in its voxel to one in the component
    lives: Floats  # infinite for a survivor
    weights: Floats
    escapes: Floats  # the chance that no inspection prevents the failure


def empty_scores(points: int, voxels: int, inspected: bool, paired: bool) -> Tallies:
    curves = 1 + inspected
    return Scores(
        failures=np.zeros(points, dtype=np.int64),
        weight_sums=empty_sums(curves, points),
        square_sums=empty_sums(0 if paired else curves, points),
        group_sums=empty_sums(2 * curves * GROUPS if paired else GROUPS, points),
        stage_sums=empty_sums(len(STAGE_STARTS)),
        validity_sums=empty_sums(2),
        outcome_sums=empty_sums(len(OUTCOMES)),
        outcomes=np.zeros(len(OUTCOMES), dtype=np.int64),
        voxel_samples=np.zeros(voxels, dtype=np.int64),
        voxel_failures=np.zeros(voxels, dtype=np.int64),
        voxel_weight_sums=empty_sums(voxels),
        voxel_square_sums=empty_sums(voxels),
        failed_least=np.full(LISTED, NOTHING),
        heaviest_least=np.zeros(1, dtype=np.int64),
    )._asdict()


def scores_in(tallies: Tallies) -> Scores:
    return Scores(*(tallies[name] for name in Scores._fields))


def heaviest_weight(scores: Scores) -> float:
    return float((-scores.heaviest_least).view(np.float64)[0])


def score(scores: Scores, cycles: Ints, failures: Failures, fates: Floats) -> None:
    """`fates` is the table of `probfm.fracture.vector.lives`."""
    guesses = np.searchsorted(cycles, spaced_by_bits(1.0, float(cycles[-1]), _GUESS_BITS))
    _score(scores, cycles.astype(float), guesses, failures, fates)


@hot_kernel
def _score_draw(scores: Scores, group: int, point: int, weight: float, escape: float) -> None:
    paired = len(scores.square_sums) == 0
    for curve in range(len(scores.weight_sums)):
        value = weight if curve else weight * escape
        add(scores.weight_sums[curve, point], value)
        if paired:
            add(scores.group_sums[2 * GROUPS * curve + group % (2 * GROUPS), point], value)
        else:
            add(scores.square_sums[curve, point], value * value)
            add(scores.group_sums[group % GROUPS, point], 0.0 if curve else value)


@entry_kernel
def _score(scores: Scores, cycles: Floats, guesses: Ints, found: Failures, fates: Floats) -> None:
    for row in range(len(found.numbers)):
        number = found.numbers[row]
        voxel = found.voxels[row]
        scale = found.scales[row]
        total = 0.0
        failed = False
        for which in range(found.lives.shape[1]):
            life = found.lives[row, which]
            weight = found.weights[row, which]
            if life < np.inf:
                point = guesses[locate_by_bits(max(life, 1.0), 1.0, _GUESS_BITS)[0]]
                while cycles[point] < life:
                    point += 1
                escape = found.escapes[row, which]
                _score_draw(scores, found.groups[row], point, scale * weight, escape)
                total = total + weight * escape
                failed = True
                scores.failures[point] += which == found.listed[row]
        outcome = int(fates[row, OUTCOME]) if failed else SURVIVED
        scores.outcomes[outcome] += 1
        scores.voxel_samples[voxel] += 1
        if not failed:
            continue
        scores.voxel_failures[voxel] += 1
        add(scores.voxel_weight_sums[voxel], total)
        add(scores.voxel_square_sums[voxel], min(total * total, LARGEST))
        total *= scale
        add(scores.stage_sums[last_at_or_below(STAGE_STARTS, number)], total)
        add(scores.outcome_sums[outcome], total)
        add(scores.validity_sums[0], total * fates[row, EXTRAPOLATED])
        add(scores.validity_sums[1], total * fates[row, ABOVE_YIELD])
        scores.failed_least[number % LISTED] = min(scores.failed_least[number % LISTED], number)
        scores.heaviest_least[0] = min(scores.heaviest_least[0], -np.float64(total).view(np.int64))

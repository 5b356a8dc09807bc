"""The tallies of failed samples from which every POF curve and map is estimated."""

from typing import NamedTuple

import numpy as np

from probfm.compute.tallies import LARGEST, NOTHING, Tallies, add, empty_sums
from probfm.fracture.model import OUTCOMES, SURVIVED
from probfm.fracture.vector.result_columns import ABOVE_YIELD, EXTRAPOLATED, OUTCOME
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel, hot_kernel
from probfm.numerics.lookup import last_at_or_below, locate_by_bits, spaced_by_bits

INSPECTED, UNINSPECTED = 0, -1  # rows of the curves; without inspections there is only one
GROUPS = 64  # of samples, or of pairs of nets, from whose differences errors are estimated
LISTED = 1024  # the most failed samples that a result lists

_STAGES = np.unique(np.outer(1 << np.arange(61), [4, 5, 6, 7]) // 4)
# The sample numbers at which the convergence is recorded: four for each doubling.
STAGE_STARTS = np.append(0, _STAGES)
_GUESS_BITS = 8  # a life's leading bits give a first guess of its point on the curve
_EXTRAPOLATED_SUM, _ABOVE_YIELD_SUM = range(2)  # the rows of `validity_sums`


class FailureTallies(NamedTuple):
    """The fields are names in result files, and `DESCRIPTIONS` says what each holds."""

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
    groups: Ints  # for the variance; taken modulo the number of groups
    listed_draws: Ints  # the one draw that a list of failures or a replay shows
    scales: Floats  # turn a weight for a flaw in its voxel into one for a flaw anywhere
    lives: Floats  # infinite for a survivor
    weights: Floats
    escape_probabilities: Floats  # that no inspection prevents the failure


def empty_failure_tallies(points: int, voxels: int, inspected: bool, paired: bool) -> Tallies:
    curves = 1 + inspected
    return FailureTallies(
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


def failure_tallies_in(tallies: Tallies) -> FailureTallies:
    return FailureTallies(**{name: tallies[name] for name in FailureTallies._fields})


def largest_weight(tallies: FailureTallies) -> float:
    return float((-tallies.heaviest_least).view(np.float64)[0])


def tally_failures(
    tallies: FailureTallies, cycles: Ints, failures: Failures, results: Floats
) -> None:
    """Add each failure to the first point of the curve at or after its life.

    `results` is the table of `probfm.fracture.vector.lives`. The inspected curve gets the weight
    times the escape probability.
    """
    guesses = np.searchsorted(cycles, spaced_by_bits(1.0, float(cycles[-1]), _GUESS_BITS))
    _tally(tallies, cycles.astype(float), guesses, failures, results)


@hot_kernel
def _tally_draw(
    tallies: FailureTallies, group: int, point: int, weight: float, escape: float
) -> None:
    paired = len(tallies.square_sums) == 0
    for curve in range(len(tallies.weight_sums)):
        value = weight if curve else weight * escape
        add(tallies.weight_sums[curve, point], value)
        if paired:
            add(tallies.group_sums[2 * GROUPS * curve + group % (2 * GROUPS), point], value)
        else:
            add(tallies.square_sums[curve, point], value * value)
            add(tallies.group_sums[group % GROUPS, point], 0.0 if curve else value)


@entry_kernel
def _tally(
    tallies: FailureTallies, cycles: Floats, guesses: Ints, failures: Failures, results: Floats
) -> None:
    for row in range(len(failures.numbers)):
        number = failures.numbers[row]
        voxel = failures.voxels[row]
        scale = failures.scales[row]
        total = 0.0
        failed = False
        for which in range(failures.lives.shape[1]):
            life = failures.lives[row, which]
            weight = failures.weights[row, which]
            if life < np.inf:
                point = guesses[locate_by_bits(max(life, 1.0), 1.0, _GUESS_BITS)[0]]
                while cycles[point] < life:
                    point += 1
                escape = failures.escape_probabilities[row, which]
                _tally_draw(tallies, failures.groups[row], point, scale * weight, escape)
                total = total + weight * escape
                failed = True
                tallies.failures[point] += which == failures.listed_draws[row]
        outcome = int(results[row, OUTCOME]) if failed else SURVIVED
        tallies.outcomes[outcome] += 1
        tallies.voxel_samples[voxel] += 1
        if not failed:
            continue
        tallies.voxel_failures[voxel] += 1
        add(tallies.voxel_weight_sums[voxel], total)
        add(tallies.voxel_square_sums[voxel], min(total * total, LARGEST))
        total *= scale
        add(tallies.stage_sums[last_at_or_below(STAGE_STARTS, number)], total)
        add(tallies.outcome_sums[outcome], total)
        add(tallies.validity_sums[_EXTRAPOLATED_SUM], total * results[row, EXTRAPOLATED])
        add(tallies.validity_sums[_ABOVE_YIELD_SUM], total * results[row, ABOVE_YIELD])
        slot = number % LISTED
        tallies.failed_least[slot] = min(tallies.failed_least[slot], number)
        # Positive numbers sort as their bits do, so the minimum of this keeps the largest weight.
        negated_bits = -np.float64(total).view(np.int64)
        tallies.heaviest_least[0] = min(tallies.heaviest_least[0], negated_bits)

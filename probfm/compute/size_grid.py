"""The distribution of the flaw size in cells, with tables for sampling the sizes that fail.

The logarithm of the limiting size is taken as normal, with the median ℓ and the standard deviation
b. A flaw of size d then fails with the probability Φ((ln d − ℓ) / b). If cell k has the probability
f_k and the size d_k, a flaw of unknown size fails with the probability

    P = Σ f_k Φ((ln d_k − ℓ) / b).

The proposal distribution gives each cell its share of that sum, mixed with a wider distribution.
The cells are steps of the size's normal score, so any distribution will do, even one with jumps.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.fracture.model import LONGEST
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import entry_kernel
from probfm.numerics.lookup import last_at_or_below
from probfm.numerics.quantiles import draw_many, upper_tails

# The cells' edges and widths, and the point that stands for each, are normal scores.
_EDGES = np.concatenate([[-3.0, -2.5, -2.0, -1.5, -1.0], np.arange(-0.5, 9.01, 0.125)])
_EXCEEDANCES = np.concatenate([[1.0], ndtr(-_EDGES), [0.0]])  # of each edge
_PROBABILITIES = -np.diff(_EXCEEDANCES)  # f_k
_SCORES = np.append(_EDGES - 0.06, _EDGES[-1])
_WIDTHS = np.diff(_EDGES, prepend=-4.0, append=9.1)

_STDS = 0.02 * 1.5 ** np.arange(13)  # the values of b in the tables
_MEDIANS = 128  # the number of values of ℓ for each
_SMALLEST = 1e-7  # metres

# This share of the proposal is a logistic distribution of the score, in case ℓ is wrong.
_WIDE_SHARE = 0.15
_WIDE_SCALE = 0.5


class FailureMoments(NamedTuple):
    """P, and two moments among the failures of u = (ℓ − ln(limiting size)) / b."""

    probability: Floats
    mean: Floats
    variance: Floats


class SizeProposal(NamedTuple):
    """For each sample, a mixture of two proposals, each given by its ℓ and b."""

    median: Floats
    std: Floats
    second_median: Floats
    second_std: Floats
    second_share: Floats


class SizeGrid(NamedTuple):
    """The tables have a row for each pair of b and ℓ."""

    smallest: float  # the logarithms of the sizes at the grid's ends
    largest: float
    moments: Floats  # (3, rows): ln P, and the mean and variance of `FailureMoments`
    # (rows + 1, edges): the distribution function of each proposal, and last the true one.
    cumulative: Floats

    def _fractional_rows(self, median: Floats, std_index: Ints) -> Floats:
        first, last = _median_range(self.smallest, self.largest, _STDS[std_index])
        share = ((median - first) / (last - first)).clip(0, 1 - 1e-9)
        return std_index * _MEDIANS + share * (_MEDIANS - 1)

    def failure_moments(self, median: Floats, std: Floats) -> FailureMoments:
        """Interpolate the table at ℓ = `median` and b = `std`."""
        indices = _std_indices(std)
        moments = np.zeros((3, *median.shape))
        lower = indices.astype(np.int64)
        for index, weight in ((lower, lower + 1 - indices), (lower + 1, indices - lower)):
            position = self._fractional_rows(median, index)
            row = position.astype(np.int64)
            for moment, table in zip(moments, self.moments, strict=True):
                below = table[row]
                moment += weight * (below + (position - row) * (table[row + 1] - below))
        log_probability, mean, variance = moments
        return FailureMoments(probability=np.exp(log_probability), mean=mean, variance=variance)

    def _nearest_rows(self, median: Floats, std: Floats) -> Ints:
        indices = np.rint(_std_indices(std)).astype(np.int64)
        return np.rint(self._fractional_rows(median, indices)).astype(np.int64)

    def draw(
        self, proposal: SizeProposal, uniforms: Floats, defensive: Ints
    ) -> tuple[Floats, Floats]:
        """Draw the tails of sizes, and give the proposal's density over the true one at each.

        The `defensive` samples are drawn from the true distribution.
        """
        share = proposal.second_share
        first = self._nearest_rows(proposal.median, proposal.std)
        second = self._nearest_rows(proposal.second_median, proposal.second_std)
        takes_second = uniforms < share
        drawn_from = np.where(takes_second, second, first)
        drawn_from[defensive] = len(self.cumulative) - 1
        rescaled = (uniforms - share * ~takes_second) / np.where(takes_second, share, 1 - share)
        rescaled[defensive] = uniforms[defensive]
        out = np.empty((3, len(uniforms)))
        _draw(self.cumulative, np.stack([drawn_from, first, second]), rescaled, out)
        exceedances, first_ratio, second_ratio = out
        return upper_tails(exceedances), first_ratio + share * (second_ratio - first_ratio)


def _std_indices(std: Floats) -> Floats:
    """The fractional indices in `_STDS`."""
    steps = np.log(np.maximum(std, _STDS[0]) / _STDS[0]) / np.log(_STDS[1] / _STDS[0])
    return np.minimum(steps, len(_STDS) - 1 - 1e-9)


def _median_range(smallest: float, largest: float, std: Floats) -> tuple[Floats, Floats]:
    return smallest - 3 * std, largest + 9 * std


def size_grid(quantiles: Floats) -> SizeGrid:
    """Build the tables from the size's quantile table.

    Cell k fails if u > t_k = (ℓ − ln d_k) / b. By the moments of a truncated normal distribution,
    the failures have E[u] = Σ f_k φ(t_k) / P and E[u²] = 1 + Σ f_k t_k φ(t_k) / P.
    """
    sizes = np.log(draw_many(quantiles, upper_tails(ndtr(-_SCORES))).clip(_SMALLEST, LONGEST))
    medians = np.linspace(*_median_range(sizes[0], sizes[-1], _STDS), _MEDIANS).T
    thresholds = ((medians[..., None] - sizes) / _STDS[:, None, None]).reshape(-1, len(sizes))
    thresholds = thresholds.clip(-9, 20)
    failing = _PROBABILITIES * ndtr(-thresholds)
    density = _PROBABILITIES * np.exp(-0.5 * thresholds**2)
    probability = failing.sum(axis=1)
    mean, square_less_one = (
        terms.sum(axis=1) / probability / np.sqrt(2 * np.pi)
        for terms in (density, density * thresholds)
    )

    failing /= probability[:, None]
    decay = np.exp(-np.abs(_SCORES - (failing * _SCORES).sum(axis=1, keepdims=True)) / _WIDE_SCALE)
    wide = _WIDTHS * decay / (1 + decay) ** 2
    proposals = failing + _WIDE_SHARE * (wide / wide.sum(axis=1, keepdims=True) - failing)
    cumulative = np.pad(np.vstack([proposals, _PROBABILITIES]).cumsum(axis=1), ((0, 0), (1, 0)))
    return SizeGrid(
        smallest=sizes[0],
        largest=sizes[-1],
        moments=np.stack([np.log(probability), mean, 1 + square_less_one - mean**2]),
        cumulative=cumulative / cumulative[:, -1:],
    )


@entry_kernel
def _draw(cumulative: Floats, rows: Ints, uniforms: Floats, out: Floats) -> None:
    """Draw each sample from the distribution in `rows[0]`, and put its exceedance in `out[0]`.

    Each later row of `out` gets the density ratio there of the proposal in that row of `rows`.
    """
    for index in range(len(uniforms)):
        source = cumulative[rows[0, index]]
        uniform = uniforms[index]
        cell = last_at_or_below(source[:-1], uniform)
        within = (uniform - source[cell]) / (source[cell + 1] - source[cell])
        out[0, index] = _EXCEEDANCES[cell] - within * _PROBABILITIES[cell]
        for which in range(1, len(rows)):
            proposal = cumulative[rows[which, index]]
            out[which, index] = (proposal[cell + 1] - proposal[cell]) / _PROBABILITIES[cell]

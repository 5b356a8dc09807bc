"""Failed samples that are grown once and kept with their paths, to try many schedules on them."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from probfm.compute.escapes import Paths, escapes
from probfm.compute.failure_tallies import GROUPS
from probfm.compute.flaw_sampler import FlawSampler
from probfm.compute.quadrature import NODES, Quadrature
from probfm.inspection.schedule import Schedule
from probfm.numerics.arrays import Floats, Ints, Singles

_SAMPLES = 1 << 16  # of a single population; each of n has 1/√n of them
_MOST_KEPT = 1 << 17
_CHUNK = 1 << 11
_OTHER_SEED = 0x5DEECE66D2545F49  # the bits in which their seed differs from the run's


class _Chunk(NamedTuple):
    paths: Paths
    weights: Floats  # as `paths.lives`; their sum is the share of the flaws that fail
    groups: Ints  # of each path


def _grow_chunk(sampler: FlawSampler, numbers: Ints, samples: int) -> _Chunk:
    batch = sampler.simulate(numbers)
    failures = batch.failures
    paths = batch.paths
    weights = failures.weights * failures.scales[:, None] * np.isfinite(failures.lives) / samples
    steps = paths.steps[:, : max(paths.counts.max(), 1)].copy()
    return _Chunk(paths=paths._replace(steps=steps), weights=weights, groups=failures.groups)


def _chunks(sampler: FlawSampler, samples: int, workers: int) -> list[_Chunk]:
    problem = sampler.problem
    reseeded = replace(sampler, problem=problem._replace(seed=problem.seed ^ _OTHER_SEED))
    numbers = np.array_split(np.arange(samples), -(-samples // _CHUNK))
    pool = ThreadPoolExecutor(workers)
    try:
        return list(pool.map(lambda chunk: _grow_chunk(reseeded, chunk, samples), numbers))
    finally:
        pool.shutdown(cancel_futures=True)


def _thinning(lives: Floats, risks: Floats) -> Floats:
    """Russian roulette: the factor 1/p on each failure that is kept, and 0 on the others.

    A failure is kept with a probability p in proportion to r / √R, where r is its risk and R that
    of all failures up to its life. That favours early failures, which are those that inspections
    leave.
    """
    factors = np.zeros(len(lives))
    order = np.flatnonzero(risks > 0)
    order = order[lives[order].argsort(kind="stable")]
    importance = risks[order] / np.sqrt(risks[order].cumsum())
    probabilities = np.ones(len(order))
    if len(order) > _MOST_KEPT:
        probabilities = np.minimum(_MOST_KEPT * importance / importance.sum(), 1)
    is_kept = np.diff(np.floor(probabilities.cumsum() + 0.5), prepend=0) > 0
    factors[order[is_kept]] = 1 / probabilities[is_kept]
    return factors


class KeptFailures:
    """A row for each failure, in the order of the populations and then of the lives.

    Their random numbers are not those of the run, which can therefore check what is found here.
    """

    def __init__(
        self, samplers: Sequence[FlawSampler], counts: Sequence[float], workers: int
    ) -> None:
        """`counts` says how many flaws of each sampler's population a component has."""
        cycles = samplers[0].problem.cycles
        usual = round(_SAMPLES / len(samplers) ** 0.5)
        sizes = [NODES if isinstance(sampler, Quadrature) else usual for sampler in samplers]
        self.samples = sum(sizes)
        self.shape = (len(samplers), len(cycles))
        self._chunks = [
            (population, chunk)
            for population, (sampler, size) in enumerate(zip(samplers, sizes, strict=True))
            for chunk in _chunks(sampler, size, workers)
        ]
        chunks = [chunk for _, chunk in self._chunks]
        lives = np.concatenate([chunk.paths.lives.ravel() for chunk in chunks])
        weights = np.concatenate([chunk.weights.ravel() for chunk in chunks])
        groups = np.concatenate([chunk.groups.repeat(chunk.weights.shape[1]) for chunk in chunks])
        populations = np.concatenate([np.full(chunk.weights.size, n) for n, chunk in self._chunks])
        weights *= _thinning(lives, weights * np.asarray(counts)[populations])
        self._forget(weights == 0)

        kept = np.flatnonzero(weights)
        self._kept = kept = kept[np.lexsort((lives[kept], populations[kept]))]
        self.lives = lives[kept]
        self.weights = weights[kept]
        self._groups = groups[kept]
        self._bins = populations[kept] * len(cycles) + np.searchsorted(cycles, self.lives)
        self._filled, self._starts = np.unique(self._bins, return_index=True)

    def _forget(self, dropped: np.ndarray) -> None:
        """Mark the dropped failures as survivors, so that no time is spent on them."""
        ends = np.cumsum([chunk.weights.size for _, chunk in self._chunks])
        for (_, chunk), is_dropped in zip(self._chunks, np.split(dropped, ends[:-1]), strict=True):
            chunk.paths.lives[is_dropped.reshape(chunk.weights.shape)] = np.inf

    def escape_probabilities(self, schedules: Sequence[Schedule]) -> Floats:
        """The probability that each failure is not prevented, given each population's schedule."""
        each = [
            escapes(schedules[population], chunk.paths).ravel()
            for population, chunk in self._chunks
        ]
        return np.concatenate(each)[self._kept]

    def shares(self, weights: Floats) -> Floats:
        """(populations, points): the share of the flaws that have failed, from a weight per row."""
        return self._curves(np.add.reduceat(weights, self._starts))

    def shares_for_each(self, weights: Floats, factors: Singles) -> Floats:
        """(columns, populations, points): the same with each column of `factors` on the weights."""
        scale = weights.max(initial=0.0) or 1.0
        scaled = (weights / scale).astype(np.float32)
        sums = np.zeros((factors.shape[1], len(self._starts)))
        for index, rows in enumerate(self._rows_by_bin()):
            # A matrix product would add in an order that depends on the library's threads.
            sums[:, index] = np.einsum("r,rc->c", scaled[rows], factors[rows])
        return self._curves(scale * sums)

    def differences(self, weights: Floats) -> Floats:
        """(groups, populations, points): the shares from one net of each pair less the other's."""
        size = self.shape[0] * self.shape[1]
        signs = 1 - 2 * (self._groups % 2)
        cells = self._groups // 2 % GROUPS * size + self._bins
        sums = np.bincount(cells, signs * weights, GROUPS * size)
        return sums.reshape(GROUPS, *self.shape).cumsum(axis=-1, dtype=float)

    def _rows_by_bin(self) -> Iterator[slice]:
        return (slice(*ends) for ends in pairwise([*self._starts.tolist(), len(self.lives)]))

    def _curves(self, sums: Floats) -> Floats:
        curves = np.zeros((*sums.shape[:-1], self.shape[0] * self.shape[1]))
        curves[..., self._filled] = sums
        return curves.reshape(*sums.shape[:-1], *self.shape).cumsum(axis=-1)

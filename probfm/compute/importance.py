"""Importance sampling that tunes itself, by the cross-entropy method.

Each random input is a standard normal score. A proposal draws every score from a histogram of its
own, so it assumes nothing about where failures lie or whether their boundary is smooth. There is
one proposal for each of several horizons, so that early failures are resolved too, and a share of
plain samples. That share keeps every weight below `HEAVIEST` and the estimate unbiased, however
poor the histograms are. Pilot samples tune the histograms and are then thrown away.

A histogram learns only from what its pilots met, and so can overlook a small place. A share of the
places is therefore drawn from an estimate of every place's risk, which needs no samples.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from probfm.arrays import Flags, Floats, Ints
from probfm.compute.engine import Engine
from probfm.compute.samplers import Sampler
from probfm.compute.tallies import add, empty_sums, totals
from probfm.jit import kernel
from probfm.tables import last_at_or_below

HORIZONS = np.array([1, 1 / 2, 1 / 6, 0])  # of the last cycle, but at least cycle 1
SHARES = np.array([0.5, 0.2, 0.125, 0.125, 0.05])  # of the samples; the last are the plain ones
HEAVIEST = 1 / SHARES[-1]
PLAIN = len(HORIZONS)

# The last input is counted from an anchor, a guess at where failures begin. It has a histogram for
# each of some contexts, in which the guess may be off by different amounts.
CONTEXTS = 8

# The input before it is the place. This share of a horizon's samples takes it from the estimate.
SURVEYED = 0.25

_BINS, _WIDTH, _LOWEST = 128, 0.125, -8.0
_EDGES = _LOWEST + _WIDTH * np.arange(_BINS + 1)
_SHARE_EDGES = np.append(0, SHARES.cumsum()[:-1])
_BROAD = np.diff(ndtr(_EDGES / 2.5)) / np.ptp(ndtr(_EDGES / 2.5))
_BROAD_SHARE = 0.04
_MEMORY = 0.25  # the share of the earlier histogram that a round keeps

# Early rounds weigh their failures by a power below 1, lest a few heavy ones decide everything.
_POWERS = (0.25, 0.5, 0.8, 1.0, 1.0)
_ROUND = 1 << 15
_EXTRA_ROUNDS = 8  # where nothing fails at first
_FIRST_PILOT = 1 << 62  # the number of the first pilot sample, which no run reaches


class Proposal(NamedTuple):
    active: Flags  # the inputs that vary; none in direct sampling
    cumulative: Floats  # (horizons, histograms, bin edges)
    power: float  # on the weights in a pilot; 0 outside one


class Anchor(NamedTuple):
    scores: Floats  # for each horizon
    context: int
    surveyed: Floats  # for each horizon, the estimate's chance of the place over its true chance


def _untuned(active: Flags) -> Floats:
    return np.tile(_BROAD, (len(HORIZONS), len(active) + CONTEXTS - 1, 1))


def proposal_of(active: Flags, chances: Floats | None = None, power: float = 0.0) -> Proposal:
    chances = _untuned(active) if chances is None else chances
    cumulative = np.pad(chances.cumsum(axis=2), ((0, 0), (0, 0), (1, 0)))
    return Proposal(active, cumulative / cumulative[:, :, -1:], power)


def empty_histograms(inputs: int) -> Ints:
    """(curves, horizons, histograms, bins), for a pilot's sampler to tally as `pilot_sums`."""
    return empty_sums(2, len(HORIZONS), inputs and inputs + CONTEXTS - 1, _BINS)


@kernel
def pick_horizon(uniform: float) -> int:
    return last_at_or_below(_SHARE_EDGES, uniform)


@kernel
def propose(cumulative: Floats, uniform: float) -> float:
    """A score from one histogram."""
    index = min(last_at_or_below(cumulative, uniform), _BINS - 1)
    within = (uniform - cumulative[index]) / (cumulative[index + 1] - cumulative[index])
    return _LOWEST + _WIDTH * (index + min(max(within, 1e-9), 1.0 - 1e-9))


@kernel
def _normal_density(score: float) -> float:
    return math.exp(-0.5 * score * score) / math.sqrt(2.0 * math.pi)


@kernel
def weight_of(proposal: Proposal, scores: Floats, anchor: Anchor) -> float:
    """The true density over the proposed one."""
    true = 1.0
    for index in range(len(scores)):
        if proposal.active[index]:
            true *= _normal_density(scores[index])
    proposed = SHARES[PLAIN] * true
    for horizon in range(PLAIN):
        density = SHARES[horizon]
        for index in range(len(scores)):
            if proposal.active[index]:
                row, place = _bin(scores, index, anchor, horizon)
                line = proposal.cumulative[horizon, row]
                own = (line[place + 1] - line[place]) / _WIDTH if 0 <= place < _BINS else 0.0
                if index == len(scores) - 2:
                    known = anchor.surveyed[horizon] * _normal_density(scores[index])
                    own += SURVEYED * (known - own)
                density *= own
        proposed += density
    return true / proposed


@kernel
def _bin(scores: Floats, index: int, anchor: Anchor, horizon: int) -> tuple[int, int]:
    """An input's histogram, and its bin there."""
    last = index == len(scores) - 1
    score = scores[index] - (anchor.scores[horizon] if last else 0.0)
    return index + (anchor.context if last else 0), math.floor((score - _LOWEST) / _WIDTH)


@kernel
def horizon_cycles(horizon: int, cycles: float) -> float:
    return max(HORIZONS[horizon] * cycles, 1.0)


@kernel
def learn(
    proposal: Proposal,
    histograms: Ints,
    scores: Floats,
    anchor: Anchor,
    lives: tuple[float, float],
    weights: tuple[float, float],
) -> None:
    """Tally a pilot's failure, given its life and the last cycle, and its weight in each curve."""
    for horizon in range(PLAIN):
        for index in range(len(scores) if lives[0] <= horizon_cycles(horizon, lives[1]) else 0):
            row, place = _bin(scores, index, anchor, horizon)
            place = min(max(place, 0), _BINS - 1)
            for curve in range(2):
                add(histograms[curve, horizon, row, place], weights[curve] ** proposal.power)


def tune(
    engine: Engine, active: Flags, sampler_for: Callable[[Proposal], Sampler]
) -> tuple[Proposal, int]:
    """The proposal for a run, and the number of pilot samples that it took."""
    chances = _untuned(active)
    blur = np.exp(-0.5 * ((_EDGES[:-1, None] - _EDGES[:-1]) / (1.3 * _WIDTH)) ** 2)
    blur /= blur.sum(axis=1, keepdims=True)
    powers, drawn = list(_POWERS), 0
    while powers and drawn < (len(_POWERS) + _EXTRA_ROUNDS) * _ROUND:
        sampler, start = sampler_for(proposal_of(active, chances, powers[0])), _FIRST_PILOT + drawn
        tallies, _ = engine.run(sampler, start, start + _ROUND)
        found, drawn = totals(tallies["pilot_sums"]), drawn + _ROUND
        if found.any():
            powers.pop(0)
        target = _normalised(_normalised(found).sum(axis=0))
        for horizon in range(1, PLAIN):  # one without failures borrows from the one before
            empty = ~target[horizon].any(axis=1)
            target[horizon, empty] = target[horizon - 1, empty]
        fitted = np.einsum("hib,bc->hic", target, blur) * (1 - _BROAD_SHARE) + _BROAD_SHARE * _BROAD
        chances = _MEMORY * chances + (1 - _MEMORY) * _normalised(fitted)
    return proposal_of(active, chances), drawn


def _normalised(histograms: Floats) -> Floats:
    total = histograms.sum(axis=-1, keepdims=True)
    return np.divide(histograms, total, out=np.zeros_like(histograms), where=total > 0)

"""Allocate the samples to the strata.

A stratum is a voxel with a horizon, and its samples look for flaws that fail by that cycle count.
Horizon 0 is the last cycle, and the later entries are ever earlier. Every voxel has a stratum for
horizon 0.

A failure may be found by several strata of its voxel. They divide it by the balance heuristic of
multiple importance sampling (Veach and Guibas 1995): stratum h counts the share

    s_h r_h / Σ_k s_k r_k,    r_h = p_0 / p_h,

where s_h is its share of the samples, p_h the pilot run's probability that a flaw in the voxel
fails by horizon h, and k runs over the horizons by which this flaw has failed. These shares add up
to 1 whatever the p_h are, so a poor pilot run costs time but causes no bias.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.strata import Strata, strata_of
from probfm.numerics.arrays import Floats, Ints

# Each voxel gets at least one sample in this many times their number, rounded up to a power of two.
_EVERY_VOXEL = 2
# The parts of the other samples. `allocate` says how each is spread.
_FOR_RISK = 0.3
_FOR_PILOT_ERROR = 0.06
_FOR_FLAWS = 0.02
_FOR_MAP = 0.34
_FOR_EARLIER_HORIZONS = 0.28
_MAPPED = 3e-4  # of the highest failure probability: the map is made sharp down to this
_NEGLIGIBLE = 1e-4  # of a horizon's risk: the voxels that make up this much leave it to later ones
_TINY = 1e-40


class Allocation(NamedTuple):
    strata: Strata
    voxels: Ints  # of each stratum
    horizons: Ints  # of each stratum
    priority: Floats  # (voxels, horizons): r_h
    coverage: Floats  # (voxels, horizons): Σ s_k r_k for k from 0 to h
    last_shares: Floats  # s_0 of each voxel
    for_every_voxel: int  # the number of samples that gives each voxel one
    for_mapped_voxels: int  # and that gives one to a typical voxel where the map is to be sharp


def _normalised(values: Floats) -> Floats:
    return values / values.sum()


def allocate(probabilities: Floats, shares: Floats) -> Allocation:
    """Allocate by p, (horizons, voxels), and by each voxel's share v of the flaws.

    Each part of the samples is spread over the voxels in proportion to one measure:

        for the risk                  v p_0
        for the map                   min(p_0 / (3e-4 max p_0), 1)
        for errors of the pilot run   v p_0^0.4
        for the flaws                 v
        for each earlier horizon      (v p_h)^0.7

    The parts and the exponents are tuning constants, which affect only the variance.
    """
    probabilities = np.maximum(probabilities, _TINY)
    at_end = probabilities[0]
    risks = probabilities * shares
    wanted = np.zeros_like(probabilities)
    mapped = np.minimum(at_end / (_MAPPED * at_end.max()), 1)
    wanted[0] = _FOR_RISK * _normalised(risks[0]) + _FOR_MAP * _normalised(mapped)
    wanted[0] += _FOR_PILOT_ERROR * _normalised(shares * at_end**0.4) + _FOR_FLAWS * shares
    for row, risk in zip(wanted[1:], risks[1:], strict=True):
        ranked = np.sort(risk)
        cutoff = ranked[np.searchsorted(ranked.cumsum(), _NEGLIGIBLE * ranked.sum())]
        row[:] = _normalised((risk >= cutoff) * (risk / risk.max()) ** 0.7)
    wanted[1:] *= _FOR_EARLIER_HORIZONS / max(len(probabilities) - 1, 1)
    wanted /= wanted.sum()
    for_every_voxel = 1 << (_EVERY_VOXEL * len(shares) - 1).bit_length()
    wanted *= 1 - len(shares) / for_every_voxel
    wanted[0] += 1 / for_every_voxel

    voxels, horizons = np.nonzero(wanted.T)
    strata = strata_of(wanted[horizons, voxels], keys=voxels * len(probabilities) + horizons)
    sample_shares = np.zeros_like(probabilities)
    sample_shares[horizons, voxels] = 2.0**-strata.levels
    priority = at_end / np.minimum.accumulate(probabilities)
    return Allocation(
        strata=strata,
        voxels=voxels,
        horizons=horizons,
        priority=priority.T.copy(),
        coverage=(sample_shares * priority).cumsum(axis=0).T.copy(),
        last_shares=sample_shares[0].copy(),
        for_every_voxel=for_every_voxel,
        for_mapped_voxels=round(1 / np.median(sample_shares[0, mapped == 1])),
    )

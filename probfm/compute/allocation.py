"""How the samples are shared among the voxels and the horizons.

A stratum is a voxel with a horizon, and its samples are aimed at flaws that fail by that horizon.
Every voxel has one for the last cycle. A failure may be found by several of a voxel's strata, which
then divide it by the balance heuristic of Veach and Guibas (1995). Any division leaves the estimate
unbiased, so a poor survey costs only time.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.strata import Strata, strata_of
from probfm.numerics.arrays import Floats, Ints

_EVERY_VOXEL = 2  # each voxel gets at least one sample in this many times their number, rounded up
_FOR_RISK = 0.3
_FOR_DOUBT = 0.06
_FOR_FLAWS = 0.02
_FOR_MAP = 0.34
_FOR_EARLIER = 0.28  # the horizons before the last
_MAPPED = 3e-4  # of the peak rate: the map is made sharp down to this
_NEGLIGIBLE = 1e-4  # of a horizon's risk: the voxels that make up this much leave it to later ones
_TINY = 1e-40


class Allocation(NamedTuple):
    strata: Strata
    voxels: Ints  # of each stratum
    horizons: Ints
    # (voxels, horizons). A failure that lies between a horizon and the one before it weighs its
    # stratum's `priority` over that horizon's `coverage`.
    priority: Floats
    coverage: Floats
    last_shares: Floats  # of the samples, for each voxel's last horizon
    for_every_voxel: int  # the samples that give each one
    for_mapped_voxels: int  # and that give one to each in which the map is to be sharp


def _normalised(values: Floats) -> Floats:
    return values / values.sum()


def allocate(rates: Floats, shares: Floats) -> Allocation:
    """`rates` is (horizons, voxels), with the last cycle first. `shares` are those of the flaws."""
    rates = np.maximum(rates, _TINY)
    risks = rates * shares
    wanted = np.zeros_like(rates)
    mapped = np.minimum(rates[0] / (_MAPPED * rates[0].max()), 1)
    wanted[0] = _FOR_RISK * _normalised(risks[0]) + _FOR_MAP * _normalised(mapped)
    wanted[0] += _FOR_DOUBT * _normalised(shares * rates[0] ** 0.4) + _FOR_FLAWS * shares
    for own, risk in zip(wanted[1:], risks[1:], strict=True):
        ranked = np.sort(risk)
        least = ranked[np.searchsorted(ranked.cumsum(), _NEGLIGIBLE * ranked.sum())]
        own[:] = _normalised((risk >= least) * (risk / risk.max()) ** 0.7)
    wanted[1:] *= _FOR_EARLIER / max(len(rates) - 1, 1)
    wanted /= wanted.sum()
    for_every_voxel = 1 << (_EVERY_VOXEL * len(shares) - 1).bit_length()
    wanted *= 1 - len(shares) / for_every_voxel
    wanted[0] += 1 / for_every_voxel

    voxels, horizons = np.nonzero(wanted.T)
    strata = strata_of(wanted[horizons, voxels], voxels * len(rates) + horizons)
    given = np.zeros_like(rates)
    given[horizons, voxels] = 2.0**-strata.levels
    priority = rates[0] / np.minimum.accumulate(rates)
    return Allocation(
        strata=strata,
        voxels=voxels,
        horizons=horizons,
        priority=priority.T.copy(),
        coverage=(given * priority).cumsum(axis=0).T.copy(),
        last_shares=given[0].copy(),
        for_every_voxel=for_every_voxel,
        for_mapped_voxels=round(1 / np.median(given[0, mapped == 1])),
    )

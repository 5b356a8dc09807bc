"""The safe life from a few spin tests (Boyd-Lee et al., sections 3 and 4.1).

The life N is lognormal. The standard deviation σ of ln N is taken as known, and the tests tell
about its mean μ. A finite result is a life at which a disk cracked, and a non-finite one is a life
at which its test was stopped. Φ is the standard normal distribution function.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from probfm.numerics.arrays import Floats

CONFIDENCE = 0.95
WEAKEST = 3.0  # standard deviations below the mean: 1 part in 750, as the regulations round it
WEAKEST_SHARE = float(special.ndtr(-WEAKEST))
RELEASED_SHARE = 2 / 3  # of the weakest part's life to dysfunction, that is to burst (section 4.2)

_GRID_POINTS = 20_001


def sigma_of(scatter_factor: float) -> float:
    """σ = ln(scatter factor) / 6, since that factor is the ratio of the lives at +3σ and −3σ."""
    return math.log(scatter_factor) / 6


@dataclass(frozen=True)
class LogMean:
    """The distribution of μ that the tests leave, on an even grid."""

    values: Floats
    cumulative: Floats

    def quantile(self, p: float) -> float:
        return float(np.interp(p, self.cumulative, self.values))

    def cells(self) -> tuple[Floats, Floats]:
        """A coarser grid for integrating over μ: the middle of each cell, and its probability."""
        edges = self.values[::10]
        return (edges[:-1] + edges[1:]) / 2, np.diff(self.cumulative[::10])


def log_mean(finite: Floats, non_finite: Floats, sigma: float) -> LogMean:
    """The distribution of μ, from the likelihood of the results.

        L(μ) = Π_finite exp(−(ln N − μ)² / (2σ²)) Π_non-finite Φ((μ − ln N) / σ)

    The density of μ is L, normalised. The paper prints no formula for a mix of both kinds of
    result, and this one reproduces its tables. If no test cracked, L has no peak and rises from 0
    to 1. It is then itself taken as the distribution function (eq. 6).
    """
    cracked = np.log(finite)
    stopped = np.log(non_finite)

    def log_likelihood(mean: Floats) -> Floats:
        misfit = ((cracked[:, None] - mean) ** 2).sum(axis=0) / (2 * sigma**2)
        return special.log_ndtr((mean - stopped[:, None]) / sigma).sum(axis=0) - misfit

    if not len(cracked):
        values = stopped.max() + sigma * np.linspace(-9, 10, _GRID_POINTS)
        return LogMean(values, np.exp(log_likelihood(values)))
    peak = optimize.minimize_scalar(
        lambda mean: -log_likelihood(np.array([mean]))[0],
        bounds=(cracked.mean() - sigma, stopped.max(initial=cracked.mean()) + 6 * sigma),
    ).x
    values = peak + sigma / math.sqrt(len(cracked)) * np.linspace(-9, 9, _GRID_POINTS)
    logs = log_likelihood(values)
    density = np.exp(logs - logs.max())
    cumulative = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return LogMean(values, cumulative / cumulative[-1])


def safe_life(mean: LogMean, sigma: float) -> float:
    """The life that 749 parts in 750 outlast, with 95% confidence (eqs. 3 and 7).

        A_r = exp(μ_5% − 3σ)

    μ_5% is the 5% quantile of μ.
    """
    return math.exp(mean.quantile(1 - CONFIDENCE) - WEAKEST * sigma)


def safety_factor(tests: int, sigma: float) -> float:
    """The factor by which the safe life is below the geometric mean of n finite results.

        y = exp(σ (1.645 / √n + 3))

    This is eq. 2, for any scatter factor.
    """
    return math.exp(sigma * (special.ndtri(CONFIDENCE) / math.sqrt(tests) + WEAKEST))


class ScatterCheck(NamedTuple):
    chi_squared: float
    freedom: int
    p: float  # the chance of a chi-squared as large, if σ is right


def scatter_check(finite: Floats, non_finite: Floats, sigma: float) -> ScatterCheck:
    """Test whether n results scatter more than σ allows.

        χ² = min over μ of Σ (ln N − μ)² / σ², with n − 1 degrees of freedom

    Each non-finite result takes the life, no less than its own, that makes the scatter least.
    """
    cracked = np.log(finite)
    stopped = np.log(non_finite)

    def squares(mean: float) -> float:
        return ((cracked - mean) ** 2).sum() + (np.maximum(stopped - mean, 0) ** 2).sum()

    both = np.concatenate([cracked, stopped])
    least = optimize.minimize_scalar(squares, bounds=(both.min() - 1, both.max() + 1)).fun
    chi_squared = float(least / sigma**2)
    freedom = len(both) - 1
    return ScatterCheck(chi_squared, freedom, p=float(special.chdtrc(freedom, chi_squared)))

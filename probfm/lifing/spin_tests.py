"""What a few spin tests say of a lognormal life with known scatter (Boyd-Lee et al., 3 and 4.1)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from probfm.numerics.arrays import Floats

CONFIDENCE = 0.95
WEAKEST = 3.0  # standard deviations below the mean: 1 part in 750, as the regulations round it


def sigma_of(scatter_factor: float) -> float:
    """The scatter factor is the ratio of the lives at +3σ and −3σ."""
    return math.log(scatter_factor) / 6


@dataclass(frozen=True)
class LogMean:
    """How likely each value of the population's mean of ln(life) is, on an even grid."""

    values: Floats
    cumulative: Floats

    def quantile(self, p: float) -> float:
        return float(np.interp(p, self.cumulative, self.values))

    def cells(self) -> tuple[Floats, Floats]:
        """Fewer values, each with its probability."""
        edges = self.values[::10]
        return (edges[:-1] + edges[1:]) / 2, np.diff(self.cumulative[::10])


def log_mean(finite: Floats, non_finite: Floats, sigma: float) -> LogMean:
    """The normalised likelihood or, where no test cracked and it has no peak, equation 6."""
    cracked = np.log(finite)
    stopped = np.log(non_finite)

    def log_likelihood(mean: Floats) -> Floats:
        misfit = ((cracked[:, None] - mean) ** 2).sum(axis=0) / (2 * sigma**2)
        return special.log_ndtr((mean - stopped[:, None]) / sigma).sum(axis=0) - misfit

    if not len(cracked):
        values = stopped.max() + sigma * np.linspace(-9, 10, 20_001)
        return LogMean(values, np.exp(log_likelihood(values)))
    peak = optimize.minimize_scalar(
        lambda mean: -log_likelihood(np.array([mean]))[0],
        bounds=(cracked.mean() - sigma, stopped.max(initial=cracked.mean()) + 6 * sigma),
    ).x
    values = peak + sigma / math.sqrt(len(cracked)) * np.linspace(-9, 9, 20_001)
    logs = log_likelihood(values)
    density = np.exp(logs - logs.max())
    cumulative = np.append(0, np.cumsum(density[1:] + density[:-1]))
    return LogMean(values, cumulative / cumulative[-1])


def safe_life(mean: LogMean, sigma: float) -> float:
    """The life that 749 parts in 750 outlast, with 95% confidence (equations 3 and 7)."""
    return math.exp(mean.quantile(1 - CONFIDENCE) - WEAKEST * sigma)


def safety_factor(tests: int, sigma: float) -> float:
    """The geometric mean of so many finite results over the safe life (equation 2)."""
    return math.exp(sigma * (special.ndtri(CONFIDENCE) / math.sqrt(tests) + WEAKEST))


def scatter_check(finite: Floats, non_finite: Floats, sigma: float) -> tuple[float, float]:
    """Chi-squared, and the chance of one as large if the assumed scatter is right.

    Each non-finite result takes the life, no less than its own, that makes the scatter least.
    """
    cracked = np.log(finite)
    stopped = np.log(non_finite)

    def squares(mean: float) -> float:
        return ((cracked - mean) ** 2).sum() + (np.maximum(stopped - mean, 0) ** 2).sum()

    both = np.concatenate([cracked, stopped])
    least = optimize.minimize_scalar(squares, bounds=(both.min() - 1, both.max() + 1)).fun
    return float(least / sigma**2), float(special.chdtrc(len(both) - 1, least / sigma**2))

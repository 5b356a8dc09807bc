"""Standard errors and confidence bounds of a probability estimated from weighted samples."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtri, stdtrit

from probfm.compute.failure_tallies import GROUPS
from probfm.numerics.arrays import Floats, Ints

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """Values with their standard errors and two-sided confidence bounds."""

    value: Floats
    std_error: Floats
    lower: Floats
    upper: Floats

    def mapped(self, function: Callable[[Floats], Floats], slope: Floats | float) -> "Estimate":
        """The estimate of g(x), for a rising function g with the given slope at the value.

        The bounds are mapped, and the standard error is multiplied by the slope (the delta method).
        """
        value, lower, upper = map(function, (self.value, self.lower, self.upper))
        return Estimate(value=value, std_error=slope * self.std_error, lower=lower, upper=upper)


def effective_failures(weights: Floats, squares: Floats) -> Floats:
    """k = (Σ w)² / Σ w², the number of failures of equal weight that would be as precise."""
    return np.divide(weights**2, squares, out=np.zeros_like(weights), where=squares > 0)


def independent_estimate(
    weights: Floats, squares: Floats, samples: int, max_weight: float
) -> Estimate:
    """The probability that a flaw fails, from Σ w and Σ w² over the failures among n samples.

    The samples count as k effective failures in n binomial trials, each with the weight s:

        k = (Σ w)² / Σ w²,    s = Σ w / k
        p = Σ w / n,    standard error = (s / n) √(k (n − k) / n)
        lower = s B⁻¹(α/2; k, n − k + 1),    upper = s B⁻¹(1 − α/2; k + 1, n − k)

    These are the bounds of Clopper and Pearson (1934). B is the beta distribution and α = 0.05.
    With no failure s is `max_weight`. In the standard error, k and n − k are at least 1.
    """
    k = np.minimum(effective_failures(weights, squares), samples)
    scale = np.divide(weights, k, out=np.full_like(k, max_weight), where=k > 0)
    tail = (1 - CONFIDENCE) / 2
    survivors = samples - k
    lower = np.where(k > 0, betaincinv(np.maximum(k, 1e-3), survivors + 1, tail), 0.0)
    upper = np.where(survivors > 0, betaincinv(k + 1, np.maximum(survivors, 1e-3), 1 - tail), 1.0)
    spread = np.sqrt(np.maximum(k, 1) * np.maximum(survivors, 1) / samples) / samples
    return Estimate(
        value=weights / samples, std_error=scale * spread, lower=scale * lower, upper=scale * upper
    )


def paired_estimate(
    weights: Floats, differences: Floats, failures: Ints, samples: int, max_weight: float
) -> Estimate:
    """The probability that a flaw fails, from n samples in pairs of Sobol nets.

    With the difference D_g between the two nets' sums of weights in each group g:

        p = Σ w / n,    k = (Σ w)² / Σ D_g²,    standard error = p / √k

    A few failures may cancel in a difference, so m of them give at most k = max(m, m²/30). The
    bounds are those of a Poisson count of k′ = k (z/t)², but at least min(k, 1):

        lower = (p / k′) G⁻¹(α/2; k′),    upper = (p / k′) G⁻¹(1 − α/2; k′ + 1)

    G is the gamma distribution and α = 0.05. z and t are the normal and Student quantiles at α/2,
    with 3 (Σ D_g²)² / Σ D_g⁴ − 2 degrees of freedom, from 2 to 64 (after Satterthwaite 1946). The
    bounds therefore widen where few groups hold the variance.
    """
    count = np.maximum(failures, 1.0)
    squares = np.square(differences)
    variance = squares.sum(axis=0) + 1e-300
    k = np.minimum(effective_failures(weights, variance), np.maximum(count, count**2 / 30))
    freedom = 3 / np.maximum(np.square(squares / variance).sum(axis=0), 1 / GROUPS) - 2
    tail = (1 - CONFIDENCE) / 2
    mean = weights / samples
    k_for_bounds = k * (ndtri(tail) / stdtrit(freedom.clip(2, GROUPS), tail)) ** 2
    k_for_bounds = np.maximum(k_for_bounds, np.minimum(k, 1))
    scale = np.divide(mean, k_for_bounds, out=np.full_like(k, max_weight / samples), where=k > 0)
    lower = np.where(k > 0, scale * gammaincinv(np.maximum(k_for_bounds, 1e-3), tail), 0.0)
    upper = scale * gammaincinv(k_for_bounds + 1, 1 - tail)
    error = np.where(k > 0, mean / np.sqrt(np.maximum(k, 1e-300)), scale)
    return Estimate(value=mean, std_error=error, lower=lower, upper=upper)


def jackknife_error(replicates: Floats) -> Floats:
    """The standard error √((G − 1) / G × Σ (θ_g − mean θ)²), from G leave-one-group-out rows."""
    return np.sqrt(len(replicates) - 1) * replicates.std(axis=0)

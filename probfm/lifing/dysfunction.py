"""The life to dysfunction, and the risk of flying on (Boyd-Lee et al., 5.2 to 5.6).

Dysfunction is the burst of a disk. A life's score z is the standard normal variable with the same
probability, so that a share Φ(z) of all parts has a shorter life.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from probfm.lifing.spin_tests import LogMean
from probfm.numerics.arrays import Floats

_SCORES = np.linspace(-12, 12, 2401)
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(80)


@dataclass(frozen=True)
class Dysfunction:
    """The distribution of the life to dysfunction, as a multiple of the median life to first crack.

    The `ratio` of its constructors is the median propagation life over that same life.
    """

    logs: Floats  # the logarithm of that multiple, at each of `_SCORES`

    @classmethod
    def lognormal(cls, ratio: float, sigma: float) -> "Dysfunction":
        """The sum of the two lives is taken as lognormal: N = (1 + ratio) exp(σ z)."""
        return cls(math.log1p(ratio) + sigma * _SCORES)

    @classmethod
    def sum_of(cls, ratio: float, sigmas: tuple[float, float], correlation: float) -> "Dysfunction":
        """The exact sum of two lognormal lives, to first crack and of propagation (eq. 9).

            N = exp(σ_i z_i) + ratio exp(σ_p z_p)
            z_i, z_p = √((1 + ρ) / 2) u ± √((1 − ρ) / 2) v

        ρ is the correlation of the two scores, and u and v are independent standard normal
        variables. N rises with u, so a Gauss-Hermite quadrature over v gives its distribution.
        """
        sigma_initiation, sigma_propagation = sigmas
        common = math.sqrt((1 + correlation) / 2) * _SCORES
        logs = [
            np.logaddexp(
                sigma_initiation * (common + opposed),
                math.log(ratio) + sigma_propagation * (common - opposed),
            )
            for opposed in math.sqrt((1 - correlation) / 2) * _NODES
        ]
        grid = math.log1p(ratio) + 1.5 * max(sigmas) * _SCORES
        scores = np.array([np.interp(grid, at_node, _SCORES, -30, 30) for at_node in logs])
        below, above = (_WEIGHTS @ special.ndtr(s * scores) / _WEIGHTS.sum() for s in (1, -1))
        overall = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
        # Beyond 8 standard deviations the probabilities are lost in rounding, so the slopes run on.
        known = np.abs(overall) < 8
        x = overall[known]
        y = grid[known]
        beyond = np.minimum(_SCORES - x[0], 0) * (y[1] - y[0]) / (x[1] - x[0])
        beyond += np.maximum(_SCORES - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
        return cls(np.interp(_SCORES, x, y) + beyond)

    def at_score(self, score: float) -> float:
        return math.exp(np.interp(score, _SCORES, self.logs))

    @property
    def scatter_factor(self) -> float:
        return self.at_score(3) / self.at_score(-3)


@dataclass(frozen=True)
class Risk:
    """A part's risk of bursting by its age, which is in cycles at the rate of initiation.

    The tests leave the mean μ of ln(life to first crack) uncertain, so each probability is averaged
    over the distribution of μ (eq. 15). ⟨ ⟩ is that average.
    """

    mean: LogMean
    dysfunction: Dysfunction

    def _terms(self, cycles: Floats) -> tuple[Floats, Floats, Floats]:
        """z and dz / d(ln N) for each age and each μ, and the probability of each μ."""
        means, weights = self.mean.cells()
        logs = np.log(np.maximum(cycles, 1e-9))[:, None] - means
        life_logs = self.dysfunction.logs
        slopes = np.interp(logs, life_logs, np.gradient(_SCORES, life_logs))
        return np.interp(logs, life_logs, _SCORES, -30, 30), slopes, weights

    def pof(self, cycles: Floats) -> Floats:
        """The probability of a burst by the age N, which is F(N) = ⟨Φ(z)⟩."""
        scores, _, weights = self._terms(cycles)
        return special.ndtr(scores) @ weights

    def per_cycle(self, cycles: Floats) -> Floats:
        """The risk per cycle of a part that is still whole, at the age N.

            h(N) = (dF/dN) / (1 − F) = ⟨φ(z) dz / d(ln N)⟩ / (N ⟨Φ(−z)⟩)

        φ is the standard normal density.
        """
        scores, slopes, weights = self._terms(cycles)
        density = (np.exp(-(scores**2) / 2) * slopes) @ weights / math.sqrt(2 * math.pi)
        return density / np.maximum(cycles, 1e-9) / (special.ndtr(-scores) @ weights)

    def cycles_at(self, per_cycle: float) -> float | None:
        """The age at which the risk first reaches a level, if it does before the median life."""
        median = self.mean.quantile(0.5) + math.log(self.dysfunction.at_score(0))
        ages = np.exp(median + np.linspace(-20, 0, 401))
        reached = np.flatnonzero(self.per_cycle(ages) >= per_cycle)
        if not len(reached) or not reached[0]:
            return float(ages[0]) if len(reached) else None
        return optimize.brentq(
            lambda age: self.per_cycle(np.array([age]))[0] - per_cycle,
            *ages[reached[0] - 1 : reached[0] + 1],
        )


class Cohort(NamedTuple):
    """Parts of the same age that fly as much as each other."""

    parts: int
    age: float
    yearly: float  # the age that they gain in a year


def yearly_hazard(
    pof: Callable[[Floats], Floats], cohorts: Sequence[Cohort], years: int, retire_at: float | None
) -> Floats:
    """A fleet's cumulative hazard ΔH in each coming year. Its chance of a burst is 1 − exp(−ΔH).

        ΔH = Σ_parts [H(age at the year's end) − H(age at its start)],  H = −ln(1 − F)

    `pof` gives F from ages in the unit of the cohorts. A part that reaches `retire_at` is replaced
    by a new one, and a part that is already older is replaced at once.
    """

    def hazard(ages: Floats) -> Floats:
        return -np.log1p(-np.minimum(pof(ages), 1 - 1e-15))

    total = np.zeros(years + 1)
    for cohort in cohorts:
        ages = min(cohort.age, retire_at or math.inf) + cohort.yearly * np.arange(years + 1)
        if retire_at:
            renewals, ages = np.divmod(ages, retire_at)
            total += cohort.parts * (renewals - renewals[0]) * hazard(np.array([retire_at]))
        of_one_part = hazard(ages)
        total += cohort.parts * (of_one_part - of_one_part[0])
    return np.diff(total)

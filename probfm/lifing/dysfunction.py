"""The life to dysfunction, and the risk of flying on (Boyd-Lee et al., 5.2 to 5.6)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from probfm.lifing.spin_tests import LogMean
from probfm.numerics.arrays import Floats

_SCORES = np.linspace(-12, 12, 2401)
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(80)


@dataclass(frozen=True)
class Dysfunction:
    """ln(life to dysfunction over the median life to first crack), at each normal score."""

    logs: Floats

    @classmethod
    def lognormal(cls, ratio: float, sigma: float) -> "Dysfunction":
        return cls(math.log1p(ratio) + sigma * _SCORES)

    @classmethod
    def sum_of(cls, ratio: float, sigmas: tuple[float, float], correlation: float) -> "Dysfunction":
        """Initiation plus a propagation life whose median is `ratio` times as long (equation 9).

        The two normal scores are split into what they share and what they do not. The sum rises
        with the first, so one quadrature over the second gives its distribution.
        """
        shared = math.sqrt((1 + correlation) / 2) * _SCORES
        logs = [
            np.logaddexp(sigmas[0] * (shared + own), math.log(ratio) + sigmas[1] * (shared - own))
            for own in math.sqrt((1 - correlation) / 2) * _NODES
        ]
        grid = math.log1p(ratio) + 1.5 * max(sigmas) * _SCORES
        scores = np.array([np.interp(grid, own, _SCORES, -30, 30) for own in logs])
        below, above = (_WEIGHTS @ special.ndtr(s * scores) / _WEIGHTS.sum() for s in (1, -1))
        overall = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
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
    """A part's risk by its age in initiation cycles, over all that the mean may be (eq. 15)."""

    mean: LogMean
    dysfunction: Dysfunction

    def _terms(self, cycles: Floats) -> tuple[Floats, Floats, Floats]:
        means, weights = self.mean.cells()
        logs = np.log(np.maximum(cycles, 1e-9))[:, None] - means
        own = self.dysfunction.logs
        slopes = np.interp(logs, own, np.gradient(_SCORES, own))
        return np.interp(logs, own, _SCORES, -30, 30), slopes, weights

    def pof(self, cycles: Floats) -> Floats:
        scores, _, weights = self._terms(cycles)
        return special.ndtr(scores) @ weights

    def per_cycle(self, cycles: Floats) -> Floats:
        """For a part that is still whole."""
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

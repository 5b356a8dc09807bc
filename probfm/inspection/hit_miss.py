"""A POD curve from hits and misses (MIL-HDBK-1823A).

    POD = F(b₀ + b₁ x)

x is the flaw's size or its logarithm, and F is the logistic or the normal distribution function.
b₀ + b₁ x is called the score. The line is fitted by maximum likelihood, and its bounds are those
of the likelihood ratio at 95% confidence.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special, stats

from probfm.material.likelihood import maximise
from probfm.numerics.arrays import Flags, Floats


class _Link(NamedTuple):
    pod: Callable[[Any], Any]  # F
    score: Callable[[Any], Any]  # its inverse
    log_pod: Callable[[Any], Any]  # ln F


_LINKS = {
    "logit": _Link(pod=special.expit, score=special.logit, log_pod=special.log_expit),
    "probit": _Link(pod=special.ndtr, score=special.ndtri, log_pod=special.log_ndtr),
}
# The handbook's program lets the log-likelihood fall by half the 95% point of χ² with one degree.
_ALLOWED_FALL = float(stats.chi2.ppf(0.95, 1)) / 2
_FARTHEST = 2.0**10  # standard deviations of x, beyond which a bound does not exist


@dataclass(frozen=True)
class HitMiss:
    x: Floats
    hit: Flags
    link: str
    repeats: float = 1.0  # inspections of each flaw; the bounds count each flaw only once

    @property
    def _link(self) -> _Link:
        return _LINKS[self.link]

    @cached_property
    def _standard_x(self) -> Floats:
        return (self.x - self.x.mean()) / self.x.std()

    def _log_likelihood(self, scores: Floats) -> Floats:
        """ln L = Σ_hits ln F(score) + Σ_misses ln F(−score), since F(−s) = 1 − F(s)."""
        return self._link.log_pod(np.where(self.hit, scores, -scores)).sum(axis=-1)

    @cached_property
    def _line(self) -> Floats:
        """b₀ and b₁ against the standardised x."""
        return maximise(lambda b: self._log_likelihood(b[0] + b[1] * self._standard_x), np.zeros(2))

    @cached_property
    def log_likelihood(self) -> float:
        return float(self._log_likelihood(self._line[0] + self._line[1] * self._standard_x))

    @property
    def parameters(self) -> dict[str, float]:
        slope = float(self._line[1] / self.x.std())
        return {"intercept": float(self._line[0] - slope * self.x.mean()), "slope": slope}

    def pod(self, x: Floats) -> Floats:
        line = self.parameters
        return self._link.pod(line["intercept"] + line["slope"] * x)

    def size_at(self, pod: float) -> float:
        line = self.parameters
        return float(self._link.score(pod) - line["intercept"]) / line["slope"]

    def _margin(self, x: float, score: float) -> float:
        """How far inside the confidence region the best rising line through a point lies.

            margin = χ²(0.95, 1) / 2 − (ln L_max − ln L) / repeats

        The margin is negative if no line of the region has this score at x.
        """
        offsets = self._standard_x - (x - self.x.mean()) / self.x.std()
        best = optimize.minimize_scalar(
            lambda log_slope: -self._log_likelihood(score + np.exp(log_slope) * offsets),
            bounds=(-20, np.log(self._line[1]) + 8),
            method="bounded",
        )
        return float(_ALLOWED_FALL - (self.log_likelihood + best.fun) / self.repeats)

    def size_bound(self, pod: float) -> float:
        """The largest x at which a curve of the confidence region has this POD, as for a90/95."""
        score = float(self._link.score(pod))
        best = self.size_at(pod)
        reach = 1.0
        while self._margin(best + reach * self.x.std(), score) > 0:
            reach *= 2
            if reach > _FARTHEST:
                return np.inf
        return optimize.brentq(self._margin, best, best + reach * self.x.std(), args=(score,))

    def lower_pod(self, x: Floats) -> Floats:
        """The lowest POD that a curve of the confidence region has at each x."""
        line = self.parameters

        def lowest(at: float) -> float:
            best = line["intercept"] + line["slope"] * at
            fall = 1.0
            while self._margin(at, best - fall) > 0:
                fall *= 2
            return optimize.brentq(lambda score: self._margin(at, score), best - fall, best)

        return self._link.pod(np.array([lowest(at) for at in x]))

    def misfit(self) -> float:
        """The p-value of a likelihood ratio test of a further term b₂ x² in the score.

        It is small if the data bend away from the line, as when the largest flaws are missed.
        """

        def bent(b: Floats) -> Floats:
            return self._log_likelihood(b[0] + b[1] * self._standard_x + b[2] * self._standard_x**2)

        gain = bent(maximise(bent, np.append(self._line, 0.0))) - self.log_likelihood
        return float(stats.chi2.sf(2 * gain / self.repeats, 1))

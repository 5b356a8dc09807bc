"""A POD curve from hits and misses (MIL-HDBK-1823A).

POD = F(b₀ + b₁ x), where x is the size or its logarithm and F is the logistic or the normal
distribution function.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special, stats

from probfm.material.likelihood import maximise
from probfm.numerics.arrays import Flags, Floats

_LINKS = {
    "logit": (special.expit, special.logit, special.log_expit),
    "probit": (special.ndtr, special.ndtri, special.log_ndtr),
}
# The handbook's program lets the log-likelihood fall by half the 95% point of χ² with one degree.
_FALL = float(stats.chi2.ppf(0.95, 1)) / 2
_FARTHEST = 2.0**10  # standard deviations of x, beyond which a bound does not exist


@dataclass(frozen=True)
class HitMiss:
    x: Floats
    hit: Flags
    link: str
    repeats: float = 1.0  # inspections of each flaw, which add no flaws to the sample

    @cached_property
    def _standard(self) -> Floats:
        return (self.x - self.x.mean()) / self.x.std()

    def _log_likelihood(self, scores: Floats) -> Floats:
        return _LINKS[self.link][2](np.where(self.hit, scores, -scores)).sum(axis=-1)

    @cached_property
    def _line(self) -> Floats:
        """b₀ and b₁ against the standardised x."""
        return maximise(lambda b: self._log_likelihood(b[0] + b[1] * self._standard), np.zeros(2))

    @cached_property
    def log_likelihood(self) -> float:
        return float(self._log_likelihood(self._line[0] + self._line[1] * self._standard))

    @property
    def parameters(self) -> dict[str, float]:
        slope = float(self._line[1] / self.x.std())
        return {"intercept": float(self._line[0] - slope * self.x.mean()), "slope": slope}

    def pod(self, x: Floats) -> Floats:
        line = self.parameters
        return _LINKS[self.link][0](line["intercept"] + line["slope"] * x)

    def size_at(self, pod: float) -> float:
        line = self.parameters
        return float(_LINKS[self.link][1](pod) - line["intercept"]) / line["slope"]

    def _margin(self, x: float, score: float) -> float:
        """Positive if the best rising line through this point lies in the confidence region."""
        offsets = self._standard - (x - self.x.mean()) / self.x.std()
        best = optimize.minimize_scalar(
            lambda log_slope: -self._log_likelihood(score + np.exp(log_slope) * offsets),
            bounds=(-20, np.log(self._line[1]) + 8),
            method="bounded",
        )
        return float(_FALL - (self.log_likelihood + best.fun) / self.repeats)

    def size_bound(self, pod: float) -> float:
        """The largest x at which a curve of the likelihood-ratio region has this POD."""
        score = float(_LINKS[self.link][1](pod))
        best = self.size_at(pod)
        reach = 1.0
        while self._margin(best + reach * self.x.std(), score) > 0:
            reach *= 2
            if reach > _FARTHEST:
                return np.inf
        return optimize.brentq(self._margin, best, best + reach * self.x.std(), args=(score,))

    def lower_pod(self, x: Floats) -> Floats:
        """The lowest curve of that region at each x."""
        line = self.parameters

        def lowest(at: float) -> float:
            best = line["intercept"] + line["slope"] * at
            fall = 1.0
            while self._margin(at, best - fall) > 0:
                fall *= 2
            return optimize.brentq(lambda score: self._margin(at, score), best - fall, best)

        return _LINKS[self.link][0](np.array([lowest(at) for at in x]))

    def misfit(self) -> float:
        """The p-value of a bend in the line, as when the largest flaws are still missed."""

        def bent(b: Floats) -> Floats:
            return self._log_likelihood(b[0] + b[1] * self._standard + b[2] * self._standard**2)

        gain = bent(maximise(bent, np.append(self._line, 0.0))) - self.log_likelihood
        return float(stats.chi2.sf(2 * gain / self.repeats, 1))

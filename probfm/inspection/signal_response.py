"""A POD curve from the signal â against the size a (MIL-HDBK-1823A).

    y = b₀ + b₁ x + e
    POD = Φ((x − μ) / σ),  μ = (threshold − b₀) / b₁,  σ = τ / b₁

x and y are a and â, or their logarithms. e is normal with the standard deviation τ, and Φ is the
standard normal distribution function. A flaw is found if y passes the threshold. (x − μ) / σ is
called the score.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special, stats

from probfm.material.likelihood import maximise, slope_and_curvature
from probfm.numerics.arrays import Flags, Floats

_ONE_SIDED_95 = float(special.ndtri(0.95))


@dataclass(frozen=True)
class SignalResponse:
    x: Floats
    y: Floats
    in_noise: Flags  # the signal is known only to be at most y
    saturated: Flags  # the signal is known only to be at least y
    threshold: float
    repeats: float = 1.0  # inspections of each flaw; the bounds count each flaw only once

    @property
    def measured(self) -> Flags:
        return ~(self.in_noise | self.saturated)

    @cached_property
    def _start(self) -> tuple[Floats, float]:
        """The least-squares line and its scatter, from which the likelihood is maximised."""
        line = np.polyfit(self.x, self.y, 1)
        return line, float((self.y - np.polyval(line, self.x)).std())

    def _line_at(self, offsets: Floats) -> tuple[float, float, float]:
        """b₀, b₁ and τ, at offsets from the start that are scaled to be of the order of 1."""
        (slope, intercept), scatter = self._start
        tilt = scatter * offsets[1] / self.x.std()
        lift = scatter * offsets[0] - tilt * self.x.mean()
        return intercept + lift, slope + tilt, scatter * np.exp(offsets[2])

    def _log_likelihood(self, offsets: Floats) -> Floats:
        """The log-likelihood of censored signals, with z = (y − b₀ − b₁ x) / τ.

            ln L = Σ_measured ln(φ(z) / τ) + Σ_in_noise ln Φ(z) + Σ_saturated ln Φ(−z)

        φ is the standard normal density. A fourth offset adds a term in x², for `misfit`.
        """
        intercept, slope, scatter = self._line_at(offsets)
        bend = offsets[3:].sum() * ((self.x - self.x.mean()) / self.x.std()) ** 2
        z = (self.y - intercept - slope * self.x) / scatter - bend
        density = -(z**2) / 2 - np.log(scatter * np.sqrt(2 * np.pi))
        return np.where(
            self.measured, density, special.log_ndtr(np.where(self.in_noise, z, -z))
        ).sum()

    @cached_property
    def _best(self) -> Floats:
        return maximise(self._log_likelihood, np.zeros(3))

    @cached_property
    def _covariance(self) -> Floats:
        """The covariance of the offsets, which is the inverse of the observed information."""
        _, hessian = slope_and_curvature(self._log_likelihood, self._best)
        return self.repeats * np.linalg.inv(-hessian)

    @property
    def log_likelihood(self) -> float:
        return float(self._log_likelihood(self._best))

    @property
    def parameters(self) -> dict[str, float]:
        values = map(float, self._line_at(self._best))
        return dict(zip(("intercept", "slope", "scatter"), values, strict=True))

    def _size(self, offsets: Floats, score: float) -> Floats:
        """The x at which the POD is Φ(score): x = μ + score σ."""
        intercept, slope, scatter = self._line_at(offsets)
        return np.asarray((self.threshold - intercept + score * scatter) / slope)

    def _wald_bound(self, score: float) -> float:
        """The 95% upper bound on that x, which is x + 1.645 √(gᵀ V g).

        g is the gradient of x in the parameters, and V is their covariance (the delta method).
        """
        gradient, _ = slope_and_curvature(lambda offsets: self._size(offsets, score), self._best)
        error = np.sqrt(gradient @ self._covariance @ gradient)
        return float(self._size(self._best, score) + _ONE_SIDED_95 * error)

    def pod(self, x: Floats) -> Floats:
        intercept, slope, scatter = self._line_at(self._best)
        return special.ndtr((intercept + slope * x - self.threshold) / scatter)

    def size_at(self, pod: float) -> float:
        return float(self._size(self._best, special.ndtri(pod)))

    def size_bound(self, pod: float) -> float:
        return self._wald_bound(special.ndtri(pod))

    def lower_pod(self, x: Floats) -> Floats:
        """The 95% lower bound on the POD, which is the curve through the bounds on the sizes."""
        scores = np.linspace(-6, 6, 121)
        bounds = np.maximum.accumulate([self._wald_bound(score) for score in scores])
        return special.ndtr(np.interp(x, bounds, scores))

    def misfit(self) -> float:
        """The p-value of a likelihood ratio test of a further term in x², which bends the line."""
        bent = maximise(self._log_likelihood, np.append(self._best, 0.0))
        gain = self._log_likelihood(bent) - self.log_likelihood
        return float(stats.chi2.sf(2 * gain / self.repeats, 1))

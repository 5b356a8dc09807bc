"""A POD curve from the signal â against the size a (MIL-HDBK-1823A).

y = b₀ + b₁ x + e, where x and y are a and â or their logarithms, and e is normal with the standard
deviation τ. A flaw is found if y passes the threshold, so POD = Φ((x − μ) / σ), with
μ = (threshold − b₀) / b₁ and σ = τ / b₁.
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
    saturated: Flags  # or at least y
    threshold: float
    repeats: float = 1.0  # inspections of each flaw, which add no flaws to the sample

    @property
    def measured(self) -> Flags:
        return ~(self.in_noise | self.saturated)

    @cached_property
    def _start(self) -> tuple[Floats, float]:
        """The least-squares line and its scatter, from which the moves are counted."""
        line = np.polyfit(self.x, self.y, 1)
        return line, float((self.y - np.polyval(line, self.x)).std())

    def _moved(self, moves: Floats) -> tuple[float, float, float]:
        """b₀, b₁ and τ."""
        (slope, intercept), scatter = self._start
        tilt = scatter * moves[1] / self.x.std()
        lift = scatter * moves[0] - tilt * self.x.mean()
        return intercept + lift, slope + tilt, scatter * np.exp(moves[2])

    def _log_likelihood(self, moves: Floats) -> Floats:
        """A fourth move bends the line."""
        intercept, slope, scatter = self._moved(moves)
        bend = moves[3:].sum() * ((self.x - self.x.mean()) / self.x.std()) ** 2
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
        return self.repeats * np.linalg.inv(
            -slope_and_curvature(self._log_likelihood, self._best)[1]
        )

    @property
    def log_likelihood(self) -> float:
        return float(self._log_likelihood(self._best))

    @property
    def parameters(self) -> dict[str, float]:
        found = map(float, self._moved(self._best))
        return dict(zip(("intercept", "slope", "scatter"), found, strict=True))

    def _size(self, moves: Floats, score: float) -> Floats:
        intercept, slope, scatter = self._moved(moves)
        return np.asarray((self.threshold - intercept + score * scatter) / slope)

    def _bound(self, score: float) -> float:
        """Wald's bound, with the variance of μ + score σ by the delta method."""
        gradient, _ = slope_and_curvature(lambda moves: self._size(moves, score), self._best)
        error = np.sqrt(gradient @ self._covariance @ gradient)
        return float(self._size(self._best, score) + _ONE_SIDED_95 * error)

    def pod(self, x: Floats) -> Floats:
        intercept, slope, scatter = self._moved(self._best)
        return special.ndtr((intercept + slope * x - self.threshold) / scatter)

    def size_at(self, pod: float) -> float:
        return float(self._size(self._best, special.ndtri(pod)))

    def size_bound(self, pod: float) -> float:
        return self._bound(special.ndtri(pod))

    def lower_pod(self, x: Floats) -> Floats:
        """The curve through the bounds on the sizes."""
        scores = np.linspace(-6, 6, 121)
        bounds = np.maximum.accumulate([self._bound(score) for score in scores])
        return special.ndtr(np.interp(x, bounds, scores))

    def misfit(self) -> float:
        """The p-value of a bend in the line."""
        bent = maximise(self._log_likelihood, np.append(self._best, 0.0))
        gain = self._log_likelihood(bent) - self.log_likelihood
        return float(stats.chi2.sf(2 * gain / self.repeats, 1))

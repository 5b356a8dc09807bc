"""Maximum likelihood fits of distributions, and tests of those fits (Amann 2017, 2.7.1)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize, special, stats

from probfm.material import run_outs
from probfm.material.likelihood import maximise
from probfm.numerics.arrays import Flags, Floats

FAMILIES = ("lognormal", "weibull", "gamma", "normal")
FEWEST_FAILURES = 3
_RESAMPLES = 199
_MOST_RESAMPLED = 2_000_000  # values at a time


@dataclass(frozen=True)
class Fit:
    """A distribution of one of `FAMILIES`, with the sample that it was fitted to."""

    family: str
    shape: float  # σ if lognormal, the standard deviation over the mean if normal, else the shape
    scale: float  # the median if lognormal, the mean if normal, else the scale
    values: Floats  # ascending
    run_out: Flags  # whether a value is only a lower bound
    log_likelihood: float

    @property
    def distribution(self) -> Any:
        kind, arguments = _in_scipy(self.family, self.shape, self.scale)
        return kind(*arguments)

    def goodness(self) -> dict[str, float]:
        """The Kolmogorov-Smirnov and Anderson-Darling statistics, with their p-values.

        The usual tables hold neither for fitted parameters nor for run-outs. So 199 samples are
        drawn from the fit, stopped as the tests were, and fitted again. If k of B such samples have
        a statistic at least as large as the observed one, p = (k + 1) / (B + 1).
        """
        observed = _statistics(self.family, self.shape, self.scale, self.values, self.run_out)
        random = np.random.default_rng(0)
        batches = len(self.values) * _RESAMPLES // _MOST_RESAMPLED + 1
        resampled = np.hstack(
            [
                self._resampled(len(rows), random)
                for rows in np.array_split(range(_RESAMPLES), batches)
            ]
        )
        p = ((resampled >= observed[:, None]).sum(axis=1) + 1) / (resampled.shape[1] + 1)
        return dict(
            zip(("ks", "ad", "ks_p", "ad_p"), [*observed.tolist(), *p.tolist()], strict=True)
        )

    def _resampled(self, samples: int, random: np.random.Generator) -> Floats:
        """The statistics of samples that are drawn from the fit.

        Samples with too few failures are left out, since they would not have been fitted.
        """
        values = np.abs(self.distribution.rvs((samples, len(self.values)), random_state=random))
        run_out = np.zeros(values.shape, dtype=bool)
        if self.run_out.any():
            stops = run_outs.drawn_stops(self.values, self.run_out, samples, random)
            values, run_out = np.minimum(values, stops), values > stops
            kept = (~run_out).sum(axis=1) >= FEWEST_FAILURES
            values = values[kept]
            run_out = run_out[kept]
        values, run_out = run_outs.in_order(values, run_out)
        shape, scale = _estimate(self.family, values, run_out)
        return _statistics(self.family, shape, scale, values, run_out)


def _in_scipy(family: str, shape: Any, scale: Any) -> tuple[Any, tuple[Any, ...]]:
    if family == "normal":
        return stats.norm, (scale, shape * scale)
    kind = {"lognormal": stats.lognorm, "weibull": stats.weibull_min, "gamma": stats.gamma}[family]
    return kind, (shape, 0.0, scale)


def _log_likelihood(family: str, shape: Any, scale: Any, values: Floats, run_out: Flags) -> Floats:
    """The log-likelihood of a sample with run-outs.

        ln L = Σ_failures ln f(x) + Σ_run-outs ln(1 − F(x))

    f is the density and F the distribution function.
    """
    kind, arguments = _in_scipy(family, shape, scale)
    terms = kind.logpdf(values, *arguments)
    if run_out.any():
        of_run_outs = (np.broadcast_to(x, values.shape)[run_out] for x in (values, *arguments))
        terms[run_out] = kind.logsf(*of_run_outs)
    return terms.sum(axis=-1)


def _estimate(family: str, values: Floats, run_out: Flags) -> tuple[Floats, Floats]:
    """The shape and the scale of each sample along the last axis.

    With run-outs the likelihood is maximised numerically, from the fit that takes them for
    failures.
    """
    shape, scale = _estimate_from_failures(family, values)
    if not run_out.any():
        return shape, scale
    spread = np.log(values).std(axis=-1, keepdims=True)

    def parameters_at(offsets: Floats) -> tuple[Floats, Floats]:
        """The first offset changes the shape about a fixed centre, and the second shifts that."""
        stretch = np.exp(offsets[..., :1])
        shift = np.exp(spread * offsets[..., 1:])
        return shape * stretch, scale * shift / (stretch if family == "gamma" else 1.0)

    def log_likelihood(offsets: Floats) -> Floats:
        return _log_likelihood(family, *parameters_at(offsets), values, run_out)

    return parameters_at(maximise(log_likelihood, np.zeros((*values.shape[:-1], 2))))


def _estimate_from_failures(family: str, values: Floats) -> tuple[Floats, Floats]:
    """The maximum likelihood shape k and scale s of a sample without run-outs. ⟨ ⟩ is its mean.

        lognormal  k = std(ln x), s = exp⟨ln x⟩
        normal     k = std(x) / ⟨x⟩, s = ⟨x⟩
        gamma      ln k − ψ(k) = ln⟨x⟩ − ⟨ln x⟩, s = ⟨x⟩ / k
        Weibull    ⟨x^k ln x⟩ / ⟨x^k⟩ − 1 / k = ⟨ln x⟩, s = ⟨x^k⟩^(1 / k)

    ψ is the digamma function. The last two are solved for k by Newton's method.
    """

    def mean(x: Floats) -> Floats:
        return x.mean(axis=-1, keepdims=True)

    logs = np.log(values)
    centre = mean(logs)
    spread = logs.std(axis=-1, keepdims=True)
    if family == "lognormal":
        return spread, np.exp(centre)
    if family == "normal":
        return values.std(axis=-1, keepdims=True) / mean(values), mean(values)
    if family == "gamma":
        gap = np.log(mean(values)) - centre
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        for _ in range(6):
            excess = np.log(shape) - special.digamma(shape) - gap
            shape = shape - excess / (1 / shape - special.polygamma(1, shape))
        return shape, mean(values) / shape
    largest_log = logs.max(axis=-1, keepdims=True)
    shape = 1.28 / spread
    x = logs - largest_log
    for _ in range(25):
        weights = np.exp(shape * x)
        first, second = (mean(weights * x**power) / mean(weights) for power in (1, 2))
        step = (first - 1 / shape - mean(x)) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if np.abs(step / shape).max() < 1e-7:  # the next step would be lost in rounding
            break
    return shape, np.exp(largest_log) * mean(np.exp(shape * x)) ** (1 / shape)


def _statistics(family: str, shape: Any, scale: Any, values: Floats, run_out: Flags) -> Floats:
    kind, arguments = _in_scipy(family, shape, scale)
    return run_outs.distances(kind.cdf(values, *arguments), kind.sf(values, *arguments), run_out)


def fit_distribution(family: str, values: Floats, run_out: Flags | None = None) -> Fit:
    """Fit a family to positive values by maximum likelihood. A run-out is a lower bound."""
    flags = np.zeros(len(values), dtype=bool) if run_out is None else run_out
    values, flags = run_outs.in_order(values, flags)
    shape, scale = (float(x[0]) for x in _estimate(family, values, flags))
    likelihood = float(_log_likelihood(family, shape, scale, values, flags))
    return Fit(family, shape, scale, values, flags, likelihood)


def fit_curve(family: str, design: Floats, values: Floats) -> tuple[Floats, Fit]:
    """Fit a curve and its scatter together by maximum likelihood, and give β and the scatter.

        value = exp(design · β) × factor

    The factor is of the given family, with a median of 1 (Amann 2017, eq. 2.44). The design must
    hold a constant among the combinations of its columns.
    """
    basis, triangle = np.linalg.qr(design)
    logs = np.log(values)
    start = basis.T @ logs
    step = float((logs - basis @ start).std())  # about a standard error of each coordinate

    def factors(offsets: Floats) -> Floats:
        return np.exp(logs - basis @ (start + step * offsets))

    def negative_log_likelihood(offsets: Floats) -> float:
        return (
            -fit_distribution(family, factors(offsets)).log_likelihood
            - np.log(factors(offsets)).sum()
        )

    offsets = optimize.minimize(negative_log_likelihood, np.zeros_like(start), method="BFGS").x
    scaled = factors(offsets) / fit_distribution(family, factors(offsets)).distribution.median()
    fit = fit_distribution(family, scaled)
    likelihood = fit.log_likelihood + float(np.log(scaled / values).sum())
    beta = np.linalg.solve(triangle, basis.T @ np.log(values / scaled))
    return beta, replace(fit, log_likelihood=likelihood)

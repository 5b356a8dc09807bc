"""Maximum likelihood fits, and how well they fit (Amann 2017, 2.7.1)."""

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
    family: str
    shape: float  # sigma, the shape, or the standard deviation over the mean
    scale: float  # the median, the scale or the mean
    values: Floats  # ascending
    run_out: Flags  # whether a value is only a lower bound
    log_likelihood: float

    @property
    def distribution(self) -> Any:
        kind, arguments = _in_scipy(self.family, self.shape, self.scale)
        return kind(*arguments)

    def goodness(self) -> dict[str, float]:
        """The statistics of Kolmogorov and Smirnov and of Anderson and Darling, with p-values.

        The usual tables hold neither for fitted parameters nor for run-outs, so samples are drawn,
        stopped as the tests were, and fitted again.
        """
        seen = _statistics(self.family, self.shape, self.scale, self.values, self.run_out)
        random = np.random.default_rng(0)
        batches = len(self.values) * _RESAMPLES // _MOST_RESAMPLED + 1
        drawn = np.hstack(
            [
                self._resampled(len(rows), random)
                for rows in np.array_split(range(_RESAMPLES), batches)
            ]
        )
        p = ((drawn >= seen[:, None]).sum(axis=1) + 1) / (drawn.shape[1] + 1)
        return dict(zip(("ks", "ad", "ks_p", "ad_p"), [*seen.tolist(), *p.tolist()], strict=True))

    def _resampled(self, samples: int, random: np.random.Generator) -> Floats:
        """Samples with too few failures are left out, since they would not have been fitted."""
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
    """A failure counts with its density, and a run-out with its chance of lasting so long."""
    kind, arguments = _in_scipy(family, shape, scale)
    terms = kind.logpdf(values, *arguments)
    if run_out.any():
        theirs = (np.broadcast_to(x, values.shape)[run_out] for x in (values, *arguments))
        terms[run_out] = kind.logsf(*theirs)
    return terms.sum(axis=-1)


def _estimate(family: str, values: Floats, run_out: Flags) -> tuple[Floats, Floats]:
    """The shape and the scale of each sample along the last axis."""
    shape, scale = _estimate_from_failures(family, values)
    if not run_out.any():
        return shape, scale
    spread = np.log(values).std(axis=-1, keepdims=True)

    def moved(moves: Floats) -> tuple[Floats, Floats]:
        """The first move changes the shape and leaves the centre. The second shifts the centre."""
        stretch = np.exp(moves[..., :1])
        shift = np.exp(spread * moves[..., 1:])
        return shape * stretch, scale * shift / (stretch if family == "gamma" else 1.0)

    def log_likelihood(moves: Floats) -> Floats:
        return _log_likelihood(family, *moved(moves), values, run_out)

    return moved(maximise(log_likelihood, np.zeros((*values.shape[:-1], 2))))


def _estimate_from_failures(family: str, values: Floats) -> tuple[Floats, Floats]:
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
    top = logs.max(axis=-1, keepdims=True)
    shape = 1.28 / spread
    x = logs - top
    for _ in range(25):
        weights = np.exp(shape * x)
        first, second = (mean(weights * x**power) / mean(weights) for power in (1, 2))
        step = (first - 1 / shape - mean(x)) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if np.abs(step / shape).max() < 1e-7:  # the next step would be lost in rounding
            break
    return shape, np.exp(top) * mean(np.exp(shape * x)) ** (1 / shape)


def _statistics(family: str, shape: Any, scale: Any, values: Floats, run_out: Flags) -> Floats:
    kind, arguments = _in_scipy(family, shape, scale)
    return run_outs.distances(kind.cdf(values, *arguments), kind.sf(values, *arguments), run_out)


def fit_distribution(family: str, values: Floats, run_out: Flags | None = None) -> Fit:
    flags = np.zeros(len(values), dtype=bool) if run_out is None else run_out
    values, flags = run_outs.in_order(values, flags)
    shape, scale = (float(x[0]) for x in _estimate(family, values, flags))
    likelihood = float(_log_likelihood(family, shape, scale, values, flags))
    return Fit(family, shape, scale, values, flags, likelihood)


def fit_curve(family: str, design: Floats, values: Floats) -> tuple[Floats, Fit]:
    """Fit ln(value) = design · β, times a factor of the family whose median is 1 (eq. 2.44).

    The design must hold a constant among the combinations of its columns.
    """
    basis, triangle = np.linalg.qr(design)
    logs = np.log(values)
    start = basis.T @ logs
    step = float((logs - basis @ start).std())  # about a standard error of each coordinate

    def factors(moves: Floats) -> Floats:
        return np.exp(logs - basis @ (start + step * moves))

    def cost(moves: Floats) -> float:
        return (
            -fit_distribution(family, factors(moves)).log_likelihood - np.log(factors(moves)).sum()
        )

    moves = optimize.minimize(cost, np.zeros_like(start), method="BFGS").x
    scaled = factors(moves) / fit_distribution(family, factors(moves)).distribution.median()
    fit = fit_distribution(family, scaled)
    likelihood = fit.log_likelihood + float(np.log(scaled / values).sum())
    beta = np.linalg.solve(triangle, basis.T @ np.log(values / scaled))
    return beta, replace(fit, log_likelihood=likelihood)

"""Databank lifing (Boyd-Lee et al., 4.3.2).

Each test is explained by an equivalent initial flaw, from which a crack would take the test's life
to grow. The inverses of those depths follow a three-parameter Weibull distribution. It is fitted as
a line on Weibull paper, since its likelihood has no maximum for small shapes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from probfm.fracture.history import History
from probfm.lifing.spin_tests import CONFIDENCE
from probfm.numerics.arrays import Floats

DESIGN_SHARE = 1 / 750  # of all flaws, which are deeper than the design flaw
DEEPEST_FLAW = 0.1  # m
_SHALLOWEST_FLAW = 1e-9  # m
_LOCATIONS = 1 - np.geomspace(1, 1e-3, 100)  # those that are tried, over the smallest value
_RESAMPLES = 1000


def equivalent_initial_flaw(
    path_from: Callable[[float], History], cycles: float, final_depth: float | None
) -> float | None:
    """The depth from which a crack takes these cycles to reach the final depth, or to fail.

    `path_from` grows a crack from a depth. The result is None if no depth gives that life.
    """

    def excess(log_depth: float) -> float:
        path = path_from(math.exp(log_depth))
        return float(np.interp(final_depth or math.inf, path.a, path.cycles)) - cycles

    shallowest = math.log(_SHALLOWEST_FLAW)
    deepest = math.log(final_depth or DEEPEST_FLAW)
    if not excess(shallowest) > 0 > excess(deepest):
        return None
    log_depth = brentq(excess, shallowest, deepest, xtol=1e-8)
    return math.exp(log_depth) if abs(excess(log_depth)) < 0.01 * cycles else None


def median_ranks(count: int) -> Floats:
    """The probability below the ith of n sorted values, (i − 0.3) / (n + 0.4), after Benard."""
    return (np.arange(count) + 0.7) / (count + 0.4)


def _weibull_scores(count: int) -> Floats:
    """The places ln(−ln(1 − F)) of so many sorted values on Weibull paper."""
    return np.log(-np.log1p(-median_ranks(count)))


@dataclass(frozen=True)
class ShiftedWeibull:
    """The distribution F(x) = 1 − exp(−((x − location) / scale)^shape)."""

    location: float
    shape: float
    scale: float

    def below(self, p: Floats) -> Floats:
        """The value below which the share p lies."""
        return self.location + self.scale * (-np.log1p(-p)) ** (1 / self.shape)


def fit_shifted_weibull(values: Floats) -> ShiftedWeibull:
    """Fit the distribution as a line, by least squares.

        ln(x − location) = ln scale + ln(−ln(1 − F)) / shape

    F is the median rank of x. The location is that which gives the line the highest correlation.
    """
    x = _weibull_scores(len(values))
    locations = _LOCATIONS * values.min()
    y = np.log(np.sort(values) - locations[:, None])
    products = y @ (x - x.mean())
    best = (products / y.std(axis=1)).argmax()
    slope = products[best] / (len(x) * x.var())
    scale = np.exp(y[best].mean() - slope * x.mean())
    return ShiftedWeibull(
        location=float(locations[best]), shape=float(1 / slope), scale=float(scale)
    )


def lower_bound(values: Floats, p: float) -> float:
    """A 95% lower bound on the quantile at `p`, by a parametric bootstrap.

        bound = x_p exp(−t s)

    x_p is the fitted quantile, and s is the standard deviation of ln x. t is the 95% point of
    ln(fitted / true quantile) / s over 1000 drawn samples. A few tests cannot show that the
    location is above zero, so those samples are drawn from a fit whose location is zero.
    """
    x = _weibull_scores(len(values))
    logs = np.log(np.sort(values))
    slope, intercept = np.polyfit(x, logs, 1)
    unshifted = ShiftedWeibull(location=0, shape=1 / slope, scale=np.exp(intercept))
    share = np.array(p)
    drawn = unshifted.below(np.random.default_rng(0).random((_RESAMPLES, len(values))))
    errors = [
        np.log(fit_shifted_weibull(sample).below(share) / unshifted.below(share))
        / np.log(sample).std()
        for sample in drawn
    ]
    margin = np.quantile(errors, CONFIDENCE) * logs.std()
    return float(fit_shifted_weibull(values).below(share) * np.exp(-margin))

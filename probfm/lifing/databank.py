"""A three-parameter Weibull distribution of inverse flaw sizes (Boyd-Lee et al., 4.3.2).

It is fitted as a line on Weibull paper, since its likelihood has no maximum for small shapes.
"""

from dataclasses import dataclass

import numpy as np

from probfm.lifing.spin_tests import CONFIDENCE
from probfm.numerics.arrays import Floats

_LOCATIONS = 1 - np.geomspace(1, 1e-3, 100)  # as shares of the least value
_RESAMPLES = 1000


def median_ranks(count: int) -> Floats:
    """Benard's approximation."""
    return (np.arange(count) + 0.7) / (count + 0.4)


@dataclass(frozen=True)
class ShiftedWeibull:
    location: float
    shape: float
    scale: float

    def below(self, p: Floats) -> Floats:
        return self.location + self.scale * (-np.log1p(-p)) ** (1 / self.shape)


def fit_shifted_weibull(values: Floats) -> ShiftedWeibull:
    """The location is that which makes the line straightest."""
    x = np.log(-np.log1p(-median_ranks(len(values))))
    locations = _LOCATIONS * values.min()
    y = np.log(np.sort(values) - locations[:, None])
    products = y @ (x - x.mean())
    best = (products / y.std(axis=1)).argmax()
    slope = products[best] / (len(x) * x.var())
    scale = np.exp(y[best].mean() - slope * x.mean())
    return ShiftedWeibull(float(locations[best]), float(1 / slope), float(scale))


def lower_bound(values: Floats, p: float) -> float:
    """A 95% lower bound on the quantile at `p`, by a parametric bootstrap.

    A few tests cannot show that there is a least value above zero, so the samples are drawn from
    the fit without one.
    """
    x = np.log(-np.log1p(-median_ranks(len(values))))
    logs = np.log(np.sort(values))
    slope, intercept = np.polyfit(x, logs, 1)
    plain = ShiftedWeibull(0, 1 / slope, np.exp(intercept))
    share = np.array(p)
    drawn = plain.below(np.random.default_rng(0).random((_RESAMPLES, len(values))))
    errors = [
        np.log(fit_shifted_weibull(own).below(share) / plain.below(share)) / np.log(own).std()
        for own in drawn
    ]
    margin = np.quantile(errors, CONFIDENCE) * logs.std()
    return float(fit_shifted_weibull(values).below(share) * np.exp(-margin))

"""From ultrasonic indications to the true flaws in a forging (Amann 2017, 2.8).

An indication has a KSR, the diameter of the flat-bottom hole with the same echo. Its true diameter
is that times a conversion factor. The products are summed on a fine logarithmic grid.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Curve, Distribution, exceedance, median
from probfm.numerics.quantiles import SMALLEST_TAIL

Detection = Callable[[Floats], Floats]  # the POD of true diameters

_STEP = 0.001  # in the logarithm of a diameter
_MOST_STEPS = 15_000


@dataclass(frozen=True)
class Sizes:
    """Amounts of flaws at evenly spaced logarithms of diameter."""

    diameters: Floats
    amounts: Floats
    step: float

    def exceedance(self, diameters: Floats) -> Floats:
        above = np.append(self.amounts[::-1].cumsum()[::-1], 0.0)
        return above[np.searchsorted(self.diameters, diameters, side="right")]

    def times(self, factors: Floats) -> "Sizes":
        return Sizes(self.diameters, self.amounts * factors, self.step)

    def distribution(self) -> Curve:
        above = self.amounts[::-1].cumsum()[::-1]
        kept = above > 1e-6 * SMALLEST_TAIL * above[0]
        kept[: np.flatnonzero(self.amounts)[0]] = False
        edges = self.diameters[kept] * math.exp(-self.step / 2)
        edges[-1] = self.diameters[kept][-1]
        return Curve(edges, above[kept] / above[0])


@dataclass(frozen=True)
class Acceptance:
    """A forging is scrapped if a flaw is found and its KSR is above the limit."""

    pod: Detection
    limit: float
    correlated: bool  # whether a flaw shows the same KSR as it did in the database


def above_threshold(conversion: Distribution, threshold: float) -> Detection:
    """The chance that a flaw shows a KSR above a threshold: eq. 2.52."""
    return lambda diameters: 1 - _at_most(conversion, threshold, diameters)


def _at_most(conversion: Distribution, threshold: float, diameters: Floats) -> Floats:
    return conversion.exceedance(diameters / threshold * (1 - 1e-9))


def true_sizes(
    ksr: Distribution, conversion: Distribution, between: tuple[float, float] = (0, math.inf)
) -> Sizes:
    """The true diameters of the indications whose KSR lies in a range: eq. 2.55."""
    spans = [_log_span(ksr), _log_span(conversion)]
    step = max(_STEP, *((high - low) / _MOST_STEPS for low, high in spans))
    places = [np.arange(math.floor(low / step), math.ceil(high / step) + 1) for low, high in spans]
    shares = []
    for distribution, place in zip((ksr, conversion), places, strict=True):
        edges = median(distribution) * np.exp(step * (place[1:] - 0.5))
        shares.append(np.concatenate([[1.0], distribution.exceedance(edges), [0.0]]))
    most, least = (exceedance(ksr, x) if 0 < x < math.inf else float(x == 0) for x in between)
    shares[0] = shares[0].clip(least, most)
    first, second = (np.maximum(-np.diff(share), 0) for share in shares)
    amounts = np.convolve(first, second)
    logs = step * (places[0][0] + places[1][0] + np.arange(len(amounts)))
    return Sizes(median(ksr) * median(conversion) * np.exp(logs), amounts, step)


def _log_span(distribution: Distribution) -> tuple[float, float]:
    ends = [
        distribution.below(np.array([1e-9]))[0],
        distribution.above(np.array([SMALLEST_TAIL]))[0],
    ]
    low, high = np.log(np.maximum(np.array(ends) / median(distribution), 1e-4))
    return float(low), float(high)


def accepted_share(
    ksr: Distribution, conversion: Distribution, observed: Sizes, acceptance: Acceptance
) -> Floats:
    """The share of the flaws of each size that pass: eq. 2.60."""
    if acceptance.correlated:
        passing = true_sizes(ksr, conversion, (0, acceptance.limit)).amounts
        within = np.divide(passing, observed.amounts, out=0 * passing, where=observed.amounts > 0)
    else:
        within = _at_most(conversion, acceptance.limit, observed.diameters)
    found = acceptance.pod(observed.diameters)
    return 1 - found + found * within

"""From ultrasonic indications to the true flaws in a forging (Amann 2017, 2.8).

An indication has a KSR, the diameter of the flat-bottom hole with the same echo. Its true diameter
is d = k KSR, where the conversion factor k is random. The chain has three steps:

1. `true_sizes` gives the diameters of the flaws that were observed.
2. Dividing their numbers by the POD adds the flaws that were missed (eq. 2.57).
3. `accepted_share` removes those whose forgings are scrapped by the acceptance inspection.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.distributions import Curve, Distribution, exceedance, median
from probfm.numerics.quantiles import SMALLEST_TAIL

Detection = Callable[[Floats], Floats]  # the POD of true diameters

_STEP = 0.001  # in the logarithm of a diameter
_MOST_STEPS = 15_000


@dataclass(frozen=True)
class Sizes:
    """A histogram of flaw diameters, with bins that are evenly spaced in the logarithm."""

    diameters: Floats  # at the middle of each bin
    amounts: Floats  # the share of the flaws in each bin, or their number per volume
    step: float  # the width of a bin in ln(diameter)

    def exceedance(self, diameters: Floats) -> Floats:
        """The amount of flaws that are larger than each diameter."""
        above = np.append(self.amounts[::-1].cumsum()[::-1], 0.0)
        return above[np.searchsorted(self.diameters, diameters, side="right")]

    def times(self, factors: Floats) -> "Sizes":
        return Sizes(self.diameters, self.amounts * factors, self.step)

    def distribution(self) -> Curve:
        """The distribution of one flaw's diameter, without the bins that could never be drawn."""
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
    """The POD of an inspection that finds every flaw whose KSR is above a threshold.

        POD(d) = Pr(d / k > threshold)

    This is the threshold value theorem (eq. 2.52).
    """
    return lambda diameters: 1 - _at_most(conversion, threshold, diameters)


def _at_most(conversion: Distribution, threshold: float, diameters: Floats) -> Floats:
    """The chance that a flaw of each diameter shows a KSR of no more than the threshold."""
    return conversion.exceedance(diameters / threshold * (1 - 1e-9))


def true_sizes(
    ksr: Distribution, conversion: Distribution, between: tuple[float, float] = (0, math.inf)
) -> Sizes:
    """The true diameters of the indications whose KSR lies in a range.

        f_d(z) = ∫ f_KSR(t) f_k(z / t) / t dt

    f is a probability density (eq. 2.55). Since ln d = ln KSR + ln k, this is the convolution of
    the histograms of the two logarithms.
    """
    spans = [_log_span(ksr), _log_span(conversion)]
    step = max(_STEP, *((high - low) / _MOST_STEPS for low, high in spans))
    ksr_bins, conversion_bins = (
        np.arange(math.floor(low / step), math.ceil(high / step) + 1) for low, high in spans
    )

    def exceedance_at_edges(distribution: Distribution, bins: Ints) -> Floats:
        """Bin 0 is centred on the median, and the outer bins take in the whole tails."""
        edges = median(distribution) * np.exp(step * (bins[1:] - 0.5))
        return np.concatenate([[1.0], distribution.exceedance(edges), [0.0]])

    most, least = (exceedance(ksr, x) if 0 < x < math.inf else float(x == 0) for x in between)
    ksr_shares = -np.diff(exceedance_at_edges(ksr, ksr_bins).clip(least, most))
    conversion_shares = -np.diff(exceedance_at_edges(conversion, conversion_bins))
    amounts = np.convolve(np.maximum(ksr_shares, 0), np.maximum(conversion_shares, 0))
    logs = step * (ksr_bins[0] + conversion_bins[0] + np.arange(len(amounts)))
    return Sizes(median(ksr) * median(conversion) * np.exp(logs), amounts, step)


def _log_span(distribution: Distribution) -> tuple[float, float]:
    """The range of ln(value / median) that holds all but the far tails of a distribution."""
    ends = [
        distribution.below(np.array([1e-9]))[0],
        distribution.above(np.array([SMALLEST_TAIL]))[0],
    ]
    low, high = np.log(np.maximum(np.array(ends) / median(distribution), 1e-4))
    return float(low), float(high)


def accepted_share(
    ksr: Distribution, conversion: Distribution, observed: Sizes, acceptance: Acceptance
) -> Floats:
    """The share of the flaws of each diameter that pass the acceptance inspection.

        share(d) = 1 − POD(d) Pr(KSR > limit | d)

    This is eq. 2.60. An uncorrelated inspection sees KSR = d / k with a new k. A correlated one
    sees the KSR that the flaw showed in the database.
    """
    if acceptance.correlated:
        passing = true_sizes(ksr, conversion, (0, acceptance.limit)).amounts
        within = np.divide(passing, observed.amounts, out=0 * passing, where=observed.amounts > 0)
    else:
        within = _at_most(conversion, acceptance.limit, observed.diameters)
    found = acceptance.pod(observed.diameters)
    return 1 - found + found * within

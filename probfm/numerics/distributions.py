"""Distributions of positive quantities. Each tail is computed on its own, to keep its digits."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import gammaincc, gammainccinv, gammaincinv, ndtr, ndtri

from probfm.numerics.arrays import Floats


class Distribution(Protocol):
    def below(self, p: Floats) -> Floats:
        """The value that a draw falls below with probability `p`."""

    def above(self, p: Floats) -> Floats:
        """The value that a draw exceeds with probability `p`."""

    def exceedance(self, x: Floats) -> Floats:
        """The probability that a draw is more than `x`."""


@dataclass(frozen=True)
class Constant:
    value: float

    def below(self, p: Floats) -> Floats:
        return np.full_like(p, self.value)

    above = below

    def exceedance(self, x: Floats) -> Floats:
        return (x < self.value).astype(float)


@dataclass(frozen=True)
class Uniform:
    low: float
    high: float

    def below(self, p: Floats) -> Floats:
        return self.low + p * (self.high - self.low)

    def above(self, p: Floats) -> Floats:
        return self.high - p * (self.high - self.low)

    def exceedance(self, x: Floats) -> Floats:
        return np.interp(x, [self.low, self.high], [1.0, 0.0])


@dataclass(frozen=True)
class Lognormal:
    """P(X > x) = Φ(ln(median / x) / σ), where σ is the standard deviation of ln X."""

    median: float
    sigma: float

    def below(self, p: Floats) -> Floats:
        return self.median * np.exp(self.sigma * ndtri(p))

    def above(self, p: Floats) -> Floats:
        return self.median * np.exp(-self.sigma * ndtri(p))

    def exceedance(self, x: Floats) -> Floats:
        return ndtr(np.log(self.median / x) / self.sigma)


@dataclass(frozen=True)
class Normal:
    """A normal distribution without its part below zero."""

    mean: float
    std: float

    def below(self, p: Floats) -> Floats:
        cut = ndtr(-self.mean / self.std)
        value = self.mean + self.std * ndtri(cut + p * (1 - cut))
        return np.maximum(value, 1e-12 * self.mean)  # rounding can reach zero

    def above(self, p: Floats) -> Floats:
        return self.mean - self.std * ndtri(p * ndtr(self.mean / self.std))

    def exceedance(self, x: Floats) -> Floats:
        return ndtr((self.mean - x) / self.std) / ndtr(self.mean / self.std)


@dataclass(frozen=True)
class Weibull:
    """P(X > x) = exp(−(x / scale)^shape)."""

    shape: float
    scale: float

    def below(self, p: Floats) -> Floats:
        return self.scale * (-np.log1p(-p)) ** (1 / self.shape)

    def above(self, p: Floats) -> Floats:
        return self.scale * (-np.log(p)) ** (1 / self.shape)

    def exceedance(self, x: Floats) -> Floats:
        return np.exp(-np.exp(np.minimum(self.shape * np.log(x / self.scale), 10)))


@dataclass(frozen=True)
class Gamma:
    """The density is in proportion to x^(shape − 1) exp(−x / scale)."""

    shape: float
    scale: float

    def below(self, p: Floats) -> Floats:
        return self.scale * gammaincinv(self.shape, p)

    def above(self, p: Floats) -> Floats:
        return self.scale * gammainccinv(self.shape, p)

    def exceedance(self, x: Floats) -> Floats:
        return gammaincc(self.shape, x / self.scale)


@dataclass(frozen=True)
class Exponential:
    """P(X > x) = exp(−decay (x − least)), from `least` upwards."""

    least: float
    decay: float

    def below(self, p: Floats) -> Floats:
        return self.least - np.log1p(-p) / self.decay

    def above(self, p: Floats) -> Floats:
        return self.least - np.log(p) / self.decay

    def exceedance(self, x: Floats) -> Floats:
        return np.exp(-self.decay * np.maximum(x - self.least, 0))


@dataclass(frozen=True, eq=False)
class Empirical:
    """Measured values, each as likely as another."""

    values: Floats  # ascending

    def below(self, p: Floats) -> Floats:
        return self.values[np.minimum(p * len(self.values), len(self.values) - 1).astype(int)]

    def above(self, p: Floats) -> Floats:
        return Empirical(self.values[::-1]).below(p)

    def exceedance(self, x: Floats) -> Floats:
        return 1 - np.searchsorted(self.values, x, side="right") / len(self.values)


@dataclass(frozen=True, eq=False)
class Curve:
    """An exceedance curve, interpolated on log-log axes. Sizes beyond its end take its last."""

    sizes: Floats  # ascending
    shares: Floats  # falling from 1, and above 0

    def below(self, p: Floats) -> Floats:
        return self.above(1 - p)

    def above(self, p: Floats) -> Floats:
        return np.exp(np.interp(-np.log(p), -np.log(self.shares), np.log(self.sizes)))

    def exceedance(self, x: Floats) -> Floats:
        inside = np.exp(np.interp(np.log(x), np.log(self.sizes), np.log(self.shares)))
        return np.where(x < self.sizes[-1], inside, 0.0)


@dataclass(frozen=True)
class Truncated:
    """Another distribution without its tails."""

    whole: Distribution
    lower_tail: float  # the probability that is cut off
    upper_tail: float

    @property
    def kept(self) -> float:
        return 1 - self.lower_tail - self.upper_tail

    def below(self, p: Floats) -> Floats:
        return self.whole.below(self.lower_tail + p * self.kept)

    def above(self, p: Floats) -> Floats:
        return self.whole.above(self.upper_tail + p * self.kept)

    def exceedance(self, x: Floats) -> Floats:
        return np.clip((self.whole.exceedance(x) - self.upper_tail) / self.kept, 0, 1)


def quantile(distribution: Distribution, p: float) -> float:
    return float(distribution.below(np.array([p]))[0])


def median(distribution: Distribution) -> float:
    return quantile(distribution, 0.5)


def exceedance(distribution: Distribution, x: float) -> float:
    return float(distribution.exceedance(np.array([x]))[0])

"""From the weights of failed samples to a component's risk (Amann 2017, chapter 5).

Risks are combined as cumulative hazards, −ln(1 − POF), which add for independent causes. For flaws
that occur as a Poisson process that is λ, the expected number of failed ones. The thesis reports λ
as the POF, which agrees only while it is small.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaincinv, gammaincinv, ndtri, stdtrit

from probfm.compute.scores import GROUPS, INSPECTED, STAGE_STARTS, Scores
from probfm.compute.tallies import totals
from probfm.numerics.arrays import Flags, Floats, Ints

CONFIDENCE = 0.95
_CERTAIN = 1 - 1e-15
_LARGEST_ERROR, _NOTABLE_ERROR = 0.1, 0.02  # relative
_LOPSIDED = 0.6  # one group's share of the variance

Window = Callable[[Floats], Floats]  # linear, along the last axis


def _whole(sums: Floats) -> Floats:
    return sums


@dataclass(frozen=True)
class Estimate:
    """Values with their standard errors and two-sided confidence bounds."""

    value: Floats
    std_error: Floats
    lower: Floats
    upper: Floats

    def mapped(self, function: Callable[[Floats], Floats], slope: Floats | float) -> "Estimate":
        """The estimate of a rising function, with its slope at the value."""
        value, lower, upper = map(function, (self.value, self.lower, self.upper))
        return Estimate(value, slope * self.std_error, lower, upper)


@dataclass(frozen=True)
class Cause:
    """Flaws of one kind. Each is drawn in `samples` and fails with the weights in `scores`."""

    scores: Scores
    samples: int
    count: float  # how many a component has on average, if `places` is 0
    places: float = 0  # or else how many places each have one, with `count` as the chance
    heaviest: float = 1.0  # no weight is more
    error: float | None = None  # a relative bound, if the samples are nodes of a quadrature

    @property
    def is_paired(self) -> bool:
        return not len(self.scores.square_sums)

    @property
    def scale(self) -> float:
        """From a weight to the hazard, while that is small."""
        return self.count * max(self.places, 1) / self.samples

    def hazard(self, share: Floats) -> Floats:
        if self.places:
            return -self.places * np.log1p(-np.minimum(self.count * share, _CERTAIN))
        return self.count * share

    def weights(self, curve: int) -> Floats:
        """Those of the samples that have failed by each cycle."""
        return totals(self.scores.weight_sums[curve]).cumsum()

    @cached_property
    def differences(self) -> Floats:
        """(curves, groups, points): the same weights of one net of each pair less the other's."""
        sums = totals(self.scores.group_sums)
        return (sums[::2] - sums[1::2]).cumsum(axis=1).reshape(-1, GROUPS, sums.shape[1])

    def share(self, curve: int, window: Window = _whole) -> Estimate:
        """The share of the flaws whose failures a `window` takes from the cumulative sums."""
        weights = np.maximum(window(self.weights(curve)), 0)
        if self.is_paired:
            differences = window(self.differences[curve])
            failures = self.scores.failures.cumsum()
            share = paired_share(weights, differences, failures, self.samples, self.heaviest)
        else:
            squares = np.maximum(window(totals(self.scores.square_sums[curve]).cumsum()), 0)
            share = failed_share(weights, squares, self.samples, self.heaviest)
        if self.error is not None:
            spread = self.error * share.value
            share = Estimate(share.value, 0 * spread, share.value - spread, share.value + spread)
        return share

    def hazard_of(self, share: Estimate) -> Estimate:
        left = 1 - np.minimum(self.count * share.value, _CERTAIN)
        return share.mapped(self.hazard, self.count * (self.places / left if self.places else 1))

    def replicates(self) -> Floats:
        """Hazard curves, (groups, points), that scatter as those of the jackknife do."""
        weights = self.weights(INSPECTED)
        if self.is_paired:
            sums = weights + self.differences[INSPECTED] * GROUPS / (GROUPS - 1)
            return self.hazard(np.maximum(sums, 0) / self.samples)
        if self.error is not None:
            return self.hazard(np.tile(weights / self.samples, (GROUPS, 1)))
        sizes = (self.samples - np.arange(GROUPS) + GROUPS - 1) // GROUPS
        rest = np.maximum(self.samples - sizes, 1)[:, None]
        return self.hazard((weights - totals(self.scores.group_sums).cumsum(axis=1)) / rest)

    def hazard_after(self, shares: Floats) -> Floats:
        """That at the last cycle, from about those shares of the samples."""
        ends = np.minimum(STAGE_STARTS[1:], self.samples)
        stages = np.maximum(np.searchsorted(ends, shares * self.samples + 0.5) - 1, 0)
        return self.hazard(totals(self.scores.stage_sums).cumsum()[stages] / ends[stages])


def cycle_grid(cycles: int, also: Sequence[float] = ()) -> Ints:
    """Whole cycle counts from 1 to `cycles`: round even steps, and ten per decade."""
    decade = 10 ** max(math.ceil(math.log10(cycles / 250)) - 1, 0)
    step = next(n * decade for n in (1, 2, 5, 10) if cycles <= 250 * n * decade)
    early = np.outer(10.0 ** np.arange(19), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel().round()
    early = early[early < min(cycles, 5 * step)].astype(np.int64)
    more = [cycles, *(int(cycle) for cycle in also if 1 <= cycle < cycles)]
    return np.unique(np.concatenate([early, np.arange(step, cycles, step), more]))


def effective_failures(weights: Floats, squares: Floats) -> Floats:
    """How many failures of equal weight would be as precise."""
    return np.divide(weights**2, squares, out=np.zeros_like(weights), where=squares > 0)


def failed_share(weights: Floats, squares: Floats, samples: int, heaviest: float) -> Estimate:
    """The probability that a flaw fails.

    The bounds are Clopper and Pearson's for the effective number of failures. Where no sample
    failed, or all did, the standard error is that of one exception: it is not exact there either.
    """
    k = np.minimum(effective_failures(weights, squares), samples)
    scale = np.divide(weights, k, out=np.full_like(k, heaviest), where=k > 0)
    tail = (1 - CONFIDENCE) / 2
    rest = samples - k
    lower = np.where(k > 0, betaincinv(np.maximum(k, 1e-3), rest + 1, tail), 0.0)
    upper = np.where(rest > 0, betaincinv(k + 1, np.maximum(rest, 1e-3), 1 - tail), 1.0)
    spread = np.sqrt(np.maximum(k, 1) * np.maximum(rest, 1) / samples) / samples
    return Estimate(weights / samples, scale * spread, scale * lower, scale * upper)


def paired_share(
    weights: Floats, differences: Floats, failures: Ints, samples: int, heaviest: float
) -> Estimate:
    """The same from pairs of nets, with the bounds of a Poisson count that is as precise.

    Two of a few `failures` may cancel in a difference, so their number sets a least error. Where
    few groups hold the variance, the bounds widen as Student's do, with Satterthwaite's count.
    """
    count = np.maximum(failures, 1.0)
    squares = np.square(differences)
    variance = squares.sum(axis=0) + 1e-300
    k = np.minimum(effective_failures(weights, variance), np.maximum(count, count**2 / 30))
    freedom = 3 / np.maximum(np.square(squares / variance).sum(axis=0), 1 / GROUPS) - 2
    tail = (1 - CONFIDENCE) / 2
    mean = weights / samples
    fewer = k * (ndtri(tail) / stdtrit(freedom.clip(2, GROUPS), tail)) ** 2
    fewer = np.maximum(fewer, np.minimum(k, 1))
    scale = np.divide(mean, fewer, out=np.full_like(k, heaviest / samples), where=k > 0)
    lower = np.where(k > 0, scale * gammaincinv(np.maximum(fewer, 1e-3), tail), 0.0)
    error = np.where(k > 0, mean / np.sqrt(np.maximum(k, 1e-300)), scale)
    return Estimate(mean, error, lower, scale * gammaincinv(fewer + 1, 1 - tail))


def risk(hazards: Sequence[Estimate]) -> Estimate:
    """The POF from independent causes (eq. 5.7). Errors and margins add as their squares."""

    def norm(parts: list[Floats]) -> Floats:
        return np.sqrt(np.square(parts).sum(axis=0))

    total = np.sum([h.value for h in hazards], axis=0)
    lower = np.maximum(total - norm([h.value - h.lower for h in hazards]), 0)
    upper = total + norm([h.upper - h.value for h in hazards])
    combined = Estimate(total, norm([h.std_error for h in hazards]), lower, upper)
    return combined.mapped(lambda hazard: -np.expm1(-hazard), np.exp(-total))


def cumulative_risk(causes: Sequence[Cause], curve: int) -> Estimate:
    pof = risk([cause.hazard_of(cause.share(curve)) for cause in causes])
    # The bound at a later cycle holds too. It takes the place of one that cannot be trusted, and
    # before the first failure it may be much closer.
    sure = trusted(causes, curve, pof) | (np.arange(len(pof.value)) == len(pof.value) - 1)
    later = np.minimum.accumulate(np.where(sure, pof.upper, np.inf)[::-1])[::-1]
    if any(cause.is_paired for cause in causes):
        upper = np.where(
            sure, pof.upper, np.where(pof.value > 0, np.maximum(pof.upper, later), later)
        )
    else:
        upper = np.where(pof.value > 0, pof.upper, np.minimum.accumulate(pof.upper[::-1])[::-1])
    return Estimate(pof.value, np.minimum(pof.std_error, upper), pof.lower, upper)


def since(cycles: Ints, span: float) -> Window:
    """The window of the `span` cycles up to each point."""
    knots = np.r_[0, cycles]
    position = np.interp(cycles - span, knots, np.arange(len(knots)))
    row = position.astype(np.int64).clip(max=len(cycles) - 1)

    def window(sums: Floats) -> Floats:
        padded = np.insert(sums, 0, 0.0, axis=-1)
        return sums - (padded[..., row] + (position - row) * (sums[..., row] - padded[..., row]))

    return window


def recent_risk(causes: Sequence[Cause], curve: int, cycles: Ints, span: float) -> Estimate:
    """The risk in the `span` cycles up to each point, for a component that began them whole.

    This is eq. 5.5 with a whole year as its interval.
    """
    hazards = []
    window = since(cycles, span)
    for cause in causes:
        share = cause.share(curve, window)
        before = cause.weights(curve) / cause.samples - share.value
        whole = 1 - np.minimum(cause.count * before, _CERTAIN) * bool(cause.places)
        hazards.append(cause.hazard_of(Estimate(*(own / whole for own in vars(share).values()))))
    return risk(hazards)


def trusted(
    causes: Sequence[Cause], curve: int, estimate: Estimate, window: Window = _whole
) -> Flags:
    """Where an estimate's standard error can be believed.

    It cannot where it exceeds a tenth, nor where it is notable and comes from one group of samples.
    """
    if any(cause.error is not None for cause in causes):
        return np.ones(len(estimate.value), dtype=bool)
    fine = (estimate.value > 0) & (estimate.std_error <= _LARGEST_ERROR * estimate.value)
    parts = [c.scale * window(c.differences[curve]) for c in causes if c.is_paired]
    if not parts:
        return fine
    squares = np.square(np.concatenate(parts))
    lopsided = squares.max(axis=0) > _LOPSIDED * squares.sum(axis=0)
    return fine & ~(lopsided & (estimate.std_error > _NOTABLE_ERROR * estimate.value))


def hazard_rate(cycles: Ints, hazard: Floats) -> Floats:
    """The risk per cycle of a component that has survived, since the point before (eq. 5.3)."""
    return -np.expm1(-np.diff(hazard, prepend=0)) / np.diff(cycles, prepend=0)


def cycle_at(limit: float, cycles: Ints, risk: Floats) -> float | None:
    """The cycle at which a curve first reaches a limit, or None if it never does."""
    reached = np.flatnonzero(risk >= limit)
    if not len(reached):
        return None
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(limit, risk[around], cycles[around]))

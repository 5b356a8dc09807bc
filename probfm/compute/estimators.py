"""Estimate a component's POF, with its error and bounds, from the weights of failed samples.

Risks are combined as cumulative hazards λ = −ln(1 − POF), which add for independent causes. For
flaws that occur as a Poisson process, λ is the expected number of flaws that have failed:

    POF = 1 − exp(−λ)

Amann (2017), chapter 5, reports λ as the POF, which agrees only while it is small.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.compute.confidence import (
    Estimate,
    independent_estimate,
    paired_estimate,
)
from probfm.compute.failure_tallies import GROUPS, INSPECTED, STAGE_STARTS, FailureTallies
from probfm.compute.tallies import totals
from probfm.numerics.arrays import Flags, Floats, Ints

_CERTAIN = 1 - 1e-15
# The limits of `_trusted`: two relative errors, and one group's share of the variance.
_LARGEST_ERROR = 0.1
_NOTABLE_ERROR = 0.02
_DOMINANT_SHARE = 0.6

# A linear map along the last axis, from cumulative sums to the sums over some span of cycles.
Window = Callable[[Floats], Floats]


def _from_start(sums: Floats) -> Floats:
    return sums


@dataclass(frozen=True)
class RiskCurve(Estimate):
    trusted: Flags  # the points at which the standard error is itself reliable


@dataclass(frozen=True)
class Cause:
    """One population of flaws, as an independent cause of fracture, with its tallies."""

    tallies: FailureTallies
    samples: int
    # The mean number of flaws in a component or, with `features`, the probability of one in each.
    count: float
    features: float = 0  # their number, or 0 if the flaws are a Poisson process
    max_weight: float = 1.0  # a bound on the weight of any sample
    quadrature_error: float | None = None  # relative, if the samples are nodes of a quadrature

    @property
    def is_paired(self) -> bool:
        return not len(self.tallies.square_sums)

    @property
    def scale(self) -> float:
        """The factor from a sample's weight to the cumulative hazard, while that is small."""
        return self.count * max(self.features, 1) / self.samples

    def hazard(self, probability: Floats) -> Floats:
        """The cumulative hazard λ, from the probability p that one flaw has failed:

            λ = n p               for a Poisson process with a mean of n flaws
            λ = −N ln(1 − n p)    for N features that each have a flaw with the probability n

        The second gives POF = 1 − (1 − n p)^N (AC 33.70-5, equation A-4).
        """
        if self.features:
            return -self.features * np.log1p(-np.minimum(self.count * probability, _CERTAIN))
        return self.count * probability

    def weights(self, curve: int) -> Floats:
        """The sum of the weights of the samples that have failed by each cycle."""
        return totals(self.tallies.weight_sums[curve]).cumsum()

    @cached_property
    def differences(self) -> Floats:
        """`weights` of the first net of each pair less the second's: (curves, groups, points)."""
        sums = totals(self.tallies.group_sums)
        return (sums[::2] - sums[1::2]).cumsum(axis=1).reshape(-1, GROUPS, sums.shape[1])

    def failure_probability(self, curve: int, window: Window = _from_start) -> Estimate:
        """The probability p that one flaw fails within the `window` up to each cycle."""
        weights = np.maximum(window(self.weights(curve)), 0)
        if self.is_paired:
            differences = window(self.differences[curve])
            failures = self.tallies.failures.cumsum()
            probability = paired_estimate(
                weights, differences, failures, self.samples, self.max_weight
            )
        else:
            squares = np.maximum(window(totals(self.tallies.square_sums[curve]).cumsum()), 0)
            probability = independent_estimate(weights, squares, self.samples, self.max_weight)
        if self.quadrature_error is not None:
            spread = self.quadrature_error * probability.value
            probability = Estimate(
                value=probability.value,
                std_error=0 * spread,
                lower=probability.value - spread,
                upper=probability.value + spread,
            )
        return probability

    def hazard_of(self, probability: Estimate) -> Estimate:
        """The estimate of `hazard`, whose slope dλ/dp is n, or N n / (1 − n p)."""
        survival = 1 - np.minimum(self.count * probability.value, _CERTAIN)
        return probability.mapped(
            self.hazard, self.count * (self.features / survival if self.features else 1)
        )

    def replicates(self) -> Floats:
        """Hazard curves, (groups, points), for the jackknife.

        Each leaves out one group of independent samples. For pairs of nets it moves the estimate by
        one group's difference, which gives the same scatter.
        """
        weights = self.weights(INSPECTED)
        if self.is_paired:
            sums = weights + self.differences[INSPECTED] * GROUPS / (GROUPS - 1)
            return self.hazard(np.maximum(sums, 0) / self.samples)
        if self.quadrature_error is not None:
            return self.hazard(np.tile(weights / self.samples, (GROUPS, 1)))
        sizes = (self.samples - np.arange(GROUPS) + GROUPS - 1) // GROUPS
        rest = np.maximum(self.samples - sizes, 1)[:, None]
        return self.hazard((weights - totals(self.tallies.group_sums).cumsum(axis=1)) / rest)

    def hazard_after(self, shares: Floats) -> Floats:
        """The hazard at the last cycle, from about those first shares of the samples."""
        ends = np.minimum(STAGE_STARTS[1:], self.samples)
        stages = np.maximum(np.searchsorted(ends, shares * self.samples + 0.5) - 1, 0)
        return self.hazard(totals(self.tallies.stage_sums).cumsum()[stages] / ends[stages])


def cycle_grid(cycles: int, also: Sequence[float] = ()) -> Ints:
    """Whole cycle counts from 1 to `cycles`: round even steps, and ten per decade."""
    decade = 10 ** max(math.ceil(math.log10(cycles / 250)) - 1, 0)
    step = next(n * decade for n in (1, 2, 5, 10) if cycles <= 250 * n * decade)
    early = np.outer(10.0 ** np.arange(19), [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel().round()
    early = early[early < min(cycles, 5 * step)].astype(np.int64)
    more = [cycles, *(int(cycle) for cycle in also if 1 <= cycle < cycles)]
    return np.unique(np.concatenate([early, np.arange(step, cycles, step), more]))


def pof_of(hazard: Floats) -> Floats:
    """POF = 1 − exp(−λ), from the cumulative hazard λ."""
    return -np.expm1(-hazard)


def hazard_of(pof: Floats) -> Floats:
    """λ = −ln(1 − POF), which is kept finite for a POF of 1."""
    return -np.log1p(-np.minimum(pof, _CERTAIN))


def risk(hazards: Sequence[Estimate]) -> Estimate:
    """POF = 1 − exp(−Σ λ_i), from the cumulative hazards of independent causes.

    That equals 1 − Π (1 − POF_i) (Amann 2017, eq. 5.7). The standard errors of the λ_i add in
    quadrature, and so do the distances to their bounds.
    """

    def norm(parts: list[Floats]) -> Floats:
        return np.sqrt(np.square(parts).sum(axis=0))

    total = np.sum([h.value for h in hazards], axis=0)
    lower = np.maximum(total - norm([h.value - h.lower for h in hazards]), 0)
    upper = total + norm([h.upper - h.value for h in hazards])
    error = norm([h.std_error for h in hazards])
    combined = Estimate(value=total, std_error=error, lower=lower, upper=upper)
    return combined.mapped(pof_of, np.exp(-total))


def cumulative_risk(causes: Sequence[Cause], curve: int) -> RiskCurve:
    """The POF by each cycle. `curve` is `INSPECTED` or `UNINSPECTED`."""
    pof = risk([cause.hazard_of(cause.failure_probability(curve)) for cause in causes])
    trusted = _trusted(causes, curve, pof)
    # The POF never falls, so the upper bound at a later cycle holds too. It replaces one that
    # cannot be trusted, and before the first failure it may be much tighter.
    if any(cause.is_paired for cause in causes):
        keeps_bound = np.append(trusted[:-1], True)
        later_bound = _least_from_here_on(np.where(keeps_bound, pof.upper, np.inf))
        replaced = np.where(pof.value > 0, np.maximum(pof.upper, later_bound), later_bound)
        upper = np.where(keeps_bound, pof.upper, replaced)
    else:
        upper = np.where(pof.value > 0, pof.upper, _least_from_here_on(pof.upper))
    return RiskCurve(
        value=pof.value,
        std_error=np.minimum(pof.std_error, upper),
        lower=pof.lower,
        upper=upper,
        trusted=trusted,
    )


def _least_from_here_on(values: Floats) -> Floats:
    return np.minimum.accumulate(values[::-1])[::-1]


def trailing_window(cycles: Ints, span: float) -> Window:
    """The window S(N) − S(N − span), with S linear between the points and 0 at the start."""
    knots = np.r_[0, cycles]
    position = np.interp(cycles - span, knots, np.arange(len(knots)))
    row = position.astype(np.int64).clip(max=len(cycles) - 1)

    def window(sums: Floats) -> Floats:
        padded = np.insert(sums, 0, 0.0, axis=-1)
        return sums - (padded[..., row] + (position - row) * (sums[..., row] - padded[..., row]))

    return window


def recent_risk(causes: Sequence[Cause], curve: int, cycles: Ints, span: float) -> RiskCurve:
    """The risk in the `span` cycles up to each point N, for a component that was intact before:

        1 − exp(−(λ(N) − λ(N − span)))

    With the starts of one year as the span, this is the annual risk. It is the integral of the
    hazard rate in Amann (2017), eq. 5.5, taken over the whole year.
    """
    hazards = []
    window = trailing_window(cycles, span)
    for cause in causes:
        share = cause.failure_probability(curve, window)
        before = cause.weights(curve) / cause.samples - share.value
        survival = 1 - np.minimum(cause.count * before, _CERTAIN) * bool(cause.features)
        if_intact = Estimate(**{name: values / survival for name, values in vars(share).items()})
        hazards.append(cause.hazard_of(if_intact))
    recent = risk(hazards)
    return RiskCurve(**vars(recent), trusted=_trusted(causes, curve, recent, window))


def _trusted(
    causes: Sequence[Cause], curve: int, estimate: Estimate, window: Window = _from_start
) -> Flags:
    """The points at which an estimate's standard error is itself reliable.

    It is not where it exceeds 10% of the value. Nor is it where it exceeds 2% and one group of
    samples holds over 60% of the variance.
    """
    if any(cause.quadrature_error is not None for cause in causes):
        return np.ones(len(estimate.value), dtype=bool)
    is_precise = (estimate.value > 0) & (estimate.std_error <= _LARGEST_ERROR * estimate.value)
    parts = [c.scale * window(c.differences[curve]) for c in causes if c.is_paired]
    if not parts:
        return is_precise
    squares = np.square(np.concatenate(parts))
    is_dominated = squares.max(axis=0) > _DOMINANT_SHARE * squares.sum(axis=0)
    return is_precise & ~(is_dominated & (estimate.std_error > _NOTABLE_ERROR * estimate.value))


def hazard_rate(cycles: Ints, hazard: Floats) -> Floats:
    """The risk per cycle of a component that has survived to the point before, N − ΔN:

        H = (POF(N) − POF(N − ΔN)) / (ΔN (1 − POF(N − ΔN))) = (1 − exp(−Δλ)) / ΔN

    This is Amann (2017), eq. 5.3.
    """
    return -np.expm1(-np.diff(hazard, prepend=0)) / np.diff(cycles, prepend=0)


def effective_failures_of(causes: Sequence[Cause]) -> float:
    """λ² / Var(λ) at the last cycle: how many failures of equal weight would be as precise."""
    hazard = variance = 0.0
    for cause in causes:
        weights = cause.weights(INSPECTED)[-1]
        if cause.is_paired:
            error = cause.failure_probability(INSPECTED).std_error[-1]
            squares = (cause.samples * error) ** 2 * bool(weights)
        else:
            squares = totals(cause.tallies.square_sums[INSPECTED]).sum()
        hazard = hazard + cause.scale * weights
        variance = variance + cause.scale**2 * squares
    return float(hazard**2 / variance) if variance else 0.0


def cycle_at(limit: float, cycles: Ints, risk: Floats) -> float | None:
    """The cycle at which a curve first reaches a limit, or None if it never does."""
    reached = np.flatnonzero(risk >= limit)
    if not len(reached):
        return None
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.interp(limit, risk[around], cycles[around]))

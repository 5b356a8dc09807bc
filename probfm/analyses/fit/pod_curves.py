"""From inspections to a POD model, or to the reason why they give none."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.fit.candidates import FEWEST, check_spread
from probfm.analyses.fit.pod_records import Inspections
from probfm.errors import InputError
from probfm.inspection.hit_miss import HitMiss
from probfm.inspection.signal_response import SignalResponse
from probfm.numerics.arrays import Floats

Curve = HitMiss | SignalResponse

_LEAST_RISE = 1e-3  # of the POD, from the smallest flaw to the largest
_FALLING = (
    "the POD does not rise with size; check the columns, that 1 marks a hit, and any --threshold, "
    "or inspect a wider range of sizes"
)


@dataclass(frozen=True)
class Axis:
    """The scale on which sizes or signals are fitted."""

    logarithmic: bool

    def __call__(self, values: Floats) -> Floats:
        return np.log(values) if self.logarithmic else values

    def inverse(self, values: Floats) -> Floats:
        return np.exp(np.minimum(values, 700)) if self.logarithmic else values


@dataclass(frozen=True)
class Model:
    """The form of the POD curve that the user has chosen."""

    size_axis: Axis
    signal_axis: Axis
    link: str
    threshold: float

    def fit(self, place: str, inspections: Inspections) -> Curve:
        check_spread(place, inspections.measure, inspections.size)
        curve = (
            self._from_signals(place, inspections)
            if inspections.has_signals
            else self._from_hits(place, inspections)
        )
        if not np.diff(curve.pod(np.array([curve.x.min(), curve.x.max()])))[0] > _LEAST_RISE:
            raise InputError(f"{place}: {_FALLING}")
        return curve

    def _from_hits(self, place: str, inspections: Inspections) -> HitMiss:
        hits = inspections.size[inspections.found]
        misses = inspections.size[~inspections.found]
        if not len(hits) or not len(misses):
            outcome, lacking = ("found", "smaller") if len(hits) else ("missed", "larger")
            raise InputError(
                f"{place}: every flaw was {outcome}; a curve needs {lacking} flaws too"
            )
        if hits.max() <= misses.min():
            raise InputError(f"{place}: {_FALLING}")
        if misses.max() <= hits.min():
            raise InputError(
                f"{place}: no miss is larger than any hit, and this complete separation leaves the "
                f"curve's slope unknown; inspect more flaws of about {misses.max():.3g} to "
                f"{hits.min():.3g} {inspections.unit}, or fit the signals"
            )
        return HitMiss(
            self.size_axis(inspections.size), inspections.found, self.link, inspections.repeats
        )

    def _from_signals(self, place: str, inspections: Inspections) -> SignalResponse:
        if self.signal_axis.logarithmic and min(inspections.signal.min(), self.threshold) <= 0:
            raise InputError(
                f"{place}: a signal or threshold of zero or less has no logarithm; give a positive "
                "--noise-floor, or --signal-axis linear"
            )
        curve = SignalResponse(
            x=self.size_axis(inspections.size),
            y=self.signal_axis(inspections.signal),
            in_noise=inspections.in_noise,
            saturated=inspections.saturated,
            threshold=float(self.signal_axis(np.array(self.threshold))),
            repeats=inspections.repeats,
        )
        x = curve.x[curve.measured]
        y = curve.y[curve.measured]
        if len(x) < FEWEST or np.ptp(x) == 0:
            raise InputError(
                f"{place}: too few signals lie between the noise and saturation; give {FEWEST} or "
                "more, at several sizes"
            )
        if np.ptp(y - np.polyval(np.polyfit(x, y, 1), x)) <= 1e-6 * np.abs(y).max():
            raise InputError(f"{place}: the signals lie exactly on a line; give measured ones")
        return curve

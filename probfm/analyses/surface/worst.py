"""The risk of a hole is that of its worst location (AC 33.70-2, figure A7-3)."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from probfm.compute.confidence import Estimate
from probfm.compute.estimators import Cause
from probfm.compute.failure_tallies import INSPECTED
from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class WorstCause(Cause):
    """The highest of the curves of a hole's locations, at each cycle.

    The worst location may change with the cycle, and with inspection. All have the same anomalies.
    The fields of `Cause` are those of the location that is worst at the last cycle.
    """

    locations: Sequence[Cause] = ()

    def weights(self, curve: int) -> Floats:
        return np.max([location.weights(curve) for location in self.locations], axis=0)

    def failure_probability(self, curve: int, *window: Any, **named: Any) -> Estimate:
        estimates = [
            location.failure_probability(curve, *window, **named) for location in self.locations
        ]
        values = np.array([estimate.value for estimate in estimates])
        errors = np.array([estimate.std_error for estimate in estimates])
        return Estimate(
            value=values.max(axis=0),
            std_error=np.take_along_axis(errors, values.argmax(axis=0)[None], axis=0)[0],
            lower=np.max([estimate.lower for estimate in estimates], axis=0),
            upper=np.max([estimate.upper for estimate in estimates], axis=0),
        )

    def replicates(self) -> Floats:
        return np.max([location.replicates() for location in self.locations], axis=0)


def worst_index(causes: Sequence[Cause]) -> int:
    return int(np.argmax([cause.weights(INSPECTED)[-1] for cause in causes]))


def worst_of(causes: Sequence[Cause]) -> Cause:
    worst = causes[worst_index(causes)]
    of_worst = {field.name: getattr(worst, field.name) for field in fields(Cause)}
    return WorstCause(**of_worst, locations=causes)

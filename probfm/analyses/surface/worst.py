"""The risk of a hole is that of its worst location (AC 33.70-2, figure A7-3)."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from probfm.compute.estimators import Cause, Estimate
from probfm.compute.scores import INSPECTED
from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class WorstCause(Cause):
    """The location that is worst in the end, whose curves give way wherever a rival's are higher.

    The worst location may change with the cycle, and with inspection. All have the same anomalies.
    """

    rivals: Sequence[Cause] = ()

    def weights(self, curve: int) -> Floats:
        return np.max([rival.weights(curve) for rival in self.rivals], axis=0)

    def share(self, curve: int, *window: Any, **named: Any) -> Estimate:
        shares = [rival.share(curve, *window, **named) for rival in self.rivals]
        values = np.array([share.value for share in shares])
        errors = np.array([share.std_error for share in shares])
        return Estimate(
            value=values.max(axis=0),
            std_error=np.take_along_axis(errors, values.argmax(axis=0)[None], axis=0)[0],
            lower=np.max([share.lower for share in shares], axis=0),
            upper=np.max([share.upper for share in shares], axis=0),
        )

    def replicates(self) -> Floats:
        return np.max([rival.replicates() for rival in self.rivals], axis=0)


def worst_index(causes: Sequence[Cause]) -> int:
    return int(np.argmax([cause.weights(INSPECTED)[-1] for cause in causes]))


def worst_of(causes: Sequence[Cause]) -> Cause:
    worst = causes[worst_index(causes)]
    own = {field.name: getattr(worst, field.name) for field in fields(Cause)}
    return WorstCause(**own, rivals=causes)

"""Counted stress cycles at a critical area."""

from dataclasses import dataclass

import numpy as np

from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class Cycles:
    """Each array has one entry for each cycle."""

    peak: Floats  # Pa
    valley: Floats  # Pa
    temperature: Floats  # K, or 0 where none is known
    count: Floats

    @classmethod
    def single(cls, peak: float, valley: float, temperature: float) -> "Cycles":
        return cls(np.array([peak]), np.array([valley]), np.array([temperature]), np.ones(1))

    def __len__(self) -> int:
        return len(self.count)

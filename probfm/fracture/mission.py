"""A mission in which the stress normal to the crack varies with depth alone."""

from dataclasses import dataclass

import numpy as np

from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class Mission:
    """The stress is linear between the depths, and stays constant beyond the last one."""

    times: Floats  # in seconds, or else the points' numbers
    timed: bool  # whether they are in seconds
    temperature: Floats | None  # of each point
    depths: Floats  # below the front face, starting at 0
    stress: Floats  # (points, depths)

    @property
    def kelvin(self) -> Floats:
        """The temperatures, or zeros for a material that needs none."""
        return np.zeros(len(self.times)) if self.temperature is None else self.temperature

    @property
    def is_uniform(self) -> bool:
        return not np.ptp(self.stress, axis=1).any()

    def at(self, depths: Floats) -> Floats:
        """The stress at other depths, as (points, depths)."""
        position = np.interp(depths, self.depths, np.arange(len(self.depths)))
        lower = position.astype(int)
        below = self.stress[:, lower]
        above = self.stress[:, (lower + 1).clip(max=len(self.depths) - 1)]
        return below + (position - lower) * (above - below)

    def mean(self, thickness: float) -> Floats:
        """Each point's mean stress through a section."""
        if thickness == np.inf:
            return self.stress[:, -1]
        depths = np.append(self.depths[self.depths < thickness], thickness)
        return np.trapezoid(self.at(depths), depths) / thickness

"""The stress against depth at each point of a mission, as a deck gives it."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from probfm.io.deck.document import Location
from probfm.io.deck.mission import MissionRow
from probfm.io.deck.reader import Source
from probfm.numerics.arrays import Floats

_MOST_VALUES = 5_000_000


@dataclass(frozen=True)
class Mission:
    """The stress is linear between the depths, and is held beyond them."""

    times: Floats  # or else the points' numbers
    timed: bool
    temperature: Floats | None
    depths: Floats  # from 0
    stress: Floats  # (points, depths)

    @property
    def kelvin(self) -> Floats:
        """The temperatures, or zeros for a material that needs none."""
        return np.zeros(len(self.times)) if self.temperature is None else self.temperature

    @property
    def is_uniform(self) -> bool:
        return not np.ptp(self.stress, axis=1).any()

    def at(self, depths: Floats) -> Floats:
        """(points, depths)."""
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


def mission_of(rows: list[MissionRow], source: Source, at: Location) -> Mission:
    def when(row: MissionRow) -> float:
        return row.time if row.time is not None else row.point or 0

    points = {key: list(group) for key, group in groupby(sorted(rows, key=when), when)}
    depths = np.unique([row.depth for row in rows])
    if len(points) * len(depths) > _MOST_VALUES:
        source.refuse([(at, "has too many different depths; use the same ones at every point")])
    stress = []
    for key, own in points.items():
        own.sort(key=lambda row: row.depth)
        x = np.array([row.depth for row in own])
        label = f"at {key:g}{' s' * (own[0].time is not None)}"
        temperatures = {row.temperature for row in own}
        problems = {
            f"has no stress at depth 0 {label}; add it": x[0] > 0,
            f"has one depth twice {label}; keep one row": (np.diff(x) == 0).any(),
            f"has several temperatures {label}; give that at the surface in every row": (
                len(temperatures) > 1
            ),
            f"ends at a lesser depth {label} than at other points; extend it": (
                x[-1] < 0.9 * depths[-1]
            ),
        }
        source.refuse([(at, problem) for problem, found in problems.items() if found])
        stress.append(np.interp(depths, x, [row.stress for row in own]))
    known = [own[0].temperature for own in points.values()]
    mission = Mission(
        times=np.array(list(points), dtype=float),
        timed=rows[0].time is not None,
        temperature=None if known[0] is None else np.array(known),
        depths=depths,
        stress=np.array(stress),
    )
    check_cycled(mission, source, at)
    return mission


def check_cycled(mission: Mission, source: Source, at: Location) -> None:
    if not np.ptp(mission.stress, axis=0).any():
        source.refuse([(at, "the stress never changes; give the mission's low points too")])

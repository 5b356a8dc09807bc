"""Check the rows of a deck's mission table, and make a `Mission` of them."""

from itertools import groupby

import numpy as np

from probfm.fracture.mission import Mission
from probfm.io.deck.document import Location
from probfm.io.deck.mission import MissionRow
from probfm.io.deck.reader import Source

_MOST_VALUES = 5_000_000


def mission_of(rows: list[MissionRow], source: Source, at: Location) -> Mission:
    """Each point's stress is interpolated onto the depths of all the points."""

    def when(row: MissionRow) -> float:
        return row.time if row.time is not None else row.point or 0

    points = {key: list(group) for key, group in groupby(sorted(rows, key=when), when)}
    depths = np.unique([row.depth for row in rows])
    if len(points) * len(depths) > _MOST_VALUES:
        source.refuse([(at, "has too many different depths; use the same ones at every point")])
    stress = []
    for key, point_rows in points.items():
        point_rows.sort(key=lambda row: row.depth)
        point_depths = np.array([row.depth for row in point_rows])
        label = f"at {key:g}{' s' * (point_rows[0].time is not None)}"
        temperatures = {row.temperature for row in point_rows}
        problems = {
            f"has no stress at depth 0 {label}; add it": point_depths[0] > 0,
            f"has one depth twice {label}; keep one row": (np.diff(point_depths) == 0).any(),
            f"has several temperatures {label}; give that at the surface in every row": (
                len(temperatures) > 1
            ),
            f"ends at a lesser depth {label} than at other points; extend it": (
                point_depths[-1] < 0.9 * depths[-1]
            ),
        }
        source.refuse([(at, problem) for problem, found in problems.items() if found])
        stress.append(np.interp(depths, point_depths, [row.stress for row in point_rows]))
    temperature = [point_rows[0].temperature for point_rows in points.values()]
    mission = Mission(
        times=np.array(list(points), dtype=float),
        timed=rows[0].time is not None,
        temperature=None if temperature[0] is None else np.array(temperature),
        depths=depths,
        stress=np.array(stress),
    )
    check_cycled(mission, source, at)
    return mission


def check_cycled(mission: Mission, source: Source, at: Location) -> None:
    """Refuse a mission whose stress is the same at every point."""
    if not np.ptp(mission.stress, axis=0).any():
        source.refuse([(at, "the stress never changes; give the mission's low points too")])

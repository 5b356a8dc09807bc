"""One thread's memory for the cracks that are in the lanes."""

from typing import NamedTuple

import numpy as np

from probfm.arrays import Floats, Ints, Singles
from probfm.fracture import criterion
from probfm.fracture.model import TIPS
from probfm.fracture.sites import CrackModel
from probfm.jit import kernel
from probfm.lanes import GROUP, WIDTH, in_groups, in_lanes, lane_space, run_of, transpose
from probfm.material.growth import CONSTANTS

_SPARE_ROWS, _TIP_ROWS = 32, 5


class Memory(NamedTuple):
    """Each array but the last has a last axis of lanes. `Workspace` says what they hold."""

    values: Singles
    points: Singles
    laws: Singles
    slopes: Singles
    layout: Singles
    means: Singles
    stress: Singles
    hottest: Singles
    tips: Singles
    block: Singles
    spare: Singles
    starts: Ints


class Grouped(NamedTuple):
    """Arrays whose elements hold a group of tips of every crack."""

    means: Floats  # (fields, groups)
    tips: Floats  # (rows, groups)
    laws: Floats  # the growth law at each mission's hottest point, and then a spare row
    stress: Floats  # of the load at each point
    hottest: Floats  # the highest temperature at which each point's stress is held


class Workspace(NamedTuple):
    """The same memory, with the lanes as elements."""

    values: Floats  # the columns of the corners, at the flaw
    points: Floats  # as `probfm.fracture.criterion` describes
    laws: Floats  # those of `Grouped`, with each constant once for each tip of a group
    slopes: Floats  # of each field
    layout: Floats  # of the table of face stresses
    means: Floats  # (fields, tips)
    tips: Floats  # (rows, tips), for what goes into the work on the tips and comes out of it
    block: Floats  # a row for each lane, on its way to being transposed
    spare: Floats
    numbers: Singles  # `spare` as (rows, lanes)
    starts: Ints  # of each lane's table
    grouped: Grouped


def memory_for(model: CrackModel) -> Memory:
    points, fields = len(model.spectrum.loads), model.sites.slopes.shape[2]
    return Memory(
        values=lane_space(model.sites.corners.shape[2] + WIDTH),
        points=lane_space(points, criterion.POINT_COLUMNS),
        laws=lane_space(len(model.spectrum.ends) + 1, CONSTANTS * GROUP),
        slopes=lane_space(fields),
        layout=lane_space(model.faces.layout.shape[1] + WIDTH),
        means=lane_space(fields, TIPS),
        stress=lane_space(points * GROUP),
        hottest=lane_space(points * GROUP),
        tips=lane_space(_TIP_ROWS, TIPS),
        block=lane_space(WIDTH),
        spare=lane_space(_SPARE_ROWS),
        starts=np.zeros(WIDTH, dtype=np.int64),
    )


@kernel
def workspace_in(memory: Memory) -> Workspace:
    return Workspace(
        in_lanes(memory.values),
        in_lanes(memory.points),
        in_lanes(memory.laws),
        in_lanes(memory.slopes),
        in_lanes(memory.layout),
        in_lanes(memory.means),
        in_lanes(memory.tips),
        in_lanes(memory.block),
        in_lanes(memory.spare),
        memory.spare,
        memory.starts,
        Grouped(
            in_groups(memory.means),
            in_groups(memory.tips),
            in_groups(memory.laws),
            in_groups(memory.stress),
            in_groups(memory.hottest),
        ),
    )


@kernel
def gather_rows(table: Floats, rows: Ints, block: Floats, out: Floats) -> None:
    """Put a row of the table into each lane. `out` gets the columns, in whole blocks."""
    for first in range(0, table.shape[1], WIDTH):
        for lane in range(WIDTH):
            block[lane] = run_of(table, rows[lane] * table.shape[1] + first)
        transpose(block, out, first)

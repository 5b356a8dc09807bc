"""One thread's memory for the cracks that are in the lanes."""

from typing import NamedTuple

import numpy as np

from probfm.fracture import criterion
from probfm.fracture.model import TIPS
from probfm.fracture.sites import CrackModel
from probfm.fracture.vector.spans import SPAN_MEASURES, span_rows
from probfm.material.growth import CONSTANTS
from probfm.numerics.arrays import Floats, Ints, Singles
from probfm.numerics.compiled.jit import kernel
from probfm.numerics.compiled.lanes import (
    PAIR,
    WIDTH,
    in_groups,
    in_lanes,
    in_pairs,
    lane_space,
    run_of,
    transpose,
)

CORNERS = 4  # of a cell of a table of face stresses
SCRATCH = 0  # the row of `Workspace.spare` by which one value for each lane is passed
_SPARE_ROWS = 32
_TIP_ROWS = 5  # as `probfm.fracture.vector.tips` names them


class Memory(NamedTuple):
    """Each array but the last has a last axis of lanes. `Workspace` says what they hold."""

    values: Singles
    points: Singles
    laws: Singles
    slopes: Singles
    layout: Singles
    means: Singles
    pair_means: Singles
    stress: Singles
    hottest: Singles
    spans: Singles
    tips: Singles
    block: Singles
    spare: Singles
    starts: Ints


class Paired(NamedTuple):
    """Arrays whose elements hold a pair of tips of every crack, one of a and one of c."""

    means: Floats  # of each field
    tips: Floats  # (rows, pairs)
    laws: Floats  # the growth law at each mission's hottest point, and then a spare row
    stress: Floats  # of the load at each point
    hottest: Floats  # the highest temperature of the dwell at each peak and valley
    spans: Floats  # as `probfm.fracture.vector.spans` describes


class Workspace(NamedTuple):
    """The same memory, with the lanes as elements."""

    values: Floats  # the columns of the corners, at the flaw
    points: Floats  # as `probfm.fracture.criterion` describes
    laws: Floats  # those of `Paired`, with each constant once for each tip of a pair
    slopes: Floats  # of each field
    layout: Floats  # of the table of face stresses
    means: Floats  # (fields, tips)
    tips: Floats  # (rows, tips in pairs): what goes into the work on the tips and comes out
    block: Floats  # a row for each lane, on its way to being transposed
    spare: Floats  # scratch rows, by which values pass between the lanes and plain arrays
    spare_by_lane: Singles  # `spare` as (rows, lanes)
    starts: Ints  # in each lane, of the corners of its cell, and then of its table
    grouped_means: Floats  # `means`, with all four tips as one element
    pair_means: Floats  # `paired.means`, with each tip as an element
    paired: Paired


def memory_for(model: CrackModel) -> Memory:
    points = len(model.spectrum.loads)
    fields = model.sites.field_count
    return Memory(
        values=lane_space(model.sites.corners.shape[2] + WIDTH),
        points=lane_space(points, criterion.POINT_COLUMNS),
        laws=lane_space(len(model.spectrum.ends) + 1, CONSTANTS * PAIR),
        slopes=lane_space(fields),
        layout=lane_space(model.faces.layout.shape[1] + WIDTH),
        means=lane_space(fields, TIPS),
        pair_means=lane_space(fields * PAIR),
        stress=lane_space(points * PAIR),
        hottest=lane_space(points * PAIR),
        spans=lane_space(SPAN_MEASURES, span_rows(points) * PAIR),
        tips=lane_space(_TIP_ROWS, TIPS),
        block=lane_space(WIDTH),
        spare=lane_space(_SPARE_ROWS),
        starts=np.zeros((CORNERS + 1, WIDTH), dtype=np.int64),
    )


@kernel
def workspace_in(memory: Memory) -> Workspace:
    return Workspace(
        values=in_lanes(memory.values),
        points=in_lanes(memory.points),
        laws=in_lanes(memory.laws),
        slopes=in_lanes(memory.slopes),
        layout=in_lanes(memory.layout),
        means=in_lanes(memory.means),
        tips=in_lanes(memory.tips),
        block=in_lanes(memory.block),
        spare=in_lanes(memory.spare),
        spare_by_lane=memory.spare,
        starts=memory.starts,
        grouped_means=in_groups(memory.means),
        pair_means=in_lanes(memory.pair_means),
        paired=Paired(
            means=in_pairs(memory.pair_means),
            tips=in_pairs(memory.tips),
            laws=in_pairs(memory.laws),
            stress=in_pairs(memory.stress),
            hottest=in_pairs(memory.hottest),
            spans=in_pairs(memory.spans),
        ),
    )


@kernel
def gather_rows(table: Floats, rows: Ints, block: Floats, out: Floats) -> None:
    """Put a row of the table into each lane. `out` gets the columns, in whole blocks."""
    for first in range(0, table.shape[1], WIDTH):
        for lane in range(WIDTH):
            block[lane] = run_of(table, rows[lane] * table.shape[1] + first)
        transpose(block, out, first)

"""Read the tables of `probfm.fracture.faces`, with a table of its own in each lane."""


from probfm.arrays import Singles
from probfm.fracture.faces import LEVELS_C, cell_of
from probfm.fracture.model import TIPS
from probfm.fracture.vector.workspace import Workspace
from probfm.jit import hot_kernel
from probfm.lanes import WIDTH, Lanes, run_of, spread, transpose, where

_CORNERS = 4


@hot_kernel
def set_face_stress(
    values: Singles, log_a: Lanes, log_c: Lanes, runs_on: bool, work: Workspace
) -> None:
    """Fill `work.means` from the tables. A lane that has none has no levels, and gets zeros."""
    rows, weights = cell_of(work.layout, log_a, log_c, runs_on)
    tabulated, size = work.layout[LEVELS_C] > 0.0, len(work.means) * TIPS
    for corner in range(_CORNERS):
        work.spare[corner] = where(tabulated, rows[corner], 0.0)
        work.spare[_CORNERS + corner] = where(tabulated, weights[corner], 0.0)
    for first in range(0, size, WIDTH):
        for lane in range(WIDTH):
            total = spread(0.0)
            for corner in range(_CORNERS):
                start = work.starts[lane] + int(work.numbers[corner, lane]) * size + first
                total += work.numbers[_CORNERS + corner, lane] * run_of(values, start)
            work.block[lane] = total
        transpose(work.block, work.means, first)

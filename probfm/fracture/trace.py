"""The path of a sampled crack, as the steps of its integration, and its size at any cycle."""

import math

import numpy as np

from probfm.fracture.dense_output import hermite
from probfm.fracture.model import Crack
from probfm.numerics.arrays import Singles
from probfm.numerics.compiled.jit import hot_kernel

# The columns of a step: five values at its start, the same five at its end from column `AT_END` on,
# and the kind of crack. The last step of a kind may run past the transition. A crack that takes
# more than `MOST_STEPS` keeps its last recorded size, so its chance of detection is understated.
SIZE, SHAPE, CYCLES, SHAPE_SLOPE, CYCLES_SLOPE, AT_END = range(6)
KIND = 2 * AT_END
COLUMNS = 2 * AT_END + 1
MOST_STEPS = 128


@hot_kernel
def crack_at(steps: Singles, cycles: float) -> Crack:
    """The crack after some cycles, by Hermite interpolation within the step that holds them."""
    row = 0
    while row + 1 < len(steps) and steps[row + 1, CYCLES] <= max(cycles, 0.0):
        row += 1
    start = steps[row]
    end = steps[row, AT_END:]
    h = np.float64(end[SIZE]) - start[SIZE]
    rise = np.float64(end[CYCLES]) - start[CYCLES]
    t = 0.0
    if rise > 0.0 and cycles > 0.0:
        share = min((cycles - start[CYCLES]) / rise, 1.0)
        first_slope = h * start[CYCLES_SLOPE] / rise
        last_slope = h * end[CYCLES_SLOPE] / rise
        t = share
        for _ in range(3):  # Newton's method on the cubic through the step
            slope = (
                6.0 * t * (1.0 - t)
                + first_slope * (1.0 - t) * (1.0 - 3.0 * t)
                + last_slope * t * (3 * t - 2)
            )
            error = hermite(t, 1.0, 0.0, first_slope, 1.0, last_slope) - share
            t = min(max(t - error / max(slope, 0.1), 0.0), 1.0)
    size = start[SIZE] + t * h
    shape = hermite(t, h, start[SHAPE], start[SHAPE_SLOPE], end[SHAPE], end[SHAPE_SLOPE])
    return Crack(int(start[KIND]), math.exp(size + 0.5 * shape), math.exp(size - 0.5 * shape))

"""The path of a sampled crack, as the steps of its integration, and its size at any cycle."""

import math

import numpy as np

from probfm.fracture.integrator import hermite
from probfm.fracture.model import Crack
from probfm.numerics.arrays import Singles
from probfm.numerics.compiled.jit import hot_kernel

# A step holds these at its start, the same `AT_END` columns further on, and the kind of crack. The
# last step of a kind may run past the transition. A crack that takes more steps than there is room
# for keeps its last known size, which an inspection finds less easily.
SIZE, SHAPE, CYCLES, SHAPE_SLOPE, CYCLES_SLOPE, AT_END = range(6)
KIND = 2 * AT_END
COLUMNS = 2 * AT_END + 1
MOST_STEPS = 128


@hot_kernel
def crack_at(steps: Singles, cycles: float) -> Crack:
    row = 0
    while row + 1 < len(steps) and steps[row + 1, CYCLES] <= max(cycles, 0.0):
        row += 1
    p = steps[row]
    q = steps[row, AT_END:]
    h = np.float64(q[SIZE]) - p[SIZE]
    rise = np.float64(q[CYCLES]) - p[CYCLES]
    t = 0.0
    if rise > 0.0 and cycles > 0.0:
        share = min((cycles - p[CYCLES]) / rise, 1.0)
        first = h * p[CYCLES_SLOPE] / rise
        last = h * q[CYCLES_SLOPE] / rise
        t = share
        for _ in range(3):  # Newton's method on the cubic through the step
            slope = (
                6.0 * t * (1.0 - t) + first * (1.0 - t) * (1.0 - 3.0 * t) + last * t * (3 * t - 2)
            )
            miss = hermite(t, 1.0, 0.0, first, 1.0, last) - share
            t = min(max(t - miss / max(slope, 0.1), 0.0), 1.0)
    size = p[SIZE] + t * h
    shape = hermite(t, h, p[SHAPE], p[SHAPE_SLOPE], q[SHAPE], q[SHAPE_SLOPE])
    return Crack(int(p[KIND]), math.exp(size + 0.5 * shape), math.exp(size - 0.5 * shape))

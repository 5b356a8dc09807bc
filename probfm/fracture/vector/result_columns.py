"""The columns of the table in which `probfm.fracture.vector.lives` says how each life ended."""

(
    CYCLES,  # infinite for a survivor
    OUTCOME,
    EXTRAPOLATED,  # the share of the cycles outside a solution's fitted range
    ABOVE_YIELD,  # 1 if the elastic stress passes yield, or else 0
    FIRST_SLOPE,  # the cycles per unit of ln size at the start
    MARGIN,  # by how much ln size grew, or would have to grow, for it to fail; jumps do not count
    KIND,  # this and the next two are the `Crack` that it started as, or that it last became
    A,
    C,
    DEPTH,  # this and the next three are its `Section`
    THICKNESS,
    SIDE,
    WIDTH,
) = range(13)
COUNT = 13

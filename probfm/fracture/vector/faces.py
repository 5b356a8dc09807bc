"""Read the tables of `probfm.fracture.faces`, with a table of its own in each lane."""

from probfm.fracture.faces import LEVELS_C, cell_of
from probfm.fracture.model import TIPS
from probfm.fracture.vector.workspace import CORNERS, Workspace
from probfm.numerics.arrays import Singles
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import GROUP, Lanes, groups_at, set_places, where


@hot_kernel
def add_face_stress(
    values: Singles, log_a: Lanes, log_c: Lanes, extrapolate: bool, work: Workspace
) -> None:
    """Add each lane's table values to `work.means`. A lane without a table has zero levels."""
    cracks, weights = cell_of(work.layout, log_a, log_c, extrapolate)
    tabulated = work.layout[LEVELS_C] > 0.0
    means = work.grouped_means
    starts = work.starts
    for corner in range(CORNERS):
        row = where(tabulated, cracks[corner], 0.0)
        set_places(starts[corner], starts[CORNERS], row, len(means) * TIPS)
    masked = (
        where(tabulated, weights[0], 0.0),
        where(tabulated, weights[1], 0.0),
        where(tabulated, weights[2], 0.0),
        where(tabulated, weights[3], 0.0),
    )
    for field in range(len(means)):
        for group in range(TIPS // GROUP):
            total = means[field, group]
            for corner in range(CORNERS):
                total += masked[corner] * groups_at(values, starts[corner], field * TIPS + group)
            means[field, group] = total

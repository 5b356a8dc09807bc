"""Fetch the stress, temperature and tables of each lane's flaw from `probfm.fracture.sites`."""

from probfm.fracture import model as m
from probfm.fracture.faces import LEVELS_C, NO_TABLE, START
from probfm.fracture.geometry.catalogue import ORIGIN_OF
from probfm.fracture.sites import (
    FIRST_STRESS,
    CrackModel,
)
from probfm.fracture.vector import flaw_columns
from probfm.fracture.vector.workspace import (
    CORNERS,
    SCRATCH,
    Workspace,
    gather_rows,
)
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.compiled.jit import hot_kernel
from probfm.numerics.compiled.lanes import WIDTH, Lanes, run_of, some, transpose, where


@hot_kernel
def _on_face(corners: Floats, start: int, u: float, v: float) -> Lanes:
    step = corners.shape[2]
    near = run_of(corners, start)
    far = run_of(corners, start + 2 * step)
    near += u * (run_of(corners, start + step) - near)
    far += u * (run_of(corners, start + 3 * step) - far)
    return near + v * (far - near)


@hot_kernel
def set_values(corners: Floats, flaws: Floats, chosen: Ints, work: Workspace) -> None:
    """Interpolate the columns of each site's corners. Bit k of a corner's number is its axis k."""
    count, columns = corners.shape[1:]
    for first in range(FIRST_STRESS, columns, WIDTH):
        for lane in range(WIDTH):
            flaw = flaws[chosen[lane]]
            site = flaw[flaw_columns.SITE]
            u = flaw[flaw_columns.U]
            v = flaw[flaw_columns.V]
            w = flaw[flaw_columns.W]
            start = int(site) * count * columns + first
            value = run_of(corners, start) if count == 1 else _on_face(corners, start, u, v)
            if count == 8:
                value += w * (_on_face(corners, start + 4 * columns, u, v) - value)
            work.block[lane] = value
        transpose(work.block, work.values, first)


@hot_kernel
def set_stress_fields(
    model: CrackModel, kind: int, flaws: Floats, chosen: Ints, rows: Ints, work: Workspace
) -> tuple[bool, bool]:
    """Fetch each lane's table and slopes, and return whether any lane has either."""
    sites = model.sites
    has_tables = False
    is_linear = False
    for lane in range(WIDTH):
        table = sites.tables[int(flaws[chosen[lane], flaw_columns.SITE]), kind]
        rows[lane] = max(table, 0)
        has_tables = has_tables or table != NO_TABLE
        work.spare_by_lane[SCRATCH, lane] = table
    if has_tables:
        gather_rows(model.faces.layout, rows, work.block, work.layout)
        work.layout[LEVELS_C] = where(work.spare[SCRATCH] == NO_TABLE, 0.0, work.layout[LEVELS_C])
        for lane in range(WIDTH):
            work.starts[CORNERS, lane] = model.faces.layout[rows[lane], START]
    for field in range(len(work.means)):
        for lane in range(WIDTH):
            site = int(flaws[chosen[lane], flaw_columns.SITE])
            slope = sites.slopes[site, min(ORIGIN_OF[kind], m.SURFACE), field]
            work.spare_by_lane[SCRATCH, lane] = slope
        work.slopes[field] = work.spare[SCRATCH]
        is_linear |= some(work.spare[SCRATCH] != 0.0)
    return has_tables, is_linear

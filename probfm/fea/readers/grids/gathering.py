"""From the pieces of a VTK or XDMF file to one mesh with its steps."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import Contents, Nodal, Request, Step, check_nodes, nodal
from probfm.fea.readers.grids import arrays, cell_sets, remarks
from probfm.fea.readers.grids.frames import frames_of
from probfm.fea.readers.grids.handedness import reorient
from probfm.fea.readers.grids.kinds import Kind
from probfm.fea.readers.grids.layout import Layout
from probfm.fea.readers.grids.overlay import Overlay, overlay_of
from probfm.fea.readers.grids.pieces import Group, Piece
from probfm.fea.readers.grids.seams import Field, seams_of
from probfm.fea.readers.grids.solids import SOLID, sort_cells
from probfm.fea.readers.grids.subdivision import TOLERANCE, misfit, most_halvings
from probfm.numerics.arrays import Floats, Ints

_NODE_NUMBERS = re.compile(r"(?i)(global|pedigree)_?(node|point)_?ids?")
_LARGE_MISFIT = 0.01


def contents_of(file: str, format: str, pieces: Sequence[Piece], request: Request) -> Contents:
    pieces = [
        replace(piece, point_data=arrays.with_real_parts(piece.file, piece.point_data))
        for piece in pieces
        if piece.grid.groups
    ]
    if not pieces:
        raise InputError(f"{file}: there are no cells; write the mesh with its results")
    at_points = dict.fromkeys(name for piece in pieces for name in piece.point_data)
    at_cells = dict.fromkeys(name for piece in pieces for name in piece.cell_data)
    names = arrays.choose(file, at_points, at_cells, request)
    with_results = [piece for piece in pieces if names.have_stress(piece.point_data)]
    with_results = with_results or [
        piece for piece in pieces if names.temperature in piece.point_data
    ]
    overlay = overlay_of(file, pieces, with_results)
    contents = Contents(file, format)
    remarks.on_bare_grids(contents, overlay, pieces)
    pieces = [piece for piece in pieces if piece.grid not in overlay.bare]
    frames = frames_of(file, overlay, pieces, names, request)
    stresses = [frame.stress for frame in frames if frame.stress]
    temperatures = [frame.temperature for frame in frames if frame.temperature]

    cells = sort_cells(overlay.whole)
    if markers := cells.markers + overlay.thin_cells:
        contents.assumptions.append(
            f"{file}: {markers:,} cells only mark faces, edges or points, and are left out."
        )
    seams = seams_of(overlay, cells.solids, _node_numbers(overlay, pieces), stresses)
    halvings = _halvings(contents, cells.solids, overlay.whole.points, stresses, temperatures)
    layout = Layout(cells.solids, seams.originals, overlay.whole.size, halvings)
    check_nodes(file, layout.node_count)
    points = layout.at_nodes(overlay.whole.points)
    kept = np.union1d(layout.used(), _loose_points(overlay))
    contents.nodes = nodal(file, kept + 1, points[kept])
    contents.cells = layout.cells()
    reorient(contents, np.arange(len(points)) + 1, points)

    stress_jumps = seams.is_discontinuous or seams.differ(stresses)
    temperature_jumps = seams.differ(temperatures)
    for frame in frames:
        stress = _nodal(frame.where, frame.stress, layout, kept, stress_jumps)
        temperature = _nodal(frame.where, frame.temperature, layout, kept, temperature_jumps)
        if stress or temperature:
            stress = stress and replace(stress, assumed_order=frame.assumed_order)
            contents.steps.append(Step(stress, temperature))
    if stresses and (bare := len(frames) - len(contents.steps)):
        contents.warnings.append(f"{file}: {bare} times have no stress, and are left out.")
    remarks.on_cell_fields(contents, at_cells, has_temperature=bool(temperatures))
    remarks.on_seams(contents, seams)

    tags = cell_sets.tags_of(overlay, pieces)
    sets = cell_sets.sets_of(overlay, pieces, tags)
    bodies = cell_sets.bodies_of(overlay, pieces, tags, stress_jumps, seams.is_discontinuous)
    if cells.unread:
        sets.setdefault(SOLID, np.concatenate([kept[:0], *(group.cells for group in cells.solids)]))
    contents.cells += cells.unread
    contents.sets = _labelled(sets | bodies, contents, layout, overlay.whole.size)
    contents.bodies = {name: contents.sets[name] for name in bodies if name in contents.sets}
    return contents


def _node_numbers(overlay: Overlay, pieces: Sequence[Piece]) -> Floats | None:
    name = next(filter(_NODE_NUMBERS.fullmatch, pieces[0].point_data), "")
    having = {piece.grid: piece for piece in pieces if name and name in piece.point_data}
    if not having:
        return None
    return overlay.at_points([*having.values()], lambda piece: piece.point_data[name].load())


def _loose_points(overlay: Overlay) -> Ints:
    """Return the points of no cell. In a file of one piece they are a sign that cells were lost."""
    is_loose = np.full(len(overlay.whole.points), len(overlay.point_starts) == 1)
    for group in overlay.whole.groups:
        is_loose[group.nodes] = False
    has_ghosts = sum(len(group.cells) for group in overlay.whole.groups) < overlay.whole.size
    return np.flatnonzero(is_loose & (not has_ghosts))


def _halvings(
    contents: Contents,
    groups: Sequence[Group],
    points: Floats,
    stresses: Sequence[Field],
    temperatures: Sequence[Field],
) -> int:
    """Return how often higher-order cells must be halved for quadratic elements to fit them."""
    cells = [(group.kind, group.nodes) for group in groups if isinstance(group.kind, Kind)]
    most = most_halvings(cells)
    if not most:
        return 0
    # Temperatures alone go with another file's stress, however finely that is divided.
    for halvings in range(most if temperatures and not stresses else 0, most + 1):
        missed = misfit(cells, halvings, points, [stresses, temperatures])
        if missed <= TOLERANCE:
            break
    kinds = ", ".join(dict.fromkeys(kind.name for kind, _ in cells if not kind.is_element))
    done = "their extra nodes add nothing, and are dropped"
    if halvings:
        done = f"every cell is divided into quadratic elements, {2**halvings} along each edge"
    notes = contents.warnings if missed > _LARGE_MISFIT else contents.assumptions
    notes.append(
        f"{contents.file} has cells of a higher order ({kinds}); {done}. That changes their shape "
        f"and fields by up to {missed:.2%}."
    )
    return halvings


def _nodal(
    where: str, field: Field | None, layout: Layout, kept: Ints, jumps: bool
) -> Nodal | None:
    if field is None:
        return None
    if jumps:
        return Nodal(
            where, lambda: layout.in_elements(field()), sparse=True, elements=layout.owners
        )
    return Nodal(where, lambda: (kept + 1, layout.at_nodes(field())[kept]), sparse=True)


def _labelled(
    sets: Mapping[str, Ints], contents: Contents, layout: Layout, size: int
) -> dict[str, Ints]:
    """Sets of the file's cells as sets of elements, without those that are left empty."""
    labels = np.sort(np.concatenate([cells.labels for cells in contents.cells]))
    cells = layout.cell_of(labels)
    labelled = {}
    for name, members in sets.items():
        is_member = np.zeros(size, dtype=bool)
        is_member[members[members >= 0]] = True
        if len(in_set := labels[is_member[cells]]):
            labelled[name] = in_set
    return labelled

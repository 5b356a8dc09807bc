"""Join what the readers found into one mesh, and refuse what is missing or unsound."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from probfm.errors import InputError
from probfm.fea import mesh as m
from probfm.fea.cloud import fill_cloud
from probfm.fea.collapsed import some_of, true_types
from probfm.fea.elements import TYPES
from probfm.fea.mesh import Elements, Mesh, members_of
from probfm.fea.model import LABEL_MASK, Block
from probfm.fea.nodal_values import NodalValues, lacking
from probfm.fea.readers.contents import Cells, Contents, check_nodes
from probfm.numerics.arrays import Flags, Ints

_BEHAVIOURS = {
    None: m.UNKNOWN,
    "axisymmetric": m.AXISYMMETRIC,
    "twisted": m.TWISTED,
    "plane_stress": m.PLANE_STRESS,
    "plane_strain": m.PLANE_STRAIN,
}


def build_mesh(files: Sequence[Contents], sets: Sequence[str], widest_gap: float | None) -> Mesh:
    """The nodes and elements are those of the first files that have any."""
    with_nodes = next((contents for contents in files if contents.nodes), None)
    if with_nodes is None or with_nodes.nodes is None:
        raise _no_mesh(files)
    name = with_nodes.file
    nodes = with_nodes.nodes
    with_cells = next((contents for contents in files if contents.cells), None)
    if with_cells is None:
        if not with_nodes.may_lack_cells or sets:
            raise InputError(
                f"{name}: there are no elements; add their file, such as ELIST's, to fe.mesh"
            )
        labels, points = nodes.load()
        check_nodes(name, len(labels))
        block, points, warning = fill_cloud(name, points, widest_gap)
        mesh = _mesh(name, labels, [block], Elements.plain(block.labels))
        return replace(mesh, points=points, warnings=(warning,))

    cells, chosen = _chosen_and_beside(with_cells, sets)
    cells = _with_dropped_nodes(cells)
    labels = np.unique(np.concatenate([c.nodes.ravel() for c in cells]))
    check_nodes(name, len(labels))
    blocks = [Block(TYPES[c.type], np.searchsorted(labels, c.nodes), c.labels) for c in cells]
    mesh = _mesh(name, labels, blocks, _elements(cells, chosen, with_cells))
    points = NodalValues(mesh).of(nodes, "coordinates", 3)
    return replace(mesh, points=points, bodies=with_cells.bodies, sets=with_cells.sets)


def _mesh(name: str, labels: Ints, blocks: list[Block], elements: Elements) -> Mesh:
    rows = np.arange(len(labels))
    return Mesh(name, labels, np.zeros((len(rows), 3)), tuple(blocks), elements, rows, 0 * rows)


def _no_mesh(files: Sequence[Contents]) -> InputError:
    problems = [f"{files[0].file}: there are no nodes; give fe.mesh: an .inp, or NLIST and ELIST"]
    for stress in [step.stress for step in files[0].steps if step.stress][:1]:
        absent = np.asarray(np.isnan(stress.load()[1]).all(axis=0))
        problems += lacking(stress, absent).problems if absent[:4].any() else ()
    return InputError(*problems)


def _chosen_and_beside(contents: Contents, sets: Sequence[str]) -> tuple[list[Cells], Flags]:
    """The elements of the sets, and others with which the solver may have averaged their stress.

    Those are the ones that touch them or, in two dimensions, all.
    """
    file = contents.file
    cells = [own for given in contents.cells for own in true_types(given)]
    members = members_of(file, contents.sets, sets, "fe.element_sets") if sets else None

    def is_chosen(labels: Ints) -> Flags:
        return np.ones(len(labels), dtype=bool) if members is None else np.isin(labels, members)

    chosen = [some_of(own, kept) for own in cells if (kept := is_chosen(own.labels)).any()]
    dimension = _checked_dimension(file, chosen)
    if members is not None:
        nodes = np.concatenate([own.nodes[own.nodes != 0] for own in chosen])
        alike = [c for c in cells if c.type in TYPES and TYPES[c.type].dimension == dimension]
        near = [np.asarray(np.isin(c.nodes, nodes).any(axis=1) | (dimension == 2)) for c in alike]
        chosen = [some_of(own, kept) for own, kept in zip(alike, near, strict=True) if kept.any()]
    return chosen, is_chosen(np.concatenate([own.labels for own in chosen]))


def _checked_dimension(file: str, cells: list[Cells]) -> int:
    for own in (own for own in cells if own.type not in TYPES):
        raise InputError(
            f"{file}: element {own.labels[0] & LABEL_MASK} is of a type that is not read "
            f"({own.type}); choose linear or quadratic solid or axisymmetric ones with "
            "fe.element_sets, and check fe.geometry"
        )
    if len({TYPES[own.type].dimension for own in cells}) != 1:
        raise InputError(
            f"{file}: the elements are none, or mix 2D and 3D; choose with fe.element_sets"
        )
    labels, counts = np.unique(np.concatenate([own.labels for own in cells]), return_counts=True)
    if counts.max() > 1:
        raise InputError(
            f"{file}: element {labels[counts.argmax()] & LABEL_MASK} appears twice; remove one"
        )
    return TYPES[cells[0].type].dimension


def _elements(cells: list[Cells], chosen: Flags, contents: Contents) -> Elements:
    labels = np.concatenate([c.labels for c in cells])
    counts = [len(c.labels) for c in cells]
    bodies = np.full(len(labels), -1)
    for number, members in enumerate(contents.bodies.values()):
        bodies[np.isin(labels, members)] = number
    thickness = [
        np.full(count, np.nan) if own.thickness is None else own.thickness
        for own, count in zip(cells, counts, strict=True)
    ]
    return replace(
        Elements.plain(labels),
        chosen=chosen,
        bodies=bodies,
        behaviours=np.repeat([_BEHAVIOURS[own.behaviour] for own in cells], counts),
        thickness=np.concatenate(thickness),
    )


def _with_dropped_nodes(cells: list[Cells]) -> list[Cells]:
    """Give each dropped mid-side node a label of its own, below zero."""
    used = 0
    filled = []
    for own in cells:
        dropped = own.nodes == 0
        dropped[:, : len(TYPES[own.type].vertices)] = False
        nodes = own.nodes.copy() if dropped.any() else own.nodes
        nodes[dropped] = -1 - used - np.arange(dropped.sum())
        used += int(dropped.sum())
        filled.append(replace(own, nodes=nodes))
    return filled

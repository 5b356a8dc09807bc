"""Join the contents of the FE files into one mesh, and refuse a mesh that is not complete."""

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
    """Build the mesh from the first file that has nodes and the first that has elements.

    `sets` names the element sets to assess, and is empty for all. `widest_gap` applies only to
    nodes that come without elements.
    """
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

    cells, chosen = _chosen_and_neighbours(with_cells, sets)
    cells = _with_dropped_nodes(cells)
    labels = np.unique(np.concatenate([c.nodes.ravel() for c in cells]))
    check_nodes(name, len(labels))
    blocks = [Block(TYPES[c.type], np.searchsorted(labels, c.nodes), c.labels) for c in cells]
    mesh = _mesh(name, labels, blocks, _elements(cells, chosen, with_cells))
    points = NodalValues(mesh).of(nodes, "coordinates", 3)
    return replace(mesh, points=points, bodies=with_cells.bodies, sets=with_cells.sets)


def _mesh(name: str, labels: Ints, blocks: list[Block], elements: Elements) -> Mesh:
    rows = np.arange(len(labels))
    return Mesh(
        name=name,
        labels=labels,
        points=np.zeros((len(rows), 3)),
        blocks=tuple(blocks),
        elements=elements,
        node_of_row=rows,
        group_of_row=0 * rows,
    )


def _no_mesh(files: Sequence[Contents]) -> InputError:
    problems = [f"{files[0].file}: there are no nodes; give fe.mesh: an .inp, or NLIST and ELIST"]
    for stress in [step.stress for step in files[0].steps if step.stress][:1]:
        absent = np.asarray(np.isnan(stress.load()[1]).all(axis=0))
        problems += lacking(stress, absent).problems if absent[:4].any() else ()
    return InputError(*problems)


def _chosen_and_neighbours(contents: Contents, sets: Sequence[str]) -> tuple[list[Cells], Flags]:
    """Return the elements of the sets with their neighbours, and flags that mark the former.

    The solver may have averaged the stress with the neighbours', so later checks need them. In
    three dimensions these are the elements that touch the sets, and in two dimensions all others.
    """
    file = contents.file
    cells = [group for listed in contents.cells for group in true_types(listed)]
    members = members_of(file, contents.sets, sets, "fe.element_sets") if sets else None

    def is_chosen(labels: Ints) -> Flags:
        return np.ones(len(labels), dtype=bool) if members is None else np.isin(labels, members)

    chosen = [some_of(group, kept) for group in cells if (kept := is_chosen(group.labels)).any()]
    dimension = _checked_dimension(file, chosen)
    if members is not None:
        nodes = np.concatenate([group.nodes[group.nodes != 0] for group in chosen])
        alike = [c for c in cells if c.type in TYPES and TYPES[c.type].dimension == dimension]
        near = [np.asarray(np.isin(c.nodes, nodes).any(axis=1) | (dimension == 2)) for c in alike]
        chosen = [
            some_of(group, kept) for group, kept in zip(alike, near, strict=True) if kept.any()
        ]
    return chosen, is_chosen(np.concatenate([group.labels for group in chosen]))


def _checked_dimension(file: str, cells: list[Cells]) -> int:
    for group in (group for group in cells if group.type not in TYPES):
        raise InputError(
            f"{file}: element {group.labels[0] & LABEL_MASK} is of a type that is not read "
            f"({group.type}); choose linear or quadratic solid or axisymmetric ones with "
            "fe.element_sets, and check fe.geometry"
        )
    if len({TYPES[group.type].dimension for group in cells}) != 1:
        raise InputError(
            f"{file}: the elements are none, or mix 2D and 3D; choose with fe.element_sets"
        )
    labels, counts = np.unique(
        np.concatenate([group.labels for group in cells]), return_counts=True
    )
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
        np.full(count, np.nan) if group.thickness is None else group.thickness
        for group, count in zip(cells, counts, strict=True)
    ]
    return replace(
        Elements.plain(labels),
        chosen=chosen,
        bodies=bodies,
        behaviours=np.repeat([_BEHAVIOURS[group.behaviour] for group in cells], counts),
        thickness=np.concatenate(thickness),
    )


def _with_dropped_nodes(cells: list[Cells]) -> list[Cells]:
    """Give a new, negative label to each mid-side node that an element leaves out."""
    used = 0
    filled = []
    for group in cells:
        dropped = group.nodes == 0
        dropped[:, : len(TYPES[group.type].vertices)] = False
        nodes = group.nodes.copy() if dropped.any() else group.nodes
        nodes[dropped] = -1 - used - np.arange(dropped.sum())
        used += int(dropped.sum())
        filled.append(replace(group, nodes=nodes))
    return filled

"""The coordinates in ANSYS Mechanical's exports."""

from dataclasses import replace

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.ansys.export import Export
from probfm.fea.readers.contents import Contents, nodal

_ROUNDING = 1e-3  # of coordinates, as a share of the model's size
_DIGITS = 1e-4  # the same, as a share of their value


def share_nodes(exports: list[Contents], files: list[Contents]) -> None:
    """Check the exports' coordinates against the mesh, and keep one set of them.

    An export may list only some nodes, and has five digits. The mesh file's coordinates are
    therefore kept if there is one, and otherwise those of all exports together.
    """
    located = [contents for contents in exports if contents.nodes]
    tables = [contents.nodes.load() for contents in located if contents.nodes]
    if not tables:
        return
    mesh = next(
        (other for other in files if other.nodes and not isinstance(other.format_data, Export)),
        None,
    )
    if mesh and mesh.nodes:
        labels, points = mesh.nodes.load()
    else:
        labels, first = np.unique(np.concatenate([other[0] for other in tables]), return_index=True)
        points = np.concatenate([other[1] for other in tables])[first]
    for contents, (its_labels, its_points) in zip(located, tables, strict=True):
        _, here, there = np.intersect1d(its_labels, labels, return_indices=True)
        apart = np.abs(its_points[here, : points.shape[1]] - points[there]).max(initial=0)
        if apart > _ROUNDING * np.ptp(points, axis=0).max() + _DIGITS * np.abs(points).max():
            raise InputError(
                f"{contents.file}: its nodes are not those of {(mesh or located[0]).file}; use "
                "one mesh, in one unit of length"
            )
        contents.nodes = None
    if not mesh:
        located[0].nodes = nodal(located[0].file, labels, points, sparse=True)
    if not any(contents.cells for contents in files):
        _as_cloud(exports)


def _as_cloud(exports: list[Contents]) -> None:
    """Drop the element and region of each value, which mean nothing without a mesh."""
    for step in (step for contents in exports for step in contents.steps):
        step.stress, step.temperature = (
            values and replace(values, elements=None, regions=None, region_sets=())
            for values in (step.stress, step.temperature)
        )

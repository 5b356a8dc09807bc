"""Read a universal file.

pyuff is not used, since it cannot read an element of more than eight nodes.
"""

from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from probfm.errors import InputError
from probfm.fea.readers.contents import Contents, Request, check_nodes, nodal
from probfm.fea.readers.formats import Format
from probfm.fea.readers.grids.handedness import reorient
from probfm.fea.readers.universal import elements, results, systems
from probfm.fea.readers.universal.datasets import Dataset, datasets_of, reals, whole
from probfm.text import decode

_NODES = (2411, 781, 15)
_IN_LOCAL_SYSTEM = 15  # the others have their coordinates in the part's system


def read_universal(path: Path, content: bytes, request: Request) -> Contents:
    model = results.Model()
    contents = Contents(str(path), "I-DEAS universal", format_data=model)
    datasets = datasets_of(contents.file, decode(content))

    def each(*numbers: int) -> Iterator[Dataset]:
        return (dataset for dataset in datasets if dataset.number in numbers)

    headings = []
    local = set()
    found = []
    for dataset in each(*results.RESULTS, systems.SYSTEMS, *elements.ELEMENTS, *elements.GROUPS):
        with dataset.reading():
            if dataset.number in results.RESULTS:
                headings.append(results.read_heading(dataset))
            elif dataset.number == systems.SYSTEMS:
                local |= systems.local_systems(dataset)
            elif dataset.number in elements.ELEMENTS:
                found += elements.read_elements(dataset)
            else:
                contents.sets |= {
                    n: members for n, members in elements.read_groups(dataset) if len(members)
                }
    if found and (kept := elements.without_markers(contents, found)):
        model.elements = kept
        elements.add_cells(contents, kept, has_results=bool(headings))
        elements.add_bodies(contents, kept)
    if nodes := list(each(*_NODES)):
        _add_nodes(contents, nodes, local, model)
    results.add_steps(contents, headings, model, request)
    for dataset in each(systems.UNITS):
        with dataset.reading():
            systems.check_units(contents, dataset, request)
    return contents


def _add_nodes(
    contents: Contents, datasets: Sequence[Dataset], local: Collection[int], model: results.Model
) -> None:
    file = contents.file
    tables = []
    for dataset in datasets:
        with dataset.reading():
            tables.append(reals(dataset.text).reshape(-1, 7))
            defining = whole(tables[-1][:, :4])[:, 1]
        if dataset.number == _IN_LOCAL_SYSTEM and np.isin(defining, list(local)).any():
            raise InputError(
                f"{dataset.where}: nodes are given in a local coordinate system; export them in "
                "the global one"
            )
    table = np.vstack(tables)
    if not len(table):
        return
    check_nodes(file, len(table))
    table = table[np.argsort(table[:, 0], kind="stable")]
    labels = table[:, 0].astype(np.int64)
    points = table[:, 4:]
    if np.isin(table[:, 1], list(local)).any():
        contents.assumptions.append(
            f"{file}: some nodes name a local system for their export. Their coordinates are taken "
            "in the part's Cartesian system, as the format defines them."
        )
    if np.isin(table[:, 2], list(local)).any():
        contents.local_stress = f"nodes of {file} have a local coordinate system for their results"
    _, y, z = np.abs(points).max(axis=0)
    if max((group.dimension for group in model.elements), default=0) == 2 and y < 1e-6 * z:
        points = points[:, [0, 2, 1]] * [1, 1, -1]
        model.is_upright = True
        contents.assumptions.append(
            f"{file}: the model lies in the plane y = 0, so z is taken as its axis. It is turned "
            "with its stress so that y is the axis."
        )
    contents.nodes = nodal(file, labels, points)
    reorient(contents, labels, points)


def join_universal(files: list[Contents]) -> None:
    """A file of results alone takes the elements of the file with the mesh."""
    models = [
        contents.format_data
        for contents in files
        if isinstance(contents.format_data, results.Model)
    ]
    for mesh in [model for model in models if model.elements][:1]:
        for model in (model for model in models if not model.elements):
            model.elements = mesh.elements
            model.is_upright = mesh.is_upright


FORMATS = [Format(r"\A\s*-1[ \t]*\n *\d{1,4}(?:b.*)?[ \t]*$", read_universal, join_universal)]

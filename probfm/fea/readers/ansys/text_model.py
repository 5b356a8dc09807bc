"""Make cells of the elements in ANSYS's text files, once all the files of a model are read."""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from probfm.fea.readers.ansys.element_types import AnsysType
from probfm.fea.readers.ansys.elements import (
    Definitions,
    Elements,
    add_elements,
    attribute_sets,
    corners_of,
)
from probfm.fea.readers.ansys.faces import are_faces, lie_on_others, span_nothing
from probfm.fea.readers.contents import Cells, Contents
from probfm.numerics.arrays import Ints


@dataclass
class TextModel:
    planar: bool
    elements: Elements | None = None
    definitions: Definitions = field(default_factory=Definitions)
    type_numbers: dict[int, int] = field(default_factory=dict)  # by element, as PRESOL names them
    power_graphics: bool = False


def join_text_models(files: list[Contents]) -> None:
    models = [
        (contents, contents.format_data)
        for contents in files
        if isinstance(contents.format_data, TextModel)
    ]
    definitions = Definitions()
    type_numbers: dict[int, int] = {}
    for _, model in reversed(models):  # the first file that says it decides
        definitions.types |= model.definitions.types
        definitions.thickness |= model.definitions.thickness
        type_numbers |= model.type_numbers
    for contents, model in models:
        contents.format_data = None
        if model.elements is not None:
            _name_types(model.elements, definitions, type_numbers)
            _add_cells(contents, model.elements, model.planar, definitions, files)
    for contents, model in models:
        if model.power_graphics and not model.planar:
            _explain_hollow(contents, files)


def _name_types(elements: Elements, definitions: Definitions, numbers: dict[int, int]) -> None:
    named = np.isin(elements.labels, list(numbers))
    kinds, first = np.unique(elements.type[named], return_index=True)
    for kind, label in zip(kinds.tolist(), elements.labels[named][first].tolist(), strict=True):
        definitions.types.setdefault(kind, AnsysType(numbers[label], options=None))


def _add_cells(
    contents: Contents,
    elements: Elements,
    planar: bool,
    definitions: Definitions,
    files: list[Contents],
) -> None:
    """Add the elements as cells. A type that no file defines is judged by its geometry."""
    nodes = next((file.nodes for file in files if file.nodes), None)
    stressed = cache(lambda: _stressed_nodes(files))
    empty: list[int] = []
    shells: list[int] = []
    for kind in sorted({*np.unique(elements.type).tolist()} - {*definitions.types}):
        of_type = elements[elements.type == kind]
        if span_nothing(of_type, planar) or lie_on_others(of_type, elements, planar):
            empty.append(kind)
        elif nodes and are_faces(of_type, *nodes.load(), planar):
            rigid = len(stressed()) and not np.isin(of_type.nodes, stressed()).any()
            (empty if rigid else shells).append(kind)
    contents.sets = attribute_sets(elements) | contents.sets
    add_elements(contents, elements[~np.isin(elements.type, empty + shells)], definitions, planar)
    for kind in shells:
        of_type = elements[elements.type == kind]
        what = "beams" if planar else "shells or 2D elements"
        contents.cells.append(
            Cells(f"type {kind}, which looks like {what}", of_type.labels, of_type.nodes)
        )
    if empty:
        counts = ", ".join(f"{(elements.type == kind).sum():,} of type {kind}" for kind in empty)
        contents.assumptions.append(
            f"Elements of {contents.file} that have no volume are left out: {counts}. They are "
            "taken for contact, spring, mass or surface elements. ETLIST's listing in fe.mesh "
            "would tell them from beams and shells."
        )


def _stressed_nodes(files: list[Contents]) -> Ints:
    first = next((step.stress for file in files for step in file.steps if step.stress), None)
    return first.load()[0] if first else np.empty(0, dtype=np.int64)


def _explain_hollow(contents: Contents, files: list[Contents]) -> None:
    """If inner nodes have no stress, add the likely cause, PowerGraphics, to the error's text."""
    cells = next((file.cells for file in files if file.cells), [])
    listed = _stressed_nodes([contents])
    if all(np.isin(group.nodes[:, : corners_of(group.type)], listed).all() for group in cells):
        return
    hint = " (listed under PowerGraphics, which omits inner nodes; use /GRAPHICS,FULL)"
    for step in contents.steps:
        if step.stress:
            step.stress = replace(step.stress, where=step.stress.where + hint)

"""From a deck's `fe` section to a model in SI units."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from probfm.analyses.fe import mesh_checks, plates
from probfm.analyses.fe.fields import Fields
from probfm.analyses.fe.files import FeFiles
from probfm.errors import InputError
from probfm.fea.assembly import build_mesh
from probfm.fea.mesh import PLANE_STRESS, Mesh, members_of
from probfm.fea.model import FeModel
from probfm.fea.nodal_values import NodalValues
from probfm.fea.plane_elements import PlaneElements
from probfm.fea.readers.contents import Contents, Nodal, Step, check_nodes
from probfm.io.deck.component import FeResult
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source
from probfm.io.result import Notes
from probfm.numerics.arrays import Floats


def read_fe(
    fe: FeResult,
    paths: Sequence[Path],
    source: Source,
    at: Location,
    notes: Notes,
    regions: Sequence[Sequence[str]] = (),
) -> tuple[FeModel, bool]:
    """Read and check a model. Return it, and whether its cycle also passes through zero stress.

    `regions` are the element sets of each region of the deck.
    """
    files = FeFiles(fe, source, at)
    model_notes = Notes()
    named = [fe.element_sets, *regions, *(entry.element_sets for entry in fe.plane_stress or [])]
    contents, results = files.mesh_and_results(paths, [name for names in named for name in names])
    mesh = build_mesh(
        contents, fe.element_sets, fe.widest_gap and fe.widest_gap / fe.units.length.size
    )
    for file in (file for file in contents if file.local_stress and not fe.stress_system):
        problem = f"is missing; {file.local_stress}, so say cartesian or cylindrical"
        files.refuse("stress_system", problem)
    model_notes.warnings.extend([*mesh.warnings, *(w for file in contents for w in file.warnings)])
    model_notes.assumptions.extend(line for file in contents for line in file.assumptions)
    if not mesh.is_planar:
        mesh_checks.check_geometry(files, mesh, contents, model_notes)
    steps, chosen = _steps(files, results, mesh, model_notes)
    given = [nodal for index in chosen if (nodal := steps[index].stress)]

    fields, stress = _stress(files, _split(mesh, given[0], regions), results, given)
    mesh = fields.mesh
    if mesh.is_planar:
        mesh_checks.check_geometry(files, mesh, contents, model_notes)
        mesh_checks.note_mixed_types(mesh, model_notes)
    mesh_checks.note_averaging(fields, given[0], stress, model_notes)
    mesh_checks.note_left_out(mesh, files, model_notes)
    unaveraged = fields.values.unaveraged
    if unaveraged is not None:  # before any residual stress is read
        unaveraged = unaveraged * fe.units.stress.size
    temperature = fields.temperatures(steps, chosen)
    residual = fields.residual()
    mesh = mesh_checks.without_duplicates(mesh, stress, model_notes)
    mesh, zones = plates.plates_of(files, mesh, stress, model_notes)

    name = results[0].file
    rest = _from_rest(name, _levels(stress, mesh), fe.from_rest, notes)
    if residual is not None:
        if rest:  # at rest the residual stress remains
            stress = np.concatenate([stress, 0 * stress[:, :1]], axis=1)
            rest = False
            if temperature is not None:
                temperature = np.column_stack([temperature, temperature.min(axis=1)])
        stress += residual[:, None]
    solid = mesh.elements.chosen & (mesh.elements.behaviours != PLANE_STRESS)
    notes.assumptions.extend(model_notes.assumptions)
    model = FeModel(
        name=name,
        points=mesh.points * fe.units.length.size * [1, 1, not mesh.is_planar],
        blocks=mesh.blocks_of(solid),
        stress=stress,
        temperature=temperature,
        warnings=(*model_notes.warnings, *fields.warnings.values()),
        format=", ".join(dict.fromkeys(file.format for file in contents)),
        residual=residual,
        node_of_row=mesh.node_of_row if len(mesh.node_of_row) > len(mesh.labels) else None,
        plates=tuple(zones),
        bodies=mesh.bodies,
        sets=mesh.sets,
        loaded_rows=None if solid.all() else mesh.at_same_nodes(mesh.rows_of(~solid)),
        unaveraged=unaveraged,
    )
    return model.trimmed(), rest


def without_plates(model: FeModel, notes: Notes) -> FeModel:
    """Drop the plane-stress elements, with a warning, for an analysis that cannot use them."""
    for zone in model.plates:
        notes.warnings.append(
            f"{model.name}: the plane-stress elements ({zone.name}) are left out, since they lack "
            "the peak of stress at a hole or a slot. Assess that in a solid model or a mission."
        )
    return replace(model, plates=()).trimmed()


def _steps(
    files: FeFiles, results: list[Contents], mesh: Mesh, notes: Notes
) -> tuple[list[Step], list[int]]:
    """Return the steps that have stress, and the indices of those that the deck chooses."""
    fe = files.fe
    name = results[0].file
    steps = [step for file in results for step in file.steps if step.stress]
    bare = [s for file in results for s in file.steps if not s.stress and s.temperature]
    if not steps or steps[0].stress is None:
        raise InputError(f"{name}: {results[0].no_steps}")
    if not fe.element_sets and (spare := NodalValues(mesh).unused(steps[0].stress)):
        notes.warnings.append(
            f"{name}: {spare:,} nodes have stress but belong to no element. Check that the "
            "mesh is whole."
        )
    if bare:
        notes.warnings.append(
            f"{name}: {len(bare)} steps have temperatures but no stress, and are left out."
        )
    if max(fe.steps or [1]) > len(steps):
        files.refuse("steps", f"{name} has only {len(steps)} steps with stress; they count from 1")
    chosen = [number - 1 for number in fe.steps or range(1, len(steps) + 1)]
    check_nodes(name, len(mesh.points), len(chosen))
    return steps, chosen


def _split(mesh: Mesh, stress: Nodal, regions: Sequence[Sequence[str]]) -> Mesh:
    """Split the mesh at its bodies or, if the file names none, at the deck's sets and regions."""
    elements = mesh.elements
    kinds: list[np.ndarray] = [elements.bodies, NodalValues(mesh).regions(stress)]
    if not mesh.bodies:
        members = [
            members_of(mesh.name, mesh.sets, sets, "element_sets") for sets in regions if sets
        ]
        kinds += [elements.chosen, *(np.isin(elements.labels, labels) for labels in members)]
    return mesh.split_by(*kinds)


def _stress(
    files: FeFiles, mesh: Mesh, results: list[Contents], given: list[Nodal]
) -> tuple[Fields, Floats]:
    """The fields of the mesh in which any plane-stress elements are marked, and its stress."""
    if mesh.is_planar:
        plates.refuse_plane_model(mesh)
        mesh = plates.marked(files, mesh)
        plates.refuse_plane_model(mesh)
    fields = Fields(files, mesh)
    fields.check_same_mesh(results)
    stress = fields.stress(given)
    if not mesh.is_planar or files.fe.plane_stress == []:
        return fields, stress
    recogniser = PlaneElements(mesh, stress)
    plates.refuse_plane_model(mesh, recogniser)
    recognised = recogniser.in_plane_stress()
    if not recognised.any():
        return fields, stress
    fields = Fields(files, plates.marked(files, mesh, recognised))
    plates.refuse_plane_model(fields.mesh)
    return fields, fields.stress(given)


def _levels(stress: Floats, mesh: Mesh) -> Floats:
    """The size of each step's largest component."""
    needed = stress if mesh.needed.all() else stress[mesh.needed]
    return np.maximum(needed.max(axis=(0, 2)), -needed.min(axis=(0, 2)))


def _from_rest(name: str, levels: Floats, stated: bool | None, notes: Notes) -> bool:
    """Decide whether the cycle starts from zero stress. A single step has no range otherwise."""
    if stated is not None:
        return stated
    if len(levels) == 1:
        notes.assumptions.append(f"The one load step of {name} is cycled from zero stress.")
    elif levels.min() > 0.05 * levels.max():
        notes.warnings.append(
            f"No step of {name} is unloaded, so cracks grow only by the range between its steps. "
            "Set fe.from_rest to true if each cycle starts from standstill, or to false if not."
        )
    return len(levels) == 1

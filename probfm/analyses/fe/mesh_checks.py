"""The checks of a mesh and its stress that hold whatever the format."""

import numpy as np

from probfm.analyses.fe.fields import Fields
from probfm.analyses.fe.files import FeFiles
from probfm.analyses.fe.plates import named
from probfm.errors import InputError
from probfm.fea.coincident import coincident_elements
from probfm.fea.critical import step_peaks
from probfm.fea.mesh import PLANE_STRESS, UNKNOWN, Mesh
from probfm.fea.model import LABEL_MASK
from probfm.fea.readers.contents import Contents, Nodal
from probfm.io.result import Notes
from probfm.numerics.arrays import Floats

_SAME_STRESS = 1e-3  # of the largest


def check_geometry(files: FeFiles, mesh: Mesh, contents: list[Contents], notes: Notes) -> None:
    fe = files.fe
    planar = mesh.is_planar
    points = mesh.points[mesh.needed]
    if planar and fe.geometry == "solid":
        files.refuse("geometry", f"{mesh.name} has 2D elements; use axisymmetric")
    if not planar and fe.geometry == "axisymmetric":
        remedy = "use solid or, if CalculiX expanded the elements, write them with OUTPUT=2D"
        files.refuse("geometry", f"{mesh.name} has 3D elements; {remedy}")
    if planar and any(plane.normal[0] or plane.normal[2] for plane in fe.symmetry_planes):
        files.refuse("symmetry_planes", "must have the normal y here")
    rounding = 1e-5 * np.abs(points).max()
    if planar and (np.abs(points[:, 2]).max() > rounding or points[:, 0].min() < -rounding):
        raise InputError(
            f"{mesh.name}: an axisymmetric mesh must lie in the plane z = 0 with x, the "
            "radius, not negative; check that this is no plane or shell model"
        )
    for file in (file for file in contents if file.sectors and file.sectors != (fe.sectors or 1)):
        notes.warnings.append(
            f"{file.file} is one of {file.sectors} cyclic sectors, but the deck counts "
            f"{fe.sectors or 1}. Give fe.sectors and fe.axis, or the volume and risk are wrong."
        )


def without_duplicates(mesh: Mesh, stress: Floats, notes: Notes) -> Mesh:
    """Leave out one of two elements in the same place, and refuse them if their stresses differ."""
    pairs = coincident_elements(mesh)
    if not len(pairs):
        return mesh
    sizes = np.abs(np.nan_to_num(stress)).max(axis=2)
    first, second = mesh.over_elements(np.maximum, sizes)[pairs.T]
    small = _SAME_STRESS * max(first.max(), second.max())
    labels = mesh.elements.labels[pairs[0]] & LABEL_MASK
    found = f"element {labels[1]} lies on element {labels[0]} ({len(pairs):,} such in all)"
    if second.max() > small and first.max() > small and np.abs(first - second).max() > small:
        raise InputError(
            f"{mesh.name}: {found}, and their stresses differ. Choose one of them with "
            "fe.element_sets; of a cyclic model in ANSYS, choose the basic sector"
        )
    chosen = mesh.elements.chosen.copy()
    chosen[pairs[:, 0 if first.max() <= small < second.max() else 1]] = False
    notes.warnings.append(
        f"{mesh.name}: {found}, as in the duplicate sector of a cyclic model. Each counts once."
    )
    return mesh.choosing(chosen)


def note_averaging(fields: Fields, given: Nodal, stress: Floats, notes: Notes) -> None:
    """Warn where the solver has averaged the stress between bodies."""
    mesh = fields.mesh
    elements = fields.mesh.elements
    is_plate = elements.behaviours == PLANE_STRESS
    if mesh.bodies or not elements.chosen.all():
        kinds = elements.bodies if mesh.bodies else elements.chosen | is_plate
        rows = fields.averaged_rows(given, stress, kinds) & mesh.needed
        if rows.any():
            other = "another material or section" if mesh.bodies else "elements that are left out"
            raised = " It is extrapolated from within each body, where that raises it."
            notes.warnings.append(
                f"{given.where}: {len(np.unique(mesh.node_of_row[rows])):,} nodes are shared with "
                f"{other}, and the solver has averaged the stress across them."
                f"{raised * fields.raised_at_joints} It reaches "
                f"{step_peaks(stress[rows]).max() / 1e6:.4g} MPa there, but where the materials "
                "differ the true stress may be higher. Write it for each element or material, or "
                "for the one body alone."
            )
    thickness = np.unique(np.nan_to_num(elements.thickness), return_inverse=True)[1]
    sections = np.where(is_plate, thickness + 1, 0)
    if is_plate.any() and (fields.averaged_rows(given, stress, sections) & mesh.needed).any():
        mended = " The hoop stress there is recovered, and with a thickness the traction too."
        notes.warnings.append(
            f"{given.where}: the solver has averaged the stress at the edges of the plane-stress "
            f"sections.{mended * fields.corrected_at_plates} For exact values, write it for each "
            "element or section."
        )


def note_mixed_types(mesh: Mesh, notes: Notes) -> None:
    """Warn of several 2D element types, as a thin plane-stress zone may not show otherwise."""
    unknown = mesh.elements.chosen & (mesh.elements.behaviours == UNKNOWN)
    types = [
        name
        for name, members in mesh.sets.items()
        if name.startswith("type ") and np.isin(mesh.elements.labels[unknown], members).any()
    ]
    if len(types) > 1:
        notes.warnings.append(
            f"{mesh.name}: several element types are revolved ({', '.join(types)}). If one is in "
            "plane stress, name it in fe.plane_stress, or add ETLIST and RLIST to fe.mesh."
        )


def note_left_out(mesh: Mesh, files: FeFiles, notes: Notes) -> None:
    others = ~mesh.elements.chosen & (mesh.elements.behaviours != PLANE_STRESS)
    if files.fe.element_sets and (mesh.at_same_nodes(mesh.rows_of(others)) & mesh.needed).any():
        notes.assumptions.append(
            f"Faces that are joined to elements outside fe.element_sets ({named(mesh, others)}) "
            "count as free, which overstates the risk near them."
        )

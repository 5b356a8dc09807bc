"""What a deck and its files say of the plane-stress elements in an axisymmetric model."""

from dataclasses import replace

import numpy as np

from probfm.analyses.fe.files import FeFiles
from probfm.errors import InputError
from probfm.fea.critical import step_peaks
from probfm.fea.mesh import PLANE_STRAIN, PLANE_STRESS, UNKNOWN, Mesh, members_of
from probfm.fea.model import LABEL_MASK, Plates
from probfm.fea.plane_elements import PlaneElements
from probfm.io.deck.component import PlaneStress
from probfm.io.result import Notes
from probfm.numerics.arrays import Flags, Floats

_FULLEST = 1.02  # of the circumference
_MOST_HOOP = 0.2  # of their largest stress


def named(mesh: Mesh, elements: Flags) -> str:
    """Name elements in a message: by a set that is just these, or by the first and their count."""
    labels = np.sort(mesh.elements.labels[elements])
    for name, members in mesh.sets.items():
        if len(members) >= len(labels) and np.array_equal(np.unique(members), labels):
            return f"'{name}'"
    return f"element {labels[0] & LABEL_MASK}" + f" and {len(labels) - 1:,} more" * (
        len(labels) > 1
    )


def _selected(files: FeFiles, mesh: Mesh, entry: PlaneStress) -> Flags | None:
    """Flag the elements that an entry of fe.plane_stress names, or return None if it names none."""
    if not entry.element_sets and not entry.radius:
        return None
    selected = np.ones(len(mesh.elements.labels), dtype=bool)
    if entry.element_sets:
        members = members_of(mesh.name, mesh.sets, entry.element_sets, "element_sets")
        selected &= np.isin(mesh.elements.labels, members)
    if entry.radius:
        radius = mesh.centres()[:, 0] * files.fe.units.length.size
        selected &= (entry.radius[0] <= radius) & (radius <= entry.radius[1])
    return selected


def _entry_of_elements(files: FeFiles, mesh: Mesh) -> np.ndarray:
    """The entry of fe.plane_stress that each plane-stress element falls under, or −1."""
    entries = files.fe.plane_stress or []
    behaviours = mesh.elements.behaviours
    found = np.full(len(mesh.elements.labels), -1)
    selections = [_selected(files, mesh, entry) for entry in entries]
    for index, selected in enumerate(selections):
        if selected is None:
            continue
        selected &= np.isin(behaviours, (UNKNOWN, PLANE_STRESS))
        if not selected.any() or (found[selected] >= 0).any():
            problem = "shares elements with another" if selected.any() else "has no plane elements"
            files.refuse("plane_stress", index, f"{problem}; check its element_sets or radius")
        found[selected] = index
    for index in (index for index, selected in enumerate(selections) if selected is None):
        found[(found < 0) & (behaviours == PLANE_STRESS)] = index
    return found


def marked(files: FeFiles, mesh: Mesh, recognised: Flags | None = None) -> Mesh:
    """Mark the plane-stress elements, and split them from the others so that they share no row."""
    elements = mesh.elements
    if recognised is not None:
        behaviours = np.where(recognised, PLANE_STRESS, elements.behaviours)
        mesh = replace(mesh, elements=replace(elements, behaviours=behaviours))
    entry_of = _entry_of_elements(files, mesh)
    behaviours = np.where(entry_of >= 0, PLANE_STRESS, mesh.elements.behaviours)
    thickness = elements.thickness.copy()
    chosen = elements.chosen.copy()
    for index, entry in enumerate(files.fe.plane_stress or []):
        if entry.total_thickness:
            thickness[entry_of == index] = entry.total_thickness / files.fe.units.length.size
        chosen[entry_of == index] &= not entry.leave_out
    thickness[behaviours != PLANE_STRESS] = np.nan
    elements = replace(elements, behaviours=behaviours, thickness=thickness, chosen=chosen)
    kinds = (behaviours == PLANE_STRESS, entry_of, np.nan_to_num(thickness))
    return replace(mesh, elements=elements).split_by(*kinds)


def refuse_plane_model(mesh: Mesh, recogniser: PlaneElements | None = None) -> None:
    behaviours = mesh.elements.behaviours[mesh.elements.chosen]
    kind = recogniser.whole_model() if recogniser else None
    if np.isin(behaviours, (PLANE_STRESS, PLANE_STRAIN)).all():
        kind = "plane strain" if PLANE_STRAIN in behaviours else "plane stress"
    if kind:
        sign = " (szz is zero everywhere)" if recogniser and kind == "plane stress" else ""
        raise InputError(
            f"{mesh.name}: this is a model in {kind}{sign}, which cannot be revolved. Solve the "
            "part with axisymmetric or solid elements"
        )
    strained = mesh.elements.chosen & (mesh.elements.behaviours == PLANE_STRAIN)
    if strained.any():
        raise InputError(
            f"{mesh.name}: there are plane-strain elements ({named(mesh, strained)}), which have "
            "no volume in a rotor; leave them out with fe.element_sets"
        )


def plates_of(
    files: FeFiles, mesh: Mesh, stress: Floats, notes: Notes
) -> tuple[Mesh, list[Plates]]:
    """The mesh without the plates that must be left out, and the others in SI units."""
    elements = mesh.elements
    entry_of = _entry_of_elements(files, mesh)
    is_plate = elements.chosen & (elements.behaviours == PLANE_STRESS)
    unmeasured = is_plate & ~(elements.thickness > 0)
    if unmeasured.any():
        _ask_for_thickness(files, mesh, stress, unmeasured, notes)
        mesh = mesh.choosing(elements.chosen & ~unmeasured)
    plates = []
    for index, entry in enumerate([None, *(files.fe.plane_stress or [])], start=-1):
        zone = entry_of == index
        if entry and not zone.any():
            problem = "finds no plane-stress elements; name them by element_sets or radius"
            files.refuse("plane_stress", index, problem)
        if entry and entry.leave_out:
            notes.assumptions.append(
                f"The plane-stress elements ({named(mesh, zone)}) and their risk are left out."
            )
        if (zone := zone & is_plate & ~unmeasured).any():
            _check_no_hoop_stress(mesh, stress, zone, notes)
            plates.append(_plates(files, mesh, zone, entry, notes))
    if plates:
        notes.assumptions.append(
            "Each plane-stress zone is a number of flat plates with free faces, whose stress is "
            "the same through their thickness. It has no peak at a hole or a slot. The faces of "
            "the disk that they join count as free all round."
        )
    return mesh, plates


def _check_no_hoop_stress(mesh: Mesh, stress: Floats, plates: Flags, notes: Notes) -> None:
    """Warn if supposed plates have hoop stress, as when the deck's range of radius is too wide."""
    rows = mesh.rows_of(plates)
    hoop = np.abs(stress[rows & ~mesh.at_same_nodes(mesh.rows_of(~plates)), :, 2]).max(initial=0)
    if hoop > _MOST_HOOP * np.abs(stress[rows]).max():
        notes.warnings.append(
            f"{mesh.name}: the elements that are taken as plane stress ({named(mesh, plates)}) "
            f"have a hoop stress of up to {hoop / 1e6:.4g} MPa, so some of them may be rings. "
            "Check their element_sets or radius in fe.plane_stress."
        )


def _ask_for_thickness(
    files: FeFiles, mesh: Mesh, stress: Floats, plates: Flags, notes: Notes
) -> None:
    """Leave out plates of unknown thickness with a warning, or refuse if they have the peak."""
    radius = mesh.points[mesh.rows_of(plates), 0] * files.fe.units.length.size * 1e3
    found = (
        f"{mesh.name}: some elements are in plane stress, with no hoop stress (szz = 0), as for "
        f"blades or between holes: {named(mesh, plates)}, at radii from {radius.min():.4g} to "
        f"{radius.max():.4g} mm."
    )
    remedy = "their total_thickness and count in fe.plane_stress, or leave_out there"
    rows = mesh.rows_of(plates)
    others = mesh.needed & ~mesh.at_same_nodes(rows)
    if step_peaks(stress[rows]).max() > step_peaks(stress[others]).max(initial=-np.inf):
        raise InputError(f"{found} They have the model's highest stress, so give {remedy}")
    notes.warnings.append(
        f"{found} Their thickness is unknown and they must not be revolved, so they are left out, "
        f"and so is their risk. Give {remedy}."
    )


def _plates(
    files: FeFiles, mesh: Mesh, zone: Flags, entry: PlaneStress | None, notes: Notes
) -> Plates:
    name = named(mesh, zone)
    count = entry.count if entry else None
    fullest = (mesh.elements.thickness[zone] / (2 * np.pi * mesh.centres()[zone, 0])).max()
    if fullest > _FULLEST:
        notes.warnings.append(
            f"{mesh.name}: the plane-stress elements ({name}) are up to {fullest:.3g} times as "
            "thick as their circle is long. Check their thickness."
        )
    if not count:
        notes.warnings.append(
            f"{mesh.name}: the plane-stress elements ({name}) are taken as one plate of their "
            "whole thickness, which has too little free surface and understates their risk. Give "
            "the count of blades or holes in fe.plane_stress."
        )
    thickness = np.zeros(len(mesh.points))
    for block, values in mesh.by_block(np.where(zone, mesh.elements.thickness, 0.0)):
        thickness[block.nodes[values > 0]] = values[values > 0, None]
    thickness *= files.fe.units.length.size / (count or 1)
    label = (entry and entry.name) or (name.strip("'") if name[0] == "'" else "plane stress")
    return Plates(name=label, count=count or 1, blocks=mesh.blocks_of(zone), thickness=thickness)

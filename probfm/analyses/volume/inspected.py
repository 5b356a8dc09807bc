"""Which of a component's inspections reach each zone, and what they need to know of its shape."""

from dataclasses import replace

import numpy as np

from probfm.analyses.volume.crack_sites import VoxelSites
from probfm.analyses.volume.regions import region_name, rotation_axis
from probfm.analyses.volume.zones import Zone
from probfm.compute.places import Layout
from probfm.errors import suggestion
from probfm.fea.critical import DEPTH
from probfm.inspection.coverage import MOUTH_SLACK, Coverage
from probfm.inspection.schedule import Schedule, schedule
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.reader import Source
from probfm.io.deck.section import Problem
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes
from probfm.numerics.arrays import Floats


def refuse_unknown_places(deck: VolumeDeck, source: Source) -> None:
    """Refuse each key that says where to inspect but has no meaning for this deck's model."""
    fe = deck.component.fe
    fracture = deck.fracture
    lacking: dict[str, str] = {}
    if not deck.regions:
        lacking["regions"] = "needs the deck's regions; list them, or give a radius here"
    if fracture.simplified:
        lacking["facing"] = "needs the full crack model; remove fracture.simplified"
    if not fracture.free_surface:
        problem = "cannot go with 'fracture.free_surface: false'; remove one"
        lacking |= dict.fromkeys(("facing", "dead_zone", "max_depth"), problem)
    if fe and fe.geometry == "solid" and not fe.axis:
        problem = "needs component.fe.axis; give x, y or z"
        lacking |= dict.fromkeys(("radius", "axial", "facing"), problem)
    names = [region_name(deck, index) for index in range(len(deck.regions or []) + 1)]
    problems: list[Problem] = []
    for index, entry in enumerate(deck.inspections):
        at = ("inspections", index)
        problems += [((*at, key), lacking[key]) for key in entry.place_keys if key in lacking]
        problems += [
            ((*at, "regions"), f"'{name}' is no region of this deck; {suggestion(name, names)}")
            for name in entry.regions or []
            if deck.regions and name not in names
        ]
    if problems:
        source.refuse(problems)


def _reaches(entry: InspectionSection, zone: Zone) -> bool:
    return not entry.regions or region_name(zone.deck, zone.region) in entry.regions


def schedule_in(zone: Zone) -> Schedule:
    """The zone's schedule. An inspection of other regions stays in it, with a fraction of 0."""
    deck = zone.deck
    return schedule(
        [
            replace(entry.build(deck.cycles), fraction=entry.fraction * _reaches(entry, zone))
            for entry in deck.inspections
        ]
    )


def layout_of(deck: VolumeDeck, voxel_sites: VoxelSites) -> Layout:
    fe = deck.component.fe
    sections = voxel_sites.sections
    outward = np.zeros((voxel_sites.first_site[-1], 4, 3), dtype=np.float32)
    if sections:
        faces = [-sections.inward, sections.inward, -sections.along, sections.along]
        outward[:] = np.stack(faces, axis=1)
    return Layout(
        corner_points=voxel_sites.voxels.corner_points,
        corner_depths=np.ascontiguousarray(voxel_sites.voxels.corners[..., DEPTH]),
        outward=outward,
        axis=rotation_axis(deck),
        is_meridional=not fe or fe.geometry == "axisymmetric",
    )


def _overlaps(covered: Coverage, layout: Layout) -> bool:
    """Whether any voxel reaches into the ranges of radius, axial coordinate and depth."""

    def within(corners: Floats, low: float, high: float) -> np.ndarray:
        low = low - MOUTH_SLACK
        high = high + MOUTH_SLACK
        return np.asarray((corners.max(axis=1) >= low) & (corners.min(axis=1) <= high))

    points = layout.corner_points.astype(float)
    found = within(layout.radius(points), covered.least_radius, covered.most_radius)
    found &= within(points[..., layout.axis], covered.least_axial, covered.most_axial)
    found &= within(layout.corner_depths.astype(float), covered.dead_zone, covered.max_depth)
    return bool(found.any())


def _is_mirrored_axially(deck: VolumeDeck) -> bool:
    fe = deck.component.fe
    return bool(fe and any(plane.normal[rotation_axis(deck)] for plane in fe.symmetry_planes))


def _is_one_sided(entry: InspectionSection) -> bool:
    sides = {"axial_minus", "axial_plus"}.intersection(entry.facing or [])
    return bool(entry.axial) or len(sides) == 1


def note_coverage(deck: VolumeDeck, zones: list[Zone], notes: Notes) -> None:
    keys = {key for entry in deck.inspections for key in entry.place_keys}
    if "regions" in keys:
        notes.assumptions.append("For inspections, a crack stays in the region where it starts.")
    if keys & {"radius", "axial", "facing"}:
        notes.assumptions.append(
            "For inspections, a crack stays at the place of its flaw."
            if deck.fracture.simplified
            else "For inspections, an embedded crack is at its centre, and any other is where it "
            "opened onto the surface nearest to its flaw."
        )
    if "dead_zone" in keys:
        notes.assumptions.append(
            "A crack goes unseen once its nearest tip is in a dead zone, as does any surface crack."
        )
    if "max_depth" in keys:
        notes.assumptions.append("An embedded crack is within max_depth if its centre is.")
    if _is_mirrored_axially(deck) and any(map(_is_one_sided, deck.inspections)):
        notes.warnings.append(
            "The mesh is mirrored along its axis, so an inspection by axial or facing counts for "
            "the mirrored half too. If only one side is inspected, that understates the risk."
        )
    for index, entry in enumerate(deck.inspections):
        layouts = (layout_of(deck, zone.voxel_sites) for zone in zones if _reaches(entry, zone))
        if entry.place_keys and not any(_overlaps(entry.coverage, layout) for layout in layouts):
            notes.warnings.append(
                f"Entry {index} of inspections covers no part of the component. "
                f"Check its {' and '.join(entry.place_keys)}."
            )

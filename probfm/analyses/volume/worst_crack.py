"""The deterministic crack of a component: at the deck's place, or at the worst of any zone."""

import math

import numpy as np

from probfm.analyses.cracks.result import Part
from probfm.analyses.volume.deterministic import DeterministicCrack
from probfm.analyses.volume.prepared import PreparedComponent
from probfm.analyses.volume.zones import Zone, zone_at
from probfm.fea.voxels import Voxels
from probfm.io.deck.reader import Source
from probfm.io.deck.volume import Deterministic, VolumeDeck
from probfm.io.result import Notes, Result, Summary
from probfm.numerics.arrays import Floats, Ints

_INTO_VOXEL = 0.01


def worst_crack(
    deck: VolumeDeck, prepared: PreparedComponent, zones: list[Zone], source: Source, notes: Notes
) -> Part | None:
    section = deck.deterministic
    if not section:
        return None
    if section.at:
        point = np.array(section.at, dtype=float)
        places = [(point, *zone_at(zones, prepared, point, source, ("deterministic", "at")))]
    else:
        is_parted = prepared.model.node_of_row is not None
        places = [_worst_place(zone, section, is_parted) for zone in zones]
    found = []
    for point, zone, voxel in places:
        crack = DeterministicCrack(zone.deck, section)
        own_notes = Notes()
        full = zone.sites.full(voxel) if deck.fracture.simplified else None
        summary, datasets = crack.result(zone.sites.as_in_deck(voxel), full, own_notes)
        life = math.inf if summary["life_cycles"] is None else summary["life_cycles"]
        found.append((life, summary | {"position_m": point.tolist()}, datasets, own_notes))
    _, summary, datasets, own_notes = min(found, key=lambda own: own[0])
    notes.extend(own_notes)
    return summary, datasets


def _worst_place(
    zone: Zone, section: Deterministic, is_parted: bool
) -> tuple[Floats, Zone, Voxels]:
    """Where bodies are parted, a place on their border must lie on its own voxel's side."""
    voxel, corner = DeterministicCrack(zone.deck, section).worst_corner(zone.sited)
    point = zone.voxels.corner_points[voxel, corner].astype(float)
    inset = is_parted * _INTO_VOXEL * (zone.voxels.centre[voxel] - point)
    box = zone.sites.component.box_at(point + inset)
    assert box is not None
    return point, zone, zone.sites.component.voxel_of(box)


def add_worst_crack(found: Part, cycles: Ints, result: Result) -> None:
    life = found[0]["life_cycles"]
    figures: Summary = {"pof": None, "std_error": None, "pof_upper": None}
    if life is not None and life < cycles[-1] + 1:
        point = np.searchsorted(cycles, int(life))
        for key, name in zip(figures, ("value", "std_error", "upper"), strict=True):
            figures[key] = float(np.asarray(result.datasets[f"pof/{name}"].values)[point])
    else:
        result.notes.warnings.append(
            "The deterministic crack outlasts the curve. Raise cycles for the POF at its life."
        )
    result.summary["deterministic"] = found[0] | figures
    result.datasets.update(found[1])

"""The deterministic crack of a component: at the deck's place, or at the worst of any zone."""

import math

import numpy as np

from probfm.analyses.cracks.result import ResultPart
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
) -> ResultPart | None:
    section = deck.deterministic
    if not section:
        return None
    if section.at:
        point = np.array(section.at, dtype=float)
        places = [(point, *zone_at(zones, prepared, point, source, ("deterministic", "at")))]
    else:
        has_bodies = prepared.model.node_of_row is not None
        places = [_worst_place(zone, section, has_bodies) for zone in zones]
    found = []
    for point, zone, voxel in places:
        crack = DeterministicCrack(zone.deck, section)
        crack_notes = Notes()
        full = zone.modeller.full(voxel) if deck.fracture.simplified else None
        summary, datasets = crack.result(zone.modeller.as_in_deck(voxel), full, crack_notes)
        found.append(Result(summary | {"position_m": point.tolist()}, datasets, crack_notes))
    worst = min(found, key=_life)
    notes.extend(worst.notes)
    return worst.summary, worst.datasets


def _life(crack: Result) -> float:
    life: float | None = crack.summary["life_cycles"]
    return math.inf if life is None else life


def _worst_place(
    zone: Zone, section: Deterministic, has_bodies: bool
) -> tuple[Floats, Zone, Voxels]:
    """Return the worst place of a zone. On a border of bodies, it takes its voxel's stress."""
    voxel, corner = DeterministicCrack(zone.deck, section).worst_corner(zone.voxel_sites)
    point = zone.voxels.corner_points[voxel, corner].astype(float)
    inset = has_bodies * _INTO_VOXEL * (zone.voxels.centre[voxel] - point)
    box = zone.modeller.component.box_at(point + inset)
    assert box is not None
    return point, zone, zone.modeller.component.voxel_of(box)


def add_worst_crack(found: ResultPart, cycles: Ints, result: Result) -> None:
    """Add the deterministic crack to a result, with the POF at the end of its life."""
    summary, datasets = found
    life = summary["life_cycles"]
    figures: Summary = {"pof": None, "std_error": None, "pof_upper": None}
    if life is not None and life < cycles[-1] + 1:
        point = np.searchsorted(cycles, int(life))
        for key, name in zip(figures, ("value", "std_error", "upper"), strict=True):
            figures[key] = float(np.asarray(result.datasets[f"pof/{name}"].values)[point])
    else:
        result.notes.warnings.append(
            "The deterministic crack outlasts the curve. Raise cycles for the POF at its life."
        )
    result.summary["deterministic"] = summary | figures
    result.datasets.update(datasets)

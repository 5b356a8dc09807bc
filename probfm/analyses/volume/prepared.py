"""The slow part of a volume analysis's preparation, which does not depend on its flaws."""

from dataclasses import dataclass

from probfm.analyses.material_use import checked_material
from probfm.analyses.volume.component import load_cycle, read_starts, voxelised
from probfm.analyses.volume.crack_sites import CrackSites, Sited
from probfm.io.deck.reader import Source
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes


@dataclass(frozen=True)
class PreparedComponent:
    sites: CrackSites
    sited: Sited  # of the component's own voxels


def prepared_component(deck: VolumeDeck, source: Source, notes: Notes) -> PreparedComponent:
    starts = read_starts(deck.component, source, notes)
    material = checked_material(
        deck.material,
        deck.fracture,
        source,
        starts.temperatures(),
        f"give component.{'fe' if deck.component.fe else 'ring'}.temperature",
        notes,
    )
    cycle = load_cycle(starts, material.toughness, notes)
    component = voxelised(deck.component, starts.model, cycle)
    sites = CrackSites(deck, source, material, starts, component)
    return PreparedComponent(sites, sites.as_in_deck(component.voxels))

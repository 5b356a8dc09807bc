"""The slow part of a volume analysis's preparation, which does not depend on its flaws.

The cases of a study share it where they can, and an unfinished run keeps it for `--resume`.
"""

from copy import copy
from dataclasses import dataclass, replace
from pathlib import Path

from probfm.analyses import deck_part
from probfm.analyses.material_use import checked_material
from probfm.analyses.preparation import resumable, shared, stage
from probfm.analyses.volume.component import load_cycle, read_starts, voxelised
from probfm.analyses.volume.crack_sites import CrackSites, Sited
from probfm.io.deck.reader import Source
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes

# The preparation is given these sections without these keys, and so can depend on nothing else.
_SECTIONS = ("component", "material", "fracture")
_UNUSED = (
    "material.name",
    "material.toughness.scatter",
    "material.growth.scatter",
    "material.tensile.correlation",
    "material.tensile.yield_strength.scatter",
    "material.tensile.ultimate_strength.scatter",
    "material.tensile.youngs_modulus.scatter",
)


@dataclass(frozen=True)
class PreparedComponent:
    """Other cases may hold the same arrays, so none may be changed."""

    sites: CrackSites
    sited: Sited  # of the component's own voxels


def prepared_component(deck: VolumeDeck, source: Source, notes: Notes) -> PreparedComponent:
    others = [name for name in type(deck).model_fields if name not in _SECTIONS]
    part = deck_part.without(deck, [*others, *_UNUSED])
    key = deck_part.checksum(part)
    prepared, own_notes, files = shared(key, lambda: _prepare(part, key, source))
    notes.assumptions.extend(own_notes.assumptions)
    notes.warnings.extend(own_notes.warnings)
    source.checksums.update(files)
    sites = copy(prepared.sites)
    sites.source = source  # so that a later refusal names this case
    return replace(prepared, sites=sites)


def _prepare(
    deck: VolumeDeck, key: str, source: Source
) -> tuple[PreparedComponent, Notes, dict[Path, str]]:
    """With its notes, and the checksums of the files that it read.

    A resumed run reads and checks the files again. It skips only the steps that make no notes.
    """
    notes, source = Notes(), replace(source, checksums={})
    with stage("reading the model"):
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
    key = " ".join([key, *source.checksums.values()])
    with stage("dividing it into voxels"):
        component = resumable(
            f"voxels {key}",
            lambda: voxelised(deck.component, starts.model, cycle),
            known=[cycle, starts.model, *starts.model.blocks],
        )
    sites = CrackSites(deck, source, material, starts, component)
    with stage(f"crack planes of {len(component.voxels):,} voxels"):
        sited = resumable(
            f"sites {key}",
            lambda: sites.as_in_deck(component.voxels),
            known=[component.voxels, material],
        )
    return PreparedComponent(sites, sited), notes, source.checksums

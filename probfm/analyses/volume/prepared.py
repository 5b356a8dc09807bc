"""The slow part of a volume analysis's preparation, which does not depend on its flaws.

The cases of a study share it where they can, and an unfinished run keeps it for `--resume`.
"""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, partial

from probfm.analyses import deck_part
from probfm.analyses.fe.summary import describe
from probfm.analyses.material_use import checked_material
from probfm.analyses.preparation import resumable, shared, stage
from probfm.analyses.volume import regions as named
from probfm.analyses.volume.component import Starts, read_starts
from probfm.analyses.volume.crack_sites import CrackModeller, VoxelSites, average_over_yield
from probfm.fea.critical import Cycle
from probfm.fea.extrusion import Part, joint_area, parts_of
from probfm.fea.field import Field, field_of
from probfm.fea.model import FeModel
from probfm.fea.regions import Regions
from probfm.fea.voxelise import Component, Solid, body_scale, first_boxes, solid_of, voxelise
from probfm.io.deck.reader import Source
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes, Summary
from probfm.material.properties import Material
from probfm.numerics.arrays import Floats

# The preparation is given these sections without these keys, and so can depend on nothing else.
_SECTIONS = ("component", "material", "fracture", "regions")
_UNUSED = (
    "flaws",
    "material.name",
    "material.toughness.scatter",
    "material.growth.scatter",
    "material.tensile.correlation",
    "material.tensile.yield_strength.scatter",
    "material.tensile.ultimate_strength.scatter",
    "material.tensile.youngs_modulus.scatter",
)


@dataclass(frozen=True)
class PreparedZone:
    """The part of one region that is made of the model's own elements, or of one kind of plate."""

    region: int  # as in `Regions`
    plates: str | None
    modeller: CrackModeller
    voxel_sites: VoxelSites  # of its own voxels


@dataclass(frozen=True)
class PreparedComponent:
    """Other cases may hold the same arrays, so none may be changed."""

    model: FeModel
    regions: Regions
    zones: list[PreparedZone]
    description: Summary


def prepared_component(deck: VolumeDeck, source: Source, notes: Notes) -> PreparedComponent:
    others = [name for name in type(deck).model_fields if name not in _SECTIONS]
    part = deck_part.without(deck, [*others, *_UNUSED])
    if deck.regions:
        regions = [deck_part.without(region, _UNUSED) for region in deck.regions]
        part = part.model_copy(update={"regions": regions})
    key = deck_part.checksum(part)
    prepared, its_notes, files = shared(key, lambda: _prepare(part, key, source))
    notes.extend(its_notes)
    source.checksums.update(files.checksums)
    zones = [replace(zone, modeller=copy(zone.modeller)) for zone in prepared.zones]
    for zone in zones:  # so that a later refusal names this case
        zone.modeller.source = named.region_source(deck, source, zone.region)
    return replace(prepared, zones=zones)


@dataclass(frozen=True)
class _Voxelised:
    part: Part
    region: int
    key: str
    material: Material
    component: Component
    field: Callable[[], Field]


def _prepare(deck: VolumeDeck, key: str, source: Source) -> tuple[PreparedComponent, Notes, Source]:
    """The component, its notes, and a source with the checksums of the files that were read.

    A resumed run reads and checks the files again. It skips only the steps that make no notes.
    """
    notes = Notes()
    source = replace(source, checksums={})
    with stage("reading the model"):
        sets = [region.element_sets for region in deck.regions or []]
        starts = read_starts(deck.component, source, notes, sets)
    key = " ".join([key, *source.checksums.values()])
    model = starts.model
    fe = deck.component.fe
    regions = named.regions_of(deck, model)
    parts = parts_of(model, fe.motions() if fe else [])
    solids = cache(lambda: [solid_of(part.model, part.motions, part.count) for part in parts])
    voxeliser = _Voxeliser(
        deck=deck,
        key=key,
        source=source,
        notes=notes,
        starts=starts,
        regions=regions,
        parts=parts,
        solids=solids,
    )
    with named.overlaps_refused(deck, source):
        found = [zone for number in range(len(parts)) for zone in voxeliser.zones_of(number)]
    empty = sorted(set(range(regions.rest)) - {zone.region for zone in found})
    problem = "holds no part of the component; check its element_sets and radius"
    source.refuse([(("regions", index), problem) for index in empty])

    average = average_over_yield(deck, source, [(z.material, z.component.voxels) for z in found])
    surfaces = {id(zone.part): (zone.part, zone.component.surface) for zone in found}
    description = describe(model, list(surfaces.values()), notes)
    zones = [_prepared_zone(deck, source, zone, average) for zone in found]
    return PreparedComponent(model, regions, zones, description), notes, source


@dataclass(frozen=True)
class _Voxeliser:
    """Divides the parts into voxels. A resumed run may find them all, and then needs no solids."""

    deck: VolumeDeck
    key: str
    source: Source
    notes: Notes
    starts: Starts
    regions: Regions
    parts: list[Part]
    solids: Callable[[], list[Solid]]

    def zones_of(self, number: int) -> Iterator[_Voxelised]:
        """The zones of one part, which share its stress field."""
        part = self.parts[number]
        field = None
        starts = replace(self.starts, model=part.model)
        for region in range(self.regions.rest + 1):
            rows = self.regions.rows_in(region, part.model, part.is_plate)
            if not rows.any():
                continue
            material = self._material(region, starts.temperatures(rows))
            cycle = starts.cycle(material.toughness)
            key = f"{number} {region} {self.key}"
            with stage("dividing it into voxels"):
                component = resumable(
                    f"voxels {key}",
                    partial(self._component, number, region, cycle),
                    known=[cycle, part.model, *part.model.blocks],
                )
            if component:
                loads = (starts.ends, starts.from_rest, self.deck.fracture.shakedown)
                field = field or cache(partial(field_of, part.model, component.surface, *loads))
                yield _Voxelised(
                    part=part,
                    region=region,
                    key=key,
                    material=material,
                    component=component,
                    field=field,
                )

    def _material(self, region: int, temperatures: tuple[Floats, Floats] | None) -> Material:
        deck = self.deck
        with named.noted(deck, region, "material", self.notes) as notes:
            return checked_material(
                deck.in_region(region).material,
                deck.fracture,
                named.region_source(deck, self.source, region),
                temperatures,
                f"give component.{'fe' if deck.component.fe else 'ring'}.temperature",
                notes,
            )

    def _component(self, number: int, region: int, cycle: Cycle) -> Component | None:
        solid = self.solids()[number]
        resolution = self.deck.component.voxels
        boxes = self.regions.boxes_in(region, first_boxes(solid, resolution.size), solid.is_plate)
        scale = body_scale(self.solids(), joint_area(self.starts.model))
        return voxelise(solid, boxes, cycle, scale, resolution.tolerance) if boxes else None


def _prepared_zone(
    deck: VolumeDeck, source: Source, zone: _Voxelised, average_lr: float
) -> PreparedZone:
    voxels = zone.component.voxels
    modeller = CrackModeller(
        deck=deck.in_region(zone.region),
        source=named.region_source(deck, source, zone.region),
        material=zone.material,
        component=zone.component,
        field=zone.field,
        average_lr=average_lr,
    )
    with stage(f"crack planes of {len(voxels):,} voxels"):
        voxel_sites = resumable(
            f"sites {zone.key}", lambda: modeller.as_in_deck(voxels), known=[voxels, zone.material]
        )
    return PreparedZone(
        region=zone.region, plates=zone.part.name, modeller=modeller, voxel_sites=voxel_sites
    )

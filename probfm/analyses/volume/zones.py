"""The zones of a component with their flaws. Each has one material and is sampled on its own."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.volume import regions as named
from probfm.analyses.volume.crack_sites import CrackModeller, VoxelSites
from probfm.analyses.volume.population import Population, population, radial_factors
from probfm.analyses.volume.prepared import PreparedComponent
from probfm.fea.critical import MAX_STRESS
from probfm.fea.voxels import Voxels
from probfm.inspection.interaction import interaction_probability
from probfm.io.deck.document import Location
from probfm.io.deck.reader import Source
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes, Summary
from probfm.numerics.arrays import Floats


@dataclass(frozen=True)
class Zone:
    name: str
    region: int
    is_plate: bool
    deck: VolumeDeck  # with the zone's material and flaws
    modeller: CrackModeller
    voxel_sites: VoxelSites
    population: Population
    shares: Floats  # each voxel's volume times its radial factor
    peak_stress: float

    @property
    def voxels(self) -> Voxels:
        return self.voxel_sites.voxels

    @property
    def flaws(self) -> float:
        """The expected number of flaws in it."""
        return self.population.density * float(self.shares.sum())

    @property
    def flaw_weights(self) -> Floats:
        """Proportional to each voxel's number of flaws or, if there are none, to its volume."""
        return self.shares if self.shares.any() else self.voxels.volume

    def summary(self) -> Summary:
        return {
            "name": self.name,
            "material": self.deck.material.name,
            "volume_m3": self.modeller.component.volume,
            "flaws_per_component": self.flaws,
            "peak_stress_pa": self.peak_stress,
        }


def populations_of(deck: VolumeDeck, source: Source, notes: Notes) -> list[Population]:
    """The flaws of each region, and then those of the rest of the component."""
    found = []
    for index in range(len(deck.regions or []) + 1):
        with named.noted(deck, index, "flaws", notes) as region_notes:
            region_source = named.region_source(deck, source, index)
            found.append(population(deck.in_region(index), region_source, region_notes))
    return found


def zones_of(
    deck: VolumeDeck, source: Source, prepared: PreparedComponent, populations: list[Population]
) -> list[Zone]:
    zones = []
    # A voxel's corners are shifted to give it its true mean, and may overshoot this a little.
    highest = prepared.description["peak_stress_pa"]
    for prepared_zone in prepared.zones:
        region = named.region_name(deck, prepared_zone.region)
        is_rest = prepared_zone.region == prepared.regions.rest
        name = (
            (prepared_zone.plates if is_rest else f"{region}, {prepared_zone.plates}")
            if prepared_zone.plates
            else region
        )
        zone_deck = deck.in_region(prepared_zone.region)
        voxels = prepared_zone.voxel_sites.voxels
        zones.append(
            Zone(
                name=name if deck.regions or prepared_zone.plates else "disk",
                region=prepared_zone.region,
                is_plate=prepared_zone.plates is not None,
                deck=zone_deck,
                modeller=prepared_zone.modeller,
                voxel_sites=prepared_zone.voxel_sites,
                population=populations[prepared_zone.region],
                shares=voxels.volume * radial_factors(zone_deck, voxels),
                peak_stress=min(float(voxels.corners[..., MAX_STRESS].max()), highest),
            )
        )
    for zone in zones:
        alike = [other for other in zones if other.deck.flaws is zone.deck.flaws]
        if not any(other.shares.any() for other in alike):
            problem = "leaves no flaw in the component; check its radii"
            zone.modeller.source.refuse([(("flaws", "radial"), problem)])
    return zones


def zone_at(
    zones: list[Zone], prepared: PreparedComponent, point: Floats, source: Source, at: Location
) -> tuple[Zone, Voxels]:
    """The zone of a point that the deck names, and one tiny voxel there."""
    boxes = [(zone, box) for zone in zones if (box := zone.modeller.component.box_at(point))]
    if not boxes:
        remedy = "give the mesh's coordinates, which 'probfm check' bounds"
        source.refuse([(at, f"lies outside the component; {remedy}")])
    # A sliver of a region may have gone to its neighbour, and then any zone of the solid serves.
    in_region = [
        (z, box) for z, box in boxes if prepared.regions.of(box, z.is_plate)[0] == z.region
    ]
    zone, box = (in_region or boxes)[0]
    return zone, zone.modeller.component.voxel_of(box)


def interaction(zones: list[Zone]) -> float | None:
    """The probability 1 − Π (1 − P_i) that two flaws interact in any zone that asks for it."""
    probabilities = []
    for zone in zones:
        if section := zone.deck.flaws.interaction:
            flaws = zone.population
            pairs = flaws.density**2 * float((zone.shares**2 / zone.voxels.volume).sum())
            probabilities.append(
                interaction_probability(
                    flaws.diameter, pairs, section.critical_diameter, section.spacing
                )
            )
    with np.errstate(divide="ignore"):
        return float(-np.expm1(np.log1p(-np.array(probabilities)).sum())) if probabilities else None

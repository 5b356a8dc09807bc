"""The zones of a component with their flaws. Each has one material and is sampled on its own."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.volume import regions as named
from probfm.analyses.volume.crack_sites import CrackSites, Sited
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
    sites: CrackSites
    sited: Sited
    population: Population
    shares: Floats  # each voxel's volume times its radial factor
    peak: float  # of the stress

    @property
    def voxels(self) -> Voxels:
        return self.sited.voxels

    @property
    def flaws(self) -> float:
        return self.population.density * float(self.shares.sum())

    @property
    def spread(self) -> Floats:
        """How its flaws are spread over its voxels. If it has none, any spread will do."""
        return self.shares if self.shares.any() else self.voxels.volume

    def summary(self) -> Summary:
        return {
            "name": self.name,
            "material": self.deck.material.name,
            "volume_m3": self.sites.component.volume,
            "flaws_per_component": self.flaws,
            "peak_stress_pa": self.peak,
        }


def populations_of(deck: VolumeDeck, source: Source, notes: Notes) -> list[Population]:
    """That of each region, and then that of the rest."""
    found = []
    for index in range(len(deck.regions or []) + 1):
        with named.noted(deck, index, "flaws", notes) as own_notes:
            own_source = named.region_source(deck, source, index)
            found.append(population(deck.in_region(index), own_source, own_notes))
    return found


def zones_of(
    deck: VolumeDeck, source: Source, prepared: PreparedComponent, populations: list[Population]
) -> list[Zone]:
    # A voxel's corners are shifted to give it its true mean, and may overshoot a little.
    zones = []
    highest = prepared.description["peak_stress_pa"]
    for own in prepared.zones:
        region = named.region_name(deck, own.region)
        is_rest = own.region == prepared.regions.rest
        name = (own.plates if is_rest else f"{region}, {own.plates}") if own.plates else region
        local = deck.in_region(own.region)
        voxels = own.sited.voxels
        zones.append(
            Zone(
                name=name if deck.regions or own.plates else "disk",
                region=own.region,
                is_plate=own.plates is not None,
                deck=local,
                sites=own.sites,
                sited=own.sited,
                population=populations[own.region],
                shares=voxels.volume * radial_factors(local, voxels),
                peak=min(float(voxels.corners[..., MAX_STRESS].max()), highest),
            )
        )
    for zone in zones:
        alike = [other for other in zones if other.deck.flaws is zone.deck.flaws]
        if not any(other.shares.any() for other in alike):
            problem = "leaves no flaw in the component; check its radii"
            zone.sites.source.refuse([(("flaws", "radial"), problem)])
    return zones


def zone_at(
    zones: list[Zone], prepared: PreparedComponent, point: Floats, source: Source, at: Location
) -> tuple[Zone, Voxels]:
    """The zone of a point that the deck names, and one tiny voxel there."""
    boxes = [(zone, box) for zone in zones if (box := zone.sites.component.box_at(point))]
    if not boxes:
        remedy = "give the mesh's coordinates, which 'probfm check' bounds"
        source.refuse([(at, f"lies outside the component; {remedy}")])
    # A sliver of a region may have gone to its neighbour, and then any zone of the solid serves.
    own = [(z, box) for z, box in boxes if prepared.regions.of(box, z.is_plate)[0] == z.region]
    zone, box = (own or boxes)[0]
    return zone, zone.sites.component.voxel_of(box)


def interaction(zones: list[Zone]) -> float | None:
    """The chance that two flaws meet within any zone whose flaws ask for it."""
    hazards = []
    for zone in zones:
        if section := zone.deck.flaws.interaction:
            flaws = zone.population
            pairs = flaws.density**2 * float((zone.shares**2 / zone.voxels.volume).sum())
            sizes = section.critical_diameter, section.spacing
            hazards.append(interaction_probability(flaws.diameter, pairs, *sizes))
    with np.errstate(divide="ignore"):
        return float(-np.expm1(np.log1p(-np.array(hazards)).sum())) if hazards else None

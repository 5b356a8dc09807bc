"""Where in an FE model a location's cracks lie: at its named place, or where a search ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from probfm.analyses.surface.fe_place import FePlaces
from probfm.analyses.surface.hole_match import HoleMatcher
from probfm.analyses.surface.hole_search import limiting_sections, wall_sections
from probfm.analyses.surface.models import SurfaceModels
from probfm.fea.hole_places import HolePlaces
from probfm.fea.holes import HoleRow
from probfm.fea.sections import Sections
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import TYPE_NAMES
from probfm.fracture.history import Scatter
from probfm.fracture.mission import Mission
from probfm.fracture.model import Crack
from probfm.fracture.sites import CrackModel
from probfm.io.deck import document
from probfm.io.deck.features import FeatureSet, FePlace, Location
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.surface import SurfaceDeck
from probfm.material.properties import Factors
from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import median

_EARLY = 0.2  # of the life: a place that fails sooner may be the worst once there are inspections


@dataclass(frozen=True)
class FeSite:
    crack: str
    label: str  # tells it from the other sites of its location
    searched: bool
    section: Sections
    mission: Mission
    model: CrackModel
    holes: Sequence[HoleRow]


def anomaly_shape(place: Location, crack: str) -> Crack:
    return Crack(TYPE_NAMES.index(crack), median(distribution_of(place.aspect_ratio)), 1.0)


def median_scatter(deck: SurfaceDeck, place: Location) -> Scatter:
    factors = Factors(*map(median, deck.material.scatter()))
    return Scatter(factors, median(distribution_of(place.stress_scale)))


class SiteFinder:
    def __init__(
        self,
        feature_set: FeatureSet,
        at: document.Location,
        fe: FePlace,
        fracture: FractureSection,
        models: SurfaceModels,
    ) -> None:
        self.feature_set = feature_set
        self.at = at
        self.fe = fe
        self.fracture = fracture
        self.deck = models.deck
        self.source = models.source
        self.place = feature_set.locations[at]
        self.model = models.of(fe, (*at, "fe"))
        self.matcher = HoleMatcher(feature_set, fe, self.model, models.source, models.notes)

    def sites(self) -> Iterator[FeSite]:
        if self.fe.at:
            yield self._named()
            return
        holes = self.matcher.rows_to_search() if self.feature_set.is_hole else []
        for crack in [self.place.crack] if self.place.crack else ["surface", "corner"]:
            search = self._search(crack)
            label = "" if self.place.crack else f"{crack} crack"
            for index, section in enumerate(self._limiting(search, holes)):
                early = f"{crack} crack that fails early"
                yield self._site(search, section, early if index else label, holes)

    def _named(self) -> FeSite:
        point = self.model.places.on_surface(np.array(self.fe.at))
        if point is None:
            problem = "is not on a free surface; give a point of one, with units"
            self.source.refuse([((*self.at, "fe", "at"), problem)])
        assert point is not None
        name = ".".join(map(str, self.at))
        search = self._search(str(self.place.crack))
        holes = self.matcher.rows_at(point, name) if self.feature_set.is_hole else []
        sections = self._sections_at(search, holes, point[None])
        return self._site(search, search.shortest_life(sections, self.deck.cycles), "", holes)

    def _sections_at(self, search: FePlaces, holes: Sequence[HoleRow], point: Floats) -> Sections:
        walls = HolePlaces(self.model.places, holes)
        if holes and walls.on_wall(point).all():
            sections = wall_sections(search, walls, point)
            if len(sections.side):
                return sections
        return search.sections(point)

    def _limiting(self, search: FePlaces, holes: Sequence[HoleRow]) -> list[Sections]:
        cycles = self.deck.cycles
        if not holes:
            return [search.shortest_life(search.sections(search.candidates()), cycles)]
        horizons = [float(cycles), _EARLY * cycles] if self.deck.inspections else [float(cycles)]
        sections = limiting_sections(search, HolePlaces(self.model.places, holes), horizons)
        if not sections and (self.place.crack or search.shape.kind == m.SURFACE):
            problem = f"has no place for a {TYPE_NAMES[search.shape.kind]} crack across its stress"
            self.source.refuse([(self.at, f"the hole {problem}; name one as fe.at")])
        return sections

    def _search(self, crack: str) -> FePlaces:
        return FePlaces(
            finder=self.model.finder,
            places=self.model.places,
            fracture=self.fracture,
            material=self.deck.material,
            shape=anomaly_shape(self.place, crack),
            scatter=median_scatter(self.deck, self.place),
            direction=np.array(self.fe.direction) if self.fe.direction else None,
        )

    def _site(
        self, search: FePlaces, section: Sections, label: str, holes: Sequence[HoleRow]
    ) -> FeSite:
        has_temperature = self.model.mesh.temperature is not None
        return FeSite(
            crack=TYPE_NAMES[search.shape.kind],
            label=label,
            searched=not self.fe.at,
            section=section,
            mission=search.mission(section, has_temperature, self.model.from_rest),
            model=search.model(section),
            holes=holes,
        )

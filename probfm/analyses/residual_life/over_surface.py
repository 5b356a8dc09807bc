"""The cracks over the free surface of an FE model, region by region."""

import math
from dataclasses import dataclass, field

import numpy as np

from probfm.analyses.cracks import options
from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.cracks.plate_model import shakedown_errors
from probfm.analyses.fe.loading import read_fe, without_plates
from probfm.analyses.fe.summary import describe
from probfm.analyses.material_use import checked_material
from probfm.analyses.preparation import resumable
from probfm.analyses.residual_life import rule
from probfm.analyses.residual_life.search import GrownCracks, Search
from probfm.analyses.residual_life.worst import Candidate
from probfm.fea.extrusion import parts_of
from probfm.fea.field import field_of
from probfm.fea.mesh import members_of
from probfm.fea.surface_outline import outline_of
from probfm.fea.voxelise import body_scale, solid_of
from probfm.fracture import model as m
from probfm.fracture.face_grid import SINGLE
from probfm.fracture.integrator import SAMPLED
from probfm.fracture.spectrum import Spectrum
from probfm.io.deck.component import FeResult
from probfm.io.deck.reader import Source, fingerprint
from probfm.io.deck.residual_life import ResidualLifeDeck, SurfaceRegion
from probfm.io.deck.values import AXES
from probfm.io.result import Dataset, Notes
from probfm.numerics.arrays import Flags, Floats, Ints


@dataclass(frozen=True)
class _Zone:
    name: str
    exempt: str | None
    places: Ints
    search: Search


@dataclass
class SurfaceLives:
    """The lives over the surface. One is infinite if the crack never fails, or does not fit."""

    by_kind: dict[int, Floats]  # the life at each place, for each kind of crack
    candidates: list[Candidate] = field(default_factory=list)
    cracks: int = 0


class SurfaceSearch:
    def __init__(self, deck: ResidualLifeDeck, fe: FeResult, source: Source, notes: Notes) -> None:
        self.deck = deck
        self.fe = fe
        self.source = source
        sets = [region.element_sets for region in deck.regions]
        model, from_rest = read_fe(fe, fe.file or [], source, ("fe",), notes, sets)
        self.model = model = without_plates(model, notes)
        solid = solid_of(model, fe.motions())
        self.description = describe(
            model, [(parts_of(model, fe.motions())[0], solid.surface)], notes
        )
        ends = np.array([model.steps])
        rests = np.array([from_rest])
        self.field = field_of(model, solid.surface, ends, rests, deck.fracture.shakedown)
        if not np.ptp(self.field.steps.loads, axis=0).any():
            source.refuse([(("fe",), "the stress never changes; give low steps, or from_rest")])
        self.outline = outline_of(model, solid.surface)
        self.body_scale = body_scale([solid])
        self.region_of = self._regions()
        self.zones = [self._zone(index, notes) for index in np.unique(self.region_of).tolist()]

    def _within(self, region: SurfaceRegion) -> Flags:
        places = self.outline.places
        model = self.model
        axis = AXES.index(self.fe.axis or "y")
        low, high = region.radius or (0.0, math.inf)
        radius = np.linalg.norm(np.delete(places.point, axis, axis=1), axis=1)
        rounding = self.field.surface.gap
        within = (low - rounding <= radius) & (radius <= high + rounding)
        if region.element_sets:
            labels = members_of(model.name, model.sets, region.element_sets, "element_sets")
            rows = model.rows_of(tuple(b[np.isin(b.labels, labels)] for b in model.blocks))
            within &= rows[self.outline.corners[places.face]].all(axis=1)
        return within

    def _regions(self) -> Ints:
        """The index of the first region that holds each place, or the number of regions if none."""
        regions = self.deck.regions
        region_of = np.full(len(self.outline.places.point), len(regions))
        for index, region in enumerate(regions):
            inside = self._within(region) & (region_of == len(regions))
            if not inside.any():
                problem = "holds no free surface, or only that of earlier regions; widen it"
                self.source.refuse([(("regions", index), problem)])
            region_of[inside] = index
        return region_of

    def _zone(self, index: int, notes: Notes) -> _Zone:
        deck = self.deck
        places = np.flatnonzero(self.region_of == index)
        region = next(iter(deck.regions[index:]), None)
        section = (region and region.material) or deck.material
        spectrum = Spectrum(*self.field.steps, np.ones(1))
        temperatures = None
        if self.model.temperature is not None:
            faces = np.isin(self.outline.places_of_face, places).any(axis=1)
            at_nodes = self.model.temperature[np.unique(self.outline.corners[faces])]
            temperatures = at_nodes, at_nodes.max(axis=1)
        is_own = section is not deck.material
        material = checked_material(
            section,
            deck.fracture,
            self.source.within(("regions", index), ["material"]) if is_own else self.source,
            temperatures,
            "give fe.temperature, or a result that has temperatures",
            notes,
        )
        rules = options.crack_rules(deck.fracture, material.growth, SAMPLED)
        if rules.lr_kind == m.AVERAGE_LR:  # there is no volume to average over
            rules = rules._replace(lr_kind=m.LOCAL_LR)
        finder = PlaneFinder(self.field, self.body_scale, rules, material, spectrum)
        search = Search(deck, section, finder, rule.scatter_of(deck, section))
        if region:
            return _Zone(region.name, region.exempt, places, search)
        return _Zone("the rest of the part" if deck.regions else "the part", None, places, search)

    def search(self) -> SurfaceLives:
        count = len(self.region_of)
        key = fingerprint(self.deck, self.source)
        lives = SurfaceLives({kind: np.full(count, np.inf) for kind in (m.SURFACE, m.CORNER)})
        with shakedown_errors(self.source):
            for number, zone in enumerate(self.zones):
                self._add(zone, f"residual life {number} {key}", lives)
        return lives

    def _add(self, zone: _Zone, key: str, lives: SurfaceLives) -> None:
        places = self.outline.places.of(zone.places)
        cracks, life = resumable(key, lambda: zone.search.everywhere(places), known=[])
        lives.cracks += len(life)
        for kind in np.unique(cracks.kind).tolist():
            of_kind = GrownCracks(cracks.of(cracks.kind == kind), life[cracks.kind == kind])
            np.minimum.at(lives.by_kind[kind], zone.places[of_kind.cracks.place], of_kind.life)
            lives.candidates.append(_candidate(zone, of_kind, kind))

    def datasets(self, lives: SurfaceLives) -> dict[str, Dataset]:
        outline = self.outline
        never = "; infinite if none fails"
        life = np.minimum(*lives.by_kind.values())
        of_faces = life[outline.places_of_face].min(axis=1)
        return {
            "surface/position": Dataset(outline.places.point, "m", "each place that was tried"),
            "surface/region": Dataset(self.region_of, "1", "from 0; the rest comes last"),
            "surface/surface_crack_life": Dataset(
                lives.by_kind[m.SURFACE], "cycle", "of the surface crack there" + never
            ),
            "surface/corner_crack_life": Dataset(
                lives.by_kind[m.CORNER], "cycle", "of the corner crack there" + never
            ),
            "faces/corners": Dataset(self.model.points[outline.corners], "m", "of each free face"),
            "faces/life": Dataset(of_faces, "cycle", "the shortest on each face" + never),
        }


def _candidate(zone: _Zone, grown: GrownCracks, kind: int) -> Candidate:
    search = zone.search
    worst, least_life = search.shortest(grown)
    section = worst.cracks.sections
    whole = search.model(section, kind, SINGLE)
    where = {
        "position_m": section.centre[0].tolist(),
        "direction": section.inward[0].tolist(),
        "crack_normal": section.normal[0].tolist(),
        "edge_distance_m": float(section.side[0]),
    }
    model = search.as_counted(whole, section)
    return Candidate(
        name=zone.name,
        kind=kind,
        model=model,
        with_all_cycles=whole,
        scatter=search.scatter,
        where=where,
        exempt=zone.exempt,
        least_life=least_life,
    )

"""The FE models of a surface deck. Each is read once, however many locations use it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm.analyses.cracks import options
from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.fe.loading import read_fe, without_plates
from probfm.analyses.fe.summary import describe
from probfm.analyses.surface import peening
from probfm.fea.extrusion import parts_of
from probfm.fea.field import field_of
from probfm.fea.holes import HoleRow, hole_rows
from probfm.fea.model import FeModel
from probfm.fea.surface_places import SurfacePlaces
from probfm.fracture.integrator import SAMPLED
from probfm.fracture.spectrum import Spectrum
from probfm.io.deck.document import Location
from probfm.io.deck.features import FePlace
from probfm.io.deck.reader import Source
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.result import Notes


@dataclass(frozen=True)
class SurfaceModel:
    mesh: FeModel
    from_rest: bool
    places: SurfacePlaces
    finder: PlaneFinder

    @cached_property
    def holes(self) -> list[HoleRow]:
        return hole_rows(self.mesh.points, self.places.surface)


class SurfaceModels:
    def __init__(self, deck: SurfaceDeck, source: Source, notes: Notes) -> None:
        self.deck = deck
        self.source = source
        self.notes = notes
        self.read: dict[str, SurfaceModel] = {}

    def of(self, fe: FePlace, at: Location) -> SurfaceModel:
        key = fe.model_dump_json(exclude={"at", "direction"})
        if key not in self.read:
            self.read[key] = self._load(fe, at)
        return self.read[key]

    def _load(self, fe: FePlace, at: Location) -> SurfaceModel:
        deck = self.deck
        notes = self.notes
        mesh, from_rest = read_fe(fe, fe.file or [], self.source, at, notes)
        mesh = without_plates(mesh, notes)
        if deck.feature_sets[0].is_hole:
            mesh = peening.without_compression(mesh, notes)
        places = SurfacePlaces(mesh, fe.motions())
        describe(mesh, [(parts_of(mesh, fe.motions())[0], places.surface)], notes)
        ends = np.array([mesh.steps])
        rests = np.array([from_rest])
        field = field_of(mesh, places.surface, ends, rests, deck.fracture.shakedown)
        material = deck.material.build()
        rules = options.crack_rules(deck.fracture, material.growth, SAMPLED)
        spectrum = Spectrum(*field.steps, np.ones(1))
        finder = PlaneFinder(field, places.body_scale, rules, material, spectrum)
        return SurfaceModel(mesh, from_rest, places, finder)

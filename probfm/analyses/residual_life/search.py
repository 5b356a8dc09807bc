"""Grow the crack at every place of one material, and then the shortest-lived ones more finely.

No place is screened out by its stress, so none can be missed for being hotter or thinner.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.cracks.fe_planes import PlaneFinder
from probfm.analyses.cracks.fe_sites import SiteBuilder
from probfm.analyses.preparation import stage
from probfm.analyses.residual_life import rule
from probfm.analyses.residual_life.cracks import (
    Cracks,
    cracks_at,
    joined,
    likely_normals,
    stress_history,
    turned_normals,
)
from probfm.fea.sections import Sections
from probfm.fea.surface_outline import Places
from probfm.fracture import model as m
from probfm.fracture.face_grid import SAMPLING, SINGLE, Resolution
from probfm.fracture.history import Scatter, lives
from probfm.fracture.integrator import FINE
from probfm.fracture.sites import CrackModel, Place
from probfm.io.deck.material import MaterialSection
from probfm.io.deck.residual_life import ResidualLifeDeck
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.threads import available, even_slices, in_parallel

_MOST_PLACES = 512  # at a time
_MOST_VALUES = 200_000  # places times points of the mission, at a time
_FINE_CRACKS = 8  # at a time
_COARSE_ERROR = 0.02  # allowed for, beyond the largest that the finely grown cracks show
_MOST_FINE = 24
_NEARLY_WORST = 1.25  # times the shortest life: turning a crack seldom takes a tenth of its life


class GrownCracks(NamedTuple):
    cracks: Cracks
    life: Floats  # infinite if it never fails


@dataclass(frozen=True)
class Search:
    deck: ResidualLifeDeck
    material: MaterialSection
    finder: PlaneFinder
    scatter: Scatter

    def everywhere(self, places: Places) -> GrownCracks:
        """Grow cracks on the likely planes, and on more where a life is near the shortest."""
        first = self._grow_at(places, np.arange(len(places.point)), likely_normals, "cracks")
        near = []
        for kind in np.unique(first.cracks.kind):
            life = np.where(first.cracks.kind == kind, first.life, np.inf)
            near.append(first.cracks.place[life < _NEARLY_WORST * life.min()])
        again = np.unique(np.concatenate(near))
        if not len(again):
            return first
        return _concatenated([first, self._grow_at(places, again, turned_normals, "turned cracks")])

    def _grow_at(
        self,
        places: Places,
        which: Ints,
        normals: Callable[[PlaneFinder, Places], Floats],
        what: str,
    ) -> GrownCracks:
        def grow_chunk(rows: slice) -> GrownCracks:
            chosen = places.of(which[rows])
            cracks = cracks_at(self.finder, chosen, normals(self.finder, chosen))
            return GrownCracks(
                cracks._replace(place=which[rows][cracks.place]), self._lives(cracks)
            )

        most = min(_MOST_PLACES, _MOST_VALUES // len(self.finder.spectrum.loads) + 1)
        chunks = even_slices(len(which), most)
        at_once = available()
        done = []
        for first in range(0, len(chunks), at_once):
            with stage(f"{what} at place {chunks[first].start + 1:,} of {len(which):,}"):
                done += in_parallel(grow_chunk, chunks[first : first + at_once])
        return _concatenated(done)

    def shortest(self, coarse: GrownCracks) -> tuple[GrownCracks, float]:
        """The worst of these cracks, and a life that none of them falls below.

        They are grown finely in the order of their coarse lives, until the rest cannot be worse.
        """
        order = coarse.life.argsort(kind="stable")
        fine = np.empty(0)
        ratio = 1.0
        while True:
            batch = order[len(fine) :][:_FINE_CRACKS]
            fine_lives = self._lives(coarse.cracks.of(batch), SINGLE)
            coarse_lives = coarse.life[batch]
            comparable = np.isfinite(coarse_lives) & (coarse_lives > 0)
            ratio = (fine_lives[comparable] / coarse_lives[comparable]).min(initial=ratio)
            fine = np.append(fine, fine_lives)
            rest = coarse.life[order[len(fine) :]].min(initial=np.inf)
            bound = rest * ratio * (1 - _COARSE_ERROR) if np.isfinite(rest) else rest
            if bound >= fine.min() or len(fine) >= _MOST_FINE:
                break
        best = fine.argmin(axis=0, keepdims=True)
        return GrownCracks(coarse.cracks.of(order[best]), fine[best]), float(min(bound, fine.min()))

    def _lives(self, cracks: Cracks, resolution: Resolution = SAMPLING) -> Floats:
        cycles = np.empty(len(cracks.place))
        for kind in np.unique(cracks.kind).tolist():
            chosen = np.flatnonzero(cracks.kind == kind)
            sections = cracks.sections.of(chosen)
            crack = np.array(rule.assumed_crack(kind))
            for sites, model in self._counted(self.model(sections, kind, resolution), sections):
                where = np.array([Place(site) for site in sites.tolist()])
                cycles[chosen[sites]] = lives(model, crack, where, m.FOR_EVER, self.scatter).cycles
        return cycles

    def model(self, sections: Sections, kind: int, resolution: Resolution) -> CrackModel:
        """The crack model of these sections, with all the cycles of the mission."""
        finder = self.finder
        sites, faces = SiteBuilder(
            field=finder.field,
            fracture=self.deck.fracture,
            material=self.material,
            stress_scale=1.0,
            resolution=resolution,
            sections=sections,
            corners=sections.centre[:, None],
            first_origin=kind,
        ).build()
        rules = finder.rules._replace(tolerance=FINE) if resolution is SINGLE else finder.rules
        return CrackModel(rules, finder.material, finder.spectrum, sites, faces)

    def as_counted(self, model: CrackModel, section: Sections) -> CrackModel:
        """A model of one site, with only the cycles that the deck counts."""
        return self._counted(model, section)[0][1]

    def _counted(self, model: CrackModel, sections: Sections) -> list[tuple[Ints, CrackModel]]:
        """Groups of sites, each with the model whose mission has the cycles that count there."""
        sites = np.arange(len(sections.depth))
        if self.deck.counted == "all_cycles":
            return [(sites, model)]
        depth = np.minimum(rule.CRACK_DEPTH, sections.thickness / 2)
        tips = sections.point(depth, 0 * depth)
        stress = stress_history(self.finder, tips, sections.normal[:, None])[:, 0]
        orders = stress.argsort(axis=1, kind="stable")
        _, first, group = np.unique(orders, return_index=True, return_inverse=True, axis=0)
        spectra = (rule.major_cycle(model.spectrum, stress[site]) for site in first)
        return [
            (sites[group.ravel() == number], model._replace(spectrum=spectrum))
            for number, spectrum in enumerate(spectra)
        ]


def _concatenated(parts: list[GrownCracks]) -> GrownCracks:
    return GrownCracks(
        joined([part.cracks for part in parts]), np.concatenate([part.life for part in parts])
    )

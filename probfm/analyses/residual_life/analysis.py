"""Find the shortest life of the circular's crack, and judge it against the required life."""

import numpy as np

from probfm.analyses.cracks import options, plate_model, validity
from probfm.analyses.cracks.result import path_datasets
from probfm.analyses.interface import Analysis
from probfm.analyses.residual_life import rule
from probfm.analyses.residual_life.at_locations import at_location
from probfm.analyses.residual_life.over_surface import SurfaceSearch
from probfm.analyses.residual_life.worst import Candidate
from probfm.compute.stopping import Run
from probfm.fracture import model as m
from probfm.io.deck.reader import Source
from probfm.io.deck.residual_life import ResidualLifeDeck
from probfm.io.result import Notes, Result, Summary

_COUNTED = {
    "major_cycle": "the largest cycle of the mission at each place",
    "all_cycles": "every cycle of the mission, which is more than the rule asks",
}


class ResidualLifeAnalysis(Analysis):
    has_target = True

    def __init__(self, deck: ResidualLifeDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        self.required = rule.required_cycles(deck.cycles)
        scatter = rule.scatter_of(deck, deck.material)
        self.locations = [
            at_location(deck, index, scatter, source, self.notes)
            for index in range(len(deck.locations))
        ]
        self.surface = SurfaceSearch(deck, deck.fe, source, self.notes) if deck.fe else None
        zones = self.surface.zones if self.surface else []
        if not self.locations and all(zone.exempt for zone in zones):
            source.refuse([(("regions",), "exempt the whole surface, so nothing is judged")])
        materials = [deck.material] * bool(self.locations) + [z.search.material for z in zones]
        self.understood = {
            "material": "; ".join(dict.fromkeys(entry.name for entry in materials if entry.name))
            or None,
            "fracture_model": deck.fracture.model,
            "cycles": deck.cycles,
            "required_cycles": self.required,
            "counted": deck.counted,
        }
        if self.surface:
            self.understood |= self.surface.description
            self.understood["surface_places"] = len(self.surface.region_of)
        self._note_choices()

    def _note_choices(self) -> None:
        deck = self.deck
        notes = self.notes
        options.note_surface_tips(deck.fracture, notes)
        options.note_fracture_model(deck.fracture, notes)
        options.note_unused(deck.fracture, notes, *options.FOR_EMBEDDED)
        notes.assumptions.append(
            f"The circular names no material basis. This run takes {self._material_basis()}."
        )
        if self.surface:
            notes.assumptions.append(
                "A crack keeps the temperatures and the material of the place where it starts."
            )
            notes.assumptions.append(
                "The surface crack is also put just beside each edge. It breaks through to the "
                "edge at once, and so is a corner crack of 0.015 in by 0.030 in."
            )
            if deck.fracture.model == "fad" and deck.fracture.lr == "average":
                notes.assumptions.append("In the FE model Lr is that of each crack's own stress.")
        else:
            notes.assumptions.append(
                "Only the deck's locations are checked. They are taken to hold the worst place."
            )
        notes.assumptions.extend(
            f"Region {region.name} is exempt from the rule: {region.exempt}"
            for region in deck.regions
            if region.exempt
        )
        notes.assumptions[:] = dict.fromkeys(notes.assumptions)

    def _material_basis(self) -> str:
        toughness = self.deck.toughness_quantile
        growth = self.deck.growth_quantile
        if toughness == growth == 0.5:
            return "the deck's properties, with any scatter at its median"
        return f"the quantiles {toughness:g} of the toughness and {growth:g} of the growth rate"

    def result(self, run: Run) -> Result:
        notes = self.notes.copy()
        candidates = self.locations
        summary = dict(self.understood)
        datasets = {}
        if self.surface:
            searched = self.surface.search()
            candidates = candidates + searched.candidates
            datasets = self.surface.datasets(searched)
            summary["cracks_grown"] = searched.cracks
        candidates = sorted(candidates, key=lambda crack: (bool(crack.exempt), crack.life))
        worst = candidates[0]
        rows = [crack.summary(self.required) for crack in candidates]
        least_life = min(
            min(crack.life, crack.least_life) for crack in candidates if not crack.exempt
        )
        summary |= {
            "meets_target": bool(least_life >= self.required),
            "residual_life_cycles": worst.path.life,
            "residual_life_lower_cycles": least_life if least_life < np.inf else None,
            "margin": rows[0]["margin"],
            "worst_cracks": rows,
            "basis": self._basis(),
        }
        fracture = self.deck.fracture
        what = "the shortest life"
        summary |= validity.crack_validity(fracture, worst.model, worst.path, what, notes)
        self._note_findings(candidates, least_life, notes)
        return Result(summary, datasets | path_datasets(worst.path), notes)

    def _note_findings(self, candidates: list[Candidate], least_life: float, notes: Notes) -> None:
        worst = candidates[0]
        if least_life < self.required <= worst.life:
            notes.warnings.append(
                "Many places have nearly the shortest life, and the margin is within the error of "
                "their coarse lives, so the rule is not shown to be met."
            )
        if worst.life == np.inf:
            notes.warnings.append("No crack ever fails. Check the stress and its unit.")
        if worst.path.outcome == m.BREAKTHROUGH:
            notes.warnings.append("The worst crack cuts its section, which counts as failure.")
        for crack in candidates:
            if crack.table:
                plate_model.note_short_table(crack.table, crack.path, crack.name, notes)

    def _basis(self) -> list[Summary]:
        deck = self.deck
        places = [f"{len(self.locations)} given by missions"] * bool(self.locations)
        if self.surface:
            count = self.understood["surface_places"]
            places.insert(0, f"all {count:,} nodes and face centres of the free surface")
        credits = ["shakedown"] * deck.fracture.shakedown
        credits += ["the FE model's residual stress"] * bool(deck.fe and deck.fe.residual)
        stress = " and ".join(credits) or "the stress as it is given"
        entries = {
            "A surface crack 0.030 in long and 0.015 in deep, or a corner crack of 0.015 in by "
            "0.015 in": "cracks of these sizes",
            "The most unfavourable place and orientation": " and ".join(places),
            "The major stress cycle of the mission, on a standard day": _COUNTED[deck.counted],
            "Linear elastic fracture mechanics, with any residual and inelastic stress": (
                f"the {deck.fracture.model} criterion, with {stress}"
            ),
            "A life of 3,000 cycles or half the certified life, whichever is less": (
                f"a certified life of {deck.cycles:,} cycles"
            ),
            "Further assumptions are to be identified": self._material_basis(),
        }
        return [
            {"paragraph": rule.PARAGRAPH, "requirement": requirement, "input": answer}
            for requirement, answer in entries.items()
        ]

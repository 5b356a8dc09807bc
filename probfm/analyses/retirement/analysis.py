"""The life of a crack at a bolt hole, and the inspection interval that it allows."""

import math

from probfm.analyses.cracks import options, validity
from probfm.analyses.cracks.plate_model import shakedown_errors
from probfm.analyses.cracks.result import K_UNITS
from probfm.analyses.interface import Analysis
from probfm.analyses.material_use import checked_material, stated
from probfm.analyses.retirement.fleet import compare_policies
from probfm.analyses.retirement.hole_crack import HoleCrack, HolePath
from probfm.compute.stopping import Run
from probfm.fracture.model import OUTCOMES
from probfm.io.deck.reader import Source
from probfm.io.deck.retirement import RetirementDeck
from probfm.io.result import Dataset, Notes, Result, Summary

_DEFAULT_SHARE = 0.5  # of the propagation life, which is the inspection interval


class RetirementAnalysis(Analysis):
    def __init__(self, deck: RetirementDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        fracture = deck.fracture
        crack = deck.crack
        temperatures = stated(block.temperature for block in deck.loads)
        remedy = "give each block one"
        material = checked_material(
            deck.material, fracture, source, temperatures, remedy, self.notes
        )
        scatter = options.median_scatter(deck.material, self.notes)
        with shakedown_errors(source):
            self.full = HoleCrack(deck, material, scatter, simplified=False)
        self.crack = self.full
        if fracture.simplified:
            self.crack = HoleCrack(deck, material, scatter, simplified=True)
        self.path = self.crack.grown(crack.length)
        detectable = deck.inspection.detectable_length
        self.detectable = self.crack.grown(detectable or crack.length, steady=True)
        if deck.fleet:
            steady = self.crack.grown(crack.length, steady=True)
            if not all(path.fails and path.cycles[-1] for path in (steady, self.detectable)):
                problem = "needs a crack that grows and then fails; check the sizes and the loads"
                source.refuse([(("fleet",), problem)])
        self._note_choices()
        self.understood = {
            "material": deck.material.name,
            "fracture_model": fracture.model,
            "initial_type": "through" if self.path.through[0] else "surface",
            "initial_a_m": float(self.path.a[0]),
            "initial_c_m": crack.length / 2,
        }

    def _note_choices(self) -> None:
        deck = self.deck
        fracture = self.deck.fracture
        notes = self.notes
        options.note_fracture_model(fracture, notes)
        unused = [*options.FOR_EMBEDDED, *options.FOR_VOLUME]
        if fracture.simplified:
            unused += ["shakedown", "solutions", "surface_closure", "surface_toughness_factor"]
            notes.assumptions.append("Simplified: the crack keeps its shape, and has one tip.")
        else:
            options.note_surface_tips(fracture, notes)
        options.note_unused(fracture, notes, *unused)
        edges = "" if self.crack.section.thickness < math.inf else " The part has no other edge."
        notes.assumptions.append(
            f"The crack is a through crack once it is {deck.hole.through_at:.0%} as long as the "
            f"hole.{edges}"
        )
        if self.crack.section.width < deck.hole.thickness:
            notes.assumptions.append("The hole is only as long as fracture.plate is wide.")
        if len(deck.loads) > 1 and not deck.repeat:
            notes.assumptions.append("The last block runs on, and sets the interval.")

    def _inspection(self, notes: Notes) -> Summary:
        """The interval, and how many inspections a crack meets between detectable and burst."""
        plan = self.deck.inspection
        life = float(self.detectable.cycles[-1])
        if not self.detectable.fails:
            return {}
        interval = plan.interval or (plan.share or _DEFAULT_SHARE) * life
        chances = math.floor(life / interval + 1e-9) if life else 0
        if chances < 2:
            notes.warnings.append(
                f"A detectable crack meets only {chances} inspections before it bursts. Shorten "
                "the interval, or find smaller cracks."
            )
        return {"propagation_cycles": life, "interval_cycles": interval, "chances": chances}

    def result(self, run: Run) -> Result:
        deck = self.deck
        path = self.path
        notes = self.notes.copy()
        life = path.life
        through = path.through
        summary = self.understood | {
            "life_cycles": life,
            "outcome": OUTCOMES[path.outcome],
            "cycles": float(path.cycles[-1]),
            "transition_cycles": float(path.cycles[through][0]) if through.any() else None,
            "final_type": "through" if through[-1] else "surface",
            "final_a_m": float(path.a[-1]),
            "final_c_m": float(path.c[-1]),
            "compared": [
                {"name": name, "life_cycles": other, "ratio": life and life / other}
                for name, other in deck.compare.items()
            ],
            **self._inspection(notes),
        }
        shares = path.extrapolated, float(path.above_yield)
        summary |= validity.validity(
            deck.fracture, self.crack.models[-1], *shares, "the life", notes
        )
        if deck.fracture.simplified:
            ratio = validity.life_ratio(self.full.grown(deck.crack.length).life, life)
            summary |= validity.judge_simplification(ratio, "the life", notes)
        datasets = {
            "cycles": Dataset(path.cycles, "cycle", "cycles since the start"),
            "a": Dataset(path.a, "m", "the crack's depth"),
            "c": Dataset(path.c, "m", "half its length along the hole"),
            "k_a": Dataset(path.k_a, K_UNITS, "K of the failure check at the deepest point"),
            "k_c": Dataset(path.k_c, K_UNITS, "the same at the bore"),
            "through": Dataset(through.astype(int), "1", "1 for a through crack"),
        }
        result = Result(summary, {f"history/{n}": d for n, d in datasets.items()}, notes)
        if deck.fleet:
            compare_policies(deck, deck.fleet, self._path_with_toughness, result)
        return result

    def _path_with_toughness(self, factor: float) -> HolePath:
        return self.crack.grown(self.deck.crack.length, steady=True, toughness_factor=factor)

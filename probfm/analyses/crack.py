"""`analysis: crack`: the life and history of one crack, under a constant cycle or a mission."""

import math
from dataclasses import replace

import numpy as np

from probfm.analyses.cracks import options, plate_model, validity
from probfm.analyses.cracks.initial_crack import initial_crack
from probfm.analyses.cracks.mission import mission_of
from probfm.analyses.cracks.plate_model import plate_problem, shakedown_errors
from probfm.analyses.cracks.result import crack_result, shown_crack
from probfm.analyses.interface import Analysis
from probfm.analyses.material_use import checked_material, stated
from probfm.compute.stopping import Run
from probfm.fracture import model as m
from probfm.fracture.history import History, history
from probfm.fracture.integrator import FINE
from probfm.fracture.mission import Mission
from probfm.fracture.model import Section
from probfm.fracture.plate import PlateProblem
from probfm.fracture.sites import CrackModel
from probfm.io.deck.crack import CrackDeck
from probfm.io.deck.reader import Source
from probfm.io.deck.section import Problem
from probfm.io.result import Notes, Result
from probfm.numerics.arrays import Floats


class CrackAnalysis(Analysis):
    def __init__(self, deck: CrackDeck, source: Source) -> None:
        self.deck = deck
        self.notes = Notes()
        fracture = deck.fracture
        self.mission = _mission(deck, source)
        temperatures = stated([deck.load.temperature])
        if self.mission and self.mission.temperature is not None:
            temperatures = self.mission.temperature, self.mission.temperature.max(keepdims=True)
        material = checked_material(
            deck.material, fracture, source, temperatures, "give load.temperature", self.notes
        )
        section = _section(deck, self.mission, source)
        self.crack = initial_crack(deck.crack, section.thickness)
        rules = options.crack_rules(fracture, material.growth, FINE)
        problem = plate_problem(fracture, deck.material, material, rules, self.crack.kind, section)
        with shakedown_errors(source):
            self.full = self._model(problem, simplified=False)
            self.model = self.full
            if fracture.simplified:
                self.model = self._model(problem.simplified(), simplified=True)
        self.scatter = options.median_scatter(deck.material, self.notes)

        has_surface = math.isfinite(section.depth)
        options.note_fracture_model(
            fracture, self.notes, has_surface and deck.crack.outline == m.EMBEDDED
        )
        if has_surface:
            options.note_surface_tips(fracture, self.notes)
        if fracture.simplified:
            options.note_unused(fracture, self.notes, *["shakedown"] * bool(self.mission))
            self.notes.assumptions.append(
                "Simplified: the load is one cycle with a linear stress, and the crack lies in "
                "the middle of the plate's width and fails at its boundary."
            )
        stress = self._stress_at(section.depth)
        if fracture.shakedown:
            kelvin = self.mission.kelvin if self.mission else np.full(2, deck.load.temperature or 0)
            plate_model.note_reversed_yielding(
                deck.material, stress, kelvin, "the flaw", self.notes
            )
        self.understood = {
            "material": deck.material.name,
            "fracture_model": fracture.model,
            **shown_crack("initial", self.crack),
            "max_stress_pa": float(stress.max()),
            "stress_range_pa": float(np.ptp(stress)),
        }

    def _stress_at(self, depth: float) -> Floats:
        if self.mission:
            return self.mission.at(np.array([depth]))[:, 0]
        return np.array([self.deck.load.max_stress, self.deck.load.min_stress])

    def _model(self, problem: PlateProblem, simplified: bool) -> CrackModel:
        load = self.deck.load
        if not self.mission:
            peak = load.max_stress or 0.0
            valley = load.min_stress or 0.0
            return problem.under_cycle(peak, valley, load.gradient, load.temperature)
        return (problem.under_one_cycle if simplified else problem.under_mission)(self.mission)

    def _grown(self, model: CrackModel, horizon: float) -> History:
        return history(model, self.crack, horizon, self.scatter)

    def result(self, run: Run) -> Result:
        deck = self.deck
        notes = self.notes.copy()
        path = self._grown(self.model, float(deck.cycles or m.FOR_EVER))
        summary, datasets = crack_result(self.model, self.crack, path)
        summary |= validity.crack_validity(deck.fracture, self.model, path, "the life", notes)
        if deck.fracture.simplified:
            lives = (self._grown(model, m.FOR_EVER).life for model in (self.full, self.model))
            summary |= validity.judge_simplification(validity.life_ratio(*lives), "the life", notes)
        if self.mission:
            plate_model.note_short_table(self.mission, path, "load.mission", notes)
        key = "The slope at the flaw" if self.mission else "load.gradient"
        plate_model.note_steep_gradient(self.model, path, key, notes)
        return Result(summary | self.understood, datasets, notes)


def _mission(deck: CrackDeck, source: Source) -> Mission | None:
    load = deck.load
    if not load.mission:
        return None
    mission = mission_of(load.mission, source, ("load", "mission"))
    if load.temperature:
        return replace(mission, temperature=np.full(len(mission.times), load.temperature))
    return mission


def _section(deck: CrackDeck, mission: Mission | None, source: Source) -> Section:
    """An embedded crack without a depth lies in the middle of the plate."""
    crack = deck.crack
    thickness, width = options.plate_of(deck.fracture)
    depth = (crack.depth or thickness / 2) if crack.outline == m.EMBEDDED else 0.0
    side = 0.0 if crack.outline == m.CORNER else crack.edge_distance or width / 2
    by_depth = bool(mission and not mission.is_uniform)
    has_gradient = by_depth or deck.load.gradient
    problems: list[Problem] = []
    if depth > thickness / 2:
        message = "must be at most half the plate's thickness; measure to the nearer face"
        problems.append((("crack", "depth"), message))
    if side > width / 2:
        message = "must be at most half the plate's width; measure to the nearer side"
        problems.append((("crack", "edge_distance"), message))
    if by_depth and depth == math.inf:
        problems.append((("crack", "depth"), "is missing; the mission's stress varies with depth"))
    if side < math.inf and depth == math.inf:
        message = "needs the crack's depth too; give it, or a plate"
        problems.append((("crack", "edge_distance"), message))
    if crack.outline == m.THROUGH and thickness == math.inf and has_gradient:
        message = "is missing; a through crack needs it where stress varies with depth"
        problems.append((("fracture", "plate"), message))
    source.refuse(problems)
    return Section(depth, thickness, side, width)

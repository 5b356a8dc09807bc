"""The crack at a location whose stress is given as a mission."""

from dataclasses import replace

import numpy as np

from probfm.analyses.cracks import options, plate_model
from probfm.analyses.cracks.mission import mission_of
from probfm.analyses.cracks.plate_model import plate_problem, shakedown_errors
from probfm.analyses.material_use import checked_material
from probfm.analyses.residual_life import rule
from probfm.analyses.residual_life.worst import Candidate
from probfm.fracture import model as m
from probfm.fracture.geometry.catalogue import TYPE_NAMES
from probfm.fracture.history import Scatter
from probfm.fracture.integrator import FINE
from probfm.io.deck.reader import Source
from probfm.io.deck.residual_life import ResidualLifeDeck
from probfm.io.result import Notes


def at_location(
    deck: ResidualLifeDeck, index: int, scatter: Scatter, source: Source, notes: Notes
) -> Candidate:
    place = deck.locations[index]
    at = ("locations", index)
    name = place.name or f"location {index + 1}"
    kind = TYPE_NAMES.index(place.crack)
    mission = mission_of(place.mission, source, (*at, "mission"))
    kelvin = mission.temperature
    temperatures = None if kelvin is None else (kelvin, kelvin.max(keepdims=True))
    remedy = f"give the temperatures of locations.{index}"
    material = checked_material(deck.material, deck.fracture, source, temperatures, remedy, notes)
    side = 0.0 if kind == m.CORNER else place.plate.width / 2
    section = m.Section(0.0, place.plate.thickness, side, place.plate.width)
    rules = options.crack_rules(deck.fracture, material.growth, FINE)
    problem = plate_problem(deck.fracture, deck.material, material, rules, kind, section)
    with shakedown_errors(source, at):
        residual = problem.residual(mission)
    if deck.fracture.shakedown:
        plate_model.note_reversed_yielding(
            deck.material, mission.stress[:, 0], mission.kelvin, name, notes
        )
    counted = whole = problem.under_mission(mission, residual)
    if deck.counted == "major_cycle":  # as `rule.major_cycle`, before a long mission is pruned
        order = mission.at(np.array([rule.CRACK_DEPTH]))[:, 0].argsort(kind="stable")
        ordered = replace(
            mission,
            stress=mission.stress[order],
            temperature=None if kelvin is None else kelvin[order],
        )
        counted = problem.under_mission(ordered, residual)
    return Candidate(name, kind, counted, whole, scatter, where={}, table=mission)

"""What a volume result says of its model's choices, and of how its flaws fail."""

import math

import numpy as np

from probfm.analyses import curves
from probfm.analyses.cracks import options
from probfm.analyses.volume.crack_sites import stress_over_yield
from probfm.analyses.volume.zones import Zone
from probfm.compute.estimators import Cause
from probfm.fracture.model import BREAKTHROUGH, COLLAPSE, OUTCOMES
from probfm.io.deck.scatter import distribution_of
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes, Summary
from probfm.numerics.distributions import median

_NOTABLE_SHARE = 0.05


def note_choices(deck: VolumeDeck, zones: list[Zone], has_temperature: bool, notes: Notes) -> None:
    fracture = deck.fracture
    options.note_fracture_model(fracture, notes, embedded=fracture.free_surface)
    if fracture.simplified:
        options.note_unused(fracture, notes, "shakedown", "growth_temperature")
        notes.assumptions.append(
            "Simplified: each start is one cycle on one plane, under a linear stress, and "
            "factors on stress multiply any residual stress too."
        )
    factor = median(distribution_of(deck.component.stress_scatter))
    if not math.isclose(factor, 1):
        notes.assumptions.append(
            "component.stress_scatter multiplies the load's stress, thermal stress included, by a "
            f"median of {factor:.4g}. The peak stress, the average Lr and the stress map are "
            "shown without that factor."
        )
    if has_temperature:
        notes.assumptions.append("A crack keeps the temperatures of the place where it starts.")
    if fracture.free_surface:
        options.note_surface_tips(fracture, notes)
    else:
        notes.assumptions.append("Free surfaces are ignored, which understates the risk.")
    if len({id(zone.deck.material) for zone in zones}) > 1:
        notes.assumptions.append(
            "A crack keeps the material of the region where it starts. That understates the "
            "risk of one that grows on into a weaker region."
        )
    if any(zone.deck.flaws.nucleation for zone in zones):
        notes.assumptions.append("No flaw grows or fails before it has nucleated a crack.")
    worst = zones[0].modeller.rules.overspeed * max(
        stress_over_yield(deck, zone.modeller.material, zone.voxels).max() for zone in zones
    )
    if worst > 1 and fracture.model != "fad" and not fracture.shakedown:
        notes.warnings.append(
            f"The stress reaches {worst:.2f} times the yield strength, beyond the range of the "
            f"{fracture.model} model. Consider 'fracture.model: fad'."
        )


def outcomes(causes: list[Cause], zones: int, notes: Notes) -> Summary:
    counts = np.sum([cause.tallies.outcomes for cause in causes[:zones]], axis=0)
    shares = curves.outcome_shares(causes)
    if shares[BREAKTHROUGH] > _NOTABLE_SHARE:
        notes.warnings.append(
            f"{shares[BREAKTHROUGH]:.0%} of the risk is from cracks that cut their whole section "
            "before K reached the toughness. See /maps/risk and fracture.plate."
        )
    if shares[COLLAPSE] > _NOTABLE_SHARE:
        notes.warnings.append(
            f"{shares[COLLAPSE]:.0%} of the risk is from plastic collapse, which needs no flaw. "
            "The POF counts only components that have one, so it understates this."
        )
    ends = {name: int(count) for name, count in zip(OUTCOMES[1:], counts[1:], strict=True)}
    return {"failures_by_cause": ends, "grown_samples": int(counts.sum())}

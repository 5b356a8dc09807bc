"""The assumptions and warnings about inspections that every risk analysis reports."""

from probfm.inspection.hard_alpha import ULTRASONIC_PODS
from probfm.io.deck.common import RiskDeck
from probfm.io.result import Notes


def note_inspections(deck: RiskDeck, notes: Notes) -> None:
    if deck.inspections:
        notes.assumptions.append(
            "Inspections are independent of each other, and a part with a found crack is retired."
        )
    for index, entry in enumerate(deck.inspections):
        if min(entry.at or [entry.every or 0]) >= deck.cycles:
            notes.warnings.append(f"Entry {index} of inspections comes too late to have an effect.")
    for name in dict.fromkeys(filter(None, (entry.digitised_pod for entry in deck.inspections))):
        notes.assumptions.append(
            f"The POD {name} is digitised from {ULTRASONIC_PODS[name]}, and is no table of the "
            "FAA's. It holds for titanium, and takes the crack's whole area as facing the beam."
        )
    if any(entry.piece_part for entry in deck.inspections):
        notes.assumptions.append(
            "Piece-part exposures come independently of the other shop visits."
        )

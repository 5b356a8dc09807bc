"""The kinds of assessment that 14 CFR 33.70 asks of a rotor, and the FAA's target for each."""

from typing import NamedTuple

from probfm.analyses.residual_life import rule
from probfm.analyses.volume.hard_alpha import with_default_target
from probfm.inspection.hard_alpha import COMPONENT_TARGET
from probfm.io.deck.common import Deck
from probfm.io.deck.residual_life import ResidualLifeDeck
from probfm.io.deck.surface import SurfaceDeck
from probfm.io.deck.volume import VolumeDeck


class Kind(NamedTuple):
    key: str  # as in `not_applicable`
    paragraph: str
    requirement: str
    measure: str | None  # the unit of its value and its target, as the JSON names it
    target: float | None = None


SURFACE_CRACK = Kind(
    key="surface_crack",
    paragraph=rule.PARAGRAPH,
    requirement="A surface or corner crack 0.015 in deep lasts 3,000 cycles, or half the life if "
    "that is less.",
    measure="cycles",
)
HOLES = Kind(
    key="holes",
    paragraph="AC 33.70-2, chapter 2, 6.c",
    requirement="Each hole feature meets the design target risk over the part's life.",
    measure="events_per_life",
    target=2e-5,
)
HARD_ALPHA = Kind(
    key="hard_alpha",
    paragraph="AC 33.70-3, 4.6.3.2",
    requirement="Each titanium component, or stage of a spool, meets the design target risk for "
    "hard alpha.",
    measure="events_per_cycle",
    target=COMPONENT_TARGET,
)
SLOTS = Kind(
    key="slots",
    paragraph="AC 33.70-5, 3.6.3",
    requirement="The set of axial blade slots meets the design target risk over the part's life.",
    measure="events_per_life",
    target=2e-5,
)
ENGINE = HARD_ALPHA._replace(
    key="engine_hard_alpha",
    requirement="All titanium rotating parts together meet the engine's target for hard alpha.",
    target=5e-9,
)
OTHER = Kind(
    key="other",
    paragraph="none of the circulars",
    requirement="The limits that the deck itself sets.",
    measure=None,
)

REQUIRED = (SURFACE_CRACK, HOLES, HARD_ALPHA, SLOTS)

NOT_COVERED = (
    "The safe life to crack initiation (AC 33.70-1, 8.d.(6)), which these assessments supplement.",
    "The monitoring of service damage (AC 33.70-1, 8.d.(7)(e)), and the plans for manufacturing "
    "and service management.",
    "Anomalies in the material other than hard alpha, such as those of nickel powder (AC 33.70-4).",
)


def kind_of(deck: Deck) -> Kind | None:
    """The kind of assessment that a deck is, or None if it assesses no damage tolerance."""
    if isinstance(deck, ResidualLifeDeck):
        return SURFACE_CRACK
    if isinstance(deck, SurfaceDeck):
        return {"hole": HOLES, "slot": SLOTS}.get(deck.feature_sets[0].feature.type, OTHER)
    if isinstance(deck, VolumeDeck):
        return HARD_ALPHA if with_default_target(deck).service.events_per_cycle_limit else OTHER
    return None

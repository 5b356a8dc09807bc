"""The rules of FAA AC 33.70-3 for a deck with its default curves, and how the deck follows them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from probfm.analyses.volume.zones import Zone
from probfm.inspection.hard_alpha import COMPONENT_TARGET
from probfm.io.deck.fracture import FractureSection
from probfm.io.deck.inspection_entry import InspectionSection
from probfm.io.deck.scatter import distribution_of, is_random
from probfm.io.deck.volume import VolumeDeck
from probfm.io.result import Notes, Summary
from probfm.numerics.distributions import median

_CIRCULAR = "AC 33.70-3"
_SURFACE_LAYER = 0.5e-3


class _Rule(NamedTuple):
    paragraph: str
    requirement: str
    input: str
    remedy: str | None = None  # if the deck departs from the rule


def with_default_target(deck: VolumeDeck) -> VolumeDeck:
    """The component's target goes with the default curves, unless the deck sets its own."""
    sections = [deck.flaws, *(region.flaws for region in deck.regions or [] if region.flaws)]
    if deck.service.events_per_cycle_limit or not any(flaws.is_hard_alpha for flaws in sections):
        return deck
    service = deck.service.model_copy(update={"events_per_cycle_limit": COMPONENT_TARGET})
    return deck.model_copy(update={"service": service})


def basis(deck: VolumeDeck, zones: list[Zone], notes: Notes) -> list[Summary]:
    """Each rule that was applied, with the deck's input. A departure is a warning too."""
    if not any(zone.deck.flaws.is_hard_alpha for zone in zones):
        return []
    rules = [*_of_zones(zones), *_of_cracks(deck.fracture), *_of_deck(deck)]
    for rule in rules:
        if rule.remedy:
            notes.warnings.append(
                f"The deck departs from {_CIRCULAR}, {rule.paragraph}, with {rule.input}. "
                f"{rule.requirement} {rule.remedy}"
            )
    return [
        {
            "paragraph": f"{_CIRCULAR}, {rule.paragraph}",
            "requirement": rule.requirement,
            "input": rule.input,
            "followed": rule.remedy is None,
        }
        for rule in rules
    ]


def _of_zones(zones: list[Zone]) -> Iterator[_Rule]:
    """A rule that not all zones apply alike is given with the names of its zones."""
    names: dict[_Rule, list[str]] = {}
    for zone in zones:
        for rule in _of_flaws(zone.deck):
            names.setdefault(rule, []).append(zone.name)
    for rule, in_zones in names.items():
        where = f" in {', '.join(in_zones)}" if len(in_zones) < len(zones) else ""
        yield rule._replace(input=rule.input + where)


def _of_flaws(deck: VolumeDeck) -> Iterator[_Rule]:
    flaws = deck.flaws
    section = deck.flaws.exceedance
    curve = "The anomalies follow the unaltered default curve of the part's production inspections."
    if not (section and section.default):
        remedy = "The default target holds for those curves alone (4.6.2)."
        yield _Rule("4.3.5.1", curve, "flaws of the deck's own", remedy)
        return
    name = f"Table C-2 for billet #{section.billet} and forging #{section.forging}"
    if flaws.radial:
        yield _Rule("4.3.5.1", curve, f"{name}, times radial factors", "Remove flaws.radial.")
    else:
        yield _Rule("4.3.5.1", curve, name)
    yield _Rule(
        "4.3.5.1",
        "An anomaly grows as a sharp crack from the first cycle.",
        "a time to nucleate" if flaws.nucleation else "no time to nucleate",
        "Remove flaws.nucleation." if flaws.nucleation else None,
    )
    shape = distribution_of(flaws.aspect_ratio)
    is_circle = not is_random(flaws.aspect_ratio) and median(shape) == 1
    yield _Rule(
        "C.2",
        "An anomaly starts as a circle of its area.",
        "a random a/c" if is_random(flaws.aspect_ratio) else f"a/c = {median(shape):g}",
        None if is_circle else "Remove flaws.aspect_ratio.",
    )
    scatters = is_random(deck.material.growth.scatter)
    yield _Rule(
        "4.3.5.6",
        "Cracks grow at the material's average rate in air.",
        "the deck's growth law, taken as that rate" + ", with its scatter" * scatters,
    )


def _of_cracks(fracture: FractureSection) -> Iterator[_Rule]:
    yield _Rule(
        "4.3.5.7",
        "Lives come from linear elastic fracture mechanics, on the worst plane.",
        f"the {fracture.model} criterion, with the crack's shape {fracture.shape}"
        + ", simplified to one plane and cycle" * fracture.simplified,
        "Remove fracture.simplified." if fracture.simplified else None,
    )
    skin = "An anomaly within 0.5 mm of a surface starts as a surface crack of its area."
    if not fracture.free_surface:
        yield _Rule("4.3.5.5", skin, "no free surfaces", "Remove fracture.free_surface.")
        return
    layer = fracture.surface_layer or 0.0
    yield _Rule(
        "A.3.2.2",
        skin,
        f"a surface layer of {layer * 1e3:.3g} mm" if layer else "no surface layer",
        None
        if layer > _SURFACE_LAYER or math.isclose(layer, _SURFACE_LAYER)
        else "Set 'fracture.surface_layer: 0.5 mm'.",
    )
    yield _Rule(
        "A.3.2.1",
        "A crack that touches a surface becomes a surface crack as deep as it was across.",
        f"fracture.transition: {fracture.transition}",
        None if fracture.transition == "same_shape" else "Set 'fracture.transition: same_shape'.",
    )


def _of_deck(deck: VolumeDeck) -> Iterator[_Rule]:
    fe = deck.component.fe
    limit = deck.service.events_per_cycle_limit or 0.0
    has_residual = bool(fe and fe.residual)
    yield _Rule(
        "4.3.5.4",
        "Peening and other surface treatments earn no credit.",
        "a residual stress field" if has_residual else "no residual stress field",
        "Show that component.fe.residual holds none, or remove it." if has_residual else None,
    )
    for entry in deck.inspections:
        yield _of_inspection(entry)
    yield _Rule(
        "4.3.7.1",
        "The event rate is the POF over the whole service life, per cycle, for each stage.",
        f"{deck.cycles:,} cycles, and the model as one stage",
    )
    yield _Rule(
        "4.6.3.2",
        f"A component has at most {COMPONENT_TARGET:g} events per cycle.",
        f"a limit of {limit:g}",
        "Remove service.events_per_cycle_limit." if limit > COMPONENT_TARGET else None,
    )


def _of_inspection(entry: InspectionSection) -> _Rule:
    pod = f"the POD {entry.pod}" if isinstance(entry.pod, str) else "a POD of the deck's own"
    pod += ", digitised from a figure" * bool(entry.digitised_pod)
    is_misapplied = isinstance(entry.pod, str) and not (
        entry.digitised_pod or entry.is_surface_only
    )
    return _Rule(
        "4.3.5.2",
        "Penetrant and eddy current inspections find only cracks at a surface.",
        f"{pod}, for {'surface' if entry.is_surface_only else 'embedded and surface'} cracks",
        "Remove surface_only." if is_misapplied else None,
    )

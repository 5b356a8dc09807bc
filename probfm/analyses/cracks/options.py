"""From a deck's `fracture` section to the crack model's rules, and the notes that they need."""

import math

from probfm.fracture import model as m
from probfm.fracture import spectrum
from probfm.fracture.history import Scatter
from probfm.fracture.model import Rules, UserTables
from probfm.io.deck.fracture import FractureSection, Plate
from probfm.io.deck.material import MaterialSection
from probfm.io.result import Notes
from probfm.material.growth import Growth, hotter_is_faster
from probfm.material.properties import Factors
from probfm.numerics.distributions import Constant, median

# Keys that only an embedded crack, or only a whole component, has a use for.
FOR_EMBEDDED = ("transition", "surface_layer")
FOR_VOLUME = ("lr_region",)

_BREAKS_OUT = "An embedded crack that reaches the surface becomes a surface crack"
_TRANSITIONS = {
    "constant_area": f"{_BREAKS_OUT} of the same area",
    "increased_area": f"{_BREAKS_OUT} of a larger area",
    "same_shape": f"{_BREAKS_OUT} of the same aspect ratio",
    "surface_layer": "A flaw in the surface layer is a surface crack, and any other stays embedded",
}


def crack_rules(fracture: FractureSection, growth: Growth, tolerance: float) -> Rules:
    """The rules of the full model. An average Lr is still to be set, by `with_average_lr`."""
    lr_kinds = {"local": m.LOCAL_LR, "average": m.AVERAGE_LR}
    return Rules(
        model=m.MODELS.index(fracture.model),
        overspeed=fracture.overspeed**2,
        lr_kind=lr_kinds[fracture.lr] if isinstance(fracture.lr, str) else m.GIVEN_LR,
        lr=0.0 if isinstance(fracture.lr, str) else fracture.lr,
        tensile_at_hottest=fracture.tensile_state == "hottest",
        transition=m.TRANSITIONS.index(fracture.transition),
        surface_layer=fracture.surface_layer or 0.0,
        side_reach=m.LIGAMENT_USED,
        deepest=m.LONGEST,
        surface_closure=fracture.surface_closure,
        surface_toughness_factor=fracture.surface_toughness_factor,
        fixed_shape=fracture.shape == "fixed",
        growth_temperature=temperature_rule(fracture.growth_temperature, growth),
        substitute_plate=False,
        gradient_relief=True,
        tolerance=tolerance,
        user_tables=fracture.solutions.build() if fracture.solutions else UserTables(),
    )


def temperature_rule(name: str, growth: Growth) -> int:
    """The cheapest of the crack model's rules that gives what the deck's `growth_temperature` asks.

    Where growth only gets faster with temperature, the worst temperature is the hottest one.
    """
    if name == "hotter_end" and len(growth.constants) > 1:
        return spectrum.AT_HOTTER_END
    return spectrum.AT_HOTTEST if hotter_is_faster(growth) else spectrum.AT_WORSE


def plate_of(fracture: FractureSection) -> tuple[float, float]:
    """The thickness and the width that the deck gives, or else no bounds."""
    plate = fracture.plate
    return (plate.thickness, plate.width) if isinstance(plate, Plate) else (math.inf, math.inf)


def median_scatter(material: MaterialSection, notes: Notes) -> Scatter:
    """The median of each random factor on the material."""
    scatter = material.scatter()
    if not all(isinstance(factor, Constant) for factor in scatter):
        notes.assumptions.append("A single crack has each property that scatters at its median.")
    return Scatter(Factors(*map(median, scatter)))


def note_unused(fracture: FractureSection, notes: Notes, *keys: str) -> None:
    """Warn of each of those keys that the deck sets."""
    for key in fracture.changed(*keys):
        notes.warnings.append(f"fracture.{key} has no effect in this analysis. Remove it.")


def note_fracture_model(fracture: FractureSection, notes: Notes, embedded: bool = False) -> None:
    """State the choices that a deck can leave to their defaults.

    `embedded` says whether a crack may grow from within to a surface.
    """
    if fracture.overspeed > 1:
        notes.assumptions.append(
            f"At {fracture.overspeed:.0%} speed all stress of the load is taken as centrifugal: "
            f"the failure check multiplies it by {fracture.overspeed**2:.4g}."
        )
    if embedded:
        rule = _TRANSITIONS[fracture.transition]
        notes.assumptions.append(f"{rule} (fracture.transition: {fracture.transition}).")
    if fracture.solutions:
        notes.assumptions.append(
            "K comes from the deck's tables. Beyond their ends it takes their last values."
        )
    if fracture.stress_gradient is False and fracture.free_surface:
        notes.assumptions.append(
            "K comes from the stress at the flaw alone, which understates the risk wherever a "
            "crack grows into a higher stress."
        )


def note_surface_tips(fracture: FractureSection, notes: Notes) -> None:
    shape = "keeps" if fracture.shape == "fixed" else "changes"
    closure = "with" if fracture.surface_closure else "without"
    factor = fracture.surface_toughness_factor
    limit = "the toughness" if factor == 1 else f"{factor:g} times the toughness"
    notes.assumptions.append(
        f"A crack {shape} its aspect ratio as it grows. Its tips at the surface grow {closure} "
        f"crack closure, and fail at {limit}."
    )

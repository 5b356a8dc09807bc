"""The lives of single cracks, against closed forms and plain integrations."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from verification.plain.growth import PENNY, THROUGH, closed_form_life
from verification.plain.simplified import SimplifiedCrack
from verification.plain.transitions import Crack, Plate
from verification.running import TESTCASES, Settings, summary_of
from verification.table import Comparison, Table, comparison_table, worst

DECK = TESTCASES / "crack-table-6-5.yaml"
INTEGRATION = "plain integration"

_CRITERIA = ("lefm", "irwin", "fad")
_TRANSITIONS = ("surface_layer", "constant_area", "increased_area", "same_shape")
_CRACKS_PER_CHOICE = 30
_AREA = 28e-6  # of the crack in the deck

# The load and the material of the deck, in a body so large that no surface matters.
_AMANN = SimplifiedCrack(
    a=0,
    c=0,
    depth=1e3,
    thickness=2e3,
    width=2e3,
    max_stress=526,
    min_stress=0,
    gradient=0,
    toughness=46,
    paris_c=1.5e-10,
    paris_m=2.2,
    strength=1000,
    ultimate=1000,
    modulus=210e3,
    overspeed=1,
    model="lefm",
    transition="constant_area",
    layer=2e-3,
)


def table() -> Table:
    return comparison_table(
        [
            *_amanns_crack(),
            *_closed_forms(),
            worst(_random_cracks()),
            worst(_chains_of_transitions()),
        ],
        "life in cycles",
    )


def _life(settings: Settings) -> float:
    return summary_of(DECK, settings)["life_cycles"]


def _amanns_crack() -> Iterator[Comparison]:
    for aspect, published in ((0.175, 4302), (0.4, None), (1, None)):
        a = math.sqrt(_AREA * aspect / math.pi)
        row = Comparison(
            case=f"Amann's embedded crack, a/c = {aspect}",
            source=INTEGRATION,
            reference=replace(_AMANN, a=a, c=a / aspect).life()[0],
            value=_life({"crack.aspect_ratio": aspect}),
            tolerance=1e-3,
        )
        if published:  # The thesis gives this life as approximate.
            yield replace(
                row, source="Amann (2017), as printed", reference=published, tolerance=0.01
            )
        yield row


def _closed_forms() -> Iterator[Comparison]:
    size = 1e-4
    penny = {"type": "embedded", "a": f"{size} m", "aspect_ratio": 1}
    through = {"type": "through", "a": f"{size} m"}
    cases = [("circular", PENNY, penny, m) for m in (1.2, 2.2, 4, 7)]
    for name, shape, crack, exponent in [*cases, ("through", THROUGH, through, 3)]:
        yield Comparison(
            case=f"{name} crack, Paris exponent {exponent}",
            source="closed form",
            reference=closed_form_life(
                shape=shape,
                size=size,
                peak=_AMANN.max_stress,
                ranges=[_AMANN.max_stress],
                toughness=_AMANN.toughness,
                paris_c=_AMANN.paris_c,
                paris_m=exponent,
            ),
            value=_life({"crack": crack, "material.growth.m": exponent}),
            tolerance=2e-5,
            style="#,.6g",
        )


def _random_crack(random: np.random.Generator, criterion: str, transition: str) -> SimplifiedCrack:
    def log_uniform(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    a = log_uniform(1e-4, 2e-3)
    stress = random.uniform(250, 600)
    exponent = random.uniform(1.8, 4.2)
    depth = 0.0 if random.random() < 0.15 else a * log_uniform(0.5, 30)
    thickness = 2 * depth + log_uniform(0.005, 0.5)
    return replace(
        _AMANN,
        a=a,
        c=a / log_uniform(0.15, 4),
        depth=depth,
        thickness=thickness,
        width=log_uniform(0.05, 1),
        max_stress=stress,
        min_stress=stress * random.uniform(-0.3, 0.6),
        gradient=stress / thickness * random.uniform(-0.8, 0.8),
        toughness=random.uniform(40, 120),
        paris_c=1e-7 / 20**exponent,
        paris_m=exponent,
        strength=random.uniform(650, 900),
        overspeed=random.uniform(1, 1.2),
        model=criterion,
        transition=transition,
    )


def _settings_of(crack: SimplifiedCrack) -> Settings:
    place = (
        {"type": "embedded", "depth": f"{crack.depth} m"} if crack.depth else {"type": "surface"}
    )
    has_layer = crack.transition == "surface_layer"
    return {
        "crack": place | {"a": f"{crack.a} m", "aspect_ratio": crack.a / crack.c},
        "load": {
            "max_stress": f"{crack.max_stress} MPa",
            "min_stress": f"{crack.min_stress} MPa",
            "gradient": f"{crack.gradient} MPa/m",
        },
        "material.toughness.value": f"{crack.toughness} MPa*m^0.5",
        "material.growth.C": 1000 * crack.paris_c,
        "material.growth.m": crack.paris_m,
        "material.tensile": {
            "yield_strength": {"value": f"{crack.strength} MPa"},
            "ultimate_strength": {"value": f"{crack.ultimate} MPa"},
            "youngs_modulus": {"value": f"{crack.modulus} MPa"},
        },
        "fracture": {
            "simplified": True,
            "model": crack.model,
            "transition": crack.transition,
            "plate": {"thickness": f"{crack.thickness} m", "width": f"{crack.width} m"},
            "overspeed": crack.overspeed,
        }
        | ({"surface_layer": f"{crack.layer} m"} if has_layer else {}),
    }


def _random_cracks() -> Iterator[Comparison]:
    """The lives are counted with the cycle of the failure, since some cracks fail in the first."""
    for (row, criterion), (column, transition) in itertools.product(
        enumerate(_CRITERIA), enumerate(_TRANSITIONS)
    ):
        random = np.random.default_rng([row, column])
        embedded_cracks_opened = set()
        for _ in range(_CRACKS_PER_CHOICE):
            crack = _random_crack(random, criterion, transition)
            life, ends_at_surface = crack.life()
            summary = summary_of(DECK, _settings_of(crack))
            if (summary["final_type"] == "surface") != ends_at_surface:
                raise RuntimeError(f"probfm ends with another kind of crack: {crack}")
            if crack.depth:
                embedded_cracks_opened.add(ends_at_surface)
            yield Comparison(
                case="worst of {count} random cracks in the simplified model",
                source=INTEGRATION,
                reference=life + 1,
                value=summary["life_cycles"] + 1,
                tolerance=1e-3,
            )
        if embedded_cracks_opened != {True, False}:
            raise RuntimeError(f"With {transition}, the cracks must fail both before and after it.")


def _chains_of_transitions() -> Iterator[Comparison]:
    size = 5e-4
    for aspect, millimetres, kinds in (
        (1, (2, 60, 8, 200), ["embedded", "surface", "corner"]),
        (0.2, (3, 60, 3.2, 200), ["embedded", "corner"]),
        (0.5, (1.5, 6, 60, 200), ["embedded", "surface", "centre"]),
        (0.5, (1.5, 5, 10, 300), ["embedded", "surface", "centre", "side edge"]),
        (1, (1, 6, 2, 200), ["embedded", "surface", "corner", "side edge"]),
        (1, (1, 200, 2, 7), ["embedded", "surface", "corner", "front edge"]),
    ):
        depth, thickness, side, width = (length / 1000 for length in millimetres)
        scale = 2.5 if len(kinds) < 4 else 1  # A higher stress ends the chain sooner.
        plate = Plate(
            depth=depth,
            thickness=thickness,
            side=side,
            width=width,
            history=[scale * stress for stress in (0, 120, 40, 100, -20, 60)],
            toughness=80,
            paris_c=1e-11,
            paris_m=3,
        )
        life, passed = plate.life(Crack("embedded", size, size / aspect))
        if passed != kinds:
            raise RuntimeError(f"The reference crack passes through {passed}, not {kinds}.")
        mission = [{"point": n, "stress": f"{s} MPa"} for n, s in enumerate(plate.history)]
        settings = {
            "crack": {"type": "embedded", "a": f"{size} m", "aspect_ratio": aspect},
            "crack.depth": f"{depth} m",
            "crack.edge_distance": f"{side} m",
            "load": {"mission": mission},
            "fracture.plate": {"thickness": f"{thickness} m", "width": f"{width} m"},
            "material.toughness.value": f"{plate.toughness} MPa*m^0.5",
            "material.growth.C": 1000 * plate.paris_c,
            "material.growth.m": plate.paris_m,
        }
        summary = summary_of(DECK, settings)
        if summary["final_type"] != ("corner" if kinds[-1] == "corner" else "through"):
            raise RuntimeError(f"probfm does not end with the last kind of {kinds}.")
        yield Comparison(
            case="worst of {count} chains of transitions, under a mission of several cycles",
            source=INTEGRATION,
            reference=life,
            value=summary["life_cycles"],
            tolerance=2e-3,
        )

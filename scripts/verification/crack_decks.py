"""The decks of tests/data/cracks. Each holds a feature that a simpler crack model gets wrong."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from verification.plain.growth import PENNY, SURFACE_TOUGHNESS, Floats, closed_form_life
from verification.plain.surface_cracks import bore_k, surface_life, weighted_k
from verification.plain.transitions import Crack, Plate
from verification.running import DATA, summary_of
from verification.table import Comparison, Table, comparison_table

_FOLDER = DATA / "cracks"
_FEW_SAMPLES = {
    "sampling": {"samples": 100, "method": "direct"},
    "component.voxels": {"size": "50 mm"},
}
# What the decks have in common, in MPa and metres.
_TOUGHNESS, _PARIS_C, _PARIS_M = 80, 1e-11, 3
_BORE, _SECTION, _PEAK = 0.1, 0.3, 500

_surface_life = partial(surface_life, toughness=_TOUGHNESS, paris_c=_PARIS_C, paris_m=_PARIS_M)


def table() -> Table:
    rows = [*_circular_cracks(), *_stress_by_depth(), _corner(), *_bolt_hole()]
    return comparison_table(rows, "life in cycles")


def _life(name: str) -> float:
    return summary_of(_FOLDER / name / "deck.yaml", _FEW_SAMPLES)["deterministic"]["life_cycles"]


def _circular_cracks() -> Iterator[Comparison]:
    for name, feature, ranges, paris_c in (
        ("lesser-cycles", "minor cycles follow the major one", [500] + [300] * 10, _PARIS_C),
        ("cold-peak", "the crack grows fastest when cold", [500], 3 * _PARIS_C),
        ("second-plane", "the largest range is on another plane than the peak", [900], _PARIS_C),
    ):
        yield Comparison(
            case=f"`{name}`: {feature}",
            source="closed form",
            reference=closed_form_life(
                shape=PENNY,
                size=1e-3,
                peak=_PEAK,
                ranges=ranges,
                toughness=_TOUGHNESS,
                paris_c=paris_c,
                paris_m=_PARIS_M,
            ),
            value=_life(name),
            tolerance=0.02,
        )


def _hoop_stress(file: Path) -> Callable[[Floats], Floats]:
    """The stress at the last step against the depth from the bore, or zero if there is no file."""
    if not file.exists():
        return np.zeros_like
    nodes = np.genfromtxt(file, delimiter=",", names=True)
    line = nodes[(nodes["step"] == nodes["step"].max()) & (nodes["y"] == 0)]
    return lambda depths: np.interp(depths, line["x"] / 1000 - _BORE, line["szz"])


def _life_by_weight_functions(name: str, depth: float) -> float:
    load = partial(weighted_k, _hoop_stress(_FOLDER / name / "stress.csv"), _SECTION)
    residual = partial(weighted_k, _hoop_stress(_FOLDER / name / "residual.csv"), _SECTION)
    return _surface_life(
        lowest=residual, highest=lambda a, c: load(a, c) + residual(a, c), depth=depth
    )


def _stress_by_depth() -> Iterator[Comparison]:
    for name, feature, depth in (
        ("peened-1mm", "a residual compression in the skin", 1e-3),
        ("compressed-skin", "the load compresses the skin", 3e-3),
        ("notch", "the stress falls steeply with depth", 5e-4),
    ):
        yield Comparison(
            case=f"`{name}`: {feature}",
            source="Shen and Glinka's weight functions",
            reference=_life_by_weight_functions(name, depth),
            value=_life(name),
            tolerance=0.1,
            known_miss=name == "notch",
        )


def _corner() -> Comparison:
    plate = Plate(
        depth=1.2e-3,
        thickness=_SECTION,
        side=1.2e-3,
        width=_SECTION,
        history=[0, _PEAK],
        toughness=_TOUGHNESS,
        paris_c=_PARIS_C,
        paris_m=_PARIS_M,
    )
    return Comparison(
        case="`corner`: a flaw close to two faces",
        source="Newman and Raju's equations",
        reference=plate.life(Crack("embedded", 1e-3, 1e-3))[0],
        value=_life("corner"),
        tolerance=0.1,
    )


def _bolt_hole() -> Iterator[Comparison]:
    """With the default factor, the reference crack ends longer than the bore, out of its range."""
    for factor in (1, SURFACE_TOUGHNESS):
        settings = {"fracture.surface_toughness_factor": factor}
        yield Comparison(
            case=f"`bolt-hole`: a crack in a bore, with `surface_toughness_factor: {factor}`",
            source="Newman and Raju's crack at a hole",
            reference=_surface_life(
                lowest=lambda _a, _c: np.zeros(2),
                highest=partial(bore_k, 400, 6e-3, 20e-3),
                depth=5e-4,
                surface_toughness_factor=factor,
            ),
            value=summary_of(_FOLDER / "bolt-hole" / "deck.yaml", settings)["life_cycles"],
            tolerance=0.15,
            known_miss=factor > 1,
        )

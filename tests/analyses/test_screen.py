"""The screen may drop only flaws that would have survived."""

from dataclasses import replace

import numpy as np
import pytest

from cracks import settings, write_ring
from probfm.compute.engine import Engine
from probfm.fracture.model import MODELS, TRANSITIONS
from support import (
    COARSE,
    DISK,
    DUTY,
    LAWS,
    RING,
    RING_SURFACES,
    SECTOR,
    TABULATED,
    TENSILE,
    run,
    sampler_of,
)

HARD_CASES = {
    **{law: [RING_SURFACES, f"material.growth={text}"] for law, text in LAWS.items()},
    "fixed shape": [RING_SURFACES, "fracture.shape=fixed"],
    "layer and transition": [RING_SURFACES, "fracture={surface_layer: 3 mm}"],
    "stress scatter": [DISK, "component.stress_scatter={distribution: normal, std: 0.1}"],
    "nucleation": [RING_SURFACES, "flaws.nucleation={distribution: weibull, shape: 2, scale: 5e3}"],
    "duty cycle": [DUTY],
    "tabulated by temperature": [TABULATED],
    "own solutions": [
        RING_SURFACES,
        "fracture.solutions.embedded=[{aspect_ratio: 0.2, y_a: 1.5, y_c: 0.6, y_gradient: 1},"
        " {aspect_ratio: 1, y_a: 0.9, y_c: 1.2, y_gradient: 0.9}]",
    ],
    "deep and slender": [
        RING_SURFACES,
        "flaws.aspect_ratio={distribution: uniform, low: 0.02, high: 8}",
    ],
    "low exponent": [RING_SURFACES, "material.growth.m=1.1", "material.growth.C=1e-5"],
    "exponent of two": [RING_SURFACES, "material.growth.m=2", "material.growth.C=3e-7"],
    "high exponent": [RING_SURFACES, "material.growth.m=6", "material.growth.C=1e-12"],
    "overspeed": [RING_SURFACES, "fracture={model: fad, lr: local, overspeed: 1.3}"],
    "weak surface": [RING_SURFACES, "fracture.surface_toughness_factor=0.6"],
    "wide scatter": [
        RING_SURFACES,
        "material.toughness.scatter={distribution: weibull, shape: 2, scale: 1}",
    ],
    "thin": [RING, "fracture={model: irwin}", "component.ring.thickness=12 mm"],
    "narrow plate": [RING_SURFACES, "fracture.plate={thickness: 20 mm, width: 12 mm}"],
    "transient": [DISK],
    "hottest": [DISK, "fracture={model: fad, lr: local, tensile_state: hottest, overspeed: 1.3}"],
}


def assert_same_lives(deck, *settings, samples=100_000):
    settings = (COARSE, TENSILE, "flaws.diameter.sigma=0.8", *settings, "sampling={method: direct}")
    sampler = sampler_of(deck, *settings)
    screened, plain = (
        Engine(2).run(own, 0, samples)[0] for own in (sampler, replace(sampler, screen=None))
    )
    assert plain["failures"].sum() > 50 and screened["outcomes"].sum() < samples
    for name in plain.keys() - {"outcomes"}:
        assert np.array_equal(screened[name], plain[name]), name


@pytest.mark.parametrize("transition", TRANSITIONS)
@pytest.mark.parametrize("model", MODELS)
def test_no_life_changes(model, transition):
    layer = ", surface_layer: 5 mm" if transition == "surface_layer" else ""
    assert_same_lives(
        RING_SURFACES, f"fracture={{model: {model}, transition: {transition}{layer}}}"
    )


@pytest.mark.parametrize("case", HARD_CASES)
def test_no_life_changes_in_hard_cases(case):
    assert_same_lives(*HARD_CASES[case])


def test_most_flaws_are_dropped():
    on, off = (run(RING_SURFACES, "sampling.samples=1e5", f"sampling.screen={s}") for s in (1, 0))
    assert on.summary["pof"] == off.summary["pof"]
    assert on.summary["grown_samples"] < 2000 and off.summary["grown_samples"] == 100_000


def rough_field(seed):
    """Stresses on every plane that change from node to node and from step to step."""
    random = np.random.default_rng(seed)
    common = random.uniform(-0.3, 1, (5, 1)) * [250, 300, 450, 80]
    return lambda *_: (common * random.uniform(0.4, 1.3) + random.normal(0, 90, (5, 4))).round(1)


@pytest.mark.parametrize("law", ["paris", *LAWS])
def test_no_life_changes_in_a_rough_field_with_a_skin(tmp_path, law):
    seed, grid = len(law), ((0, 0.2, 0.5, 2, 5, 12, 40), (0, 2, 6, 20, 24, 50))
    fe = write_ring(tmp_path, *grid, rough_field(seed), [20, 300, 150, 400, 80])
    (tmp_path / "skin").mkdir()
    skin = write_ring(tmp_path / "skin", *grid, lambda x, y: [(x < 0.3) * (400 - 20 * y)])
    component = {
        "fe": fe | {"residual": {"file": skin["file"]}},
        "voxels": {"size": "9 mm", "tolerance": 1},
    }
    growth = [f"material.growth={LAWS[law]}"] if law in LAWS else []
    flaws = "flaws.diameter.median=0.9 mm"
    assert_same_lives(RING_SURFACES, *settings(component=component), flaws, *growth, samples=30_000)


def test_no_life_changes_beside_a_bolt_hole():
    assert_same_lives(SECTOR, "material.tensile={yield_strength: {value: 1 GPa}}", samples=50_000)

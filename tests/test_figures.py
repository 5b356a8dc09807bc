"""The manual's figures can be drawn, and its worked examples give the numbers that it prints."""

import math
import re

import pytest

import draw_figures
import probfm
from support import ROOT

CRACK_PAGE = " ".join((ROOT / "docs/fracture.md").read_text().split())
MISSION = [0, 500, 300, 450, 150, 400, 0]  # MPa
TENSILE = {
    "yield_strength": {"value": "800 MPa"},
    "ultimate_strength": {"value": "1000 MPa"},
    "youngs_modulus": {"value": "200 GPa"},
}


@pytest.fixture
def small_volume_runs(monkeypatch):
    """Give volume decks coarse voxels and few samples, so that their figures are quick."""
    run = probfm.run

    def run_small(deck, output=None, settings=None):
        if "analysis: volume" in deck.read_text():
            voxels = {"size": "100 mm", "tolerance": 0.2}
            settings = (settings or {}) | {"component.voxels": voxels, "sampling.samples": 20_000}
        return run(deck, output, settings=settings)

    monkeypatch.setattr(probfm, "run", run_small)


@pytest.mark.parametrize("name", draw_figures.NAMES)
def test_every_figure_can_be_drawn(name, small_volume_runs):
    assert draw_figures.picture(name).startswith(b"\x89PNG")


@pytest.fixture
def example(tmp_path):
    """The deck of the worked example of one crack."""
    deck = tmp_path / "example.yaml"
    page = (ROOT / "docs/fracture.md").read_text()
    deck.write_text(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])
    return deck


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({}, "probfm gives {} cycles"),
        (
            {
                "load": {
                    "mission": [{"point": n, "stress": f"{s} MPa"} for n, s in enumerate(MISSION)]
                }
            },
            "The life is {} missions",
        ),
        ({"fracture.model": "irwin", "material.tensile": TENSILE}, "The life is {} cycles"),
        ({"fracture.model": "fad", "material.tensile": TENSILE}, "after {} cycles"),
        ({"fracture.shape": "evolving"}, "lasts {} cycles"),
    ],
    ids=["constant cycle", "mission", "irwin", "fad", "evolving shape"],
)
def test_the_worked_crack_has_the_printed_life(example, settings, sentence):
    life = probfm.run(example, settings=settings).summary["life_cycles"]
    assert sentence.format(f"{life:,.0f}") in CRACK_PAGE


def test_the_worked_crack_has_the_printed_stress_intensities(example):
    uniform = probfm.run(example)
    assert f"| {uniform['history/k_a'][0] / 1e6:.2f} MPa√m |" in CRACK_PAGE
    assert f"| {uniform['history/k_c'][0] / 1e6:.2f} MPa√m |" in CRACK_PAGE
    falling = probfm.run(example, settings={"load.gradient": "20 MPa/mm"})
    assert f"K = {falling['history/k_a'][0] / 1e6:.2f} MPa√m" in CRACK_PAGE


def test_the_worked_pof_follows_from_the_flaw_count_and_the_failed_samples():
    """A tenth of the example's samples is drawn, so the printed POF is held to four errors."""
    page = (ROOT / "docs/sampling.md").read_text()
    settings = {"sampling.method": "direct", "sampling.samples": 10**6}
    summary = probfm.run(ROOT / "decks/disk.yaml", settings=settings).summary
    flaws = summary["flaws_per_component"]
    assert f"{summary['volume_m3']:.4f} m³ | n = {flaws:.4f} |" in page
    assert summary["pof"] == pytest.approx(-math.expm1(-flaws * summary["failures"] / 10**6))
    printed = 1e-5 * float(re.search(r"\| POF \|.*\| ([\d.]+) × 10⁻⁵ \|", page)[1])
    assert abs(summary["pof"] - printed) < 4 * summary["std_error"]

"""The table of random inputs drives the deck's reader, the choice of method and the screen."""

import pytest

from probfm.compute import screening
from probfm.compute.inputs import INPUTS, STRESS
from probfm.numerics.quantiles import varies
from support import COARSE, RING, SLOT, TENSILE, analysis_of, sampler_of

SPREAD = "{distribution: uniform, low: 0.9, high: 1}"
CONSTANT_TENSILE = (
    "material.tensile={yield_strength: {value: 1100 MPa}, ultimate_strength: {value: 1400 MPa}, "
    "youngs_modulus: {value: 200 GPa}}"
)


def varying(analysis):
    tables = analysis.problems[0].quantiles
    return {entry.name for entry, table in zip(INPUTS, tables, strict=True) if varies(table)}


@pytest.mark.parametrize("entry", [e for e in INPUTS if e.volume_key], ids=lambda e: e.name)
def test_a_volume_deck_sets_each_input_by_its_key(entry):
    def varying_with(value):
        settings = (COARSE, TENSILE, "fracture.model=fad", f"{entry.volume_key}={value}")
        return varying(analysis_of(RING, *settings))

    assert varying_with(SPREAD) - varying_with(1) == {entry.name}


@pytest.mark.parametrize("entry", [e for e in INPUTS if e.surface_key], ids=lambda e: e.name)
def test_a_surface_deck_is_sampled_if_any_input_but_the_size_is_random(entry):
    key = entry.surface_key.replace("location.", "locations.0.")

    def analysis_with(value):
        return analysis_of(SLOT, CONSTANT_TENSILE, "fracture.model=fad", f"{key}={value}")

    assert analysis_with(1).method == "integration"
    analysis = analysis_with(SPREAD)
    assert analysis.method == "importance" and varying(analysis) == {entry.name, "diameter"}


def test_no_flaw_is_screened_out_under_an_input_that_the_bounds_do_not_allow_for(monkeypatch):
    monkeypatch.setattr(screening, "_BOUNDED_INPUTS", screening._BOUNDED_INPUTS - {STRESS})
    direct = (RING, COARSE, "sampling={method: direct}")
    assert sampler_of(*direct).screen is not None
    assert sampler_of(*direct, "component.stress_scatter=1.1").screen is None
    assert sampler_of(*direct, f"component.stress_scatter={SPREAD}").screen is None

import json
import math

import h5py
import numpy as np
import pytest
from probfm.analyses.volume.sampler import LIFE
from scipy import stats

from support import (
    COARSE,
    DATA,
    DUTY,
    RARE,
    RING,
    RING_SURFACES,
    TABULATED,
    analysis_of,
    assert_agrees,
    run,
    values,
)

IMPORTANCE = "sampling={samples: 2e5}"


def test_a_rare_risk_reaches_its_precision_in_few_samples():
    summary = run(RARE).summary
    assert summary["ended_by"] == "precision" and summary["std_error"] <= 0.01 * summary["pof"]
    assert summary["samples"] + summary["pilot_samples"] < 2e6
    assert_agrees(summary["pof"], summary["std_error"], 1.523e-9)


def test_the_whole_curve_is_resolved():
    result = run(RING, IMPORTANCE)
    assert result.summary["method"] == "importance"
    cycles, value, error = (
        values(result, f"pof/{name}") for name in ("cycles", "value", "std_error")
    )
    assert (error < 0.03 * value).all()
    for cycle, exact in ((1, 2.786e-8), (5000, 2.394e-6), (10_000, 3.382e-5), (20_000, 3.725e-4)):
        assert_agrees(value[cycles == cycle], error[cycles == cycle], exact, 0.005)


def test_the_errors_are_honest_over_seeds():
    runs = [
        run(RARE, "component.voxels.size=10 mm", f"sampling.seed={seed}").summary
        for seed in range(20)
    ]
    scores = np.array([(summary["pof"] - 1.523e-9) / summary["std_error"] for summary in runs])
    assert abs(scores.mean()) < 4 / math.sqrt(20)
    assert stats.chi2(19).ppf(1e-4) < 19 * scores.var(ddof=1) < stats.chi2(19).isf(1e-4)


@pytest.mark.parametrize(
    "case",
    [
        (RING_SURFACES,),
        (TABULATED,),
        (DUTY, "cycles=15000"),
        (RING_SURFACES, "fracture={transition: surface_layer, surface_layer: 4 mm}"),
        (
            RING_SURFACES,
            "flaws.diameter={distribution: empirical, values: [1 mm, 1 mm, 2 mm, 5 mm]}",
        ),
    ],
    ids=["surfaces", "inspected transient", "duty", "jump", "empirical"],
)
def test_importance_and_direct_sampling_agree_on_curve_and_maps(case):
    deck, *settings = case
    one = run(deck, COARSE, *settings, IMPORTANCE)
    other = run(deck, COARSE, *settings, "sampling={method: direct, samples: 1e7}")
    for point in (-1, -40):
        error = math.hypot(*(values(result, "pof/std_error")[point] for result in (one, other)))
        assert_agrees(values(one, "pof/value")[point], error, values(other, "pof/value")[point])
    rates, errors = (
        [values(r, f"maps/failure_rate{s}") for r in (one, other)] for s in ("", "_std_error")
    )
    volume, radius = values(one, "maps/volume"), values(one, "maps/centre")[:, 0]
    for zone in (radius < 0.105, radius < 0.13, radius >= 0.13):
        error = math.sqrt(np.nansum((np.array(errors)[:, zone] * volume[zone]) ** 2))
        sums = [np.nansum(rate[zone] * volume[zone]) for rate in rates]
        assert_agrees(sums[0], error, sums[1])


def test_poor_weights_draw_a_warning():
    assert (
        "weights are unreliable" in run(RARE, COARSE, "sampling={samples: 40}").notes.warnings[-1]
    )


def test_an_empty_tally_never_counts_as_converged():
    harmless = ("flaws.diameter=0.01 mm", "material.toughness.scatter=1", "sampling.samples=1e5")
    result = run(RARE, COARSE, *harmless)
    assert (
        result.summary["ended_by"] == "samples"
        and result.summary["pof"] == 0 < result.summary["pof_upper"]
    )
    assert "precision of 0.01 was not reached" in result.notes.warnings[-1]


def test_a_wall_time_ends_the_run():
    summary = run(RING, COARSE, "sampling={method: direct, samples: 1e15, max_time: 0.2 s}").summary
    assert (summary["ended_by"], summary["partial"]) == ("time", False) and summary["samples"] > 0


def test_the_closed_form_gives_the_integrators_lives():
    settings = (COARSE, "fracture.shape=fixed", "sampling.screen=false", "cycles=50000")
    quick, stepped = (  # an inspection needs the crack's path, and so the integrator
        analysis_of(RING, *settings, *more).samplers[0].records(np.arange(5000))[:, LIFE]
        for more in ((), ("inspections=[{at: 1, pod: 0}]",))
    )
    assert 100 < np.isfinite(quick).sum() < 4900 and not np.array_equal(quick, stepped)
    assert quick == pytest.approx(stepped, rel=1e-4)


@pytest.mark.parametrize("method", ["direct", "importance"])
def test_a_listed_failure_can_be_replayed(probfm, method):
    settings = ("--set", COARSE, "--set", f"sampling={{method: {method}, samples: 1e5}}")
    assert probfm("run", RING_SURFACES, *settings, "-o", "run.h5").exit_code == 0
    with h5py.File("run.h5") as file:
        sample, life, diameter = (
            file[f"failures/{name}"][3] for name in ("sample", "life", "diameter")
        )
    summary = json.loads(
        probfm("replay", RING_SURFACES, sample, *settings, "--json", "-o", "one.h5").stdout
    )
    assert (summary["life_cycles"], summary["diameter_m"]) == pytest.approx((life, diameter))
    with h5py.File("one.h5") as file:
        assert file["history/cycles"][-1] == summary["life_cycles"]


@pytest.mark.parametrize(
    ("name", "exact"),
    [("hidden-spot", {10_000: 3.16e-14}), ("early-spot", {1: 6.69e-13, 10_000: 5.64e-6})],
)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_tiny_cold_block_is_not_overlooked(name, exact, seed):
    """The exact values are by quadrature, to three digits."""
    result = run(DATA / "sampling" / name / "deck.yaml", f"sampling={{samples: 5e4, seed: {seed}}}")
    for cycle, pof in exact.items():
        point = values(result, "pof/cycles").tolist().index(cycle)
        value, error = (values(result, f"pof/{part}")[point] for part in ("value", "std_error"))
        assert error < 0.03 * pof
        assert_agrees(value, error, pof, allowance=0.002)


def test_the_precision_holds_for_an_annual_risk_that_has_a_limit():
    service = "service={starts_per_year: 500, annual_risk_limit: 1e-3}"
    result = run(RING, COARSE, service, "sampling={precision: 0.02}")
    value, error = (values(result, f"annual_risk/{part}") for part in ("value", "std_error"))
    assert result.summary["ended_by"] == "precision"
    assert error[value.argmax()] <= 0.02 * value.max()

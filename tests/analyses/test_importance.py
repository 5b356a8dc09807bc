import json
import math
from dataclasses import replace

import h5py
import numpy as np
import pytest
from scipy import stats

from benchmarks.coverage import ring_rates
from probfm.analyses.interface import carry_out
from probfm.compute.engine import Engine
from probfm.compute.estimators import Cause, cumulative_risk
from probfm.compute.failure_tallies import failure_tallies_in
from probfm.compute.flaws import flaws_of, grow, median_tails
from probfm.compute.inputs import SIZE
from probfm.compute.stratified import StratifiedSampler
from probfm.fracture.model import FOR_EVER
from probfm.fracture.vector.result_columns import CYCLES
from support import (
    COARSE,
    DATA,
    DUTY,
    LAWS,
    RARE,
    RING,
    RING_SURFACES,
    ROOT,
    TABULATED,
    analysis_of,
    assert_agrees,
    run,
    sampler_of,
    values,
)

IMPORTANCE = "sampling={samples: 2e5}"


def test_the_pilot_run_finds_the_limiting_size_of_cracks_that_fail_as_they_break_through():
    """If it takes them for far smaller, no sample of their voxels fails, and the map has holes."""
    settings = (
        "component.ring.thickness=80 mm",
        "component.voxels={size: 8 mm, tolerance: 0.02}",
        "fracture={transition: same_shape}",
        "material.toughness.scatter=null",
        "material.growth.scatter=null",
        "flaws.aspect_ratio=1",
        "sampling={samples: 3e4}",
    )
    sampler = sampler_of(RING, *settings)
    count = len(sampler.problem.shares)
    flaws = flaws_of(
        sampler.problem, np.arange(count), np.full((3, count), 0.5), median_tails(count)
    )
    flaws.values[SIZE] = np.exp(sampler.pilot.life_curves.limiting_size(20_000.0))
    lives = grow(sampler.problem, flaws, np.full(count, FOR_EVER)).results.table[:, CYCLES]
    assert lives == pytest.approx(20_000, rel=0.5)
    assert values(run(RING, *settings), "maps/failure_rate").min() > 0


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


def test_the_precision_holds_where_a_limit_is_reached():
    result = run(RING_SURFACES, COARSE, "service={pof_limit: 2e-6}", "sampling={precision: 0.005}")
    value, error = (values(result, f"pof/{part}") for part in ("value", "std_error"))
    reached = np.flatnonzero(value >= 2e-6)[0]
    assert error[reached] <= 0.005 * value[reached] and error[-1] < 0.002 * value[-1]


def test_the_default_run_stops_on_precision_with_a_sharp_map():
    result = run(RING, "sampling={}", "flaws.aspect_ratio=1")
    summary, rate = result.summary, values(result, "maps/failure_rate")
    assert (summary["ended_by"], summary["precision"]) == ("precision", 0.01)
    assert (rate > 0).all()
    exact = ring_rates(result)
    errors = np.abs(rate / exact - 1)
    assert np.median(errors[exact > 1e-3 * exact.max()]) < 0.05 and np.median(errors) < 0.1


def over_seeds(deck, *settings, seeds, samples):
    """The POF and its bounds, (3, seeds, points), without the prepared parts being made again."""
    analysis = analysis_of(deck, *settings, f"sampling={{samples: {samples}}}")
    analysis.sampler(Engine())
    first, found = analysis.samplers[0], []
    for seed in range(seeds):
        analysis.samplers = [replace(first, problem=first.problem._replace(seed=seed))]
        result = carry_out(analysis, Engine(2))
        found.append([values(result, f"pof/{name}") for name in ("value", "lower", "upper")])
    return np.swapaxes(found, 0, 1)


@pytest.mark.parametrize(
    ("name", "point", "exact"), [("hidden-spot", -1, 3.16e-14), ("early-spot", 0, 6.69e-13)]
)
def test_the_bounds_cover_a_hidden_spots_risk(name, point, exact):
    _, lower, upper = over_seeds(DATA / "sampling" / name / "deck.yaml", seeds=40, samples=8192)
    covered = (lower[:, point] <= exact) & (exact <= upper[:, point])
    assert stats.binomtest(covered.sum(), 40, 0.95, "less").pvalue > 1e-4


@pytest.mark.parametrize(
    "setting",
    [
        "flaws.diameter={distribution: lognormal, median: 0.1 mm, sigma: 1.5}",
        "flaws.diameter=2 mm",
        "flaws.nucleation={distribution: lognormal, median: 2000, sigma: 1}",
        "component.stress_scatter={distribution: uniform, low: 0.8, high: 1.2}",
        "material.growth.scatter={distribution: empirical, values: [0.7, 1, 1, 1.6]}",
        "material.growth=" + LAWS["nasgro"].replace("threshold: 8", "threshold: 25"),
        "inspections=[{shop_visits: {distribution: weibull, shape: 2, scale: 4000}, pod: 0.8}]",
    ],
    ids=["heavy tail", "one size", "nucleation", "stress", "steps", "threshold", "shop visits"],
)
def test_the_proposal_biases_nothing(setting):
    one = run(RING_SURFACES, COARSE, setting, "sampling={samples: 5e4}")
    other = run(RING_SURFACES, COARSE, setting, "sampling={method: direct, samples: 1e7}")
    assert other.summary["failures"] > 500
    for point in (-1, -60):
        error = math.hypot(*(values(result, "pof/std_error")[point] for result in (one, other)))
        assert_agrees(values(one, "pof/value")[point], error, values(other, "pof/value")[point])


def test_a_wrong_pilot_run_costs_only_precision():
    sampler = sampler_of(RING, COARSE, "sampling={}")
    found = sampler.pilot
    wrong = found._replace(
        failure_probabilities=found.failure_probabilities[::-1, ::-1],
        score_means=-0.5 * found.score_means,
    )
    sampler = StratifiedSampler.of(sampler.problem, sampler.size_grid, wrong)
    cause = Cause(failure_tallies_in(Engine(2).run(sampler, 0, 200_000)[0]), 200_000, 0.0933053)
    pof = cumulative_risk([cause], 0)
    assert pof.std_error[-1] < 0.05 * pof.value[-1]
    assert_agrees(pof.value[-1], pof.std_error[-1], 3.725e-4, 0.005)


def test_a_doubtful_part_of_the_curve_is_named_and_takes_a_later_bound():
    result = run(RING_SURFACES, COARSE, "flaws.diameter=1 mm", "sampling={samples: 2e4}")
    trusted, upper, value = (
        values(result, f"pof/{name}") for name in ("trusted", "upper", "value")
    )
    assert trusted[-1] and not trusted[0] and value[0] > 0
    assert any("rests on few samples at" in warning for warning in result.notes.warnings)
    assert upper[0] >= upper[trusted == 1].min()


def test_a_slot_with_scatter_agrees_with_direct_sampling():
    deck = ROOT / "decks" / "slot.yaml"
    scatter = "material.growth.scatter={distribution: lognormal, sigma: 0.3}"
    one = run(deck, scatter).summary
    other = run(deck, scatter, "sampling={method: direct, samples: 2e5}").summary
    assert (one["method"], one["ended_by"]) == ("importance", "precision")
    for key in ("", "_uninspected"):
        error = math.hypot(one[f"std_error{key}"], other[f"std_error{key}"])
        assert_agrees(one[f"pof{key}"], error, other[f"pof{key}"])

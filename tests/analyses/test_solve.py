"""The value of a key at which the limits are just met."""

import json
import math

import numpy as np
import pytest
from scipy.special import ndtri

import pennies
from probfm.analyses.interface import carry_out
from probfm.analyses.solve.points import Point, is_monotonic
from probfm.analyses.solve.scale import Scale
from probfm.analyses.solve.search import Search
from probfm.compute.engine import Engine
from probfm.compute.stopping import Run
from probfm.io.deck.reader import read_deck, resolved_text
from probfm.report.summary import summary_rows
from probfm.units import Unit
from rotors import write, write_decks
from support import RING, RING_FRD, SLOT, analysis_of, refusal, run, values

LIMIT = 1e-5
SCORE = -ndtri(-math.log1p(-LIMIT) / pennies.VOLUME)  # of the critical diameter at the limit
DIAMETER = 5e-3 * math.exp(0.5 * SCORE)
TOUGHNESS = 2 * pennies.STRESS * math.sqrt(DIAMETER / 2 / math.pi)
DENSITY = LIMIT / pennies.hazard(math.log(pennies.critical_diameter() / 5e-3) / 0.5)


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    return (*pennies.settings(tmp_path_factory.mktemp("ring")), f"service.pof_limit={LIMIT}")


def solve(key, low, high):
    return f"solve={{key: {key}, between: [{low}, {high}]}}"


@pytest.mark.parametrize(
    ("key", "low", "high", "exact", "side"),
    [
        ("material.toughness.value", "30 ksi*in^0.5", "90 MPa*m^0.5", TOUGHNESS * 1e6, "above"),
        ("component.stress_scatter", 2, 0.5, 60 / TOUGHNESS, "below"),
        ("flaws.density", "1e-3 /m^3", "100 /m^3", DENSITY, "below"),
    ],
)
def test_a_solved_key_matches_its_closed_form(ring, key, low, high, exact, side):
    summary = run(RING_FRD, *ring, solve(key, low, high)).summary
    found = summary["solution"]
    assert found["value"] == pytest.approx(exact, rel=0.01)
    assert (found["meets"], found["governed_by"], found["monotonic"]) == (side, "pof_limit", True)
    assert (found["safe_value"] > found["value"]) == (side == "above")
    again = run(RING_FRD, *ring, found["run_at"]).summary
    assert again["meets_target"] and summary["meets_target"]
    assert again["pof"] == summary["pof"] == pytest.approx(LIMIT, rel=0.05)


def searched(log_ratio, low, high, whole=False, noise=0.0, seed=0):
    """The search on a made-up risk. A quick run has four times the noise of a full one."""
    scale, random = Scale(low, high, whole, Unit("", 1.0, 0.0)), np.random.default_rng(seed)

    def point(value, full):
        error = noise * (1 if full else 4)
        own = log_ratio(value) + error * random.normal()
        upper = own + 2 * error
        return Point(value, scale.position(value), full, 0.0, upper <= 0, "", own, error, upper)

    return Search(scale, point).find()


def test_the_search_is_short_and_its_error_honest_on_a_bent_curve():
    def log_ratio(x):
        return 8 - (4 - 5 * math.log(x)) ** 2 / 2

    found = [searched(log_ratio, 0.4, 1.9, noise=0.01, seed=seed) for seed in range(400)]
    scores = np.array([(own.root.value - 1) / own.root.std_error for own in found])
    assert 0.8 < np.sqrt(np.mean(scores**2)) < 1.2
    assert np.mean([own.final.meets for own in found]) > 0.99
    assert np.mean([sum(point.is_full for point in own.points) for own in found]) < 3


def test_the_error_of_a_solution_is_honest_over_seeds(ring):
    """Direct sampling has errors that dwarf those of the model."""
    exact = 1e-4 / pennies.hazard(math.log(pennies.critical_diameter(47) / 5e-3) / 0.5)
    common = ("material.toughness.value=47 MPa*m^0.5", "service.pof_limit=1e-4")
    scores = []
    for seed in range(12):
        sampling = f"sampling={{method: direct, screen: false, samples: 2e4, seed: {seed}}}"
        search = solve("flaws.density", "0.05 /m^3", "2 /m^3")
        found = run(RING_FRD, *ring, *common, sampling, search).summary["solution"]
        scores.append((found["value"] - exact) / found["std_error"])
    assert 0.4 < np.sqrt(np.mean(np.square(scores))) < 1.75  # chi-square's range, at 99.8%


@pytest.mark.parametrize(("low", "high", "root"), [(1, 12, 7.5), (1, 10**6, 9193.4), (0, 1, 0.5)])
def test_a_whole_number_is_the_last_that_meets(low, high, root):
    found = searched(lambda n: 3 * math.log((n + 1) / (root + 1)), low, high, whole=True)
    assert found.root.value == int(root)
    assert found.final.meets and isinstance(found.final.value, int)


@pytest.mark.parametrize("below", [-math.inf, -3.0])
def test_a_leap_is_found_from_its_safe_side(below):
    found = searched(lambda x: 2.0 if x > 1.3 else below, -1.0, 4.0)
    assert found.root.is_jump and found.final.meets
    assert 0 <= 1.3 - found.root.value <= found.root.std_error < 0.011


def test_a_dip_between_two_ends_that_miss_is_found_and_named():
    found = searched(lambda x: (x - 4) ** 2 - 0.25, 0.0, 10.0, noise=0.001)
    assert found.root.value == pytest.approx(3.5, abs=0.01)
    assert not is_monotonic(found.points)


@pytest.mark.parametrize(
    ("low", "high", "status", "at"), [(10, 20, "none_meets", 10), (0.01, 0.1, "all_meet", 0.1)]
)
def test_a_range_without_a_solution_says_so(ring, low, high, status, at):
    summary = run(RING_FRD, *ring, solve("flaws.density", f"{low} /m^3", f"{high} /m^3")).summary
    found = summary["solution"]
    assert (found["value"], found["status"]) == (None, status)
    assert found["run_at"] == f"flaws.density={at} /m^3"
    assert summary["meets_target"] == (status == "all_meet")
    assert "value of flaws.density from" in summary_rows(summary)[1][1].lower()


def test_the_cycles_of_a_slot_are_those_at_which_its_curve_reaches_the_stricter_limit():
    plain = run(SLOT, "service.pof_limit=5e-6").summary
    found = run(SLOT, "service.pof_limit=5e-6", solve("cycles", 100, 3000)).summary["solution"]
    assert found["governed_by"] == "pof_limit"
    assert found["value"] == pytest.approx(plain["pof_limit_cycles"], rel=0.005)


def test_a_stopped_search_resumes_to_the_same_bits_on_other_threads(ring):
    settings = (*ring, solve("flaws.diameter.median", "2 mm", "9 mm"))
    settings += (
        "uncertainty={key: flaws.diameter.sigma, factor: {distribution: normal, std: 0.02}}",
    )
    whole, resumed, stops = run(RING_FRD, *settings, workers=1), None, 0
    while True:
        engine, done = Engine(2), []

        def stop_after_some_runs(share, engine=engine, done=done):
            done.append(share)
            engine.stopping = len(set(done)) > 8

        result = carry_out(
            analysis_of(RING_FRD, *settings), engine, resumed, progress=stop_after_some_runs
        )
        if not result.summary["partial"]:
            break
        assert result.summary["solution"]["value"] is None and "uncertainty" not in result.summary
        tallies = {
            n[8:]: np.asarray(d.values)
            for n, d in result.datasets.items()
            if n.startswith("tallies/")
        }
        resumed, stops = Run(tallies, int(tallies["samples"])), stops + 1
        assert stops < 15
    assert stops > 1
    for key in ("solution", "uncertainty", "pof"):
        assert result.summary[key] == whole.summary[key]
    assert np.array_equal(values(result, "solution/pof"), values(whole, "solution/pof"))


def test_the_command_shows_and_stores_it(probfm, ring):
    band = "uncertainty=[{key: flaws.density, count: 12}]"
    words = [
        f"--set={own}" for own in (*ring, solve("flaws.diameter.median", "2 mm", "0.3 in"), band)
    ]
    assert "flaws.diameter.median from" in probfm("check", RING_FRD, *words).stdout
    done = probfm("run", RING_FRD, *words, "-o", "out.h5")
    assert (
        "in; the limits hold below it" in done.stdout
        and "leaves out the uncertainty" in done.stdout
    )
    again = json.loads(probfm("run", RING_FRD, *words, "-o", "out.h5", "--resume", "--json").stdout)
    exact = pennies.critical_diameter() / math.exp(0.5 * SCORE)
    assert again["solution"]["value"] == pytest.approx(exact, rel=0.01)


def test_a_part_is_not_judged_at_a_solved_value(tmp_path):
    search = {"solve": {"key": "feature.count", "between": [1, 90]}}
    assessments = [{"deck": "slots.yaml", "set": search}]
    deck = write(
        write_decks(tmp_path), "part", analysis="part", cycles=20000, assessments=assessments
    )
    assert "would have the part judged at another value" in refusal(deck)


def test_the_resolved_deck_is_a_deck(tmp_path):
    band = "uncertainty={key: cycles, factors: {a: {distribution: normal, std: 0.1}}, correlation: [[1]]}"
    deck = read_deck(RING, [solve("flaws.density", "1 /m^3", "2 /m^3"), band])[0]
    (tmp_path / "again.yaml").write_text(resolved_text(deck))
    assert read_deck(tmp_path / "again.yaml")[0].uncertainty == deck.uncertainty


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ([solve("flaws.densty", "1 /m^3", "2 /m^3")], "solve.between.0: flaws.densty"),
        ([solve("flaws.density", 1, 2)], "needs a unit"),
        ([solve("cycles", 5, 5)], "needs two different values"),
        ([solve("fracture.free_surface", "false", "true")], "is not a number"),
        ([solve("sampling.seed", 1, 2)], "is not an input of the model"),
        ([solve("cycles", 1, 2), "service=null"], "needs a limit"),
        (
            [solve("cycles", 1, 2), "study.sweep={key: cycles, values: [1]}"],
            "cannot go with 'study'",
        ),
    ],
)
def test_an_unsound_search_is_refused(ring, more, message):
    assert message in refusal(RING_FRD, *ring, *more)

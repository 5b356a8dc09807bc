"""One crack has one life, whichever analysis states it, and that life has the right trends."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import cracks
from cracks import MATERIAL, PARIS, crack_run, deterministic, mission, plate, slot_run, write_ring
from probfm.analyses.volume.deterministic import DeterministicCrack
from support import LAWS, RING_FRD, ROOT, TENSILE, analysis_of, run, values

DEPTHS = (0, 0.2, 0.5, 1, 2, 4, 8, 20, 300)
HEIGHTS = (0, 150, 300)
SECTION = plate(300, 300)
SURFACE = {"type": "surface", "a": "0.6 mm", "aspect_ratio": 1}
WALKER = PARIS | {"law": "walker", "gamma": 0.6, "gamma_negative": 0.2}
RICH = MATERIAL | {
    "growth": {key: value for key, value in WALKER.items() if key != "C"}
    | {"table": [{"temperature": "0 degC", "C": 2e-8}, {"temperature": "600 degC", "C": 1e-8}]},
    "tensile": {
        "yield_strength": {"value": "900 MPa"},
        "ultimate_strength": {"value": "1300 MPa"},
        "youngs_modulus": {"value": "200 GPa"},
    },
    "ramberg_osgood": [{"E": "200 GPa", "K": "1150 MPa", "n": 0.06}],
}
TEMPERATURES = [20, 200, 500, 450, 300, 350]


def flight(depth, _height=0):
    """A centrifugal part with a concentration, and a thermal part that changes sign with depth."""
    spin = 300 + 400 * math.exp(-depth / 3)
    thermal = 250 * math.exp(-depth) - 50
    return [
        spin * s + thermal * t
        for s, t in ((0, 0), (1, 1), (0.5, -1), (0.9, 0), (0.3, 0.5), (0.7, -0.8))
    ]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"model": "irwin", "growth_temperature": "hotter_end", "surface_closure": False},
        {"model": "fad", "lr": "local", "shape": "fixed"},
        {"model": "fad", "lr": 0.8, "overspeed": 1.1, "shakedown": True},
    ],
    ids=json.dumps,
)
@pytest.mark.parametrize("kind", ["surface", "corner"])
def test_a_crack_under_a_flight_in_crack_surface_and_volume(tmp_path, kind, options):
    usual = {"surface_toughness_factor": 1.05, "growth_temperature": "worse"}
    keys = {"material": RICH, "fracture": usual | options}
    rows = mission(np.transpose([flight(depth) for depth in DEPTHS]), DEPTHS, TEMPERATURES)
    crack = SURFACE | {"type": kind}
    fe = write_ring(tmp_path, DEPTHS, HEIGHTS, flight, TEMPERATURES)
    in_plate = keys | {"fracture": keys["fracture"] | {"plate": SECTION}}
    life = crack_run(crack, {"mission": rows}, **in_plate).summary["life_cycles"]

    height = 150 if kind == "surface" else 0.0
    assert deterministic(fe, crack, 0, height + 0.001, **keys)["life_cycles"] == pytest.approx(
        life, rel=0.01
    )
    at = {"at": ["100 mm", f"{height} mm"]}
    for place in ({"mission": rows, "plate": SECTION}, {"fe": fe | at}):
        slot = slot_run({"crack": kind} | place, cycles=round(life), **keys)
        depth = slot.summary["locations"][0]["limiting_depth_m"]
        again = crack_run(crack | {"a": f"{depth} m"}, {"mission": rows}, **in_plate)
        assert again.summary["life_cycles"] == pytest.approx(life, rel=0.01)


def test_an_embedded_crack_near_an_edge_in_crack_and_volume(tmp_path):
    crack = {"type": "embedded", "a": "0.5 mm", "aspect_ratio": 0.6}
    rows = mission(np.transpose([flight(depth) for depth in DEPTHS]), DEPTHS)
    placed = crack | {"depth": "1.5 mm", "edge_distance": "5 mm"}
    alone = crack_run(placed, {"mission": rows}, fracture={"plate": SECTION}).summary
    found = deterministic(write_ring(tmp_path, DEPTHS, HEIGHTS, flight), crack, 1.5, 5)
    assert found["life_cycles"] == pytest.approx(alone["life_cycles"], rel=0.01)
    assert found["final_type"] == alone["final_type"] == "corner"


@pytest.mark.parametrize(
    "options", [{}, {"model": "irwin"}, {"model": "fad", "lr": "local"}], ids=str
)
def test_a_crack_under_one_cycle_in_crack_retirement_and_the_databank(options):
    fracture = {"surface_closure": True, "surface_toughness_factor": 1.1} | options
    keys = {"material": RICH | {"growth": WALKER}, "fracture": fracture}
    cycle = {"min_stress": "50 MPa", "max_stress": "700 MPa"}
    life = crack_run(SURFACE, cycle, **keys).summary["life_cycles"]
    hole = {"hole": {"correction": "none", "thickness": "1 m"}, "loads": [cycle], "fleet": None}
    crack = {"length": "1.2 mm", "aspect_ratio": 1}
    retirement = run(ROOT / "decks/retirement.yaml", *cracks.settings(crack=crack, **hole, **keys))
    assert retirement.summary["life_cycles"] == pytest.approx(life, rel=0.001)

    tests = [cycle | {"cycles": life * share} for share in (1, 0.7, 0.8, 1.2, 1.5, 1.1)]
    databank = {"tests": tests, "part": cycle}
    found = run(ROOT / "decks/databank.yaml", *cracks.settings(databank=databank, **keys))
    assert values(found, "databank/depth")[0] == pytest.approx(6e-4, rel=0.001)


@pytest.mark.parametrize(
    "options", [{}, {"model": "irwin"}, {"model": "fad", "overspeed": 1.1}], ids=str
)
def test_a_through_crack_in_crack_and_usage(options):
    deck = ROOT / "decks/usage.yaml"
    keys = {"material": RICH | {"growth": WALKER}, "fracture": options}
    area = analysis_of(deck).deck.areas[1]
    cycle = {key: f"{getattr(area.reference, key)} Pa" for key in ("min_stress", "max_stress")}
    life = crack_run({"type": "through", "a": "0.4 mm"}, cycle, **keys).summary["life_cycles"]
    rows = [{"depth": f"{a} m", "g": f"{math.sqrt(math.pi * a)} m^0.5"} for a in (1e-4, 0.1)]
    keys |= {"areas.1.propagation": {"geometry": rows}, "accounts": None}
    found = run(deck, *cracks.settings(**keys)).summary["areas"][1]
    assert found["propagation_cycles"] == pytest.approx(life, rel=0.001)
    assert found["extrapolated_share"] == 0


def test_a_key_without_effect_is_named():
    notes = run(
        ROOT / "decks/retirement.yaml", "fleet=null", "fracture.transition=same_shape"
    ).notes
    assert any("fracture.transition has no effect" in line for line in notes.warnings)


def test_a_slot_says_when_the_other_temperature_rule_is_much_worse():
    growth = RICH["growth"] | {
        "table": [{"temperature": "0 degC", "C": 1e-8}, {"temperature": "600 degC", "C": 9e-8}]
    }
    place = {
        "crack": "surface",
        "plate": SECTION,
        "mission": mission([0, 800, 400], temperatures=[20, 50, 600]),
    }
    usual, worse = (
        slot_run(place, material=MATERIAL | {"growth": growth}, fracture=options)
        for options in (None, {"growth_temperature": "worse"})
    )
    assert any("AC 33.70-2" in line for line in usual.notes.warnings)
    assert not worse.notes.warnings and worse.summary["pof"] > 2 * usual.summary["pof"]


def test_a_hold_at_the_peak_grows_at_its_worst_temperature():
    def life(stress, temperatures):
        load = {"mission": mission(stress, temperatures=temperatures)}
        return crack_run(SURFACE, load, material=RICH).summary["life_cycles"]

    cold = life([0, 600], [600, 20])
    assert life([0, 600, 600, 600], [600, 500, 20, 300]) == pytest.approx(cold)
    assert life([0, 600], [20, 600]) > 1.5 * cold


def test_overspeed_does_not_multiply_a_residual_stress(tmp_path):
    (tmp_path / "residual").mkdir()
    grid = ((0, 300), HEIGHTS)
    residual = write_ring(tmp_path / "residual", *grid, lambda *_: [-200])["file"]
    fe = write_ring(tmp_path, *grid, lambda *_: [0, 500]) | {"residual": {"file": residual}}
    penny = {"type": "embedded", "a": "1 mm", "aspect_ratio": 1}
    found = deterministic(fe, penny, 150, 150, fracture={"overspeed": 1.2, "free_surface": False})
    assert found["final_a_m"] == pytest.approx(math.pi * (80 / (2 * (1.44 * 500 - 200))) ** 2)


def test_a_long_smooth_mission_has_the_life_of_its_turning_points():
    turning = np.transpose([flight(depth) for depth in DEPTHS])
    between = np.linspace(turning, np.roll(turning, -1, axis=0), 50, endpoint=False).swapaxes(0, 1)
    lives = [
        crack_run(SURFACE, {"mission": mission(stress, DEPTHS)}).summary["life_cycles"]
        for stress in (turning, between.reshape(-1, len(DEPTHS)))
    ]
    assert lives[1] == pytest.approx(lives[0], rel=1e-3)


# Each point of a mission is its stress at three depths.
points = st.tuples(*[st.integers(-3, 7).map(lambda n: 100.0 * n)] * 3)
missions = st.lists(points, min_size=1, max_size=5).map(
    lambda rest: [(0, 0, 0), (500, 500, 500), *rest]
)
kinds = st.sampled_from(
    [
        SURFACE,
        SURFACE | {"type": "corner", "aspect_ratio": 0.5},
        SURFACE | {"type": "embedded", "depth": "1.5 mm", "edge_distance": "6 mm"},
    ]
)
laws = st.sampled_from([json.dumps(PARIS), LAWS["walker"], LAWS["nasgro"], LAWS["table"]])


def life_under(crack, stress, law):
    keys = cracks.settings(
        crack=crack, load={"mission": mission(stress, (0, 2, 10))}, material=MATERIAL
    )
    found = run(
        cracks.CRACK, *keys, f"material.growth={law}", TENSILE, f"fracture.plate={plate(40, 60)}"
    )
    return found.summary["life_cycles"] or math.inf


@settings(max_examples=30)
@given(kinds, missions, points, st.integers(0, 6), laws)
def test_life_never_rises_when_a_cycle_is_added(crack, stress, extra, at, law):
    at %= len(stress)
    longer = [*stress[: at + 1], extra, *stress[at:]]
    assert life_under(crack, longer, law) <= 1.001 * life_under(crack, stress, law)


@settings(max_examples=30)
@given(kinds, missions, st.floats(1.002, 1.5), laws)
def test_life_never_rises_when_the_load_is_scaled_up(crack, stress, factor, law):
    assert life_under(crack, factor * np.array(stress), law) <= life_under(crack, stress, law)


@settings(max_examples=6, phases=[Phase.generate])
@given(st.floats(0.4, 1), st.floats(0, 1), st.sampled_from(["front", "edge", "side"]))
def test_life_varies_smoothly_as_a_flaw_nears_a_surface_or_an_edge(
    tmp_path_factory, aspect, slope, way
):
    """The steepest step is halved again and again. A jump in the life would outlast that."""
    fe = write_ring(
        tmp_path_factory.mktemp("ring"),
        (0, 20, 300),
        (0, 20, 300),
        lambda depth, height: [0, 600 - slope * (8 * min(depth, 20) + 3 * min(height, 20))],
    )
    crack = {"type": "embedded", "a": "0.5 mm", "aspect_ratio": aspect}
    keys = {"deterministic": {"crack": crack, "at": ["110 mm", "10 mm"]}}
    analysis = analysis_of(RING_FRD, *cracks.volume_settings(fe, **keys))
    grower = DeterministicCrack(analysis.deck, analysis.deck.deterministic)

    def log_life(distance):
        depth, height = {
            "front": (distance, 15),
            "edge": (distance, 1.2 * distance),
            "side": (0.8, distance + 0.8),
        }[way]
        sites = analysis.zones[0].modeller
        point = np.array([100 + depth, height, 0]) / 1000
        voxel = sites.component.voxel_of(sites.component.box_at(point))
        return math.log(grower.grow(sites.full(voxel))[2].life)

    tried = [(distance, log_life(distance)) for distance in np.geomspace(0.05, 8, 11)]
    assert tried[-1][1] > tried[0][1]
    for _ in range(7):
        low, high = max(pairwise(tried), key=lambda pair: abs(pair[1][1] - pair[0][1]))
        middle = (low[0] + high[0]) / 2
        tried = [low, (middle, log_life(middle)), high]
    assert abs(high[1] - low[1]) < 0.005

import json
import math

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import slot_stress
from probfm.fea.ring import Ring
from probfm.inspection import credits
from probfm.inspection.default_curves import DEFAULT_ANOMALY_CHANCE, DEFAULT_ANOMALY_DEPTH
from probfm.numerics.distributions import exceedance
from support import DATA, EDGE, ROOT, SLOT, analysis_of, assert_agrees, refusal, run, values
from verification.plain import equations

MIL = 25.4e-6

# A semicircle of fixed shape in a huge plate, under the Paris law, has a life in closed form.
PLAIN = (
    "material={toughness: {value: 60 MPa*m^0.5}, growth: {law: paris, C: 1e-11, m: 3,"
    " units: {rate: m, stress_intensity: MPa*m^0.5}}}",
    "locations=[{crack: surface, plate: {thickness: 9 m, width: 9 m},"
    " mission: [{point: 1, stress: 0 MPa}, {point: 2, stress: 900 MPa}]}]",
    "fracture={shape: fixed, surface_closure: false}",
    "inspections=null",
)
K = 900 * 1.1 * 1.04 * 2 / math.sqrt(math.pi)
SPEED = 0.5e-11 * K**3  # at which 1 / √a falls
STEP_POD = "{table: [{length: 3 mm, pod: 0}, {length: 3.0001 mm, pod: 0.8}]}"


def chance(depth):
    return 1.97e-6 * 1.0635 * math.exp(-61.546 * depth / 0.0254)


def failing_depth(cycles):
    return (K / 60 + SPEED * cycles) ** -2


def found_depth(cycles):
    """The anomaly that is 3 mm long at that time."""
    return (1.5e-3**-0.5 + SPEED * cycles) ** -2


def test_the_curve_of_a_plain_crack():
    result = run(SLOT, *PLAIN)
    exact = [1 - (1 - chance(failing_depth(n))) ** 72 for n in values(result, "pof/cycles")]
    assert values(result, "pof/value") == pytest.approx(exact, rel=0.001)
    assert result.summary["locations"][0]["limiting_depth_m"] == pytest.approx(
        failing_depth(3000), rel=1e-4
    )


@pytest.mark.parametrize(
    ("options", "found"), [("at: 1500", 0.8), ("at: 1500, fraction: 0.5", 0.4)]
)
def test_an_inspection_finds_the_crack_as_it_is_then_unless_it_has_burst(options, found):
    summary = run(SLOT, *PLAIN, f"inspections=[{{{options}, pod: {STEP_POD}}}]").summary
    saved = found * (chance(found_depth(1500)) - chance(failing_depth(1500)))
    assert summary["pof_uninspected"] == pytest.approx(72 * chance(failing_depth(3000)), rel=0.001)
    assert summary["pof"] == pytest.approx(72 * (chance(failing_depth(3000)) - saved), rel=0.002)


def test_repeated_inspections_go_to_the_same_part_of_the_fleet():
    summary = run(SLOT, *PLAIN, "inspections=[{every: 1000, pod: 0.5, fraction: 0.8}]").summary
    by = [chance(failing_depth(n)) for n in (1000, 2000, 3000)]
    exact = by[0] + (by[1] - by[0]) * (0.2 + 0.8 / 2) + (by[2] - by[1]) * (0.2 + 0.8 / 4)
    assert summary["pof"] == pytest.approx(72 * exact, rel=0.002)


@pytest.mark.parametrize(("hard", "latest"), [("", math.inf), (", hard_time: 1800", 1800)])
def test_shop_visits_with_a_soft_time(hard, latest):
    """With visits at random, the first after the soft time comes an exponential time later."""
    visits = "shop_visits: {distribution: weibull, shape: 1, scale: 700}"
    summary = run(
        SLOT, *PLAIN, f"inspections=[{{{visits}, soft_time: 1000{hard}, pod: 1}}]"
    ).summary

    def risk(wait):
        return math.exp(-wait / 700) / 700 * chance(failing_depth(min(1000 + wait, latest, 3000)))

    assert summary["method"] == "importance"
    assert_agrees(
        summary["pof"], summary["std_error"], 72 * quad(risk, 0, 2e4, points=[800, 2000])[0]
    )


def test_scatter_goes_through_the_monte_carlo_engine():
    scatter = "material.growth.scatter={distribution: uniform, low: 0.2, high: 1.8}"
    summary = run(SLOT, *PLAIN, scatter).summary
    exact = 72 * quad(lambda factor: chance(failing_depth(3000 * factor)), 0.2, 1.8)[0] / 1.6
    assert_agrees(summary["pof"], summary["std_error"], exact)
    assert "use auto" in refusal(SLOT, *PLAIN, scatter, "sampling.method=integration")


@pytest.mark.parametrize("deck", [SLOT, EDGE], ids=["surface", "edge"])
def test_monte_carlo_agrees_with_integration(deck):
    exact, sampled = run(deck).summary, run(deck, "sampling={method: direct, samples: 4e4}").summary
    for state in ("", "_uninspected"):
        assert_agrees(sampled[f"pof{state}"], sampled[f"std_error{state}"], exact[f"pof{state}"])


def test_a_corner_crack_under_two_pairs_against_a_plain_integration():
    points = [(20, 0), (300, 800), (500, 300), (100, 700)]
    rows = [
        f"{{point: {n}, temperature: {t} degC, depth: {x} mm, stress: {s} MPa}}"
        for n, (t, s) in enumerate(points)
        for x in (0, 20)
    ]
    location = f"{{crack: corner, plate: {{thickness: 20 mm, width: 30 mm}}, mission: [{', '.join(rows)}]}}"
    growth = (
        "material.growth={law: walker, m: 3, gamma: 0.6, units: {rate: m, stress_intensity: MPa*m^0.5},"
        " table: [{temperature: 0 degC, C: 1e-11}, {temperature: 500 degC, C: 4e-11}]}"
    )
    summary = run(SLOT, PLAIN[0], growth, f"locations=[{location}]", "fracture=null").summary

    def unit_k(a, c):
        ends = (equations.DEEPEST, equations.SIDE)
        upright = [a**0.5 * equations.corner_factors(a, c, 0.02, 0.03, phi)[0] for phi in ends]
        turned = [c**0.5 * equations.corner_factors(c, a, 0.03, 0.02, phi)[0] for phi in ends[::-1]]
        return np.maximum(upright, turned) * math.pi**0.5 / equations.elliptic_integral(a, c)

    def rates(_, axes):
        total = 0
        for peak, r, t in ((800, 0, 300), (700, 3 / 7, 500)):
            k = peak * (1 - r) ** 0.6 * (0.9 + 0.2 * r**2 - 0.1 * r**4) * unit_k(*abs(axes))
            total += 1e-11 * 4 ** (t / 500) * k**3
        return total

    def bursts(_, axes):
        return 60 - 800 * unit_k(*abs(axes)).max()

    bursts.terminal = True

    def life(depth):
        return solve_ivp(
            rates, (0, 1e6), np.full(2, depth), events=bursts, rtol=1e-8, atol=1e-12, max_step=100
        ).t[-1]

    depth = brentq(lambda a: life(a) - 3000, 1e-4, 2e-3, rtol=1e-5)
    assert summary["pof_uninspected"] == pytest.approx(72 * chance(depth), rel=0.002)


def test_the_pairs_of_table_a_7():
    (location,) = analysis_of(SLOT).understood["locations"]
    pairs = {
        (p["max_time_s"], p["min_time_s"], round(p["temperature_degc"]), p["count"])
        for p in location["pairs"]
    }
    assert pairs == {(14517, 642, 600, 1), (2008, 14127, 531, 1), (60, 15947, 200, 1)}
    assert 172 < location["peak_stress_pa"] / 6.894757e6 < 177.1


@pytest.mark.parametrize("place", ["surface", "edge"])
def test_the_shipped_stress_is_what_its_script_writes(place):
    text = (ROOT / "testcases" / "tables" / f"slot-{place}.csv").read_text()
    words = text.splitlines()[1].split()
    assert slot_stress.Slot(radius=float(words[3]), edge_peak=float(words[7])).table(place) == text


@pytest.mark.parametrize(
    ("mils", "published"),
    [(1, 1.970e-6), (2, 1.852e-6), (10, 1.132e-6), (20, 6.118e-7), (35, 2.430e-7), (100, 4.449e-9)],
)
def test_table_b_1(mils, published):
    ours = DEFAULT_ANOMALY_CHANCE * exceedance(DEFAULT_ANOMALY_DEPTH, mils * MIL)
    assert ours == pytest.approx(published, rel=5e-4)


@pytest.mark.parametrize("deck", [SLOT, EDGE], ids=["surface", "edge"])
def test_the_us_and_si_tables_agree(deck):
    us, si = (run(deck, *s).summary for s in ((), ("material=materials/slot-alloy-si.yaml",)))
    assert us["pof"] != si["pof"] == pytest.approx(us["pof"], rel=0.01)
    assert si["pof_uninspected"] == pytest.approx(us["pof_uninspected"], rel=0.01)


def test_anomalies_by_equation_table_and_area_agree():
    default = run(SLOT, *PLAIN).summary["pof"]
    rows = [
        f"{{depth: {n} mils, exceedance: {chance(n * MIL)}}}" for n in (*range(1, 60), 100, 200)
    ]
    assert run(SLOT, *PLAIN, f"anomalies={{table: [{', '.join(rows)}]}}").summary[
        "pof"
    ] == pytest.approx(default, rel=0.001)
    equation = (
        "anomalies={equation: {smallest: 1 mil, exceedance: 0.985e-6 /in^2, decay: 2.423 /mm}}"
    )
    assert run(SLOT, *PLAIN, equation, "locations.0.area=2 in^2").summary["pof"] == pytest.approx(
        default, rel=0.001
    )


MACHINED = [
    "process_validation",
    "machine_condition",
    "fluid_monitoring",
    "nondestructive_inspection",
]


@pytest.mark.parametrize(
    ("edge", "claimed", "credit", "slots", "before", "after"),
    [
        (False, ["process_validation"], 5, 100, 5e-4, 1e-4),
        (False, MACHINED, 20, 95, 4.5e-4, 2.25e-5),
        (False, [*MACHINED, "process_monitoring"], 30, 91, 4e-4, 1.333e-5),
        (True, ["process_validation"], 5, 100, 2.5e-4, 5e-5),
        (True, ["process_validation", "manual_finishing"], 13, 95, 2e-4, 1.54e-5),
    ],
)
def test_the_worked_examples_of_f_5_and_f_6(edge, claimed, credit, slots, before, after):
    summary = run(
        SLOT,
        *PLAIN,
        "feature.count=100",
        f"locations.0.crack={'corner' if edge else 'surface'}",
        f"locations.0.credits={claimed}",
        f"anomalies={{table: [{{depth: 20 mm, exceedance: {before / slots}}}]}}",  # fatal at once
    ).summary
    assert [summary["locations"][0][key] for key in ("credit", "effective_features")] == [
        credit,
        slots,
    ]
    assert summary["pof"] == pytest.approx(after, rel=0.002)
    assert summary["meets_target"] == (after < 2e-5)


def test_effective_slots():
    assert credits.effective_slots(90, ["automated_processing"], edge=True) == 90
    assert credits.effective_slots(120, ["automated_processing"], edge=True) == 93
    assert credits.effective_slots(120, ["manual_deburr"], edge=True) == 110
    assert credits.effective_slots(120, ["machine_condition"], edge=False) == 113


@pytest.mark.parametrize(
    ("deck", "setting", "rule"),
    [
        (SLOT, "locations.0.credits=[etch]", "without process_validation (AC 33.70-5, F.3.2)"),
        (
            SLOT,
            "locations.0.credits=[fluid_monitoring]",
            "without machine_condition (AC 33.70-5, F.3.1)",
        ),
        (
            SLOT,
            "locations.0.credits=[process_monitoring, machine_condition]",
            "without fluid_monitoring",
        ),
        (SLOT, "locations.0.credits=[cutup, etch]", "only one of cutup and etch"),
        (SLOT, "locations.0.credits=[manual_deburr]", "edge credits cannot be used for surfaces"),
        (
            EDGE,
            "locations.0.credits=[machine_condition]",
            "surface credits cannot be used for edges",
        ),
        (EDGE, "locations.0.credits=[manual_deburr, manual_finishing]", "Table F-2"),
        (SLOT, "locations.0.credits=[etch, etch]", "claimed twice"),
        (SLOT, "inspections.0.at=0", "at manufacture earns no credit"),
        (SLOT, "inspections.0.pod=90", "a POD must be from 0 to 1"),
        (
            SLOT,
            "inspections.0.pod={table: [{length: 1 mm, pod: 1.2}]}",
            "a POD must be from 0 to 1",
        ),
        (SLOT, "inspections.0.pod=fpi_direct", "did you mean 'fpi_directed'"),
        (
            SLOT,
            "anomalies={table: [{depth: 1 mm, exceedance: 1e-6}, {depth: 2 mm, exceedance: 2e-6}]}",
            "an exceedance curve must not rise",
        ),
        (SLOT, "locations.0.stress_scale=30", "the whole plate yields"),
    ],
)
def test_a_broken_rule_is_named(deck, setting, rule):
    assert rule in refusal(deck, setting)


def test_a_hole_earns_no_slot_credits():
    assert "'machine_condition' is no credit for holes" in refusal(
        SLOT, "feature.type=hole", f"locations.0.credits={MACHINED}"
    )


AXISYMMETRIC = f"file: {ROOT}/testcases/ring_cax8.frd, geometry: axisymmetric"
SOLID = f"file: {DATA}/ring_brick20.frd, geometry: solid, sectors: 24, axis: z"


@pytest.mark.parametrize(
    ("model", "crack", "width"),
    [
        (AXISYMMETRIC, "surface", 0.3),
        (SOLID, "surface", 0.3),
        (AXISYMMETRIC, "corner", 0.3),
        (SOLID, "corner", 0.3),
    ],
    ids=["2D surface", "3D surface", "2D corner", "3D corner"],
)
def test_stress_is_taken_from_an_fe_result_along_the_inward_normal(model, crack, width):
    fe = f"{{{model}, units: {{length: mm, stress: MPa, temperature: degC}}}}"
    result = run(
        SLOT, PLAIN[0], f"locations=[{{crack: {crack}, fe: {fe}}}]", "fracture=null", "cycles=20000"
    )
    (found,), depth = result.summary["locations"], values(result, "locations/0/mission/depth")
    assert (found["plate_thickness_m"], found["plate_width_m"]) == pytest.approx(
        (0.9, width), rel=0.01
    )
    thin = Ring(0.1, 1.0, 0.3, 7824, 0.285, 50, None, 0).stresses(0.1 + depth)[1]
    assert values(result, "locations/0/mission/stress")[-1] == pytest.approx(thin, rel=0.05)
    assert result.summary["pof"] > 0


def test_a_named_place_must_be_on_the_surface():
    def at(point):
        fe = f"{{{AXISYMMETRIC}, at: {point}, units: {{length: mm, stress: MPa, temperature: degC}}}}"
        return PLAIN[0], f"locations=[{{crack: surface, fe: {fe}}}]", "fracture=null"

    (found,) = analysis_of(SLOT, *at("[400 mm, 300 mm]")).understood["locations"]
    assert found["direction"] == pytest.approx([0, -1, 0], abs=1e-6)
    assert (found["plate_thickness_m"], found["plate_width_m"]) == pytest.approx(
        (0.3, 0.9), rel=0.01
    )
    assert found["edge_distance_m"] == pytest.approx(0.3, rel=0.01)
    assert "not on a free surface" in refusal(SLOT, *at("[400 mm, 200 mm]"))


def test_a_miss_exits_1_only_if_asked(probfm):
    assert "MISSES the target of 2e-05" in probfm("run", SLOT).stdout
    assert probfm("run", SLOT).exit_code == 0
    assert probfm("run", SLOT, "--fail-on-miss").exit_code == 1
    assert probfm("run", SLOT, "--fail-on-miss", "--set", "target_risk=1e-4").exit_code == 0


def test_calibration_is_in_band_and_says_what_is_fitted(probfm):
    done = probfm("calibrate", "--json")
    cases = json.loads(done.stdout)["cases"]
    assert done.exit_code == 0
    assert all(case["passed"] and case["low"] < case["value"] < case["high"] for case in cases)
    bases = [case["basis"].split(",")[0] for case in cases]
    assert bases == ["fitted", "predicted"] * 2 + ["predicted"] * 4
    assert "stand-in POD" in cases[-1]["basis"]


@pytest.mark.parametrize("scale", [0.85, 1.15])
def test_calibration_notices_a_wrong_stress(probfm, scale):
    done = probfm("calibrate", "--stress-scale", scale)
    missed = [line for line in done.stdout.splitlines() if "MISS" in line]
    assert done.exit_code == 1 and {line.split()[0] for line in missed} == {
        "slot",
        "titanium",
        "bolt",
    }


def test_an_applicants_own_stress_is_checked_against_a_4_3(probfm, tmp_path):
    (tmp_path / "own.csv").write_text(slot_stress.Slot(peak=180, radius=0.9).table("surface"))
    (tmp_path / "edge.yaml").write_text("mission: own.csv\nplate: {thickness: 2 in, width: 1 in}")
    done = probfm("calibrate", "--surface", "own.csv", "--edge", "edge.yaml", "--json")
    cases = {case["name"]: case for case in json.loads(done.stdout)["cases"]}
    peak = cases["slot surface, peak stress"]
    assert done.exit_code == 1 and not peak["passed"] and peak["value"] == pytest.approx(180)
    assert cases["slot edge, inspected"]["basis"] == "your stress"

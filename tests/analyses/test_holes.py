"""The rules of AC 33.70-2, on stresses from tables."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from probfm.inspection import default_curves as default
from probfm.io.deck.reader import read_deck, resolved_text
from probfm.numerics.distributions import exceedance
from probfm.report.summary import summary_rows
from support import SLOT, analysis_of, assert_agrees, refusal, run, values

INCH = 0.0254
HOLE = "feature={type: hole, count: 40, diameter: 0.5 in, length: 1 in}"
AREA = math.pi * 0.5  # in²

# A semicircle of fixed shape in a huge plate, under the Paris law, has a life in closed form.
PLAIN = (
    "material={toughness: {value: 60 MPa*m^0.5}, growth: {law: paris, C: 1e-11, m: 3,"
    " units: {rate: m, stress_intensity: MPa*m^0.5}}}",
    "fracture={shape: fixed, surface_closure: false}",
    "inspections=null",
)


def location(*peaks, more="", width="9 m"):
    rows = [
        f"{{point: {n}, stress: {s} MPa}}" for n, s in enumerate(x for p in peaks for x in (0, p))
    ]
    plate = f"{{thickness: 9 m, width: {width}}}"
    return f"{{crack: surface, plate: {plate}, mission: [{', '.join(rows)}]{more}}}"


def listed(*locations):
    return f"locations=[{', '.join(locations)}]"


def failing_depth(cycles, *peaks):
    k = np.array(peaks) * 1.1 * 1.04 * 2 / math.sqrt(math.pi)
    return (k.max() / 60 + 0.5e-11 * (k**3).sum() * cycles) ** -2


def per_square_inch(depth):
    return 5.42e-6 * np.exp(-61.546 * depth / INCH)


def exact(cycles, *peaks, area=AREA, count=40):
    return 1 - (1 - area * per_square_inch(failing_depth(cycles, *peaks))) ** count


ONE = listed(location(900))


def has(lines, text):
    return any(text in line for line in lines)


@pytest.mark.parametrize(
    ("inches", "published"),
    [(0.001, 5.10e-6), (0.01, 2.93e-6), (0.028, 9.68e-7), (0.05, 2.50e-7), (0.1, 1.15e-8)],
)
def test_table_a2_1(inches, published):
    chance = default.hole_anomaly_chance(INCH, 2 * INCH) / (2 * math.pi)
    ours = chance * exceedance(default.HOLE_ANOMALY_DEPTH, inches * INCH)
    assert ours == pytest.approx(published, rel=0.002)


@pytest.mark.parametrize(
    ("ratio", "published"),
    [(0.1, 0.04), (1, 0.04), (1.06, 0.076), (1.15, 0.2), (1.27, 0.725), (1.3, 1), (200, 1)],
)
def test_table_a2_2(ratio, published):
    assert default.hole_frequency_factor(0.01, 0.01 * ratio) == pytest.approx(published, abs=5e-4)


@pytest.mark.parametrize(("length", "factor"), [(1, 1), (0.575, 0.2), (0.25, 0.04)])
def test_the_risk_of_a_plain_crack(length, factor):
    result = run(SLOT, *PLAIN, HOLE, ONE, f"feature.length={length} in")
    curve = exact(values(result, "pof/cycles"), 900, area=AREA * length * factor)
    assert values(result, "pof/value") == pytest.approx(curve, rel=0.001)


def test_the_worst_location_is_kept_at_every_cycle():
    """One high peak fails sooner, and many lower ones fail more anomalies in the end."""
    rare, many = (1100,), (700,) * 8
    result = run(SLOT, *PLAIN, HOLE, listed(location(*rare), location(*many), location(500)))
    each = np.array([exact(values(result, "pof/cycles"), *peaks) for peaks in (rare, many)])
    assert {*each.argmax(axis=0)} == {0, 1}
    assert values(result, "pof/value") == pytest.approx(each.max(axis=0), rel=0.001)
    assert result.summary["feature_sets"][0]["limiting_location"] == "location 2"


def test_inspection_may_change_the_worst_location():
    locations = listed(location(1100), location(*[700] * 8))
    summary = run(SLOT, *PLAIN, HOLE, locations, "inspections=[{at: 100, pod: 1}]").summary
    assert summary["pof"] == pytest.approx(exact(100, 1100), rel=0.002)
    assert summary["pof_uninspected"] == pytest.approx(exact(3000, *[700] * 8), rel=0.002)
    assert summary["feature_sets"][0]["limiting_location"] == "location 1"


@pytest.mark.parametrize("sampling", ["{}", "{method: direct, samples: 2e4}"])
def test_the_worst_location_is_kept_when_sampling(sampling):
    scatter = "material.growth.scatter={distribution: uniform, low: 0.2, high: 1.8}"
    locations = listed(location(850), location(900))
    summary = run(SLOT, *PLAIN, HOLE, locations, scatter, f"sampling={sampling}").summary
    mean = quad(lambda factor: exact(3000 * factor, 900), 0.2, 1.8)[0] / 1.6
    assert_agrees(summary["pof"], summary["std_error"], mean)


VALIDATED, COOLED = "process_validation", "process_validation, coolant_monitor"


@pytest.mark.parametrize(
    ("claimed", "credit"),
    [
        (VALIDATED, 5),
        (f"{COOLED}, honing, etch", 20),
        (f"{COOLED}, honing, power_monitor, etch", 40),
        (f"{COOLED}, power_monitor", 30),
        (f"{COOLED}, honing, power_monitor", 35),
        (f"{COOLED}, feed_force_monitor, power_monitor", 40),
    ],
)
def test_the_credits_of_appendix_6(claimed, credit):
    fatal = f"anomalies={{table: [{{depth: 20 mm, exceedance: {5e-4 / 32}}}]}}"
    settings = "feature.count=32", f"feature.credits=[{claimed}]", fatal
    summary = run(SLOT, *PLAIN, HOLE, ONE, *settings).summary
    assert summary["pof"] == pytest.approx(5e-4 / credit, rel=0.001)
    assert summary["meets_target"] == (credit >= 30)


def test_credits_may_stand_at_every_location_and_every_hole_counts():
    both = listed(*[location(peak, more=f", credits: {VALIDATED}") for peak in (900, 800)])
    summary = run(SLOT, *PLAIN, HOLE, both, "feature.count=200").summary
    assert summary["pof"] == pytest.approx(exact(3000, 900, area=AREA / 5, count=200), rel=0.001)


def test_boring_is_for_titanium():
    bored = *PLAIN, HOLE, ONE, f"feature.credits=[{VALIDATED}, single_point_boring]"
    for name, doubted in (("Ti-6Al-4V", False), ("Alloy 718", True)):
        notes = analysis_of(SLOT, *bored, f"material.name={name}").notes
        assert has(notes.warnings, "titanium alloys only") == doubted


@pytest.mark.parametrize(
    ("setting", "rule"),
    [
        ("feature.credits=[honing]", "without process_validation"),
        (f"feature.credits=[{VALIDATED}, power_monitor]", "without coolant_monitor"),
        (f"feature.credits=[{VALIDATED}, honing, single_point_boring]", "only one of"),
        (f"feature.credits=[{VALIDATED}, honning]", "did you mean 'honing'"),
        (f"feature.credits=[{VALIDATED}, {VALIDATED}]", "claimed twice"),
        (listed(location(900, more=f", credits: {VALIDATED}"), location(800)), "all of it"),
        ("feature.type=slot", "add 'type: hole'"),
        ("feature.pitch_radius=1 m", "only finds holes in an FE model"),
        ("locations.0.crack=null", "give surface, or corner"),
        ("features=[{count: 3}]", "cannot go with 'features'"),
    ],
)
def test_a_broken_rule_is_named(setting, rule):
    assert rule in refusal(SLOT, *PLAIN, HOLE, ONE, setting)


def test_a_cycle_grows_at_the_hottest_temperature_of_the_flight():
    points = [(20, 0), (20, 900), (20, 400), (500, 300)]
    rows = [
        f"{{point: {n}, temperature: {t} degC, stress: {s} MPa}}" for n, (t, s) in enumerate(points)
    ]
    growth = (
        "material.growth={law: paris, m: 3, units: {rate: m, stress_intensity: MPa*m^0.5},"
        " table: [{temperature: 20 degC, C: 1e-11}, {temperature: 500 degC, C: 2e-11}]}"
    )
    settings = *PLAIN, HOLE, ONE, growth, f"locations.0.mission=[{', '.join(rows)}]"
    assert run(SLOT, *settings).summary["pof"] == pytest.approx(exact(6000, 900), rel=0.001)
    other = run(SLOT, *settings, "fracture.growth_temperature=hotter_end")
    assert other.summary["pof"] == pytest.approx(exact(3000, 900), rel=0.001)
    assert has(other.notes.warnings, "is not the rule of AC 33.70-2")
    assert has((rule["input"] for rule in other.summary["basis"]), "another rule")


@pytest.mark.parametrize(("at_rest", "at_peak"), [(-400, -400), (0, -400), (0, 0)])
def test_a_peened_layer_in_a_table_is_named(at_rest, at_peak):
    rows = [
        f"{{point: {point}, depth: {depth} mm, stress: {load * fall + layer * (not depth)} MPa}}"
        for point, (load, layer) in enumerate([(0, at_rest), (900, at_peak)])
        for depth, fall in ((0, 1), (0.2, 0.95), (20, 0.4))
    ]
    analysis = analysis_of(SLOT, *PLAIN, HOLE, ONE, f"locations.0.mission=[{', '.join(rows)}]")
    assert has(analysis.notes.warnings, "as after peening") == bool(at_peak)
    assert has((rule["input"] for rule in analysis.understood["basis"]), "NOT MET") == bool(at_peak)


def two_kinds(first_credits):
    bolts = f"name: bolts, count: 40, diameter: 0.5 in, length: 1 in, credits: [{first_credits}]"
    vents = (
        f"name: vents, count: 60, diameter: 0.5 in, length: 0.5 in, locations: [{location(1300)}]"
    )
    return *PLAIN, ONE, "feature=null", f"features=[{{{bolts}}}, {{{vents}}}]", "target_risk=1e-5"


def test_each_kind_of_hole_meets_the_target_on_its_own():
    summary = run(SLOT, *two_kinds(f"{COOLED}, power_monitor")).summary
    each = exact(3000, 900, area=AREA / 30), exact(3000, 1300, area=0.02 * AREA, count=60)
    assert [own["pof"] for own in summary["feature_sets"]] == pytest.approx(each, rel=0.001)
    assert max(each) < summary["target_risk"] < summary["pof"] == pytest.approx(sum(each), rel=1e-3)
    assert summary["meets_target"] and summary["features"] == 100

    summary = run(SLOT, *two_kinds(VALIDATED)).summary
    assert [own["meets_target"] for own in summary["feature_sets"]] == [False, True]
    assert not summary["meets_target"]
    shown = [text for label, text in summary_rows(summary) if label == "Holes"]
    assert ["MISSES" in text for text in shown] == [True, False]


def test_the_resolved_deck_is_the_same_deck(tmp_path):
    deck, _ = read_deck(SLOT, two_kinds(VALIDATED))
    (tmp_path / "again.yaml").write_text(resolved_text(deck))
    assert resolved_text(read_deck(tmp_path / "again.yaml")[0]) == resolved_text(deck)


@pytest.mark.parametrize(
    ("given", "lacks"),
    [
        ("", "feature.diameter and feature.length"),
        (", diameter: 10 mm", "feature.length"),
        (", length: 30 mm", "feature.diameter"),
    ],
)
def test_a_deck_without_dimensions_is_on_the_safe_side(given, lacks):
    settings = *PLAIN, listed(location(900, width="30 mm"))
    result = run(SLOT, *settings, f"feature={{type: hole, count: 40{given}}}")
    assert has(result.notes.warnings, f"needs {lacks}.")
    assert result.summary["feature_sets"][0]["dimensions"] == "assumed"
    for diameter in (10,) if "diameter" in given else (10, 23, 60):
        real = f"feature={{type: hole, count: 40, diameter: {diameter} mm, length: 30 mm}}"
        assert result.summary["pof"] >= run(SLOT, *settings, real).summary["pof"]


@pytest.mark.parametrize(
    ("feature", "areas"),
    [("", (AREA, AREA)), ("", (0.2 * AREA, 0.8 * AREA)), (HOLE, (None, None)), (HOLE, (0.1, 0.1))],
    ids=["whole wall twice", "zones", "dimensions", "dimensions and zones"],
)
def test_a_curve_of_ones_own_goes_by_the_whole_wall(feature, areas):
    curve = "{smallest: 1 mil, exceedance: 5.0965e-6 /in^2, decay: 61.546 /in}"
    locations = [
        location(peak, more=f", area: {area} in^2" * bool(area))
        for peak, area in zip((900, 800), areas, strict=True)
    ]
    settings = feature or "feature={type: hole, count: 40}", f"anomalies={{equation: {curve}}}"
    summary = run(SLOT, *PLAIN, *settings, listed(*locations)).summary
    assert summary["pof"] == pytest.approx(exact(3000, 900), rel=0.001)


@pytest.mark.parametrize(("settings", "circular"), [((), "AC 33.70-5"), ((HOLE,), "AC 33.70-2")])
def test_each_rule_is_listed_with_its_paragraph(settings, circular):
    rules = analysis_of(SLOT, *settings).understood["basis"]
    assert all([*rule] == ["paragraph", "requirement", "input", "followed"] for rule in rules)
    assert {rule["paragraph"].split(",")[0] for rule in rules} == {circular}
    assert has((rule["input"] for rule in rules), "fpi_directed")

"""The effect of keys of the material and the crack model that no other test needs."""

import math

import pytest
from openpyxl import Workbook
from scipy.integrate import quad

from cracks import MATERIAL, PARIS, crack_run, mission, plate, settings
from support import CRACK, ROOT, run, values

PENNY = {"type": "embedded", "a": "1 mm", "aspect_ratio": 1}
CYCLE = {"min_stress": "0 MPa", "max_stress": "500 MPa"}
STEEP = CYCLE | {"gradient": "60 MPa/mm"}


def initial_k(result, tip="a"):
    """In MPa√m."""
    return values(result, f"history/k_{tip}")[0] / 1e6


def penny_k(stress, radius=1e-3):
    return 2 * stress * math.sqrt(radius / math.pi)


def test_without_the_stress_gradient_a_penny_feels_the_stress_at_its_centre():
    """A linear stress adds two thirds of its rise from the centre to the tip."""
    assert initial_k(crack_run(PENNY, STEEP)) == pytest.approx(penny_k(500 + 40), rel=1e-3)
    uniform = crack_run(PENNY, STEEP, fracture={"stress_gradient": False})
    assert initial_k(uniform) == pytest.approx(penny_k(500))
    critical = math.pi * (80 / 1000) ** 2
    life = 2 * (1e-3**-0.5 - critical**-0.5) / (1e-11 * penny_k(500, 1) ** 3)
    assert uniform.summary["life_cycles"] == pytest.approx(life, rel=1e-3)


def test_the_hottest_tensile_state_is_that_of_a_material_with_those_properties_throughout():
    load = {"mission": mission([0, 500, 100], temperatures=[20, 20, 520])}
    falling = [
        {"temperature": "20 degC", "value": "900 MPa"},
        {"temperature": "520 degC", "value": "550 MPa"},
    ]

    def life(strength, **options):
        material = MATERIAL | {"tensile": {"yield_strength": strength}}
        fracture = {"model": "irwin"} | options
        return crack_run(PENNY, load, material=material, fracture=fracture).summary["life_cycles"]

    cold = life({"value": "900 MPa"})
    hot = life({"value": "550 MPa"})
    assert hot < 0.99 * cold
    assert life({"table": falling}) == pytest.approx(cold, rel=1e-4)
    assert life({"table": falling}, tensile_state="hottest") == pytest.approx(hot, rel=1e-4)


def test_the_closure_constants_of_nasgro_at_a_negative_stress_ratio():
    alpha, stress_over_flow, spread, ratio = 1.5, 0.6, 0.8, -0.5
    growth = {"law": "nasgro", "C": 1e-8, "n": 3, "p": 1, "q": 0, "units": PARIS["units"]}
    growth |= {"threshold": "8 MPa*m^0.5", "spread_negative": spread}
    growth |= {"constraint": alpha, "stress_over_flow": stress_over_flow}
    a0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi / 2 * stress_over_flow) ** (
        1 / alpha
    )
    opening = a0 + (0.415 - 0.071 * alpha) * stress_over_flow * ratio
    threshold = 8 / ((1 - opening) / (1 - a0) / (1 - ratio)) ** (1 + spread * ratio)

    def rate(radius):
        peak = penny_k(500, radius)
        return 1e-11 * ((1 - opening) * peak) ** 3 * (1 - threshold / ((1 - ratio) * peak))

    exact = quad(lambda radius: 1 / rate(radius), 1e-3, math.pi * (80 / 1000) ** 2)[0]
    load = CYCLE | {"min_stress": "-250 MPa"}
    found = crack_run(PENNY, load, material=MATERIAL | {"growth": growth})
    assert found.summary["life_cycles"] == pytest.approx(exact, rel=1e-3)


def test_a_components_own_transition_temperature_shifts_the_toughness():
    toughness = (
        "material.toughness={table: [{temperature: 250 K, value: 40 MPa*m^0.5},"
        " {temperature: 450 K, value: 140 MPa*m^0.5}], fatt: {reference: 300 K, value: 360 K}}"
    )
    summary = run(CRACK, toughness, "load.temperature=420 K").summary
    assert summary["toughness_pa_sqrt_m"] == pytest.approx(90e6)  # 420 / 360 is 350 / 300


def test_a_users_factor_multiplies_the_gradient_term():
    row = {"aspect_ratio": 1, "y_a": 0.6, "y_c": 0.6, "y_gradient": 0.2, "f_gradient": 1.5}
    found = crack_run(PENNY, STEEP, fracture={"solutions": {"embedded": [row]}})
    stress = 500 * 0.6 + 2 * 60 * 0.2 * 1.5
    assert initial_k(found) == pytest.approx(stress * math.sqrt(math.pi * 1e-3))


def test_a_users_solution_for_a_surface_crack_gives_k_at_both_tips():
    solutions = {"surface": [{"aspect_ratio": 1, "y_a": 0.8, "y_c": 0.9}]}
    found = crack_run(PENNY | {"type": "surface"}, CYCLE, fracture={"solutions": solutions})
    nominal = 500 * math.sqrt(math.pi * 1e-3)
    assert [initial_k(found, tip) for tip in "ac"] == pytest.approx([0.8 * nominal, 0.9 * nominal])


def test_a_table_file_is_read_from_its_sheet_with_its_headings_and_units(tmp_path):
    book = Workbook()
    for sheet, toughness in ((book.active, "10"), (book.create_sheet("heat 2"), "1.100")):
        sheet.append(["T", "KQ", "value"])
        sheet.append([0, toughness, 5])
        sheet.append([200, "1.300", 6])
    book.save(tmp_path / "tests.xlsx")
    table = {
        "file": tmp_path / "tests.xlsx",
        "sheet": "heat 2",
        "columns": {"temperature": "T", "value": "KQ"},
        "units": {"temperature": "degC", "value": "MPa*mm^0.5"},
        "ignore": "value",
        "decimal": "comma",  # so that the points mark thousands
    }
    material = MATERIAL | {"toughness": {"table": table}}
    found = crack_run(PENNY, CYCLE | {"temperature": "100 degC"}, material=material)
    assert found.summary["toughness_pa_sqrt_m"] == pytest.approx(1200e6 * math.sqrt(1e-3))


def test_the_databank_finds_the_flaw_of_a_test_with_a_shape_a_gradient_and_a_section():
    load = CYCLE | {"gradient": "30 MPa/mm"}
    crack = {"type": "surface", "a": "0.5 mm", "aspect_ratio": 0.6}
    life = crack_run(crack, load, fracture={"plate": plate(6, 30)}).summary["life_cycles"]
    feature = load | plate(6, 30) | {"aspect_ratio": 0.6}
    tests = [feature | {"cycles": life * share} for share in (1, 0.7, 0.8, 1.2, 1.5)]
    keys = settings(material=MATERIAL, databank={"tests": tests, "part": feature})
    found = run(ROOT / "decks" / "databank.yaml", *keys)
    assert values(found, "databank/depth")[0] == pytest.approx(5e-4, rel=1e-3)

"""The effect of keys of safe life, retirement and usage that no other test needs."""

import math

import numpy as np
import pytest
from openpyxl import Workbook
from scipy import integrate, special

from cracks import MATERIAL, settings
from flying import CYCLES, SPEEDS, Part
from probfm.fracture.geometry.hole import bowie
from support import ROOT, run

RETIREMENT = ROOT / "decks" / "retirement.yaml"
TIMES = [600 * n for n in range(len(SPEEDS))]


def test_the_safe_life_follows_the_scatter_factor():
    """The factor spans 6σ. The mean of n tests is lowered by 3σ, and by 1.645σ / √n for 95%."""
    deck = ROOT / "testcases" / "safe-life-table-2.yaml"
    found = run(deck, "tests={finite: [8000, 12500]}", "scatter_factor=10").summary
    exact = 10000 / 10 ** ((3 + 1.645 / math.sqrt(2)) / 6)
    assert found["safe_life_cycles"] == pytest.approx(exact, rel=1e-4)


def test_two_cracks_at_a_hole_that_become_through_cracks_early():
    """Hill's model in inches and ksi: a/c stays 0.7 until 2c is 40% of the thickness."""
    hole = "hole={radius: 0.3 in, thickness: 0.75 in, cracks: 2, through_at: 0.4}"
    load = "loads=[{min_stress: 0 ksi, max_stress: 80 ksi}]"
    found = run(ROOT / "testcases" / "tf33.yaml", "study=null", hole, load).summary
    through = 0.35 * 0.4 * 0.75

    def k(a):
        shape = 1 if a >= through else special.ellipe(1 - 0.7**2)
        return 80 * math.sqrt(math.pi * a) / shape * bowie(a / 0.3, 0.0, 2)

    end = next(a for a in np.arange(0.01, 1, 1e-4) if k(a) >= 110)
    assert end > 1.1 * through
    life = integrate.quad(lambda a: k(a) ** -2.937 / 1.537e-10, 0.35 * 0.052, end, points=[through])
    assert found["life_cycles"] == pytest.approx(life[0], rel=1e-3)


def test_the_policies_keep_to_the_times_that_the_fleet_gives():
    common = "fleet.costs=null", "fleet.retire_at=9000 h", "inspection={interval: 10000}"

    def policies(*changes):
        rows = run(RETIREMENT, *common, "material.growth.scatter=1", *changes).summary["policies"]
        return {row["name"]: row for row in rows}

    free = policies()["risk"]["inspection_hours"]
    intervals = np.diff(free)
    assert intervals[1] < intervals[0]
    found = policies(
        "fleet.safe_life=7000",
        "fleet.first_inspection=3500 h",
        f"fleet.shortest_interval={intervals[:2].mean()} h",
    )
    assert found["safe_life"]["retirement_hours"] == pytest.approx(7000 / 2)
    assert found["fixed"]["inspection_hours"] == pytest.approx([3500, 5500, 7500])
    assert found["risk"]["ended_by"] == "shortest_interval"
    assert found["risk"]["retirement_hours"] == pytest.approx(free[1])


@pytest.fixture
def part(tmp_path):
    own = Part(tmp_path)
    own.fly("f.csv", TIMES, SPEEDS)
    return own


def test_a_constant_stress_and_walkers_exponent_weigh_each_cycle(part):
    found = part.feed("f.csv", "areas.0.stress.constant=100 MPa", "areas.0.initiation.gamma=0.8")
    exact = sum((900**0.2 * span**0.8 / 800) ** 6 for span in (800, 0.36 * 800))
    assert found["used"] == pytest.approx(exact)


def test_propagation_starts_at_the_initial_depth_and_ends_early_with_residual_stress(part):
    """K = (1.25 σ + 200 MPa) √a. The Paris law feels only its range, and fracture its peak."""
    rows = [
        {"depth": f"{a} m", "g": f"{1.25 * a**0.5} m^0.5", "k_add": f"{200 * a**0.5} MPa*m^0.5"}
        for a in (1e-4, 0.04)
    ]
    propagation = {"initial_depth": "1 mm", "geometry": rows}
    found = part.feed("f.csv", *settings(material=MATERIAL, **{"areas.0.propagation": propagation}))
    exact = 2 * (1e-3**-0.5 - 1200 / 80) / (1e-11 * 1000**3)
    assert found["areas"][0]["propagation_cycles"] == pytest.approx(exact, rel=1e-4)


def test_a_log_is_read_from_its_sheet_with_the_decks_units_and_decimal_mark(part):
    book = Workbook()
    for sheet, share in ((book.active, 0.5), (book.create_sheet("engine 2"), 1)):
        sheet.append(["time", "speed", "flight"])
        for row, speed in enumerate(SPEEDS):
            sheet.append([10 * row, f"{share * speed / 1000:.3f}", row])
    book.save(part.folder / "log.xlsx")
    found = part.feed(
        "log.xlsx",
        "flights.sheet=engine 2",
        "flights.units={time: min, speed: rpm}",
        "flights.decimal=comma",  # so that the points mark thousands
        "flights.ignore=flight",
    )
    assert (found["flights"], found["flight_hours"]) == (1, pytest.approx(1))
    assert found["used"] == pytest.approx(CYCLES)


def test_a_step_up_to_the_longest_is_no_hole_in_the_record(part):
    time = np.r_[0:1000:10, 1150:3601:10]
    part.fly("gap.csv", time, np.interp(time, TIMES, SPEEDS))
    assert part.feed("gap.csv")["flagged_flights"]
    found = part.feed("gap.csv", "serial=2", "flights.longest_step=200 s")
    assert (found["flagged_flights"], found["used"]) == ([], pytest.approx(CYCLES))


@pytest.mark.parametrize(("tolerance", "is_flagged"), [(0.04, True), (0.06, False)])
def test_two_related_signals_may_differ_by_the_tolerance(part, tolerance, is_flagged):
    """They differ by 850 rpm, which is 5% of the range from min to max."""
    part.write("two.csv", "time [s],speed [rpm],other [rpm]", TIMES, SPEEDS, np.add(SPEEDS, 850))
    table = [{"given": speed, "expected": speed} for speed in ("0 rpm", "17000 rpm")]
    limits = {"min": "0 rpm", "max": "17000 rpm"}
    related = {"signal": "other", "table": table, "tolerance": tolerance}
    signals = [limits | {"name": "speed", "related": related}, limits | {"name": "other"}]
    found = part.feed("two.csv", *settings(signals=signals))
    assert bool(found["flagged_flights"]) == is_flagged

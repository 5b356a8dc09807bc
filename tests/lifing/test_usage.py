import json
import math
import signal
import sqlite3

import numpy as np
import pytest

from probfm.lifing.response import Metal, with_metals
from support import ROOT, command, refusal, run, values

EXAMPLE = ROOT / "decks" / "usage.yaml"
DECK = """
format: 1
analysis: usage
serial: A1
accounts: accounts
flights: {files: "*.csv"}
signals:
  - {name: speed, min: 0 rpm, max: 12000 rpm, rate: 200 rpm/s, related: {signal: other,
     table: [{given: 0 rpm, expected: 0 rpm}, {given: 6000 rpm, expected: 12000 rpm}]}}
  - {name: other, min: 0 rpm, max: 6000 rpm}
  - {name: air, min: 0 degC, max: 600 degC}
material:
  toughness: {value: 80 MPa*m^0.5}
  growth: {law: walker, C: 1e-8, m: 3, gamma: 0.7, units: {rate: mm, stress_intensity: MPa*m^0.5}}
areas:
  - name: bore
    temperature: air
    stress: {speeds: {signal: speed, stress: 800 MPa, at: 10000 rpm}}
    reference: {min_stress: 0 MPa, max_stress: 800 MPa, temperature: 300 degC}
    initiation: {life: 1000, exponent: 5,
      strength: {table: [{temperature: 0 degC, value: 900 MPa}, {temperature: 500 degC, value: 650 MPa}]}}
    propagation: {geometry: [{depth: 0.1 mm, g: 0.0125 m^0.5}, {depth: 40 mm, g: 0.25 m^0.5}]}
    exchange_rates: {initiation: 2, propagation: 5}
"""
CRITICAL = (80 / (1.25 * 800)) ** 2
PROPAGATION = 2 * (0.0004**-0.5 - CRITICAL**-0.5) / (1e-11 * (1.25 * 800) ** 3)


@pytest.fixture
def deck(tmp_path):
    (tmp_path / "deck.yaml").write_text(DECK)
    return tmp_path / "deck.yaml"


def fly(deck, name="f1", speeds=(0, 10000, 0), air=300, harm=None):
    """An hour, with a reading every second."""
    time = np.arange(3601.0)
    speed = np.interp(time, np.linspace(0, 3600, len(speeds)), speeds)
    table = np.column_stack([time, speed, speed / 2, air + 0 * time])
    if harm:
        table[harm[0]] = harm[1]
    heading = "time [s],speed [rpm],other [rpm],air [degC]"
    np.savetxt(deck.parent / f"{name}.csv", table, "%.10g", ",", header=heading, comments="")


def area(deck, *settings):
    return run(deck, "accounts=null", *settings).summary["areas"][0]


@pytest.mark.parametrize(("opening", "regime"), [(0, "initiation"), (3000, "propagation")])
def test_the_reference_cycle_costs_exactly_1(deck, opening, regime):
    fly(deck)
    found = area(deck, f"areas.0.used_cycles={opening}")
    assert (found["used_cycles"] - opening, found["regime"]) == (
        pytest.approx(1, abs=1e-12),
        regime,
    )


def test_minor_cycles_temperature_and_the_hours_left(deck):
    fly(deck, speeds=(0, 10000, 5000, 10000, 0), air=400)
    first = (750 / 700) ** 5 * (1 + 0.75 ** (0.5 * 5))
    second, limit = 1 + 0.75 ** (0.7 * 3), 2 / 3 * (1000 + PROPAGATION)
    found = area(deck)
    assert (found["beta_initiation"], found["beta_propagation"]) == pytest.approx((first, second))
    assert found["released_cycles"] == pytest.approx(limit, rel=1e-5)
    assert found["remaining_hours"] == pytest.approx(
        1000 / first - 1 + (limit - 1000) / second, rel=1e-5
    )
    assert found["gain"] == pytest.approx((limit - 1000) / second / (1000 / first), rel=1e-5)
    assert area(deck, "areas.0.used_cycles=1000")["used_cycles"] == pytest.approx(1000 + second)
    assert area(deck, "areas.0.initiation.endurance=0.95")["used_cycles"] == pytest.approx(
        (750 / 700) ** 5
    )


def test_fe_results_and_a_test_give_the_same_geometry(deck):
    """K* = 1000 √a, and a tenth of the stress is relaxed, so K runs from −0.1 K* to 0.9 K*."""
    fly(deck)
    stresses = "elastic_stress: 800 MPa, plastic_stress: 720 MPa"
    rows = ", ".join(
        f"{{depth: {a} m, k: {1000 * a**0.5} MPa*m^0.5, {stresses}}}" for a in (0, 1e-4, 0.04)
    )
    rate = 1e-11 * (1000 * 0.9**0.3) ** 3
    life = 2 * (0.0004**-0.5 - 0.9 * CRITICAL**-0.5) / rate
    assert area(deck, f"areas.0.propagation={{from_fe: [{rows}]}}")[
        "propagation_cycles"
    ] == pytest.approx(life, rel=1e-4)
    growth = ", ".join(
        f"{{depth: {a} m, cycles: {2 * (3e-4**-0.5 - a**-0.5) / rate}}}"
        for a in np.geomspace(3e-4, 0.01, 30)
    )
    test = f"{{growth: [{growth}], stress_ratio: {-1 / 9}, temperature: 300 degC, stresses: [{{depth: 0 mm, {stresses}}}, {{depth: 40 mm, {stresses}}}]}}"
    assert area(deck, f"areas.0.propagation={{from_test: {test}}}")[
        "propagation_cycles"
    ] == pytest.approx(life, rel=1e-3)


def test_metal_lags_a_ramp_as_in_closed_form():
    time = np.array([0, 1, 50, 400.0])
    found = with_metals(time, 300 + time[:, None], [Metal({0: 1.0}, 100, 250)])[:, 1]
    assert found == pytest.approx(300 + time - 100 + 50 * np.exp(-time / 100))


def test_thermal_stress_adds_to_that_of_speed(deck):
    fly(deck)
    metal = "metals=[{name: hub, follows: {air: 1}, time_constant: 1e6 h, start: 200 degC}]"
    found = area(deck, metal, "areas.0.stress.thermal={hot: air, cold: hub, stress: 0.5 MPa/degF}")
    assert found["used_cycles"] == pytest.approx((890 / 800) ** 5, rel=1e-5)


@pytest.mark.parametrize(
    ("harm", "status", "cycles"),
    [
        ((np.s_[500, 1], 99999), "interpolated", 1),
        ((np.s_[500, 1], 3500), "interpolated", 1),
        ((np.s_[500:503, 1:], math.nan), "interpolated", 1),
        ((np.s_[1500:2000, 1], math.nan), "substituted", 1),
        ((np.s_[1500:2000, 2], math.nan), "clean", 1),
        ((np.s_[1500:2000, 2], 100), "estimated", 2),
        ((np.s_[1500:2000, 1:3], math.nan), "estimated", 2),
        ((np.s_[:, 3], -200), "estimated", 2),
        ((np.s_[1800:, 0], np.arange(1801) + 3600), "estimated", 3),
    ],
    ids=["range", "rate", "drop-out", "long", "spare", "cross", "both", "no substitute", "hole"],
)
def test_faulty_signals(deck, harm, status, cycles):
    fly(deck, harm=harm)
    summary = run(deck).summary
    assert summary["flights_by_status"][status] == 1
    assert summary["areas"][0]["used_cycles"] == pytest.approx(cycles)
    assert len(summary["flagged_flights"]) == (status == "estimated")


def test_flights_singly_or_together_give_the_same_account(tmp_path):
    opening = "areas.1.used_cycles=5997"
    together = run(EXAMPLE, opening, f"accounts={tmp_path}/one")
    for number in [1, 2, 2, 3, 1, 4, 5, 6, 7, 8]:
        singly = run(
            EXAMPLE,
            opening,
            f"accounts={tmp_path}/two",
            f"flights.files=flights/synthetic-{number}.csv",
        )
    assert singly.summary["areas"] == together.summary["areas"]
    assert together.summary["areas"][1]["regime"] == "propagation"
    assert (values(singly, "areas/1/used") == values(together, "areas/1/used")).all()
    assert "synthetic" in together.notes.assumptions[0]


def test_a_flight_counts_once_under_any_name_and_for_each_part(deck):
    fly(deck)
    run(deck)
    text = (deck.parent / "f1.csv").read_text().replace(",", ";").replace(".", ",")
    (deck.parent / "copy.csv").write_text(text, "utf-16")
    summary = run(deck, "serial=a1").summary
    assert (summary["flights"], summary["new_flights"], summary["known_flights"]) == (1, 0, 2)
    assert run(deck, "serial=A2").summary["new_flights"] == 1


def test_named_flights_count_by_name(deck, probfm):
    rows = [
        f"{name},{t},{s},{s / 2},300"
        for name in ("007", "7")
        for t, s in ((0, 0), (60, 1e4), (120, 0))
    ]
    log = deck.parent / "log.csv"
    log.write_text("\n".join(["Flight,time [s],speed [rpm],other [rpm],air [degC]", *rows]))
    assert run(deck).summary["areas"][0]["used_cycles"] == pytest.approx(2)
    log.write_text(log.read_text().replace("120", "130"))
    assert "flight 007 is in the account with other readings" in probfm("run", deck).stderr


@pytest.mark.parametrize(
    ("flight", "setting", "message"),
    [
        (
            {"harm": (np.s_[900, 0], 10)},
            "title=x",
            "f3.csv:902: time stands still or runs backwards",
        ),
        ({"air": 550}, "title=x", "outside the tables"),
        ({}, "areas.0.initiation.life=-5", "must be from"),
        ({}, "areas.0.name=rim", "has the areas bore"),
        ({}, "flights.files=none*.csv", "no file matches"),
    ],
)
def test_bad_input_leaves_the_accounts_untouched(deck, probfm, flight, setting, message):
    fly(deck)
    run(deck)
    before = (deck.parent / "accounts").read_bytes()
    fly(deck, "f2", (0, 9000, 0))
    assert probfm("check", deck).exit_code == 0
    fly(deck, "f3", (0, 8000, 0), **flight)
    for verb in ("check", "run"):
        done = probfm(verb, deck, "--set", setting)
        assert (done.exit_code, message in done.stderr) == (2, True)
    assert (deck.parent / "accounts").read_bytes() == before


def test_the_accounts_are_never_taken_for_another_file(deck, probfm):
    fly(deck)
    assert "would replace an input" in probfm("run", deck, "-o", "accounts").stderr
    sqlite3.connect(deck.parent / "other").execute("CREATE TABLE t (x)").connection.close()
    for name in ("other", "f1.csv"):
        before = (deck.parent / name).read_bytes()
        assert probfm("run", deck, f"--set=accounts={name}").exit_code == 2
        assert (deck.parent / name).read_bytes() == before


KILLED = """
import os, probfm.io.accounts as a, probfm.cli.app as app
add = a.Account.add
def add_and_die(self, *entry):
    self.database.execute("PRAGMA cache_size = 0")  # so that the file itself is half written
    add(self, *entry)
    if entry[0].name == "f3": os.kill(os.getpid(), 9)
a.Account.add = add_and_die
app.main()
"""


def test_a_killed_update_is_undone(deck, probfm):
    fly(deck)
    run(deck)
    fly(deck, "f2", (0, 9000, 0))
    fly(deck, "f3", (0, 8000, 0))
    assert (
        command("run", deck, cwd=deck.parent, program=("-c", KILLED)).returncode == -signal.SIGKILL
    )
    summary = json.loads(probfm("run", deck, "--json").stdout)
    assert (summary["new_flights"], summary["areas"][0]) == (2, area(deck))


def test_an_expired_part_misses(deck, probfm):
    fly(deck)
    done = probfm("run", deck, "--fail-on-miss", "--set=areas.0.used_cycles=1e5")
    assert (done.exit_code, "LIFE EXPIRED" in done.stdout) == (1, True)


def test_names_are_checked(deck):
    fly(deck)
    assert "did you mean 'speed'" in refusal(deck, "areas.0.stress.speeds.signal=sped")
    assert "is not a temperature" in refusal(deck, "areas.0.temperature=speed")

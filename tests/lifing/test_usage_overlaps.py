"""A flight counts once, and two flights count twice."""

import numpy as np
import pytest

from flying import CYCLES, SPEEDS, Part, measured, stamps
from probfm.io import stored_traces
from probfm.lifing.recording import overlaps
from probfm.lifing.recording.traces import Clock, Trace, rounding_of

TIME = 600 * np.arange(7)


@pytest.fixture
def part(tmp_path):
    return Part(tmp_path)


@pytest.mark.parametrize("other", ["hours", "shifted", "named", "first-half"])
@pytest.mark.parametrize("order", ["f1.csv, {}.csv", "{}.csv, f1.csv"])
def test_a_flight_exported_again_counts_once(part, other, order):
    for _ in range(2):
        found = part.feed(order.format(other))
        assert (found["flights"], found["used"]) == (1, pytest.approx(CYCLES, rel=1e-12))
    assert found["new_flights"] == 0


def test_editing_the_signals_books_nothing(tmp_path):
    part = Part(tmp_path, "usage-signals-edit-books-twice")
    for deck in ("u.yaml", "added.yaml", "reordered.yaml", "u.yaml"):
        found = part.feed("f1.csv", deck=deck)
        assert (found["flights"], found["used"], found["said"]) == (1, pytest.approx(CYCLES), "")


EXPORTS = {
    "percent": lambda t, s: ("time [s],speed [%]", t, np.round(s / 150, 1)),
    "hertz": lambda t, s: ("speed [Hz],time [min]", np.round(s / 60, 2), np.round(t / 60 + 7, 3)),
    "hours": lambda t, s: ("time [h],speed [rpm]", np.round(t / 3600, 4), s),
    "coarse hours": lambda t, s: ("time [h],speed [rpm]", np.round(t / 3600, 3), s),
    "tens": lambda t, s: ("time [s],speed [rpm]", t, np.round(s, -1)),
    "digits": lambda t, s: ("time [s],speed [rpm]", t, [f"{x:.3g}" for x in s]),
    "stamps": lambda t, s: ("time,speed [rpm]", stamps("2024-03-01T23:50:00", t), s),
    "thinned": lambda t, s: ("time [s],speed [rpm]", t[3::10] - 3, s[3::10]),
    "finer": lambda t, s: ("time [s],speed [rpm]", (h := np.arange(3601) / 2), np.interp(h, t, s)),
    "trimmed": lambda t, s: ("time [s],speed [rpm]", t[:-25], s[15:-10]),
    "start": lambda t, s: ("time [s],speed [rpm]", t[:700], s[:700]),
    "end": lambda t, s: ("time [s],speed [rpm]", t[:-700], s[700:]),
    "middle": lambda t, s: ("time [s],speed [rpm]", t[:400], s[700:1100]),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_a_measured_flight_is_known_in_any_export_and_its_like_is_not(part, export):
    full, (time, speed) = "signals.0.full_speed=15000 rpm", measured(1)
    part.fly("a.csv", time, speed)
    part.write("b.csv", *EXPORTS[export](time, speed))
    alone = part.feed("a.csv", full)["used"]
    found = part.feed("b.csv", full)
    assert (found["flights"], found["used"]) == (1, pytest.approx(alone))
    assert "a (no. 1)" in found["said"]
    found = part.feed("b.csv, a.csv", full, "serial=2")
    assert (found["flights"], found["used"]) == (1, pytest.approx(alone, rel=0.02))
    noise = np.rint(speed * 0.003 * np.random.default_rng(0).standard_normal(len(time)))
    part.write("c.csv", *EXPORTS[export](time, speed + noise))
    assert part.feed("a.csv, c.csv", full, "serial=3")["flights"] == 2


def test_flights_that_differ_by_one_rpm_or_one_second_are_two(part):
    part.fly("a.csv", TIME, np.add(SPEEDS, [0, 0, 1, 0, 0, 0, 0]))
    part.fly("b.csv", [0, 30, 3000, 3060], [0, 15000, 15000, 0])
    part.fly("c.csv", [0, 30, 3000, 3060], [0, 15100, 15100, 0])
    part.fly("d.csv", [0, 31, 3000, 3060], [0, 15000, 15000, 0])
    assert part.feed("f1.csv, a.csv, b.csv, c.csv, d.csv")["flights"] == 5


def test_a_piece_that_was_known_once_stays_known(part):
    time, speed = measured(2)
    part.fly("whole.csv", time, speed)
    assert (
        part.feed(f"whole.csv, {part.fly('piece.csv', time[:99], speed[800:899])}")["flights"] == 1
    )
    part.fly("later.csv", np.concatenate([TIME + 1e5 * n for n in range(25)]), SPEEDS * 25)
    assert part.feed("later.csv, piece.csv")["flights"] == 26


def test_two_downloads_that_overlap_are_joined(part):
    time, speed = measured(2)
    whole = part.feed(part.fly("whole.csv", time, speed), "serial=2")
    part.fly("a.csv", time[:1100], speed[:1100])
    part.fly("b.csv", time[:-800], speed[800:])
    for files in ("a.csv, b.csv", "b.csv, a.csv, whole.csv"):
        found = part.feed(files)
        assert (found["flights"], found["flagged_flights"], found["flight_hours"]) == (1, [], 0.5)
        assert found["used"] == pytest.approx(whole["used"], rel=1e-4)


@pytest.mark.parametrize("pause", [1, 50000])
@pytest.mark.parametrize("log_first", [False, True])
def test_a_longer_log_that_holds_booked_flights(part, pause, log_first):
    flights = [measured(seed) for seed in range(3)]
    files = [part.fly(f"{n}.csv", *flight) for n, flight in enumerate(flights)]
    each = part.feed(", ".join(files), "serial=2")["used"]
    time = np.concatenate([t + n * (1800 + pause) for n, (t, _) in enumerate(flights)])
    part.fly("log.csv", time, np.concatenate([speed for _, speed in flights]))
    found = part.feed("log.csv, 1.csv, 2.csv" if log_first else "1.csv, 2.csv, log.csv")
    assert found["used"] == pytest.approx(each, rel=1e-6)
    assert part.feed(", ".join(["log.csv", *files]))["used"] == found["used"]


@pytest.mark.parametrize(
    ("heading", "column"),
    [
        ("time", lambda n: stamps(f"2024-03-01T1{2 * n}:00:00", TIME)),
        ("time", lambda n: stamps(f"2024-03-0{n + 1}T10:00:00", TIME, "")),
        ("time", lambda n: [s[11:] for s in stamps(f"2024-03-01T1{2 * n}:00:00", TIME, "")]),
        ("time [s]", lambda n: TIME + 1_700_000_000 + 7200 * n),
        ("date,time [s]", lambda n: [f"2024-03-0{n + 1},{s}" for s in TIME]),
        ("flight,time [s]", lambda n: [f"T{n},{s}" for s in TIME]),
        ("flight,time", lambda n: [f"7,{s}" for s in stamps(f"2024-03-0{n + 1}T10:00", TIME)]),
    ],
    ids=["hours", "days", "clock", "unix", "date", "label", "daily label"],
)
def test_cycles_that_truly_repeat_each_count(part, heading, column):
    files = [part.write(f"{n}.csv", f"{heading},speed [rpm]", column(n), SPEEDS) for n in range(3)]
    found = part.feed(", ".join(["f1.csv", *files]))
    assert found["used"] == pytest.approx(3 * CYCLES)
    assert "are booked although they repeat" in found["said"]
    assert part.feed(", ".join(files[::-1]))["new_flights"] == 0


def test_a_growing_log_of_equal_cycles(part):
    for origin, count in enumerate((5, 5, 8)):
        time = np.concatenate([TIME + 1e5 * n + origin for n in range(count)])
        assert part.feed(part.fly(f"{origin}.csv", time, SPEEDS * count))["flights"] == count


def test_the_user_overrules(part):
    assert "flights.separate" in part.feed("f1.csv, shifted.csv")["said"]
    for setting in (["flights.separate=shift*"], ["flights.separate=shifted.csv"], []):
        assert part.feed("f1.csv, shifted.csv", *setting)["used"] == pytest.approx(2 * CYCLES)


def test_equal_files_of_one_name_are_not_merged_in_silence(part):
    (part.folder / "more").mkdir()
    found = part.feed(f"f1.csv, {part.fly('more/f1.csv', TIME, SPEEDS)}")
    assert (found["flights"], "f1.csv: has the readings of" in found["said"]) == (1, True)


def test_a_file_that_is_written_again_with_a_later_cycle(part):
    part.feed(part.fly("f.csv", TIME, SPEEDS))
    part.fly("f.csv", TIME + 4000, SPEEDS)
    assert "f: is f (no. 1), by the same readings" in part.feed("f.csv")["said"]
    assert [part.feed("f.csv", "flights.separate=f")["flights"] for _ in range(2)] == [2, 2]


def test_stamps_decide_on_means_and_warn_of_other_readings(part):
    time, speed = measured(3)
    when, means = stamps("2024-03-01T10:00:00", time), speed[:-1].reshape(-1, 10).mean(axis=1)
    part.write("a.csv", "time,speed [rpm]", when, speed)
    part.write("b.csv", "time,speed [rpm]", when[:-1:10], means)
    part.write("c.csv", "time,speed [rpm]", when, measured(4)[1])
    assert part.feed("a.csv, b.csv")["flights"] == 1
    found = part.feed("c.csv")
    assert (found["flights"], "its stamps overlap those of a" in found["said"]) == (2, True)
    found = part.feed(f"a.csv, {part.fly('d.csv', time[:-1:10], means)}", "serial=2")
    assert (found["flights"], "at another sampling rate" in found["said"]) == (2, True)


def test_a_file_that_is_read_otherwise_stands_as_charged(part):
    part.write("f.csv", "time [s],speed [%]", TIME, np.divide(SPEEDS, 150))
    part.feed("f.csv", "signals.0.full_speed=15000 rpm")
    found = part.feed("f.csv", "signals.0.full_speed=16000 rpm")
    assert (found["used"], "reads otherwise" in found["said"]) == (pytest.approx(CYCLES), True)


def test_the_comparisons_for_a_flight_do_not_grow_with_the_account(part, monkeypatch):
    compared, find = [], overlaps.find_overlap
    monkeypatch.setattr(overlaps, "find_overlap", lambda *own: compared.append(1) or find(*own))
    labels, speeds = np.repeat(np.arange(120), 7), np.tile(SPEEDS, 120)
    for name, rows in (("a.csv", np.s_[:700]), ("b.csv", np.s_[700:])):
        heading = "flight,time [s],speed [rpm]"
        part.write(name, heading, labels[rows], np.tile(TIME, 120)[rows], speeds[rows])
    assert part.feed("a.csv, b.csv")["flights"] == 120
    assert 20 <= len(compared) <= 20 * 12


@pytest.mark.parametrize("size", [0.09, 3.0, 15000.0])
@pytest.mark.parametrize("digits", [3, 6])
def test_the_rounding_of_a_column(size, digits):
    values = np.round(np.random.default_rng(0).uniform(0, size, 300), digits)
    assert rounding_of(values) == pytest.approx(10.0**-digits)


def test_readings_come_back_from_the_account():
    time, speed = measured(5)
    readings = {"speed": speed, "air": np.where(time % 7, -speed / 3, np.nan), "none": 0 * speed}
    trace = Trace(1.7e9 + time / 8, readings, {"speed": 1.0}, 0.001, "speed", 30.0, Clock.UTC)
    back = stored_traces.unpack(stored_traces.pack(trace))
    assert np.abs(back.time - trace.time).max() < 1e-6
    for name, column in readings.items():
        assert back.readings[name] == pytest.approx(column, abs=0.08, nan_ok=True)

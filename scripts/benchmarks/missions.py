"""How a whole run scales with the number of points in its mission."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from benchmarks.measure import RING, ROOT, command, row
from probfm.fea.ring import Ring
from probfm.numerics.arrays import Floats
from ring_model import ring_mesh

_STEPS = (20, 200)
_POINTS = (1_000, 10_000)
_MOST_RATIO = 13
_DEPTHS = np.array([0, 0.25, 0.5, 1, 2, 4, 8, 16, 40, 162])  # mm
_PLATE = "{thickness: 162 mm, width: 25 mm}"

# Shares of a flight's time, and of the full load: taxi, take-off, climb, cruise, descent, reverse.
_PROFILE = (
    (0, 0.03, 0.08, 0.1, 0.2, 0.3, 0.7, 0.8, 0.9, 0.93, 0.97, 1),
    (0, 0.3, 0.3, 0.92, 0.85, 0.7, 0.7, 0.4, 0.45, 0.8, 0.3, 0),
)


class Flight(NamedTuple):
    """The load and the temperature at each point, as shares of their full values."""

    spin: Floats
    temperature: Floats  # of the bulk, which lags far behind
    shock: Floats  # by which the skin is hotter than that


def _flight(points: int, roughness: float) -> Flight:
    """A flight with random gusts, in which about three points in ten are peaks."""
    profile = np.interp(np.linspace(0, 1, points), *_PROFILE)
    gusts = lfilter([1], [1, -0.6], np.random.default_rng(1).normal(0, roughness, points))
    spin = (profile + gusts * (profile > 0)).clip(0, 1)
    lag = 20 / points
    temperature = lfilter([lag], [1, lag - 1], spin)
    return Flight(spin, temperature, lfilter([0.2], [1, -0.8], spin) - temperature)


def _write_table(folder: Path, flight: Flight) -> Path:
    spin, temperature, shock = (values[:, None] for values in flight)
    stress = spin * (350 + 550 * np.exp(-_DEPTHS / 6))
    stress += 40 * temperature * (1 - _DEPTHS / 80) - 150 * shock * np.exp(-_DEPTHS / 2)
    columns = np.broadcast_arrays(
        np.arange(len(spin))[:, None], 20 + 550 * temperature, _DEPTHS, stress
    )
    table = np.stack(columns, axis=-1).reshape(-1, 4)
    path = folder / "mission.csv"
    heading = "time [s],temperature [degC],depth [mm],stress [MPa]"
    np.savetxt(path, table, ["%d", "%.1f", "%g", "%.2f"], ",", header=heading, comments="")
    return path


def _write_ring(folder: Path, factors: Floats, divisions: tuple[int, int]) -> list[str]:
    """Each row of `factors` scales the ring's spin and two thermal fields at one step."""
    points, elements = ring_mesh("quad8", divisions)
    x = points[:, 0]
    y = points[:, 1]
    radial, hoop = Ring(0.1, 1, 0.3, 7824, 0.285, 50, None, 0).stresses(x / 1e3)
    across = np.cos(2 * np.pi * y / 300)
    near_bore = np.exp((100 - x) / 150)
    rows = [
        np.column_stack(
            [
                np.arange(len(x)) + 1,
                0 * x + step,
                x,
                y,
                spin * radial / 1e6,
                0 * x,
                spin * hoop / 1e6 + 60 * bore * near_bore + 30 * faces * across,
                0 * x,
                150 - 60 * bore * near_bore - 30 * faces * across,
            ]
        )
        for step, (spin, bore, faces) in enumerate(factors, 1)
    ]
    stress = folder / "stress.csv"
    mesh = folder / "elements.csv"
    heading = "node,step,x,y,sxx,syy,szz,sxy,temperature"
    np.savetxt(stress, np.vstack(rows), "%.7g", ",", header=heading, comments="")
    heading = ",".join(["element", *(f"n{node}" for node in range(1, 9))])
    table = np.column_stack([np.arange(len(elements)), elements]) + 1
    np.savetxt(mesh, table, "%d", ",", header=heading, comments="")
    return [f"component.fe.file={stress}", f"component.fe.mesh={mesh}"]


def _random_steps() -> None:
    """Time two FE missions of random steps, with lives that hold the same number of steps.

    About as many flaws then fail in both.
    """
    times = []
    for steps in _STEPS:
        with tempfile.TemporaryDirectory() as folder:
            factors = np.random.default_rng(1).uniform([0.2, -1, -1], [1, 1, 1], (steps, 3))
            factors[:2] = [0, 0, 0], [1, 1, 0]
            settings = _write_ring(Path(folder), factors, (24, 6))
            settings += ["sampling={samples: 1e5}", f"cycles={100_000 // steps}"]
            run = command("run", RING, *settings)
        times.append(run["wall"])
        row(
            f"{steps} steps, {run['voxels']:,} voxels, {run['failures']:,} failures", times[-1], "s"
        )
    row("  the longer over the shorter", times[1] / times[0], "times", most=10)


def _crack(folder: Path, flight: Flight) -> tuple[Path, list[str]]:
    return ROOT / "testcases" / "crack-table-6-5.yaml", [
        "crack={type: surface, a: 0.4 mm, aspect_ratio: 1}",
        f"load={{mission: {_write_table(folder, flight)}}}",
        f"material={ROOT / 'testcases' / 'materials' / 'slot-alloy.yaml'}",
        f"fracture.plate={_PLATE}",
    ]


def _surface(folder: Path, flight: Flight) -> tuple[Path, list[str]]:
    location = f"{{crack: surface, mission: {_write_table(folder, flight)}, plate: {_PLATE}}}"
    settings = [f"locations=[{location}]", "fracture.shakedown=false"]
    return ROOT / "testcases" / "slot-surface.yaml", settings


def _volume(folder: Path, flight: Flight) -> tuple[Path, list[str]]:
    """A volume deck with fixed samples, since the riskier, longer mission would take more."""
    settings = _write_ring(folder, np.column_stack(flight), (4, 1))
    return RING, [*settings, "sampling={samples: 5e3}", "cycles=3000"]


def _compare(
    name: str, write: Callable[[Path, Flight], tuple[Path, list[str]]], roughness: float = 0.04
) -> None:
    runs = []
    for points in _POINTS:
        with tempfile.TemporaryDirectory() as folder:
            deck, settings = write(Path(folder), _flight(points, roughness))
            runs.append(command("run", deck, *settings))
        row(f"{name}, {points:,} points, {runs[-1]['megabytes']:.0f} MB", runs[-1]["wall"], "s")
    for measure, key in (("time", "wall"), ("peak memory", "megabytes")):
        ratio = runs[1][key] / runs[0][key]
        row(f"  the longer over the shorter, in {measure}", ratio, "times", most=_MOST_RATIO)


def long_mission() -> None:
    _random_steps()
    _compare("crack, rough", _crack)
    _compare("surface, rough", _surface)
    _compare("surface, steady cruise", _surface, roughness=0.0)
    _compare("volume, rough", _volume)

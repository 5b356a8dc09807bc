"""What many tests share."""

import json
import os
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import numba
import pytest

import key_coverage
from probfm.analyses.fe.loading import read_fe
from probfm.analyses.interface import carry_out
from probfm.analyses.prepare import prepare
from probfm.compute.engine import Engine
from probfm.errors import InputError
from probfm.io.deck.reader import read_deck
from probfm.io.result import Notes
from rotors import COARSE_ROTOR

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
BIN = Path(sys.executable).parent
FORMAT_1 = DATA / "format-1"
SHIPPED = sorted([*ROOT.glob("decks/*.yaml"), *ROOT.glob("testcases/*.yaml")])

RING = ROOT / "testcases" / "ring-bulk.yaml"
RING_FRD = ROOT / "testcases" / "ring-frd.yaml"
RING_SURFACES = ROOT / "testcases" / "ring-surfaces.yaml"
CRACK = ROOT / "testcases" / "crack-table-6-5.yaml"
DISK = ROOT / "decks" / "disk.yaml"
SECTOR = ROOT / "decks" / "sector.yaml"
DUTY = ROOT / "decks" / "disk-duty.yaml"
TABULATED = ROOT / "decks" / "disk-transient.yaml"
ULTRASONIC = ROOT / "testcases" / "ring-ultrasonic.yaml"
RARE = ROOT / "testcases" / "ring-rare.yaml"
SLOT = ROOT / "testcases" / "slot-surface.yaml"
EDGE = ROOT / "testcases" / "slot-edge.yaml"

_UNITS = "units: {rate: mm, stress_intensity: MPa*m^0.5}"
LAWS = {
    "plateau": f"{{law: paris, C: 1.5e-7, m: 2.2, plateau: 25 MPa*m^0.5, {_UNITS}}}",
    "walker": f"{{law: walker, C: 1.5e-7, m: 2.2, gamma: 0.6, gamma_negative: 0.1, {_UNITS}}}",
    "sigmoidal": "{law: sigmoidal, B: -13, P: 1.26, Q: 0.76, D: -1.12, threshold: 9 MPa*m^0.5,"
    " critical: 65 MPa*m^0.5, gamma: 0.6, gamma_negative: 0.2, units: {rate: in}}",
    "nasgro": "{law: nasgro, C: 3e-7, n: 2.2, p: 0.5, q: 0.5, threshold: 8 MPa*m^0.5,"
    f" critical: 70 MPa*m^0.5, spread: 1.5, {_UNITS}}}",
    "table": "{law: table, curves: [{delta_k: 8 MPa*m^0.5, rate: 1e-7 mm},"
    " {delta_k: 12 MPa*m^0.5, rate: 3e-5 mm}, {delta_k: 40 MPa*m^0.5, rate: 6e-4 mm},"
    " {delta_k: 60 MPa*m^0.5, rate: 5e-3 mm}]}",
}
COARSE = "component.voxels={size: 30 mm, tolerance: 0.02}"
TENSILE = (
    "material.tensile={yield_strength: {value: 800 MPa, scatter: {distribution: normal, std: 0.05}}"
    ", ultimate_strength: {value: 950 MPa}, youngs_modulus: {value: 210 GPa}}"
)


@cache
def from_python(kernel):
    """The compiled form of a kernel, which Python would otherwise run as plain code."""
    return numba.njit(lambda *arguments: kernel(*arguments))


def analysis_of(deck, *settings):
    return prepare(*read_deck(Path(deck), settings))


def sampler_of(deck, *settings):
    """That of the component's own flaws, or of the first location."""
    analysis = analysis_of(deck, *settings)
    analysis.sampler(Engine())
    return analysis.samplers[0]


def run(deck, *settings, workers=2):
    return carry_out(analysis_of(deck, *settings), Engine(workers))


def values(result, name):
    return result.datasets[name].values


def refusal(deck, *settings):
    """The message with which a deck is refused."""
    with key_coverage.ignored(), pytest.raises(InputError) as caught:
        analysis_of(deck, *settings)
    return str(caught.value)


def edited(deck, folder, *replacements):
    """A copy of a deck with pairs of old and new text replaced."""
    text = deck.read_text()
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    copy = folder / deck.name
    for neighbour in deck.parent.iterdir():
        if neighbour != deck and not (folder / neighbour.name).exists():
            (folder / neighbour.name).symlink_to(neighbour)
    copy.write_text(text)
    return copy


def assert_agrees(estimate, std_error, exact, allowance=0.0):
    """Within four standard errors, plus a share of the exact value."""
    assert abs(estimate - exact) <= 4 * std_error + allowance * exact


def command(*arguments, cwd, ranks=None, env=None, program=("-m", "probfm")):
    """Run probfm in a process of its own, or on several ranks."""
    launcher = [BIN / "mpiexec", "-n", str(ranks)] if ranks else []
    start = partial(
        subprocess.run,
        [*launcher, sys.executable, *program, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | (env or {}),
        capture_output=True,
        text=True,
        timeout=240,
    )
    return key_coverage.run_command(arguments, start, lambda done: done.returncode)


def summary_of(process):
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


def fe_setting(geometry="solid", **keys):
    """The setting that puts another FE result, in mm, MPa and °C, into the deck of RING_FRD."""
    units = {"length": "mm", "stress": "MPa", "temperature": "degC"}
    return "component.fe=" + json.dumps({"geometry": geometry, "units": units} | keys, default=str)


def fe_model(geometry="solid", **keys):
    deck, source = read_deck(RING_FRD, [fe_setting(geometry, **keys)])
    fe = deck.component.fe
    return read_fe(fe, fe.file, source, ("component", "fe"), Notes())[0]


def small(deck):
    """Settings under which a shipped deck runs quickly, and writes nothing beside itself."""
    text = deck.read_text()
    if "analysis: part" in text:
        return [*COARSE_ROTOR, "report=false"]
    if "analysis: volume" in text:
        return ["sampling={samples: 2e3}", COARSE]
    return ["sampling.samples=2e3"] * ("analysis: surface" in text) + ["accounts=null"] * (
        "accounts:" in text
    )

"""The guard against untested keys and flags counts what it should, and fails when it should."""

import os
import shutil
import subprocess
import sys

import key_coverage
from key_coverage import all_flags, all_keys, flags_in, keys_in
from probfm.io.deck.reader import read_deck
from support import CRACK, RING, ROOT


def keys_of(*settings):
    with key_coverage.ignored():
        deck, source = read_deck(RING, settings)
    return set(keys_in(deck, source.document.data))


def test_a_key_counts_by_its_section_and_only_with_another_value_than_its_default():
    more = keys_of("inspections={at: 5, pod: 1, corner_length: sum, fraction: 1}") - keys_of()
    entry = "inspection_entry.InspectionSection"
    assert more == {"common.RiskDeck.inspections"} | {
        f"{entry}.{key}" for key in ("at", "pod", "corner_length")
    }
    assert more < all_keys()
    assert "volume.Deterministic.at" in all_keys() - more


def test_a_flag_counts_by_its_command_in_any_spelling():
    flags = flags_in(["run", "deck.yaml", "-o", "out.h5", "--set=a=b", "--draw"])
    assert flags == {"probfm run --output", "probfm run --set"}
    assert flags | {"probfm --version", "probfm check --set"} < all_flags()


def test_a_command_that_is_refused_counts_for_nothing(probfm, monkeypatch):
    monkeypatch.setattr(key_coverage, "used", set())
    assert probfm("check", CRACK, "--draw", "no-model.png").exit_code == 2
    assert not key_coverage.used


def test_a_suite_that_leaves_keys_unused_fails_with_what_its_workers_saw(tmp_path):
    tests = tmp_path / "tests"
    tests.mkdir()
    for name in ("conftest.py", "key_coverage.py"):
        shutil.copy(ROOT / "tests" / name, tests)
    (tests / "test_one.py").write_text("def test(probfm):\n    probfm('--version')\n")
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--numprocesses=1"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "1 passed" in done.stdout
    assert "no test uses probfm run --json" in done.stdout
    assert "no test uses component.RingSection.speed" in done.stdout
    assert "no test uses probfm --version" not in done.stdout

"""Checkpoints, signals and --resume."""

import json
import random
import signal
import subprocess
import sys
import time

import pytest

from probfm.io.stored import open_result
from support import BIN, COARSE, RING_FRD, RING_SURFACES, command, edited, summary_of

RUN = ("run", RING_SURFACES, "--set", COARSE, "--json")
IMPORTANCE = (*RUN, "--set", "sampling.method=importance")
OFTEN = ("--set", "sampling.checkpoint=0.05 s")


def assert_same(one, other):
    first, second = open_result(one).datasets, open_result(other).datasets
    assert first.keys() == second.keys()
    assert [name for name in first if first[name].tobytes() != second[name].tobytes()] == []


def started(folder, *arguments, ranks=None):
    """A run that has just written a checkpoint to out.h5."""
    result, launcher = folder / "out.h5", [BIN / "mpiexec", "-n", ranks] if ranks else []
    before = result.exists() and result.stat().st_ino
    words = [*launcher, sys.executable, "-m", "probfm", *arguments, *OFTEN, "-o", result]
    process = subprocess.Popen(
        list(map(str, words)), stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    deadline = time.monotonic() + 200
    while (result.exists() and result.stat().st_ino) == before and process.poll() is None:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return process


def test_a_run_killed_at_random_moments_resumes_bit_for_bit(probfm, tmp_path):
    arguments, moments, counts = (
        (*IMPORTANCE, "--set", "sampling.samples=1e6"),
        random.Random(1),
        [],
    )
    for _ in range(3):
        process = started(tmp_path, *arguments, "--resume", "--workers", "1")
        time.sleep(moments.uniform(0, 0.3))
        process.kill()
        process.communicate()
        counts.append(open_result(tmp_path / "out.h5").summary["samples"])
    assert 0 < counts[0] < counts[1] < counts[2] < 1e6
    assert probfm(*arguments, "--resume", "-o", "out.h5").exit_code == 0
    probfm(*arguments, "-o", "whole.h5")
    assert_same("out.h5", "whole.h5")


@pytest.mark.parametrize(
    ("number", "ranks"), [(signal.SIGINT, None), (signal.SIGTERM, None), (signal.SIGTERM, 2)]
)
def test_a_signal_leaves_a_valid_partial_result(probfm, tmp_path, number, ranks):
    process = started(tmp_path, *RUN, "--set", "sampling.samples=1e15", ranks=ranks)
    process.send_signal(number)
    output, _ = process.communicate(timeout=60)
    stored = open_result(tmp_path / "out.h5")
    assert stored.attributes["partial"] and stored.summary["ended_by"] == "signal"
    assert ranks or (process.returncode, json.loads(output)["partial"]) == (128 + number, True)
    probfm(*RUN, "--set", f"sampling.samples={stored.summary['samples']}", "-o", "whole.h5")
    assert_same("out.h5", "whole.h5")


def test_a_run_continues_to_a_finer_precision_on_other_ranks(probfm, tmp_path):
    def to(precision):
        return (
            *IMPORTANCE,
            "--set",
            "sampling.samples=null",
            "--set",
            f"sampling.precision={precision}",
        )

    first = summary_of(command(*to(0.02), "-o", "out.h5", cwd=tmp_path, ranks=2))
    second = summary_of(command(*to(0.001), "-o", "out.h5", "--resume", cwd=tmp_path, ranks=3))
    assert first["samples"] < second["samples"] and second["ended_by"] == "precision"
    probfm(*to(0.001), "-o", "whole.h5")
    assert_same("out.h5", "whole.h5")


def test_a_changed_deck_or_input_refuses_to_resume(probfm, tmp_path):
    deck, mesh = (
        edited(RING_FRD, tmp_path, ("samples: 2e7", "samples: 1e4")),
        tmp_path / "ring_cax8.frd",
    )
    arguments = ("run", deck, "--set", COARSE, "--resume")
    assert probfm(*arguments).exit_code == 0
    before = (tmp_path / "ring-frd.h5").read_bytes()
    done = probfm(*arguments, "--set", "flaws.density=0.2 /m^3")
    assert done.exit_code == 2 and "the deck has changed" in done.stderr
    content = mesh.read_bytes()
    mesh.unlink()
    mesh.write_bytes(content + b"\n")
    assert "ring_cax8.frd has changed" in probfm(*arguments).stderr
    assert (tmp_path / "ring-frd.h5").read_bytes() == before

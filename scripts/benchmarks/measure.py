"""Timing, whole runs of the command, and rows of output."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from probfm.analyses.running import Job
from probfm.compute.engine import Engine
from probfm.compute.flaw_sampler import FlawSampler

ROOT = Path(__file__).parent.parent.parent
RING = ROOT / "testcases" / "ring-surfaces.yaml"
DISK = ROOT / "decks" / "disk.yaml"

# A child's peak memory starts at its parent's size, so a small process stands in between.
_WATCHER = (
    "from resource import *; import subprocess, sys; subprocess.check_call(sys.argv[1:]); "
    "print(getrusage(RUSAGE_CHILDREN).ru_maxrss / 1024)"
)


def analysis_of(deck: Path, *settings: str) -> Any:
    return Job.of(deck, settings).analysis


def sampler_of(deck: Path, *settings: str) -> FlawSampler:
    analysis = analysis_of(deck, *settings)
    analysis.sampler(Engine())
    return analysis.samplers[0]


def best_times(*jobs: Callable[[], object], repeats: int = 5) -> list[float]:
    """The least time of each job. They take turns, so that a slow spell hits them all."""
    times = np.empty((repeats, len(jobs)))
    for turn, index in np.ndindex(times.shape):
        started = time.perf_counter()
        jobs[index]()
        times[turn, index] = time.perf_counter() - started
    return times.min(axis=0).tolist()


def command(
    verb: str,
    deck: Path,
    *settings: str,
    ranks: int = 0,
    workers: int = 0,
    code: Path | None = None,
    cache: str | None = None,
) -> dict[str, Any]:
    """The JSON of a command in a new process, with its `wall` seconds and peak `megabytes`.

    `code` is a folder with another version of probfm, and `cache` another one for the kernels.
    """
    launcher = [Path(sys.executable).parent / "mpiexec", "-n", ranks] if ranks else []
    words = [sys.executable, "-c", _WATCHER, *launcher, sys.executable, "-m", "probfm", verb, deck]
    words += ["--json", *(f"--set={setting}" for setting in settings)]
    words += [f"--workers={workers}"] * bool(workers)
    changes = {"PYTHONPATH": code, "NUMBA_CACHE_DIR": cache}
    env = os.environ | {name: str(value) for name, value in changes.items() if value}
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        done = subprocess.run(
            list(map(str, words)), cwd=folder, env=env, capture_output=True, text=True
        )
        wall = time.perf_counter() - started
    if done.returncode:
        raise SystemExit(done.stderr)
    text, megabytes = done.stdout.rsplit(maxsplit=1)
    return json.loads(text) | {"wall": wall, "megabytes": float(megabytes)}


def row(
    name: str, value: float, unit: str = "", least: float = -np.inf, most: float = np.inf
) -> None:
    goals = [f"at {word} {x:g}" for word, x in (("least", least), ("most", most)) if np.isfinite(x)]
    verdict = f"{'meets' if least <= value <= most else 'MISSES'} {', '.join(goals)}" * bool(goals)
    print(f"  {name:<66}{value:>10.4g} {unit:<8}{verdict}".rstrip(), flush=True)

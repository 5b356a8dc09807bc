"""The time of a whole run, against that of importing the libraries that it needs."""

import subprocess
import sys
import tempfile
from functools import partial

from benchmarks.measure import DISK, RING, best_times, command, row

_IMPORTS = [sys.executable, "-c", "import numba, h5py, scipy.special, yaml, typer, pydantic"]
_run = partial(command, "run", DISK, "sampling={precision: 0.01}")


def _cold() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _run(cache=folder)


def start() -> None:
    summary = _run()
    imports = partial(subprocess.check_call, _IMPORTS)
    # The yardstick is short and so at the mercy of the machine. Each turn has three of it.
    *yardsticks, warm = best_times(imports, imports, imports, _run, repeats=7)
    *more, cold = best_times(imports, imports, imports, _cold, repeats=2)
    row("importing the libraries", min(yardsticks), "s")
    row(f"the disk to 1%, with {summary['samples']:,} samples", warm, "s")
    row("  over the imports", warm / min(yardsticks), "times", most=3)
    row("the same with an empty kernel cache", cold, "s")
    row("  over the imports", cold / min(more), "times", most=35)
    for samples in ("1e6", "1e8"):
        peak = command("run", RING, f"sampling.samples={samples}")["megabytes"]
        row(f"ring-surfaces: peak memory, {samples} samples", peak, "MB", most=500)

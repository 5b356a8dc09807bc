"""What `solve` and a band cost, in plain runs of the example disk."""

import time
from functools import partial

from benchmarks.measure import DISK, analysis_of, row
from probfm.analyses.interface import carry_out
from probfm.compute.engine import Engine

_RANGES = {
    "flaws.density": "[0.01 /m^3, 10 /m^3]",
    "cycles": "[1000, 30000]",
    "material.toughness.scatter.median": "[0.7, 2]",
    "material.toughness.table.0.value": "[30 MPa*m^0.5, 100 MPa*m^0.5]",  # needs a new preparation
    "component.stress_scatter": "[0.7, 1.2]",  # and so does this
}
_BANDS = {
    "an uncertain density": "{key: flaws.density, count: 12}",
    "uncertain sizes": "{key: flaws.diameter.median, factor: {distribution: normal, std: 0.1}}",
}


def _cpu_seconds(*settings: str) -> float:
    """The CPU time of a run, without the start of Python, which would flatter the ratios."""
    started = time.process_time()
    carry_out(analysis_of(DISK, *settings), Engine())
    return time.process_time() - started


def solving() -> None:
    _cpu_seconds("sampling.samples=1000")  # loads the kernels
    plain = min(_cpu_seconds() for _ in range(2))
    row("a plain run of the disk, in CPU time", plain, "s")
    cost = partial(row, unit="runs")
    for key, ends in _RANGES.items():
        seconds = _cpu_seconds(f"solve={{key: {key}, between: {ends}}}")
        cost(f"solve for {key}", seconds / plain, most=6)
    for name, entry in _BANDS.items():
        cost(f"the band from {name}", _cpu_seconds(f"uncertainty={entry}") / plain)

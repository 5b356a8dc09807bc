"""The gain from more ranks."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from benchmarks.measure import RING, command, row


def _sampling_seconds(samples: float, ranks: int = 1) -> float:
    return command("run", RING, f"sampling.samples={samples}", ranks=ranks)["sampling_seconds"]


def _in_two_processes(samples: float) -> float:
    """The time of two unrelated processes with half the samples each, which no MPI can beat."""
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(_sampling_seconds, [samples / 2] * 2))


def ranks() -> None:
    # A machine's speed drifts, so each ratio is of runs that follow one another.
    ways = _sampling_seconds, partial(_sampling_seconds, ranks=2), _in_two_processes
    alone, together, apart = np.array([[way(1e8) for way in ways] for _ in range(5)]).T
    gains = alone / together
    one = float(np.median(alone))
    spread = f"{gains.min():.2f} to {gains.max():.2f}"
    row(f"two ranks over one, median of {spread}", float(np.median(gains)), "times", least=1.8)
    row("  two unrelated processes over one", float(np.median(alone / apart)), "times")
    short = [command("run", RING, "sampling.samples=1e3", ranks=2) for _ in range(5)]
    serial, exchange = (min(run[key] for run in short) for key in ("wall", "sampling_seconds"))
    row("serial cost: a whole run of 1,000 samples on two ranks", serial, "s")
    row("  of which sharing the model and one reduction", exchange, "s")
    for count in (1e11, 1e12, 1e13):
        ideal = count * one / 1e8 / 512
        # A tree of 512 ranks has nine levels. Each minute brings a reduction and a checkpoint.
        lost = (serial + 9 * exchange) + ideal // 60 * (9 * exchange + serial / 2)
        row(
            f"projected, not measured: efficiency of {count:.0e} on 512 ranks",
            100 * ideal / (ideal + lost),
            "%",
        )

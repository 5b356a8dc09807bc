"""Sample a real deck under mpiexec while something befalls one rank, and print the counts.

The arguments are `slow`, `signal` or `error`, that rank, and the threads of each rank. Ranks wait
for each other's files, so that no count depends on their speed.
"""

import json
import os
import signal
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent))

from probfm.cli.guard import guarded
from probfm.compute.engine import Engine
from support import COARSE, RING_SURFACES, analysis_of

SCENARIO, CHOSEN, WORKERS = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
RANK, SAMPLES = int(os.environ["PMI_RANK"]), 200_000
BEGUN, DONE = Path("begun"), Path("done")


def wait_for(path):
    for _ in range(3000):
        if path.exists():
            return
        time.sleep(0.01)
    raise TimeoutError(path)


@dataclass
class Uneven:
    inner: object
    batch_size: int = 1000

    def empty_tallies(self):
        counts = {"batches": np.zeros(3, np.int64), "drawn": np.zeros(SAMPLES, np.int64)}
        return self.inner.empty_tallies() | counts

    def sample(self, start, stop, tallies):
        if start < stop:
            self.befall(stop)
            tallies["batches"][RANK] += 1
        tallies["drawn"][start:stop] += 1
        self.inner.sample(start, stop, tallies)

    def befall(self, stop):
        if RANK == CHOSEN:
            BEGUN.touch()
            if SCENARIO == "slow":
                wait_for(DONE)
            elif SCENARIO == "signal":
                os.kill(os.getpid(), signal.SIGTERM)
            else:
                raise ZeroDivisionError
        wait_for(BEGUN)
        if SCENARIO != "slow":
            time.sleep(0.1)
        if stop == SAMPLES:
            DONE.touch()


def work(engine, signals):
    signals.defer()
    sampler = analysis_of(RING_SURFACES, COARSE).sampler(engine)
    tallies, reached = engine.run(Uneven(sampler), 0, SAMPLES, 1e6)
    alone, drawn = Engine().run(sampler, 0, reached)[0], tallies["drawn"]
    found = {
        "batches": tallies["batches"].tolist(),
        "reached": reached,
        "each_once_below": int(drawn.sum()) if (drawn[: drawn.sum()] == 1).all() else None,
        "stopping": engine.stopping,
        "same_as_alone": all(np.array_equal(tallies[name], alone[name]) for name in alone),
        "tallied": any(tally.any() for tally in alone.values()),
    }
    print(json.dumps(found))
    return 0


sys.exit(guarded(work, False, WORKERS))

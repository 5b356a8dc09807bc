"""The processes of a run: one alone, or the ranks of an MPI job.

MPI is imported only under a launcher, since a missing or half-installed library can abort the
process.
"""

import os
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from probfm.compute.tallies import Tallies, carry, keeps_least
from probfm.errors import InputError
from probfm.numerics.threads import cores

Value = TypeVar("Value")

# Open MPI; MPICH and Intel MPI; MVAPICH. sbatch alone sets no task count for a step.
_MPIRUN_SIZES = ("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE")
_SRUN_SIZE = "SLURM_STEP_NUM_TASKS"

_QUESTION, _ANSWER = 1, 2  # the tags of messages


def pause_after(waited: float) -> float:
    """How long to sleep before looking for a message again: a small share of the wait so far."""
    return min(max(waited / 50, 2e-5), 0.002)


def _sleep_until(done: Callable[[], bool]) -> None:
    """MPI itself would spin while it waits, and take a core from those at work."""
    began = time.monotonic()
    while not done():
        time.sleep(pause_after(time.monotonic() - began))


@dataclass(frozen=True)
class Ranks:
    rank: int = 0
    size: int = 1
    launched: bool = False  # by mpirun or srun
    mpi: Any = None  # the module, if there are several ranks

    @property
    def is_first(self) -> bool:
        return self.rank == 0

    def default_workers(self) -> int:
        return 1 if self.launched else cores()

    def barrier(self) -> None:
        """Wait for all other ranks, without spinning."""
        _sleep_until(self.mpi.COMM_WORLD.Ibarrier().Test)

    def broadcast(self, value: Value) -> Value:
        """The first rank's value, on every rank."""
        if not self.mpi:
            return value
        self.barrier()
        return self.mpi.COMM_WORLD.bcast(value)

    def ask(self, question: object) -> Any:
        """Send a request to the first rank, and wait for its answer without spinning."""
        world = self.mpi.COMM_WORLD
        _sleep_until(world.isend(question, 0, _QUESTION).Test)
        _sleep_until(lambda: world.iprobe(0, _ANSWER))
        return world.recv(source=0, tag=_ANSWER)

    def poll_request(self) -> tuple[int, Any] | None:
        """A rank that waits for an answer and its request, or None if there is none."""
        world = self.mpi.COMM_WORLD
        status = self.mpi.Status()
        # Some libraries take in a message during one probe, and show it only to the next.
        if not any(world.iprobe(self.mpi.ANY_SOURCE, _QUESTION, status) for _ in range(2)):
            return None
        return status.source, world.recv(source=status.source, tag=_QUESTION)

    def answer(self, rank: int, answer: object) -> None:
        self.mpi.COMM_WORLD.send(answer, rank, _ANSWER)

    def add_up(self, tallies: Tallies) -> None:
        """Merge every rank's tallies into those of the first."""
        if not self.mpi:
            return
        self.barrier()
        for name, tally in tallies.items():
            if not tally.size:
                continue
            buffers = (self.mpi.IN_PLACE, tally) if self.is_first else (tally, None)
            self.mpi.COMM_WORLD.Reduce(
                *buffers, self.mpi.MIN if keeps_least(name) else self.mpi.SUM
            )
            if self.is_first:
                carry(name, tally)

    def abort(self, status: int) -> None:
        """End every rank, since the others would wait for this one for ever."""
        if self.mpi:
            self.mpi.COMM_WORLD.Abort(status)


def join_ranks() -> Ranks:
    """Start MPI if a launcher started this process as one of several."""
    sizes = [int(os.environ[n]) for n in _MPIRUN_SIZES if os.environ.get(n, "").isdigit()]
    tasks = os.environ.get(_SRUN_SIZE, "")
    expected = sizes[0] if sizes else int(tasks) if tasks.isdigit() else 1
    if expected == 1 and (sizes or "PMIX_RANK" not in os.environ):
        return Ranks(launched=bool(sizes))
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError, OSError) as error:
        raise InputError(
            f"a launcher started probfm, but mpi4py finds no MPI library "
            f"({str(error).splitlines()[0]}); load the cluster's MPI module, or install the "
            "'mpi' extra"
        ) from None
    world = MPI.COMM_WORLD
    if expected > 1 and world.size != expected:
        raise InputError(
            f"the launcher started {expected} tasks but MPI sees {world.size}, so each would "
            "repeat the whole run; use the launcher of the MPI library that mpi4py loads "
            "(under Slurm, try srun --mpi=pmix or --mpi=pmi2)"
        )
    return Ranks(world.rank, world.size, True, MPI if world.size > 1 else None)

"""Share batches of samples among MPI ranks and threads, and add up their tallies.

The first rank runs the analysis. The others are workers: they wait until it sends a sampler, and
then ask it for batches as they become free. On every rank only the main thread calls MPI, and it
samples nothing. The first rank can therefore answer while its threads compute, and the MPI library
needs no progress thread.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from probfm.compute.batches import Batches, GrantedBatches
from probfm.compute.ranks import Ranks, pause_after
from probfm.compute.samplers import Sampler
from probfm.compute.sharing import PackedSampler, Sharing
from probfm.compute.tallies import Tallies
from probfm.compute.threads import Threads

_PROGRESS_SECONDS = 0.1


def _ignore(_reached: int) -> None:
    """Show no progress."""


class Engine:
    def __init__(self, workers: int = 1, ranks: Ranks | None = None) -> None:
        self.workers = workers
        self.ranks = ranks or Ranks()
        self.stopping = False  # set it to make `run` return soon
        self.busy = False  # whether the other ranks are in the middle of sampling
        self._sharing = Sharing(self.ranks) if self.ranks.mpi else None
        self._loaded: set[type] = set()

    def run(
        self,
        sampler: Sampler,
        start: int,
        stop: int,
        seconds: float = math.inf,
        progress: Callable[[int], None] = _ignore,
    ) -> tuple[Tallies, int]:
        """The tallies of all samples from `start` to the number returned with them.

        That is `stop`, unless seconds are given and they run out or `stopping` is set.
        """
        self.busy = True
        if self._sharing:
            packed = self._sharing.pack(sampler)
            self.ranks.broadcast(packed)
            sampler = self._receive(self._sharing, packed)
        batches = Batches(
            samples=(start, stop),
            largest=max(sampler.batch_size, 1),
            ranks=self.ranks.size,
            threads=self.workers,
            deadline=time.monotonic() + seconds,
            paused=lambda: self.stopping and seconds < math.inf,
        )
        with Threads(sampler, self.workers, batches.take) as threads:
            self._answer_ranks(batches, threads, progress)
            while not threads.ended(_PROGRESS_SECONDS):
                progress(batches.reached)
            tallies, samples = self._total_tallies(threads)
        self.busy = False
        if samples != batches.reached - start:
            raise RuntimeError(f"{samples} samples were tallied of {batches.reached - start}")
        progress(batches.reached)
        return tallies, batches.reached

    def serve(self) -> int:
        """On a worker rank: sample for the first rank until that sends an exit status."""
        message: PackedSampler | int = 0
        while self._sharing and not isinstance(message := self.ranks.broadcast(message), int):
            self._sample_for_first(self._receive(self._sharing, message))
        self._close()
        return message if isinstance(message, int) else 0

    def dismiss(self, status: int) -> None:
        self.ranks.broadcast(status)
        self._close()

    def _close(self) -> None:
        if self._sharing:
            self._sharing.close()

    def _receive(self, sharing: Sharing, packed: PackedSampler) -> Sampler:
        """Unpack a sampler, and load its kernels.

        The first rank loads them first, and then one rank of each node, so each cache is filled
        once.
        """
        sampler: Sampler = sharing.unpack(packed)
        if type(sampler) not in self._loaded:
            self._loaded.add(type(sampler))
            for my_turn in (self.ranks.is_first, sharing.leads_node):
                if my_turn:
                    sampler.sample(0, 0, sampler.empty_tallies())
                self.ranks.barrier()
        return sampler

    def _answer_ranks(
        self, batches: Batches, threads: Threads, progress: Callable[[int], None]
    ) -> None:
        """Grant batches until each of the other ranks has been told that there are no more."""
        asking = self.ranks.size - 1
        began = reported = time.monotonic()
        while asking:
            if question := self.ranks.poll_request():
                rank, (workers, stopping) = question
                if stopping:  # a signal may reach only some ranks
                    self.stopping = True
                granted = batches.grant(workers)
                self.ranks.answer(rank, granted)
                asking -= not granted
            else:
                time.sleep(pause_after(time.monotonic() - began))
            if time.monotonic() > reported + _PROGRESS_SECONDS:
                threads.ended(0)  # raises a thread's error
                progress(batches.reached)
                reported = time.monotonic()

    def _sample_for_first(self, sampler: Sampler) -> None:
        held = GrantedBatches()
        with Threads(sampler, self.workers, held.take, held.close) as threads:
            while held.wants_more() and (granted := self.ranks.ask((self.workers, self.stopping))):
                held.add(granted)
            held.close()
            self._total_tallies(threads)

    def _total_tallies(self, threads: Threads) -> tuple[Tallies, int]:
        """On the first rank, the tallies of all ranks and the number of samples in them."""
        tallies = threads.tallies()
        samples = np.array([threads.samples], dtype=np.int64)
        self.ranks.add_up(tallies | {"": samples})
        return tallies, int(samples[0])

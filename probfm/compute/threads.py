"""The threads of one process, which sample batches while its main thread does all else."""

import threading
from collections.abc import Callable
from functools import reduce

from probfm.compute.batches import Batch
from probfm.compute.samplers import Sampler
from probfm.compute.tallies import Tallies, carry, merge


class Threads:
    """They run within a `with` block, until `take` has no more. Leaving it early stops them."""

    def __init__(
        self,
        sampler: Sampler,
        count: int,
        take: Callable[[], Batch | None],
        release: Callable[[], None] = lambda: None,
    ) -> None:
        """`release` is called on a failure, to wake whoever waits for a batch or for its taking."""
        self._sampler = sampler
        self._take = take
        self._release = release
        self._threads = [threading.Thread(target=self._work) for _ in range(count)]
        self._each: list[Tallies] = []
        self.samples = 0  # how many are in the tallies
        self._errors: list[BaseException] = []
        self._running = count
        self._lock = threading.Lock()
        self._ended = threading.Event()
        self._cancelled = False

    def __enter__(self) -> "Threads":
        try:
            for thread in self._threads:
                thread.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_error: object) -> None:
        self._cancelled = True
        self._release()
        for thread in self._threads:
            if thread.is_alive():
                thread.join()

    def ended(self, seconds: float | None = None) -> bool:
        """Wait at most so long for all to end, and raise the error of any that failed."""
        ended = self._ended.wait(seconds)
        if self._errors:
            raise self._errors[0]
        return ended

    def tallies(self) -> Tallies:
        """The sum of all threads' tallies, to be asked for once."""
        self.ended()
        total = reduce(merge, self._each) if self._each else self._sampler.empty_tallies()
        for name, tally in total.items() if len(self._each) == 1 else ():  # merging does this
            carry(name, tally)
        return total

    def _work(self) -> None:
        try:
            tallies = None
            while not self._cancelled and (batch := self._take()):
                if tallies is None:  # a thread that gets no batch costs no memory and no merge
                    self._each.append(tallies := self._sampler.empty_tallies())
                self._sampler.sample(*batch, tallies)
                with self._lock:
                    self.samples += batch[1] - batch[0]
        except BaseException as error:
            self._errors.append(error)
            self._cancelled = True
            self._ended.set()
            self._release()
        with self._lock:
            self._running -= 1
            if not self._running:
                self._ended.set()

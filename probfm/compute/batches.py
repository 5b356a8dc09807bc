"""Cut a range of samples into batches, and give them out in order to whoever is free.

A batch that has been given out is always sampled. Whenever a run stops, the samples that are
done are therefore exactly those below some number.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Sequence

Batch = tuple[int, int]  # the number of its first sample, and the one after its last

_SMALLEST = 64  # samples, unless a sampler's own batch is smaller
_PARTS = 4  # a batch is at most what is left for each thread, over this
_SHRINKING = 4  # the last batches are this many times smaller than a sampler's own
_RANKS_PER_BATCH = 64  # with every so many ranks, a grant has one more batch for each thread
_LARGEST_GRANT = 16  # batches for each thread, which bounds the wait after a signal


class Batches:
    """The one counter of a run, on the first rank.

    Batches shrink towards the end, so that all threads finish at about the same time. The more
    ranks there are, the more batches each is granted at once. With batches of a tenth of a second,
    up to 1,000 ranks together ask no more than 640 times a second.
    """

    def __init__(
        self,
        samples: Batch,
        largest: int,
        ranks: int,
        threads: int,
        deadline: float,
        paused: Callable[[], bool],
    ) -> None:
        """`threads` is per rank. The first batch is given out whatever `paused` says."""
        self._start, self._stop = samples
        self.reached = self._start  # all samples below this number have been given out
        self._largest = largest
        self._threads = ranks * threads
        self._smallest = min(max(largest // _SHRINKING, _SMALLEST), largest)
        self._grant = min(-(-ranks // _RANKS_PER_BATCH), _LARGEST_GRANT)
        self._began = time.monotonic()
        self._deadline = deadline
        self._paused = paused
        self._lock = threading.Lock()

    def take(self) -> Batch | None:
        """The next batch for a thread of the first rank, if there is one."""
        with self._lock:
            return self._next()

    def grant(self, threads: int) -> list[Batch]:
        """The next batches for another rank. If there are none, that rank is to ask no more."""
        with self._lock:
            left = min(self._stop - self.reached, self._samples_until_deadline())
            each = int(min(self._grant, left / (_PARTS * self._threads * self._largest)))
            return [batch for _ in range(threads * max(each, 1)) if (batch := self._next())]

    def _batch_size(self) -> int:
        return min((self._stop - self.reached) // (_PARTS * self._threads), self._largest)

    def _samples_until_deadline(self) -> float:
        now = time.monotonic()
        rate = (self.reached - self._start + 1) / (now - self._began + 1e-9)
        return rate * max(self._deadline - now, 0.0)

    def _next(self) -> Batch | None:
        start = self.reached
        if start > self._start and (self._paused() or time.monotonic() > self._deadline):
            self._stop = start
        if start >= self._stop:
            return None
        self.reached = min(start + max(self._batch_size(), self._smallest), self._stop)
        return start, self.reached


class GrantedBatches:
    """A worker rank's queue of batches, which its main thread fills and the others empty."""

    def __init__(self) -> None:
        self._batches: deque[Batch] = deque()
        self._closed = False
        self._changed = threading.Condition()

    def take(self) -> Batch | None:
        """Wait for the next batch, or until it is known that none will come."""
        with self._changed:
            self._changed.wait_for(lambda: self._batches or self._closed)
            if len(self._batches) == 1:
                self._changed.notify_all()
            return self._batches.popleft() if self._batches else None

    def add(self, batches: Sequence[Batch]) -> None:
        with self._changed:
            self._batches.extend(batches)
            self._changed.notify_all()

    def wants_more(self) -> bool:
        """Wait until the last batch has been begun, so that the next come while it is sampled."""
        with self._changed:
            self._changed.wait_for(lambda: self._closed or not self._batches)
            return not self._closed

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self._changed.notify_all()

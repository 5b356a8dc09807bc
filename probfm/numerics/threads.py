"""Spread the preparation of a model over the cores. Kernels and numpy release the GIL.

Work is divided by its size alone, so no result depends on the number of threads.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_MOST_THREADS = 8  # more would only wait for the GIL
_limit: ContextVar[int] = ContextVar("limit", default=_MOST_THREADS)


@contextmanager
def at_most(threads: int | None) -> Iterator[None]:
    """Limit the threads of `in_parallel`. None changes nothing."""
    before = _limit.set(min(threads or _MOST_THREADS, _limit.get()))
    try:
        yield
    finally:
        _limit.reset(before)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def available() -> int:
    """The threads that may work at once."""
    return min(_limit.get(), cores())


def in_parallel(work: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
    """The outcome for each item, in order, or the error of the first item that has one."""
    items = list(items)
    threads = min(len(items), available())
    if threads < 2:
        return [work(item) for item in items]
    pool = ThreadPoolExecutor(threads)
    try:
        with at_most(1):  # the context also carries numpy's handling of errors
            tasks = [pool.submit(copy_context().run, work, item) for item in items]
        return [task.result() for task in tasks]
    finally:
        pool.shutdown(cancel_futures=True)


def even_slices(count: int, most: int) -> list[slice]:
    """Slices of about one length, which is at most `most`. Several come in pairs, for two cores."""
    pieces = 1 if count <= most else min(2 * -(-count // (2 * most)), count)
    return [slice(count * n // pieces, count * (n + 1) // pieces) for n in range(pieces)]

"""Room for deep calls, such as those of nested imports and of numba's compiler.

CPython keeps its frames in blocks of 16 kB. It maps a block from the system for each call that
passes the end of the last, and unmaps it on return, so a loop at that depth is very slow.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


def with_room(function: Callable[..., Outcome], *arguments: Any) -> Outcome:
    return function(*arguments)


# A block's size is a power of two, so this frame of just over 512 kB leaves as much for its calls.
with_room.__code__ = with_room.__code__.replace(co_stacksize=1 << 16)

"""Learn when kernels are being compiled, which takes far longer than loading them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event

_ELSEWHERE = "probfm:compile"


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """Listens for numba's first compilation, which starts only if a kernel is not in the cache."""

    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce
        self._announced = False

    def on_start(self, _event: event.Event) -> None:
        if not self._announced:
            self._announced = True
            self._announce()

    def on_end(self, _event: event.Event) -> None:
        """One announcement stands for all kernels."""


@contextmanager
def on_first_compile(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, when the first kernel starts to compile within this context."""
    first = _FirstCompile(announce)
    with event.install_listener("numba:compile", first), event.install_listener(_ELSEWHERE, first):
        yield


def report_compile_elsewhere() -> None:
    """Count a kernel that another process compiles as if this one did."""
    event.start_event(_ELSEWHERE)

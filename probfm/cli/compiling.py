"""Say when kernels are being compiled, which takes far longer than loading them."""

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from probfm.cli import terminal

_ELSEWHERE = "probfm:compile"


class _FirstCompile(event.Listener):  # type: ignore[misc]
    """numba tells it of a function only after it has failed to find that in the cache."""

    def __init__(self) -> None:
        self._said = False

    def on_start(self, _event: event.Event) -> None:
        if not self._said:
            self._said = True
            terminal.remark("compiling kernels for this machine; later runs load them from a cache")

    def on_end(self, _event: event.Event) -> None:
        """One line stands for all kernels."""


@contextmanager
def compiling_announced() -> Iterator[None]:
    first = _FirstCompile()
    with event.install_listener("numba:compile", first), event.install_listener(_ELSEWHERE, first):
        yield


def announce_compiling() -> None:
    """For a kernel that another process compiles."""
    event.start_event(_ELSEWHERE)

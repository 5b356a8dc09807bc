"""Say when kernels are being compiled, which takes far longer than loading them."""

from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import event

from probfm.cli import terminal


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
    with event.install_listener("numba:compile", _FirstCompile()):
        yield

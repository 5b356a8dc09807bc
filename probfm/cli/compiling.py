"""Tell the user when kernels are being compiled."""

from contextlib import AbstractContextManager

from probfm.cli import terminal
from probfm.numerics.compiled.events import on_first_compile

_REMARK = "compiling kernels for this machine; later runs load them from a cache"


def compiling_announced() -> AbstractContextManager[None]:
    return on_first_compile(lambda: terminal.remark(_REMARK))

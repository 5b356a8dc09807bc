"""Compile the largest kernel in a second process, while this one prepares the model.

The kernel comes back through the cache. If that fails in any way, it is compiled here as usual.
"""

import os
import subprocess
import sys
from contextlib import suppress

from probfm.compute import precompile
from probfm.compute.ranks import Ranks
from probfm.io.deck.common import Deck
from probfm.numerics import threads
from probfm.numerics.compiled.events import report_compile_elsewhere

_GROW_FLAWS = ("volume", "surface")  # the analyses that need the kernel
_PATIENCE = 180.0  # seconds: some ten times what it takes


class SecondCompiler:
    """A process that compiles the kernel.

    It ends with the `with` block. If this process is killed, the closing of its pipe ends it.
    """

    def __init__(self, ranks: Ranks) -> None:
        self._allowed = not ranks.launched and threads.available() > 1 and bool(sys.executable)
        self._child: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "SecondCompiler":
        return self

    def __exit__(self, *_error: object) -> None:
        self._end()

    def start(self, deck: Deck) -> None:
        """Start the process if the deck needs the kernel, it is not cached, and a core is free."""
        if not (self._allowed and deck.analysis in _GROW_FLAWS and precompile.is_missing()):
            return
        report_compile_elsewhere()
        with suppress(OSError):
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-m", precompile.__name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            )

    def finish(self) -> None:
        """Wait for the process. Call this before the kernel is needed."""
        if self._child:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(_PATIENCE)
        self._end()

    def _end(self) -> None:
        if self._child:
            with self._child as child:
                child.kill()
            self._child = None

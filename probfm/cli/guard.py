"""Run a command on the first rank while the others serve, and turn its end into an exit status."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType

from probfm.cli.compiling import compiling_announced
from probfm.cli.status import SIGNALLED, reported
from probfm.compute.engine import Engine
from probfm.compute.ranks import join_ranks
from probfm.errors import InputError


class Signals:
    """SIGINT and SIGTERM end a command at once, until there are samples to be saved."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.number = int(signal.SIGTERM)
        self.deferred = not engine.ranks.is_first
        self._interrupted = False

    @property
    def status(self) -> int:
        return SIGNALLED + self.number

    def defer(self) -> None:
        """Let a later signal only ask the engine to stop, so that the samples can be saved."""
        self.deferred = True
        self._interrupted = False

    def repeat_interrupt(self) -> None:
        """Raise an interrupt again that was swallowed, as happens in a callback from numba."""
        if self._interrupted:
            raise KeyboardInterrupt

    def _handle(self, number: int, _frame: FrameType | None) -> None:
        self.number = number
        self.engine.stopping = True
        if not self.deferred:
            self.deferred = self._interrupted = True
            raise KeyboardInterrupt

    @contextmanager
    def caught(self) -> Iterator[None]:
        numbers = (signal.SIGINT, signal.SIGTERM)
        allowed = threading.current_thread() is threading.main_thread()
        before = {number: signal.signal(number, self._handle) for number in numbers if allowed}
        try:
            yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)


def _refuse(problems: tuple[str, ...]) -> int:
    raise InputError(*problems)


def guarded(
    work: Callable[[Engine, Signals], int], as_json: bool, workers: int | None = None
) -> int:
    """Run `work` on the first rank, and return the exit status.

    Whatever goes wrong becomes a message, and leaves no rank waiting.
    """
    try:
        ranks = join_ranks()
    except InputError as error:
        problems = error.problems
        return reported(lambda: _refuse(problems), as_json)
    engine = Engine(workers or ranks.default_workers(), ranks)
    signals = Signals(engine)

    served: list[int] = []  # the status, once a serving rank has been dismissed

    def task() -> int:
        try:
            if ranks.is_first:
                with compiling_announced():
                    return work(engine, signals)
            served.append(engine.serve())
            return served[0]
        finally:
            signals.defer()

    with signals.caught():
        status = reported(task, as_json)
        if served:
            return status
        status = signals.status if status > SIGNALLED else status
        if engine.busy or not ranks.is_first:
            ranks.abort(status)
        else:
            engine.dismiss(status)
    return status

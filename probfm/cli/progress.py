"""The progress of a command on standard error: live on a terminal, plain lines in a batch log."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from rich import progress as bars
from rich.console import Console

_LOG_SECONDS = 2.0  # the least time between two lines of progress in a log
_LOG_SHARE = 0.05  # the least progress in sampling between two lines
_LONGEST_SILENCE = 600.0  # the seconds after which a line is due however little the progress
_REPEAT_SECONDS = 10.0  # the least time before a line names the same stage again
_LOOK_SECONDS = 0.5  # how often to look whether a line is due


class Progress(Protocol):
    def stage(self, text: str) -> None:
        """Say what is being prepared. Empty text names nothing in particular."""

    def sampled(self, share: float) -> None:
        """Say what share of the samples is done. The preparation is then over."""


@contextmanager
def progress(doing: str = "preparing") -> Iterator[Progress]:
    with _live(doing) if sys.stderr.isatty() else _logged(doing) as shown:
        yield shown


def _named(doing: str, stage: str) -> str:
    return f"{doing}: {stage}" if stage else doing


class _Live:
    def __init__(self, bar: bars.Progress, doing: str) -> None:
        self._bar = bar
        self._doing = doing.capitalize()
        self._sampling = False
        self._task = bar.add_task(self._doing, total=None)

    def stage(self, text: str) -> None:
        if not self._sampling:
            self._bar.update(self._task, description=_named(self._doing, text))

    def sampled(self, share: float) -> None:
        if not self._sampling:
            self._sampling = True
            self._bar.reset(self._task, total=1.0, description="Sampling")
        self._bar.update(self._task, completed=share)


@contextmanager
def _live(doing: str) -> Iterator[Progress]:
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        yield _Live(bar, doing)


class _Logged:
    def __init__(self, doing: str) -> None:
        self._doing = doing
        self._lock = threading.Lock()
        self._started = self._last_time = time.monotonic()
        self._stage = ""
        self._last_stage: str | None = None
        self._last_share: float | None = None  # until the sampling begins

    def stage(self, text: str) -> None:
        self._stage = text
        if text:
            self.log_stage()

    def log_stage(self) -> None:
        """Log the stage if a line is due. A stage that lasts is repeated ever less often."""
        with self._lock:
            now = time.monotonic()
            stage = self._stage
            elapsed = now - self._started
            repeat = min(max(_REPEAT_SECONDS, elapsed / 10), _LONGEST_SILENCE)
            due = self._last_time + (repeat if stage == self._last_stage else _LOG_SECONDS)
            if now >= due and self._last_share is None:
                _log(f"{_named(self._doing, stage)} ({elapsed:.0f} s so far)")
                self._last_time = now
                self._last_stage = stage

    def sampled(self, share: float) -> None:
        with self._lock:
            now = time.monotonic()
            if self._last_share is None:
                self._started = now
                self._last_time = now
                self._last_share = 0.0
            waited = now - self._last_time
            elapsed = now - self._started
            advanced = share >= self._last_share + _LOG_SHARE or waited > _LONGEST_SILENCE
            if share > self._last_share and (share == 1 or (waited > _LOG_SECONDS and advanced)):
                left = f", about {elapsed * (1 - share) / share:.0f} s left" if share < 1 else ""
                _log(f"sampled {share:.0%} in {elapsed:.1f} s{left}")
                self._last_time = now
                self._last_share = share


def _log(line: str) -> None:
    sys.stderr.write(f"{line}\n")  # in one piece, since another thread may be writing too
    sys.stderr.flush()


@contextmanager
def _logged(doing: str) -> Iterator[Progress]:
    """A thread keeps the log alive during a step that has no stages."""
    log = _Logged(doing)
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(_LOOK_SECONDS):
            log.log_stage()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield log
    finally:
        ended.set()
        watcher.join()

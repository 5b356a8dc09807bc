"""Standard output and error that may fail: on a full disk, or in a pipe that was closed."""

import errno
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO


class Watched:
    """A stream that keeps its first error, so that the command can finish its files."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def is_lost(self) -> bool:
        """Whether output was lost. A reader that closes the pipe, as `head` does, loses nothing."""
        return self.error is not None and self.error.errno != errno.EPIPE

    def write(self, text: str) -> int:
        self._try(lambda stream: stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._try(lambda stream: stream.flush())

    def _try(self, action: Callable[[TextIO], object]) -> None:
        if self.error or self._stream is None:
            return
        try:
            action(self._stream)
        except OSError as error:
            self.error = error
            # Python would try again at exit to write what is left in the buffer.
            with suppress(OSError, ValueError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


def with_watched_streams(work: Callable[[], int], if_lost: int) -> int:
    """The status of the work, or `if_lost` if that is higher and its output was not written."""
    before = sys.stdout, sys.stderr
    output = sys.stdout = Watched(sys.stdout)
    errors = sys.stderr = Watched(sys.stderr)
    try:
        status = work()
        output.flush()
        if output.error and output.is_lost:
            errors.write(
                f"error: cannot write to standard output: {output.error.strerror}; "
                "send it to a disk that has room\n"
            )
        errors.flush()
    finally:
        sys.stdout, sys.stderr = before
    return max(status, if_lost) if output.is_lost or errors.is_lost else status

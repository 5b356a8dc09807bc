"""Exit statuses, and the message for each way in which a command can fail."""

import signal
import traceback
from collections.abc import Callable

from probfm.cli import terminal
from probfm.cli.streams import with_watched_streams
from probfm.errors import InputError

DONE = 0
MISSED = 1
BAD_INPUT = 2
FAULT = 3
SIGNALLED = 128  # plus the signal's number


def reported(work: Callable[[], int], as_json: bool = False) -> int:
    """Run `work` and return its exit status. An exception becomes a message and a status."""
    return with_watched_streams(lambda: _status_of(work, as_json), if_lost=BAD_INPUT)


def _status_of(work: Callable[[], int], as_json: bool) -> int:
    try:
        return work()
    except InputError as error:
        status = BAD_INPUT
        problems = error.problems
    except KeyboardInterrupt:
        status = SIGNALLED + signal.SIGINT
        problems = ("interrupted",)
    except MemoryError:
        status = FAULT
        problems = ("out of memory; use fewer threads, or larger voxels",)
    except Exception as error:
        traceback.print_exc()
        status = FAULT
        problems = (f"a fault in probfm: {error!r}; please report it with the input",)
    terminal.fail(problems, as_json)
    return status

"""Keep the slow steps of a preparation on disk while a run is unfinished, for `--resume`."""

import math
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from probfm.io.snapshot import SnapshotError
from probfm.io.snapshot_folder import SnapshotFolder

Value = TypeVar("Value")

_WORTH_SECONDS = 5.0  # a preparation that is complete is kept only if it took longer


class SavedSteps:
    """Nothing is written before the first checkpoint is due, or the run is interrupted."""

    def __init__(self, result: Path, resume: bool, warn: Callable[[Sequence[str]], None]) -> None:
        self.folder = SnapshotFolder(result)
        self.checkpoint_seconds = math.inf
        self.restored = self.saved = 0  # steps
        self._resume = resume
        self._warn = warn
        self._warned = False
        self._unsaved: list[tuple[str, object, Sequence[object]]] = []
        self._seconds = 0.0
        self._last_saved = time.monotonic()

    def step(self, key: str, work: Callable[[], Value], known: Sequence[object]) -> Value:
        """The saved value for the key if the run is resumed, or else the result of `work`.

        The key must identify all that `work` reads. The value may refer to the objects in `known`,
        which are not saved with it.
        """
        try:
            if self._resume and (found := self.folder.load(key, known)) is not None:
                self.restored += 1
                return found
        except (OSError, SnapshotError):
            self._warn([f"{self.folder.path}: a saved step is damaged, and is prepared again."])
        began = time.monotonic()
        value = work()
        self._unsaved.append((key, value, known))
        self._seconds += time.monotonic() - began
        if time.monotonic() >= self._last_saved + self.checkpoint_seconds:
            self.save()
        return value

    def save(self) -> None:
        """A failure is only a warning, and the next checkpoint tries again."""
        try:
            while self._unsaved:
                self.folder.save(*self._unsaved[0])
                del self._unsaved[0]
                self.saved += 1
        except (OSError, SnapshotError) as error:
            if not self._warned:
                reason = getattr(error, "strerror", error)
                self._warn([f"{self.folder.path}: cannot save the preparation: {reason}."])
            self._warned = True
        self._last_saved = time.monotonic()

    def save_if_slow(self) -> None:
        if self._seconds > _WORTH_SECONDS:
            self.save()

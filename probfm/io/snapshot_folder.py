"""The folder beside a result in which an unfinished run keeps what it has prepared."""

import hashlib
import re
import secrets
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

import numpy as np

from probfm.io.snapshot import restored, snapshot
from probfm.version import __version__

_OURS = re.compile(r"probfm-[0-9a-f]{64}\.(?:step|[0-9a-f]{12}\.part)")


class SnapshotFolder:
    """A file is named after all that its content depends on. No other file is ever touched."""

    def __init__(self, result: Path) -> None:
        self.path = result.parent / f"{result.name}.prepared"
        self._written: list[Path] = []

    def load(self, key: str, known: Sequence[object]) -> Any:
        """None if there is no such file. Raises `OSError` or `SnapshotError` if it is of no use."""
        if not self.path.is_dir() or not (file := self._file(key)).is_file():
            return None
        return restored(np.fromfile(file, np.uint8), file.name, known)

    def save(self, key: str, value: object, known: Sequence[object]) -> None:
        """Raises `OSError` or `SnapshotError`, and then leaves nothing behind."""
        file = self._file(key)
        scratch = file.with_suffix(f".{secrets.token_hex(6)}.part")
        try:
            self.path.mkdir(exist_ok=True)
            with scratch.open("xb") as stream:
                stream.writelines(snapshot(value, file.name, known))
            scratch.replace(file)  # the checksum finds a file that a crash kept from the disk
            self._written.append(file)
        finally:
            self._remove([scratch])

    def remove_own(self) -> None:
        """Remove what this process wrote."""
        if self._written:
            self._remove(self._written)

    def remove_all(self) -> None:
        with suppress(OSError):
            if files := [file for file in self.path.iterdir() if _OURS.fullmatch(file.name)]:
                self._remove(files)

    def _remove(self, files: Sequence[Path]) -> None:
        for file in files:
            with suppress(OSError):
                file.unlink()
        with suppress(OSError):
            self.path.rmdir()  # only if it is empty

    def _file(self, key: str) -> Path:
        return self.path / f"probfm-{hashlib.sha256((_code() + key).encode()).hexdigest()}.step"


@cache
def _code() -> str:
    """A checksum of the program. Its version alone would not tell one checkout from another."""
    versions = [__version__, *(metadata.version(name) for name in ("numba", "numpy", "scipy"))]
    digest = hashlib.sha256(" ".join(versions).encode())
    for file in sorted(Path(__file__).parent.parent.rglob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()

"""Write files atomically, so that a path always holds a whole file, old or new."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from probfm.errors import InputError


def check_writable(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Find out before a long run that its result could not be saved."""
    with _scratch_beside(path) as scratch:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is not a file; give -o a file name")
        if any(_same(path, used) for used in inputs):
            raise InputError(f"{path}: the output would replace an input; give -o another name")
        scratch.touch()


def _same(one: Path, other: Path) -> bool:
    both = one.exists() and other.exists()
    return one.samefile(other) if both else one.resolve() == other.resolve()


def write_whole(path: Path, content: bytes | memoryview) -> None:
    with _scratch_beside(path) as scratch:
        with scratch.open("xb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        scratch.replace(path.resolve())


@contextmanager
def _scratch_beside(path: Path) -> Iterator[Path]:
    scratch = path.resolve().parent / f".probfm-{secrets.token_hex(6)}.part"
    try:
        yield scratch
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it: {error.strerror}; "
            "give -o a path in a folder that exists, is writable and has room"
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: cannot make this folder: {error.strerror}; give -o another"
        ) from None

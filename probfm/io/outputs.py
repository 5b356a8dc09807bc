"""Let a command replace only a file of the kind that it writes, as judged by its content."""

import codecs
import hashlib
import json
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from probfm.errors import InputError
from probfm.io.files import check_writable
from probfm.io.result import FILE_TYPE

_ENDS = 4096  # bytes at each end of a file that show its kind


@dataclass(frozen=True)
class Output:
    name: str
    wrote: Callable[[Path], bool]  # whether a file is of this kind


def check_output(
    path: Path, kind: Output, inputs: Iterable[Path] = (), checksums: Collection[str] = ()
) -> None:
    """Refuse a path that cannot be written, or that holds anything but an earlier such output.

    `checksums` are the SHA-256 of inputs whose paths may have been relative to another folder.
    """
    check_writable(path, inputs)
    try:
        if not path.exists() or not path.stat().st_size:
            return
        if not kind.wrote(path):
            raise InputError(
                f"{path}: this file exists and is not {kind.name}, so it is left as it is; "
                "give -o another name, or delete the file"
            )
        if checksums and hashlib.sha256(path.read_bytes()).hexdigest() in checksums:
            raise InputError(f"{path}: the output would replace an input; give -o another name")
    except OSError as error:
        raise InputError(
            f"{path}: cannot see what this file holds: {error.strerror}; give -o another name"
        ) from None


def head_of(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_ENDS)


def _tail_of(path: Path) -> bytes:
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - _ENDS, 0))
        return stream.read()


def _attribute(path: Path, name: str) -> object:
    """Return an attribute of an HDF5 file's root, or None."""
    import h5py  # slow to import

    with path.open("rb") as stream:  # through a stream HDF5 takes no lock
        try:
            with h5py.File(stream, "r") as file:
                return file.attrs.get(name)
        except (OSError, KeyError, ValueError, RuntimeError, TypeError, OverflowError):
            return None


def is_partial_result(path: Path) -> bool:
    return path.is_file() and bool(_attribute(path, "partial"))


def _is_result(path: Path) -> bool:
    return str(_attribute(path, "file_type")) == FILE_TYPE


def _is_report(path: Path) -> bool:
    return head_of(path).startswith(b"<!DOCTYPE html>") and b"Written by probfm" in _tail_of(path)


def _is_schema(path: Path) -> bool:
    try:
        return (
            head_of(path).startswith(b"{")
            and json.loads(path.read_bytes())["title"] == "probfm deck"
        )
    except (ValueError, KeyError, RecursionError):
        return False


def _is_picture(path: Path) -> bool:
    """Whether probfm drew a picture: it is then matplotlib's, but without the usual metadata."""
    head = head_of(path)
    if head.startswith(b"\x89PNG"):
        return bool(re.match(rb"(?s).{12}IHDR.{8}\x08\x06.{11}pHYs.{17}IDAT", head))
    return b'<g id="figure_1">' in head and b"<metadata>" not in head


def table_like(content: bytes) -> Output:
    """Return the kind of file that a CSV table may replace: one with mostly the same columns."""

    def columns(text: bytes) -> set[bytes]:
        first_line = text[:_ENDS].removeprefix(codecs.BOM_UTF8).partition(b"\n")[0]
        return {*re.sub(rb" \[.*?\]|\r", b"", first_line).split(b",")}

    def wrote(path: Path) -> bool:
        head = head_of(path)
        old = columns(head)
        new = columns(content)
        saved_alike = head.startswith(codecs.BOM_UTF8) == content.startswith(codecs.BOM_UTF8)
        return saved_alike and (old == new or len(old & new) > max(min(len(old), len(new)) / 2, 1))

    return Output("an earlier copy of this table", wrote)


RESULT = Output("a probfm result", _is_result)
REPORT = Output("a probfm report", _is_report)
SCHEMA = Output("probfm's schema", _is_schema)
PICTURE = Output("a figure that probfm drew", _is_picture)

"""Records of arrays as bytes and back, without pickle: reading one runs nothing that it holds.

A snapshot is a line of JSON that describes the records, the memory of each array, and a SHA-256
of all that and of a key. A record is a dataclass or a named tuple of probfm's own. Arrays come back
with the strides that they had, since the order in which numpy adds depends on them.
"""

import hashlib
import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import is_dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

Bytes = NDArray[np.uint8]

_ALIGNMENT = 64
_CHECKSUM = 32  # bytes
_NUMBERS = "biuf"  # numpy's kinds of type


class SnapshotError(Exception):
    """A value that a snapshot cannot hold, or bytes that are not the snapshot asked for."""


def snapshot(value: object, key: str, known: Sequence[object] = ()) -> Iterator[bytes | memoryview]:
    """Yield the bytes of a snapshot. Objects that are in `known` are only referred to."""
    writer = _Writer(known)
    head = json.dumps(writer.describe(value)).encode() + b"\n"
    digest = hashlib.sha256(key.encode())
    for piece in [memoryview(head), *(memory.data for memory in writer.memories)]:
        for part in (piece, memoryview(bytes(-len(piece) % _ALIGNMENT))):
            digest.update(part)
            yield part
    yield digest.digest()


def restored(content: Bytes, key: str, known: Sequence[object] = ()) -> Any:
    """Rebuild the value from a snapshot. Its arrays share the memory of `content`."""
    body = content[:-_CHECKSUM]
    digest = hashlib.sha256(key.encode())
    digest.update(body.data)
    if digest.digest() != content[-_CHECKSUM:].tobytes():
        raise SnapshotError("its checksum is wrong")
    try:
        length = next(index for index, byte in enumerate(body.data, 1) if byte == ord("\n"))
        reader = _Reader(known, body[length + -length % _ALIGNMENT :])
        return reader.build(json.loads(body[:length].tobytes()))
    except (ValueError, TypeError, LookupError, StopIteration, RecursionError) as error:
        raise SnapshotError(repr(error)) from None


def _is_record(kind: object) -> bool:
    if not isinstance(kind, type) or not kind.__module__.startswith("probfm."):
        return False
    return hasattr(kind, "_fields") if issubclass(kind, tuple) else is_dataclass(kind)


class _Writer:
    """Objects are numbered as they are completed, so that one that occurs twice stays one."""

    def __init__(self, known: Sequence[object]) -> None:
        self.memories: list[Bytes] = []
        self._size = 0
        self._count = len(known)
        self._numbers = {id(value): number for number, value in enumerate(known)}

    def describe(self, value: Any) -> Any:
        if value is None or type(value) in (bool, int, float, str):
            return value
        if id(value) in self._numbers:
            return ["again", self._numbers[id(value)]]
        description = self._new(value)
        self._numbers[id(value)], self._count = self._count, self._count + 1
        return description

    def _new(self, value: Any) -> list[Any]:
        kind = type(value)
        if kind in (list, tuple):
            return [kind.__name__, [self.describe(item) for item in value]]
        if isinstance(value, np.generic) and value.dtype.kind in _NUMBERS:
            return ["number", value.dtype.str, value.tobytes().hex()]
        if kind is np.ndarray and value.dtype.kind in _NUMBERS:
            return ["array", *self._array(value)]
        if not _is_record(kind) or not (isinstance(value, tuple) or hasattr(value, "__dict__")):
            raise SnapshotError(f"it holds a {kind.__name__}")
        parts = zip(kind._fields, value, strict=True) if isinstance(value, tuple) else None
        fields = {
            name: self.describe(part)
            for name, part in parts or vars(value).items()
            if not isinstance(getattr(kind, name, None), cached_property)
        }
        return ["record", kind.__module__, kind.__name__, fields]

    def _array(self, array: NDArray[Any]) -> list[Any]:
        """Describe an array, and store all the memory from its lowest element to its highest."""
        start = self._size
        layout = (array.shape, array.strides, array.flags.writeable)
        if array.size:
            if any(stride % array.itemsize for stride in array.strides):
                raise SnapshotError("it holds an array that is not aligned")
            spans = [(n - 1) * step for n, step in zip(array.shape, array.strides, strict=True)]
            lowest = array[(..., *(slice(-1, None) if s < 0 else slice(1) for s in spans))]
            count = sum(map(abs, spans)) // array.itemsize + 1
            memory = as_strided(lowest, (count,), (array.itemsize,)).view(np.uint8)
            self.memories.append(memory)
            self._size += len(memory) + -len(memory) % _ALIGNMENT
            start -= sum(span for span in spans if span < 0)
        return [array.dtype.str, start, *layout]


class _Reader:
    def __init__(self, known: Sequence[object], memory: Bytes) -> None:
        self._objects = list(known)
        self._memory = memory

    def build(self, description: Any) -> Any:
        if not isinstance(description, list):
            return description
        if description[0] == "again":
            return self._objects[description[1]]
        value = self._new(description)
        self._objects.append(value)
        return value

    def _new(self, description: list[Any]) -> Any:
        match description:
            case ["list", items]:
                return [self.build(item) for item in items]
            case ["tuple", items]:
                return tuple(self.build(item) for item in items)
            case ["number", kind, digits] if np.dtype(kind).kind in _NUMBERS:
                return np.frombuffer(bytes.fromhex(digits), kind)[0]
            case ["array", kind, start, shape, strides, writeable] if (
                np.dtype(kind).kind in _NUMBERS
            ):
                array = np.ndarray(shape, kind, self._memory.data, start, strides)
                array.flags.writeable = writeable
                return array
            case ["record", module, name, dict(parts)]:
                return self._record(getattr(sys.modules[module], "__dict__", {})[name], parts)
        raise ValueError("an unknown kind of value")

    def _record(self, kind: Any, parts: dict[str, Any]) -> Any:
        """Rebuild a record, without importing any module or calling any of its methods."""
        if not _is_record(kind):
            raise ValueError("a class that is no record")
        built = {name: self.build(part) for name, part in parts.items()}
        if issubclass(kind, tuple):
            return tuple.__new__(kind, [built[name] for name in kind._fields])
        record = object.__new__(kind)
        vars(record).update(built)
        return record

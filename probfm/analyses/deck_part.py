"""A deck with some of its keys withheld, and a checksum of the rest.

The cases of a study share prepared work whose checksums agree. That work is given a deck without
the keys that the checksum leaves out, so reading one raises an error and cannot give a wrong
number.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from pydantic import BaseModel

Part = TypeVar("Part", bound=BaseModel)


class _Withheld:
    """Stands for a value. It is no number, text or collection, and cannot be compared."""

    __slots__ = ("_key",)

    def __init__(self, key: str) -> None:
        self._key = key

    def _refuse(self, *_arguments: object) -> NoReturn:
        raise RuntimeError(f"'{self._key}' was read by work that cases share whatever its value")

    __getattr__ = __bool__ = __eq__ = __float__ = __iter__ = __str__ = _refuse


def without(section: Part, keys: Iterable[str]) -> Part:
    """A copy in which each dotted key is withheld, if the section that holds it is given."""
    for key in keys:
        section = _without(section, key.split("."), key)
    return section


def _without(section: Part, path: list[str], key: str) -> Part:
    value = getattr(section, path[0])
    if len(path) > 1 and value is None:
        return section
    inner = _without(value, path[1:], key) if len(path) > 1 else _Withheld(key)
    return section.model_copy(update={path[0]: inner})


def checksum(section: BaseModel) -> str:
    """Of every value that is not withheld, exactly, and of each path as it is written."""
    return hashlib.sha256(repr(_plain(section)).encode()).hexdigest()


def _plain(value: Any) -> object:
    if type(value) is _Withheld:
        return ...
    if value is None or isinstance(value, bool | int | float | str | Path):
        return value
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    if isinstance(value, BaseModel):
        given = sorted(value.model_fields_set)
        return type(value).__name__, given, _plain(vars(value)), _plain(value.__pydantic_private__)
    if is_dataclass(value):
        return type(value).__name__, _plain(vars(value))
    raise TypeError(f"a deck holds a {type(value).__name__}, which has no checksum")

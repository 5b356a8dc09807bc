"""What a user asks of `probfm fit`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from probfm.io.tables.table import Options


@dataclass(frozen=True)
class TableRequest:
    """The options for reading the table, as the user typed them."""

    path: Path
    columns: Sequence[str]  # each is HEADING or NAME=HEADING
    units: Sequence[str]  # each is UNIT or NAME=UNIT
    groups: Sequence[str]
    ignore: Sequence[str]
    sheet: str | None
    decimal: str | None


@dataclass(frozen=True)
class GrowthRequest:
    law: str | None
    geometry: str | None  # of the specimens, where the table holds crack lengths
    method: str | None
    conditions: Mapping[str, str]  # the specimens' size and load, by a column's name


@dataclass(frozen=True)
class PodRequest:
    wanted: bool
    link: str | None
    size_axis: str | None
    signal_axis: str | None
    threshold: float | None
    noise_floor: float | None
    saturation: float | None
    lower_bound: bool


@dataclass(frozen=True)
class Request:
    table: TableRequest
    family: str | None
    growth: GrowthRequest
    pod: PodRequest


@dataclass(frozen=True)
class Data:
    """A table of tests, and how to read and divide it."""

    file: str
    content: bytes
    options: Options
    groups: Sequence[str]  # columns whose values are fitted apart


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")

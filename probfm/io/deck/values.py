"""The kinds of single value in a deck. Each is read from text and held in SI units."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from annotated_types import GroupedMetadata
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationInfo,
)

from probfm import units
from probfm.units import Dimension, Unit

AXES = ("x", "y", "z")


@dataclass(frozen=True)
class Kind:
    """Marks what a user types for a value, in the words of the deck reference.

    If a type has several such marks, the last one holds.
    """

    words: str


def scalar(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("must be a single value")
    return value


def number(value: Any) -> float:
    return units.parse_number(scalar(value))


def _whole_number(value: Any) -> int:
    approximate = number(value)
    text = units.tidy(value)
    if not approximate.is_integer():
        raise ValueError("must be a whole number")
    return int(Decimal(text)) if text.isdecimal() else int(approximate)


def must(holds: Callable[[Any], object], problem: str) -> AfterValidator:
    """A check that refuses a value with this message unless `holds` is true of it."""

    def check(value: Any) -> Any:
        if not holds(value):
            raise ValueError(problem)
        return value

    return AfterValidator(check)


def between(low: float, high: float) -> AfterValidator:
    return must(lambda value: low <= value <= high, f"must be from {low:g} to {high:g}")


def above(other: str, *, or_equal: bool = False) -> AfterValidator:
    """Compare with a key of the same section that is declared earlier."""

    def check(value: float, info: ValidationInfo) -> float:
        bound = info.data.get(other)
        if bound is not None and (value < bound or (value == bound and not or_equal)):
            raise ValueError(f"must be {'no less' if or_equal else 'more'} than {other}")
        return value

    return AfterValidator(check)


@dataclass(frozen=True)
class Measures(GroupedMetadata):
    """Marks a value that is typed with its unit."""

    dimension: Dimension

    def __iter__(self) -> Iterator[object]:
        yield BeforeValidator(lambda value: units.parse_quantity(scalar(value), self.dimension))
        yield PlainSerializer(lambda value: f"{value!r} {self.dimension.si}")
        yield Kind(self.dimension.name)


@dataclass(frozen=True)
class UnitOf(GroupedMetadata):
    """Marks a unit that is typed alone."""

    dimension: Dimension

    def __iter__(self) -> Iterator[object]:
        yield PlainValidator(lambda value: units.parse_unit(scalar(value), self.dimension))
        yield PlainSerializer(lambda unit: unit.text)
        yield Kind(f"unit of {self.dimension.name}")


@dataclass(frozen=True)
class Either(GroupedMetadata):
    """Marks a value that may be a word, a number or a section, each of its own type."""

    word: Any = None
    number: Any = None
    section: Any = None
    pick: Callable[[Any], Any] | None = None  # which of several kinds of section a value is

    def __iter__(self) -> Iterator[object]:
        yield PlainValidator(self._read)
        yield PlainSerializer(self._write)

    @property
    def choices(self) -> list[Any]:
        return [c for c in (self.word, self.number, self.section) if c is not None]

    def _type_for(self, value: Any) -> TypeAdapter[Any]:
        if isinstance(value, dict | BaseModel):
            chosen = self.pick(value) if self.pick else self.section
        else:
            chosen = self.word if str(value)[:1].isalpha() else self.number
        return adapter(chosen or self.choices[0])

    def _read(self, value: Any, info: ValidationInfo) -> Any:
        return self._type_for(value).validate_python(value, context=info.context)

    def _write(self, value: Any) -> Any:
        return self._type_for(value).dump_python(value, exclude_none=True)


@cache
def adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


@dataclass(frozen=True)
class Amount:
    """A value that may be of several dimensions, or of none."""

    value: float
    dimension: Dimension | None


@dataclass(frozen=True)
class OneOf(GroupedMetadata):
    """Marks an `Amount`."""

    dimensions: tuple[Dimension | None, ...]
    positive: bool = True

    def __iter__(self) -> Iterator[object]:
        yield PlainValidator(self._read)
        yield PlainSerializer(
            lambda a: f"{a.value!r} {a.dimension.si if a.dimension else ''}".strip()
        )
        yield must(lambda amount: amount.value > 0 or not self.positive, "must be more than zero")
        yield Kind(" or ".join(d.name if d else "number" for d in self.dimensions))

    def _read(self, value: Any) -> Amount:
        text = scalar(value)
        for kind in self.dimensions:
            with suppress(ValueError):
                return Amount(units.parse_quantity(text, kind) if kind else number(text), kind)
        examples = (f"'1 {kind.example}'" if kind else "'1e-6'" for kind in self.dimensions)
        raise ValueError(f"must be like {' or '.join(examples)}")


def _existing_file(value: Any, info: ValidationInfo) -> Path:
    return path_in((info.context or {})["folder"], scalar(value))


def _direction(value: Any) -> tuple[float, ...]:
    if value in AXES:
        return tuple(float(value == axis) for axis in AXES)
    if isinstance(value, list) and len(value) == 3:
        direction = tuple(number(part) for part in value)
        if 1e-9 < max(map(abs, direction)) < 1e9:
            return direction
    raise ValueError("must be x, y, z, or three numbers such as [1, 1, 0]")


def path_in(folder: Path, name: str) -> Path:
    path = folder / Path(name.replace("\\", "/")).expanduser()
    try:
        if path.is_file():
            return path
    except (OSError, ValueError):
        pass
    raise ValueError(f"there is no file {path}; paths are relative to the deck")


positive = must(lambda value: value > 0, "must be more than zero")
one_or_more = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
not_negative = must(lambda value: value >= 0, "must not be negative")

Text = Annotated[str, BeforeValidator(scalar), Kind("text")]
Number = Annotated[float, BeforeValidator(number), Kind("number")]
Whole = Annotated[int, BeforeValidator(_whole_number), Kind("whole number")]
Positive = Annotated[Number, positive]
Factor = Annotated[Number, between(1e-6, 1e6)]
AspectRatio = Annotated[Number, between(0.001, 1000)]
PoissonRatio = Annotated[Number, between(0, 0.5)]
Probability = Annotated[Number, must(lambda p: 0 < p < 1, "must be between 0 and 1")]
Cycles = Annotated[Whole, between(1, 1e15)]
File = Annotated[
    Path, PlainValidator(_existing_file), PlainSerializer(lambda p: str(p.absolute())), Kind("path")
]

Coordinate = Annotated[float, Measures(units.LENGTH)]
Length = Annotated[Coordinate, positive]
Interval = Annotated[
    list[Coordinate],
    must(lambda ends: len(ends) == 2 and ends[0] < ends[1], "must be [low, high]"),
    Kind("range"),
]
Area = Annotated[float, Measures(units.AREA), positive]
Stress = Annotated[float, Measures(units.STRESS)]
Strength = Annotated[Stress, positive]
Gradient = Annotated[float, Measures(units.GRADIENT)]
Intensity = Annotated[float, Measures(units.INTENSITY), positive]
Density = Annotated[float, Measures(units.DENSITY), positive]
PerVolume = Annotated[float, Measures(units.PER_VOLUME), positive]
PerLength = Annotated[float, Measures(units.PER_LENGTH), positive]
Volume = Annotated[float, Measures(units.VOLUME), positive]
Time = Annotated[float, Measures(units.TIME)]
Energy = Annotated[float, Measures(units.ENERGY), positive]
Direction = Annotated[
    tuple[float, ...], PlainValidator(_direction), PlainSerializer(list), Kind("direction")
]
Point = Annotated[
    list[Coordinate],
    must(lambda p: len(p) in (2, 3), "must be [x, y] or [x, y, z], with units"),
    Kind("point"),
]
Speed = Annotated[float, Measures(units.SPEED), not_negative]
Temperature = Annotated[
    float,
    Measures(units.TEMPERATURE),
    must(lambda value: value > 0, "must be above absolute zero"),
]

LengthUnit = Annotated[Unit, UnitOf(units.LENGTH)]
StressUnit = Annotated[Unit, UnitOf(units.STRESS)]
IntensityUnit = Annotated[Unit, UnitOf(units.INTENSITY)]
TemperatureUnit = Annotated[Unit, UnitOf(units.TEMPERATURE)]

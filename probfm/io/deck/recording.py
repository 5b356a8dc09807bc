"""The `flights`, `signals` and `metals` sections of `analysis: usage`."""

import glob
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, PlainValidator, ValidationInfo

from probfm import units
from probfm.io.deck import values as v
from probfm.io.deck.section import Problem, Section

_Reading = Annotated[v.Amount, v.OneOf((units.SPEED, units.TEMPERATURE), positive=False)]
_Seconds = Annotated[v.Time, v.positive]
_Texts = Annotated[list[v.Text], v.one_or_more]
RATES = {units.SPEED: units.ACCELERATION, units.TEMPERATURE: units.HEATING}


def _anchored(value: Any, info: ValidationInfo) -> Path:
    return (info.context or {})["folder"] / Path(v.scalar(value).replace("\\", "/")).expanduser()


# A path that need not exist.
Place = Annotated[
    Path, PlainValidator(_anchored), PlainSerializer(lambda p: str(p.absolute())), v.Kind("path")
]


def matching(pattern: Path) -> list[Path]:
    """The files that match a pattern in which only * and ? are wildcards.

    They are sorted by name, with numbers in order of value. Excel's lock files are left out.
    """
    names = glob.glob(str(pattern).replace("[", "[[]"))  # noqa: PTH207
    names.sort(key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(20), name))
    return [path for path in map(Path, names) if path.is_file() and path.name[:2] != "~$"]


class Flights(Section):
    files: Annotated[list[Place], v.one_or_more, v.Kind("path or list")] = Field(
        description="the flight logs, which are tables of time and the signals, in the order "
        "flown; * and ? are wildcards"
    )
    sheet: v.Text | None = Field(None, description="the sheet to read, if the logs are workbooks")
    columns: dict[str, v.Text] = Field(
        {},
        description="the heading that the logs have for a signal or for the time, such as "
        "{speed: E1 RPM}",
    )
    units: dict[str, v.Text] = Field(
        {}, description="the unit of each column whose heading has none, such as {speed: rpm}"
    )
    ignore: _Texts = Field([], description="the headings of columns that are not to be read")
    decimal: Literal["point", "comma"] | None = Field(
        None, description="the decimal mark, if probfm cannot tell it"
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        None, description="the order of day, month and year, if the dates do not show it"
    )
    split: Literal["pauses", "rest", "never"] = Field(
        "pauses",
        description="where to divide a log that has no column 'flight' into flights: at long "
        "pauses with the engine at rest (pauses), also whenever the engine returns to rest "
        "(rest), or nowhere (never)",
    )
    separate: _Texts = Field(
        [],
        description="the names of files or flights to charge even though their readings repeat "
        "those of a flight in the account; * and ? are wildcards",
    )
    longest_flight: _Seconds | None = Field(
        None,
        description="the duration that is charged for a flight whose record starts late or ends "
        "early; by default that of the longest fully recorded flight so far, and at least an "
        "hour",
    )
    longest_dropout: _Seconds = Field(
        5.0, description="the longest gap in a signal that is filled by interpolation"
    )
    longest_step: _Seconds | None = Field(
        None,
        description="the longest time between two rows that does not count as a pause in the "
        "record; by default ten times the usual time step, and at least 'longest_dropout'",
    )

    def problems(self) -> Iterator[Problem]:
        for pattern in (pattern for pattern in self.files if not matching(pattern)):
            yield ("files",), f"no file matches {pattern}; paths are relative to the deck"


class RelationRow(Section):
    given: _Reading = Field(description="a reading of the other signal")
    expected: _Reading = Field(
        description="the reading of this signal that is expected at that reading"
    )


class Related(Section):
    signal: v.Text = Field(description="the name of the other signal")
    table: list[RelationRow] = Field(
        description="two or more pairs of readings, with 'given' rising"
    )
    tolerance: Annotated[v.Number, v.between(0.001, 1)] = Field(
        0.1,
        description="how far this signal may be from its expected reading, as a fraction of "
        "'max' minus 'min'",
    )


class SignalSection(Section):
    name: v.Text = Field(
        description="the signal's name, which is the heading of its column in the logs"
    )
    min: _Reading = Field(description="the lowest credible reading, such as '0 rpm'")
    max: _Reading = Field(description="the highest credible reading")
    rate: Annotated[v.Amount, v.OneOf(tuple(RATES.values()))] | None = Field(
        None, description="the fastest credible rate of change, such as '3000 rpm/s' or '100 K/s'"
    )
    related: Related | None = Field(
        None,
        description="another signal that is used to check this one, and to replace it in long gaps",
    )
    full_speed: Annotated[v.Speed, v.positive] | None = Field(
        None, description="the speed that 100% stands for, if the column is in percent"
    )
    rest: Annotated[v.Speed, v.positive] | None = Field(
        None,
        description="the speed up to which the engine counts as at rest; by default it is 15% of "
        "'max', or of the largest 'at' of this signal's stress terms if that is less",
    )
    longest_steady: _Seconds | None = Field(
        None,
        description="the longest time for which a working sensor can repeat one reading; beyond "
        "it the sensor counts as frozen",
    )

    @property
    def dimension(self) -> units.Dimension:
        return self.min.dimension or units.SPEED

    def problems(self) -> Iterator[Problem]:
        if self.max.dimension != self.dimension or self.max.value <= self.min.value:
            yield ("max",), f"must be a {self.dimension.name} above min"
        if self.rate and self.rate.dimension != RATES[self.dimension]:
            yield ("rate",), f"must be like '100 {RATES[self.dimension].example}'"
        for key in ("full_speed", "rest"):
            if getattr(self, key) and self.dimension != units.SPEED:
                yield (key,), "is only for a speed; remove it"
        if self.rest and self.rest >= self.max.value:
            yield ("rest",), "must be below max"
        if self.related:
            given = [row.given.value for row in self.related.table]
            if len(given) < 2 or given != sorted({*given}):
                yield ("related", "table"), "needs two rows or more, with 'given' rising"
            if {row.expected.dimension for row in self.related.table} - {self.dimension}:
                yield ("related", "table"), f"each 'expected' must be a {self.dimension.name}"


class MetalSection(Section):
    name: v.Text = Field(description="a name for this metal temperature")
    follows: dict[str, v.Number] = Field(
        description="the temperature signals whose weighted mean the metal tends to, each with "
        "its weight; the weights add to 1"
    )
    time_constant: _Seconds = Field(
        description="the time in which the metal's temperature makes 63% of a step change"
    )
    start: v.Temperature | None = Field(
        None,
        description="the metal's temperature at the start of each flight; by default the "
        "weighted mean of the signals at that time",
    )

    def problems(self) -> Iterator[Problem]:
        if abs(sum(self.follows.values()) - 1) > 1e-6:
            yield ("follows",), "needs weights that add to 1"

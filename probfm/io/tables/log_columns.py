"""The readings in a recorder's log, in SI. An empty cell is a missing reading."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from probfm import units
from probfm.io.tables.table import Table
from probfm.numerics.arrays import Floats

_PERCENT = ("%", "percent", "per cent", "pct")
_NOT_PLAIN = re.compile(r"[^-+.\d]")


@dataclass(frozen=True)
class Channel:
    dimension: units.Dimension
    full_speed: float | None  # at 100%


class Columns:
    def __init__(self, table: Table, channels: Mapping[str, Channel]) -> None:
        self.table = table
        self.channels = channels
        self._full_speeds = {n: self._full_speed(n) for n in channels if self._in_percent(n)}

    def with_time(self) -> Floats:
        return self._numbers({"time": units.TIME})

    def without_time(self) -> Floats:
        """Return the readings alone. Clock times rule out numpy's fast reader for the table."""
        if self.table.sheet.delimiter == "," and self.table.layout.options.decimal != "comma":
            with suppress(ValueError):
                return np.column_stack([self._plain(name) for name in self.channels])
        return self._numbers({})

    def texts(self, name: str) -> list[str]:
        return [row.get(name, "") for row in self._rows]

    def unit(self, name: str) -> units.Unit | None:
        """None where each cell has its own."""
        if name in self._full_speeds:
            return units.Unit("%", self._full_speeds[name] / 100, 0.0)
        dimension = self.channels[name].dimension if name in self.channels else units.TIME
        with suppress(ValueError):
            return units.parse_unit(self.table.columns[name].unit, dimension)
        return None

    @cached_property
    def _rows(self) -> list[dict[str, str]]:
        return [row for _, row in self.table.cells()]

    def _plain(self, name: str) -> Floats:
        texts = self.texts(name)
        unit = self.unit(name)
        if not unit or _NOT_PLAIN.search("".join(texts)):
            raise ValueError(name)
        return np.array([float(text or "nan") for text in texts]) * unit.size + unit.zero

    def _numbers(self, first: Mapping[str, units.Dimension]) -> Floats:
        dimensions: dict[str, units.Dimension | None] = {**first}
        for name, channel in self.channels.items():
            dimensions[name] = None if name in self._full_speeds else channel.dimension
        factors = [self._full_speeds.get(name, 1.0) for name in dimensions]
        return self.table.numbers(dimensions, gaps=True) * factors

    def _in_percent(self, name: str) -> bool:
        if self.channels[name].dimension != units.SPEED:
            return False
        if unit := self.table.columns[name].unit:
            return unit.lower() in _PERCENT
        numbers = [text for text in self.texts(name) if re.search(r"\d", text)]
        return bool(numbers) and all(text.endswith("%") for text in numbers)

    def _full_speed(self, name: str) -> float:
        if full_speed := self.channels[name].full_speed:
            return full_speed
        raise self.table.error(
            self.table.heading.line,
            f"{name} is in percent; give its signal the speed at 100%, as in "
            f"{{name: {name}, full_speed: 15000 rpm, …}}",
        )

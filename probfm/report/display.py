"""The units in which a result is shown."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from probfm.numerics.arrays import Floats

_INCH = 0.0254
_KSI = 6.894757293168361e6


class _Unit(NamedTuple):
    """A value in this unit is (the stored value − zero) / size."""

    name: str
    size: float = 1.0
    zero: float = 0.0


# For each unit of a result file, the SI unit and the US unit in which it is shown.
_UNITS = {
    "m": (_Unit("mm", 1e-3), _Unit("in", _INCH)),
    "m^2": (_Unit("m²"), _Unit("in²", _INCH**2)),
    "m^3": (_Unit("m³"), _Unit("in³", _INCH**3)),
    "1/m^2": (_Unit("1/m²"), _Unit("1/in²", _INCH**-2)),
    "1/m^3": (_Unit("1/m³"), _Unit("1/in³", _INCH**-3)),
    "Pa": (_Unit("MPa", 1e6), _Unit("ksi", _KSI)),
    "Pa/m": (_Unit("MPa/mm", 1e9), _Unit("ksi/in", _KSI / _INCH)),
    "Pa*m^0.5": (_Unit("MPa√m", 1e6), _Unit("ksi√in", _KSI * _INCH**0.5)),
    "K": (_Unit("°C", 1.0, 273.15), _Unit("°F", 5 / 9, 459.67 * 5 / 9)),
}


@dataclass(frozen=True)
class Display:
    """Converts values for display. In each method, `stored` is the unit in the result file."""

    us: bool = False

    def _unit(self, stored: str) -> _Unit:
        return _UNITS[stored][self.us] if stored in _UNITS else _Unit(stored)

    def name(self, stored: str) -> str:
        return self._unit(stored).name

    def values(self, values: Any, stored: str) -> Floats:
        if stored not in _UNITS:
            return np.asarray(values)
        unit = self._unit(stored)
        return (np.asarray(values) - unit.zero) / unit.size

    def label(self, what: str, stored: str) -> str:
        return what if stored == "1" else f"{what} [{self.name(stored)}]"

    def text(self, value: float, stored: str, digits: int = 5) -> str:
        return f"{self.values(value, stored):.{digits}g} {self.name(stored)}"

    def point(self, metres: list[float]) -> str:
        parts = (f"{x + 0.0:.5g}" for x in self.values(np.round(metres, 9), "m"))
        return f"({', '.join(parts)}) {self.name('m')}"


SI = Display()

"""The units in which a result is shown."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from probfm.numerics.arrays import Floats

_INCH = 0.0254
_KSI = 6.894757293168361e6

# By the unit in a result file: the SI and the US unit to show, each with its size and its zero.
_UNITS = {
    "m": (("mm", 1e-3, 0.0), ("in", _INCH, 0.0)),
    "m^2": (("m²", 1.0, 0.0), ("in²", _INCH**2, 0.0)),
    "m^3": (("m³", 1.0, 0.0), ("in³", _INCH**3, 0.0)),
    "1/m^2": (("1/m²", 1.0, 0.0), ("1/in²", _INCH**-2, 0.0)),
    "1/m^3": (("1/m³", 1.0, 0.0), ("1/in³", _INCH**-3, 0.0)),
    "Pa": (("MPa", 1e6, 0.0), ("ksi", _KSI, 0.0)),
    "Pa/m": (("MPa/mm", 1e9, 0.0), ("ksi/in", _KSI / _INCH, 0.0)),
    "Pa*m^0.5": (("MPa√m", 1e6, 0.0), ("ksi√in", _KSI * _INCH**0.5, 0.0)),
    "K": (("°C", 1.0, 273.15), ("°F", 5 / 9, 459.67 * 5 / 9)),
}


@dataclass(frozen=True)
class Display:
    us: bool = False

    def _unit(self, stored: str) -> tuple[str, float, float]:
        return _UNITS[stored][self.us] if stored in _UNITS else (stored, 1.0, 0.0)

    def name(self, stored: str) -> str:
        return self._unit(stored)[0]

    def values(self, values: Any, stored: str) -> Floats:
        _, size, zero = self._unit(stored)
        return (np.asarray(values) - zero) / size if stored in _UNITS else np.asarray(values)

    def label(self, what: str, stored: str) -> str:
        return what if stored == "1" else f"{what} [{self.name(stored)}]"

    def text(self, value: float, stored: str, digits: int = 5) -> str:
        return f"{self.values(value, stored):.{digits}g} {self.name(stored)}"

    def point(self, metres: list[float]) -> str:
        parts = (f"{x + 0.0:.5g}" for x in self.values(np.round(metres, 9), "m"))
        return f"({', '.join(parts)}) {self.name('m')}"


SI = Display()

"""The range of the key that is solved for, on the linear or logarithmic scale of the search."""

import math
from dataclasses import dataclass

from probfm.units import Unit

_RESOLUTION = 1e-3  # of the range, or of the value if that is less
_LEAST_DIGITS = 6


@dataclass(frozen=True)
class Scale:
    """Values are in SI. A position is the value's logarithm if `low` > 0, and else the value."""

    low: float
    high: float
    is_whole: bool
    unit: Unit  # in which the user typed them

    def position(self, value: float) -> float:
        return math.log(value) if self.low > 0 else value

    def _unrounded(self, position: float) -> float:
        """The value at a position, or the end of the range."""
        if position <= self.position(self.low):
            return self.low
        if position >= self.position(self.high):
            return self.high
        return math.exp(position) if self.low > 0 else position

    def value(self, position: float, towards: int = 0) -> float:
        """The value at a position, rounded so that it is short to type.

        A whole number is rounded up if `towards` is 1, down if it is −1, and else to the nearest.
        """
        value = self._unrounded(position)
        if self.is_whole:
            value = round(value, 6)
            return towards * math.ceil(towards * value) if towards else round(value)
        if value in (self.low, self.high):
            return value
        return float(self._number(value)) * self.unit.size + self.unit.zero

    def text(self, value: float) -> str:
        return (
            str(round(value))
            if self.is_whole
            else f"{self._number(value)} {self.unit.text}".strip()
        )

    def _number(self, value: float) -> str:
        """The value in the typed unit, with more digits if the range is narrow and far from 0."""
        narrowness = max(abs(self.low), abs(self.high)) / (self.high - self.low)
        digits = _LEAST_DIGITS + max(int(math.log10(narrowness)), 0)
        return f"{(value - self.unit.zero) / self.unit.size:.{digits}g}"

    @property
    def resolution(self) -> float:
        """The distance between positions within which a jump of the risk is found."""
        width = self.position(self.high) - self.position(self.low)
        return _RESOLUTION * (min(width, 1.0) if self.low > 0 else width)

    def derivative(self, value: float) -> float:
        """The derivative of the value with respect to its position."""
        return value if self.low > 0 else 1.0

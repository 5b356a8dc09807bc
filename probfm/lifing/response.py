"""Metal temperatures and stresses from recorded signals, by a user's coefficients."""

import math
from dataclasses import dataclass

import numpy as np

from probfm.fracture.counting import count_cycles
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import entry_kernel


@dataclass(frozen=True)
class Metal:
    """A temperature that lags behind a weighted mean of the signals."""

    weights: dict[int, float]
    time_constant: float
    start: float | None  # or else in balance with the first readings


@dataclass(frozen=True)
class StressModel:
    """Columns are those of the signals, and then of the metal temperatures."""

    constant: float
    squares: dict[int, float]  # the factor on the square of a speed
    differences: list[tuple[int, int, float]]  # that on one temperature less another
    temperature: int | None

    def stress(self, columns: Floats) -> Floats:
        terms = [factor * columns[:, speed] ** 2 for speed, factor in self.squares.items()]
        terms += [k * (columns[:, hot] - columns[:, cold]) for hot, cold, k in self.differences]
        return self.constant + np.sum(terms, axis=0)

    def cycles(self, columns: Floats) -> Floats:
        """Rows of peak, valley, temperature and count. A run starts and ends at rest."""
        stress = np.append(self.constant, self.stress(columns))
        heat = np.zeros(len(columns)) if self.temperature is None else columns[:, self.temperature]
        heat = np.append(heat[0], heat)
        rows = [
            (stress[peak], stress[valley], max(heat[peak], heat[valley]), count)
            for peak, valley, count in count_cycles(stress, heat)
        ]
        return np.array(rows).reshape(-1, 4)


def with_metals(time: Floats, signals: Floats, metals: list[Metal]) -> Floats:
    columns = [signals]
    for metal in metals:
        target = signals[:, list(metal.weights)] @ np.array(list(metal.weights.values()))
        lagged = np.full(len(time), metal.start or target[0], dtype=float)
        _lag(np.ascontiguousarray(time), target, metal.time_constant, lagged)
        columns.append(lagged[:, None])
    return np.hstack(columns)


@entry_kernel
def _lag(time: Floats, target: Floats, constant: float, out: Floats) -> None:
    """dT/dt = (target − T) / constant, exactly for a target that is linear between the points."""
    for point in range(1, len(time)):
        step = (time[point] - time[point - 1]) / constant
        closed = -math.expm1(-step)
        rise = target[point] - target[point - 1]
        before = out[point - 1]
        out[point] = before + closed * (target[point - 1] - before) + rise * (1.0 - closed / step)

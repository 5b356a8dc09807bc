"""Metal temperatures and stresses from recorded signals, by a user's coefficients."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture.counting import count_cycles
from probfm.lifing.cycles import Cycles
from probfm.numerics.arrays import Floats
from probfm.numerics.compiled.jit import entry_kernel


@dataclass(frozen=True)
class Metal:
    """A metal temperature that lags behind a weighted mean of the temperature signals."""

    weights: dict[int, float]  # by the column of each signal
    time_constant: float  # s
    start: float | None  # K; without it, the metal starts at the mean of the first readings


class ThermalTerm(NamedTuple):
    hot: int  # the column of one temperature
    cold: int  # the column of another
    factor: float  # Pa per kelvin of their difference


@dataclass(frozen=True)
class StressModel:
    """The stress at a critical area, from the speeds n and the temperatures T.

        σ = σ_0 + Σ k_n n² + Σ k_T (T_hot − T_cold)

    The columns of a flight are those of its signals, and then those of its metal temperatures.
    """

    constant: float  # σ_0
    speed_factors: dict[int, float]  # k_n, by the column of each speed
    thermal_terms: list[ThermalTerm]
    temperature: int | None  # the column of the area's own temperature

    def stress(self, columns: Floats) -> Floats:
        terms = [factor * columns[:, speed] ** 2 for speed, factor in self.speed_factors.items()]
        terms += [k * (columns[:, hot] - columns[:, cold]) for hot, cold, k in self.thermal_terms]
        return self.constant + np.sum(terms, axis=0)

    def cycles(self, columns: Floats) -> Cycles:
        """The rainflow cycles of a flight, which starts and ends at rest.

        Each cycle has the higher of the temperatures at its peak and at its valley.
        """
        stress = np.append(self.constant, self.stress(columns))
        temperature = np.zeros(len(stress))
        if self.temperature is not None:
            temperature = np.append(columns[0, self.temperature], columns[:, self.temperature])
        rows = [
            (stress[peak], stress[valley], max(temperature[peak], temperature[valley]), count)
            for peak, valley, count in count_cycles(stress, temperature)
        ]
        return Cycles(*np.array(rows).reshape(-1, 4).T)


def with_metals(time: Floats, signals: Floats, metals: list[Metal]) -> Floats:
    """The columns of the signals, followed by a column for each metal temperature."""
    columns = [signals]
    for metal in metals:
        target = signals[:, list(metal.weights)] @ np.array(list(metal.weights.values()))
        lagged = np.full(len(time), metal.start or target[0], dtype=float)
        _lag(np.ascontiguousarray(time), target, metal.time_constant, lagged)
        columns.append(lagged[:, None])
    return np.hstack(columns)


@entry_kernel
def _lag(time: Floats, target: Floats, time_constant: float, out: Floats) -> None:
    """Solve dT/dt = (U − T) / τ from the first value of `out`, for the target temperature U.

        T_1 = T_0 + e (U_0 − T_0) + (U_1 − U_0) (1 − e / s),  s = Δt / τ,  e = 1 − exp(−s)

    This step is exact for a target that is linear between the points.
    """
    for point in range(1, len(time)):
        step = (time[point] - time[point - 1]) / time_constant
        response = -math.expm1(-step)
        rise = target[point] - target[point - 1]
        before = out[point - 1]
        out[point] = (
            before + response * (target[point - 1] - before) + rise * (1.0 - response / step)
        )

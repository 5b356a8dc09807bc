"""The size and the load of crack growth specimens, from flags or from columns."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm import units
from probfm.analyses.fit.records import Records
from probfm.analyses.fit.request import GrowthRequest, flag
from probfm.errors import InputError
from probfm.numerics.arrays import Floats

_FORCE = units.Dimension("force", "N", "kN")
_AGREE = 0.03  # the share of the peak by which redundant load values may disagree

CONDITIONS = {
    "width": units.LENGTH,
    "thickness": units.LENGTH,
    "max_load": _FORCE,
    "min_load": _FORCE,
    "load_range": _FORCE,
    "max_stress": units.STRESS,
    "min_stress": units.STRESS,
    "stress_range": units.STRESS,
    "stress_ratio": None,
    "yield_strength": units.STRESS,
}
ALIASES = {
    "width": ("w", "specimen width"),
    "thickness": ("b", "specimen thickness"),
    "max_load": ("pmax", "fmax", "maximum load", "max force", "maximum force", "peak load"),
    "min_load": ("pmin", "fmin", "minimum load", "min force", "minimum force"),
    "load_range": ("δp", "∆p", "dp", "delta p", "δf", "∆f", "delta f", "force range"),
    "stress_range": ("δσ", "∆σ", "delta sigma", "δs", "delta s"),
    "yield_strength": ("yield", "yield stress", "rp0.2", "σys"),
}


@dataclass(frozen=True)
class Loading:
    """The specimen's size and load for each row. Loads are per unit of thickness, in N/m."""

    width: Floats
    peak: Floats
    valley: Floats
    yield_strength: Floats | None


class _Equation(NamedTuple):
    """What one given value says of a cycle: on_peak × peak + on_valley × valley = total."""

    on_peak: float | Floats
    on_valley: float
    total: Floats


def _conditions_of(records: Records, typed: Mapping[str, str]) -> dict[str, Floats]:
    """The value of each size and load for each row, in SI, from a column or a `typed` flag."""
    conditions = {}
    for name, dimension in CONDITIONS.items():
        if name in records and name in typed:
            heading = records.heading(name)
            raise InputError(
                f"{flag(name)}: the column '{heading}' gives it too; drop the flag, or give "
                f"--ignore '{heading}'"
            )
        if name in records:
            conditions[name] = records.numbers(name, dimension)
        elif name in typed:
            try:
                text = typed[name]
                value = (
                    units.parse_quantity(text, dimension) if dimension else units.parse_number(text)
                )
            except ValueError as error:
                raise InputError(f"{flag(name)} '{typed[name]}': {error}") from None
            conditions[name] = np.full(len(records), value)
        if (
            name in conditions
            and not name.startswith("min")
            and dimension
            and conditions[name].min() <= 0
        ):
            if name in typed:
                raise InputError(f"{flag(name)} '{typed[name]}': must be more than zero")
            records.refuse(
                conditions[name] <= 0, f"{name} must be more than zero; correct this row"
            )
    return conditions


def _needed(conditions: Mapping[str, Floats], name: str, file: str) -> Floats:
    if name not in conditions:
        raise InputError(
            f"{file}: the specimens' {name} is missing; give {flag(name)}, or a column"
        )
    return conditions[name]


def loading_of(records: Records, request: GrowthRequest) -> Loading:
    conditions = _conditions_of(records, request.conditions)
    file = records.data.file
    width = _needed(conditions, "width", file)
    equations: list[_Equation] = []
    for pattern, weights in (("max_{}", (1, 0)), ("min_{}", (0, 1)), ("{}_range", (1, -1))):
        if (name := pattern.format("load")) in conditions:
            equations.append(
                _Equation(*weights, conditions[name] / _needed(conditions, "thickness", file))
            )
        if (name := pattern.format("stress")) in conditions:
            if request.geometry != "mt":
                raise InputError(f"{file}: a C(T) specimen has no {name}; give its load")
            equations.append(_Equation(*weights, conditions[name] * width))
    if "stress_ratio" in conditions:
        equations.append(_Equation(conditions["stress_ratio"], -1, 0 * width))
    peak, valley = _solved(records, equations)
    return Loading(width, peak, valley, conditions.get("yield_strength"))


def _solved(records: Records, equations: list[_Equation]) -> tuple[Floats, Floats]:
    """The peak and the valley, from any two equations. Further equations must agree with them."""
    missing = InputError(
        f"{records.data.file}: the load cycle is not fully given; give two of --max-load, "
        "--min-load, --load-range and --stress-ratio, or such columns. An M(T) may have stresses "
        "instead"
    )
    if len(equations) < 2:
        raise missing
    system = np.array([np.broadcast_arrays(*equation) for equation in equations]).transpose(2, 0, 1)
    weights = system[..., :2]
    sums = system[..., 2:]
    if (np.linalg.matrix_rank(weights) < 2).any():
        raise missing
    cycle = np.linalg.pinv(weights) @ sums
    peak, valley = cycle[..., 0].T
    records.refuse(
        np.abs(weights @ cycle - sums).max(axis=(1, 2)) > _AGREE / 2 * np.abs(peak),
        "the loads, stresses and R that are given for this row disagree; give only two of them",
    )
    records.refuse(
        (peak <= 0) | (valley >= peak * (1 - 1e-9)),
        "the peak load of this row must be positive and above its valley; check the loads and R",
    )
    return peak, np.where(np.abs(valley) < 1e-9 * peak, 0.0, valley)

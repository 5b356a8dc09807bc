"""Divide tests into the groups that must not be pooled."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from probfm import units
from probfm.analyses.fit.records import Records
from probfm.analyses.material_use import celsius
from probfm.errors import InputError
from probfm.io.fit_result import Labels, named
from probfm.io.result import Notes
from probfm.material.pooling import p_of_equal_means
from probfm.numerics.arrays import Floats, Ints

CONDITIONS = ("temperature", "stress_ratio")
_SAME_TEMPERATURE = 6.0  # kelvin: a furnace is held to about ±3
_ROOM = re.compile(r"(?i)r\.?t\.?|room(?: temp(?:erature)?\.?)?|ambient")
_ROOM_TEMPERATURE = "20 degC"
_SAME_RATIO = 0.05
_SIGNIFICANT = 1e-3  # the p-value below which an ignored column is said to matter
_MOST_GROUPS = 40


def _nominal(values: Floats, width: float) -> Floats:
    """Replace each value by the mean of its cluster.

    A cluster starts at the smallest value that is in no cluster yet, and is `width` wide.
    """
    means = np.empty_like(values)
    left = np.ones(len(values), dtype=bool)
    while left.any():
        cluster = left & (values <= values[left].min() + width + 1e-9)
        means[cluster] = np.sort(values[cluster]).mean()
        left &= ~cluster
    return means


def _is_given(records: Records, name: str) -> bool:
    if name not in records and name in records.data.groups:
        raise InputError(f"--group {name}: no column gives it; name one as --column {name}=HEADING")
    return name in records


def ratios_of(records: Records) -> Floats:
    """The stress ratio of each row, or 0 if the table has none."""
    if not _is_given(records, "stress_ratio"):
        return np.zeros(len(records))
    return records.numbers("stress_ratio")


def _kelvin(records: Records, notes: Notes) -> Floats:
    cells = records.table.words("temperature")
    if not any(map(_ROOM.fullmatch, cells)):
        return records.numbers("temperature", units.TEMPERATURE)
    notes.assumptions.append(f"Room temperature is {_ROOM_TEMPERATURE}.")
    kelvin = np.empty(len(cells))
    for row, cell in enumerate(cells):
        text = _ROOM_TEMPERATURE if _ROOM.fullmatch(cell) else cell
        try:
            text = records.table.value(records.line(row), "temperature", text)
            kelvin[row] = units.parse_quantity(text, units.TEMPERATURE)
        except ValueError as error:
            raise records.error(row, f"temperature = '{cell}': {error}") from None
    return kelvin


def temperatures_of(records: Records, notes: Notes) -> Floats:
    """The nominal temperature of each row in kelvin, or 0 if the table has none."""
    if not _is_given(records, "temperature"):
        return np.zeros(len(records))
    kelvin = _kelvin(records, notes)
    records.refuse(kelvin <= 0, "this temperature is not above absolute zero; check its unit")
    means = _nominal(kelvin, _SAME_TEMPERATURE)
    if np.abs(means - kelvin).max() > 1e-6:
        notes.assumptions.append(
            f"Temperatures within {_SAME_TEMPERATURE:g} K count as one, at their mean."
        )
    if not np.ptp(means):
        notes.assumptions.append(f"The fit holds for {temperature_text(means[0])} only.")
    return means


def nominal_ratios(ratios: Floats) -> Floats:
    return _nominal(ratios, _SAME_RATIO)


def temperature_text(kelvin: float) -> str:
    return f"{celsius(kelvin):.5g} degC"


def ratio_labels(ratios: Floats) -> list[str]:
    return [f"{round(ratio, 3) + 0.0:g}" for ratio in nominal_ratios(ratios)]


def _natural(labels: Sequence[str]) -> list[list[float | str]]:
    """A key that puts 20 before 100, and B9 before B10."""
    parts = (re.split(r"(^-?\d+\.?\d*|\d+)", label) for label in labels)
    return [[float(x) if index % 2 else x for index, x in enumerate(pieces)] for pieces in parts]


def split(file: str, columns: Mapping[str, Sequence[str]], count: int) -> list[tuple[Labels, Ints]]:
    """The rows of each combination of labels. Without columns, all rows are one group."""
    members: dict[tuple[str, ...], list[int]] = {}
    for row in range(count):
        members.setdefault(tuple(labels[row] for labels in columns.values()), []).append(row)
    if len(members) > _MOST_GROUPS:
        raise InputError(
            f"{file}: {' and '.join(columns)} would make {len(members)} groups, and "
            f"{_MOST_GROUPS} is the most; give nominal values, or pool them with --ignore HEADING"
        )
    return [
        (dict(zip(columns, key, strict=True)), np.array(members[key]))
        for key in sorted(members, key=_natural)
    ]


def numbered(*columns: Iterable[object]) -> Ints:
    """Number the rows from 0, so that rows with the same labels in all columns share a number."""
    numbers: dict[tuple[object, ...], int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in zip(*columns, strict=True)])


def place(file: str, labels: Labels) -> str:
    """The file and the group, as an error message names them."""
    return f"{file} ({named(labels)})" if labels else file


def about(labels: Labels, sentence: str) -> str:
    return f"For {named(labels)}: {sentence}" if labels else sentence


def joined(fragments: Sequence[tuple[Labels, str]]) -> str:
    """One YAML document for each group."""
    if len(fragments) == 1:
        return fragments[0][1]
    return "\n---\n".join(f"# {named(labels)}\n{text}" for labels, text in fragments)


def warn_of_hidden_groups(records: Records, rows: Ints, residuals: Floats, notes: Notes) -> None:
    """Name each ignored column that explains the residuals, by an analysis of variance."""
    for heading, cells in records.ignored.items():
        level = numbered(cells[row] for row in rows)
        if not 2 <= level.max() + 1 <= len(rows) / 2:
            continue
        warning = (
            f"The results differ with the column '{heading}', which was ignored, so unlike tests "
            f"are pooled. Give --group '{heading}', or say what it holds with --column."
        )
        if p_of_equal_means(level, residuals) < _SIGNIFICANT and warning not in notes.warnings:
            notes.warnings.append(warning)

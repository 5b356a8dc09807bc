"""Read crack length against cycles, from a long table or from a column for each specimen."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from probfm import units
from probfm.analyses.fit import loading
from probfm.analyses.fit.columns import Columns
from probfm.analyses.fit.records import SPECIMEN_ALIASES, Records, opened
from probfm.analyses.fit.request import Data, GrowthRequest
from probfm.io.result import Notes
from probfm.io.tables import headings
from probfm.io.tables.counts import multiplier, scale_word_in
from probfm.io.tables.headings import Match
from probfm.io.tables.table import Table
from probfm.numerics.arrays import Floats

COLUMNS = ("a", "2a", "cycles", "specimen", "temperature", *loading.CONDITIONS)
_ALIASES = loading.ALIASES | {
    "a": ("crack length", "length", "crack size", "half crack length", "half length", "half-crack"),
    "2a": ("total crack length", "total length", "full crack length"),
    "cycles": ("cycle", "cycle number", "elapsed cycles"),
    "specimen": SPECIMEN_ALIASES,
}
_NO_SPECIMEN = re.compile(
    r"(?i)mean|average|median|min|max|std\.?(?: ?dev\.?)?|notes?|comments?|remarks?"
)


@dataclass(frozen=True)
class Readings(Columns):
    specimen: NDArray[np.str_]
    cycles: Floats
    a: Floats


def read_lengths(data: Data, request: GrowthRequest, notes: Notes) -> tuple[Records, Readings]:
    table = opened(data, COLUMNS, [], aliases=_ALIASES, harmless=["cycles"])
    length = "2a" if "2a" in table.columns and "a" not in table.columns else "a"
    if length == "2a" and request.geometry != "mt":
        raise table.error(table.heading.line, "only an M(T) has a crack length 2a; give a column a")
    missing = [name for name in (length, "cycles") if name not in table.columns]
    if len(missing) == 1 and "specimen" not in table.columns:
        wanted = [name for name in COLUMNS if name not in (*missing, "specimen")]
        records = Records(data, opened(data, wanted, [], aliases=_ALIASES))
        readings = _wide(records, length, missing[0], notes)
    else:
        records = Records(data, opened(data, COLUMNS, [length, "cycles"], aliases=_ALIASES))
        readings = Readings(
            row=np.arange(len(records)),
            specimen=np.array(records.specimens(notes)),
            cycles=records.numbers("cycles"),
            a=records.numbers(length, units.LENGTH),
        )
    if request.geometry == "mt" and length == "a":
        notes.assumptions.append("The lengths are a, from the specimen's centre line to one tip.")
    return records, replace(readings, a=readings.a / (2 if length == "2a" else 1))


def _wide(records: Records, length: str, spread: str, notes: Notes) -> Readings:
    """Read a table that has a column for each specimen. An empty cell is no reading.

    `spread` names what those columns hold: the cycles, or the crack length.
    """
    table = records.table
    cells = records.table.heading.cells
    ignored = records.ignored
    spare = [
        index
        for index, heading in enumerate(cells)
        if heading in ignored and not _NO_SPECIMEN.fullmatch(heading)
        if any(re.match(r"[\d.,]", cell) for cell in records.cells(index))
    ]
    remedy = f"name the column as in --column {spread}=HEADING"
    if not _are_specimens([headings.names_in(cells[index])[-1] for index in spare]):
        raise table.error(
            table.heading.line,
            f"no column is headed {spread}; {remedy}, or number a column for each specimen",
        )
    parts = []
    for index in spare:
        one_specimen = _with_column(table, spread, index, remedy)
        a, cycles = one_specimen.numbers({length: units.LENGTH, "cycles": None}, gaps=True).T
        of_specimen, shared = (cycles, a) if spread == "cycles" else (a, cycles)
        lacking = "crack length" if spread == "cycles" else "cycles"
        records.refuse(
            np.isnan(shared) & ~np.isnan(of_specimen), f"this row lacks its {lacking}; fill that in"
        )
        name = cells[index] if cells.count(cells[index]) == 1 else f"column {index + 1}"
        records.also_read.add(index)
        readings = Readings(np.arange(len(a)), np.full(len(a), name), cycles, a)
        parts.append(readings[~np.isnan(of_specimen)])
    what = "cycles" if spread == "cycles" else "crack lengths"
    notes.assumptions.append(
        f"The {len(spare)} columns from '{cells[spare[0]]}' to '{cells[spare[-1]]}' each hold one "
        f"specimen's {what}."
    )
    return Readings.joined(parts)


def _are_specimens(names: list[str]) -> bool:
    """Whether headings look like a series of specimens: S1 and S2, or 'panel A' and 'panel B'."""
    all_numbered = all(re.search(r"\d", name) for name in names)
    return len(names) > 1 and (all_numbered or len({name[:-1] for name in names}) == 1)


def _with_column(table: Table, name: str, index: int, remedy: str) -> Table:
    """A view of the table in which the column at `index` is read as `name`."""
    layout = table.layout
    heading = table.heading.cells[index]
    unit = layout.unit_in_file(Match(index, headings.unit_in(heading)))
    unit = unit if headings.is_unit(unit) and not unit.isdecimal() else ""
    if name == "cycles":
        unit = unit or scale_word_in(heading)
        if (multiplier(unit) or 0) < 1:
            problem = f"no column is headed cycles, and '{heading}' holds none; {remedy}"
            raise table.error(table.heading.line, problem)
    layout = replace(layout, matches=layout.matches | {name: [Match(index, unit)]})
    return Table(layout, [])

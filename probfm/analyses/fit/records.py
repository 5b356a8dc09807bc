"""A table of tests: its numbers, its labels, and the columns by which it may be grouped."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from probfm import units
from probfm.analyses.fit.request import Data
from probfm.errors import InputError, suggestion
from probfm.io.result import Notes, Summary
from probfm.io.tables import headings
from probfm.io.tables.table import Table, open_table
from probfm.numerics.arrays import Flags, Floats, Ints

SPECIMEN_ALIASES = (
    *("specimen id", "specimen no", "specimen no.", "specimen number", "specimen name"),
    *("sample", "sample id", "coupon", "coupon id", "panel", "test id", "test no", "id"),
)


def opened(
    data: Data,
    wanted: Sequence[str],
    required: Sequence[str],
    labels: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] | None = None,
    harmless: Sequence[str] = (),
) -> Table:
    """Open the table. A column that the user names with --column becomes a required one."""
    named = [name for name in data.options.columns if name in wanted and name not in required]
    return open_table(
        data.file,
        data.content,
        wanted,
        [*required, *named],
        data.options,
        labels=labels,
        harmless=harmless,
        aliases=aliases,
    )


@dataclass(frozen=True)
class Grouping:
    """The columns that `--group` names. The tests are fitted apart for each of their values."""

    columns: dict[str, list[str]]  # each row's label, by the column's heading
    conditions: set[str]  # the test conditions among them, such as the temperature

    def labels(self, rows: Ints) -> dict[str, list[str]]:
        return {heading: [column[row] for row in rows] for heading, column in self.columns.items()}


class Records:
    def __init__(self, data: Data, table: Table) -> None:
        self.data = data
        self.table = table
        self.also_read: set[int] = set()  # columns that are read as they stand
        whole = dict(table.whole_rows())
        self._rows = [(line, whole[line]) for line, _ in table.cells()]
        if not self._rows:
            raise table.error(table.body, "no values follow the headings; add them")
        for heading in data.options.ignore:
            self._index("--ignore", heading)

    def __len__(self) -> int:
        return len(self._rows)

    def __contains__(self, name: str) -> bool:
        return name in self.table.columns

    def heading(self, name: str) -> str:
        return self.table.heading.cells[self.table.columns[name].index]

    def line(self, row: int) -> int:
        return self._rows[row][0]

    def error(self, row: int, problem: str) -> InputError:
        return self.table.error(self.line(row), problem)

    def refuse(self, wrong: Flags, problem: str) -> None:
        if wrong.any():
            raise self.error(int(wrong.argmax()), problem)

    def numbers(self, name: str, dimension: units.Dimension | None = None) -> Floats:
        return self.table.numbers({name: dimension})[:, 0]

    def positive(self, name: str, dimension: units.Dimension | None) -> Floats:
        values = self.numbers(name, dimension)
        self.refuse(values <= 0, f"{name} must be more than zero; correct or remove this row")
        return values

    def as_typed(self, name: str, cells: Sequence[str]) -> tuple[Floats, str]:
        """The numbers in these cells of a column, unconverted, and the one unit that they share."""
        numbers = []
        units_seen = set()
        for row, cell in enumerate(cells):
            text = self.table.value(self.line(row), name, cell)
            parts = re.fullmatch(rf"({units.NUMBER})\s*(.*)", text)
            unit = parts[2] if parts else ""
            known = unit in ("", self.table.columns[name].unit) or units.is_unit(unit)
            if not parts or not known or not abs(units.to_float(parts[1])) < 1e100:
                raise self.error(row, f"cannot read '{cell}'; give a number and any unit")
            numbers.append(units.to_float(parts[1]))
            units_seen.add(unit)
            if len(units_seen) > 1:
                raise self.error(row, "this value has another unit; use one for the column")
        return np.array(numbers), "".join(units_seen)

    def cells(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self._rows]

    def labels(self, index: int, notes: Notes) -> list[str]:
        """The label of each row in a column. An empty cell takes the label above it."""
        heading = self.table.heading.cells[index]
        cells = self.cells(index)
        if not cells[0]:
            raise self.error(0, f"'{heading}' is empty; fill it in, or give --ignore '{heading}'")
        if not all(cells):
            notes.assumptions.append(f"An empty cell under '{heading}' has the label above it.")
        labelled_rows = np.where([bool(cell) for cell in cells], np.arange(len(cells)), 0)
        return [cells[row] for row in np.maximum.accumulate(labelled_rows)]

    def specimens(self, notes: Notes) -> list[str]:
        """The name of each row's specimen. All are empty if no column gives them."""
        if "specimen" not in self:
            return [""] * len(self)
        return self.labels(self.table.columns["specimen"].index, notes)

    def _index(self, option: str, heading: str) -> int:
        cells = self.table.heading.cells
        indices = [i for i, cell in enumerate(cells) if cell and headings.is_among(cell, [heading])]
        if not indices:
            problem = f"no column has this heading; {suggestion(heading, filter(None, cells))}"
            raise self.table.error(self.table.heading.line, f"{option} '{heading}': {problem}")
        return indices[0]

    def grouping(self, notes: Notes, conditions: Sequence[str] = ()) -> "Grouping":
        """The columns that `--group` names.

        Those among the `conditions`, such as the temperature, get no labels here, because the
        caller first rounds them to nominal values.
        """
        name_at = {match.index: name for name, match in self.table.columns.items()}
        grouping = Grouping({}, {asked for asked in self.data.groups if asked in conditions})
        for asked in (asked for asked in self.data.groups if asked not in conditions):
            index = (
                self.table.columns[asked].index if asked in self else self._index("--group", asked)
            )
            heading = self.table.heading.cells[index]
            if name_at.get(index) in conditions:
                grouping.conditions.add(name_at[index])
            else:
                grouping.columns[heading] = self.labels(index, notes)
                self.also_read.add(index)
        return grouping

    @property
    def ignored(self) -> dict[str, list[str]]:
        """The cells of each unread column, by heading, except those that `--ignore` names."""
        unread = set(self.table.record().ignored_columns)
        return {
            heading: self.cells(index)
            for index, heading in enumerate(self.table.heading.cells)
            if heading in unread and index not in self.also_read
            if not headings.is_among(heading, self.data.options.ignore)
        }

    def summary(self, notes: Notes) -> Summary:
        """Which rows and columns were read. The reader's warnings join the notes."""
        record = self.table.record()
        cells = self.table.heading.cells
        also_read = [cells[index] for index in self.also_read]
        ignored = [heading for heading in record.ignored_columns if heading not in also_read]
        known = [*record.columns.values(), *ignored]
        notes.warnings[:0] = record.warnings
        return {
            "file": record.file,
            "files": 1,
            "rows": record.rows,
            "lines_skipped": len(record.skipped_lines),
            "columns": record.columns | {c: c for c in cells if c and c not in known},
            "columns_ignored": ignored,
        }

"""Open a table, and read the columns that are wanted.

    table = open_table(file, content, ["cycles", "name"], ["cycles"], options)
    values = table.numbers({"cycles": None})   # or table.rows(), or table.words("name")
    table.record()   # the rows read, the lines skipped, the columns ignored, and warnings

Whoever opens a table shows its record: an analysis by `Source.record(table)`, and a command by
itself. `outcomes.py` reads which tests are run-outs, and `matrix.py` a column for each R.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import islice

import numpy as np

from probfm import units
from probfm.errors import InputError
from probfm.io.tables.body import Body
from probfm.io.tables.checks import check_headings
from probfm.io.tables.counts import multiplier
from probfm.io.tables.decimals import Undecided, decimal_mark, with_point
from probfm.io.tables.headings import Wanted
from probfm.io.tables.layout import Layout, find_layout
from probfm.io.tables.lines import BOUND, SPREADSHEET_ERROR
from probfm.io.tables.listing import announce
from probfm.io.tables.options import Options
from probfm.io.tables.record import TableRecord, lines_text
from probfm.io.tables.sheets import Row, sheets
from probfm.numerics.arrays import Floats

__all__ = ["Options", "Table", "open_table"]

_NO_OPTIONS = Options()
_MARKS = {"point": ".", "comma": ","}
_GAPS = ("", "nan", "#n/a", "n/a", "na", "-")
_QUANTITY = re.compile(rf"({units.NUMBER}) ?(.*)")


def open_table(
    file: str,
    content: bytes,
    wanted: Sequence[str],
    required: Sequence[str],
    options: Options = _NO_OPTIONS,
    *,
    labels: Sequence[str] = (),
    harmless: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] | None = None,
) -> "Table":
    """The table in a text file or a workbook that has the `wanted` columns.

    `labels` are wanted columns that hold words, so that '#1' in one of them starts no comment.
    Those called name, flight, set, specimen, serial and outcome always do. A spare column that
    resembles a missing optional one is refused, unless that is a label or is named `harmless`;
    then it gets a warning. `aliases` are further headings for a wanted column. A column called
    cycles must hold cycles, and is converted from kilocycles and the like.
    """
    asked = Wanted(wanted, required, labels, harmless, aliases or {})
    layout = find_layout(file, sheets(file, content, options.sheet), asked, options)
    return Table(layout, check_headings(layout))


class Table:
    def __init__(self, layout: Layout, warnings: Sequence[str]) -> None:
        self.layout = layout
        self.sheet = layout.sheet
        self.heading = layout.heading
        self.body = layout.body  # the line after which the values start
        self.columns = {n: layout.column(n, found[0]) for n, found in layout.matches.items()}
        self._lines = Body(layout)
        self._warnings = warnings
        self._counts = {n for n, match in self.columns.items() if layout.counts_cycles(n, match)}
        self._fractions: set[int] = set()  # the lines with a part of a cycle
        self._bounded: set[str] = set()
        self._read = {match.index for match in self.columns.values()}

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.sheet.name}:{line}: {problem}")

    def record(self) -> TableRecord:
        """What was read and what was left. Ask for it after the values."""
        tally = self._lines.tally()
        warnings = list(self._warnings)
        if self._fractions:
            warnings.append(
                f"{self.sheet.name}: the cycles in {lines_text(sorted(self._fractions))} are not "
                "whole; if they are thousands, head the column 'kilocycles'"
            )
        headed = [cell for i, cell in enumerate(self.heading.cells) if cell and i not in self._read]
        unheaded = [f"column {index + 1}" for index in sorted(tally.unheaded - self._read)]
        return TableRecord(
            file=self.sheet.name,
            rows=tally.rows,
            columns={n: self.heading.cells[m[0].index] for n, m in self.layout.matches.items()},
            ignored_columns=(*headed, *unheaded),
            skipped_lines=tuple(tally.skipped),
            warnings=(*warnings, *tally.warnings(self.sheet.name)),
        )

    def whole_rows(self) -> Iterator[Row]:
        """Each line of data with all its cells, wanted or not."""
        return self._lines.rows()

    def note_read(self, index: int) -> None:
        """Say that a column was read from `whole_rows`, so that it is not listed as ignored."""
        self._read.add(index)

    def allow_bounds(self, name: str) -> None:
        """Read '>15000' in this column as 15000. The caller has seen which rows have the sign."""
        self._bounded.add(name)

    def cells(self) -> Iterator[tuple[int, dict[str, str]]]:
        """Each line's wanted cells as they were typed. Empty ones are left out."""
        for line, cells in self._lines.rows():
            yield line, {n: cells[m.index] for n, m in self.columns.items() if cells[m.index]}

    def rows(self, words: Sequence[str] = ()) -> Iterator[tuple[int, dict[str, str]]]:
        """Each line's values as they would stand in a deck. Columns of `words` stay as they are."""
        empty = True
        for line, row in self.cells():
            empty = False
            yield (
                line,
                {
                    name: self._word(line, name, c) if name in words else self.value(line, name, c)
                    for name, c in row.items()
                },
            )
        if empty:
            raise self.error(self.body, "no values follow the headings; add them")
        announce(self.record)

    def value(self, line: int, name: str, cell: str) -> str:
        """A cell with a decimal point, and with its column's unit or times its multiplier."""
        text = with_point(BOUND.sub("", cell) if name in self._bounded else cell, self._mark)
        if not (parts := _QUANTITY.fullmatch(text)):
            return text
        number = parts[1]
        unit = parts[2] or self.columns[name].unit
        size = multiplier(unit) if unit or name in self._counts else None
        if size is None or len(number) > 40 or not abs(units.to_float(number)) < 1e300:
            return text if parts[2] else f"{number} {unit}".strip()
        value = float(Decimal(repr(units.to_float(number))) * size)
        if name in self._counts and not value.is_integer():
            self._fractions.add(line)
        return repr(value) if size != 1 else number

    def numbers(
        self, dimensions: Mapping[str, units.Dimension | None], gaps: bool = False
    ) -> Floats:
        """Many rows at once, in SI, with the columns in the given order. A gap becomes NaN."""
        values = self._plain_numbers(list(dimensions))
        if values is None or not np.isfinite(values).all():
            rows = [self._parse(line, row, dimensions, gaps) for line, row in self.rows()]
            return np.array(rows)
        for index, (name, dimension) in enumerate(dimensions.items()):
            unit = self._unit(name, dimension)
            values[:, index] = values[:, index] * unit.size + unit.zero
        announce(self.record)
        return values

    def words(self, name: str) -> list[str]:
        return [self._word(line, name, row.get(name, "")) for line, row in self.cells()]

    def line_of(self, row: int) -> int:
        return next(islice(self.cells(), row, None))[0]

    def _word(self, line: int, name: str, cell: str) -> str:
        if SPREADSHEET_ERROR.fullmatch(cell):
            raise self.error(line, f"{name} = '{cell}': a formula has failed here; give the value")
        return cell

    @cached_property
    def _mark(self) -> str:
        options = self.layout.options
        deciding = {name for name in self.columns if self._decides_the_mark(name)}
        whole = {name for name in self._counts if multiplier(self.columns[name].unit) == 1}
        cells = (
            (cell.lstrip(">≥= "), name in whole)
            for _, row in self.cells()
            for name, cell in row.items()
            if name in deciding
        )
        try:
            return _MARKS.get(options.decimal or "") or decimal_mark(cells, self.sheet.delimiter)
        except Undecided as error:
            line = next(n for n, row in self.cells() if error.cell in "\n".join(row.values()))
            say = options.wording
            choice = say.offer(", or give ", say.decimal, value="point")
            choice += say.offer(" or ", say.decimal, value="comma")
            problem = f"'{error.cell}' {error}; write it without a separator{choice}"
            raise self.error(line, problem) from None

    def _decides_the_mark(self, name: str) -> bool:
        return not self.layout.wanted.is_label(name)

    def _plain_numbers(self, names: list[str]) -> Floats | None:
        if self._counts & {*names} or (values := self._lines.plain_numbers()) is None:
            return None
        return values[:, [self.columns[name].index for name in names]]

    def _unit(self, name: str, dimension: units.Dimension | None) -> units.Unit:
        text = self.columns[name].unit
        say = self.layout.options.wording
        if dimension is None:
            return units.Unit(text, float(multiplier(text) or 1), 0.0)
        try:
            return units.parse_unit(text, dimension)
        except ValueError as error:
            missing = f"needs a unit, as in '{name} [{dimension.example}]'"
            missing += say.offer(" or ", say.unit, name, dimension.example)
            raise self.error(self.heading.line, f"{name}: {error if text else missing}") from None

    def _parse(
        self,
        line: int,
        row: dict[str, str],
        dimensions: Mapping[str, units.Dimension | None],
        gaps: bool,
    ) -> list[float]:
        values = []
        for name, dimension in dimensions.items():
            text = row.get(name, "")
            try:
                if gaps and text.lower() in _GAPS:
                    values.append(np.nan)
                elif dimension:
                    values.append(units.parse_quantity(text, dimension, plausible=False))
                else:
                    values.append(units.parse_number(text.removesuffix(self.columns[name].unit)))
            except ValueError as error:
                if re.fullmatch(units.NUMBER, text) and not self.columns[name].unit:
                    self._unit(name, dimension)  # says how to give the whole column a unit
                raise self.error(line, f"{name} = '{text}': {error}") from None
        return values

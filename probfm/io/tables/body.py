"""The lines below a table's headings: those that are data, and a tally of the others."""

import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from probfm import units
from probfm.errors import InputError
from probfm.io.tables.layout import Layout
from probfm.io.tables.lines import SPREADSHEET_ERROR, Kind
from probfm.io.tables.record import lines_text
from probfm.io.tables.sheets import Row, cells_of
from probfm.numerics.arrays import Floats

_NOTE_AFTER_NUMBERS = re.compile(r"[^#]*[\d.](?:\s*#\s|\s+#[a-z])")
_SUMS_UP = re.compile(r"(?i)(?:(?:grand |sub)?totals?|sum|summe|mean|average|std\.? ?dev\.?):?")


@dataclass
class Tally:
    skipped: list[int]  # lines, without the empty ones
    rows: int = 0
    commented_out: list[int] = field(default_factory=list)
    hash_labels: list[int] = field(default_factory=list)  # the rows that start like '#1'
    unheaded: set[int] = field(default_factory=set)  # columns with values and no heading

    def warnings(self, file: str) -> Iterator[str]:
        if self.commented_out:
            yield (
                f"{file}: the values in {lines_text(self.commented_out)} stand behind a '#' and "
                "are not read; remove the '#' if they count, or the line if they do not"
            )
        if 0 < len(self.hash_labels) < self.rows:
            yield (
                f"{file}: the '#' in {lines_text(self.hash_labels)} is taken for part of a label, "
                "so the values there are read; a comment needs a space after its '#'"
            )


class Body:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._tally: Tally | None = None  # from the last pass that reached the end

    def tally(self) -> Tally:
        if self._tally is None:
            for _ in self.rows():
                pass
        assert self._tally is not None
        return self._tally

    def rows(self) -> Iterator[Row]:
        """Each row of data, with a cell for every heading."""
        layout = self.layout
        tally = self._new_tally()
        headings = layout.heading.cells
        delimiter = layout.sheet.delimiter
        body = layout.body
        width = len(headings)
        repeated = [headings, *(layout.unit_row or ())[1:]]
        unheaded = [index for index, heading in enumerate(headings) if not heading]
        for line, cells in layout.sheet.rows():
            if line <= body:
                continue
            kind = Kind.NOTE if cells in repeated else layout.kind_of(cells)
            if kind is not Kind.DATA:
                self._skip(line, cells, kind, tally)
                continue
            if total := next(filter(_SUMS_UP.fullmatch, cells[:2]), None):
                raise self._error(line, f"'{total}' looks like a sum of other rows; remove the row")
            ragged = layout.sheet.is_aligned and len(cells) != width
            if ragged or (delimiter and any(cells[width:])):
                raise self._error(
                    line,
                    f"{len(cells)} values stand under {width} headings; look for a lost value, "
                    "a decimal comma between commas, or a note without '#'",
                )
            cells = cells + [""] * (width - len(cells))
            if unheaded or len(cells) > width:
                tally.unheaded.update(i for i in (*unheaded, *range(width, len(cells))) if cells[i])
            if cells[0].startswith("#") and not SPREADSHEET_ERROR.fullmatch(cells[0]):
                tally.hash_labels.append(line)
            tally.rows += 1
            yield Row(line, cells)
        self._tally = tally

    def plain_numbers(self) -> Floats | None:
        """Parse the rows with numpy's fast reader, or return None unless all are plain numbers."""
        layout = self.layout
        tally = self._new_tally()
        delimiter = layout.sheet.delimiter
        headings = layout.heading.cells
        if delimiter in ("", ";") or layout.options.decimal == "comma":
            return None
        for line, text in _lines_with_hash(layout.sheet.text, layout.body):
            cells = cells_of(text, delimiter)
            if text.lstrip().startswith("#") and (kind := layout.kind_of(cells)) is not Kind.DATA:
                self._skip(line, cells, kind, tally)
            elif not _NOTE_AFTER_NUMBERS.match(text):
                return None
        try:
            with warnings.catch_warnings(action="error"):
                values = np.loadtxt(
                    io.BytesIO(layout.sheet.text),
                    delimiter=delimiter if delimiter.strip(" \n") else None,
                    skiprows=layout.body,
                    ndmin=2,
                    encoding="utf-8",
                )
        except (ValueError, UserWarning):
            return None
        if values.shape[1] != len(headings):
            return None
        tally.rows, tally.unheaded = len(values), {i for i, h in enumerate(headings) if not h}
        self._tally = tally
        return values

    def _new_tally(self) -> Tally:
        layout = self.layout
        tally = Tally([row.line for row in layout.titles if row is not layout.unit_row])
        for line, cells in layout.between:
            self._skip(line, cells, layout.kind_of(cells), tally)
        return tally

    def _skip(self, line: int, cells: list[str], kind: Kind, tally: Tally) -> None:
        if kind is Kind.EMPTY:
            return
        tally.skipped.append(line)
        if kind is Kind.COMMENTED_OUT:
            tally.commented_out.append(line)
        above = self.layout.row_units
        given = above and self.layout.units_in(cells)
        if given and any(units.differ(given[i], above[i]) for i in self.layout.numeric):
            raise self._error(line, "the units change here; keep to one unit in a column")

    def _error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.layout.sheet.name}:{line}: {problem}")


def _lines_with_hash(text: bytes, after: int) -> Iterator[tuple[int, str]]:
    line = 1
    start = 0
    while (found := text.find(b"#", start)) >= 0:
        line += text.count(b"\n", start, found)
        start = text.find(b"\n", found) % (len(text) + 1)  # or the end, without a newline
        if line > after:
            yield line, text[text.rfind(b"\n", 0, found) + 1 : start].decode()

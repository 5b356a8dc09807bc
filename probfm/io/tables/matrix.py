"""Crack growth rates as a matrix, with a column for each stress ratio."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from probfm.io.tables import headings
from probfm.io.tables.checks import check_headings
from probfm.io.tables.headings import Match, Wanted
from probfm.io.tables.layout import Layout, find_layout
from probfm.io.tables.options import Options
from probfm.io.tables.record import TableRecord
from probfm.io.tables.sheets import Row, sheets
from probfm.io.tables.table import Table

_PAIR = ("delta_k", "rate")
_NUMBER = r"[-+−–]?(?:\d+[.,]?\d*|[.,]\d+)(?:e-?\d+)?"
_RATIO = re.compile(rf"(?i)[(\[]?(?<![a-z])(?:R|ratio)\s*[=:_]?\s*({_NUMBER})[)\]]?")
_CORNERS = {"delta_k": ("dK \\ R", "ΔK \\ R", "dK/R", "ΔK/R"), "rate": ("da/dN \\ R",)}
_NO_POINT = ("-", "–", "--", "nan", "n/a", "#n/a")


def open_growth_table(
    file: str, content: bytes, wanted: Sequence[str], required: Sequence[str], options: Options
) -> Table:
    """As `open_table`, for columns that include delta_k, rate and stress_ratio.

    A matrix is unfolded, so that the table has these three columns and a row for each point. Its
    headings are such as 'R=0.1', 'da/dN R=0.1 [mm/cycle]' or a bare '0.1'. Beside a column of ΔK
    they stand over rates, and beside one of rates over ΔK. Curves of unequal length leave gaps.
    """
    asked = Wanted(wanted, required, aliases=_CORNERS)
    layout = find_layout(file, sheets(file, content, options.sheet), asked, options)
    ratios, ratio_line = _ratios(layout)
    shared = {n: m for n, m in layout.matches.items() if m[0].index not in ratios}
    spread = [name for name in _PAIR if name not in shared]
    if not ratios or len(spread) != 1 or "stress_ratio" in shared:
        return Table(layout, check_headings(layout))
    rest = [name for name in wanted if name not in (*spread, "stress_ratio")]
    layout = replace(layout, matches=shared, wanted=replace(asked, names=rest))
    return _Unfolded(layout, spread[0], ratios, ratio_line)


def _ratios(layout: Layout) -> tuple[dict[int, str], int]:
    """The R of each column that has one, and their line: the headings' or the next."""
    line, cells = layout.heading
    below = next(
        (row for row in layout.sheet.rows() if row.line > line and any(row.cells)), Row(0, [])
    )
    for at, row in ((line, cells), below):
        ratios = {
            index: found[1]
            for index, cell in enumerate(row)
            if not headings.is_among(cell, layout.options.ignore)
            and (
                found := _RATIO.search(cell)
                or (row is cells and re.fullmatch(f"({_NUMBER})", cell))
            )
        }
        if ratios:
            return {i: re.sub("[−–]", "-", r).replace(",", ".") for i, r in ratios.items()}, at
    return {}, line


class _Unfolded(Table):
    def __init__(self, layout: Layout, spread: str, ratios: dict[int, str], line: int) -> None:
        super().__init__(layout, check_headings(layout, also_read=ratios))
        self._spread = spread
        self._ratios = ratios
        self._ratio_line = line
        if len({*map(float, ratios.values())}) < len(ratios):
            raise self.error(line, "two columns have the same R; give each curve once")
        self._units = {index: self._unit_of(index) for index in ratios}
        first = next(iter(ratios))
        self.columns |= {spread: Match(first, self._units[first]), "stress_ratio": Match(first, "")}
        for index in ratios:
            self.note_read(index)

    def _unit_of(self, index: int) -> str:
        """From the column's heading or row of units, or else from a title over all of them."""
        layout = self.layout
        wanted = Wanted([self._spread], ())
        heading = _RATIO.sub("", "".join(self.heading.cells[index:][:1])).strip(" ,;@")
        titles = [self.heading.cells, *(cells for _, cells in reversed(layout.titles))]
        found = [
            headings.unit_in(f"_ {heading}"),
            "".join(layout.row_units[index:][:1]),
            layout.options.units.get(self._spread, ""),
            *(m[0].unit for cells in titles for m in headings.match(cells, wanted, {}).values()),
        ]
        return next(filter(headings.is_unit, found), found[0])

    def cells(self) -> Iterator[tuple[int, dict[str, str]]]:
        shared = {name: found[0].index for name, found in self.layout.matches.items()}
        rows = [row for row in self.whole_rows() if row.line != self._ratio_line]
        for index, ratio in self._ratios.items():
            for line, cells in rows:
                cell = "".join(cells[index:][:1])
                if cell and cell.lower() not in _NO_POINT:
                    common = {name: cells[i] for name, i in shared.items() if cells[i]}
                    unit = self._units[index] if cell[-1] in "0123456789." else ""
                    yield (
                        line,
                        common | {self._spread: f"{cell} {unit}".strip(), "stress_ratio": ratio},
                    )

    def record(self) -> TableRecord:
        record = super().record()
        return replace(record, rows=record.rows - (self._ratio_line > self.body))

    def _plain_numbers(self, names: list[str]) -> None:
        return None

    def _decides_the_mark(self, name: str) -> bool:
        return name != "stress_ratio" and super()._decides_the_mark(name)

"""Find a table's headings below any title rows, with the unit of each wanted column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from probfm import units
from probfm.errors import InputError
from probfm.io.tables import headings
from probfm.io.tables.counts import scale_word_in
from probfm.io.tables.headings import Match, Wanted
from probfm.io.tables.lines import ONLY_NUMBERS, Kind, has_numbers, is_empty, kind_of
from probfm.io.tables.options import Options
from probfm.io.tables.sheets import WHOLE_LINE, Row, Sheet
from probfm.io.tables.unit_rows import units_in_row

_MOST_TITLE_ROWS = 100


@dataclass
class Layout:
    """One way to take a row of a sheet as its headings."""

    sheet: Sheet
    heading: Row
    titles: list[Row]  # the rows above it that are not empty
    matches: dict[str, list[Match]]  # with the units that the headings themselves give
    wanted: Wanted
    options: Options
    assumed: bool  # whether a lone column is taken although its heading is unknown
    unit_row: Row | None = None
    row_units: list[str] = field(default_factory=list)  # of every column, from that row
    between: list[Row] = field(default_factory=list)  # the comments from the headings to it
    fits: bool = False  # whether a row of numbers of this width follows

    @property
    def body(self) -> int:
        """The line after which the values start."""
        return max(self.heading.line, self.unit_row.line if self.unit_row else 0)

    @cached_property
    def numeric(self) -> set[int]:
        return {m[0].index for name, m in self.matches.items() if not self.wanted.is_label(name)}

    def kind_of(self, cells: list[str]) -> Kind:
        return kind_of(cells, self.numeric, len(self.heading.cells), self.sheet.is_aligned)

    def units_in(self, cells: list[str]) -> list[str] | None:
        return units_in_row(cells, self.heading.cells, self.numeric)

    def unit_in_file(self, match: Match) -> str:
        return match.unit or (self.row_units[match.index] if self.row_units else "")

    def column(self, name: str, match: Match) -> Match:
        """Give a column its unit: a known one in the file, or else the one that the user states."""
        in_file = self.unit_in_file(match)
        unit = in_file if headings.is_unit(in_file) else self.options.units.get(name, in_file)
        if unit in ("", "k", "K") and self.counts_cycles(name, match):
            unit = "kilocycles" if unit else scale_word_in(self.heading.cells[match.index])
        return Match(match.index, unit)

    def counts_cycles(self, name: str, match: Match) -> bool:
        return name == "cycles" or headings.names_cycles(self.heading.cells[match.index])

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.sheet.name}:{self.heading.line}: {problem}")


def find_layout(file: str, sheets: list[Sheet], wanted: Wanted, options: Options) -> Layout:
    """Of all the ways to divide the file, take the one whose headings fit best."""
    found = (max(_layouts(sheet, wanted, options), key=_score, default=None) for sheet in sheets)
    layouts = [layout for layout in found if layout]
    say = options.wording
    if not layouts:
        needed = wanted.required or wanted.names
        raise InputError(
            f"{file}: no row has the headings "
            f"{', '.join(options.columns.get(name, name) for name in needed)}; add them above the "
            f"values{say.offer(', or name yours as in ', say.column, needed[0])}"
        )
    best = max(map(_score, layouts))
    layout, *equal = [layout for layout in layouts if _score(layout) == best]
    if equal and not layout.sheet.delimiter:
        remedy = f"keep one{say.offer(', or choose it with ', say.sheet)}"
        raise InputError(f"{file}: several sheets hold such a table; {remedy}")
    return layout


def _score(layout: Layout) -> tuple[int, bool, bool]:
    return len(layout.matches), layout.fits, not layout.assumed


def _layouts(sheet: Sheet, wanted: Wanted, options: Options) -> Iterator[Layout]:
    try:
        top = [row for row in islice(sheet.rows(), _MOST_TITLE_ROWS) if any(row.cells)]
    except InputError:
        return
    one_wanted = len(wanted.required or wanted.names) == 1
    one_fits = False
    for position, (line, cells) in enumerate(top):
        if ONLY_NUMBERS.fullmatch("".join(cells)) or is_empty(cells):
            continue
        if one_fits and sum(has_numbers([cell]) for cell in cells) * 3 >= sum(map(bool, cells)):
            continue  # a row of its values
        below = top[position + 1 :]
        matches = headings.match(cells, wanted, options.columns, options.ignore)
        lone = one_wanted and len(cells) == 1 and not re.search(r"[\t;,|]|  ", cells[0])
        if assumed := lone and not matches and _is_lone_heading(cells[0], below, wanted):
            matches = {(wanted.required or wanted.names)[0]: [Match(0, _lone_unit(cells[0]))]}
        if not matches or (sheet.delimiter == WHOLE_LINE and one_wanted and not lone):
            continue
        layout = Layout(
            sheet=sheet,
            heading=Row(line, cells),
            titles=top[:position],
            matches=matches,
            wanted=wanted,
            options=options,
            assumed=assumed,
        )
        _look_around(layout, below)
        yield layout
        one_fits = one_fits or layout.fits


def _is_lone_heading(heading: str, below: list[Row], wanted: Wanted) -> bool:
    """A single column of numbers is taken under any heading, where nothing else is asked for."""
    if sum(not wanted.is_label(name) for name in wanted.names) > 1:
        return False
    if heading.startswith("#") or has_numbers([heading]):
        return False
    rows = (cells for _, cells in below if kind_of(cells, {0}, 1, aligned=False) is Kind.DATA)
    first = next(rows, [""])
    return has_numbers(next(rows, []) if units_in_row(first, [heading], {0}) else first)


def _lone_unit(heading: str) -> str:
    is_itself_one = heading != "N" and units.is_unit(headings.unit_text(heading))
    return headings.unit_text(heading) if is_itself_one else headings.unit_in(heading)


def _look_around(layout: Layout, below: list[Row]) -> None:
    """Find the row of units, and see whether values follow."""
    rows = (row for row in below if layout.kind_of(row.cells) is Kind.DATA)
    first = next(rows, None)
    near = [row for row in below if not first or row.line <= first.line]
    near += [row for row in layout.titles[:-4:-1] if row.cells[0].startswith("#")]
    for row in near:
        if given := layout.units_in(row.cells):
            layout.unit_row = row
            layout.row_units = given
            layout.between = [other for other in below if other.line < row.line]
            first = next(rows, None) if row is first else first
            break
    width = len(layout.heading.cells)
    cells = first.cells if first else []
    is_short = layout.sheet.is_aligned and len(cells) < width
    layout.fits = has_numbers(cells) and not any(cells[width:]) and not is_short

"""Refuse headings that are wrong or ambiguous, and warn of doubtful ones."""

import re
from collections.abc import Collection, Iterator

from probfm import units
from probfm.errors import closest
from probfm.io.tables import headings
from probfm.io.tables.counts import contradicts_cycles
from probfm.io.tables.headings import Match
from probfm.io.tables.layout import Layout
from probfm.io.tables.lines import ONLY_NUMBERS
from probfm.io.tables.record import lines_text


def check_headings(layout: Layout, also_read: Collection[int] = ()) -> list[str]:
    """Raise an error for the first problem, or else return the warnings."""
    cells = layout.heading.cells
    say = layout.options.wording
    warnings: list[str] = []
    for name, (match, *others) in layout.matches.items():
        if others:
            raise layout.error(
                f"both '{cells[match.index]}' and '{cells[others[0].index]}' could be {name}; "
                f"remove one{say.offer(', or choose as in ', say.column, name)}"
            )
        warnings += _check_unit(layout, name, match)
    used = {found[0].index for found in layout.matches.values()} | {*also_read}
    spare = [
        cell
        for index, cell in enumerate(cells)
        if cell and index not in used and not headings.is_among(cell, layout.options.ignore)
    ]
    for name in (name for name in layout.wanted.names if name not in layout.matches):
        warnings += _check_absent(layout, name, spare)
    warnings += _doubts(layout)
    return [str(layout.error(warning)) for warning in warnings]


def _check_unit(layout: Layout, name: str, match: Match) -> Iterator[str]:
    heading = layout.heading.cells[match.index]
    unit = layout.column(name, match).unit
    if name == "cycles" and contradicts_cycles(heading, unit):
        stated = f" in '{unit}'" if unit not in heading else ""
        raise layout.error(
            f"the column '{heading}'{stated} does not hold a plain number of cycles; convert it, "
            "and head it 'cycles' or 'kilocycles'"
        )
    if layout.row_units and units.differ(unit, layout.row_units[match.index]):
        raise layout.error(
            f"'{heading}' is in {unit}, but the row of units says "
            f"{layout.row_units[match.index]}; make them agree"
        )
    if units.differ(unit, given := layout.options.units.get(name, "")):
        yield f"{name} is read in {unit}, as the file says, and not in {given}"


def _check_absent(layout: Layout, name: str, spare: list[str]) -> Iterator[str]:
    """Report a missing column, and any unused one that may be it under another name."""
    wanted = layout.wanted
    say = layout.options.wording
    rename = f"rename it in the file{say.offer(' or as in ', say.column, name)}"
    like = [c for c in spare if len(name) > 3 and closest(name, headings.names_in(c), 0.8)]
    if name in wanted.required:
        hint = f"did you mean '{like[0]}' for it? Then" if like else "add it or, if it is there,"
        expected = layout.options.columns.get(name, name)
        raise layout.error(f"no column is headed {expected}; {hint} {rename}")
    as_word = rf"(?i)(?<![a-z]){re.escape(name).replace('_', '[ _-]?')}(?![a-z])"
    for heading in (like or [c for c in spare if len(name) > 3 and re.search(as_word, c)])[:1]:
        dismiss = say.offer("; if not, give ", say.ignore, value=heading)
        if like and not (wanted.is_label(name) or name in wanted.harmless):
            raise layout.error(
                f"no column is headed {name}; did you mean '{heading}' for it? Then {rename}"
                f"{dismiss or '; if not, remove it'}"
            )
        yield f"the column '{heading}' is ignored. If it is {name}, {rename}{dismiss}"


def _doubts(layout: Layout) -> Iterator[str]:
    cells = layout.heading.cells
    if layout.assumed:
        (name,) = layout.matches
        yield f"the only column, '{cells[0]}', is taken for {name}; head it {name} if it is that"
    above = [
        line
        for line, title in layout.titles
        if len(title) == len(cells)
        and all(ONLY_NUMBERS.fullmatch(title[i]) for i in layout.numeric)
    ]
    if above and layout.numeric:
        yield f"the numbers above the headings, in {lines_text(above)}, are not read"

"""A row of units: a second row of headings, or a comment just above or below the headings."""

import re
from collections.abc import Collection

from probfm.io.tables.headings import is_unit, unit_text
from probfm.io.tables.lines import ONLY_NUMBERS, has_numbers

_LEAD = re.compile(r"(?i)#*\s*(?:units?\b\s*[:=]?\s*)?")
_LABEL = re.compile(
    r"(?!(?:[cm]?m|in|ft)[23]$|x10)[A-Za-z]+\d+"
)  # such as F0, which is no power of a unit


def units_in_row(cells: list[str], headings: list[str], read: Collection[int]) -> list[str] | None:
    """The unit of every column, if this is a row of units. `read` are the columns that matter.

    A recorder's row also holds words that are no units here, such as 'hh:mm:ss' or 'enum'. They
    are kept, so that a number under one of them is refused and not taken for a pure number.
    """
    if not cells:
        return None
    width, is_comment = len(headings), cells[0].startswith("#")
    first = _LEAD.sub("", cells[0], count=1)
    cells = cells[1:] if not first and len(cells) == width + 1 else [first, *cells[1:]]
    last_heading = max(index for index, heading in enumerate(headings) if heading)
    if any(cells[width:]) or (is_comment and len(cells) <= last_heading):
        return None
    given = [unit_text(cell) for cell in cells[:width]] + [""] * (width - len(cells))
    known = [
        u for u in given if is_unit(u) and not ONLY_NUMBERS.fullmatch(u) and not _LABEL.fullmatch(u)
    ]
    unknown = [unit for unit in given if unit and unit not in known]
    needed = [given[index] for index in read if given[index]]
    if not known or has_numbers(unknown):
        return None
    all_needed_known = bool(needed) and all(unit in known for unit in needed)
    return given if all_needed_known or 4 * len(known) >= len(unknown) + 3 else None

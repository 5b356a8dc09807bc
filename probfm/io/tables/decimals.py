"""Tell a decimal comma from a thousands separator, by the whole table, or refuse to guess."""

import re
from collections.abc import Iterable

from probfm.units import tidy

_LEADING = re.compile(r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d*)[\d.,]*(?:[eEdD][-+]?\d+)?")
_OTHER = {".": ",", ",": "."}


class Undecided(ValueError):
    def __init__(self, cell: str) -> None:
        super().__init__("could have a decimal mark or a thousands separator")
        self.cell = cell


def _number(cell: str) -> str:
    found = _LEADING.match(cell)
    return found[0] if found else ""


def _grouped(number: str, separator: str) -> bool:
    thousands = rf"[-+]?[1-9]\d{{0,2}}(?:[{separator}]\d{{3}})+(?:[{_OTHER[separator]}]\d*)?"
    return bool(re.fullmatch(thousands, number))


def decimal_mark(cells: Iterable[tuple[str, bool]], delimiter: str) -> str:
    """The mark that a table's numbers use. Mixed marks are told apart only by clear grouping.

    Each cell comes with whether it is a count, in which even a point is in doubt: '14.200'.
    """
    certain: set[str] = set()
    doubtful: dict[str, str] = {}
    grouping = delimiter == ","  # a comma there was put in quotes on purpose
    doubtful_count = None
    only_counts = True
    for cell, is_count in cells:
        number = _number(tidy(cell))
        marks = [character for character in number if character in _OTHER]
        if len(marks) > 1 and _grouped(number, marks[0]):
            certain.add(_OTHER[marks[0]])
            grouping = True
        elif len(marks) == 1 and _grouped(number, marks[0]):
            doubtful.setdefault(marks[0], cell)
            doubtful_count = doubtful_count or (cell if is_count else None)
            only_counts &= is_count
        elif len(marks) == 1:
            certain.add(marks[0])
    if len(certain) == 1:
        (mark,) = certain
        if _OTHER[mark] in doubtful and not (grouping and (mark == "." or delimiter != ",")):
            raise Undecided(doubtful[_OTHER[mark]])
        return mark
    if delimiter == "," and only_counts and [*doubtful] == [","]:
        return "."  # "14,200" cycles, from a spreadsheet whose decimal mark cannot be its delimiter
    if "," in doubtful or (doubtful and (certain or delimiter == ";")):
        raise Undecided(doubtful.get(",") or doubtful["."])
    if doubtful_count:
        raise Undecided(doubtful_count)
    return "."


def with_point(cell: str, mark: str) -> str:
    """The cell with a decimal point and no thousands separator."""
    cell = tidy(cell)
    number = _number(cell)
    rest = cell[len(number) :]
    number = re.sub("[ '’]", "", number)
    if _grouped(number, _OTHER[mark]):
        number = number.replace(_OTHER[mark], "")
    return number.replace(",", ".") + rest

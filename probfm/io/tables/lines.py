"""Tell a row of data from a comment, a rule or a row that was commented out."""

import re
from collections.abc import Collection
from enum import Enum, auto

# What a spreadsheet leaves of a formula that failed, in any of its languages.
SPREADSHEET_ERROR = re.compile(r"#[¡¿]?[^\W\d_a-z][^\sa-z]*[!?]|#N/?[ABDV]|Err:\d{3}")
BOUND = re.compile(r"^[>≥]=?\s*|(?<=\d)\s*\+$")  # marks a run-out: its life is longer than this
ONLY_NUMBERS = re.compile(r"[-+.\s]*\d[-+.,;|\d\seEdD]*")
_STARTS_A_NUMBER = re.compile(r"[>≥]?=? ?[-+−]?[.,]?\d")
_ONE_VALUE = re.compile(rf"{_STARTS_A_NUMBER.pattern}\S*(?: \S+)?")
_NUMBERED_LABEL = re.compile(r"#[\w-]*\d[\w./-]*")
_MORE_THAN_A_RULE = re.compile(r"[^-=_+:|*`\s]")


class Kind(Enum):
    DATA = auto()
    EMPTY = auto()
    NOTE = auto()  # a comment or a rule
    COMMENTED_OUT = auto()  # a row of numbers behind a '#'


def has_numbers(cells: list[str]) -> bool:
    return any(_STARTS_A_NUMBER.match(cell) for cell in cells)


def is_empty(cells: list[str]) -> bool:
    """An empty row, a rule or the fence round a block of Markdown."""
    text = "".join(cells)
    return not _MORE_THAN_A_RULE.search(text) or (text.startswith("```") and text[3:].isalpha())


def kind_of(cells: list[str], numeric: Collection[int], width: int, aligned: bool) -> Kind:
    """What a line below the headings is.

    `numeric` are the columns whose numbers are wanted, and `aligned` says that spaces divide the
    cells. A '#' that is followed at once by a label, as in '#1', starts a row of data.
    """
    if not cells or not cells[0].startswith("#"):
        return Kind.DATA if not is_empty(cells) else Kind.NOTE if any(cells) else Kind.EMPTY
    first = cells[0].lstrip("# \t")
    too_narrow = len(cells[0]) > 2 and not first and has_numbers(cells)  # a spreadsheet's '####'
    if SPREADSHEET_ERROR.fullmatch(cells[0]) or too_narrow:
        return Kind.DATA
    bare = [first, *cells[1:]] if first or not aligned else cells[1:]
    fits = len(bare) == width if aligned else not any(bare[width:])
    holds_values = fits and any(_ONE_VALUE.fullmatch(bare[i]) for i in numeric if i < len(bare))
    like_a_label = 0 < len(first.split()) < 3 or _NUMBERED_LABEL.match(cells[0])
    labelled = 0 not in numeric and cells[0] == f"#{first}" and like_a_label
    numbered = not aligned and len(cells) > 1 and _NUMBERED_LABEL.fullmatch(cells[0])
    if labelled and (holds_values or numbered):
        return Kind.DATA
    if holds_values or ONLY_NUMBERS.fullmatch(" ".join(bare)):
        return Kind.COMMENTED_OUT
    return Kind.NOTE

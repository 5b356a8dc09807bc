"""The end of a log whose recorder lost power, or whose copy broke off."""

import re
from collections.abc import Collection

from probfm.io.tables.sheets import cells_of
from probfm.io.tables.table import Table
from probfm.text import decode


def without_padding(content: bytes) -> bytes | None:
    """The text without the NULs that fill up its last block, or None if there are none."""
    if b"\0" not in content[-3:] or content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return None
    text = decode(content)
    kept = re.sub(r"\0+\n?\Z", "", text) if "\0" not in text.rstrip("\0\n") else text
    return kept.encode() if kept != text else None


def without_cut_cell(
    table: Table, keys: Collection[str], speeds: Collection[str], closed_may_be_cut: bool
) -> bytes | None:
    """The text without a last cell that may be only the start of one, or None if it is whole.

    The whole row goes if it breaks off in or before the `keys`, the columns that say when it was.
    A last row that a newline closes is whole, unless `closed_may_be_cut` and it lacks cells.
    """
    text = table.sheet.text
    delimiter = table.sheet.delimiter
    if not delimiter or (text.endswith(b"\n") and not closed_may_be_cut):
        return None
    above, _, line = text.removesuffix(b"\n").rpartition(b"\n")
    if above.count(b"\n") < table.body or not line.strip() or line.lstrip().startswith(b"#"):
        return None
    last = cells_of(line.decode(), delimiter)
    before = cells_of(above.rpartition(b"\n")[2].decode() or " ", delimiter)
    before = before[: len(table.heading.cells)]
    names = {match.index: name for name, match in table.columns.items()}
    name = names.get(len(last) - 1)
    cell = last[-1]
    timed = all(index < len(last) - 1 for index in names if names[index] in keys)
    if len(last) >= len(before):
        stub = _is_time_stub if name == "time" else _is_speed_stub if name in speeds else None
        if text.endswith(b"\n") or not (stub and stub(cell, before[-1])):
            return None
    elif timed and not table.sheet.is_aligned and (name is None or cell == "0"):
        return text  # nothing that is read is in doubt
    if not timed or table.sheet.is_aligned:
        return above + b"\n"
    return text[: text.rfind(delimiter.encode()) + 1] + b"\n"


def _is_time_stub(cell: str, above: str) -> bool:
    if ":" in above:
        return len(cell) < len(above) - 1 or cell.count(":") < above.count(":")
    return _whole_part(cell) < _whole_part(above)


def _is_speed_stub(cell: str, above: str) -> bool:
    """The first digits of a speed would pass for rest. No speed begins with a zero."""
    return bool(re.fullmatch(r"[1-9]\d*", cell)) and 2 * _whole_part(cell) < _whole_part(above)


def _whole_part(cell: str) -> int:
    digits = re.match(r"\d{1,30}", cell)
    return int(digits[0]) if digits else 0

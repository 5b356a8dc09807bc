"""A file's rows of cells, under each way in which it might be divided."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from probfm.errors import InputError, suggestion
from probfm.text import decode

SPACES = " "
WIDE_SPACES = "  "
WHOLE_LINE = "\n"
MOST_UNPACKED = 2**30  # bytes in a workbook
_MOST_COLUMNS = 2000
_WORD = re.compile(r'"[^"]*"|(?:[^\s\[(]|\[[^\]]*\]|\([^)]*\))+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))?')


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    name: str  # for messages
    rows: Callable[[], Iterator[Row]]
    delimiter: str = ""  # none in a workbook
    text: bytes = b""
    page: str = ""  # its name in a workbook

    @property
    def is_aligned(self) -> bool:
        """Whether spaces divide the cells, so that an empty one cannot be seen."""
        return self.delimiter in (SPACES, WIDE_SPACES)


def sheets(file: str, content: bytes, sheet: str | None) -> list[Sheet]:
    if content.startswith(b"PK\x03\x04"):
        return _workbook(file, content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{file}: this workbook is .xls or has a password; save it as plain .xlsx")
    text = decode(content).encode()
    if b"\0" in text:
        raise InputError(f"{file}: this is not a text or xlsx table; save it as CSV or .xlsx")
    declared = re.match(rb'"?sep=(.)"?\n', text)
    ways = [declared[1].decode()] if declared else ["\t", ";", ",", "|", WIDE_SPACES, SPACES]
    return [Sheet(file, partial(_text_rows, file, text, w), w, text) for w in [WHOLE_LINE, *ways]]


def _text_rows(file: str, text: bytes, delimiter: str) -> Iterator[Row]:
    lines = (_without_stray_quote(line.decode()) for line in io.BytesIO(text))
    if delimiter in (SPACES, WIDE_SPACES, WHOLE_LINE):
        yield from (Row(n, _split(line, delimiter)) for n, line in enumerate(lines, start=1))
        return
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        for cells in reader:
            yield Row(reader.line_num, [cell.strip() for cell in cells])
    except csv.Error as error:
        raise InputError(f"{file}:{reader.line_num}: {error}; check the quotes") from None


def cells_of(line: str, delimiter: str) -> list[str]:
    return next(_text_rows("", line.encode(), delimiter)).cells


def _without_stray_quote(line: str) -> str:
    """Remove an unpaired quote from a comment, where it would swallow the rows below."""
    is_stray = line.lstrip().startswith("#") and line.count('"') % 2
    return line.replace('"', "") if is_stray else line


def _split(line: str, delimiter: str) -> list[str]:
    line = line.strip()
    if delimiter == WHOLE_LINE:
        return [line.strip('"')]
    if delimiter == WIDE_SPACES and not re.fullmatch(r"[-+\d.,eEdD\s]*", line):
        return re.split(r"\s{2,}|\t", line)
    first, *rest = [word.strip('"') for word in _WORD.findall(line.removeprefix("# "))] or [""]
    return [f"# {first}" if line.startswith("# ") else first, *rest]


def _workbook(file: str, content: bytes, sheet: str | None) -> list[Sheet]:
    from openpyxl import load_workbook  # slow to import, and seldom needed

    try:
        if (
            sum(p.file_size for p in zipfile.ZipFile(io.BytesIO(content)).infolist())
            > MOST_UNPACKED
        ):
            raise InputError(f"{file}: a workbook may unpack to 1 GiB; save the table as CSV")
        with warnings.catch_warnings(action="ignore"):
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            if sheet is not None and sheet not in book.sheetnames:
                hint = suggestion(sheet, book.sheetnames)
                raise InputError(f"{file}: there is no sheet '{sheet}'; {hint}")
            found = {}
            for page in (page for page in book.worksheets if sheet in (None, page.title)):
                page.reset_dimensions()  # some programs state too few rows
                found[page.title] = [
                    Row(number, [_cell_text(value) for value in row[:_MOST_COLUMNS]])
                    for number, row in enumerate(page.iter_rows(values_only=True), start=1)
                ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive fails in many ways
        raise InputError(f"{file}: cannot read the workbook ({error}); save it as .xlsx") from None
    return [
        Sheet(f"{file}[{name}]", partial(iter, rows), page=name) for name, rows in found.items()
    ]


def _cell_text(value: object) -> str:
    """A number gains an exponent, so that its point is never taken for a thousands separator."""
    if isinstance(value, float) and "e" not in repr(value) and not value.is_integer():
        return f"{value!r}e0"
    return "" if value is None else str(value).strip().removesuffix(".0" * isinstance(value, float))

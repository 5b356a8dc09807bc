"""Split a `.frd` file into its blocks, each of which may be text or binary."""

import re
from contextlib import suppress

from probfm.errors import InputError
from probfm.fea.readers.calculix.binary import VALUE_BYTES, BinaryRecords
from probfm.fea.readers.calculix.records import Records
from probfm.text import decode

_KEYS = rb"(?:    2C|    3C|  100C)"
_HEADING = re.compile(rb"^" + _KEYS, re.MULTILINE)
_KEY = re.compile(_KEYS)
_HEADINGS = re.compile(rb"[^\n]*\n(?: -[45]  [^\n]*\n)*")
_AFTER_BINARY = re.compile(_KEYS + rb"|    1[PU]| 9999")
_STRAY = re.compile(rb"\n -[1-5] ")
_END = re.compile(rb"\n -3 *\r?(?=\n|$)")


def split_blocks(file: str, content: bytes) -> list[Records]:
    """All the blocks of a file, which must be complete."""
    wide = b"\0" in content[:4] or not content[:3].isascii()
    if b"\r" in content[:1000] and not wide and b"\0" in content:
        # Writing in Windows's text mode puts a return before each newline, even within a number.
        with suppress(InputError):
            return _split(file, content.replace(b"\r\n", b"\n"))
    elif b"\r" in content[:1000] or wide:
        content = decode(content).encode()
    return _split(file, content)


def _split(file: str, content: bytes) -> list[Records]:
    heading = _HEADING.search(content)
    if heading is None:
        raise InputError(f"{file}: this is not a CalculiX result; give the .frd file of a job")
    blocks = []
    line = 1
    counted = 0
    after = 0
    while heading:
        start = heading.start()
        _check_no_records(file, content, after, start)
        line = line + content.count(b"\n", counted, start)
        counted = start
        rest = Records(file, line, memoryview(content)[start:], content[after:start])
        block, after = _block(rest, content, start)
        blocks.append(block)
        heading = _KEY.match(content, after) or _HEADING.search(content, after)
    _check_no_records(file, content, after, len(content))
    if not _is_closed(content[after:]):
        raise _cut_short(file)
    return blocks


def _block(rest: Records, content: bytes, start: int) -> tuple[Records, int]:
    """The first block of `rest`, which runs from `start` to the end of the file, and its end."""
    file = rest.file
    line = rest.first_line
    view = memoryview(content)
    headings = _HEADINGS.match(content, start)
    if headings and len(rest.heading) > 70 and rest.heading.split()[-1] in VALUE_BYTES:
        first = headings.end()
        block = BinaryRecords(file, line, view[start:first], rest.parameters, view[first:])
        after = first + block.size()
        if _AFTER_BINARY.match(content, after):
            return block, after
        if not _is_closed(content):
            raise _cut_short(file)
        raise block.error(0, "this binary block is damaged; copy the file unchanged")
    end = _END.search(content, start)
    if end is None:
        raise _cut_short(file)
    return Records(file, line, view[start : end.start()], rest.parameters), end.end()


def _check_no_records(file: str, content: bytes, start: int, end: int) -> None:
    if stray := _STRAY.search(content, start, end):
        line = content.count(b"\n", 0, stray.end()) + 1
        raise InputError(f"{file}:{line}: this record is in no block; write the file again")


def _is_closed(content: bytes) -> bool:
    return content[-200:].rstrip().endswith(b" 9999")


def _cut_short(file: str) -> InputError:
    return InputError(
        f"{file}: the file ends early, so load steps may be missing; "
        "check that the CalculiX job finished and that the file was copied whole"
    )

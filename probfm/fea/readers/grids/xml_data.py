"""The XML of VTK and XDMF, and the numbers in a VTK file: text, base64 or appended bytes."""

import base64
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from probfm.errors import InputError
from probfm.text import decode

_ByteOrder = Literal["<", ">"]
_Inflate = Callable[[bytes], bytes]
_COMPRESSORS: dict[str, _Inflate] = {
    "vtkZLibDataCompressor": zlib.decompress,
    "vtkLZMADataCompressor": lzma.decompress,
}
_DAMAGE = (ValueError, LookupError, TypeError, ArithmeticError, OSError, zlib.error, lzma.LZMAError)


@contextmanager
def reading(file: str, what: str) -> Iterator[None]:
    """Turn the many ways in which a damaged file fails into one message."""
    try:
        yield
    except (*_DAMAGE, ElementTree.ParseError) as error:
        raise InputError(
            f"{file}: cannot read {what} ({error!s:.80}); copy the file whole, or write it again"
        ) from None


def parse_xml(content: bytes) -> Element:
    return ElementTree.fromstring(decode(content).lstrip())


class VtkDocument:
    def __init__(self, file: str, content: bytes) -> None:
        self.file = file
        self._appended = memoryview(b"")
        self._is_raw = False
        if start := re.search(rb"<AppendedData([^>]*)>\s*_", content):  # raw bytes are no XML
            end = content.rfind(b"</AppendedData>")
            if end < start.end():
                raise InputError(f"{file}: the file ends early; check that it was copied whole")
            self._appended = memoryview(content)[start.end() : end]
            self._is_raw = b"raw" in start[1]
            content = content[: start.start()] + b"</VTKFile>"
        self.root = parse_xml(content)
        offsets = {int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")}
        self._offsets = [*sorted(offsets), len(self._appended) + 1]

    def numbers(self, array: Element) -> Callable[[], NDArray[Any]]:
        """What parses an array. It holds on to no more of the file than that array."""
        text = "".join([array.text or "", *(child.tail or "" for child in array)])
        if array.get("format", "ascii") == "ascii":
            return lambda: np.array(text.split(), dtype=float)
        compressor = self.root.get("compressor", "")
        if compressor and compressor not in _COMPRESSORS:
            raise InputError(
                f"{self.file}: data packed by {compressor} is not read; save it with ZLib, LZMA "
                "or no compression"
            )
        stored = text.encode()
        is_raw = False
        if array.get("format") == "appended":
            start = int(array.attrib["offset"])
            end = self._offsets[bisect_right(self._offsets, start)]
            stored = bytes(self._appended[start:end])
            is_raw = self._is_raw
        order: _ByteOrder = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        header = np.dtype(self.root.get("header_type", "UInt32").lower()).newbyteorder(order)
        name = array.get("type", "").lower().replace("string", "uint8")
        return partial(_unpack, stored, is_raw, _COMPRESSORS.get(compressor), header, name, order)


def _unpack(
    stored: bytes,
    is_raw: bool,
    inflate: _Inflate | None,
    header: np.dtype[Any],
    name: str,
    order: _ByteOrder,
) -> NDArray[Any]:
    if not is_raw:  # the header may be encoded on its own, with padding after it
        stored = b"".join(map(base64.b64decode, re.findall(rb"[^=]+=*", b"".join(stored.split()))))
    first = int(np.frombuffer(stored, header, 1)[0])
    if inflate:  # the number of blocks, two sizes before packing, and each block's size after it
        sizes = np.frombuffer(stored, header, 3 + first)[3:].astype(np.int64)
        ends = (3 + first) * header.itemsize + np.cumsum(sizes)
        data = b"".join(inflate(stored[a:b]) for a, b in zip(ends - sizes, ends, strict=True))
    else:
        data = stored[header.itemsize : header.itemsize + first]
    return np.frombuffer(data, np.dtype(name).newbyteorder(order))

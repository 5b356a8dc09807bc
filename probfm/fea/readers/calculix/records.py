"""A block of text in a CalculiX `.frd` file (CalculiX GraphiX manual, "Result Format")."""

import re
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.errors import InputError
from probfm.numerics.arrays import Flags, Floats, Ints

_VALUE_WIDTH = 12
# Windows builds write three-digit exponents, which make the fields of uneven width.
_WIDE_VALUE = rb" *([-+]?\d\.\d+[Ee][-+]\d{3})"
# By the number of an element's type. The last two are lines.
NODES_OF_TYPE = {1: 8, 2: 6, 3: 4, 4: 20, 5: 15, 6: 10, 7: 3, 8: 6, 9: 4, 10: 8, 11: 2, 12: 3}


class ElementTable(NamedTuple):
    type: int
    labels: Ints
    materials: Ints
    nodes: Ints

    def only(self, rows: Flags | slice) -> "ElementTable":
        return ElementTable(self.type, self.labels[rows], self.materials[rows], self.nodes[rows])


@dataclass(frozen=True)
class Records:
    """The lines of one block, from its heading to before its closing ` -3`."""

    file: str
    first_line: int
    text: memoryview
    parameters: bytes  # the lines between the last block and this one

    @property
    def heading(self) -> bytes:
        return bytes(self.text[:200]).partition(b"\n")[0].rstrip(b"\r")

    @property
    def count(self) -> int:
        """How many nodes or elements the heading announces."""
        text = self.heading[24 if self.heading.startswith(b"  100C") else 6 : 36].strip()
        if not text.isdigit():
            raise self.damaged(0, self.heading)
        return int(text)

    @property
    def label_width(self) -> int:
        """The width of a node or element number. The heading's last field sets it."""
        return 5 if self.heading.split()[-1] == b"0" else 10

    def error(self, offset: int, problem: str) -> InputError:
        return InputError(f"{self.file}:{self.first_line + offset}: {problem}")

    def damaged(self, offset: int, line: bytes) -> InputError:
        shown = line.decode("ascii", "replace")[:100]
        return self.error(offset, f"cannot read the record '{shown}'; write the file again")

    def nodal_values(self, columns: int) -> tuple[Ints, Floats]:
        """The node numbers and values of a block of coordinates or results."""
        lines = bytes(self.text).splitlines()
        skip = 1 + sum(line.startswith((b" -4", b" -5")) for line in lines[1:40])
        lines = lines[skip:]
        layout = [("key", "S3"), ("node", f"S{self.label_width}"), ("values", "S12", (columns,))]
        width = 3 + self.label_width + _VALUE_WIDTH * columns
        if set(map(len, lines)) == {width}:
            table = np.frombuffer(b"".join(lines), dtype=layout)
            try:
                if (table["key"] == b" -1").all():
                    return table["node"].astype(np.int64), table["values"].astype(float)
            except ValueError:
                pass  # the slow path names the line
        rows = [self._record(skip + index, line, columns) for index, line in enumerate(lines)]
        nodes = np.array([node for node, _ in rows], dtype=np.int64)
        return nodes, np.array([values for _, values in rows]).reshape(-1, columns)

    def _record(self, offset: int, line: bytes, columns: int) -> tuple[int, list[float]]:
        start = 3 + self.label_width
        body = line[start:].rstrip()
        wide = re.fullmatch(_WIDE_VALUE * columns, body)
        fields = list(wide.groups()) if wide else _split_fields(body, _VALUE_WIDTH)
        whole = wide or len(body) == columns * _VALUE_WIDTH
        try:
            if whole and line.startswith(b" -1"):
                return int(line[3:start]), [float(field) for field in fields]
        except ValueError:
            pass
        raise self.damaged(offset, line)

    def elements(self) -> list[ElementTable]:
        width = self.label_width
        rows: dict[int, list[list[int]]] = defaultdict(list)
        row = None  # an element's label, its material and its nodes
        for offset, line in enumerate(bytes(self.text).splitlines()[1:], start=1):
            try:
                if line.startswith(b" -1"):
                    row = [int(line[3 : 3 + width]), int(line[13 + width :].strip() or 0)]
                    rows[int(line[3 + width : 8 + width])].append(row)
                elif line.startswith(b" -2") and row:
                    row += map(int, _split_fields(line[3:].rstrip(), width))
                else:
                    raise ValueError
            except ValueError:
                raise self.damaged(offset, line) from None
        count = sum(map(len, rows.values()))
        if count != self.count:
            problem = f"{count} elements follow a count of {self.count}"
            raise self.error(0, f"{problem}; write the file again")
        return [self._table(code, of_type) for code, of_type in rows.items()]

    def _table(self, code: int, rows: list[list[int]]) -> ElementTable:
        size = 2 + NODES_OF_TYPE[code] if code in NODES_OF_TYPE else len(rows[0])
        for row in (row for row in rows if len(row) != size):
            raise self.error(0, f"element {row[0]} has {len(row) - 2} nodes; write the file again")
        numbers = np.array(rows, dtype=np.int64)
        return ElementTable(code, numbers[:, 0], numbers[:, 1], numbers[:, 2:])


def _split_fields(text: bytes, width: int) -> list[bytes]:
    return [text[start : start + width] for start in range(0, len(text), width)]

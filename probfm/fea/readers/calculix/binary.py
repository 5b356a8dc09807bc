"""A binary block of a `.frd` file, as *NODE OUTPUT and *ELEMENT OUTPUT write it (see `frd.c`).

Its headings are text. Its records follow without keys or line ends, and nothing closes it.
"""

from dataclasses import dataclass

import numpy as np

from probfm.fea.readers.calculix.records import NODES_OF_TYPE, ElementTable, Records
from probfm.numerics.arrays import Floats, Ints

VALUE_BYTES = {b"2": 4, b"3": 8}  # by the last field of a heading
_WORD = 4  # bytes in a whole number
_BEFORE_NODES = 4  # an element's label, type, group and material


@dataclass(frozen=True)
class BinaryRecords(Records):
    """`text` holds only the headings."""

    data: memoryview  # from the first record to the end of the file

    @property
    def _layout(self) -> np.dtype:
        """A component that is marked to be computed, such as a magnitude, is not stored."""
        names = [line for line in bytes(self.text).splitlines() if line.startswith(b" -5")]
        stored = sum(line[33:38].strip() != b"1" for line in names) if names else 3
        precision = VALUE_BYTES[self.heading.split()[-1]]
        return np.dtype([("node", "<i4"), ("values", f"<f{precision}", (stored,))])

    def size(self) -> int:
        """In bytes. It is more than `data` holds if the file is cut short."""
        if self.heading.startswith(b"    3C"):
            return _WORD * self._element_starts()[-1]
        return self.count * self._layout.itemsize

    def nodal_values(self, columns: int) -> tuple[Ints, Floats]:
        table = np.frombuffer(self.data, self._layout, self.count)
        if (stored := table["values"].shape[1]) != columns:
            raise self.error(1, f"this result has {stored} components; choose another field")
        with np.errstate(invalid="ignore"):  # what is no number is refused later, by its node
            return table["node"].astype(np.int64), table["values"].astype(float)

    def elements(self) -> list[ElementTable]:
        words = self._words()
        starts = np.array(self._element_starts()[:-1], dtype=np.int64)
        types = words[starts + 1]
        tables = []
        for code in dict.fromkeys(types.tolist()):
            places = starts[types == code, None] + np.arange(_BEFORE_NODES + NODES_OF_TYPE[code])
            rows = words[places].astype(np.int64)
            tables.append(ElementTable(code, rows[:, 0], rows[:, 3], rows[:, _BEFORE_NODES:]))
        return tables

    def _words(self) -> Ints:
        return np.frombuffer(self.data, "<i4", len(self.data) // _WORD)

    def _element_starts(self) -> list[int]:
        """In words, and last the end of them all."""
        words = self.data[: len(self.data) // _WORD * _WORD].cast("i")
        starts = [0]
        at = 0
        for _ in range(self.count):
            if at + 1 >= len(words):
                return [len(words) + 1]
            if words[at + 1] not in NODES_OF_TYPE:
                raise self.error(0, "these binary elements are damaged; copy the file unchanged")
            at += _BEFORE_NODES + NODES_OF_TYPE[words[at + 1]]
            starts.append(at)
        return starts

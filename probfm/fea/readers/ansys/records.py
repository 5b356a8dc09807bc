"""The records of an ANSYS binary file, many at a time.

A record is its length in words of four bytes, a word of flags, its data, and its length again. It
may be stored without its zeros: by a mask of bits, or as windows. A pointer counts words.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from probfm.errors import InputError
from probfm.numerics.arrays import Floats, Ints

_MASKED = 8
_WINDOWED = 16
_ZLIB = 32
_SINGLE = 64
_INTEGER = 128
_TYPES = {0: "<f8", _SINGLE: "<f4", _INTEGER: "<i4", _INTEGER | _SINGLE: "<i2"}
_FRAME = 3  # the words of a record that are not its data
_MOST_ITEMS = 1 << 27


class Records:
    def __init__(self, file: str, content: bytes) -> None:
        self.file = file
        self.content = content
        self.words = np.frombuffer(content, "<i4", len(content) // 4)

    def damaged(self) -> InputError:
        return InputError(f"{self.file}: this ANSYS result is cut short or damaged; copy it whole")

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Within this, a pointer or a length that does not fit is damage."""
        try:
            with np.errstate(invalid="ignore"):
                yield
        except InputError:
            raise
        except (IndexError, KeyError, OverflowError, ValueError):
            raise self.damaged() from None

    def after(self, pointer: int) -> int:
        return pointer + int(self.words[pointer]) + _FRAME

    def run(self, pointer: int, count: int) -> Ints:
        """The pointers of records that follow one another."""
        if not 0 <= count * _FRAME <= len(self.words):
            raise self.damaged()
        lengths = self.words.data
        pointers = np.empty(count, dtype=np.int64)
        for index in range(count):
            pointers[index] = pointer
            pointer += lengths[pointer] + _FRAME
        return pointers

    def floats(self, pointer: int) -> Floats:
        pointers = np.array([pointer])
        size = int(self.table(pointers, 0)[1][0])
        return self.table(pointers, size)[0][0]

    def ints(self, pointer: int, at_least: int = 0) -> Ints:
        """Filled up with zeros, since the headers of earlier releases are shorter."""
        values = self.floats(pointer).astype(np.int64)
        return np.pad(values, (0, max(at_least - len(values), 0)))

    def longs(self, pointer: int) -> Ints:
        values = self.ints(pointer)
        return values[::2] & 0xFFFFFFFF | values[1::2] << 32

    def table(self, pointers: Ints, width: int) -> tuple[Floats, Ints]:
        """The first items of each record, filled up with zeros, and how many each has."""
        lengths = self.words[pointers].astype(np.int64)
        if (pointers < 0).any() or (lengths < 0).any():
            raise self.damaged()
        if (self.words[pointers + lengths + 2] != lengths).any():
            raise self.damaged()
        flags = self.words[pointers + 1] >> 24 & 0xFF
        values = np.zeros((len(pointers), width))
        sizes = np.zeros_like(lengths)
        for flag in np.unique(flags).tolist():
            rows = np.flatnonzero(flags == flag)
            values[rows], sizes[rows] = self._unpack(pointers[rows] + 2, lengths[rows], flag, width)
        return values, sizes

    def _unpack(self, starts: Ints, lengths: Ints, flag: int, width: int) -> tuple[Floats, Ints]:
        kind = np.dtype(_TYPES[flag & (_INTEGER | _SINGLE)])
        if flag & _ZLIB or (flag & _WINDOWED and kind.itemsize == 2):
            raise InputError(
                f"{self.file}: this ANSYS result is compressed; write it after /FCOMP,RST,0"
            )
        packed = flag & (_MASKED | _WINDOWED)
        sizes = self.words[starts].astype(np.int64) if packed else 4 * lengths // kind.itemsize
        if sizes.min() < 0 or sizes.max() > (32 if flag & _MASKED else _MOST_ITEMS):
            raise self.damaged()
        # An item for every second byte, since items of eight bytes are not aligned.
        count = (len(self.content) - kind.itemsize) // 2 + 1
        items = np.ndarray(count, kind, self.content, strides=2)
        values = np.zeros((len(starts), width))
        columns = np.arange(width)
        if flag & _WINDOWED:
            for rows, places, sources in self._windows(starts, lengths, sizes, kind.itemsize // 4):
                wanted = places < width
                values[rows[wanted], places[wanted]] = items[2 * sources[wanted]]
            return values, sizes
        stored = columns < sizes[:, None]
        if packed:
            stored &= self.words[starts + 1][:, None] >> columns.clip(max=31) & 1 > 0
            starts = starts + 2
            columns = stored.cumsum(axis=1) - 1
        values[stored] = items[(2 * starts[:, None] + kind.itemsize // 2 * columns)[stored]]
        return values, sizes

    def _windows(
        self, starts: Ints, lengths: Ints, sizes: Ints, item: int
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        """For the next window of each record: the record, place and word of each of its items.

        A window is a place and one item; or minus a place, a count and as many items; or minus a
        place, minus a count and one item that repeats. An item takes `item` words.
        """
        windows = self.words[starts + 1]
        at = starts + 2
        for window in range(windows.max()):
            rows = np.flatnonzero(windows > window)
            place = self.words[at[rows]].astype(np.int64)
            count = np.where(place > 0, 1, self.words[at[rows] + 1]).astype(np.int64)
            first = at[rows] + np.where(place > 0, 1, 2)
            at[rows] = first + item * count.clip(min=1)
            counts = np.abs(count)
            if (at > starts + lengths).any() or (np.abs(place) + counts > sizes[rows]).any():
                raise self.damaged()
            owner = np.repeat(np.arange(len(rows)), counts)
            within = np.arange(len(owner)) - (counts.cumsum() - counts)[owner]
            sources = first[owner] + item * within * (count[owner] > 0)
            yield rows[owner], np.abs(place)[owner] + within, sources


def long_at(header: Ints, low: int, high: int) -> int:
    """A pointer of 64 bits from its two items, which count from 1 as in ANSYS's tables."""
    return int(header[low - 1]) & 0xFFFFFFFF | int(header[high - 1]) << 32

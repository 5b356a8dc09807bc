"""Recognise the flights in an account of format 1, which kept only a checksum of their readings.

The checksum covers the times and the signals, in the order that the deck then had. So wherever the
hours fit, the signals of the present deck are tried in other orders and with some left out.
"""

import hashlib
from collections.abc import Iterator
from itertools import chain, combinations, islice, permutations

import numpy as np

from probfm.analyses.usage.flights import hashed_bytes
from probfm.io.accounts import REPLACED, Account, Entry
from probfm.io.deck.lifing import HOUR
from probfm.numerics.arrays import Floats

Order = tuple[int, ...]  # of the columns, from 1

_MOST_ORDERS = 2000  # enough for every order of up to six signals
_MOST_STARTS = 300  # checksums of a record's first rows, beyond those in the likely orders


class EarlierFlights:
    def __init__(self, account: Account, signals: int) -> None:
        self._by_checksum: dict[str, list[Entry]] = {}
        self._by_length: dict[int, set[int]] = {}  # the numbers, by milliseconds
        for entry in account.entries("source IS NULL AND state != ?", REPLACED):
            self._by_checksum.setdefault(entry.checksum, []).append(entry)
            self._by_length.setdefault(_length(entry), set()).add(entry.number)
        self._lengths = np.array(sorted(self._by_length))
        self._likely: list[Order] = [tuple(range(1, signals + 1))]
        self._orders = list(islice(_orders(signals), _MOST_ORDERS)) if self._by_length else []

    def __bool__(self) -> bool:
        return bool(self._by_checksum)

    def forget(self, entry: Entry) -> None:
        """Drop a flight whose readings are in the account, since it can be found by those."""
        self._by_length[_length(entry)].discard(entry.number)
        self._by_checksum[entry.checksum].remove(entry)
        if not self._by_checksum[entry.checksum]:
            del self._by_checksum[entry.checksum]

    def as_long_as(self, seconds: float, within: float) -> list[int]:
        first, end = np.searchsorted(self._lengths, 1e3 * (seconds + np.array([-within, within])))
        return sorted(n for length in self._lengths[first:end] for n in self._by_length[length])

    def same_as(self, rows: Floats) -> list[Entry]:
        """The flights with these rows. A file that was booked under two decks has several."""
        expected = len(self.as_long_as(rows[-1, 0] - rows[0, 0], 0.002))
        same = []
        if not expected:
            return []
        for columns in _origins(rows):
            for order in dict.fromkeys(self._likely + self._orders):
                digest = hashlib.sha256(columns[:, (0, *order)].tobytes()).hexdigest()
                if entries := self._by_checksum.get(digest):
                    same += entries
                    self._likely += [order] * (order not in self._likely)
                if len(same) == expected:
                    break
            if same:
                break
        return sorted(same, key=lambda entry: entry.number)

    def starts_of(self, rows: Floats) -> list[Entry]:
        """The flights that are the first rows of this record, as an earlier download would be."""
        lengths = np.rint(1e3 * (rows[:-1, 0] - rows[0, 0]))
        places = np.searchsorted(self._lengths, lengths).clip(max=len(self._lengths) - 1)
        ends = np.flatnonzero(self._lengths[places] == lengths) + 1
        starts = []
        if not len(ends):
            return []
        for order in dict.fromkeys(self._likely + self._orders[: _MOST_STARTS // len(ends)]):
            columns = next(_origins(rows))[:, (0, *order)]
            running = hashlib.sha256()
            done = 0
            for end in ends.tolist():
                running.update(columns[done:end].tobytes())
                starts += self._by_checksum.get(running.hexdigest(), [])
                done = end
        return starts


def _length(entry: Entry) -> int:
    return round(1e3 * entry.hours * HOUR)


def _origins(rows: Floats) -> Iterator[Floats]:
    """The rows as they were hashed, with their own times and then with times from zero."""
    for origin in dict.fromkeys([0.0, float(rows[0, 0])]):
        shifted = np.column_stack([rows[:, 0] - origin, rows[:, 1:]])
        yield np.frombuffer(hashed_bytes(shifted), "<f4").reshape(rows.shape)


def _orders(signals: int) -> Iterator[Order]:
    """Orders of the signals. The likeliest come first: some were added, or two changed places."""
    columns = range(1, signals + 1)
    sizes = range(signals, 0, -1)
    swaps = (
        tuple({one: other, other: one}.get(column, column) for column in columns)
        for one, other in combinations(columns, 2)
    )
    seen = set()
    for order in chain(
        chain.from_iterable(combinations(columns, size) for size in sizes if signals < 10),
        swaps,
        chain.from_iterable(permutations(columns, size) for size in reversed(sizes)),
    ):
        if order not in seen:
            seen.add(order)
            yield order

"""The life account of one serial number. Nothing in it is ever deleted."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, fields
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from probfm.io import stored_traces
from probfm.lifing.recording.sketches import WIDTH, sketches_of
from probfm.lifing.recording.traces import Trace
from probfm.numerics.arrays import Floats

BOOKED = "booked"
WITHDRAWN = "withdrawn"
REPLACED = "replaced"
STATUSES = ("clean", "interpolated", "substituted", "estimated")
CLEAN, INTERPOLATED, SUBSTITUTED, ESTIMATED = STATUSES
_LABELLED = "flight "


@dataclass(frozen=True)
class Entry:
    """One flight in the account."""

    number: int
    identity: str  # its label in the column `flight`, or else its first checksum
    name: str
    checksum: str  # of its times and readings
    hours: float
    status: str
    remark: str
    cut: bool
    file: str | None
    source: str | None  # a checksum of its file and its rows; none if format 1 booked it
    state: str = BOOKED

    @property
    def label(self) -> str | None:
        return (
            self.identity.removeprefix(_LABELLED) if self.identity.startswith(_LABELLED) else None
        )

    def __str__(self) -> str:
        return f"{self.name} (no. {self.number})"


_FIELDS = [field.name for field in fields(Entry)]


def identity_of(label: str | None, checksum: str) -> str:
    return checksum if label is None else _LABELLED + label


def serial_of(text: str) -> str:
    return " ".join(text.split()).upper()


def serials(database: sqlite3.Connection) -> list[str]:
    return [row[0] for row in database.execute("SELECT DISTINCT serial FROM areas ORDER BY 1")]


class Cost(NamedTuple):
    """The damage of one flight at one critical area, in reference cycles."""

    initiation: float
    propagation: float | None
    used: float  # the balance after the flight
    charged: float

    @classmethod
    def of(cls, initiation: float, propagation: float | None, before: float, life: float) -> "Cost":
        """Charge the initiation damage until the balance reaches the life, then the propagation."""
        charged = propagation if before >= life and propagation is not None else initiation
        return cls(initiation, propagation, before + charged, charged)


@dataclass(frozen=True)
class Opening:
    """How the account of one critical area was opened."""

    model: str  # a checksum of all that decides the damage
    cycles: float
    life: float | None  # to first crack, in the last deck that was run


@dataclass(frozen=True)
class Account:
    database: sqlite3.Connection
    serial: str

    def areas(self) -> dict[str, Opening]:
        query = "SELECT area, model, opening, life FROM areas WHERE serial = ? ORDER BY rowid"
        return {row[0]: Opening(*row[1:]) for row in self.database.execute(query, [self.serial])}

    def open_area(self, area: str, opening: Opening) -> None:
        values = [self.serial, area, opening.model, opening.cycles, opening.life]
        self.database.execute("INSERT INTO areas VALUES (?, ?, ?, ?, ?)", values)

    def set_life(self, area: str, life: float) -> None:
        query = "UPDATE areas SET life = ? WHERE serial = ? AND area = ?"
        self.database.execute(query, [life, self.serial, area])

    def entries(
        self, condition: str = "1", *values: object, order: str = "number"
    ) -> Iterator[Entry]:
        """Yield the flights that meet a condition in SQL."""
        query = f"SELECT {', '.join(_FIELDS)} FROM flights WHERE serial = ? AND {condition}"
        rows = self.database.execute(f"{query} ORDER BY {order}", [self.serial, *values])
        return (Entry(*row) for row in rows)

    def entry(self, number: int) -> Entry:
        return next(self.entries("number = ?", number))

    def flown_during(self, trace: Trace) -> list[Entry]:
        """Return the dated flights whose times overlap those of this record."""
        start = float(trace.time[0])
        end = float(trace.time[-1])
        latest = "SELECT starts FROM flights WHERE serial = ? AND starts < ? AND state = 'booked'"
        found = self.database.execute(f"{latest} ORDER BY 1 DESC LIMIT 1", [self.serial, start])
        (since,) = found.fetchone() or [start]
        condition = "starts >= ? AND starts < ? AND ends > ?"
        return list(self.entries(condition, since, end, start, order="starts"))

    def note_copy(self, source: str, number: int) -> None:
        self.database.execute("INSERT OR IGNORE INTO copies VALUES (?, ?)", [source, number])

    def move_copies(self, old: int, new: int) -> None:
        self.database.execute("UPDATE OR IGNORE copies SET flight = ? WHERE flight = ?", [new, old])

    def originals_of(self, source: str) -> Iterator[Entry]:
        """The flights that this record was found to repeat in an earlier run."""
        return self.entries("number IN (SELECT flight FROM copies WHERE source = ?)", source)

    def next_number(self) -> int:
        return self.database.execute("SELECT ifnull(max(number), 0) + 1 FROM flights").fetchone()[0]

    def add(self, entry: Entry, costs: Mapping[str, Cost]) -> None:
        names = ", ".join(_FIELDS)
        places = ", ?" * len(_FIELDS)
        query = f"INSERT INTO flights (serial, {names}) VALUES (?{places})"
        self.database.execute(query, [self.serial, *astuple(entry)])
        rows = [(entry.number, area, *cost) for area, cost in costs.items()]
        self.database.executemany("INSERT INTO damage VALUES (?, ?, ?, ?, ?, ?)", rows)

    def amend(self, number: int, **columns: object) -> None:
        query = (
            f"UPDATE flights SET {', '.join(f'{name} = ?' for name in columns)} WHERE number = ?"
        )
        self.database.execute(query, [*columns.values(), number])

    def keep_trace(self, number: int, trace: Trace) -> Floats:
        """Store a flight's readings, and return the sketches by which a copy is recognised."""
        sketches = sketches_of(trace)
        values = [number, sketches.astype("<f4").tobytes(), stored_traces.pack(trace)]
        self.database.execute("INSERT OR REPLACE INTO readings VALUES (?, ?, ?)", values)
        if trace.is_dated:
            self.amend(number, starts=float(trace.time[0]), ends=float(trace.time[-1]))
        return sketches

    def trace(self, number: int) -> Trace | None:
        query = "SELECT trace FROM readings WHERE flight = ?"
        row = self.database.execute(query, [number]).fetchone()
        return stored_traces.unpack(row[0]) if row else None

    def sketches(self) -> Iterator[tuple[int, Floats]]:
        query = (
            "SELECT number, sketches FROM flights JOIN readings ON flight = number "
            "WHERE serial = ? AND state != ? ORDER BY number"
        )
        for number, stored in self.database.execute(query, [self.serial, REPLACED]):
            yield number, np.frombuffer(stored, "<f4").reshape(-1, WIDTH).astype(float)

    def damage(self, area: str) -> Floats:
        """Each booked flight's damage in the two regimes, and the cycles used by its end."""
        query = (
            "SELECT initiation, propagation, used FROM flights JOIN damage ON flight = number "
            "WHERE serial = ? AND area = ? AND state = ? ORDER BY number"
        )
        rows = self.database.execute(query, [self.serial, area, BOOKED]).fetchall()
        return np.array(rows, dtype=float).reshape(-1, 3)

    def charges(self, number: int, column: str = "charged") -> dict[str, float]:
        query = f"SELECT area, {column} FROM damage WHERE flight = ?"
        return dict(self.database.execute(query, [number]).fetchall())

    def balances(self, before: float = np.inf) -> dict[str, float]:
        """The cycles used by the last booked flight with a number below `before`."""
        last = next(
            self.entries("state = ? AND number < ?", BOOKED, before, order="number DESC LIMIT 1"),
            None,
        )
        if last:
            return self.charges(last.number, "used")
        return {area: opening.cycles for area, opening in self.areas().items()}

    def change_state(self, number: int, state: str, reason: str) -> None:
        """Withdraw, replace or reinstate a flight. The caller must then `rebalance`."""
        self.amend(number, state=state)
        self.database.execute("UPDATE damage SET used = NULL WHERE flight = ?", [number])
        action = "reinstated" if state == BOOKED else state
        values = [number, datetime.now(UTC).isoformat(timespec="seconds"), action, reason]
        self.database.execute("INSERT INTO events VALUES (NULL, ?, ?, ?, ?)", values)

    def events(self) -> Sequence[dict[str, object]]:
        query = (
            "SELECT flight, name, time, action, reason FROM events JOIN flights "
            "ON flight = flights.number WHERE serial = ? ORDER BY events.number"
        )
        keys = "number", "flight", "time", "action", "reason"
        rows = self.database.execute(query, [self.serial])
        return [dict(zip(keys, row, strict=True)) for row in rows]

    def rebalance(self, since: int) -> None:
        """Sum the charges again from this flight on, as each depends on the balance before it."""
        query = (
            "SELECT flight, initiation, propagation, charged FROM flights JOIN damage ON flight = "
            "number WHERE serial = ? AND area = ? AND state = ? AND number >= ? ORDER BY number"
        )
        balances = self.balances(before=since)
        for area, opening in self.areas().items():
            used = balances[area]
            rows = []
            flights = self.database.execute(query, [self.serial, area, BOOKED, since]).fetchall()
            for number, initiation, propagation, charged in flights:
                if opening.life is not None:
                    charged = Cost.of(initiation, propagation, used, opening.life).charged
                used += charged
                rows.append((charged, used, number, area))
            update = "UPDATE damage SET charged = ?, used = ? WHERE flight = ? AND area = ?"
            self.database.executemany(update, rows)

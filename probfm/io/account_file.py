"""The SQLite file of life accounts: its tables, its formats and its transactions.

docs/usage.md describes the tables. A command is one transaction, the change to the present format
included, so an error or a killed process leaves the file as it was, and two commands take turns.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from probfm.errors import InputError

_APPLICATION = 0x50464D41
_WAIT_SECONDS = 60
_FORMAT_1 = f"""
PRAGMA application_id = {_APPLICATION};
CREATE TABLE areas (serial TEXT, area TEXT, model TEXT, opening REAL, PRIMARY KEY (serial, area));
CREATE TABLE flights (number INTEGER PRIMARY KEY, serial TEXT, identity TEXT, name TEXT,
  checksum TEXT, hours REAL, status TEXT, remark TEXT, UNIQUE (serial, identity));
CREATE TABLE damage (flight INTEGER REFERENCES flights, area TEXT, initiation REAL,
  propagation REAL, used REAL, PRIMARY KEY (flight, area))
"""
_FORMAT_2 = """
CREATE TABLE later_flights (number INTEGER PRIMARY KEY, serial TEXT, identity TEXT, name TEXT,
  checksum TEXT, hours REAL, status TEXT, remark TEXT, state TEXT DEFAULT 'booked',
  cut INTEGER DEFAULT 0, file TEXT, source TEXT, starts REAL, ends REAL);
INSERT INTO later_flights (number, serial, identity, name, checksum, hours, status, remark)
  SELECT number, serial, identity, name, checksum, hours, status, remark FROM flights;
DROP TABLE flights;
ALTER TABLE later_flights RENAME TO flights;
CREATE INDEX flights_by_number ON flights (serial, number);
CREATE INDEX flights_by_name ON flights (serial, name);
CREATE INDEX flights_by_source ON flights (serial, source);
CREATE INDEX flights_by_start ON flights (serial, starts);
CREATE TABLE readings (flight INTEGER PRIMARY KEY REFERENCES flights, sketches BLOB, trace BLOB);
CREATE TABLE copies (source TEXT, flight INTEGER REFERENCES flights, PRIMARY KEY (source, flight));
CREATE INDEX copies_by_flight ON copies (flight);
CREATE TABLE events (number INTEGER PRIMARY KEY, flight INTEGER REFERENCES flights, time TEXT,
  action TEXT, reason TEXT);
ALTER TABLE areas ADD COLUMN life REAL;
ALTER TABLE damage ADD COLUMN charged REAL;
CREATE TEMP TABLE charges (flight INTEGER, area TEXT, charged REAL, PRIMARY KEY (flight, area));
INSERT INTO charges SELECT flight, area,
  used - lag(used, 1, opening) OVER (PARTITION BY serial, area ORDER BY flight)
  FROM damage JOIN flights ON flight = number JOIN areas USING (serial, area);
UPDATE damage SET charged =
  (SELECT charged FROM charges WHERE flight = damage.flight AND area = damage.area);
DROP TABLE charges
"""
_FORMATS = (_FORMAT_1, _FORMAT_2)  # each is made from the one before


@contextmanager
def transaction(path: Path | None, keep: bool = True) -> Iterator[sqlite3.Connection]:
    """Open the accounts for one change. With no path, or without `keep`, nothing is stored."""
    name = path if path and (keep or path.exists()) else ""
    try:
        with closing(sqlite3.connect(name, _WAIT_SECONDS, isolation_level=None)) as database:
            database.execute("BEGIN IMMEDIATE")
            _prepare(database, path)
            yield database
            database.execute("COMMIT" if keep else "ROLLBACK")
    except sqlite3.Error as error:
        raise InputError(
            f"{path}: cannot update the accounts ({error}), and they are unchanged; check that "
            "this is a file of accounts, in a writable folder with room, and not in use"
        ) from None


@contextmanager
def snapshot(path: Path) -> Iterator[sqlite3.Connection]:
    """Open the accounts for reading only. A file in an earlier format is migrated in a copy."""
    try:
        with (
            closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as database,
            closing(sqlite3.connect("", isolation_level=None)) as copy,
        ):
            is_current = _pragma(database, "user_version") >= len(_FORMATS)
            if not is_current:
                database.backup(copy)
            chosen = database if is_current else copy
            chosen.execute("BEGIN")
            _prepare(chosen, path)
            yield chosen
    except sqlite3.Error as error:
        raise InputError(
            f"{path}: cannot read the accounts ({error}); give the file that the deck's key "
            "'accounts' names"
        ) from None


def _pragma(database: sqlite3.Connection, name: str) -> int:
    return database.execute(f"PRAGMA {name}").fetchone()[0]


def _prepare(database: sqlite3.Connection, path: Path | None) -> None:
    version = 0
    if database.execute("SELECT 1 FROM sqlite_master").fetchone():
        if _pragma(database, "application_id") != _APPLICATION:
            raise InputError(f"{path}: this database holds no probfm accounts; name another file")
        version = _pragma(database, "user_version")
    if version > len(_FORMATS):
        raise InputError(f"{path}: a later probfm wrote these accounts; upgrade to use them")
    for number, script in enumerate(_FORMATS[version:], start=version + 1):
        for statement in script.split(";"):
            database.execute(statement)
        database.execute(f"PRAGMA user_version = {number}")

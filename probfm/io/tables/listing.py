"""All the tables that a deck has read, as its result lists them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from probfm.io.result import Notes, Summary
from probfm.io.tables.record import TableRecord

_MOST_WARNED = 3  # files of one group
_listener: ContextVar["TablesRead | None"] = ContextVar("listener", default=None)


class TablesRead:
    """The records of all the tables of a deck. One that is read again counts once."""

    def __init__(self) -> None:
        self._groups: dict[str, dict[str, TableRecord]] = {}

    def add(self, record: TableRecord, group: str = "") -> None:
        if group:
            self._groups.pop(record.file, None)  # `announce` has added it on its own
        files = self._groups.setdefault(group or record.file, {})
        files[record.file] = _joined(files.get(record.file, record), record)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Add each table that is read within the block, by a reader that knows of no deck."""
        token = _listener.set(self)
        try:
            yield
        finally:
            _listener.reset(token)

    def entries(self) -> list[dict[str, Any]]:
        """As JSON, with one entry for a whole group."""
        return [_entry(name, list(files.values())) for name, files in self._groups.items()]

    def warnings(self) -> list[str]:
        found = []
        for name, files in self._groups.items():
            warned = [record for record in files.values() if record.warnings]
            found += [warning for record in warned[:_MOST_WARNED] for warning in record.warnings]
            if rest := warned[_MOST_WARNED:]:
                found.append(
                    f"{name}: {len(rest):,} more of these files have such warnings, "
                    f"from {rest[0].file} on"
                )
        return found


def _joined(earlier: TableRecord, later: TableRecord) -> TableRecord:
    """Two keys may each read their own columns of one file."""
    return replace(
        later,
        columns=earlier.columns | later.columns,
        ignored_columns=tuple(c for c in later.ignored_columns if c in earlier.ignored_columns),
        warnings=tuple(dict.fromkeys(earlier.warnings + later.warnings)),
    )


def _entry(name: str, records: list[TableRecord]) -> dict[str, Any]:
    ignored = (column for record in records for column in record.ignored_columns)
    return {
        "file": name if len(records) > 1 else records[0].file,
        "files": len(records),
        "rows": sum(record.rows for record in records),
        "lines_skipped": sum(len(record.skipped_lines) for record in records),
        "columns_ignored": list(dict.fromkeys(ignored)),
    }


def announce(record: Callable[[], TableRecord]) -> None:
    """Add a table that has been read to its end to the deck that is `listening`, if any."""
    if listener := _listener.get():
        listener.add(record())


def with_tables(summary: Summary, notes: Notes, tables: TablesRead) -> tuple[Summary, Notes]:
    """Add the key `tables` to a summary, and the warnings of tables read during the run."""
    late = [warning for warning in tables.warnings() if warning not in notes.warnings]
    return summary | {"tables": tables.entries()}, Notes(notes.assumptions, notes.warnings + late)

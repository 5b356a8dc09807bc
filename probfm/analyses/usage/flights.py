"""From a recorder's log to its flights, each with times that rise."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from probfm.analyses.usage.findings import Findings, Kind
from probfm.analyses.usage.timeline import Timeline
from probfm.io.deck.reader import Source
from probfm.io.deck.usage import UsageDeck
from probfm.io.tables.flights import WORDING, Log, LogReader
from probfm.io.tables.log_columns import Channel
from probfm.io.tables.options import Options
from probfm.lifing.recording import runs
from probfm.lifing.recording.signals import Signal, rest_of
from probfm.lifing.recording.traces import Trace, rounding_of
from probfm.numerics.arrays import Floats
from probfm.units import Unit


@dataclass(frozen=True)
class Flight:
    path: Path
    where: str  # for messages
    name: str
    label: str | None  # from the column `flight`
    source: str  # a checksum of its file and its place there
    trace: Trace
    longest_pause: float  # between two rows, beyond which the record has a gap

    @property
    def file(self) -> str:
        return self.path.name.encode(errors="replace").decode()

    @property
    def values(self) -> Floats:
        return np.column_stack(list(self.trace.readings.values()))

    @property
    def checksum(self) -> str:
        rows = np.column_stack([self.trace.time, self.values])
        return hashlib.sha256(hashed_bytes(rows)).hexdigest()


def hashed_bytes(rows: Floats) -> bytes:
    """The bytes of a flight's checksum. Accounts store those, so this must stay as it is."""
    return (np.nan_to_num(rows, nan=-1.0) + 0.0).astype("<f4").tobytes()


@dataclass(frozen=True)
class Record:
    """A whole file, or the rows with one label. Format 1 booked each as one flight."""

    rows: Floats  # time and readings as they stand in the file
    flights: list[Flight]


class Reader:
    def __init__(self, deck: UsageDeck, source: Source, signals: Sequence[Signal]) -> None:
        self.limits = deck.flights
        self.source = source
        self.rest = rest_of(signals)
        self.lead = deck.areas[0].stress.speeds[0].signal
        self.channels = {s.name: Channel(s.dimension, s.full_speed) for s in deck.signals}
        section = deck.flights
        options = Options(
            section.sheet,
            section.columns,
            section.units,
            section.decimal,
            (*section.ignore,),
            WORDING,
        )
        self.logs = LogReader(self.channels, options, section.date_order)

    def records(self, path: Path, findings: Findings) -> Iterator[Record]:
        log = self.logs.read(str(path), self.source.read(path))
        limits = self.limits
        self.source.record(log.table, "flights.files")
        timeline = Timeline(log, self.rest)
        for label, rows in _labelled(log, timeline.kept):
            timeline.fill_in(rows)
            longest = self._longest_pause(timeline.time[rows])
            divides = label is None and limits.split != "never"
            pieces = timeline.divided(rows, longest, limits.split == "rest") if divides else [rows]
            name = label or path.stem
            flights = []
            for count, piece in enumerate(pieces, start=1):
                trace = self._trace(log, piece, timeline.rising(piece))
                flight = Flight(
                    path=path,
                    where=log.table.sheet.name,
                    name=name if count == 1 else f"{name} ({count})",
                    label=label,
                    source=self._source(path, log, piece),
                    trace=trace,
                    longest_pause=min(longest, self._longest_pause(trace.time)),
                )
                flights.append(flight)
            if len(flights) > 1:
                findings.add(Kind.DIVIDED, path.name, f"{len(flights)} flights")
            yield Record(log.as_it_stands(rows), flights)
        if remarks := [*log.remarks, *timeline.remarks()]:
            findings.add(Kind.MENDED, path.name, ", ".join(remarks))

    def _longest_pause(self, time: Floats) -> float:
        return runs.longest_pause(time, self.limits.longest_dropout, self.limits.longest_step)

    def _source(self, path: Path, log: Log, rows: slice) -> str:
        sheet = log.table.sheet.name.removeprefix(str(path))
        place = f"{self.source.checksums[path]} {path.name}{sheet} {rows.start} {rows.stop}"
        return hashlib.sha256(place.encode(errors="replace")).hexdigest()

    def _trace(self, log: Log, rows: slice, time: Floats) -> Trace:
        time_unit, *units = log.units
        readings = dict(zip(self.channels, log.values[rows].T.copy(), strict=True))
        time_rounding = 0.0
        if np.ptp(np.diff(time)) > 1e-6:  # even steps are exact, and so are whole ones
            step = _rounding(log.times.seconds[rows], time_unit, largest_only=False)
            time_rounding = step if 1.01 * step < runs.usual_step(time) else 0.0
        return Trace(
            time=time,
            readings=readings,
            rounding={n: _rounding(readings[n], u) for n, u in zip(readings, units, strict=True)},
            time_rounding=time_rounding,
            lead=self.lead,
            rest=self.rest.speeds[list(self.channels).index(self.lead)],
            clock=log.times.clock,
            day=None if log.times.days is None else int(log.times.days[rows.start]),
        )


def _rounding(values: Floats, unit: Unit | None, largest_only: bool = True) -> float:
    return unit.size * rounding_of((values - unit.zero) / unit.size, largest_only) if unit else 0.0


def _labelled(log: Log, kept: slice) -> Iterator[tuple[str | None, slice]]:
    if log.labels is None:
        yield None, kept
        return
    first = kept.start
    seen = set()
    for label, group in groupby(log.labels[kept]):
        if not label:
            raise log.error(first, "this row names no flight; fill in the column")
        if label in seen and not log.is_dated:
            raise log.error(first, f"flight {label} comes a second time; keep its rows together")
        seen.add(label)
        end = first + len(list(group))
        yield label, slice(first, end)
        first = end

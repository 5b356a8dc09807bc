"""A recorder's log as a table: its times, its readings and the labels of its flights."""

import io
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from probfm import units
from probfm.errors import InputError
from probfm.io.tables import clock, dates, log_end
from probfm.io.tables.checks import check_headings
from probfm.io.tables.clock import TimeCells, Times
from probfm.io.tables.headings import Wanted
from probfm.io.tables.layout import find_layout
from probfm.io.tables.log_columns import Channel, Columns
from probfm.io.tables.options import Options, Wording
from probfm.io.tables.sheets import sheets
from probfm.io.tables.table import Table
from probfm.lifing.recording.traces import Clock
from probfm.numerics.arrays import Floats

OWN_COLUMNS = ("time", "date", "utc_offset", "flight")
WORDING = Wording(
    column="flights.columns: {NAME: …}",
    unit="flights.units: {NAME: VALUE}",
    ignore="flights.ignore: ['VALUE']",
    sheet="flights.sheet",
    decimal="flights.decimal: VALUE",
)
_ALIASES = {
    "time": (
        *("lcl time", "local time", "utc time", "time utc", "utc", "gmt", "clock", "clock time"),
        *("timestamp", "datetime", "date/time", "elapsed time"),
    ),
    "date": ("lcl date", "local date", "utc date"),
    "utc_offset": ("utcofst",),
}
_SECOND = units.Unit("s", 1.0, 0.0)
_UNIX_TIMES = 1e9, 4e9  # plain seconds in this range, from 2001 on, are stamps


@dataclass(frozen=True)
class Log:
    table: Table
    times: Times
    values: Floats  # NaN where there is no reading
    labels: list[str] | None  # from the column `flight`
    units: list[units.Unit | None]  # of the time and of each signal, if the column has one
    uncut: Floats | None  # time and readings with the cut last row as it stands
    remarks: list[str]  # what was skipped, mended or assumed

    @property
    def is_dated(self) -> bool:
        return self.times.clock >= Clock.LOCAL or self.times.days is not None

    def as_it_stands(self, rows: slice) -> Floats:
        """The time and the readings, with nothing mended."""
        if self.uncut is not None and rows.stop == len(self.values):
            return self.uncut[rows.start :]
        return np.column_stack([self.times.seconds[rows], self.values[rows]])

    def error(self, row: int, problem: str) -> InputError:
        return self.table.error(self.table.line_of(row), problem)


class LogReader:
    def __init__(
        self, channels: Mapping[str, Channel], options: Options, date_order: str | None
    ) -> None:
        self.channels = channels
        self.options = options
        self.date_order = date_order
        self.log_keys = [name for name in OWN_COLUMNS if name not in channels]
        named = [name for name in self.log_keys[1:] if name in options.columns]
        self.wanted = Wanted(
            names=[*self.log_keys, *channels],
            required=["time", *channels, *named],
            labels=self.log_keys[1:],
            aliases=_ALIASES,
        )
        self._delimiters: dict[bytes, str] = {}  # of the last file, by its text down to the values

    def read(self, file: str, content: bytes) -> Log:
        remarks = []
        uncut = None
        if unpadded := log_end.without_padding(content):
            remarks.append("the NULs at its end skipped")
        table = self._open(file, unpadded or content)
        times = (row.get("time", "") for _, row in table.cells())
        clocked = clock.is_clock_time(next(filter(clock.has_time, times), ""))
        speeds = [
            name for name, channel in self.channels.items() if channel.dimension == units.SPEED
        ]
        if text := log_end.without_cut_cell(
            table, self.log_keys, speeds, closed_may_be_cut=clocked
        ):
            with suppress(InputError):
                uncut = None if clocked else Columns(table, self.channels).with_time()
            remarks.append("the stump of its cut last row skipped")
            table = table if text == table.sheet.text else self._open(file, text)
        columns = Columns(table, self.channels)
        seconds = None
        values = columns.without_time() if clocked else columns.with_time()
        if not clocked:
            seconds = values[:, 0]
            values = values[:, 1:]
        read = _times(columns, self.log_keys, seconds, self.date_order)
        return Log(
            table=table,
            times=read,
            values=values,
            labels=table.words("flight") if "flight" in table.columns else None,
            units=[_SECOND if clocked else columns.unit("time"), *map(columns.unit, self.channels)],
            uncut=uncut,
            remarks=[*remarks, *read.remarks],
        )

    def _open(self, file: str, content: bytes) -> Table:
        """Open a log. If it begins like the last one, that one's delimiter is used without a
        search.
        """
        ways = sheets(file, content, self.options.sheet)
        for head, delimiter in self._delimiters.items():
            ways = [w for w in ways if w.delimiter == delimiter and w.text.startswith(head)] or ways
        layout = find_layout(file, ways, self.wanted, self.options)
        head = b"".join(islice(io.BytesIO(layout.sheet.text), layout.body))
        self._delimiters = {head: layout.sheet.delimiter} if head and layout.fits else {}
        return Table(layout, check_headings(layout))


def _times(
    columns: Columns, log_keys: Sequence[str], seconds: Floats | None, order: str | None
) -> Times:
    """`seconds` are those of a column of plain numbers."""
    table = columns.table
    if seconds is not None and _UNIX_TIMES[0] < np.nanmax(seconds, initial=0) < _UNIX_TIMES[1]:
        return Times(seconds, Clock.UTC)
    if seconds is not None and not ("date" in log_keys and "date" in table.columns):
        return Times(seconds, Clock.NONE)

    def column(name: str) -> list[str]:
        return columns.texts(name if name in log_keys else "")

    def described(name: str) -> str:
        match = table.columns.get(name)
        return f"{table.heading.cells[match.index]} {match.unit}" if match else ""

    order = order or dates.order_in(f"{described('date')} {described('time')}")
    if seconds is not None:
        return clock.with_dates(seconds, column("date"), order)
    try:
        return clock.read_clock(
            TimeCells(
                times=column("time"),
                dates=column("date"),
                offsets=column("utc_offset"),
                time_format=described("time"),
                date_order=order,
            )
        )
    except clock.Unreadable as error:
        raise table.error(table.line_of(error.row), str(error)) from None

"""Clock times, stamps and dates in a recorder's log, as seconds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from probfm.io.tables import dates
from probfm.lifing.recording.traces import DAY, Clock
from probfm.numerics.arrays import Floats

_ZONE = r"(?:Z|UTC|GMT)?\s*(?:(?P<sign>[-+−])(?P<zone_h>\d\d?)(?::?(?P<zone_m>\d\d))?)?"
_STAMP = re.compile(
    r"(?:(?P<days>\d+) days?,? |(?P<date>[^:]+?)(?:T|_|,?\s+(?:at\s+)?))??"
    r"(?P<h>\d{1,5}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d|60))?(?P<part>[.,]\d+|:\d{3})?"
    rf"\s*(?P<half>[AP]\.?M\.?)?\s*(?:(?P<zone>{_ZONE})|(?P<named>[A-Z]{{2,3}}T))",
    re.IGNORECASE,
)
_OFFSET = re.compile(_ZONE, re.IGNORECASE)
_COMPACT = re.compile(r"^(\d{8}T\d\d)(\d\d)(\d\d)")
_NO_TIME = re.compile(r"(?i)[-:/. ]*|nan|nat|#?n/?a")
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class Unreadable(ValueError):
    def __init__(self, row: int, problem: str) -> None:
        super().__init__(problem)
        self.row = row


@dataclass(frozen=True)
class TimeCells:
    times: Sequence[str]
    dates: Sequence[str]  # empty texts without such a column
    offsets: Sequence[str]  # from UTC
    time_format: str  # the heading and the unit, which may say 'mm:ss' or 'UTC'
    date_order: str | None


@dataclass(frozen=True)
class Times:
    seconds: Floats  # NaN in a row without a time
    clock: Clock
    days: Floats | None = None  # since 1970, where a date stands beside plain numbers
    remarks: Sequence[str] = ()


def is_clock_time(cell: str) -> bool:
    return ":" in cell or bool(_COMPACT.match(cell))


def has_time(cell: str) -> bool:
    return not _NO_TIME.fullmatch(cell)


def read_clock(cells: TimeCells) -> Times:
    """Seconds since 1970 where there are dates, and otherwise since the first midnight."""
    stamps = {row: _stamp(row, cell) for row, cell in enumerate(cells.times) if has_time(cell)}
    first_zone = next(iter(stamps.values()))["named"]
    for row in (row for row, stamp in stamps.items() if stamp["named"] != first_zone):
        raise Unreadable(row, "the time zone changes here; write the zones like +01:00")
    row_dates = {row: s["date"] or _date_in(cells.dates[row]) for row, s in stamps.items()}
    texts = {row: text for row, text in row_dates.items() if text}
    in_minutes, remarks = _counts_minutes(stamps, cells.time_format, dated=bool(texts))
    seconds, zones = np.full((2, len(cells.times)), np.nan)
    for row, stamp in stamps.items():
        seconds[row] = _time_of_day(row, stamp, in_minutes)
        zones[row] = _zone(row, stamp["zone"] or cells.offsets[row])
    zoned = not np.isnan(zones).all()
    zones = _carried(zones) if zoned else np.zeros(len(zones))
    if not texts:
        elapsed = in_minutes or seconds[min(stamps)] == 0 or np.nanmax(seconds) > DAY
        seconds += _midnights(seconds, np.zeros(len(seconds))) - zones + zones[0]
        return Times(seconds, Clock.NONE if elapsed else Clock.TIME_OF_DAY, remarks=remarks)
    days, decided = _days(texts, seconds, cells.date_order)
    seconds += days * DAY + _midnights(seconds, days) - zones
    in_utc = zoned or re.search(r"(?i)utc|gmt|zulu", cells.time_format)
    return Times(seconds, Clock.UTC if in_utc else Clock.LOCAL, remarks=[*remarks, *decided])


def with_dates(seconds: Floats, cells: Sequence[str], order: str | None) -> Times:
    """Combine plain seconds with dates. These only separate flights, so any order will do."""
    texts = [_date_in(cell) for cell in cells]
    readings = dates.readings_of({*texts} - {""}, order)
    if not any(texts) or not readings:
        return Times(seconds, Clock.NONE, remarks=["the dates cannot be read, and are not used"])
    known = next(iter(readings.values()))
    days = _carried(np.array([known.get(text, np.nan) for text in texts]))
    next_day = (np.diff(days) > 0) & (np.diff(seconds) < -DAY / 2) & (seconds[:-1] <= DAY)
    return Times(seconds + DAY * np.append(0, next_day.cumsum()), Clock.NONE, days)


def _stamp(row: int, cell: str) -> re.Match[str]:
    if stamp := _STAMP.fullmatch(_COMPACT.sub(r"\1:\2:\3", cell.lstrip("'"))):
        return stamp
    examples = "14:05:30 or 2024-03-01T14:05:30Z"
    raise Unreadable(row, f"time = '{cell}': write all times alike, such as {examples}")


def _date_in(cell: str) -> str:
    """Return the date in a cell, without the 00:00 that a workbook adds."""
    return re.sub(r"[T ]0?0:00(?::00)?$", "", cell) if has_time(cell) else ""


def _counts_minutes(
    stamps: dict[int, re.Match[str]], time_format: str, dated: bool
) -> tuple[bool, list[str]]:
    """Whether a time with one colon is minutes and seconds."""
    row, first = next(iter(stamps.items()))
    stated = time_format.lower()
    if dated or "h:mm" in stated or any(s["s"] or s["half"] or s["zone"] for s in stamps.values()):
        return False, []
    if "m:ss" in stated or any(stamp["part"] for stamp in stamps.values()):
        return True, []
    remedy = "head the column 'time [hh:mm]' or 'time [mm:ss]'"
    if int(first["h"]) == 0 or any(int(stamp["h"]) > 24 for stamp in stamps.values()):
        raise Unreadable(row, f"'{first[0]}' could count hours or minutes; {remedy}")
    return False, [f"times such as '{first[0]}' are taken for hours and minutes; {remedy}"]


def _time_of_day(row: int, stamp: re.Match[str], in_minutes: bool) -> float:
    hours = int(stamp["h"])
    minutes = int(stamp["m"])
    part = float(f"0.{stamp['part'][1:]}") if stamp["part"] else 0.0
    if in_minutes:
        return 60 * hours + minutes + part
    if (stamp["half"] and hours > 12) or (stamp["date"] and hours > 24):
        raise Unreadable(row, f"time = '{stamp[0]}': there is no such hour; correct it")
    if stamp["half"]:
        hours = hours % 12 + 12 * (stamp["half"][0] in "Pp")
    seconds = int(stamp["s"]) + part if stamp["s"] else 60 * part
    return DAY * int(stamp["days"] or 0) + 3600 * hours + 60 * minutes + seconds


def _zone(row: int, text: str) -> float:
    if not has_time(text):
        return np.nan
    signed = f"+{text}" if text[0].isdigit() else text
    if not (zone := _OFFSET.fullmatch(re.sub(r"(?<=:\d\d):00$", "", signed))):
        raise Unreadable(row, f"utc_offset = '{text}': write it like +01:00")
    size = 3600 * int(zone["zone_h"] or 0) + 60 * int(zone["zone_m"] or 0)
    return size if zone["sign"] == "+" else -size


def _carried(values: Floats) -> Floats:
    """Fill each gap with the value above it, or with the first value if there is none."""
    known = np.flatnonzero(~np.isnan(values))
    return values[known[np.maximum(np.searchsorted(known, range(len(values)), "right") - 1, 0)]]


def _midnights(seconds: Floats, days: Floats) -> Floats:
    """Return the seconds to add after the clock has passed midnight without a new date."""
    passed = np.append(0, np.cumsum(np.diff(_carried(seconds)) < -DAY / 2))
    new_date = np.append(True, np.diff(days) != 0)
    return DAY * (passed - np.maximum.accumulate(np.where(new_date, passed, 0)))


def _days(texts: dict[int, str], seconds: Floats, order: str | None) -> tuple[Floats, list[str]]:
    """Read the dates as days. If two orders fit, only a record through midnight can decide."""
    readings = {}
    for name, known in dates.readings_of({*texts.values()}, order).items():
        days = np.full(len(seconds), np.nan)
        days[list(texts)] = [known[text] for text in texts.values()]
        readings[name] = _carried(days)
    if len(readings) == 1:
        return next(iter(readings.values())), []
    row, text = next(iter(texts.items()))
    if not readings:
        odd = (r for r, other in texts.items() if not dates.readings_of({text, other}, order))
        row = next(odd, row)
        remedy = "write all dates alike, such as 2024-03-01"
        remedy += ", or correct flights.date_order" * bool(order)
        raise Unreadable(row, f"cannot read the date '{texts[row]}'; {remedy}")
    midnight = np.diff(_carried(seconds)) < -DAY + 3600
    fitting = [name for name, days in readings.items() if (np.diff(days)[midnight] == 1).all()]
    if midnight.any() and len(fitting) == 1:
        how = f"dates such as '{text}' are read {_ORDERS[fitting[0]]}, as only that fits midnight"
        return readings[fitting[0]], [how]
    ways = " or ".join(map(_ORDERS.get, readings, readings))
    choices = " or ".join(readings)
    raise Unreadable(row, f"the date '{text}' could be {ways}; set flights.date_order to {choices}")

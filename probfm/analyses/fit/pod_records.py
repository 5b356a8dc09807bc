"""Read the inspections of a POD study: sizes, with hits and misses or with signals."""

import re
from dataclasses import dataclass

import numpy as np

from probfm import units
from probfm.analyses.fit.columns import Columns
from probfm.analyses.fit.groups import numbered
from probfm.analyses.fit.records import SPECIMEN_ALIASES, Records, opened
from probfm.analyses.fit.request import Data, PodRequest
from probfm.errors import InputError
from probfm.io.result import Notes
from probfm.numerics.arrays import Flags, Floats, Ints

_MEASURES = ("length", "depth", "diameter", "area")
_RESPONSES = ("hit", "signal")
COLUMNS = (*_MEASURES, "size", *_RESPONSES, "trials", "flaw")
_ALIASES = {
    "length": ("flaw length", "defect length", "surface length", "2c"),
    "depth": ("flaw depth", "defect depth"),
    "diameter": ("flaw diameter", "defect diameter", "equivalent diameter"),
    "area": ("flaw area", "crack area", "defect area"),
    "size": ("a", "flaw size", "crack size", "defect size", "target size"),
    "hit": (
        *("hits", "hit/miss", "hit.miss", "hit miss", "hit or miss", "found", "detected"),
        *("detection", "detections", "result", "outcome", "pod"),
    ),
    "signal": (
        "â",
        "ahat",
        "a.hat",
        "amplitude",
        "response",
        "signal amplitude",
        "signal response",
    ),
    "trials": ("inspections", "opportunities", "attempts"),
    "flaw": (
        *("flaw id", "flaw no", "crack", "crack id", "defect", "defect id", "target", "specimen"),
        *SPECIMEN_ALIASES,
    ),
}
_HIT = re.compile(r"(?i)1(?:[.,]0+)?|hit|h|y|yes|true|found|detected")
_MISS = re.compile(
    r"(?i)0(?:[.,]0+)?|miss(?:ed)?|m|n|no|false|not[ _-](?:found|detected)|undetected|nd"
)
_MOST_TRIALS = 100_000


@dataclass(frozen=True)
class Inspections(Columns):
    """The arrays have one entry for each inspection of a flaw."""

    measure: str
    unit: str
    unit_size: float  # in SI
    size: Floats
    flaw: Ints
    found: Flags
    has_signals: bool
    signal: Floats
    in_noise: Flags
    saturated: Flags

    @property
    def flaws(self) -> int:
        return len(np.unique(self.flaw))

    @property
    def repeats(self) -> float:
        return len(self) / self.flaws


def open_inspections(data: Data, request: PodRequest) -> Records:
    """Open the table. If the user names a column of sizes or of responses, no other is read."""
    wanted = list(COLUMNS)
    for names in ((*_MEASURES, "size"), _RESPONSES):
        if chosen := [name for name in names if name in data.options.columns]:
            wanted = [name for name in wanted if name not in names or name in chosen]
    if request.threshold is not None and "hit" not in data.options.columns:
        wanted = [name for name in wanted if name != "hit"]
    table = opened(data, wanted, [], ("hit", "flaw"), _ALIASES)
    if all(name in table.columns for name in _RESPONSES):  # and no threshold for the signals
        table = opened(data, [n for n in wanted if n != "signal"], [], ("hit", "flaw"), _ALIASES)
    return Records(data, table)


def _one_of(records: Records, names: tuple[str, ...], what: str) -> str:
    present = [name for name in names if name in records]
    if len(present) != 1:
        problem = (
            f"{' and '.join(present)} are both there" if present else f"no column gives {what}"
        )
        name = (present or names)[0]
        raise records.table.error(
            records.table.heading.line,
            f"{problem}; name one of {', '.join(names)}, as in --column {name}=HEADING",
        )
    return present[0]


def read_inspections(records: Records, request: PodRequest, notes: Notes) -> Inspections:
    measure = _one_of(records, (*_MEASURES, "size"), "the flaws' size")
    dimension = units.AREA if measure == "area" else units.LENGTH
    unit = records.table.columns[measure].unit
    unit = unit if re.fullmatch(r"(?:[muµμ]?m|in|inch|mils?)(?:\^2)?", unit) else dimension.example
    unit_size = units.parse_unit(unit, dimension).size
    size = records.positive(measure, dimension) / unit_size
    if measure == "size":
        heading = records.heading("size")
        measure = "depth"
        notes.warnings.append(
            f"'{heading}' is taken for the crack's depth. If it is its length, diameter or area, "
            f"say so as in --column 'length={heading}'."
        )
    has_signals = _one_of(records, _RESPONSES, "the inspections' results") == "signal"
    if has_signals:
        if request.threshold is None:
            raise InputError(
                f"{records.data.file}: signals need the level from which a flaw counts as found; "
                "give --threshold"
            )
        rows = np.arange(len(records))
        signal, in_noise, saturated = _signals(records, request, notes)
        found = (signal >= request.threshold) & ~in_noise
    else:
        rows, found = _hits(records)
        signal = np.zeros(len(rows))
        in_noise = saturated = np.zeros(len(rows), dtype=bool)
    names = records.table.words("flaw") if "flaw" in records else [""] * len(records)
    return Inspections(
        row=rows,
        measure=measure,
        unit=unit,
        unit_size=unit_size,
        size=size[rows],
        flaw=numbered((names[row] or index for index, row in enumerate(rows)), size[rows]),
        found=found,
        has_signals=has_signals,
        signal=signal,
        in_noise=in_noise,
        saturated=saturated,
    )


def _hits(records: Records) -> tuple[Ints, Flags]:
    """The row of each inspection, and whether it found the flaw."""
    if "trials" in records:
        hits = records.numbers("hit")
        trials = records.positive("trials", None)
        records.refuse(
            (hits % 1 != 0) | (trials % 1 != 0) | (hits < 0) | (hits > trials),
            "hits and trials must be whole numbers, with no more hits than trials",
        )
        records.refuse(trials.cumsum() > _MOST_TRIALS, f"over {_MOST_TRIALS:,} trials; check them")
        rows = np.repeat(np.arange(len(trials)), trials.astype(int))
        return rows, np.concatenate([np.arange(n) < k for k, n in zip(hits, trials, strict=True)])
    words = [units.tidy(word).rstrip(".") for word in records.table.words("hit")]
    for row, word in enumerate(words):
        if not (_HIT.fullmatch(word) or _MISS.fullmatch(word)):
            raise records.error(
                row, f"'{word}' is neither a hit nor a miss; write 1 or 0, or add a column trials"
            )
    return np.arange(len(words)), np.array([bool(_HIT.fullmatch(word)) for word in words])


def _signals(records: Records, request: PodRequest, notes: Notes) -> tuple[Floats, Flags, Flags]:
    """The signal of each row, whether it is in the noise, and whether it is saturated.

    Signals stay as they were typed, so that 40 % of a screen's height is 40.
    """
    cells = records.table.words("signal")
    records.refuse(
        np.array(cells) == "",
        "the signal is missing; write '<20' for one below a noise floor of 20",
    )
    signs = [cell[0] for cell in cells]
    signal, _ = records.as_typed("signal", [cell.lstrip("<≤>≥= ") for cell in cells])
    if "%" in cells[0] + records.table.columns["signal"].unit:
        signal = (100 * signal).round(9)
    floor = -np.inf if request.noise_floor is None else request.noise_floor
    ceiling = np.inf if request.saturation is None else request.saturation
    if not floor <= (request.threshold or 0.0) < ceiling:
        raise InputError("--threshold must lie between --noise-floor and --saturation")
    in_noise = np.isin(signs, ["<", "≤"]) | (signal <= floor)
    saturated = np.isin(signs, [">", "≥"]) | (signal >= ceiling)
    for end, option in ((signal.min(), "--noise-floor"), (signal.max(), "--saturation")):
        if (count := ((signal == end) & ~in_noise & ~saturated).sum()) > 2:
            notes.warnings.append(
                f"{count} signals are {end:g}, and none lies beyond. If that is the instrument's "
                f"limit, give {option} {end:g}."
            )
    return signal.clip(floor, ceiling), in_noise, saturated

"""Reduce each specimen's crack lengths to growth rates, by ASTM E647."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from probfm.analyses.fit.groups import CONDITIONS, numbered, temperatures_of
from probfm.analyses.fit.loading import Loading, loading_of
from probfm.analyses.fit.rates import GrowthTests, Intervals, Rates
from probfm.analyses.fit.readings import Readings, read_lengths
from probfm.analyses.fit.records import Records
from probfm.analyses.fit.request import Data, GrowthRequest
from probfm.errors import InputError
from probfm.io.result import Notes
from probfm.material import e647
from probfm.numerics.arrays import Flags, Floats

_SAME_LOAD = 0.02  # of the peak: E647 asks for control within 2%
_MOST_SHRINKING = 0.1  # of a record's growth, which a reading may fall back by as noise


@dataclass(frozen=True)
class LoadBlock:
    """Readings of one specimen under one load, in order of cycles."""

    readings: Readings
    specimen: e647.Specimen
    peak: float  # the largest load per unit of thickness, in N/m
    valley: float  # the smallest
    temperature: float
    yield_strength: float | None

    def rates(self, a: Floats, rate: Floats, left_out: Counter[str]) -> tuple[Rates, Flags]:
        """The rates that are valid by ASTM E647, and their mask. `left_out` counts the others."""
        faults = {
            "the crack did not grow": rate <= 0,
            f"they miss the formula's range of {self.specimen.valid_range}": (
                ~self.specimen.in_range(a) | (a <= 0) | (a >= self.specimen.longest)
            ),
        }
        valid = np.ones(len(a), dtype=bool)
        for reason, fault in faults.items():
            left_out[reason] += int((fault & valid).sum())
            valid &= ~fault
        if self.yield_strength:
            elastic = self.specimen.is_elastic(a[valid], self.peak, self.yield_strength)
            left_out["the ligament is too short to stay elastic"] += int((~elastic).sum())
            valid[valid] = elastic
        count = int(valid.sum())
        return Rates(
            row=np.full(count, self.readings.row[0]),
            delta_k=self.specimen.intensity(a[valid], self.peak - self.valley) / 1e6,
            rate=1e3 * rate[valid],
            ratio=np.full(count, round(self.valley / self.peak, 9)),
            temperature=np.full(count, self.temperature),
            specimen=np.full(count, self.readings.specimen[0] or "1"),
        ), valid

    def intervals(self) -> Intervals:
        cycles = self.readings.cycles
        a = self.readings.a
        rates, valid = self.rates(*e647.secant(cycles, a), Counter())
        return Intervals(**vars(rates), cycles=np.diff(cycles[e647.has_grown(a)])[valid])


def reduced_rates(data: Data, request: GrowthRequest, notes: Notes) -> GrowthTests:
    records, readings = read_lengths(data, request, notes)
    grouping = records.grouping(notes, CONDITIONS)
    loading = loading_of(records, request)
    temperatures = temperatures_of(records, notes)
    method = request.method or "polynomial"
    kind = e647.SPECIMENS[request.geometry or ""]
    series = numbered(
        readings.specimen, temperatures[readings.row], *grouping.labels(readings.row).values()
    )
    points = []
    intervals = []
    left_out = Counter[str]()
    unused = 0
    for number in range(series.max() + 1):
        record = _in_order(records, readings[series == number])
        for block in _load_blocks(records, record, loading, temperatures, kind):
            cycles = block.readings.cycles
            a = block.readings.a
            lengths, rates = e647.METHODS[method](cycles, a)
            unused += 0 if len(rates) else len(a)
            points.append(block.rates(lengths, rates, left_out)[0])
            intervals += [block.intervals()] if len(points[-1]) else []
    needed = f"{e647.WINDOW if method == 'polynomial' else 2} readings of a specimen under one load"
    remedy = " Try --method secant." * (method == "polynomial")
    if unused:
        notes.warnings.append(
            f"{unused} readings are not used, since a rate needs {needed}.{remedy}"
        )
    notes.warnings.extend(f"{n} rates are left out: {why}." for why, n in left_out.items() if n)
    if not any(map(len, points)):
        raise InputError(f"{data.file}: no rate is left to fit. {' '.join(notes.warnings)}")
    how = "seven-point incremental polynomial" if method == "polynomial" else "secant"
    notes.assumptions.append(
        f"The rates are those of ASTM E647's {how} method, for the {kind.name}."
    )
    if loading.yield_strength is None:
        notes.assumptions.append("The ligament stays elastic. Give --yield-strength to check that.")
    return GrowthTests(records, Rates.joined(points), grouping, True, Intervals.joined(intervals))


def _in_order(records: Records, readings: Readings) -> Readings:
    """One specimen's readings in order of cycles. Those that cannot be true are refused."""
    record = readings[np.argsort(readings.cycles, kind="stable")]
    of = f" of '{record.specimen[0]}'" if record.specimen[0] else ""
    remedy = "correct it" if of else "correct it, or name each row's specimen in a column specimen"
    fallen = np.maximum.accumulate(record.a) - record.a
    faults = {
        f"the cycles{of} must not be negative, and the length must be positive; correct this row": (
            (record.cycles < 0) | (record.a <= 0)
        ),
        f"another reading{of} has the same cycles; {remedy}": np.diff(record.cycles, prepend=-1)
        == 0,
        f"the crack{of} is much shorter here than at fewer cycles; {remedy}": (
            fallen > _MOST_SHRINKING * np.ptp(record.a)
        ),
    }
    for problem, fault in faults.items():
        if fault.any():
            raise records.error(record.row[fault.argmax()], problem)
    return record


def _load_blocks(
    records: Records,
    record: Readings,
    loading: Loading,
    temperatures: Floats,
    kind: type[e647.Specimen],
) -> Iterator[LoadBlock]:
    """Divide a record wherever its load changes, so that no rate is taken across a change."""
    while len(record):
        first = record.row[0]
        peak = loading.peak[record.row]
        valley = loading.valley[record.row]
        change = np.maximum(np.abs(peak - peak[0]), np.abs(valley - valley[0]))
        same = np.logical_and.accumulate(change <= _SAME_LOAD * peak[0])
        block = record[same]
        record = record[~same]
        specimen = kind(float(loading.width[first]))
        if block.a.max() >= specimen.longest:
            raise records.error(
                block.row[block.a.argmax()],
                "this crack is longer than the specimen allows; check the width and the units, "
                "and head an M(T)'s length from tip to tip '2a'",
            )
        strength = loading.yield_strength
        yield LoadBlock(
            readings=block,
            specimen=specimen,
            peak=float(peak[same].mean()),
            valley=float(valley[same].mean()),
            temperature=float(temperatures[first]),
            yield_strength=None if strength is None else float(strength[first]),
        )

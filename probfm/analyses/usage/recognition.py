"""Find the booked flights that a new record repeats or overlaps.

Equal readings make a match, unless time stamps or labels show that the flights are different.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from probfm.analyses.usage.flights import Flight
from probfm.io.accounts import BOOKED, ESTIMATED, REPLACED, Account, Entry
from probfm.lifing.recording import overlaps
from probfm.lifing.recording.overlaps import Overlap, Span
from probfm.lifing.recording.sketches import SketchIndex, sketches_of
from probfm.lifing.recording.traces import Trace, stamps_differ

_LATEST_OF_NAME = 3
# A record that is cut starts or ends in flight, so the index of sketches may not find its match.
# It is therefore compared with the latest flights, and every record with the latest cut ones.
_LATEST = 20
_LATEST_CUT = 8
_FINER = 1.5  # times as many readings are worth replacing a flight that was followed


@dataclass(frozen=True)
class Match:
    """A booked or withdrawn flight that holds the same engine run as a new record."""

    entry: Entry
    trace: Trace
    overlap: Overlap
    evidence: str

    def has_identity_of(self, flight: Flight) -> bool:
        """Whether the record has this flight's own name, and its label or its times."""
        same_times = abs(self.overlap.shift) < self.trace.step / 2
        named = self.entry.name == flight.name and (same_times or flight.label is not None)
        return named or self.entry.source == flight.source

    def is_improved_by(self, new: Trace) -> bool:
        """Whether the record holds something that the account lacks."""
        old = self.trace
        shift = self.overlap.shift
        if not self.overlap.within_old:
            return True
        margin = max(old.step, new.step) / 2
        sooner = old.time[0] - (new.time[0] + shift)
        later = new.time[-1] + shift - old.time[-1]
        if self.entry.cut and max(sooner, later) > min(old.step, new.step) / 2:
            return True
        if self.entry.state != BOOKED and self.entry.status != ESTIMATED:
            return False
        if not self.overlap.holds_old or (self.entry.cut and min(sooner, later) < -margin):
            return False
        shared = [name for name in new.readings if name in old.readings]
        rows = (new.time + shift > old.time[0] - margin) & (
            new.time + shift < old.time[-1] + margin
        )
        had = sum(np.count_nonzero(~np.isnan(old.readings[name])) for name in shared)
        has = sum(np.count_nonzero(~np.isnan(new.readings[name][rows])) for name in shared)
        return bool(has > had * (1 if self.entry.status == ESTIMATED else _FINER))


@dataclass
class Comparison:
    matches: list[Match] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # about like flights that are no match


class Recogniser:
    """Finds the flights of an account that a new record may repeat.

    The flights within one log are different flights. So a booked flight, or a part of it, is
    claimed by the first that matches it, and cannot match another until the next log.
    """

    def __init__(self, account: Account) -> None:
        self.account = account
        self._claimed: set[int] = set()
        self._taken: dict[int, list[Span]] = {}
        self._cut = [entry.number for entry in account.entries("cut AND state = ?", BOOKED)]

    @cached_property
    def _index(self) -> SketchIndex:
        index = SketchIndex()
        for number, sketches in self.account.sketches():
            index.add(number, sketches)
        for number in self._claimed:
            index.hide(number)
        return index

    def next_log(self) -> None:
        for number in self._claimed:
            self._hide(number, hidden=False)
        self._claimed = set()
        self._taken = {}

    def is_claimed(self, number: int) -> bool:
        return number in self._claimed

    def claim(self, number: int) -> None:
        self._claimed.add(number)
        self._hide(number)

    def claim_part(self, match: Match, new: Trace) -> None:
        if match.overlap.holds_old:
            self.claim(match.entry.number)
        else:
            span = new.time[0] + match.overlap.shift, new.time[-1] + match.overlap.shift
            self._taken.setdefault(match.entry.number, []).append(span)

    def learn(self, number: int, trace: Trace, cut: bool) -> None:
        index = self._index
        index.add(number, self.account.keep_trace(number, trace))
        self._cut += [number] * cut

    def forget(self, number: int) -> None:
        self._claimed.discard(number)
        self._hide(number)
        self._cut = [other for other in self._cut if other != number]

    def _hide(self, number: int, hidden: bool = True) -> None:
        if "_index" in vars(self):
            self._index.hide(number, hidden)

    def compare(self, flight: Flight, cut: bool, only_same_identity: bool) -> Comparison:
        comparison = Comparison()
        new = flight.trace
        during = self.account.flown_during(new) if new.is_dated else []
        seen = set()
        for entry in self._candidates(flight, cut, during):
            passed_over = entry.number in seen or entry.state == REPLACED
            passed_over |= entry.number in self._claimed and entry not in during
            seen.add(entry.number)
            if not passed_over and (old := self.account.trace(entry.number)):
                self._compare_with(flight, entry, old, entry in during, comparison)
        if only_same_identity:
            return Comparison(
                [match for match in comparison.matches if match.has_identity_of(flight)]
            )
        return comparison

    def _candidates(self, flight: Flight, cut: bool, during: list[Entry]) -> Iterator[Entry]:
        """The flights that are worth comparing in full. `during` are those with the same stamps."""
        yield from self.account.entries("source = ?", flight.source)
        yield from self.account.originals_of(flight.source)
        yield from during
        yield from self.account.entries(
            "name = ?", flight.name, order=f"number DESC LIMIT {_LATEST_OF_NAME}"
        )
        yield from map(self.account.entry, self._index.near(sketches_of(flight.trace)))
        yield from map(self.account.entry, self._cut[-_LATEST_CUT:])
        if cut or not flight.trace.running.any():
            yield from self.account.entries(order=f"number DESC LIMIT {_LATEST}")

    def _compare_with(
        self, flight: Flight, entry: Entry, old: Trace, simultaneous: bool, comparison: Comparison
    ) -> None:
        """Add one flight of the account to the matches or to the doubts, or to neither."""
        new = flight.trace
        overlap = overlaps.find_overlap(old, new, self._taken.get(entry.number, ()))
        if overlap is None and simultaneous and overlaps.may_be_resampled(old, new, 0.0):
            evidence = "the same stamps and like readings at another sampling rate"
            comparison.matches.append(Match(entry, old, overlaps.extent(old, new, 0.0), evidence))
            return
        labels = {entry.label, flight.label} - {None}
        if overlap is None:
            if simultaneous:
                doubt = f"its stamps overlap those of {entry}, but its readings differ"
            elif overlaps.may_be_resampled(old, new, old.time[0] - new.time[0]):
                doubt = f"it is like {entry} at another sampling rate, but not equal"
            else:
                return
        elif stamps_differ(old, new, overlap.shift):
            doubt = f"it repeats the readings of {entry}, but with other stamps"
        elif len(labels) > 1 and not (old.is_dated and new.is_dated):
            doubt = f"it repeats the readings of {entry}, but with another label"
        else:
            stamped = min(old.clock, new.clock)
            evidence = "the same stamps and readings" if stamped else "the same readings"
            comparison.matches.append(Match(entry, old, overlap, evidence))
            return
        comparison.doubts += [doubt] * (entry.state == BOOKED)


def placed_apart(new: Trace, matches: list[Match]) -> list[Match]:
    """The matches that lie in different parts of a longer record.

    Two booked flights with the same readings are both kept only if the record holds them twice.
    """
    placed: list[Match] = []
    taken: list[Span] = []
    for match in matches:
        old = match.trace
        shift = match.overlap.shift
        middle = (old.time[0] + old.time[-1]) / 2 - shift
        if any(start <= middle <= end for start, end in taken):
            elsewhere = overlaps.find_overlap(new, old, taken)
            if not elsewhere or stamps_differ(old, new, -elsewhere.shift):
                continue
            shift = -elsewhere.shift
        placed.append(Match(match.entry, old, overlaps.extent(old, new, shift), match.evidence))
        taken.append((old.time[0] - shift, old.time[-1] - shift))
    return placed

"""Decide for each record whether it is new, known, or a better record of a booked flight."""

from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path

from probfm.analyses.usage.charging import Charger
from probfm.analyses.usage.findings import Findings, Kind
from probfm.analyses.usage.flights import Flight
from probfm.analyses.usage.recognition import Match, Recogniser, placed_apart
from probfm.analyses.usage.signals import doubts
from probfm.errors import InputError
from probfm.io.accounts import BOOKED, REPLACED, WITHDRAWN, Account, Entry, identity_of
from probfm.lifing.recording.signals import Screened
from probfm.lifing.recording.traces import joined


class Bookkeeper:
    """Sees to it that each flight is charged to the account exactly once."""

    def __init__(self, account: Account, charger: Charger, findings: Findings) -> None:
        self.account = account
        self.charger = charger
        self.findings = findings
        self.recogniser = Recogniser(account)
        self.new = self.known = 0
        self._replaced: list[int] = []
        self._fed: dict[int, Path] = {}  # the first file of this run that held each flight

    def close(self) -> int:
        """Settle the balances, and give the number of flights that were replaced."""
        if self._replaced:
            self.account.rebalance(since=min(self._replaced))
        return len(self._replaced)

    def take(self, flight: Flight) -> int | None:
        """Book a flight unless the account holds it, and give its new number if it is booked."""
        checksum = flight.checksum
        separate = self.is_separate(flight)
        from_here = [
            entry
            for entry in self.account.entries("source = ?", flight.source, order="number DESC")
            if not self.recogniser.is_claimed(entry.number)
            and not (separate and entry.state == REPLACED)
        ]
        for entry in (entry for entry in from_here if entry.checksum == checksum):
            self.count_as_known(flight, entry)
            return None
        record = self.charger.screened(flight)
        comparison = self.recogniser.compare(flight, record.cut, only_same_identity=separate)
        matches = sorted(comparison.matches, key=lambda match: match.entry.state != BOOKED)
        for match in (match for match in matches if not match.is_improved_by(flight.trace)):
            self._note_repeat(flight, match)
            return None
        booked = [match for match in matches if match.entry.state == BOOKED]
        for match in matches[len(booked) :]:
            comparison.doubts.append(f"it holds the withdrawn {match.entry} and more")
        if not booked:
            for entry in (entry for entry in from_here if entry.state == BOOKED):
                self.findings.add(Kind.UNCHANGED, flight.name, f"booked as no. {entry.number}")
                self.count_as_known(flight, entry)
                return None
            self._check_label(flight, separate)
        for doubt in comparison.doubts[:1]:
            self.findings.add(Kind.ALIKE, flight.name, doubt)
        if booked:
            return self._replace_booked(flight, placed_apart(flight.trace, booked))
        return self.book(flight, record, checksum)

    def book(self, flight: Flight, record: Screened, checksum: str) -> int:
        number = self.charger.charge(flight, record, checksum)
        self.recogniser.learn(number, flight.trace, record.cut)
        self.recogniser.claim(number)
        self.new += 1
        self._fed[number] = flight.path
        if not record.fault and (odd := list(doubts(flight, record.values, self.charger.signals))):
            self.findings.add(Kind.DOUBTFUL, flight.name, ", and ".join(odd))
        return number

    def supersede(self, entry: Entry, flight: Flight, why: str) -> None:
        """Take out a flight whose place a better record or a safer charge takes."""
        self.charger.refund(entry.number)
        self.account.change_state(entry.number, REPLACED, f"by {flight.name}, {why}")
        self.recogniser.forget(entry.number)
        self._replaced.append(entry.number)
        self.findings.add(Kind.REPLACES, flight.name, f"replaces {entry}, {why}")

    def count_as_known(self, flight: Flight, entry: Entry, claim: bool = True) -> None:
        self.known += 1
        if claim and entry.state != REPLACED:
            self.recogniser.claim(entry.number)
        if entry.state == WITHDRAWN:
            self.findings.add(Kind.WITHDRAWN, flight.name, f"no. {entry.number}")
        first = self._fed.setdefault(entry.number, flight.path)
        if first.name == flight.path.name and first != flight.path and flight.label is None:
            self.findings.add(
                Kind.SAME, str(flight.path), f"has the readings of {first}; give it another name"
            )

    def is_separate(self, flight: Flight) -> bool:
        """Whether `flights.separate` names the flight, which then counts even as a repeat."""
        names = flight.name, flight.path.name, flight.path.stem
        patterns = [
            text.replace("\\", "/").rpartition("/")[2] for text in self.charger.limits.separate
        ]
        return any(fnmatchcase(name, p.replace("[", "[[]")) for name in names for p in patterns)

    def _note_repeat(self, flight: Flight, match: Match) -> None:
        """Count a record as known, and give the booked flight any label or stamps that it lacks."""
        entry = match.entry
        whole = match.overlap.holds_old
        self.count_as_known(flight, entry, claim=False)
        self.recogniser.claim_part(match, flight.trace)
        self.account.note_copy(flight.source, entry.number)
        if entry.state == BOOKED and not (whole and match.has_identity_of(flight)):
            what = "is" if whole else "is a part of"
            self.findings.add(Kind.SAME, flight.name, f"{what} {entry}, by {match.evidence}")
        if whole and entry.label is None and flight.label is not None:
            identity = identity_of(flight.label, entry.checksum)
            self.account.amend(entry.number, identity=identity, name=flight.label)
        if whole and flight.trace.knows_more_of_when_than(match.trace):
            timed = match.trace.timed_like(flight.trace, -match.overlap.shift)
            self.account.keep_trace(entry.number, timed)

    def _replace_booked(self, flight: Flight, matches: list[Match]) -> int:
        """Book the record, joined with the flights that it overlaps, in place of those."""
        trace = flight.trace
        label = flight.label
        for match in matches:
            trace = joined(match.trace, trace, match.overlap.shift)
            how = "holds more" if match.overlap.holds_old else "is joined to it"
            self.supersede(match.entry, flight, f"as it has {match.evidence} and {how}")
        if matches[0].trace.knows_more_of_when_than(trace):
            trace = trace.timed_like(matches[0].trace, matches[0].overlap.shift)
        if label is None and len(matches) == 1:
            label = matches[0].entry.label
        whole = replace(flight, trace=trace, label=label, name=label or flight.name)
        number = self.book(whole, self.charger.screened(whole), flight.checksum)
        for match in matches:
            self.account.move_copies(match.entry.number, number)
        return number

    def _check_label(self, flight: Flight, separate: bool) -> None:
        """Refuse a label that is booked already, unless dates or stamps set the flights apart."""
        if flight.label is None or separate:
            return
        new = flight.trace
        label = flight.label
        latest = "number DESC LIMIT 3"
        for entry in self.account.entries("name = ? AND state = ?", label, BOOKED, order=latest):
            old = self.account.trace(entry.number)
            if old and old.is_dated and new.is_dated:
                apart = max(old.time[0] - new.time[-1], new.time[0] - old.time[-1]) >= 0
            else:
                days = old and old.first_day, new.first_day
                apart = None not in days and days[0] != days[1]
            if entry.label is not None and not apart:
                raise InputError(
                    f"{flight.where}: flight {flight.name} is in the account with other readings; "
                    "give each flight a name of its own, or withdraw the booked one with "
                    f"'probfm accounts --withdraw no.{entry.number}'"
                )

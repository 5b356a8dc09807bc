"""Match new records with the flights in an account of format 1, which kept no readings.

A flight that is recognised by its checksum is given its readings, and is not charged again.
"""

import math

from probfm.analyses.usage.booking import Bookkeeper
from probfm.analyses.usage.findings import Kind
from probfm.analyses.usage.flights import Flight, Record
from probfm.analyses.usage.format_1 import EarlierFlights
from probfm.io.accounts import BOOKED, ESTIMATED, Entry, identity_of
from probfm.lifing.recording.traces import joined

_SAME_DAMAGE = 2e-3


def take_record(record: Record, earlier: EarlierFlights, keeper: Bookkeeper) -> None:
    """Book a record's flights, unless format 1 has booked the record as one."""
    if earlier and _adopted(record, earlier, keeper):
        return
    for flight in record.flights:
        number = keeper.take(flight)
        if number and earlier:
            _note_likeness(flight, number, earlier, keeper)


def _compatible(entries: list[Entry], flight: Flight) -> list[Entry]:
    """The entries that have no other label. Booked ones and those of the same name come first."""
    compatible = [e for e in entries if None in (e.label, flight.label) or e.label == flight.label]
    return sorted(compatible, key=lambda e: (e.state != BOOKED, e.name != flight.name))


def _adopted(record: Record, earlier: EarlierFlights, keeper: Bookkeeper) -> bool:
    """Whether a flight of format 1 stands for this record, so that it must not be booked."""
    flight = record.flights[0]
    entries = _compatible(earlier.same_as(record.rows), flight)
    if any(keeper.account.entries("source = ?", flight.source)):
        _note_duplicates(flight, entries, keeper)
        return False
    if keeper.is_separate(flight):
        entries = [entry for entry in entries if entry.name == flight.name]
    elif not entries:
        for entry in _compatible(earlier.starts_of(record.rows), flight)[:1]:
            if entry.state == BOOKED:
                earlier.forget(entry)
                keeper.supersede(entry, flight, "as it has the same readings and holds more")
    if not entries:
        return False
    entry = entries[0]
    screened = keeper.charger.screened(flight)
    _note_duplicates(flight, entries[1:], keeper)
    if len(record.flights) > 1:  # it stays one flight, and so keeps its checksum
        keeper.count_as_known(flight, entry)
        _keep_pieces(record, entry, keeper)
        return True
    earlier.forget(entry)
    if screened.fault and entry.status != ESTIMATED and entry.state == BOOKED:
        keeper.supersede(entry, flight, "as it was taken for sound and is now charged safely")
        return False
    others = keeper.recogniser.compare(flight, screened.cut, only_same_identity=False).matches
    _note_duplicates(flight, [match.entry for match in others], keeper)
    keeper.account.amend(
        entry.number,
        checksum=flight.checksum,
        source=flight.source,
        file=flight.file,
        cut=screened.cut,
    )
    if entry.label is None and flight.label is not None:
        identity = identity_of(flight.label, entry.checksum)
        keeper.account.amend(entry.number, identity=identity, name=flight.label)
    keeper.recogniser.learn(entry.number, flight.trace, screened.cut)
    keeper.count_as_known(flight, entry)
    if entry.name != flight.name and entry.state == BOOKED:
        keeper.findings.add(Kind.SAME, flight.name, f"is {entry}, by the same readings")
    return True


def _keep_pieces(record: Record, entry: Entry, keeper: Bookkeeper) -> None:
    """Store the readings of all the record's runs, so that each is recognised as a part of it."""
    if keeper.account.trace(entry.number) is None:
        whole = record.flights[0].trace
        for flight in record.flights[1:]:
            whole = joined(whole, flight.trace, 0.0)
        keeper.recogniser.learn(entry.number, whole, cut=False)


def _note_duplicates(flight: Flight, entries: list[Entry], keeper: Bookkeeper) -> None:
    for duplicate in (e for e in entries if e.state == BOOKED and e.label in (None, flight.label)):
        keeper.findings.add(Kind.ALIKE, flight.name, f"it was also booked as {duplicate}")


def _note_likeness(
    flight: Flight, number: int, earlier: EarlierFlights, keeper: Bookkeeper
) -> None:
    """Warn of a flight of format 1 with the same hours, and the same damage or name."""
    charges = keeper.account.charges(number, "initiation")
    for other in earlier.as_long_as(flight.trace.duration, flight.trace.step / 2)[-50:]:
        entry = keeper.account.entry(other)
        other_charges = keeper.account.charges(other, "initiation")
        alike = all(
            math.isclose(charges[a], other_charges[a], rel_tol=_SAME_DAMAGE) for a in charges
        )
        if (
            _compatible([entry], flight)
            and entry.state == BOOKED
            and (alike or entry.name == flight.name)
        ):
            what = "damage" if alike else "name"
            doubt = f"it has the hours and the {what} of {entry}, whose readings are not kept"
            keeper.findings.add(Kind.ALIKE, flight.name, doubt)
            return

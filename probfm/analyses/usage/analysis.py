"""Charge each new flight to a part's account."""

import math
from collections.abc import Iterator

import numpy as np

from probfm.analyses.cracks import options
from probfm.analyses.interface import Analysis
from probfm.analyses.usage.area import monitored
from probfm.analyses.usage.statement import STATUSES, statement
from probfm.compute.campaign import Run
from probfm.errors import InputError
from probfm.io.accounts import Account, Entry, updating
from probfm.io.deck.lifing import HOUR
from probfm.io.deck.reader import Source
from probfm.io.deck.recording import matching
from probfm.io.deck.usage import UsageDeck
from probfm.io.result import Notes, Result
from probfm.io.tables.flights import Flight, read_flights
from probfm.io.tables.table import Options
from probfm.lifing.response import Metal, with_metals
from probfm.lifing.signals import Relation, Signal, screen

CLEAN, INTERPOLATED, SUBSTITUTED, ESTIMATED = STATUSES


class UsageAnalysis(Analysis):
    has_target = True

    def __init__(self, deck: UsageDeck, source: Source) -> None:
        self.deck, self.source, self.notes = deck, source, Notes()
        self.files = [path for pattern in deck.flights.files for path in matching(pattern)]
        self.inputs = [*self.files, *([deck.accounts] if deck.accounts else [])]
        self.signals, column = _signals(deck), list(deck.columns()).index
        self.metals = [
            Metal({column(n): w for n, w in m.follows.items()}, m.time_constant, m.start)
            for m in deck.metals
        ]
        self.areas = [monitored(deck, i, source, self.notes) for i in range(len(deck.areas))]
        options.note_fracture_model(deck.fracture, self.notes)
        # An area's table gives K outright, so only the failure criterion is left to choose.
        criterion = ("model", "overspeed", "lr", "tensile_state")
        others = [key for key in type(deck.fracture).model_fields if key not in criterion]
        options.note_unused(deck.fracture, self.notes, *others)
        for area in (a for a in self.areas if a.released < a.section.initiation.life):
            self.notes.warnings.append(
                f"At {area.section.name} two thirds of the life to dysfunction is less than the "
                "life to first crack, and is the limit."
            )
        if not deck.accounts:
            self.notes.warnings.append("Nothing carries over to the next run. Set 'accounts'.")
        self.notes.assumptions.append(
            "Each record is one engine run from rest to rest, and all of it is flying time."
        )
        self.understood = {
            "serial": " ".join(deck.serial.split()).upper(),
            "material": deck.material and deck.material.name,
            "flight_files": len(self.files),
        }

    def check(self) -> None:
        self._update(keep=False)

    def result(self, run: Run) -> Result:
        return self._update(keep=True)

    def _flights(self) -> Iterator[Flight]:
        own, signals = self.deck.flights, {s.name: s.dimension for s in self.deck.signals}
        options = Options(own.sheet, own.columns, own.units, own.decimal)
        for path in self.files:
            yield from read_flights(path, self.source.read(path), signals, options)

    def _update(self, keep: bool) -> Result:
        notes, added, known = self.notes.copy(), 0, 0
        with updating(self.deck.accounts, self.understood["serial"], keep) as account:
            used = self._balances(account, notes)
            for flight in self._flights():
                checksum = flight.checksum
                identity = f"flight {flight.name}" if flight.numbered else checksum
                before = account.checksum_of(identity)
                if before not in (None, checksum):
                    raise InputError(
                        f"{flight.where}: flight {flight.name} is in the account with other "
                        "readings; give each flight a name of its own"
                    )
                if before is None:
                    self._charge(account, flight, identity, used, notes)
                added, known = added + (before is None), known + (before is not None)
            result = statement(account, self.areas, notes)
        result.summary.update(self.understood, new_flights=added, known_flights=known)
        return result

    def _balances(self, account: Account, notes: Notes) -> dict[str, float]:
        names, opened = [area.section.name for area in self.areas], account.areas()
        if opened and {*names} != {*opened}:
            raise InputError(
                f"{self.deck.accounts}: the account of {account.serial} has the areas "
                f"{', '.join(opened)}; name the same in the deck, or open another account"
            )
        used = {}
        for name, area in zip(names, self.areas, strict=True):
            now = area.checksum, area.section.used_cycles
            if not opened:
                account.open_area(name, *now)
            elif opened[name] != now:
                notes.warnings.append(
                    f"The account was opened with other input for {name}. Its opening balance and "
                    "the flights in it stand as they were charged."
                )
            history = account.damage(name)
            used[name] = float(history[-1, 2]) if len(history) else opened.get(name, now)[1]
        return used

    def _charge(
        self, account: Account, flight: Flight, identity: str, used: dict[str, float], notes: Notes
    ) -> None:
        limits, hours = self.deck.flights, float(flight.time[-1] - flight.time[0]) / HOUR
        record = screen(
            flight.time, flight.values, self.signals, limits.longest_dropout, limits.longest_step
        )
        columns = (
            record.values if record.fault else with_metals(flight.time, record.values, self.metals)
        )
        damage: dict[str, tuple[float, float | None, float]] = {}
        for area in self.areas:
            name, rates = area.section.name, area.section.exchange_rates
            if record.fault:
                first, bursts = rates.initiation * hours, False
                second = rates.propagation * hours if area.propagation else None
            else:
                first, second, bursts = area.damage(flight.where, columns, used[name])
            if bursts:
                notes.warnings.append(
                    f"Flight {flight.name} would have burst the crack assumed at {name}. Inspect."
                )
            cracked = used[name] >= area.section.initiation.life
            used[name] += second if cracked and second is not None else first
            damage[name] = first, second, used[name]
        remarks = {
            ESTIMATED: record.fault,
            SUBSTITUTED: ", ".join(record.substituted),
            INTERPOLATED: ", ".join(record.interpolated),
        }
        status, remark = next(((s, text) for s, text in remarks.items() if text), (CLEAN, ""))
        account.add(Entry(identity, flight.name, flight.checksum, hours, status, remark), damage)


def _signals(deck: UsageDeck) -> list[Signal]:
    names, needed = [s.name for s in deck.signals], {name for _, name, _ in deck.uses()}
    signals = []
    for own in deck.signals:
        relation, (low, high) = None, (own.min.value, own.max.value)
        if related := own.related:
            given, expected = np.array([(r.given.value, r.expected.value) for r in related.table]).T
            tolerance = related.tolerance * (high - low)
            relation = Relation(names.index(related.signal), given, expected, tolerance)
        rate, slack = own.rate.value if own.rate else math.inf, 1e-9 * (high - low)
        signals.append(
            Signal(own.name, low - slack, high + slack, rate, relation, own.name in needed)
        )
    return signals

"""What a flight costs at each area, whether or not its record can be followed."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.analyses.usage.area import CriticalArea, FlightDamage
from probfm.analyses.usage.flights import Flight
from probfm.io.accounts import (
    BOOKED,
    CLEAN,
    ESTIMATED,
    INTERPOLATED,
    SUBSTITUTED,
    Account,
    Cost,
    Entry,
    identity_of,
)
from probfm.io.deck.lifing import HOUR
from probfm.io.deck.usage import UsageDeck
from probfm.io.result import Notes
from probfm.lifing.recording.signals import Screened, Signal, filled, screen
from probfm.lifing.response import Metal, with_metals

_LEAST_CYCLES = 1.0  # for a flight that cannot be followed
_LEAST_HOURS = 1.0  # for one whose length is not known


class _Damage(NamedTuple):
    """Reference cycles in each of the two regimes."""

    initiation: float
    propagation: float


@dataclass
class _Worst:
    """The most hours and the most damage of any flight whose record could be followed."""

    hours: float
    damage: dict[str, _Damage]  # by the name of each area


class Charger:
    """Charges flights to an account, and keeps the running balance of each area."""

    def __init__(
        self,
        deck: UsageDeck,
        signals: list[Signal],
        areas: list[CriticalArea],
        account: Account,
        notes: Notes,
    ) -> None:
        self.limits = deck.flights
        self.signals = signals
        self.areas = areas
        self.account = account
        self.notes = notes
        self.used = account.balances()
        column = list(deck.columns()).index
        self.metals = [
            Metal(
                weights={column(name): weight for name, weight in metal.follows.items()},
                time_constant=metal.time_constant,
                start=metal.start,
            )
            for metal in deck.metals
        ]
        booked = [(e.hours, e.status != ESTIMATED) for e in account.entries("state = ?", BOOKED)]
        hours, followed = np.array(booked).reshape(-1, 2).T
        self.worst = _Worst(float((hours * followed).max(initial=_LEAST_HOURS)), {})
        for name in self.used:
            damage = np.nan_to_num(account.damage(name)[followed > 0, :2])
            self.worst.damage[name] = _Damage(*damage.max(axis=0, initial=0.0).tolist())

    def screened(self, flight: Flight) -> Screened:
        time = flight.trace.time
        longest_dropout = self.limits.longest_dropout
        return screen(time, flight.values, self.signals, longest_dropout, flight.longest_pause)

    def charge(self, flight: Flight, record: Screened, checksum: str) -> int:
        """Book the flight, and give its number."""
        hours = flight.trace.duration / HOUR
        costs = {}
        for area, damage in zip(self.areas, self._recorded_damage(flight, record), strict=True):
            name = area.section.name
            initiation, propagation, bursts = damage
            if bursts:
                self.notes.warnings.append(
                    f"Flight {flight.name} would have burst the crack assumed at {name}. Inspect."
                )
            if record.fault:
                least = self._least_charge(area, hours, record.cut)
                initiation = max(initiation, least.initiation)
                propagation = None if propagation is None else max(propagation, least.propagation)
            else:
                worst = self.worst.damage[name]
                self.worst.damage[name] = _Damage(
                    initiation=max(worst.initiation, initiation),
                    propagation=max(worst.propagation, propagation or 0.0),
                )
                self.worst.hours = max(self.worst.hours, hours)
            life = area.section.initiation.life
            costs[name] = Cost.of(initiation, propagation, before=self.used[name], life=life)
            self.used[name] = costs[name].used
        remarks = {
            ESTIMATED: record.fault,
            SUBSTITUTED: ", ".join(record.substituted),
            INTERPOLATED: ", ".join(record.interpolated),
        }
        status, remark = next(((s, text) for s, text in remarks.items() if text), (CLEAN, ""))
        entry = Entry(
            number=self.account.next_number(),
            identity=identity_of(flight.label, checksum),
            name=flight.name,
            checksum=checksum,
            hours=hours,
            status=status,
            remark=remark,
            cut=record.cut,
            file=flight.file,
            source=flight.source,
        )
        self.account.add(entry, costs)
        return entry.number

    def refund(self, number: int) -> None:
        for name, charged in self.account.charges(number).items():
            self.used[name] -= charged

    def _recorded_damage(self, flight: Flight, record: Screened) -> Iterator[FlightDamage]:
        """The damage that the readings show at each area.

        The gaps of a faulty record are interpolated. A speed without any reading is taken as zero,
        and such a temperature as that of the area's reference cycle.
        """
        time = flight.trace.time
        faulty = bool(record.fault)
        columns = None if faulty else with_metals(time, record.values, self.metals)
        for area in self.areas:
            if columns is None or faulty:
                temperature = area.section.reference.temperature
                otherwise = [
                    0.0 if signal.rest else temperature or (signal.low + signal.high) / 2
                    for signal in self.signals
                ]
                columns = with_metals(time, filled(time, record.values, otherwise), self.metals)
            yield area.damage(flight.where, columns, self.used[area.section.name], faulty)

    def _least_charge(self, area: CriticalArea, hours: float, cut: bool) -> _Damage:
        """The least charge for a flight that cannot be followed.

            D = max(β hours, one reference cycle)

        β is the deck's exchange rate. A record that is cut counts as the longest flight at least,
        and costs no less than the most damaging flight that was followed.
        """
        rates = area.section.exchange_rates
        worst = _Damage(0.0, 0.0)
        if cut:
            longest = self.limits.longest_flight
            hours = max(hours, longest / HOUR if longest else self.worst.hours)
            worst = self.worst.damage[area.section.name]
        return _Damage(
            initiation=max(rates.initiation * hours, worst.initiation, _LEAST_CYCLES),
            propagation=max(rates.propagation * hours, worst.propagation, _LEAST_CYCLES),
        )

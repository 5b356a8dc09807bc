"""What a flight costs at each area, whether or not its record can be followed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from probfm.analyses.usage.area import Monitored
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
from probfm.lifing.response import Metal, with_metals
from probfm.lifing.signals import Screened, Signal, filled, screen

_LEAST_CYCLES = 1.0  # for a flight that cannot be followed
_LEAST_HOURS = 1.0  # for one whose length is not known


@dataclass
class _Worst:
    """Of the flights that were followed."""

    hours: float
    damage: dict[str, tuple[float, float]]  # at each area, in the two regimes


class Charger:
    def __init__(
        self,
        deck: UsageDeck,
        signals: list[Signal],
        areas: list[Monitored],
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
            Metal({column(n): w for n, w in m.follows.items()}, m.time_constant, m.start)
            for m in deck.metals
        ]
        booked = [(e.hours, e.status != ESTIMATED) for e in account.entries("state = ?", BOOKED)]
        hours, followed = np.array(booked).reshape(-1, 2).T
        self.worst = _Worst(float((hours * followed).max(initial=_LEAST_HOURS)), {})
        for name in self.used:
            damage = np.nan_to_num(account.damage(name)[followed > 0, :2])
            self.worst.damage[name] = tuple(damage.max(axis=0, initial=0.0).tolist())

    def screened(self, flight: Flight) -> Screened:
        time = flight.trace.time
        longest_dropout = self.limits.longest_dropout
        return screen(time, flight.values, self.signals, longest_dropout, flight.longest_pause)

    def charge(self, flight: Flight, record: Screened, checksum: str) -> int:
        """Book the flight, and give its number."""
        hours = flight.trace.duration / HOUR
        costs = {}
        shown = self._shown(flight, record)
        for area, (first, second, bursts) in zip(self.areas, shown, strict=True):
            name = area.section.name
            if bursts:
                self.notes.warnings.append(
                    f"Flight {flight.name} would have burst the crack assumed at {name}. Inspect."
                )
            if record.fault:
                least = self._least(area, hours, record.cut)
                first = max(first, least[0])
                second = None if second is None else max(second, least[1])
            else:
                worst = self.worst.damage[name]
                self.worst.damage[name] = max(worst[0], first), max(worst[1], second or 0.0)
                self.worst.hours = max(self.worst.hours, hours)
            costs[name] = Cost.of(first, second, self.used[name], area.section.initiation.life)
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

    def _shown(
        self, flight: Flight, record: Screened
    ) -> Iterator[tuple[float, float | None, bool]]:
        """The damage of the readings. A lost temperature is that of the area's reference cycle."""
        time = flight.trace.time
        faulty = bool(record.fault)
        columns = None if faulty else with_metals(time, record.values, self.metals)
        for area in self.areas:
            if columns is None or faulty:
                warm = area.section.reference.temperature
                otherwise = [0.0 if s.rest else warm or (s.low + s.high) / 2 for s in self.signals]
                columns = with_metals(time, filled(time, record.values, otherwise), self.metals)
            yield area.damage(flight.where, columns, self.used[area.section.name], faulty)

    def _least(self, area: Monitored, hours: float, cut: bool) -> list[float]:
        """The least charge in each regime for a flight that cannot be followed."""
        rates = area.section.exchange_rates
        dearest = (0.0, 0.0)
        if cut:
            longest = self.limits.longest_flight
            hours = max(hours, longest / HOUR if longest else self.worst.hours)
            dearest = self.worst.damage[area.section.name]
        by_rate = rates.initiation * hours, rates.propagation * hours
        return [max(*charges, _LEAST_CYCLES) for charges in zip(by_rate, dearest, strict=True)]

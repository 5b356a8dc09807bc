"""The deck of `analysis: usage`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from probfm.errors import suggestion
from probfm.io.deck import values as v
from probfm.io.deck.areas import Area
from probfm.io.deck.common import Deck, MaterialOrPath, defaults
from probfm.io.deck.document import Location
from probfm.io.deck.fracture import FleetFracture, at_surface_conflicts
from probfm.io.deck.recording import Flights, MetalSection, Place, SignalSection
from probfm.io.deck.section import Problem, Raw
from probfm.io.tables.flights import OWN_COLUMNS
from probfm.units import SPEED, TEMPERATURE, Dimension

_some = v.must(len, "needs an entry or more")


class UsageDeck(Deck):
    serial: Annotated[v.Text, v.must(str.strip, "is empty")] = Field(
        description="the part's serial number, under which its life account is kept"
    )
    accounts: Place | None = Field(
        None,
        description="the SQLite file that keeps the life accounts between runs; probfm creates "
        "it if it does not exist",
    )
    flights: Flights = Field(description="the flight logs, and how to read them")
    signals: Annotated[list[SignalSection], _some] = Field(
        description="the speeds and temperatures that the logs record"
    )
    metals: list[MetalSection] = Field(
        [], description="metal temperatures, each of which lags behind recorded temperatures"
    )
    areas: Annotated[list[Area], _some] = Field(
        description="the part's critical areas, each of which has its own count of life used"
    )
    material: MaterialOrPath | None = Field(
        None,
        description="the material, or the path of a YAML file that has it; it is needed if an "
        "area has 'propagation'",
    )
    fracture: FleetFracture = defaults(
        FleetFracture, "the failure criterion that ends crack propagation"
    )

    @classmethod
    def conflicts(cls, raw: Raw) -> Iterator[Problem]:
        return at_surface_conflicts(raw)

    def columns(self) -> dict[str, Dimension]:
        """The dimension of each signal, and then of each metal temperature, by its name."""
        signals = {signal.name: signal.dimension for signal in self.signals}
        return signals | {metal.name: TEMPERATURE for metal in self.metals}

    def uses(self) -> Iterator[tuple[Location, str, Dimension]]:
        """Each use of a signal or metal: where in the deck, its name, and the dimension needed."""
        for index, metal in enumerate(self.metals):
            yield from ((("metals", index, "follows"), n, TEMPERATURE) for n in metal.follows)
        for index, area in enumerate(self.areas):
            at = ("areas", index, "stress")
            yield from (((*at, "speeds"), term.signal, SPEED) for term in area.stress.speeds)
            for term in area.stress.thermal:
                yield from (((*at, "thermal"), n, TEMPERATURE) for n in (term.hot, term.cold))
            if area.temperature is not None:
                yield ("areas", index, "temperature"), area.temperature, TEMPERATURE

    def problems(self) -> Iterator[Problem]:
        signals = {signal.name: signal.dimension for signal in self.signals}
        names = ["time", "flight", *(s.name for s in self.signals), *(m.name for m in self.metals)]
        if len({*names}) < len(names):
            yield ("signals",), "and metals need different names, other than time and flight"
        if len({area.name for area in self.areas}) < len(self.areas):
            yield ("areas",), "need different names"
        for at, name, dimension in self.uses():
            known = signals if at[0] == "metals" else self.columns()
            if known.get(name) != dimension:
                fits = [n for n in known if known[n] == dimension]
                hint = suggestion(name, fits) if fits else "add it to 'signals'"
                yield at, f"'{name}' is not a {dimension.name} here; {hint}"
        for index, signal in enumerate(self.signals):
            if not (related := signal.related):
                continue
            other = signals.get(related.signal) if related.signal != signal.name else None
            if {row.given.dimension for row in related.table} != {other}:
                yield ("signals", index, "related"), "needs another signal, and 'given' in its unit"
        if any(area.propagation for area in self.areas) and not self.material:
            yield ("material",), "is missing; propagation needs it"
        for key in {*self.flights.columns, *self.flights.units} - {*OWN_COLUMNS, *signals}:
            hint = suggestion(key, [*OWN_COLUMNS, *signals])
            yield ("flights",), f"'{key}' is not a signal; {hint}"

"""The deck's signals as the checks of a record need them, and doubts about a record that passes."""

import math
from collections.abc import Iterator

import numpy as np

from probfm.analyses.usage.flights import Flight
from probfm.io.deck.usage import UsageDeck
from probfm.lifing.recording import runs
from probfm.lifing.recording.signals import Relation, Signal, never_moves, rest_of
from probfm.numerics.arrays import Floats

_REST = 0.15  # of full speed: above windmilling, and below idle
_GROUND_RUN = 2 / 3  # of full speed
_LONG_REST = 1 / 3  # of a record's time


def signals_of(deck: UsageDeck) -> list[Signal]:
    names = [s.name for s in deck.signals]
    needed = {name for _, name, _ in deck.uses()}
    terms = [term for area in deck.areas for term in area.stress.speeds]
    signals = []
    for section in deck.signals:
        relation = None
        low, high = (section.min.value, section.max.value)
        if related := section.related:
            given, expected = np.array([(r.given.value, r.expected.value) for r in related.table]).T
            tolerance = related.tolerance * (high - low)
            relation = Relation(names.index(related.signal), given, expected, tolerance)
        speeds = [term.at for term in terms if term.signal == section.name]
        full = min(high, max(speeds)) if speeds else None
        slack = 1e-9 * (high - low)
        signals.append(
            Signal(
                name=section.name,
                low=low - slack,
                high=high + slack,
                rate=section.rate.value if section.rate else math.inf,
                relation=relation,
                needed=section.name in needed,
                full=full,
                rest=full and (section.rest or _REST * full),
                longest_steady=section.longest_steady,
            )
        )
    return signals


def doubts(flight: Flight, values: Floats, signals: list[Signal]) -> Iterator[str]:
    """What may be wrong with a flight that was followed."""
    rest = rest_of(signals)
    columns = list(zip(signals, values.T, strict=True))
    if flight.label is None and (stops := runs.stops(values, rest)):
        yield f"its {len(stops) + 1} engine runs are one flight unless flights.split is 'rest'"
    resting = rest.resting(values)
    share = np.diff(flight.trace.time)[resting[1:] & resting[:-1]].sum() / flight.trace.duration
    if share > _LONG_REST:
        yield f"{share:.0%} of its hours are at rest, which lowers the β-factors"
    peak = max(column.max() / signal.full for signal, column in columns if signal.full)
    if peak < _GROUND_RUN:
        yield f"it reaches only {peak:.0%} of full speed, and a ground run lowers the β-factors"
    for signal, column in columns:
        if signal.needed and signal.longest_steady is None and never_moves(column):
            yield f"{signal.name} never moves, so its sensor may be frozen"

"""Convert between reference cycles and flying hours (Broede and Köhl, section 10).

An exchange rate, or β-factor, is the number of reference cycles that one flying hour uses up. It
has one value until there is a crack, and another while the crack grows.
"""

from typing import NamedTuple

from probfm.numerics.arrays import Floats


class BetaFactors(NamedTuple):
    initiation: float
    propagation: float

    @classmethod
    def measured(cls, damage: Floats, hours: Floats) -> "BetaFactors":
        """β = Σ damage / Σ hours. `damage` has a row for each flight and a column for each β."""
        return cls(*(damage.sum(axis=0) / hours.sum()).tolist())

    def hours_between(self, start: float, end: float, first_crack: float) -> float | None:
        """The flying hours in which a part goes from one number of reference cycles to another.

            hours = N_initiation / β_initiation + N_propagation / β_propagation

        N_initiation are the cycles before `first_crack`, and N_propagation those after it. The
        result is None if a β that is needed is not above zero.
        """
        change = min(first_crack, end)
        spans = max(change - start, 0.0), max(end - max(start, change), 0.0)
        needed = [(span, beta) for span, beta in zip(spans, self, strict=True) if span]
        if not all(beta > 0 for _, beta in needed):
            return None
        return float(sum(span / beta for span, beta in needed))

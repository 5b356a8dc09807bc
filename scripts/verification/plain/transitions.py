"""The life of a crack through all its changes of kind, under a mission of uniform stresses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import rainflow

from verification.plain import equations
from verification.plain.equations import DEEPEST, SIDE
from verification.plain.growth import SURFACE_TOUGHNESS, Floats, grow, surface_closure

_OPENS_AT = 0.9  # the share of the way to a surface at which a crack breaks through to it
_REACHED = 1e-9


class Crack(NamedTuple):
    kind: str
    a: float
    c: float


class Cycle(NamedTuple):
    stress_range: float
    peak: float
    repeats: float


def _embedded_factors(a: float, c: float, distance: float) -> Floats:
    return np.array([equations.embedded_factor(a, c, distance, phi) for phi in (DEEPEST, SIDE)])


def _at_surface(kind: str) -> Floats:
    """Whether the a tip and the c tip lie in a free surface."""
    return np.array([kind == "corner", kind in ("corner", "surface")])


@dataclass(frozen=True, kw_only=True)
class Plate:
    """A crack's centre lies at `depth` below the front and at `side` from the nearer side."""

    depth: float
    thickness: float
    side: float
    width: float
    history: Sequence[float]  # the stresses of one mission
    toughness: float
    paris_c: float
    paris_m: float

    @cached_property
    def cycles(self) -> list[Cycle]:
        top = int(np.argmax(self.history))
        closed = [*self.history[top:], *self.history[: top + 1], self.history[top]]
        counted = rainflow.extract_cycles(closed)
        return [Cycle(span, mean + span / 2, count) for span, mean, count, *_ in counted if span]

    def unit_k(self, kind: str, a: float, c: float) -> Floats:
        """K per unit stress at the a tip and at the c tip."""
        t, w = self.thickness, self.width
        base = math.sqrt(math.pi * a) / equations.elliptic_integral(a, c)
        if kind in ("embedded", "surface"):
            through = (2 if kind == "embedded" else 1) * a / t
            near_side = _embedded_factors(c, a, self.side) / _embedded_factors(c, a, math.inf)
            sides = np.maximum(near_side[::-1], equations.secant(c, self.side, through))
            sides[1] = sides.max()
            if kind == "embedded":
                return base * sides * _embedded_factors(a, c, self.depth)
            return base * sides * [equations.surface_factor(a, c, t, p) for p in (DEEPEST, SIDE)]
        if kind == "corner":
            turned = base * math.sqrt(c / a)
            return np.maximum(
                [base * equations.corner_factors(a, c, t, w, phi)[0] for phi in (DEEPEST, SIDE)],
                [turned * equations.corner_factors(c, a, w, t, phi)[0] for phi in (SIDE, DEEPEST)],
            )
        if kind == "centre":
            return np.array([0, math.sqrt(math.pi * c / math.cos(math.pi * c / (2 * self.side)))])
        length, ligament = (c, w) if kind == "side edge" else (a, t)
        angle = math.pi / 2 * min(length / ligament, 0.95)
        fit = 0.752 + 2.02 * length / ligament + 0.37 * (1 - math.sin(angle)) ** 3  # Tada's
        k = math.sqrt(math.pi * length * math.tan(angle) / angle) * fit / math.cos(angle)
        return np.array([0, k] if kind == "side edge" else [k, 0])

    def transitions(self, kind: str, a: float, c: float) -> list[tuple[float, Crack]]:
        """For each change of kind, the length that is left before it and the crack that follows."""
        depth, thickness = _OPENS_AT * self.depth, _OPENS_AT * self.thickness
        side, width = _OPENS_AT * self.side, _OPENS_AT * self.width
        return {
            "embedded": [
                (depth - a, Crack("surface", 2 * a, c)),
                (side - c, Crack("corner", a + depth, 2 * c)),
            ],
            "surface": [
                (thickness - a, Crack("centre", a, c)),
                (side - c, Crack("corner", a, 2 * c)),
            ],
            "corner": [
                (thickness - a, Crack("side edge", a, c)),
                (width - c, Crack("front edge", a, c)),
            ],
            "centre": [(side - c, Crack("side edge", a, 2 * c))],
        }.get(kind, [])

    def rates(self, kind: str, a: float, c: float) -> Floats:
        unit_k = self.unit_k(kind, a, c)
        total = np.zeros(2)
        for cycle in self.cycles:
            closure = surface_closure(1 - cycle.stress_range / cycle.peak)
            k_range = np.where(_at_surface(kind), closure, 1) * cycle.stress_range * unit_k
            total += cycle.repeats * self.paris_c * k_range**self.paris_m
        return total

    def margin(self, kind: str, a: float, c: float) -> float:
        """Positive until the crack fails or changes its kind."""
        toughness = self.toughness * np.where(_at_surface(kind), SURFACE_TOUGHNESS, 1)
        used = (max(self.history) * self.unit_k(kind, a, c) / toughness).max()
        return min([1 - used, *(left for left, _ in self.transitions(kind, a, c))])

    def life(self, crack: Crack) -> tuple[float, list[str]]:
        """The missions to failure, and the kinds that the crack passes through."""
        missions = 0.0
        kinds = []
        while True:
            kind, a, c = crack
            kinds.append(kind)
            if self.margin(kind, a, c) > _REACHED:
                more, (a, c) = grow(partial(self.rates, kind), partial(self.margin, kind), (a, c))
                missions += more
            due = [after for left, after in self.transitions(kind, a, c) if left < _REACHED]
            if not due:
                return missions, kinds
            crack = due[0]

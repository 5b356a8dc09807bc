"""The life of a crack in the simplified model: one cycle, one plane and a linear stress."""

import math
from dataclasses import dataclass

from verification.plain.equations import (
    DEEPEST,
    SIDE,
    elliptic_integral,
    embedded_factor,
    linear_over_uniform,
    secant,
    sintap,
    surface_bending,
    surface_factor,
)
from verification.plain.growth import grow


@dataclass(frozen=True, kw_only=True)
class SimplifiedCrack:
    """A crack in a plate, under a stress that rises towards the near surface by `gradient`."""

    a: float
    c: float
    depth: float  # zero for a surface crack
    thickness: float
    width: float
    max_stress: float
    min_stress: float
    gradient: float
    toughness: float
    paris_c: float
    paris_m: float
    strength: float
    ultimate: float
    modulus: float
    overspeed: float
    model: str
    transition: str
    layer: float

    def intensities(self, surface: bool, a: float, c: float, scale: float) -> list[float]:
        """Elastic K at the a and c tips, under `scale` times the largest stress."""
        base = scale * math.sqrt(math.pi * a) / elliptic_integral(a, c)
        if not surface:
            base *= secant(c, self.width / 2, 2 * a / self.thickness)
            at_a = self.max_stress + abs(self.gradient) * a * linear_over_uniform(a, c)
            return [
                base * stress * embedded_factor(a, c, self.depth, phi)
                for stress, phi in ((at_a, DEEPEST), (self.max_stress, SIDE))
            ]
        base *= secant(c, self.width / 2, a / self.thickness)
        bending = self.gradient * self.thickness / 2
        tension = self.max_stress + self.gradient * self.depth - bending
        return [
            base
            * (tension + bending * surface_bending(a, c, self.thickness, phi))
            * surface_factor(a, c, self.thickness, phi)
            for phi in (DEEPEST, SIDE)
        ]

    def plastic_zone(self, a: float, c: float, scale: float) -> float:
        if self.model != "irwin":
            return 1
        q = elliptic_integral(a, c) ** 2
        return math.sqrt(q / (q - 0.212 * (scale * self.max_stress / self.strength) ** 2))

    def rates(self, surface: bool, a: float, c: float) -> list[float]:
        ratio = self.min_stress / self.max_stress
        ranges = self.intensities(surface, a, c, (1 - ratio) * self.plastic_zone(a, c, 1))
        if surface:
            ranges[1] *= 0.9 + 0.2 * max(ratio, 0) ** 2 - 0.1 * max(ratio, 0) ** 4
        return [self.paris_c * max(k, 0) ** self.paris_m for k in ranges]

    def margin(self, surface: bool, a: float, c: float) -> float:
        """Positive until the crack fails."""
        scale, toughness = self.overspeed**2, self.toughness
        if self.model == "fad":
            lr = scale * self.max_stress / self.strength
            toughness *= sintap(lr, self.strength, self.ultimate, self.modulus)
        k_a, k_c = self.intensities(surface, a, c, scale * self.plastic_zone(a, c, scale))
        return min(
            toughness - max(k_a, k_c / (1.1 if surface else 1)),
            self.thickness - (a if surface else 2 * a),
            self.width / 2 - c,
        )

    def ligament(self, a: float) -> float:
        """Positive until the crack becomes a surface crack."""
        if self.transition == "surface_layer":
            return self.depth - self.layer
        return {"constant_area": 0.9, "increased_area": 0.99}.get(
            self.transition, 1
        ) * self.depth - a

    def opened(self, a: float, c: float) -> tuple[float, float]:
        if self.transition == "surface_layer":
            return a * math.sqrt(2), c * math.sqrt(2)
        if self.transition == "constant_area":
            return 2 * a, c
        if self.transition == "same_shape":
            return 2 * a, 2 * c
        area = math.pi * a * c / 2 + 2 * c * self.depth
        return a + self.depth, 2 * area / (math.pi * (a + self.depth))

    def life(self) -> tuple[float, bool]:
        """The cycles to failure, and whether the crack ends as a surface crack."""
        cycles, axes = 0.0, (self.a, self.c)
        if self.depth and self.ligament(self.a) > 0:
            cycles, axes, failed = self._grow(False, cycles, axes)
            if failed:
                return cycles, False
        return self._grow(True, cycles, self.opened(*axes) if self.depth else axes)[0], True

    def _grow(
        self, surface: bool, cycles: float, axes: tuple[float, float]
    ) -> tuple[float, tuple[float, float], bool]:
        """The cycles and the axes when the crack fails or opens, and whether it failed."""

        def margin(a: float, c: float) -> float:
            return min(self.margin(surface, a, c), math.inf if surface else self.ligament(a))

        if self.margin(surface, *axes) <= 0:
            return cycles, axes, True
        more, (a, c) = grow(lambda a, c: self.rates(surface, a, c), margin, axes)
        return cycles + more, (a, c), surface or self.margin(surface, a, c) < self.ligament(a)

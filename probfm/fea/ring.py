"""The thin rotating ring, as a mesh whose nodal stresses are the exact solution."""

import math
from dataclasses import dataclass

import numpy as np

from probfm.fea.elements import TYPES
from probfm.fea.model import Block, FeModel
from probfm.numerics.arrays import Floats

_ELEMENTS = 64


@dataclass(frozen=True)
class Ring:
    inner_radius: float  # zero for a solid disk
    outer_radius: float
    thickness: float
    density: float
    poisson_ratio: float
    speed: float  # revolutions per second
    temperature: float | None
    rim_traction: float  # radial stress on the rim at that speed

    def stresses(self, radius: Floats) -> tuple[Floats, Floats]:
        """Return the radial and the hoop stress in plane stress, from rotation and a pull on the
        rim.

        With inner and outer radii a and b, density ρ, angular speed ω, Poisson's ratio ν and rim
        traction p:

            σr = A (b² + a² − a²b²/r² − r²) + B (1 − a²/r²)
            σθ = A (b² + a² + a²b²/r² − r² (1 + 3ν)/(3 + ν)) + B (1 + a²/r²)
            A = ρω² (3 + ν)/8,  B = p b²/(b² − a²)

        The first terms are the classical rotating disk, and the second are Lamé's solution. Amann
        (2017) misprints the factor 1 + 3ν as 1 − 3ν.
        """
        inner = self.inner_radius**2
        outer = self.outer_radius**2
        nu = self.poisson_ratio
        bore = inner / radius**2 if inner else np.zeros_like(radius)
        spin = (3 + nu) / 8 * self.density * (2 * math.pi * self.speed) ** 2
        rim = self.rim_traction * outer / (outer - inner)
        radial = spin * (outer + inner - outer * bore - radius**2) + rim * (1 - bore)
        hoop = spin * (outer + inner + outer * bore - (1 + 3 * nu) / (3 + nu) * radius**2)
        return radial, hoop + rim * (1 + bore)

    def model(self) -> FeModel:
        """Two load steps, at rest and at speed. Elements are finest at the bore."""
        spacing = np.geomspace if self.inner_radius else np.linspace
        edges = spacing(self.inner_radius, self.outer_radius, _ELEMENTS + 1)
        middles = (edges[:-1] + edges[1:]) / 2
        rows = [(edges, 0.0), (edges, 1.0), (edges, 0.5), (middles, 0.0), (middles, 1.0)]
        points = np.array([(r, y * self.thickness, 0.0) for radii, y in rows for r in radii])
        starts = np.cumsum([0] + [len(radii) for radii, _ in rows])
        low, high, side, low_middle, high_middle = starts[:5]
        first = [low, low + 1, high + 1, high, low_middle, side + 1, high_middle, side]
        labels = np.arange(_ELEMENTS)

        stress = np.zeros((len(points), 2, 6))
        stress[:, 1, 0], stress[:, 1, 2] = self.stresses(points[:, 0])
        temperature = (
            None if self.temperature is None else np.full((len(points), 2), self.temperature)
        )
        block = Block(TYPES["quad8"], labels[:, None] + first, labels + 1)
        return FeModel("the ring", points, (block,), stress, temperature)

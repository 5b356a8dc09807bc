"""A crack known only along its path: K = g(a) σ + K_add(a) (Broede and Köhl, section 8).

To the crack model it is an edge crack, whose tip feels the stresses that give it this K.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.geometry.through import EDGE_FACTOR
from probfm.fracture.history import History, Scatter, history
from probfm.fracture.model import Crack, Rules, Section
from probfm.fracture.single_site import SingleSite, spectrum_of_cycles
from probfm.fracture.sites import CrackModel
from probfm.fracture.spectrum import AT_HOTTEST
from probfm.material.properties import Factors, Material
from probfm.numerics.arrays import Floats

# The columns of a table of cycles.
PEAK, VALLEY, TEMPERATURE, COUNT = range(4)


class Geometry(NamedTuple):
    """Rows of depth, g / √a and K_add / √a, which are nearly linear where g and K_add are not."""

    table: Floats

    @classmethod
    def of(cls, depth: Floats, g: Floats, k_add: Floats) -> "Geometry":
        depth, g, k_add = (column[depth > 0] for column in (depth, g, k_add))
        return cls(np.column_stack([depth, g / np.sqrt(depth), k_add / np.sqrt(depth)]))

    def felt(self, a: Floats) -> Floats:
        """The load's field and the residual stress."""
        columns = [np.interp(a, self.table[:, 0], column) for column in self.table.T[1:]]
        return np.column_stack(columns) / (EDGE_FACTOR * math.sqrt(math.pi))


def geometry_from_intensities(
    depth: Floats, k: Floats, elastic: Floats, plastic: Floats, at_surface: float
) -> Geometry:
    """Equations 1, 7 and 8, from the elastic K and the stresses of the uncracked part."""
    return Geometry.of(depth, k / at_surface, (plastic - elastic) * k / elastic)


@dataclass(frozen=True)
class PathCrack:
    model: CrackModel  # without cycles
    scatter: Scatter

    @classmethod
    def of(
        cls, geometry: Geometry, rules: Rules, material: Material, factors: Factors
    ) -> "PathCrack":
        """Only the stress at the surface is known, so Lr is the local one unless it is given."""
        site = SingleSite(Section(depth=0.0), 2)
        site.stress[:, 1] = 0.0
        site.add_known(m.FRONT_EDGE, geometry.felt)
        rules = rules._replace(
            lr_kind=m.GIVEN_LR if rules.lr_kind == m.GIVEN_LR else m.LOCAL_LR,
            deepest=float(geometry.table[-1, 0]),
            growth_temperature=AT_HOTTEST,
        )
        nothing = spectrum_of_cycles(np.zeros((1, 1)), np.zeros((1, 1)), np.zeros(1), np.ones(1))
        return cls(site.model(rules, material, nothing), Scatter(factors))

    def path(self, cycles: Floats, a: float, horizon: float) -> History:
        """Repeat the cycles until fracture, the end of the table or the horizon."""
        spectrum = spectrum_of_cycles(
            cycles[:, [PEAK]], cycles[:, [VALLEY]], cycles[:, TEMPERATURE], cycles[:, COUNT]
        )
        model = self.model._replace(spectrum=spectrum)
        return history(model, Crack(m.FRONT_EDGE, a, a), horizon, self.scatter)

    def advance_in(self, cycles: Floats, a: float) -> tuple[float, float]:
        """The growth in those cycles at a constant depth, and the share of the toughness used."""
        if not len(cycles):
            return 0.0, 0.0
        now = self.path(cycles, a, 0.0)
        return float(now.rate[0]), 1.0 if now.outcome == m.COLLAPSE else float(now.used[0])

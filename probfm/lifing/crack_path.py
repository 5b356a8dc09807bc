"""A crack whose K is known along its path (Broede and Köhl, section 8).

    K(a) = g(a) σ + K_add(a)

a is the crack's depth, and σ is the elastic stress at the surface. g is the geometry function, and
K_add is the part of K that comes from residual stress (their eq. 6). The crack model grows this
crack as an edge crack, under the stress that gives it the same K.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from probfm.fracture import model as m
from probfm.fracture.geometry.through import EDGE_FACTOR
from probfm.fracture.history import History, Scatter, history
from probfm.fracture.model import Crack, Rules, Section
from probfm.fracture.single_site import SingleSite, spectrum_of_cycles
from probfm.fracture.sites import CrackModel
from probfm.fracture.spectrum import AT_HOTTEST
from probfm.lifing.cycles import Cycles
from probfm.material.growth import CONSTANTS, Growth, growth_rate, set_law
from probfm.material.properties import Factors, Material
from probfm.numerics.arrays import Floats

_RESIDUAL_FIELD = 1  # of the site; the field before it is that of the load


class UncrackedStress(NamedTuple):
    """The stress in Pa along the crack's path, in the part without a crack."""

    depth: Floats  # m; the first is at the surface
    elastic: Floats
    plastic: Floats  # from an elastic-plastic analysis of the same load

    def at(self, depth: Floats) -> "UncrackedStress":
        elastic = np.interp(depth, self.depth, self.elastic)
        return UncrackedStress(depth, elastic, np.interp(depth, self.depth, self.plastic))


class GeometryFunction(NamedTuple):
    """g and K_add against depth. They are held over √a, which leaves them nearly linear."""

    depth: Floats
    g_over_root: Floats
    k_add_over_root: Floats

    @classmethod
    def of(cls, depth: Floats, g: Floats, k_add: Floats) -> "GeometryFunction":
        depth, g, k_add = (column[depth > 0] for column in (depth, g, k_add))
        return cls(depth, g / np.sqrt(depth), k_add / np.sqrt(depth))

    def edge_crack_stress(self, a: Floats) -> Floats:
        """The stress K / (Y √(π a)) under which an edge crack, with its factor Y, has this K.

        The first column is per unit of σ, and the second is the residual stress.
        """
        columns = [np.interp(a, self.depth, x) for x in (self.g_over_root, self.k_add_over_root)]
        return np.column_stack(columns) / (EDGE_FACTOR * math.sqrt(math.pi))


def geometry_from_intensities(
    stress: UncrackedStress, k: Floats, surface_stress: float
) -> GeometryFunction:
    """The geometry function from the elastic K at each depth of `stress` (eqs. 1, 7 and 8).

        g(a) = K(a) / σ_elastic(0)
        K_add(a) = [σ_plastic(a) − σ_elastic(a)] K(a) / σ_elastic(a)

    `surface_stress` is σ_elastic(0).
    """
    k_add = (stress.plastic - stress.elastic) * k / stress.elastic
    return GeometryFunction.of(stress.depth, g=k / surface_stress, k_add=k_add)


def geometry_from_test(
    growth: Growth,
    *,
    cycles: Floats,
    depth: Floats,
    stress: UncrackedStress,
    ratio: float,
    temperature: float,
) -> GeometryFunction:
    """The geometry function from the depth of a crack against the cycles of a test (eq. 9).

        K(a) = K_test(a) σ_elastic(a) / σ_plastic(a)

    K_test is the K at which the growth law gives the measured rate. Between two readings that rate
    is da/dN = a Δ(ln a) / ΔN, at their geometric mean a. K is NaN where the law never gives it.
    """
    middle = np.sqrt(depth[1:] * depth[:-1])
    rates = middle * np.diff(np.log(depth)) / np.diff(cycles)
    at_middle = np.array([_k_max_for(growth, rate, ratio, temperature) for rate in rates])
    points = np.concatenate([depth[:1], middle, depth[-1:]])
    k_test = np.interp(points, middle, at_middle / np.sqrt(middle)) * np.sqrt(points)
    at_points = stress.at(points)
    k = k_test * at_points.elastic / at_points.plastic
    return geometry_from_intensities(at_points, k, surface_stress=stress.elastic[0])


def _k_max_for(growth: Growth, rate: float, ratio: float, temperature: float) -> float:
    """K_max = ΔK / (1 − R) of the cycle that grows a crack at this rate, or NaN if none does."""
    law = np.empty(CONSTANTS)
    set_law(growth, temperature, law)

    def excess(log_range: float) -> float:
        return growth_rate(growth, law, math.exp(log_range), ratio)[0] - rate

    low = math.log(1e4)
    high = math.log(1e9)
    if not excess(low) < 0 < excess(high):
        return math.nan
    return math.exp(brentq(excess, low, high)) / (1 - ratio)


class Advance(NamedTuple):
    growth: float  # m
    utilisation: float  # the largest share of the toughness that is used; 1 is failure


@dataclass(frozen=True)
class PathCrack:
    """The crack model of a geometry function, to which any cycles can be applied."""

    model: CrackModel  # without cycles
    scatter: Scatter

    @classmethod
    def of(
        cls, geometry: GeometryFunction, rules: Rules, material: Material, factors: Factors
    ) -> "PathCrack":
        """Only the stress at the surface is known, so Lr is the local one unless it is given."""
        site = SingleSite(Section(depth=0.0), fields=2)
        site.stress[:, _RESIDUAL_FIELD] = 0.0
        site.add_known(m.FRONT_EDGE, geometry.edge_crack_stress)
        rules = rules._replace(
            lr_kind=m.GIVEN_LR if rules.lr_kind == m.GIVEN_LR else m.LOCAL_LR,
            deepest=float(geometry.depth[-1]),
            growth_temperature=AT_HOTTEST,
        )
        no_load = spectrum_of_cycles(np.zeros((1, 1)), np.zeros((1, 1)), np.zeros(1), np.ones(1))
        return cls(site.model(rules, material, no_load), Scatter(factors))

    def path(self, cycles: Cycles, a: float, horizon: float) -> History:
        """Repeat the cycles from the depth a, until fracture, the table's end or the horizon."""
        spectrum = spectrum_of_cycles(
            cycles.peak[:, None], cycles.valley[:, None], cycles.temperature, cycles.count
        )
        model = self.model._replace(spectrum=spectrum)
        return history(model, Crack(m.FRONT_EDGE, a, a), horizon, self.scatter)

    def advance_in(self, cycles: Cycles, a: float) -> Advance:
        """The sum of da/dN over the cycles, with the depth held at a."""
        if not len(cycles):
            return Advance(growth=0.0, utilisation=0.0)
        start = self.path(cycles, a, horizon=0.0)
        utilisation = 1.0 if start.outcome == m.COLLAPSE else float(start.utilisation[0])
        return Advance(growth=float(start.rate[0]), utilisation=utilisation)

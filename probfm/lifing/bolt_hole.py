"""A crack in the bore of a bolt hole, as a site of the crack model.

The section runs from the bore outwards, and is as wide as the hole is long. The site has two fields
of load: the nominal stress normal to the crack, and that parallel to it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probfm.fracture import model as m
from probfm.fracture.geometry import hole
from probfm.fracture.geometry.surface import hill_factor
from probfm.fracture.geometry.tabulated import AT_A
from probfm.fracture.geometry.through import EDGE_FACTOR
from probfm.fracture.model import Rules, Section, UserTables
from probfm.fracture.single_site import Profile, SingleSite
from probfm.numerics.arrays import Floats

_LOAD_FIELDS = 2


@dataclass(frozen=True)
class BoltHole:
    section: Section
    radius: float | None  # None if the loads already hold the hole's stress concentration
    cracks: int  # 1, or 2 on opposite sides

    def _as_fields(self, factor: Callable[[Floats, float], Floats], depth: Floats) -> Floats:
        """Split a factor on the nominal stress, which is linear in the biaxiality, by field."""
        if self.radius is None:
            return np.column_stack([np.ones(len(depth)), np.zeros(len(depth))])
        uniaxial = factor(depth / self.radius, 0.0)
        return np.column_stack([uniaxial, factor(depth / self.radius, 1.0) - uniaxial])

    def elastic_stress(self, depth: Floats) -> Floats:
        """Kirsch's stress beside the uncracked hole, per unit of each field."""
        return self._as_fields(hole.kirsch, depth)

    def _bowie(self, a: Floats) -> Floats:
        """Bowie's f(a/r) = K / (σ √(π a)) of a through crack, per unit of each field."""
        return self._as_fields(lambda x, biaxiality: hole.bowie(x, biaxiality, self.cracks), a)

    def site(self, residual: Profile, with_gradient: bool) -> SingleSite:
        """A surface crack has Kirsch's stress over its face, and a through crack has Bowie's K.

        `residual` gives the residual stress against depth, which becomes a third field.
        """

        def stress(depth: Floats) -> Floats:
            return np.column_stack([self.elastic_stress(depth), residual(depth)])

        site = SingleSite(self.section, _LOAD_FIELDS + 1)
        site.stress[:] = stress(np.zeros(1))
        if self.radius is None or not with_gradient:
            return site
        site.add_profile(stress, self.radius / 100, m.SURFACE, self._hole_correction)
        site.add_profile(stress, self.radius / 100, m.CORNER, self._hole_correction)
        on_edge = site.effective_stress(m.FRONT_EDGE)

        def on_through_crack(a: Floats) -> Floats:
            return np.column_stack([self._bowie(a) / EDGE_FACTOR, on_edge(a)[:, _LOAD_FIELDS]])

        site.add_known(m.FRONT_EDGE, on_through_crack)
        return site

    def _hole_correction(self, kind: int, a: Floats, c: Floats) -> Floats:
        """The factor on K for the curved bore and for a second crack, beyond the raised stress."""
        radius = self.radius or math.inf
        relief = hole.curvature_relief(kind, a, c, radius)
        if kind != m.SURFACE or self.cracks == 1:
            return relief
        return relief * hole.second_crack(a, c, radius, self.section.width)[..., None]

    def hill_site(self, rules: Rules, aspect_ratio: float) -> tuple[SingleSite, Rules]:
        """The simplified surface crack of Hill et al. (1981, eq. 2), and the rules that it needs.

            K = σ √(π a / Q) f(a/r)

        σ is the nominal stress, a the depth, r the hole's radius and f Bowie's factor. The shape
        factor Q stays that of the first aspect ratio, and the crack has no tip at the bore.
        """
        site = SingleSite(self.section, _LOAD_FIELDS)
        site.stress[:] = self._bowie(np.zeros(1))
        site.add_known(m.SURFACE, self._bowie)
        site.add_known(m.FRONT_EDGE, lambda a: self._bowie(a) / EDGE_FACTOR)
        factors = np.zeros_like(UserTables().factors)
        factors[m.SURFACE, AT_A] = hill_factor(aspect_ratio)
        unlimited = np.tile([-math.inf, math.inf, math.inf], (3, 1))
        only_surface = (False, True, False)
        tables = UserTables(only_surface, factors=factors, ranges=unlimited)
        return site, rules._replace(fixed_shape=True, user_tables=tables)

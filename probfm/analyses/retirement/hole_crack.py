"""A crack in the bore of a bolt hole, as an input to the crack model.

The section runs from the bore outwards and is as wide as the hole is long. A surface crack feels
Kirsch's stress over its face, and a through crack has Bowie's K. The fields are those of the
nominal stress across the crack and of that along it.

Hill et al. (1981) simplify the surface crack to K = σ √(π a / Q) f(a/r), with Bowie's f and a
fixed shape. That is a table of geometry factors with no c tip.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from probfm.analyses.cracks import options, plate_model
from probfm.analyses.cracks.result import shown_axes
from probfm.fracture import model as m
from probfm.fracture.geometry import hole
from probfm.fracture.geometry.surface import hill_factor
from probfm.fracture.geometry.tabulated import AT_A
from probfm.fracture.geometry.through import EDGE_FACTOR
from probfm.fracture.history import History, Scatter, history
from probfm.fracture.integrator import FINE
from probfm.fracture.model import Crack, Rules, Section, UserTables
from probfm.fracture.single_site import Profile, SingleSite, spectrum_of_cycles
from probfm.fracture.sites import CrackModel
from probfm.io.deck.retirement import RetirementDeck
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Flags, Floats

_TAKES_THE_LOAD = 100  # radii: the thickness over which shakedown is balanced if none is given


@dataclass(frozen=True)
class HolePath:
    """A change of load or of the crack's kind has two rows at the same cycle."""

    outcome: int
    extrapolated: float
    above_yield: bool
    cycles: Floats
    a: Floats
    c: Floats
    through: Flags
    k_a: Floats
    k_c: Floats

    @property
    def fails(self) -> bool:
        return self.outcome != m.SURVIVED

    @property
    def life(self) -> float | None:
        return float(self.cycles[-1]) if self.fails else None


class HoleCrack:
    def __init__(
        self, deck: RetirementDeck, material: Material, scatter: Scatter, simplified: bool
    ) -> None:
        self.deck = deck
        self.scatter = scatter
        blocks = deck.loads
        ligament, width = options.plate_of(deck.fracture)
        length = min(deck.hole.thickness, width)
        self.section = Section(0.0, ligament, length / 2, length)
        fields = np.array([(1.0, block.biaxiality) for block in blocks])
        self.peaks = fields * [[block.max_stress] for block in blocks]
        self.valleys = fields * [[block.min_stress] for block in blocks]
        self.kelvin = np.array([block.temperature or 0.0 for block in blocks])
        self.counts = np.array([block.cycles or 1.0 for block in blocks])

        rules = options.crack_rules(deck.fracture, material.growth, FINE)
        rules = rules._replace(side_reach=deck.hole.through_at)
        site, rules = self._hill(rules) if simplified else (self._full(), rules)
        stages = [np.arange(len(blocks))] if deck.repeat else np.arange(len(blocks))[:, None]
        self.models: list[CrackModel] = []
        for own in stages:
            shares = self.counts[own] / self.counts[own].sum()
            spectrum = spectrum_of_cycles(
                self.peaks[own], self.valleys[own], self.kelvin[own], shares
            )
            nominal = self.peaks[own, 0] / property_at(material.yield_strength, self.kelvin[own])
            first = self.models[0] if self.models else site.model(rules, material, spectrum)
            with_lr = options.with_average_lr(rules, nominal.max())
            self.models.append(first._replace(rules=with_lr, spectrum=spectrum))

    def _beside_hole(self, factor: Callable[[Floats, float], Floats]) -> Profile:
        """A factor on the nominal stress, as the two fields."""
        radius = self.deck.hole.radius

        def fields(depth: Floats) -> Floats:
            if radius is None:
                return np.column_stack([np.ones(len(depth)), np.zeros(len(depth))])
            across = factor(depth / radius, 0.0)
            return np.column_stack([across, factor(depth / radius, 1.0) - across])

        return fields

    def _bowie(self) -> Profile:
        return self._beside_hole(lambda x, along: hole.bowie(x, along, self.deck.hole.cracks))

    def _hill(self, rules: Rules) -> tuple[SingleSite, Rules]:
        site = SingleSite(self.section, 2)
        bowie = self._bowie()
        site.stress[:] = bowie(np.zeros(1))
        site.add_known(m.SURFACE, bowie)
        site.add_known(m.FRONT_EDGE, lambda a: bowie(a) / EDGE_FACTOR)
        factors = np.zeros_like(UserTables().factors)
        factors[m.SURFACE, AT_A] = hill_factor(self.deck.crack.aspect_ratio)
        ranges = np.tile([-math.inf, math.inf, math.inf], (3, 1))
        tables = UserTables((False, True, False), factors=factors, ranges=ranges)
        return site, rules._replace(fixed_shape=True, user_tables=tables)

    def _full(self) -> SingleSite:
        radius = self.deck.hole.radius
        fracture = self.deck.fracture
        elastic = self._beside_hole(hole.kirsch)
        depths, residual = self._residual(elastic)

        def stress(depth: Floats) -> Floats:
            return np.column_stack([elastic(depth), np.interp(depth, depths, residual)])

        site = SingleSite(self.section, 3)
        site.stress[:] = stress(np.zeros(1))
        if radius is None or fracture.stress_gradient is False:
            return site
        site.add_profile(stress, radius / 100, m.SURFACE, self._hole_correction)
        site.add_profile(stress, radius / 100, m.CORNER, self._hole_correction)
        bowie = self._bowie()
        on_edge = site.felt(m.FRONT_EDGE)
        site.add_known(
            m.FRONT_EDGE, lambda a: np.column_stack([bowie(a) / EDGE_FACTOR, on_edge(a)[:, -1]])
        )
        return site

    def _hole_correction(self, kind: int, a: Floats, c: Floats) -> Floats:
        """What the hole, and a second crack in it, do to K beyond raising the stress."""
        radius = self.deck.hole.radius or math.inf
        cracks = self.deck.hole.cracks
        relief = hole.curvature_relief(kind, a, c, radius)
        if kind != m.SURFACE or cracks == 1:
            return relief
        return relief * hole.second_crack(a, c, radius, self.section.width)[..., None]

    def _residual(self, elastic: Profile) -> tuple[Floats, Floats]:
        """Every block takes part in the first yielding."""
        if not self.deck.fracture.shakedown:
            return np.zeros(1), np.zeros(1)
        radius = self.deck.hole.radius or self.section.width
        thickness = min(self.section.thickness, _TAKES_THE_LOAD * radius)
        depths = plate_model.shakedown_depths(np.zeros(1), thickness)
        stress = np.vstack([self.peaks, self.valleys]) @ elastic(depths).T
        curves = plate_model.hardening_at(self.deck.material, np.tile(self.kelvin, 2))
        return depths, plate_model.shaken_down(depths, stress, curves)

    def grown(self, length: float, steady: bool = False, tougher: float = 1.0) -> HolePath:
        """`steady` leaves out the blocks that pass. `tougher` is a factor on the toughness."""
        factors = self.scatter.material
        scatter = Scatter(factors._replace(toughness=tougher * factors.toughness))
        crack = Crack(m.SURFACE, length / 2 * self.deck.crack.aspect_ratio, length / 2)
        horizons = [*self.counts[: len(self.models) - 1].tolist(), m.FOR_EVER]
        paths: list[History] = []
        for model, horizon in list(zip(self.models, horizons, strict=True))[-1 if steady else 0 :]:
            paths.append(history(model, crack, horizon, scatter))
            crack = paths[-1].last
            if paths[-1].outcome != m.SURVIVED:
                break
        return _joined(paths)


def _joined(paths: list[History]) -> HolePath:
    lengths = np.array([path.cycles[-1] for path in paths])
    kind, a, c, k_a, k_c = (
        np.concatenate([getattr(path, name) for path in paths])
        for name in ("kind", "a", "c", "k_a", "k_c")
    )
    starts = np.append(0, lengths.cumsum()[:-1])
    a, c = shown_axes(kind, a, c)
    return HolePath(
        outcome=paths[-1].outcome,
        extrapolated=float(np.average([p.extrapolated for p in paths], weights=lengths + 1e-9)),
        above_yield=any(path.above_yield for path in paths),
        cycles=np.concatenate([p.cycles + start for p, start in zip(paths, starts, strict=True)]),
        a=a,
        c=c,
        through=kind >= m.THROUGH,
        k_a=k_a,
        k_c=k_c,
    )

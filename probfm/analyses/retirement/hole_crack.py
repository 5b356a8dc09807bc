"""Grow the crack of a retirement deck through its blocks of load."""

from dataclasses import dataclass

import numpy as np

from probfm.analyses.cracks import options
from probfm.analyses.cracks.result import shown_axes
from probfm.fracture import model as m
from probfm.fracture import shakedown
from probfm.fracture.criterion import with_average_lr
from probfm.fracture.history import History, Scatter, history
from probfm.fracture.integrator import FINE
from probfm.fracture.model import Crack, Section
from probfm.fracture.single_site import Profile, spectrum_of_cycles
from probfm.fracture.sites import CrackModel
from probfm.io.deck.retirement import RetirementDeck
from probfm.lifing.bolt_hole import BoltHole
from probfm.material.properties import Material, property_at
from probfm.numerics.arrays import Flags, Floats

_SHAKEDOWN_RADII = 100  # the thickness over which shakedown is balanced, if the deck gives none


@dataclass(frozen=True)
class HolePath:
    """A crack's history. A change of load or of the crack's kind has two rows at the same cycle."""

    outcome: int
    extrapolated: float  # the share of the life spent beyond the range of the solutions for K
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
    """The crack at a bolt hole, with a model for each block of load, or one if they repeat."""

    def __init__(
        self, deck: RetirementDeck, material: Material, scatter: Scatter, simplified: bool
    ) -> None:
        self.deck = deck
        self.scatter = scatter
        blocks = deck.loads
        ligament, width = options.plate_of(deck.fracture)
        length = min(deck.hole.thickness, width)
        self.section = Section(depth=0.0, thickness=ligament, side=length / 2, width=length)
        fields = np.array([(1.0, block.biaxiality) for block in blocks])
        self.peaks = fields * [[block.max_stress] for block in blocks]
        self.valleys = fields * [[block.min_stress] for block in blocks]
        self.temperatures = np.array([block.temperature or 0.0 for block in blocks])
        self.counts = np.array([block.cycles or 1.0 for block in blocks])

        hole = BoltHole(self.section, deck.hole.radius, deck.hole.cracks)
        rules = options.crack_rules(deck.fracture, material.growth, FINE)
        rules = rules._replace(side_reach=deck.hole.through_at)
        if simplified:
            site, rules = hole.hill_site(rules, deck.crack.aspect_ratio)
        else:
            with_gradient = deck.fracture.stress_gradient is not False
            site = hole.site(self._residual_stress(hole), with_gradient)
        stages = [np.arange(len(blocks))] if deck.repeat else np.arange(len(blocks))[:, None]
        self.models: list[CrackModel] = []
        for stage in stages:
            peaks = self.peaks[stage]
            temperatures = self.temperatures[stage]
            shares = self.counts[stage] / self.counts[stage].sum()
            spectrum = spectrum_of_cycles(peaks, self.valleys[stage], temperatures, shares)
            nominal_lr = peaks[:, 0] / property_at(material.yield_strength, temperatures)
            first = self.models[0] if self.models else site.model(rules, material, spectrum)
            with_lr = with_average_lr(rules, nominal_lr.max())
            self.models.append(first._replace(rules=with_lr, spectrum=spectrum))

    def _residual_stress(self, hole: BoltHole) -> Profile:
        """The stress that shakedown leaves. Every block takes part in the first yielding."""
        if not self.deck.fracture.shakedown:
            return np.zeros_like
        radius = hole.radius or self.section.width
        thickness = min(self.section.thickness, _SHAKEDOWN_RADII * radius)
        depths = shakedown.balance_depths(np.zeros(1), thickness)
        stress = np.vstack([self.peaks, self.valleys]) @ hole.elastic_stress(depths).T
        curves = shakedown.curves_at(self.deck.material.hardening(), np.tile(self.temperatures, 2))
        residual = shakedown.residual_stress(depths, stress, curves)
        return lambda depth: np.interp(depth, depths, residual)

    def grown(self, length: float, steady: bool = False, toughness_factor: float = 1.0) -> HolePath:
        """Grow a crack from a length. If `steady`, only the load that goes on for ever acts."""
        factors = self.scatter.material
        scatter = Scatter(factors._replace(toughness=toughness_factor * factors.toughness))
        crack = Crack(m.SURFACE, a=length / 2 * self.deck.crack.aspect_ratio, c=length / 2)
        horizons = [*self.counts[: len(self.models) - 1].tolist(), m.FOR_EVER]
        stages = list(zip(self.models, horizons, strict=True))
        paths: list[History] = []
        for model, horizon in stages[-1:] if steady else stages:
            paths.append(history(model, crack, horizon, scatter))
            crack = paths[-1].last
            if paths[-1].outcome != m.SURVIVED:
                break
        return _joined(paths)


def _joined(paths: list[History]) -> HolePath:
    durations = np.array([path.cycles[-1] for path in paths])
    kind, a, c, k_a, k_c = (
        np.concatenate([getattr(path, name) for path in paths])
        for name in ("kind", "a", "c", "k_a", "k_c")
    )
    starts = np.append(0, durations.cumsum()[:-1])
    a, c = shown_axes(kind, a, c)
    return HolePath(
        outcome=paths[-1].outcome,
        extrapolated=float(np.average([p.extrapolated for p in paths], weights=durations + 1e-9)),
        above_yield=any(path.above_yield for path in paths),
        cycles=np.concatenate([p.cycles + start for p, start in zip(paths, starts, strict=True)]),
        a=a,
        c=c,
        through=kind >= m.THROUGH,
        k_a=k_a,
        k_c=k_c,
    )

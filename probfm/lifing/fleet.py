"""The fate of a fleet's parts under inspection (Boyd-Lee et al., 5.4 and 5.6). Ages are in hours.

Each part has a life to first crack, a growth rate and a toughness of its own, and each inspection
finds its crack with the POD of the size that it has then. The fleet is followed in expectation, by
quadrature over the scatter: a risk of 1e-8 an hour is out of reach of drawing parts one by one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from probfm.numerics.arrays import Flags, Floats, Ints
from probfm.numerics.distributions import Constant, Distribution, median

_CRACK_AGES = 96  # cells into which the cracks are sorted by their age, at an inspection
_DIFFERENCE = 1e-4  # the relative step with which the distribution of initiation is differentiated


@dataclass(frozen=True)
class PartClasses:
    """The nodes of the quadrature over growth rate and toughness. Each array is one column."""

    weight: Floats  # the share of all parts
    score: Floats  # the growth factor, as a standard normal variable
    cycles_per_hour: Floats  # of the median crack, that give the growth of one flying hour
    life: Floats  # hours from the first crack to burst

    def __getitem__(self, rows: Flags | Ints) -> "PartClasses":
        return PartClasses(
            self.weight[rows], self.score[rows], self.cycles_per_hour[rows], self.life[rows]
        )


@dataclass(frozen=True)
class PropagationScatter:
    """How the life from the first crack to burst differs from part to part."""

    growth: Distribution  # of the factor on the growth rate
    toughness: Distribution  # of the factor on the toughness
    cycles_to_burst: Callable[[float], float]  # from a toughness over the median one
    exchange_rate: float  # cycles per flying hour while a crack grows

    def classes(self, count: int, reach: float) -> PartClasses:
        """Classes out to `reach` standard deviations, with `count` growth factors at most.

        A class has the life N(toughness) / (β f), where N is `cycles_to_burst`, β is the exchange
        rate and f is its growth factor over the median one.
        """
        both_scatter = not any(isinstance(x, Constant) for x in (self.growth, self.toughness))
        fewer = count // 3 | 1
        growth = _normal_nodes(self.growth, fewer if both_scatter else count, reach)
        toughness = _normal_nodes(self.toughness, 13 if both_scatter else fewer, reach - 1)
        toughness_factors = toughness.values / median(self.toughness)
        cycles = np.array([self.cycles_to_burst(factor) for factor in toughness_factors])
        cycles_per_hour = growth.values / median(self.growth) * self.exchange_rate
        weight = growth.weights * toughness.weights[:, None]
        life = cycles[:, None] / cycles_per_hour
        grids = np.broadcast_arrays(weight, growth.scores, cycles_per_hour, life)
        return PartClasses(*(grid.reshape(-1, 1) for grid in grids))


class InspectionOutcome(NamedTuple):
    """Both are shares of all the parts that entered service."""

    found: float  # those in which the inspection finds a crack
    in_service: float  # those that fly on


@dataclass(frozen=True)
class Fleet:
    initiation: Distribution  # of the cycles to first crack
    cycles_per_hour: float  # before there is a crack
    dependence: float  # the correlation of initiation and propagation lives, as normal scores
    fine: PartClasses  # for failures, which lie in the tails
    coarse: PartClasses  # for all else
    path_cycles: Floats  # of the median crack, since it began
    path_pod: Floats  # its probability of detection after those cycles

    def _initiated(self, classes: PartClasses, hours: Floats) -> Floats:
        """The share of each class that has had its first crack by an age.

            F(t | z) = Φ((Φ⁻¹(F(t)) + ρ z) / √(1 − ρ²))

        F is the distribution of all parts, and Φ the standard normal one. z is the class's score
        and ρ is the dependence, so that a part whose cracks grow fast also cracks early.
        """
        cycles = np.maximum(hours * self.cycles_per_hour, 1e-30)
        share = 1 - self.initiation.exceedance(cycles)
        if not self.dependence:
            return share
        rho = self.dependence
        return ndtr((ndtri(share) + rho * classes.score) / np.sqrt(1 - rho**2))

    def _pod(self, classes: PartClasses, crack_age: Floats) -> Floats:
        cycles = crack_age * classes.cycles_per_hour
        return np.interp(cycles, self.path_cycles, self.path_pod, left=0.0)

    def _missed(self, classes: PartClasses, start: Floats, times: Sequence[float]) -> Floats:
        """The chance Π (1 − POD) that all inspections miss a crack that began at `start`."""
        chance = np.ones_like(start)
        earliest = start.min(axis=1)
        for time in times:
            if len(rows := np.flatnonzero(earliest <= time)):
                chance[rows] *= 1 - self._pod(classes[rows], time - start[rows])
        return chance

    def burst_density(self, hours: Floats, times: Sequence[float]) -> Floats:
        """The share of all parts that bursts per hour, at ages after the inspections at `times`.

            b(t) = Σ_classes w f(t − L) Π_inspections (1 − POD)

        A class has the weight w and the propagation life L, so a part that bursts at the age t had
        its first crack at t − L. f is the class's probability density of that age.
        """
        classes = self.fine[self.fine.life[:, 0] < hours.max()]
        start = hours - classes.life
        step = _DIFFERENCE * np.maximum(start, 1e-9)
        began = self._initiated(classes, start + step) - self._initiated(classes, start - step)
        missed = self._missed(classes, start, times)
        return (classes.weight * began / (2 * step) * missed).sum(axis=0)

    def inspect(self, hours: float, earlier: Sequence[float]) -> InspectionOutcome:
        """Inspect the parts at an age, after the inspections at the `earlier` ages.

        A part is cracked if its crack began less than its propagation life ago and has been missed
        so far. Such a part is found with the POD of its crack's size, and is then retired.
        """
        classes = self.coarse
        edges = hours - np.minimum(classes.life, hours) * np.linspace(1, 0, _CRACK_AGES + 1)
        start = (edges[:, 1:] + edges[:, :-1]) / 2
        initiated = self._initiated(classes, edges)
        cracked = classes.weight * np.diff(initiated) * self._missed(classes, start, earlier)
        found = float((cracked * self._pod(classes, hours - start)).sum())
        sound = float((classes.weight * (1 - initiated[:, -1:])).sum())
        return InspectionOutcome(found=found, in_service=sound + float(cracked.sum()) - found)

    def mean_hours_to_first_crack(self) -> float:
        shares = (np.arange(2000) + 0.5) / 2000
        return float(self.initiation.below(shares).mean() / self.cycles_per_hour)


class _Nodes(NamedTuple):
    scores: Floats
    weights: Floats
    values: Floats


def _normal_nodes(distribution: Distribution, count: int, reach: float) -> _Nodes:
    """Evenly spaced normal scores, their weights, and the distribution's values there."""
    varies = np.ptp([distribution.below(np.array(1e-9)), distribution.above(np.array(1e-9))])
    scores = np.linspace(-reach, reach, count) if varies else np.zeros(1)
    weights = np.exp(-(scores**2) / 2)
    tails = ndtr(-np.abs(scores))
    values = np.where(scores > 0, distribution.above(tails), distribution.below(tails))
    return _Nodes(scores, weights / weights.sum(), values)

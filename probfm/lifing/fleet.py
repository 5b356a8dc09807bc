"""The fate of a fleet's parts under inspection (Boyd-Lee et al., 5.4 and 5.6). Ages are in hours.

Each part has a life to first crack, a growth rate and a toughness of its own, and each inspection
finds its crack with the POD of the size that it has then. The fleet is followed in expectation, by
quadrature over the scatter: a risk of 1e-8 an hour is out of reach of drawing parts one by one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from probfm.numerics.arrays import Floats
from probfm.numerics.distributions import Distribution

_CELLS = 96  # of a crack's age, at an inspection
_DIFFERENCE = 1e-4


@dataclass(frozen=True)
class Kinds:
    """Kinds of part, as the nodes of a quadrature. Each array is one column."""

    weight: Floats
    score: Floats  # of the growth factor, as a standard normal variable
    speed: Floats  # nominal propagation cycles an hour
    life: Floats  # hours from the first crack to burst


@dataclass(frozen=True)
class Fleet:
    initiation: Distribution  # of cycles
    cycles_per_hour: float  # before there is a crack
    dependence: float  # the correlation of initiation and propagation lives, as normal scores
    fine: Kinds  # for failures, which lie in the tails
    coarse: Kinds  # for all else
    path_cycles: Floats  # nominal, since the first crack
    path_pod: Floats

    def _initiated(self, kinds: Kinds, hours: Floats) -> Floats:
        cycles = np.maximum(hours * self.cycles_per_hour, 1e-30)
        share = 1 - self.initiation.exceedance(cycles)
        if not self.dependence:
            return share
        rho = self.dependence
        return ndtr((ndtri(share) + rho * kinds.score) / np.sqrt(1 - rho**2))

    def _pod(self, kinds: Kinds, crack_age: Floats) -> Floats:
        return np.interp(crack_age * kinds.speed, self.path_cycles, self.path_pod, left=0.0)

    def _missed(self, kinds: Kinds, start: Floats, times: Sequence[float]) -> Floats:
        """The chance that all inspections miss a crack that began at `start`."""
        chance = np.ones_like(start)
        first = start.min(axis=1)
        for time in times:
            if len(rows := np.flatnonzero(first <= time)):
                own = Kinds(*(column[rows] for column in vars(kinds).values()))
                chance[rows] *= 1 - self._pod(own, time - start[rows])
        return chance

    def burst_density(self, hours: Floats, times: Sequence[float]) -> Floats:
        """The share of all parts that bursts per hour, at ages after the inspections at `times`."""
        kinds = Kinds(*(c[self.fine.life[:, 0] < hours.max()] for c in vars(self.fine).values()))
        start = hours - kinds.life
        step = _DIFFERENCE * np.maximum(start, 1e-9)
        began = self._initiated(kinds, start + step) - self._initiated(kinds, start - step)
        return (kinds.weight * began / (2 * step) * self._missed(kinds, start, times)).sum(axis=0)

    def inspect(self, hours: float, earlier: Sequence[float]) -> tuple[float, float]:
        """The share of all parts in which a crack is found at this age, and that which flies on."""
        kinds = self.coarse
        edges = hours - np.minimum(kinds.life, hours) * np.linspace(1, 0, _CELLS + 1)
        start = (edges[:, 1:] + edges[:, :-1]) / 2
        initiated = self._initiated(kinds, edges)
        cracked = kinds.weight * np.diff(initiated) * self._missed(kinds, start, earlier)
        found = float((cracked * self._pod(kinds, hours - start)).sum())
        sound = float((kinds.weight * (1 - initiated[:, -1:])).sum())
        return found, sound + float(cracked.sum()) - found


def normal_nodes(distribution: Distribution, count: int, reach: float) -> tuple[Floats, ...]:
    """Evenly spaced normal scores, their weights, and the distribution's values there."""
    varies = np.ptp([distribution.below(np.array(1e-9)), distribution.above(np.array(1e-9))])
    scores = np.linspace(-reach, reach, count) if varies else np.zeros(1)
    weights = np.exp(-(scores**2) / 2)
    tails = ndtr(-np.abs(scores))
    values = np.where(scores > 0, distribution.above(tails), distribution.below(tails))
    return scores, weights / weights.sum(), values

"""Guess the size from which a flaw fails within some cycles, by growing one crack roughly.

Such a scout gives a life, a size at failure and a first rate of growth. A power law through these
gives the limiting size for any life. It only steers the sampling, so its errors cost time alone.
"""

from typing import NamedTuple

import numpy as np

from probfm.compute.flaws import Flaws, on_each_plane, semi_axes
from probfm.compute.inputs import ASPECT, SIZE
from probfm.compute.problem import Problem
from probfm.compute.size_ladder import SizeLadder
from probfm.fracture.model import EMBEDDED, FOR_EVER
from probfm.fracture.transition import REACH
from probfm.fracture.vector.integrator import ROUGH
from probfm.fracture.vector.lives import CYCLES, DEPTH, FIRST_SLOPE, MARGIN, SIDE
from probfm.material.growth import usual_exponent
from probfm.numerics.arrays import Floats, Ints
from probfm.numerics.quantiles import draw_many

_FIRST_TAIL = 2e-4  # of the size from which the first scout starts
_MOST_SCOUTS = 6
_NEVER = 1e30  # cycles
_PRIOR = 0.1  # the growth in ln size at which a scout's own power counts as much as the law's


class Trend(NamedTuple):
    """A flaw of size d lasts `scale` × ((critical / d)^power − 1) cycles. Sizes are logarithms."""

    critical: Floats
    power: Floats
    scale: Floats
    arrested: Floats  # a size that never fails, or −inf
    brink: Floats  # the size at which an embedded flaw breaks through to a surface

    def of(self, which: Ints) -> "Trend":
        return Trend(*(own[which] for own in self))

    def update(self, which: Ints, found: "Trend") -> None:
        for own, new in zip(self, found, strict=True):
            own[which] = new

    def limiting(self, cycles: Floats | float) -> Floats:
        return np.maximum(self.critical - np.log1p(cycles / self.scale) / self.power, self.arrested)


def _brink(problem: Problem, aspect_ratio: Floats, fates: Floats) -> Floats:
    a, c = semi_axes(problem.kind, np.ones(1), aspect_ratio)
    size = min(REACH[problem.model.rules.transition], 1) * np.minimum(
        fates[:, DEPTH] / a, fates[:, SIDE] / c
    )
    return np.log(size.clip(1e-12, 1e3)) + 100 * (problem.kind != EMBEDDED)


def scout(problem: Problem, flaws: Flaws, log_sizes: Floats, known: Trend | None = None) -> Trend:
    """Grow the flaws from those sizes. One that never fails takes its pace from a `known` trend."""
    values = flaws.values.copy()
    values[SIZE] = np.exp(log_sizes)
    flaws = flaws._replace(values=values)
    last = float(problem.cycles[-1])
    trends = []
    for which, fates in on_each_plane(problem, flaws, FOR_EVER, False, ROUGH):
        before = known.of(which) if known else None
        found = _trend(problem, fates.table, log_sizes[which], values[ASPECT, which], before)
        trends.append((which, found))
    worst = trends[0][1]
    for which, other in trends[1:]:
        worst.update(which, _worse(worst.of(which), other, last))
    return worst


def _worse(one: Trend, other: Trend, cycles: float) -> Trend:
    """The trend with the smaller limiting size of the two, both at once and after those cycles."""
    first = one.limiting(cycles) <= other.limiting(cycles)
    chosen = Trend(*(np.where(first, a, b) for a, b in zip(one, other, strict=True)))
    critical = np.minimum(one.critical, other.critical)
    rise = (1 + cycles / chosen.scale) * np.exp(chosen.power * (critical - chosen.critical)) - 1
    return chosen._replace(critical=critical, scale=cycles / np.maximum(rise, cycles / _NEVER))


def _trend(
    problem: Problem, fates: Floats, log_sizes: Floats, aspect_ratio: Floats, known: Trend | None
) -> Trend:
    life, slope, margin = fates.T[[CYCLES, FIRST_SLOPE, MARGIN]]
    survived = np.isinf(life)
    grew = np.isfinite(life) & (life > 0) & (margin > 1e-4)

    # The life is slope × (1 − exp(−x)) / power, with x = power × margin. Hence x ≈ 1/r − r.
    usual = max(0.5 * usual_exponent(problem.model.material.growth) - 1, 0.05)
    length = np.where(grew, margin, 1.0)
    r = (life / (slope * length)).clip(0.05, 1)
    power = np.where(grew, (1 / r - r + _PRIOR * usual) / (length + _PRIOR), usual).clip(0.02, 4)
    at_once = slope * np.exp(-power * margin.clip(-20, 0)) / power
    scale = np.where(grew, life / np.expm1(power * length), at_once)
    return Trend(
        critical=log_sizes + margin,
        power=np.where(survived, known.power if known else usual, power),
        scale=np.where(survived, known.scale if known else _NEVER, scale),
        arrested=np.where(survived, log_sizes + 0.03, -np.inf),
        brink=_brink(problem, aspect_ratio, fates),
    )


def settled_trend(problem: Problem, ladder: SizeLadder, flaws: Flaws) -> tuple[Trend, Floats, Ints]:
    """The trend of a scout from near the size that lasts the cycles, that size, and the count."""
    first = draw_many(problem.quantiles[SIZE], np.array(_FIRST_TAIL))
    ends = ladder[:2]
    sizes = np.full(len(flaws.voxels), np.log(first).clip(*ends))
    trend = scout(problem, flaws, sizes)
    counts = np.ones_like(flaws.voxels)
    failing = np.where(np.isinf(trend.arrested), sizes, np.inf)  # the least size that has failed
    for _ in range(_MOST_SCOUTS - 1):
        # With a threshold of growth, the limiting size may be that at which a crack first grows.
        wanted = np.maximum(trend.limiting(1.0 * problem.cycles[-1]), sizes - 2).clip(*ends)
        bounded = np.isfinite(trend.arrested) & ((wanted <= trend.arrested) | np.isinf(failing))
        upper = np.minimum(np.minimum(failing, trend.critical), ladder.largest + 0.5)
        wanted = np.where(bounded, 0.5 * (trend.arrested + upper), wanted)
        again = np.flatnonzero(np.abs(wanted - sizes) > np.where(bounded, 0.05, 0.6))
        if not len(again):
            break
        sizes[again], counts[again], known = wanted[again], counts[again] + 1, trend.of(again)
        found = scout(problem, flaws.of(again), sizes[again], known)
        failing[again] = np.where(np.isinf(found.arrested), sizes[again], failing[again])
        trend.update(again, found._replace(arrested=np.maximum(found.arrested, known.arrested)))
    return trend, sizes, counts

"""Find the cycles at which a given number of inspections leaves the least risk.

The search is a coordinate descent. Each inspection in turn is moved to the best of some candidate
cycles, from several starting plans. Then single inspections, and all those before or after one, are
shifted in ever smaller steps. A failure of weight w that the inspections miss with the
probabilities m_k keeps the weight w (1 − f + f Π m_k), where f is the inspected share of the fleet.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from probfm.compute.kept_failures import KeptFailures
from probfm.numerics.arrays import Floats, Ints, Singles

Times = tuple[int, ...]  # ascending, with none twice
Risk = Callable[[Floats, float], Floats]  # of `KeptFailures.shares`, given the p of a p-norm

# The highest of several peaks stays put while any one inspection moves, so the search lowers a
# p-norm of them. These are its exponents.
_COARSE_NORM = 30.0
_FINE_NORM = 500.0
_EVEN = 48  # evenly spaced candidates
_EARLY = 8  # and further ones before the second of those
_FINEST = 500  # the last step is at most this part of the time in which cracks fail
_GAIN = 1e-4  # the least relative fall in the risk that is worth a move
_MOST_SWEEPS = 12
_CACHED = 400  # cycles


@dataclass(frozen=True)
class InspectionTimer:
    kept: KeptFailures
    weights: Floats  # of its failures, after all other inspections
    missed_at: Callable[[int], Floats]  # the chance that one inspection at a cycle misses each
    fraction: float  # of the fleet that gets these inspections
    risk: Risk
    cycles: int  # all come before this one
    max_inspections: int  # the most inspections that will be asked for

    @cached_property
    def _span(self) -> int:
        """No inspection is of use after the last failure."""
        last = math.ceil(self.kept.lives.max()) if len(self.kept.lives) else self.cycles
        return min(max(last, self.max_inspections + 1), self.cycles)

    @cached_property
    def _unit(self) -> int:
        """A power of ten, of which all planned cycles are multiples."""
        return int(10 ** max(math.floor(math.log10(self._span / _FINEST)), 0))

    @cached_property
    def _candidates(self) -> Ints:
        units = (self._span - 1) // self._unit
        count = max(_EVEN, 2 * self.max_inspections)
        early = np.geomspace(1, max(units / count, 1), _EARLY)
        every = np.concatenate([early, np.linspace(1, units, count)]).round().astype(np.int64)
        return np.unique(every) * self._unit

    @cached_property
    def _missed(self) -> Callable[[int], Singles]:
        return lru_cache(_CACHED)(lambda cycle: self.missed_at(cycle).astype(np.float32))

    @cached_property
    def _missed_at_candidates(self) -> Singles:
        """(failures, candidates): the probability that an inspection there misses each."""
        return np.stack([self._missed(cycle) for cycle in self._candidates.tolist()], axis=1)

    @cached_property
    def _uninspected(self) -> Floats:
        """The shares from the rest of the fleet."""
        return self.kept.shares((1 - self.fraction) * self.weights)

    def _all_missed(self, times: Sequence[int]) -> Floats:
        weights = self.fraction * self.weights
        for cycle in times:
            weights *= self._missed(cycle)
        return weights

    def weights_left(self, times: Times) -> Floats:
        return (1 - self.fraction) * self.weights + self._all_missed(times)

    def _risk_of(self, times: Sequence[int], norm: float) -> float:
        shares = self._uninspected + self.kept.shares(self._all_missed(times))
        return float(self.risk(shares, norm))

    def _with_one_more(self, times: Sequence[int]) -> tuple[Times, float]:
        """The plan with the best candidate added, and its risk."""
        shares = self._uninspected + self.kept.shares_for_each(
            self._all_missed(times), self._missed_at_candidates
        )
        risks = np.where(np.isin(self._candidates, times), np.inf, self.risk(shares, _COARSE_NORM))
        return tuple(sorted([*times, int(self._candidates[risks.argmin()])])), float(risks.min())

    def _descend(self, times: Times) -> tuple[Times, float]:
        risk = self._risk_of(times, _COARSE_NORM)
        for _ in range(_MOST_SWEEPS):
            before = times
            for cycle in before:
                moved, lower = self._with_one_more([other for other in times if other != cycle])
                if lower < risk * (1 - _GAIN):
                    times = moved
                    risk = lower
            if times == before:
                break
        return times, risk

    def _even_plan(self, count: int, first: float, last: float) -> Times:
        """The free candidates nearest to even steps between two shares of the span."""
        free = self._candidates.tolist()
        times = []
        for wanted in np.linspace(first, last, count + 2)[1:-1] * self._span:
            times.append(free.pop(int(np.abs(np.array(free) - wanted).argmin())))
        return tuple(sorted(times))

    def coarse_plan(self, count: int, fewer: Times) -> Times:
        """The best plan among the candidates. `fewer` is a good shorter plan to start from."""
        if not count:
            return ()
        while len(fewer) < count:
            fewer = self._with_one_more(fewer)[0]
        starts = [self._even_plan(count, 0, 1), fewer, self._even_plan(count, 0.3, 1)]
        plans, risks = zip(*map(self._descend, dict.fromkeys(starts)), strict=True)
        return plans[risks.index(min(risks))]

    def _shifted_plans(self, times: Times, step: int) -> Iterator[Times]:
        count = len(times)
        for index in range(count):
            for first, stop in dict.fromkeys([(index, index + 1), (0, index + 1), (index, count)]):
                for shift in (step, -step):
                    moved = [cycle + shift * (first <= n < stop) for n, cycle in enumerate(times)]
                    if np.all(np.diff([0, *moved, self.cycles]) > 0):
                        yield tuple(moved)

    def refine(self, times: Times) -> Times:
        risk = self._risk_of(times, _FINE_NORM)
        units = self._span // self._unit
        step = max(units // _EVEN // 2, 1)
        while times and step > units // _FINEST // 2:
            for _ in range(_MOST_SWEEPS):
                trials = self._shifted_plans(times, step * self._unit)
                each = ((self._risk_of(plan, _FINE_NORM), plan) for plan in trials)
                lower, moved = min(each, default=(risk, times))
                if lower >= risk * (1 - _GAIN):
                    break
                times = moved
                risk = lower
            step //= 2
        return times

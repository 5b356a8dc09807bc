"""Ways to run a fleet, and what each costs in the long run, when every lost part is replaced."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_simpson

from probfm.lifing.fleet import Fleet
from probfm.numerics.arrays import Floats

MOST_INSPECTIONS = 200
_POINTS = 65  # per interval
_FEW_LEFT = 1e-3


@dataclass(frozen=True)
class Costs:
    part: float
    inspection: float
    failure: float


@dataclass(frozen=True)
class Interval:
    """A span between inspections. Amounts are per part that entered service, up to its end."""

    hours: Floats
    risk: Floats  # per hour, of a part in service
    failures: float
    flown: float
    inspections: float  # not counting one at its end
    found: float

    def cost_per_hour(self, costs: Costs) -> float:
        """If all that are left retire at its end."""
        spent = costs.part + costs.inspection * self.inspections + costs.failure * self.failures
        return spent / self.flown


@dataclass(frozen=True)
class Policy:
    intervals: list[Interval]  # all that were tried
    kept: int  # those flown before the rest retire
    ended_by: str

    @property
    def flown(self) -> list[Interval]:
        return self.intervals[: self.kept]


# The end of the next interval, from the inspections so far and the share of parts that flies on.
_Next = Callable[[list[float], float], float]


def _span(
    fleet: Fleet, times: list[float], left: float, end: float
) -> tuple[Floats, Floats, Floats]:
    """Ages from the last inspection, the risk per hour, and the share that has burst since."""
    start = times[-1] if times else 0.0
    hours = np.linspace(start, end, _POINTS if times else 4 * _POINTS)
    density = fleet.burst_density(hours, times)
    burst = np.maximum(cumulative_simpson(density, x=hours, initial=0), 0)
    return hours, density / np.maximum(left - burst, 1e-6 * left), np.minimum(burst, left)


def _follow(fleet: Fleet, choose: _Next, retire_at: float, shortest: float) -> Policy:
    intervals: list[Interval] = []
    times: list[float] = []
    left = 1.0
    so_far = Interval(np.zeros(1), np.zeros(1), 0.0, 0.0, 0.0, 0.0)
    while len(times) <= MOST_INSPECTIONS:
        end = max(choose(times, left), 1e-6)
        end = retire_at if end > retire_at * (1 - 1e-6) else end
        if times and end < retire_at and end - times[-1] < shortest:
            return Policy(intervals, len(intervals), "shortest_interval")
        hours, risk, burst = _span(fleet, times, left, end)
        flown = so_far.flown + float(np.trapezoid(left - burst, hours))
        failures = so_far.failures + float(burst[-1])
        intervals.append(replace(so_far, hours=hours, risk=risk, failures=failures, flown=flown))
        if end >= retire_at:
            return Policy(intervals, len(intervals), "retire_at")
        found, left = fleet.inspect(end, times)
        if left < _FEW_LEFT:
            return Policy(intervals, len(intervals), "none_left")
        inspections = so_far.inspections + found + left
        so_far = replace(intervals[-1], inspections=inspections, found=so_far.found + found)
        times.append(end)
    return Policy(intervals, len(intervals), "most_inspections")


def _while_it_pays(policy: Policy, costs: Costs | None) -> Policy:
    if costs is None:
        return policy
    best = 1 + int(np.argmin([interval.cost_per_hour(costs) for interval in policy.intervals]))
    return policy if best == policy.kept else Policy(policy.intervals, best, "cost")


def retire_uninspected(fleet: Fleet, hours: float) -> Policy:
    return replace(_follow(fleet, lambda *_: hours, hours, 0.0), ended_by="safe_life")


def fixed_intervals(
    fleet: Fleet, first: float, interval: float, retire_at: float, costs: Costs | None
) -> Policy:
    policy = _follow(fleet, lambda times, _: first + len(times) * interval, retire_at, 0.0)
    return _while_it_pays(policy, costs)


def risk_intervals(
    fleet: Fleet, limit: float, shortest: float, retire_at: float, costs: Costs | None
) -> Policy:
    """Inspect whenever the risk per hour is about to pass the limit (5.6.3)."""
    longest = float(fleet.initiation.above(np.array(_FEW_LEFT))) / fleet.cycles_per_hour
    longest += float(np.median(fleet.fine.life))

    def choose(times: list[float], left: float) -> float:
        start = times[-1] if times else 0.0
        last = start - (times[-2] if len(times) > 1 else 0.0)
        for end in (start + 1.2 * last, start + longest):
            for _ in range(6):  # each round closes in, until the crossing is well resolved
                hours, risk, _ = _span(fleet, times, left, max(end, start + 1e-6))
                over = np.flatnonzero(risk > limit)
                if not len(over):
                    break
                if over[0] == 0:
                    return start
                around = slice(over[0] - 1, over[0] + 1)
                end = float(hours[over[0]])
                crossing = float(np.interp(limit, risk[around], hours[around]))
                if over[0] > len(hours) // 2:
                    return _held(fleet, times, left, limit, crossing)
            else:
                return start
        return end

    return _while_it_pays(_follow(fleet, choose, retire_at, shortest), costs)


def _held(fleet: Fleet, times: list[float], left: float, limit: float, end: float) -> float:
    """The end, brought forward by as little as keeps every point of the span within the limit."""
    start = times[-1] if times else 0.0
    shrink = 1e-4
    while shrink < 1 and _span(fleet, times, left, end)[1].max() > limit:
        end = end - shrink * (end - start)
        shrink = 2 * shrink
    return end if shrink < 1 else start

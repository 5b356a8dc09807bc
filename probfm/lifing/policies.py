"""Ways to run a fleet, and what each costs in the long run, when every lost part is replaced.

A policy chooses the ages, in hours, at which parts are inspected and at which the rest retire.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_simpson

from probfm.lifing.fleet import Fleet
from probfm.numerics.arrays import Floats

MOST_INSPECTIONS = 200
_POINTS = 65  # per interval
_FEW_LEFT = 1e-3  # the share of parts in service below which a policy ends


@dataclass(frozen=True)
class Costs:
    part: float
    inspection: float
    failure: float


@dataclass(frozen=True)
class Totals:
    """What is expected of one part from its entry into service up to some age."""

    failures: float = 0.0
    hours_flown: float = 0.0
    inspections: float = 0.0  # without one at that very age
    cracks_found: float = 0.0

    def cost_per_hour(self, costs: Costs) -> float:
        """The long-run cost per flying hour, if every part that is left retires at this age.

            cost = (c_part + c_inspection inspections + c_failure failures) / hours flown

        Each part is replaced by a new one, so this is the cost of one life over its mean length.
        """
        spent = costs.part + costs.inspection * self.inspections + costs.failure * self.failures
        return spent / self.hours_flown


@dataclass(frozen=True)
class Interval:
    """The time from one inspection to the next."""

    hours: Floats
    risk: Floats  # per hour at those ages, of a part in service
    totals: Totals  # up to its end


@dataclass(frozen=True)
class Policy:
    intervals: list[Interval]  # all that were tried
    kept: int  # the number that is flown before the remaining parts retire
    ended_by: str

    @property
    def flown(self) -> list[Interval]:
        return self.intervals[: self.kept]


class _RiskCurve(NamedTuple):
    hours: Floats
    risk: Floats  # per hour
    burst: Floats  # the share of all parts that has burst since the first of the hours


# Gives the age of the next inspection, from those so far and the share of parts in service.
_NextInspection = Callable[[list[float], float], float]


def _risk_curve(fleet: Fleet, times: list[float], in_service: float, end: float) -> _RiskCurve:
    """The risk per hour of a part in service, from the last of the inspections to `end`.

        risk(t) = b(t) / (S − ∫ b dt)

    b is the fleet's burst density, and S is the share of parts in service after that inspection.
    """
    start = times[-1] if times else 0.0
    hours = np.linspace(start, end, _POINTS if times else 4 * _POINTS)
    density = fleet.burst_density(hours, times)
    burst = np.maximum(cumulative_simpson(density, x=hours, initial=0), 0)
    risk = density / np.maximum(in_service - burst, 1e-6 * in_service)
    return _RiskCurve(hours, risk, np.minimum(burst, in_service))


def _follow(
    fleet: Fleet, next_inspection: _NextInspection, retire_at: float, shortest: float = 0.0
) -> Policy:
    """Fly and inspect the fleet, interval by interval, until something ends the policy."""
    intervals: list[Interval] = []
    times: list[float] = []
    in_service = 1.0
    totals = Totals()
    while len(times) <= MOST_INSPECTIONS:
        end = max(next_inspection(times, in_service), 1e-6)
        end = retire_at if end > retire_at * (1 - 1e-6) else end
        if times and end < retire_at and end - times[-1] < shortest:
            return Policy(intervals, len(intervals), "shortest_interval")
        curve = _risk_curve(fleet, times, in_service, end)
        hours_flown = float(np.trapezoid(in_service - curve.burst, curve.hours))
        totals = replace(
            totals,
            failures=totals.failures + float(curve.burst[-1]),
            hours_flown=totals.hours_flown + hours_flown,
        )
        intervals.append(Interval(curve.hours, curve.risk, totals))
        if end >= retire_at:
            return Policy(intervals, len(intervals), "retire_at")
        found, in_service = fleet.inspect(end, times)
        if in_service < _FEW_LEFT:
            return Policy(intervals, len(intervals), "none_left")
        totals = replace(
            totals,
            inspections=totals.inspections + found + in_service,
            cracks_found=totals.cracks_found + found,
        )
        times.append(end)
    return Policy(intervals, len(intervals), "most_inspections")


def _ended_at_least_cost(policy: Policy, costs: Costs | None) -> Policy:
    """End the policy at the age at which retiring all parts costs least per flying hour."""
    if costs is None:
        return policy
    per_hour = [interval.totals.cost_per_hour(costs) for interval in policy.intervals]
    best = 1 + int(np.argmin(per_hour))
    return policy if best == policy.kept else Policy(policy.intervals, best, "cost")


def retire_uninspected(fleet: Fleet, hours: float) -> Policy:
    return replace(_follow(fleet, lambda *_: hours, retire_at=hours), ended_by="safe_life")


def fixed_intervals(
    fleet: Fleet, first: float, interval: float, retire_at: float, costs: Costs | None
) -> Policy:
    policy = _follow(fleet, lambda times, _: first + len(times) * interval, retire_at)
    return _ended_at_least_cost(policy, costs)


def risk_intervals(
    fleet: Fleet, limit: float, shortest: float, retire_at: float, costs: Costs | None
) -> Policy:
    """Inspect whenever the risk per hour is about to pass the limit (Boyd-Lee et al., 5.6.3)."""
    longest = float(fleet.initiation.above(np.array(_FEW_LEFT))) / fleet.cycles_per_hour
    longest += float(np.median(fleet.fine.life))

    def next_inspection(times: list[float], in_service: float) -> float:
        """Search a little beyond the length of the last interval, and then the longest life."""
        start = times[-1] if times else 0.0
        last_interval = start - (times[-2] if len(times) > 1 else 0.0)
        for end in (start + 1.2 * last_interval, start + longest):
            for _ in range(6):  # each round closes in, until the crossing is well resolved
                hours, risk, _ = _risk_curve(fleet, times, in_service, max(end, start + 1e-6))
                over = np.flatnonzero(risk > limit)
                if not len(over):
                    break
                if over[0] == 0:
                    return start
                around = slice(over[0] - 1, over[0] + 1)
                end = float(hours[over[0]])
                crossing = float(np.interp(limit, risk[around], hours[around]))
                if over[0] > len(hours) // 2:
                    return _end_within_limit(fleet, times, in_service, limit, crossing)
            else:
                return start
        return end

    return _ended_at_least_cost(_follow(fleet, next_inspection, retire_at, shortest), costs)


def _end_within_limit(
    fleet: Fleet, times: list[float], in_service: float, limit: float, end: float
) -> float:
    """Bring an interval's end forward, by as little as keeps all of its risk within the limit."""
    start = times[-1] if times else 0.0
    shrink = 1e-4
    while shrink < 1 and _risk_curve(fleet, times, in_service, end).risk.max() > limit:
        end = end - shrink * (end - start)
        shrink = 2 * shrink
    return end if shrink < 1 else start

"""Compare retirement at the safe life, fixed intervals, and intervals set by a risk limit."""

import math
from collections.abc import Callable

import numpy as np

from probfm.analyses.retirement.hole_crack import HolePath
from probfm.fracture.model import SURFACE, Crack
from probfm.inspection.schedule import measure_of
from probfm.io.deck.inspection import pod_of
from probfm.io.deck.lifing import HOUR
from probfm.io.deck.retirement import FleetSection, RetirementDeck
from probfm.io.deck.scatter import distribution_of
from probfm.io.result import Dataset, Result, Summary
from probfm.lifing import policies
from probfm.lifing.fleet import Fleet, PropagationScatter
from probfm.lifing.policies import Costs, Policy
from probfm.lifing.spin_tests import WEAKEST_SHARE
from probfm.numerics.distributions import median, quantile

# Gives the median crack's path, from a factor on its toughness.
Paths = Callable[[float], HolePath]


def build_fleet(deck: RetirementDeck, section: FleetSection, paths: Paths) -> Fleet:
    toughness = distribution_of(deck.material.toughness.scatter)
    scatter = PropagationScatter(
        growth=distribution_of(deck.material.growth.scatter),
        toughness=toughness,
        cycles_to_burst=lambda factor: paths(factor).cycles[-1],
        exchange_rate=section.exchange_rates.propagation,
    )
    # The toughest part's crack passes through the sizes of all the others.
    path = paths(float(toughness.above(np.array(1e-12))) / median(toughness))
    cycles = np.union1d(path.cycles, np.linspace(0, path.cycles[-1], 2000))
    depths = np.interp(cycles, path.cycles, path.a)
    half_lengths = np.interp(cycles, path.cycles, path.c)
    pod = pod_of(section.pod)
    sizes = [
        measure_of(Crack(SURFACE, a, c), pod.measure)
        for a, c in zip(depths, half_lengths, strict=True)
    ]
    return Fleet(
        initiation=distribution_of(section.initiation),
        cycles_per_hour=section.exchange_rates.initiation,
        dependence=section.dependence,
        fine=scatter.classes(count=1501, reach=7.5),
        coarse=scatter.classes(count=151, reach=5),
        path_cycles=cycles,
        path_pod=pod.at(np.array(sizes) * (1 + 1e-9)),
    )


def compare_policies(
    deck: RetirementDeck, section: FleetSection, paths: Paths, result: Result
) -> None:
    """Add the three policies to a result that already holds the inspection interval."""
    fleet = build_fleet(deck, section, paths)
    rates = section.exchange_rates
    costs = Costs(**dict(section.costs)) if section.costs else None
    safe_life = section.safe_life or quantile(fleet.initiation, WEAKEST_SHARE)
    interval = result.summary["interval_cycles"] / rates.propagation
    first = section.first_inspection / HOUR if section.first_inspection else interval
    retire_at = (section.retire_at or math.inf) / HOUR
    shortest = section.shortest_interval / HOUR
    by_name = {
        "safe_life": policies.retire_uninspected(fleet, safe_life / rates.initiation),
        "fixed": policies.fixed_intervals(fleet, first, interval, retire_at, costs),
        "risk": policies.risk_intervals(fleet, section.risk_limit, shortest, retire_at, costs),
    }
    mean_life = fleet.mean_hours_to_first_crack()
    result.summary["risk_limit"] = section.risk_limit
    result.summary["policies"] = [
        {"name": name} | _figures(policy, section, costs, mean_life)
        for name, policy in by_name.items()
    ]
    for name, policy in by_name.items():
        for key, dataset in _curves(policy, costs).items():
            result.datasets[f"policies/{name}/{key}"] = dataset
        if policy.ended_by == "most_inspections":
            result.notes.warnings.append(
                f"The {name} policy is followed for {policies.MOST_INSPECTIONS} inspections only."
            )
    result.notes.assumptions.append(
        "The fleet's totals are long-run rates times its flying time. Every lost part is replaced, "
        "inspections are independent, and none finds a crack shorter than crack.length."
    )


def _figures(
    policy: Policy, section: FleetSection, costs: Costs | None, mean_life: float
) -> Summary:
    """The summary of one policy.

    The fleet's totals are those of one part, times the number of parts that the fleet uses up.
    """
    per_part = policy.flown[-1].totals
    fleet_hours = section.parts * section.service / HOUR
    parts = fleet_hours / per_part.hours_flown
    peak_risk = max(float(interval.risk.max()) for interval in policy.flown)
    ends = [float(interval.hours[-1]) for interval in policy.flown]
    return {
        "inspection_hours": ends[:-1],
        "retirement_hours": ends[-1],
        "ended_by": policy.ended_by,
        "peak_risk_per_hour": peak_risk,
        "mean_risk_per_hour": per_part.failures / per_part.hours_flown,
        "holds_limit": peak_risk <= section.risk_limit,
        "mean_service_hours": per_part.hours_flown,
        "life_used": per_part.hours_flown / mean_life,
        "failures": parts * per_part.failures,
        "parts_replaced": parts,
        "cracks_found": parts * per_part.cracks_found,
        "inspections": parts * per_part.inspections,
        "cost": fleet_hours * per_part.cost_per_hour(costs) if costs else None,
    }


def _curves(policy: Policy, costs: Costs | None) -> dict[str, Dataset]:
    hours = np.concatenate([interval.hours for interval in policy.flown])
    risk = np.concatenate([interval.risk for interval in policy.flown])
    curves = {
        "hours": Dataset(hours, "h", "a part's age; that of an inspection stands twice"),
        "risk": Dataset(risk, "1/h", "its risk of bursting then"),
    }
    if costs:
        ends = [interval.hours[-1] for interval in policy.intervals]
        per_hour = [interval.totals.cost_per_hour(costs) for interval in policy.intervals]
        curves["retirement"] = Dataset(ends, "h", "each age at which the rest might be retired")
        curves["cost"] = Dataset(per_hour, "1/h", "the cost per flying hour if they are")
    return curves
